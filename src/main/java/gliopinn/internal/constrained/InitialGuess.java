package gliopinn.internal.constrained;

import gliopinn.algorithm.Control;
import gliopinn.internal.Grid;
import gliopinn.internal.Verification;
import gliopinn.internal.language.ModelConstraint;
import gliopinn.internal.newton.FeasibleSet;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.reduced.ConstraintScale;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import java.util.Arrays;
import java.util.List;

/**
 * The controls that a constrained descent begins from. The default start may be far from any
 * feasible one, as no thrust is for a rocket. So a constant schedule takes its place if it at least
 * halves the sum of the terminal constraints' squared relative violations.
 */
record InitialGuess(Reformulation problem, ReducedProblem reduced, FeasibleSet feasible) {
  /** The constant schedules that are tried, as shares of the way from lower bound to upper. */
  private static final double[] LEVELS = {0.5, 0.25, 0.75, 1};

  double[][] from(NodalControls start) {
    double[][] values = feasible.averaged(nearestToFeasible(start));
    return problem.onEpigraph(new NodalControls(start.times, values), reduced);
  }

  private double[][] nearestToFeasible(NodalControls start) {
    double[][] usual = NodalControls.constant(problem.original).on(start.times).values;
    double[][] best = start.values;
    if (usual.length == 0 || !Arrays.deepEquals(usual, Arrays.copyOf(best, usual.length))) {
      return best;
    }
    double least = violation(best) / 2;
    for (int k = 0; k < LEVELS.length && least > 0; k++) {
      double[][] constant = Grid.copy(start.values);
      for (int j = 0; j < usual.length; j++) {
        Control c = feasible.controls.get(j);
        if (problem.system.problem.controls.get(j).isBounded() || Double.isInfinite(least)) {
          Arrays.fill(constant[j], c.lower() + LEVELS[k] * c.range());
        }
      }
      double violation = Arrays.deepEquals(constant, start.values) ? least : violation(constant);
      best = violation < least ? constant : best;
      least = Math.min(least, violation);
    }
    return best;
  }

  /** Infinite if the states do not reach T. */
  private double violation(double[][] controls) {
    var schedule = new NodalControls(feasible.times, feasible.project(controls));
    return reduced.measure(schedule, this::violation, Double.POSITIVE_INFINITY);
  }

  private double violation(Iterate at) {
    double[] g = problem.constraints.along(at, problem.original.horizon);
    List<ConstraintScale> scales = problem.constraints.scales(at);
    double sum = 0;
    for (int c = 0; c < scales.size(); c++) {
      ModelConstraint limit = problem.stated.get(c);
      double violation = limit.isPath() ? 0 : limit.isEquation() ? g[c] : Math.max(0, g[c]);
      sum += Math.pow(violation / scales.get(c).size(0), 2);
    }
    return Verification.unknownAsInfinite(sum);
  }
}
