package gliopinn.ode;

import java.util.List;
import java.util.Optional;

/** A solution of an {@link Ode}, known at every time of its interval. */
@FunctionalInterface
public interface Trajectory {

  /**
   * How far a solution can be trusted. Both figures are for the L² error of the states.
   *
   * @param bound a safe, loose upper bound
   * @param estimate an estimate that is close to the true error
   * @param warnings what is wrong with the solution, and what to change
   * @param noBound why the bound is infinite, if its assumptions fail; else empty
   */
  record Accuracy(double bound, double estimate, List<String> warnings, String noBound) {}

  /** The states at time t. */
  double[] at(double t);

  /** The error of an approximation that is not accurate to rounding, such as a PINN. */
  default Optional<Accuracy> accuracy() {
    return Optional.empty();
  }

  /** For networks that were trained by Adam, the loss by part: window after window, by epoch. */
  default List<Loss> losses() {
    return List.of();
  }

  /** The ends of its steps or windows, in increasing order; empty if they are not known. */
  default double[] knots() {
    return new double[0];
  }

  /** The {@link March#stretches} that it has passed through, if it followed a march. */
  default List<Stretch> stretches() {
    return List.of();
  }

  /** Starting data for the same solver on a similar problem, in that solver's own layout. */
  default double[] warmStart() {
    return new double[0];
  }
}
