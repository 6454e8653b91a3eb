package gliopinn.internal.newton;

/**
 * Where a Newton step starts. Arrays have a row for each state or control, and a column for each
 * node.
 *
 * @param gradient the cost's L² gradient
 * @param gap how far from optimal the point is, to first order
 */
@SuppressWarnings("ArrayRecordComponent")
public record Point(
    double[][] controls,
    double[][] states,
    double[][] adjoints,
    double[][] gradient,
    double cost,
    double gap) {

  /** The first derivatives from which the second are taken. */
  public interface Derivatives {
    /** ∂H by z, the states and then the controls. Writes ∂f/∂z into {@code slopes}, row by row. */
    double[] hamiltonianGradient(double t, double[] z, double[] p, double[] slopes);

    /** The final cost's gradient by the states. */
    double[] finalCostGradient(double[] x);
  }
}
