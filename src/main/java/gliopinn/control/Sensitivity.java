package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.ode.Trajectory;

/**
 * What an adjoint solve says about an iterate. Arrays have a row for each state or control.
 *
 * @param gradient ∂H/∂u at the nodes
 * @param direction the gradient that a descent follows, and measures the gap with
 */
@SuppressWarnings("ArrayRecordComponent")
record Sensitivity(double[][] adjoints, double[][] gradient, double[][] direction) {

  /**
   * If {@code nodal}, the direction is ∂H/∂u, as in the paper. If not, it is the L² gradient among
   * schedules that are linear between nodes. A nodal value acts on the equations over two
   * intervals, so p·∂f/∂u is then averaged over them, by Simpson's rule. The value at the node
   * alone is off by O(Δt²), which is enough to stall a line search near the optimum.
   */
  static Sensitivity of(Pontryagin conditions, Iterate at, Trajectory p, boolean nodal) {
    double[] t = at.schedule.times;
    double[] w = Grid.weights(t);
    double[][] adjoints = Grid.sample(p::at, t);
    double[][] gradient = new double[at.schedule.values.length][t.length];
    double[][] direction = new double[gradient.length][t.length];
    double[] before = new double[gradient.length];
    for (int i = 0; i < t.length; i++) {
      double[] x = Grid.column(at.states, i);
      double[] u = Grid.column(at.schedule.values, i);
      double[] direct = conditions.directGradient(t[i], x, u);
      double[] here = conditions.gradientThroughStates(t[i], x, u, Grid.column(adjoints, i));
      double half = (t[Math.min(i + 1, t.length - 1)] - t[i]) / 2;
      double mid = t[i] + half;
      double[] after =
          nodal
              ? here
              : conditions.gradientThroughStates(
                  mid, at.solution.at(mid), at.schedule.at(mid), p.at(mid));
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
    return new Sensitivity(adjoints, gradient, direction);
  }
}
