package gliopinn.internal.newton;

import gliopinn.internal.Grid;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The cost to second order around a point, with a slight charge on ripple.
 *
 * <p>Where a singular arc ends, straight lines have to fit a jump, and the exact minimum on the
 * mesh rings there for next to no gain. So a control's change across each interval is charged a few
 * times what such a swing costs anyway, and less if that would come to a notable share of the cost.
 *
 * <p>Only nodal values are read, so a run that resumes from a checkpoint takes the same step.
 */
public final class NewtonModel {
  private static final double RIPPLE = 4;

  /** The most that a control's charge may be, as a share of the cost. */
  private static final double RIPPLE_SHARE = 4e-7;

  private final Limits limits;
  private final Hessian hessian;
  private final double[][] from;
  private final double[][] gradient;

  private final double gap;
  private final Point.Constraints constraints;

  /** For each control and interval, the charge on half its squared change there. */
  private final double[][] ripple;

  /**
   * The minimum of a model with constraints.
   *
   * @param prices each row's there
   * @param rises by how much the model expects each row to rise
   * @param gain by how much it expects the cost, the rows' charges and the ripple's to fall
   * @param length the step's root mean square, as a share of the controls' ranges
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Step(
      double[][] controls, double[] prices, double[] rises, double gain, double length) {}

  /** Whether the model is worth its time, which is cubic in the states, and its memory. */
  public static boolean affordable(int states, int controls, int nodes) {
    long size = states + 2L * controls;
    return size <= 32 && size * size * nodes <= 10_000_000;
  }

  public NewtonModel(Limits limits, Point.Derivatives derivatives, Point at) {
    this.limits = limits;
    from = at.controls();
    Expansion expansion = new Expansion(limits, derivatives, at);
    hessian = new Hessian(expansion, limits.times, at.states().length, from.length);
    gradient = Grid.copy(at.gradient());
    gap = at.gap();
    constraints = at.constraints();
    if (constraints.strides().length > 0) {
      hessian.mirror(expansion);
    }
    ripple = new double[from.length][from[0].length - 1];
    for (int j = 0; j < from.length; j++) {
      chargeRipple(j, RIPPLE_SHARE * Math.abs(at.cost()));
    }
  }

  private void chargeRipple(int j, double most) {
    double[] u = from[j];
    Limits.Control control = limits.controls.get(j);
    // A swing can cost nothing at one point of an arc, so the arcs' mean is a floor.
    double floor =
        IntStream.range(0, u.length - 1)
            .filter(k -> u[k] > control.lower() && u[k] < control.upper())
            .mapToDouble(k -> hessian.swings[k][j])
            .average()
            .orElse(0);
    double[] weights = new double[u.length - 1];
    Arrays.setAll(
        weights,
        k -> Grid.isJump(limits.times, k) ? 0 : RIPPLE * Math.max(floor, hessian.swings[k][j]));
    double total = 0;
    for (int k = 0; k < weights.length; k++) {
      total += weights[k] * (u[k + 1] - u[k]) * (u[k + 1] - u[k]) / 2;
    }
    for (int k = 0; k < weights.length; k++) {
      double weight = total > most ? weights[k] * most / total : weights[k];
      double pull = weight * (u[k + 1] - u[k]);
      ripple[j][k] = weight;
      hessian.stiffen(k, j, weight);
      gradient[j][k] -= pull / limits.weights[k];
      gradient[j][k + 1] += pull / limits.weights[k + 1];
    }
  }

  /**
   * The admissible minimum; empty if this damping leaves the model concave on the way there.
   *
   * @param caution the damping, in units of the optimality gap, so that it fades near the optimum
   */
  public Optional<double[][]> minimise(double caution) {
    return new InteriorPoint(limits, hessian, from, gradient, gap, caution * gap, constraints)
        .minimise(1e-6 * gap);
  }

  /**
   * The same under constraints, to a tolerance.
   *
   * @param damping twice the charge on a step whose length is 1
   * @param errors what to add to each row, where a trial has shown that it curves
   */
  public Optional<Step> step(double damping, double tolerance, double[] errors) {
    Point.Constraints moved = constraints.raised(errors);
    var search = new InteriorPoint(limits, hessian, from, gradient, gap, damping, moved);
    return search.minimise(tolerance).map(to -> step(to, moved.rows(), search.walls.prices()));
  }

  private Step step(double[][] to, List<Point.Row> moved, double[] prices) {
    int m = from.length;
    double[] change = new double[m * from[0].length];
    Arrays.setAll(change, k -> to[k % m][k / m] - from[k % m][k / m]);
    double rise = Grid.dot(change, hessian.times(change)) / 2;
    double square = 0;
    for (int k = 0; k < change.length; k++) {
      double share = change[k] / limits.range(k % m, constraints);
      rise += limits.weights[k / m] * gradient[k % m][k / m] * change[k];
      square += limits.weights[k / m] * share * share / limits.horizon();
    }
    List<Point.Row> rows = constraints.rows();
    double[] rises = Walls.rises(rows, hessian, change);
    for (int k = 0; k < rises.length; k++) {
      Point.Row row = rows.get(k);
      rise += moved.get(k).charge(rises[k]) - row.charge(0) - row.weight() * row.price() * rises[k];
    }
    return new Step(to, prices, rises, -rise, Math.sqrt(square));
  }

  /** What the model charges these controls for their ripple. */
  public double ripple(double[][] controls) {
    double sum = 0;
    for (int j = 0; j < ripple.length; j++) {
      for (int k = 0; k < ripple[j].length; k++) {
        double change = controls[j][k + 1] - controls[j][k];
        sum += ripple[j][k] * change * change / 2;
      }
    }
    return sum;
  }
}
