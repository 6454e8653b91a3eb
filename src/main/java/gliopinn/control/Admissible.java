package gliopinn.control;

import gliopinn.control.Problem.Control;
import gliopinn.internal.Grid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The nodal schedules that keep a problem's bounds and budgets. */
final class Admissible {
  final List<Control> controls;
  final double[] times;

  /** The trapezoid weights, which define the L² inner product and the dose. */
  final double[] weights;

  private final double[] ones;

  Admissible(Problem problem, double[] times) {
    controls = problem.controls();
    this.times = times;
    weights = Grid.weights(times);
    ones = new double[times.length];
    Arrays.fill(ones, 1);
  }

  static double clip(double value, Control control) {
    return value < control.lower() ? control.lower() : Math.min(value, control.upper());
  }

  /** The nearest admissible schedule in L², clip(v − γ): the paper's Algorithm 4. */
  double[][] project(double[][] values) {
    double[][] projected = new double[values.length][];
    Arrays.setAll(projected, j -> lowerToBudget(values[j], ones, controls.get(j)));
    return projected;
  }

  /** The projection behind the published numbers: clip first, then clip(v − γ·w). */
  double[][] projectAsPublished(double[][] values) {
    double[][] projected = new double[values.length][];
    for (int j = 0; j < values.length; j++) {
      Control control = controls.get(j);
      projected[j] = lowerToBudget(lowered(values[j], ones, 0, control), weights, control);
    }
    return projected;
  }

  /**
   * Finds the least γ ≥ 0 that brings clip(v − γ·along) within the budget. The dose is piecewise
   * linear in γ, so Newton's method, kept inside a bracket by bisection, ends exactly.
   */
  private double[] lowerToBudget(double[] v, double[] along, Control control) {
    double[] result = lowered(v, along, 0, control);
    double slack = slack(control);
    double excess = Grid.dot(weights, result) - control.budget();
    if (excess <= slack) {
      return result;
    }
    double low = 0;
    double high = 0;
    for (int i = 0; i < v.length; i++) {
      high = Math.max(high, Math.nextUp((v[i] - control.lower()) / along[i]));
    }
    for (double gamma = 0; Math.abs(excess) > slack; ) {
      double slope = 0;
      for (int i = 0; i < v.length; i++) {
        slope +=
            result[i] > control.lower() && result[i] < control.upper() ? weights[i] * along[i] : 0;
      }
      double newton = gamma + excess / slope;
      gamma = newton > low && newton < high ? newton : (low + high) / 2;
      if (!(gamma > low && gamma < high)) {
        return lowered(v, along, high, control);
      }
      result = lowered(v, along, gamma, control);
      excess = Grid.dot(weights, result) - control.budget();
      low = excess > 0 ? gamma : low;
      high = excess > 0 ? high : gamma;
    }
    return result;
  }

  /** How far rounding may take a dose past its budget. */
  private double slack(Control control) {
    double largest = Math.max(Math.abs(control.lower()), Math.abs(control.upper()));
    return 1e-15 * Math.sqrt(times.length) * largest * times[times.length - 1];
  }

  private static double[] lowered(double[] v, double[] along, double gamma, Control control) {
    double[] result = new double[v.length];
    for (int i = 0; i < v.length; i++) {
      result[i] = clip(v[i] - gamma * along[i], control);
    }
    return result;
  }

  /** The L² inner product, summed over the controls. */
  double inner(double[][] a, double[][] b) {
    double sum = 0;
    for (int j = 0; j < a.length; j++) {
      for (int i = 0; i < weights.length; i++) {
        sum += weights[i] * a[j][i] * b[j][i];
      }
    }
    return sum;
  }

  /** The array a + factor·b. */
  static double[][] plus(double[][] a, double factor, double[][] b) {
    double[][] sum = new double[a.length][a[0].length];
    for (int j = 0; j < a.length; j++) {
      for (int i = 0; i < sum[j].length; i++) {
        sum[j][i] = a[j][i] + factor * b[j][i];
      }
    }
    return sum;
  }

  /**
   * The first-order optimality gap: the largest ∫g·(values − v) over admissible v. The best v
   * spends each budget where g is most negative.
   */
  double gap(double[][] values, double[][] gradient) {
    return gap(values, gradient, controls);
  }

  /**
   * The gap among the schedules within ten times the values in use. It is 0 where the whole gap is,
   * but bounds that were set far away, to mean none, do not inflate it.
   */
  double nearbyGap(double[][] values, double[][] gradient) {
    List<Control> near = new ArrayList<>();
    for (int j = 0; j < values.length; j++) {
      Control c = controls.get(j);
      double reach = 10 * Arrays.stream(values[j]).map(Math::abs).max().orElseThrow();
      near.add(reach == 0 ? c : new Control(c.name(), clip(-reach, c), clip(reach, c), c.budget()));
    }
    return gap(values, gradient, near);
  }

  private double gap(double[][] values, double[][] gradient, List<Control> limits) {
    double gap = 0;
    for (int j = 0; j < values.length; j++) {
      Control control = limits.get(j);
      double[] g = gradient[j];
      double left = control.budget() - control.lower() * times[times.length - 1];
      for (int i : ascending(g)) {
        double room = Math.min(control.upper() - control.lower(), left / weights[i]);
        double raise = g[i] < 0 ? Math.max(0, room) : 0;
        left -= weights[i] * raise;
        gap += weights[i] * g[i] * (values[j][i] - control.lower() - raise);
      }
    }
    return Math.max(0, gap);
  }

  /** What one more unit of a control's budget would save, to first order. */
  double price(double[] gradient, Control control) {
    double left = control.budget() - control.lower() * times[times.length - 1];
    for (int i : ascending(gradient)) {
      left -= weights[i] * (control.upper() - control.lower());
      if (left <= 0) {
        return Math.max(0, -gradient[i]);
      }
    }
    return 0;
  }

  private static List<Integer> ascending(double[] g) {
    return IntStream.range(0, g.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> g[i]))
        .toList();
  }
}
