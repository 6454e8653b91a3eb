package gliopinn.control;

import gliopinn.control.Problem.Control;
import gliopinn.internal.Grid;
import java.util.List;

/**
 * By how much the best controls would lower the Hamiltonian at one moment, to second order, and
 * with each budget at its price. Unlike the optimality gap, this does not grow with the bounds
 * where H curves upward in a control.
 */
final class Gains {
  private final Iterate iterate;
  private final Sensitivity sensitivity;
  private final List<Control> nearby;
  private final double[] prices;

  Gains(Admissible admissible, Iterate iterate, Sensitivity sensitivity) {
    this.iterate = iterate;
    this.sensitivity = sensitivity;
    nearby = admissible.nearby(iterate.schedule.values);
    prices = admissible.prices(iterate.schedule.values, sensitivity.direction());
  }

  /** At time t, per unit of time. */
  double at(double t, double[] x, double[] u, double[] p) {
    Pontryagin conditions = new Pontryagin(iterate.course.at(t));
    double[] gradient = conditions.gradient(t, x, u, p);
    return gain(conditions, t, x, u, p, gradient, gradient);
  }

  /**
   * Over the nodes, by the gradient that the descent follows: what is left to gain on this mesh.
   */
  double onMesh() {
    double[] t = iterate.schedule.times;
    double[] w = Grid.weights(t);
    double sum = 0;
    for (int i = 0; i < t.length; i++) {
      sum +=
          w[i]
              * gain(
                  new Pontryagin(iterate.course.at(t[i])),
                  t[i],
                  Grid.column(iterate.states, i),
                  Grid.column(iterate.schedule.values, i),
                  Grid.column(sensitivity.adjoints(), i),
                  Grid.column(sensitivity.gradient(), i),
                  Grid.column(sensitivity.direction(), i));
    }
    return sum;
  }

  private double gain(
      Pontryagin conditions,
      double t,
      double[] x,
      double[] u,
      double[] p,
      double[] gradient,
      double[] direction) {
    double gain = 0;
    for (int j = 0; j < u.length; j++) {
      double slope = direction[j] + prices[j];
      double room = (slope > 0 ? nearby.get(j).lower() : nearby.get(j).upper()) - u[j];
      if (slope * room < 0) {
        double[] moved = u.clone();
        moved[j] += 1e-6 * room;
        double bend = (conditions.gradient(t, x, moved, p)[j] - gradient[j]) / (moved[j] - u[j]);
        bend = bend > 0 && Double.isFinite(bend) ? bend : 0;
        double step = Math.abs(slope) < bend * Math.abs(room) ? -slope / bend : room;
        gain -= step * (slope + bend * step / 2);
      }
    }
    return gain;
  }
}
