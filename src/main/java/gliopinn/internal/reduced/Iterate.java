package gliopinn.internal.reduced;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Grid;
import gliopinn.internal.Vectors;
import gliopinn.internal.ocp.CompiledProblem;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.DerivativeBlock;
import gliopinn.internal.ocp.Evaluator;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.ode.Trajectory;
import org.hipparchus.util.MathArrays;

/** A schedule u with its states x(u) at the nodes and its cost J(u), as one solver sees them. */
public final class Iterate {
  /** A cost under this share of its first value is no longer a scale for tolerances. */
  public static final double VANISHED = 1e-4;

  /** The relative change of the states and controls that {@link #costVariation} makes. */
  private static final double PERTURBATION = 0.01;

  public final ForwardSolution forward;
  public final NodalControls schedule;
  public final Trajectory trajectory;

  /** The trajectory at the schedule's times, a row for each state. */
  public final double[][] states;

  public final double cost;

  /**
   * At each node, Σw·λ·∂g/∂z over its constraints g with their multipliers λ; empty without
   * constraints. The adjoints jump by the part for the states.
   */
  public final double[][] constraintGradients;

  public Iterate(
      ForwardSolution forward, double[][] states, double cost, double[][] constraintGradients) {
    this.forward = forward;
    schedule = forward.schedule;
    trajectory = forward.states;
    this.states = states;
    this.cost = cost;
    this.constraintGradients = constraintGradients;
  }

  public Iterate withConstraintGradients(double[][] gradients) {
    return new Iterate(forward, states, cost, gradients);
  }

  public ControlProblem problem() {
    return forward.system.problem;
  }

  /** The states at node i. */
  public double[] x(int i) {
    return Grid.column(states, i);
  }

  /** The controls at node i. */
  public double[] u(int i) {
    return Grid.column(schedule.values, i);
  }

  /** The states and then the controls at node i. */
  public double[] z(int i) {
    return MathArrays.concatenate(x(i), u(i));
  }

  /**
   * ∫|ΔL| dt + |ΔΦ| if all states and controls are slightly larger: a scale for a cost whose
   * minimum may be 0. NaN if a formula is undefined there.
   */
  public double costVariation() {
    double[] w = Grid.weights(schedule.times);
    double[][] x = Grid.plus(states, PERTURBATION, Vectors.rows(states.length, this::sizes));
    double[][] u = Grid.plus(schedule.values, PERTURBATION, schedule.values);
    CompiledProblem compiled = forward.system.compiled;
    int end = w.length - 1;
    double last = compiled.atEnd(DerivativeBlock.FINAL, Grid.column(x, end))[0];
    double sum = Math.abs(last - compiled.finalCost(x(end)));
    Evaluator running = compiled.of(DerivativeBlock.RUNNING);
    for (int i = 0; i <= end; i++) {
      double there = running.at(schedule.times[i], Grid.column(x, i), Grid.column(u, i))[0];
      sum += w[i] * Math.abs(there - forward.runningCost(states, i));
    }
    return Math.min(sum, problem().costRange.spread(cost));
  }

  /** State j, limited to how far it moves, so that the origin of its scale does not matter. */
  private double[] sizes(int j) {
    double range = Doubles.max(states[j]) - Doubles.min(states[j]);
    return Vectors.map(states[j], x -> Vectors.clamp(x, -range, range));
  }
}
