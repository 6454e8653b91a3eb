package gliopinn.control;

import gliopinn.ode.Trajectory;

/** A schedule with its states and its cost, as one solver sees them. */
final class Iterate {
  final Schedule schedule;
  final Trajectory solution;

  /** The solution at the schedule's times, a row for each state. */
  final double[][] states;

  final double cost;

  Iterate(Schedule schedule, Trajectory solution, double[][] states, double cost) {
    this.schedule = schedule;
    this.solution = solution;
    this.states = states;
    this.cost = cost;
  }
}
