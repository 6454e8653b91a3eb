package gliopinn.control;

import gliopinn.control.Problem.Control;
import gliopinn.internal.Grid;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.util.MathArrays;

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

  /** The reach of a control that is free to move at one moment, and of one that is not. */
  private final double[] anywhere;

  Gains(Admissible admissible, Iterate iterate, Sensitivity sensitivity) {
    this.iterate = iterate;
    this.sensitivity = sensitivity;
    nearby = admissible.nearby(iterate.schedule.values);
    prices =
        admissible.prices(iterate.schedule.values, admissible.levelled(sensitivity.direction()));
    anywhere = new double[prices.length];
    Arrays.setAll(anywhere, j -> admissible.isTied(j, 1) ? 0 : Double.POSITIVE_INFINITY);
  }

  /** At time t, per unit of time. */
  double at(double t, double[] x, double[] u, double[] p) {
    Pontryagin conditions = new Pontryagin(iterate.course.at(t));
    double[] gradient = conditions.gradient(t, x, u, p);
    return gain(conditions, t, x, u, p, gradient, gradient, anywhere);
  }

  /** The same if constraints push on the controls, and each moves no further than its reach. */
  double at(double t, double[] x, double[] u, double[] p, double[] push, double[] reach) {
    Pontryagin conditions = new Pontryagin(iterate.course.at(t));
    double[] gradient = conditions.gradient(t, x, u, p);
    return gain(conditions, t, x, u, p, gradient, MathArrays.ebeAdd(gradient, push), reach);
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
                  Grid.column(sensitivity.direction(), i),
                  anywhere);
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
      double[] direction,
      double[] reach) {
    double gain = 0;
    for (int j = 0; j < u.length; j++) {
      double slope = direction[j] + prices[j];
      double room = (slope > 0 ? nearby.get(j).lower() : nearby.get(j).upper()) - u[j];
      room = Math.copySign(Math.min(Math.abs(room), reach[j]), room);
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
