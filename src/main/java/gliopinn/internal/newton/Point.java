package gliopinn.internal.newton;

/**
 * Where a Newton step starts. Arrays have a row for each state or control, and a column for each
 * node.
 *
 * @param gradient the cost's L² gradient
 * @param gap how far from optimal the point is, to first order
 * @param samples at so many points in each interval, the Hessian of a cost that is an exact
 *     integral is taken; 0 if the cost is the trapezoid rule
 */
@SuppressWarnings("ArrayRecordComponent")
public record Point(
    double[][] controls,
    double[][] states,
    double[][] adjoints,
    double[][] gradient,
    double cost,
    double gap,
    int samples) {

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
