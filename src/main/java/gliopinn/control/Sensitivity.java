package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.ode.Trajectory;
import java.util.Optional;

/**
 * What an adjoint solve says about an iterate. Arrays have a row for each state or control.
 *
 * @param gradient ∂H/∂u at the nodes
 * @param direction the gradient that a descent follows, and measures the gap with
 * @param solution the adjoints at all times; a checkpoint does not keep them
 */
@SuppressWarnings("ArrayRecordComponent")
record Sensitivity(
    double[][] adjoints, double[][] gradient, double[][] direction, Optional<Trajectory> solution) {
  private static final double[][] GAUSS = Grid.gauss(4);

  /**
   * If {@code nodal}, the direction is ∂H/∂u, as in the paper. If not, it is the L² gradient among
   * schedules that are linear between nodes. A nodal value acts on the equations over two
   * intervals, so p·∂f/∂u is then averaged over them, by Simpson's rule. The value at the node
   * alone is off by O(Δt²), which is enough to stall a line search near the optimum.
   */
  static Sensitivity of(Iterate at, Trajectory p, boolean nodal) {
    double[] t = at.schedule.times;
    double[] w = Grid.weights(t);
    double[][] adjoints = Grid.sample(p::at, t);
    double[][] gradient = new double[at.schedule.values.length][t.length];
    double[][] direction = new double[gradient.length][t.length];
    double[] before = new double[gradient.length];
    for (int i = 0; i < t.length; i++) {
      Pontryagin conditions = new Pontryagin(at.course.at(t[i]));
      double[] x = Grid.column(at.states, i);
      double[] u = Grid.column(at.schedule.values, i);
      double[] direct = conditions.directGradient(t[i], x, u);
      double[] here = conditions.gradientThroughStates(t[i], x, u, Grid.column(adjoints, i));
      double half = (t[Math.min(i + 1, t.length - 1)] - t[i]) / 2;
      double mid = t[i] + half;
      double[] after =
          nodal
              ? here
              : new Pontryagin(at.course.at(mid))
                  .gradientThroughStates(mid, at.solution.at(mid), at.schedule.at(mid), p.at(mid));
      for (int j = 0; j < gradient.length; j++) {
        gradient[j][i] = direct[j] + here[j];
        double around = (half * after[j] + (w[i] - half) * before[j]) / w[i];
        direction[j][i] = gradient[j][i] + (nodal ? 0 : 2 * (around - here[j]) / 3);
        if (!Double.isFinite(direction[j][i])) {
          String control = conditions.formulas().problem.controlNames().get(j);
          throw Formulas.notFinite(direction[j][i], "the gradient by " + control, t[i]);
        }
      }
      before = after;
    }
    return new Sensitivity(adjoints, gradient, direction, Optional.of(p));
  }

  /** For the cost's exact integral: all of ∂H/∂u is shared out among the nodes, by Gauss's rule. */
  static Sensitivity ofIntegral(Iterate at, Trajectory p) {
    Sensitivity nodal = of(at, p, true);
    double[] times = at.schedule.times;
    double[] w = Grid.weights(times);
    double[][] direction = new double[nodal.gradient.length][times.length];
    double[] cells = Grid.merge(at.course.integral().cells(), p.knots());
    for (int c = 0; c + 1 < cells.length; c++) {
      int i = Grid.interval(times, cells[c]);
      double length = cells[c + 1] - cells[c];
      Pontryagin conditions = new Pontryagin(at.course.at(cells[c] + length / 2));
      for (int q = 0; q < GAUSS[0].length && !Grid.isJump(times, i); q++) {
        double t = cells[c] + length * GAUSS[0][q];
        double share = (t - times[i]) / (times[i + 1] - times[i]);
        double[] g = conditions.gradient(t, at.solution.at(t), at.schedule.at(t), p.at(t));
        for (int j = 0; j < g.length; j++) {
          direction[j][i] += length * GAUSS[1][q] * g[j] * (1 - share) / w[i];
          direction[j][i + 1] += length * GAUSS[1][q] * g[j] * share / w[i + 1];
        }
      }
    }
    int d = at.states.length;
    for (int i = 0; i < at.pushes.length; i++) {
      for (int j = 0; j < direction.length; j++) {
        direction[j][i] += at.pushes[i][d + j] / w[i];
      }
    }
    for (Branch turn : at.course.turns) {
      turn.crossing().ifPresent(crossing -> addTurn(turn.start(), crossing, at, p, direction));
    }
    return new Sensitivity(nodal.adjoints, nodal.gradient, direction, Optional.of(p));
  }

  /** A chosen parameter can move a threshold at which H jumps. It is the same at every node. */
  private static void addTurn(
      double t, Branch.Crossing crossing, Iterate at, Trajectory p, double[][] direction) {
    Problem problem = at.course.formulas.problem;
    double end = problem.horizon();
    for (int j = problem.varyingControls(); j < direction.length; j++) {
      double jump = crossing.hamiltonian(p.at(Math.min(end, t + 1e-9 * end)));
      for (int i = 0; i < direction[j].length; i++) {
        direction[j][i] += jump * crossing.lead()[at.states.length + j] / end;
      }
    }
  }
}
