package gliopinn.internal.run;

import gliopinn.internal.Grid;
import gliopinn.internal.SolverTraits;
import gliopinn.internal.Text;
import gliopinn.internal.Verification;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.optimize.MeshError;
import gliopinn.internal.reduced.Iterate;
import gliopinn.ode.OdeSolver;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.hipparchus.util.MathArrays;

/**
 * Compares an iterate with the same schedule by the classical solver, and its trapezoid sum with
 * the integral.
 *
 * @param firstCost J₀ of a descent, or 0
 */
record AccuracyCheck(Iterate iterate, Iterate verified, double firstCost) {
  /** The rounding of a cost near 0, as a share of its terms; and that of a state at 0. */
  private static final double COST_ROUNDING = 1e-9, STATE_ROUNDING = 1e-12;

  /**
   * The relative error that a state may have: a margin and a multiple of the solver's tolerance or,
   * with no tolerance, a little more than the error that a PINN warns of by itself.
   */
  private static final double MARGIN = 1e-5, TOLERANCES = 10, WITHOUT_TOLERANCE = 0.03;

  /** What not to trust. The mesh is refinable if only the user's setting has kept it fixed. */
  List<String> warnings(OdeSolver solver, boolean refinable) {
    SolverTraits traits = solver.traits();
    ControlProblem problem = verified.problem();
    List<String> warnings = new ArrayList<>();
    if (costsPart()) {
      warnings.add(
          ("the PINN reports J = " + shown(iterate.cost) + ", but the same schedule costs ")
              + (shown(verified.cost) + " by the classical solver. Trust the second; to bring")
              + (" them together use " + traits.advice()));
    }
    iterate.trajectory.accuracy().ifPresent(known -> warnings.addAll(known.warnings()));
    if (warnings.isEmpty()) {
      stateWarning(traits.tolerance()).ifPresent(warnings::add);
    }
    warnings.addAll(problem.timeline().warnings);
    meshWarning(refinable).ifPresent(warnings::add);
    return warnings;
  }

  private boolean costsPart() {
    double[] t = verified.schedule.times;
    double running = verified.forward.system.compiled.runningCost(0, verified.x(0), verified.u(0));
    double terms = Math.abs(firstCost) + t[t.length - 1] * Math.abs(running);
    return Verification.parted(iterate.cost, verified.cost, COST_ROUNDING * terms);
  }

  /** Whether the solver's cost is false, or its states are further off than any training may be. */
  boolean failed() {
    return costsPart() || stateWarning(OptionalDouble.empty()).isPresent();
  }

  private String shown(double cost) {
    return Text.digits(verified.problem().reported(cost), 6);
  }

  private Optional<String> stateWarning(OptionalDouble tolerance) {
    boolean promised = tolerance.isPresent() && iterate.trajectory.accuracy().isPresent();
    double allowed = promised ? MARGIN + TOLERANCES * tolerance.getAsDouble() : WITHOUT_TOLERANCE;
    for (int j = 0; j < iterate.states.length; j++) {
      double error = MathArrays.distanceInf(iterate.states[j], verified.states[j]);
      double size = Grid.maxNorm(verified.states[j]);
      if (error > allowed * size && error > STATE_ROUNDING) {
        return Optional.of(
            (verified.problem().model.stateNames().get(j) + " differs from the classical solver's")
                + (" by " + Text.digits(error, 2) + ", where its size is " + Text.digits(size, 2))
                + ". Trust the classical solver");
      }
    }
    return Optional.empty();
  }

  Optional<String> meshWarning(boolean refinable) {
    boolean vanished = Math.abs(verified.cost) < Iterate.VANISHED * Math.abs(firstCost);
    double scale = verified.forward.costScale(vanished ? verified.costVariation() : 0);
    double exact = verified.forward.exactCost();
    if (Math.abs(verified.cost - exact) <= MeshError.TOLERANCE * scale) {
      return Optional.empty();
    }
    return Optional.of(
        ("the mesh is too coarse for the cost: it sums J to " + shown(verified.cost) + ", but this")
            + (" schedule costs " + shown(exact) + " exactly. Trust the second, and ")
            + (refinable ? "leave the mesh unset, to have it refined" : "use a finer mesh"));
  }
}
