package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.ode.Trajectory;
import java.util.Arrays;

/** A schedule with its states and its cost, as one solver sees them. */
final class Iterate {
  final Course course;
  final Schedule schedule;
  final Trajectory solution;

  /** The solution at the schedule's times, a row for each state. */
  final double[][] states;

  final double cost;

  /**
   * At each node, the gradient of its constraints at their prices, by the states and then the
   * controls; empty without constraints. The adjoints jump by it.
   */
  final double[][] pushes;

  Iterate(Course course, double[][] states, double cost) {
    this(course, states, cost, new double[0][]);
  }

  Iterate pushed(double[][] by) {
    return new Iterate(course, states, cost, by);
  }

  /** The states and then the controls at node i. */
  double[] at(int i) {
    double[] z = Arrays.copyOf(Grid.column(states, i), states.length + schedule.values.length);
    System.arraycopy(Grid.column(schedule.values, i), 0, z, states.length, schedule.values.length);
    return z;
  }

  private Iterate(Course course, double[][] states, double cost, double[][] pushes) {
    this.pushes = pushes;
    this.course = course;
    schedule = course.schedule;
    solution = course.states;
    this.states = states;
    this.cost = cost;
  }

  /** How much the cost's terms change if all states and controls are 1 % larger; NaN if unknown. */
  double give() {
    double[] w = Grid.weights(schedule.times);
    double[][] x = Grid.plus(states, 0.01, states);
    double[][] u = Grid.plus(schedule.values, 0.01, schedule.values);
    Formulas formulas = course.formulas;
    int end = w.length - 1;
    double last = formulas.atEnd(Part.FINAL, Grid.column(x, end))[0];
    double give = Math.abs(last - formulas.finalCost(Grid.column(states, end)));
    for (int i = 0; i <= end; i++) {
      double running =
          formulas.of(Part.RUNNING).at(schedule.times[i], Grid.column(x, i), Grid.column(u, i))[0];
      give += w[i] * Math.abs(running - course.runningCost(states, i));
    }
    return give;
  }
}
