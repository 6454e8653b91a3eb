package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.Trajectory;
import java.util.Optional;

/** A schedule with its states and its cost, as one solver sees them. */
final class Iterate {
  final Schedule schedule;
  final Trajectory solution;
  final double[][] states;
  final double cost;

  private Iterate(Optimality model, Schedule schedule, Trajectory solution, double[][] states) {
    this.schedule = schedule;
    this.solution = solution;
    this.states = states;
    cost = model.cost(schedule, states);
  }

  static Iterate solve(
      Optimality model, Schedule schedule, OdeSolver solver, long draw, double[] warmStart) {
    Trajectory solution = solver.solve(model.stateEquations(schedule), draw, false, warmStart);
    return new Iterate(model, schedule, solution, model.sample(solution, schedule.times));
  }

  /** An iterate from a checkpoint, which has the states only at the nodes. */
  static Iterate restore(
      Optimality model,
      Schedule schedule,
      double[][] states,
      Optional<Trajectory.Accuracy> accuracy,
      double[] warmStart) {
    Trajectory solution =
        new Trajectory() {
          @Override
          public double[] at(double t) {
            return Grid.interpolate(schedule.times, states, t);
          }

          @Override
          public Optional<Accuracy> accuracy() {
            return accuracy;
          }

          @Override
          public double[] warmStart() {
            return warmStart;
          }
        };
    return new Iterate(model, schedule, solution, states);
  }

  /**
   * Solves the adjoint equations.
   *
   * @param nodal whether to read the states as the paper does, linear between the nodes
   */
  Sensitivity sensitivity(
      Optimality model, OdeSolver solver, long draw, double[] warmStart, boolean nodal) {
    double[] times = schedule.times;
    Trajectory read = nodal ? t -> Grid.interpolate(times, states, t) : solution;
    var equations = model.adjointEquations(schedule, read, nodal ? times : schedule.kinks());
    return model.sensitivity(this, solver.solve(equations, draw, true, warmStart), nodal);
  }
}
