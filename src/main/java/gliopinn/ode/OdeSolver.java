package gliopinn.ode;

import gliopinn.internal.SolverTraits;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * Solves initial-value problems. A solver keeps nothing between calls: the same arguments give the
 * same solution, which is what lets an interrupted run resume exactly.
 */
@FunctionalInterface
public interface OdeSolver {

  /**
   * Solves one of a series of problems.
   *
   * @param draw the number of this solve in the series; a random solver draws anew for each
   * @param adjoint whether this is an adjoint equation, for which the paper uses a larger network
   * @param warmStart the {@link Trajectory#warmStart} of a similar solve, or empty
   * @throws SolveException if the solution blows up, is not a number, or is too stiff to follow
   */
  Trajectory solve(Ode ode, long draw, boolean adjoint, double[] warmStart);

  /** Solves one problem, without a warm start. */
  default Trajectory solve(Ode ode) {
    return solve(ode, 0, false, new double[0]);
  }

  /** Everything that decides this solver's results, for the record of a run. */
  default Map<String, String> settings() {
    return Map.of("solver", label());
  }

  /** For the library's own solvers: what a run has to know of them. */
  default SolverTraits traits() {
    return new SolverTraits(OptionalDouble.empty(), false, "a more accurate solver", List.of());
  }

  /** A few words for a legend or a table. */
  default String label() {
    return "user's solver";
  }

  /** The same for one of its solutions, which may have taken more windows than were asked for. */
  default String label(Trajectory solution) {
    return label();
  }
}
