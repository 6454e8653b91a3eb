package gliopinn.control;

import static gliopinn.control.Projection.clip;

import gliopinn.control.Problem.Control;
import gliopinn.internal.Grid;
import gliopinn.internal.newton.Limits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The paper's set U_ad on a mesh: the nodal schedules that keep a problem's bounds and budgets.
 * Arrays have a row for each control.
 */
final class Admissible {
  final double[] times;

  /** The trapezoid weights, which define the L² inner product and the dose. */
  final double[] weights;

  /** With finite bounds. */
  final List<Control> controls;

  /** Node after node, whether each control has to stay as it is at the node before. */
  private final boolean[] tied;

  private final double[] ones;

  Admissible(Problem problem, double[] times) {
    this(
        problem.controls().stream().map(Admissible::finite).toList(),
        times,
        new boolean[problem.controls().size() * times.length]);
  }

  Admissible(List<Control> controls, double[] times, boolean[] tied) {
    this.controls = controls;
    this.times = times;
    this.tied = tied;
    weights = Grid.weights(times);
    ones = new double[times.length];
    Arrays.fill(ones, 1);
  }

  /** A control with a stand-in for any bound that it lacks. */
  static Control finite(Control c) {
    Control near = within(c, 1 + 2 * Math.abs(clip(0, c)));
    return new Control(
        c.name(),
        Double.isFinite(c.lower()) ? c.lower() : near.lower(),
        Double.isFinite(c.upper()) ? c.upper() : near.upper(),
        c.budget());
  }

  static double range(Control c) {
    return finite(c).upper() - finite(c).lower();
  }

  /** A control with its bounds drawn in to so far from 0. */
  static Control within(Control c, double reach) {
    return new Control(c.name(), clip(-reach, c), clip(reach, c), c.budget());
  }

  boolean isTied(int control, int node) {
    return tied[node * controls.size() + control];
  }

  /** Each control's mean over the nodes that are tied together. */
  double[][] levelled(double[][] values) {
    double[][] level = Grid.copy(values);
    for (int j = 0; j < level.length; j++) {
      for (int from = 0, to = 1; from < times.length; from = to++) {
        double above = 0;
        double length = weights[from];
        for (; to < times.length && isTied(j, to); to++) {
          above += weights[to] * (values[j][to] - values[j][from]);
          length += weights[to];
        }
        if (above != 0) {
          Arrays.fill(level[j], from, to, values[j][from] + above / length);
        }
      }
    }
    return level;
  }

  /** The nearest admissible schedule in L²: Algorithm 4, control by control. */
  double[][] project(double[][] values) {
    double[][] projected = new double[values.length][];
    Arrays.setAll(projected, j -> projection(j, ones).of(values[j]));
    return projected;
  }

  /** The projection of control j that lowers it along μ. */
  Projection projection(int j, double[] mu) {
    Control control = controls.get(j);
    double largest = Math.max(Math.abs(control.lower()), Math.abs(control.upper()));
    double rounding = 1e-15 * Math.sqrt(times.length) * largest * times[times.length - 1];
    return new Projection(control, weights, mu, rounding);
  }

  /** The L² inner product, summed over the controls. */
  double inner(double[][] a, double[][] b) {
    return Grid.inner(weights, a, b);
  }

  /** The same set, as the second-order steps take it. */
  Limits limits() {
    List<Limits.Control> each =
        controls.stream().map(c -> new Limits.Control(c.lower(), c.upper(), c.budget())).toList();
    return new Limits(times, each, tied, this::project);
  }

  /**
   * The first-order optimality gap: the largest ∫g·(values − v) over admissible v, which is 0
   * exactly where the variational inequality of Section 2.3 holds. The best v spends each budget
   * where g is most negative.
   */
  double gap(double[][] values, double[][] gradient) {
    return gap(values, gradient, controls);
  }

  /**
   * The gap among the schedules within ten times the values in use. It is 0 where the whole gap is,
   * but bounds that were set far away, to mean none, do not inflate it.
   */
  double nearbyGap(double[][] values, double[][] gradient) {
    return gap(values, gradient, nearby(values));
  }

  /** The controls, with their bounds drawn in to ten times the values in use. */
  List<Control> nearby(double[][] values) {
    List<Control> near = new ArrayList<>();
    for (int j = 0; j < values.length; j++) {
      Control c = controls.get(j);
      double reach = 10 * Arrays.stream(values[j]).map(Math::abs).max().orElseThrow();
      near.add(reach == 0 ? c : within(c, reach));
    }
    return near;
  }

  /** What one more unit of each control's budget would save; 0 unless it is spent. */
  double[] prices(double[][] values, double[][] gradient) {
    double[] prices = new double[values.length];
    List<Control> near = nearby(values);
    for (int j = 0; j < prices.length; j++) {
      Control c = near.get(j);
      if (c.budget() - Grid.dot(weights, values[j])
          < 1e-6 * Math.abs(c.budget()) + Double.MIN_NORMAL) {
        prices[j] =
            limits().price(gradient[j], new Limits.Control(c.lower(), c.upper(), c.budget()));
      }
    }
    return prices;
  }

  private double gap(double[][] values, double[][] gradient, List<Control> limits) {
    double gap = 0;
    for (int j = 0; j < values.length; j++) {
      Control control = limits.get(j);
      double[] g = gradient[j];
      double left = control.budget() - control.lower() * times[times.length - 1];
      for (int i : Grid.ascending(g)) {
        double room = Math.min(control.upper() - control.lower(), left / weights[i]);
        double raise = g[i] < 0 ? Math.max(0, room) : 0;
        left -= weights[i] * raise;
        gap += weights[i] * g[i] * (values[j][i] - control.lower() - raise);
      }
    }
    return Math.max(0, gap);
  }
}
