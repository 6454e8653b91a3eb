package gliopinn.internal.newton;

import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * Where a Newton step starts. Arrays have a row for each state or control, and a column for each
 * node.
 *
 * @param gradient the cost's L² gradient
 * @param gap how far from optimal the point is, to first order
 * @param samples at so many points in each interval, the Hessian of a cost that is an exact
 *     integral is taken; 0 if the cost is the trapezoid rule
 * @param constraints if there are any, the adjoints and the gradient have them at their prices
 */
@SuppressWarnings("ArrayRecordComponent")
public record Point(
    double[][] controls,
    double[][] states,
    double[][] adjoints,
    double[][] gradient,
    double cost,
    double gap,
    int samples,
    Constraints constraints) {

  /**
   * A charge of weight·stiffness·max(0, value)²/2 on a function of z at one node.
   *
   * @param slope the value's gradient by z, the states and then the controls
   * @param price what a unit of the value is thought to cost, for each unit of weight
   * @param size a change of the value that would be large
   */
  public record Row(
      int node,
      double value,
      double[] slope,
      double price,
      double weight,
      double stiffness,
      double size) {

    Row raised(double by) {
      return new Row(node, value + by, slope, price, weight, stiffness, size);
    }

    /** Its charge if its value rises by so much. */
    public double charge(double rise) {
      double over = Math.max(0, value + rise);
      return weight * stiffness * over * over / 2;
    }
  }

  /** A threshold in an interval, past which a change δz has moved the states by rates·(lead·δz). */
  public record Leap(int interval, double[] rates, double[] lead) {}

  /**
   * What constraints add to a step.
   *
   * @param strides the most that a step may change each control at any node
   * @param pushes at a node and any z, the slopes of its rows, each times its weight and price
   */
  public record Constraints(
      List<Row> rows,
      List<Leap> leaps,
      double[] strides,
      BiFunction<Integer, double[], double[]> pushes) {
    public static final Constraints NONE =
        new Constraints(List.of(), List.of(), new double[0], (node, z) -> new double[z.length]);

    double stride(int control) {
      return control < strides.length ? strides[control] : Double.POSITIVE_INFINITY;
    }

    /** The same with each row raised by so much. */
    Constraints raised(double[] by) {
      List<Row> moved =
          IntStream.range(0, by.length).mapToObj(k -> rows.get(k).raised(by[k])).toList();
      return new Constraints(moved, leaps, strides, pushes);
    }
  }

  /** The derivatives of a problem. Matrices are stored row after row. */
  public interface Derivatives {
    /** ∂H by z, the states and then the controls. Writes ∂f/∂z into {@code slopes}, row by row. */
    double[] hamiltonianGradient(double t, double[] z, double[] p, double[] slopes);

    /** The rates f. */
    double[] rates(double t, double[] x, double[] u);

    /** The final cost's gradient by the states. */
    double[] finalCostGradient(double[] x);

    /** ∂²H/∂z²; empty if it is not known. */
    double[] hamiltonianHessian(double t, double[] z, double[] p);

    /** The final cost's Hessian by the states; empty if it is not known. */
    double[] finalCostHessian(double[] x);
  }
}
