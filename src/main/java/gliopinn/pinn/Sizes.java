package gliopinn.pinn;

import gliopinn.ode.Ode;

/** Guesses how large each state is on a window, so that users need not scale their equations. */
final class Sizes {
  private Sizes() {}

  /**
   * The size of each state at the anchor, or of its change across the window if that is larger. A
   * state that is at rest at 0 takes its size from those that drive it, or else 1.
   */
  static double[] ahead(Ode ode, double from, double to, double[] anchor) {
    int d = anchor.length;
    double length = Math.abs(to - from);
    double[] sizes = new double[d];
    double[] rate = new double[d];
    double[] jacobian = new double[d * d];
    for (double t : new double[] {from, to, from + 0.382 * (to - from)}) {
      ode.at(t).evaluate(anchor, rate, jacobian);
      for (int i = 0; i < d; i++) {
        double change = Math.abs(rate[i]) * reach(length, jacobian[i * d + i]);
        sizes[i] = Math.max(sizes[i], Math.max(Math.abs(anchor[i]), finite(change)));
      }
    }
    for (int pass = 0; pass < d; pass++) {
      for (int i = 0; i < d; i++) {
        double drive = 0;
        for (int j = 0; sizes[i] == 0 && j < d; j++) {
          drive += Math.abs(jacobian[i * d + j]) * sizes[j];
        }
        sizes[i] += finite(drive * reach(length, jacobian[i * d + i]));
      }
    }
    for (int i = 0; i < d; i++) {
      sizes[i] = sizes[i] == 0 ? 1 : Math.max(sizes[i], 1e-150);
    }
    return sizes;
  }

  /** How long a rate acts: the whole window, unless the state relaxes sooner. */
  private static double reach(double length, double stiffness) {
    return length / Math.max(1, length * Math.abs(stiffness) / 4);
  }

  private static double finite(double x) {
    return Double.isFinite(x) ? x : 0;
  }
}
