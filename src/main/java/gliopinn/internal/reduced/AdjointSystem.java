package gliopinn.internal.reduced;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import gliopinn.internal.hybrid.Arc;
import gliopinn.internal.hybrid.StateSystem;
import gliopinn.internal.ocp.CompiledProblem;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.ode.Ode;
import gliopinn.ode.Stretch;
import gliopinn.ode.Trajectory;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * The adjoint system of {@code Pontryagin} along a forward solution, with its jumps. Backward in
 * time, p gains Σw·λ·∂g/∂x at a node with constraints, and ΔH·(∂g/∂x)/ġ at an event. The second is
 * the transpose of the saltation matrix of {@link Arc}, with the running cost taken as a state.
 *
 * @param x the states, as the adjoints read them
 * @param constraintGradients those of an {@link Iterate}
 */
@SuppressWarnings("ArrayRecordComponent")
public record AdjointSystem(ForwardSolution forward, Trajectory x, double[][] constraintGradients) {
  /** The system, given the kinks of x. */
  public Ode ode(double[] kinks) {
    forward.checkEvents();
    StateSystem system = forward.system;
    NodalControls u = forward.schedule;
    double end = system.problem.horizon;
    List<String> states = system.problem.model.stateNames();
    double[] last = system.compiled.finalCostGradient(x.at(end));
    for (int j = 0; j < last.length; j++) {
      CompiledProblem.finite(last[j], "the final cost's derivative by " + states.get(j), end);
    }
    Ode ode = system.compiled.adjointSystem(end, withConstraints(last, end), x, u::at);
    ode = ode.withNames(Lists.map(states, state -> "the adjoint of " + state));
    ode = ode.withKinks(Grid.merge(system.kinks(u, kinks), forward.starts));
    ode = system.problem.scaled ? ode : ode.withoutScaling();
    IntPredicate isActive =
        i -> Arrays.stream(constraintGradients[i], 0, last.length).anyMatch(v -> v != 0);
    List<Integer> active = Lists.indices(constraintGradients.length, isActive);
    double[] jumps =
        system.jumps(u, Doubles.concat(Vectors.map(active, i -> u.times[i]), forward.starts));
    return forward.arcs.isEmpty() && jumps.length == 0
        ? ode
        : ode.withStretches(before(forward.arcs.size() - 1, end, ode.initial()), jumps);
  }

  /** p, with the constraint gradients of the nodes at time t added. A jump has two such nodes. */
  private double[] withConstraints(double[] p, double t) {
    double[] sum = p.clone();
    double[] times = forward.schedule.times;
    int near = Grid.interval(times, t);
    for (int i = Math.max(0, near - 1); i < Math.min(constraintGradients.length, near + 3); i++) {
      boolean here = Math.abs(times[i] - t) <= Grid.TIME_TOLERANCE * forward.system.problem.horizon;
      for (int j = 0; here && j < p.length; j++) {
        sum[j] += constraintGradients[i][j];
      }
    }
    return sum;
  }

  /** The system just before time t, coming from an arc, with p taken across the events at t. */
  private Stretch before(int arc, double t, double[] p) {
    for (; arc > 0 && forward.starts[arc] >= t - forward.timeTolerance(); arc--) {
      for (Arc.Crossing crossing : forward.arcs.get(arc).crossing().stream().toList()) {
        double jump = crossing.hamiltonianJump(p);
        Arrays.setAll(p, j -> p[j] + jump * crossing.timeAdvance()[j]);
      }
    }
    return new OnArc(this, arc, t, p);
  }

  private record OnArc(AdjointSystem of, int arc, double start, double[] initial)
      implements Stretch {
    @Override
    public Ode.Slice at(double t) {
      return of.forward.onArc(arc).adjointRates(t, of.x.at(t), of.forward.schedule.at(t));
    }

    @Override
    public Stretch pastKink(double t, double[] p) {
      return of.before(arc, t, of.withConstraints(p, t));
    }
  }
}
