package gliopinn.internal.newton;

import gliopinn.internal.Grid;
import java.util.List;
import java.util.function.UnaryOperator;

/** The mesh, and the set in which a step has to end. Arrays have a row for each control. */
public final class Limits {

  /** A control's bounds, and the most that its integral may be. */
  public record Control(double lower, double upper, double budget) {}

  final double[] times;
  final double[] weights;
  final List<Control> controls;

  /** Node after node, whether each control has to stay as it is at the node before. */
  final boolean[] tied;

  private final UnaryOperator<double[][]> projection;

  /** The projection gives the nearest point of the set in L². */
  public Limits(
      double[] times,
      List<Control> controls,
      boolean[] tied,
      UnaryOperator<double[][]> projection) {
    this.tied = tied;
    this.times = times;
    this.controls = controls;
    this.projection = projection;
    weights = Grid.weights(times);
  }

  /** How far one step could take control j, from one side to the other. */
  double range(int j, Point.Constraints constraints) {
    return Math.min(controls.get(j).upper() - controls.get(j).lower(), 2 * constraints.stride(j));
  }

  double horizon() {
    return times[times.length - 1];
  }

  double[][] project(double[][] values) {
    return projection.apply(values);
  }

  double inner(double[][] a, double[][] b) {
    return Grid.inner(weights, a, b);
  }

  /** What one more unit of a control's budget would save, to first order. */
  public double price(double[] gradient, Control control) {
    double left = control.budget() - control.lower() * horizon();
    for (int i : Grid.ascending(gradient)) {
      left -= weights[i] * (control.upper() - control.lower());
      if (left <= 0) {
        return Math.max(0, -gradient[i]);
      }
    }
    return 0;
  }
}
