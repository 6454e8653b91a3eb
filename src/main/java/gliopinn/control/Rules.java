package gliopinn.control;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** What differs between descents: the step, the projection and the reason to stop. */
interface Rules {

  /** Whether the adjoint reads the states only at the nodes, as in the paper. */
  boolean nodal();

  double[][] project(double[][] values);

  /**
   * Searches for a better iterate.
   *
   * @param trial solves the states for some controls; empty if they cannot be solved
   * @return the accepted iterate, or {@code current} itself if no step was accepted
   */
  Iterate step(
      List<Double> history,
      Iterate current,
      Sensitivity sensitivity,
      Function<double[][], Optional<Iterate>> trial);

  /**
   * Why to stop after this history of costs, at these controls, or {@link Stop#RUNNING}.
   *
   * @param stuck whether a line search has just failed; if the rules go on, it counts as an
   *     iteration
   */
  Stop stop(List<Double> history, double[][] values, double[][] gradient, boolean stuck);

  /** What the rules have learnt from earlier steps, for a checkpoint. */
  default double[] memory() {
    return new double[0];
  }

  default void remember(double[] memory) {}
}
