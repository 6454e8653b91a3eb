package gliopinn.pinn;

import gliopinn.internal.Grid;
import gliopinn.internal.network.Backend;
import gliopinn.ode.Ode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What a training made: its windows in marching order, and how it went. */
final class Fit {
  final List<Window> windows = new ArrayList<>();

  /** The collocation times of each window. */
  final List<double[]> collocation = new ArrayList<>();

  /** Pairs of the optimizer's steps so far and the loss, window after window. */
  final List<double[]> losses = new ArrayList<>();

  final List<String> warnings = new ArrayList<>();

  /** For each window, |R|² summed over its collocation points with trapezoid weights. */
  double[] residualSums(Ode ode) {
    double[] sums = new double[windows.size()];
    Arrays.setAll(sums, m -> residualSum(ode, windows.get(m), collocation.get(m)));
    return sums;
  }

  private static double residualSum(Ode ode, Window window, double[] times) {
    int d = window.offset.length;
    double[] y = new double[times.length * d];
    double[] dy = new double[y.length];
    window.evaluate(Backend.vector(), times, y, dy);
    double[] weights = Grid.weights(times);
    double[] rate = new double[d];
    double total = 0;
    for (int i = 0; i < times.length; i++) {
      ode.at(times[i]).evaluate(Arrays.copyOfRange(y, i * d, i * d + d), rate, null);
      for (int j = 0; j < d; j++) {
        total += Math.abs(weights[i]) * Math.pow(dy[i * d + j] - rate[j], 2);
      }
    }
    return total;
  }
}
