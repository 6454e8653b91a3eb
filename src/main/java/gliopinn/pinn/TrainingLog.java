package gliopinn.pinn;

import gliopinn.internal.Grid;
import gliopinn.ode.Loss;
import gliopinn.ode.Ode;
import gliopinn.ode.Stretch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;

/** The result of a training: its windows in the order of training, its losses and warnings. */
final class TrainingLog {
  final List<Window> windows = new ArrayList<>();

  /**
   * What a window was trained on.
   *
   * @param anchor the states that it should start from, after any dose
   * @param stretches the stretches that begin with it
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Subproblem(
      DoubleFunction<Ode.Slice> equations,
      double[] times,
      double[] anchor,
      List<Stretch> stretches) {
    Subproblem withTimes(double[] others) {
      return new Subproblem(equations, others, anchor, stretches);
    }

    /** |R|² summed over the collocation points, with trapezoid weights. */
    double residualSum(Piece piece) {
      int d = anchor.length;
      double[] y = new double[times.length * d];
      double[] dy = new double[y.length];
      piece.evaluate(times, y, dy);
      double[] weights = Grid.weights(times);
      double[] rate = new double[d];
      double total = 0;
      for (int i = 0; i < times.length; i++) {
        equations.apply(times[i]).evaluate(Arrays.copyOfRange(y, i * d, i * d + d), rate, null);
        for (int j = 0; j < d; j++) {
          total += Math.abs(weights[i]) * Math.pow(dy[i * d + j] - rate[j], 2);
        }
      }
      return total;
    }
  }

  final List<Subproblem> subproblems = new ArrayList<>();

  /** Pairs of the optimizer's steps so far and the loss, window after window. */
  final List<double[]> lossCurve = new ArrayList<>();

  /** For Adam, the same samples by part, and each window's best epoch. */
  final List<Loss> losses = new ArrayList<>();

  final List<String> warnings = new ArrayList<>();

  void add(Window window, Subproblem subproblem) {
    windows.add(window);
    subproblems.add(subproblem);
  }

  /** Ends the last window at a time. If that leaves nothing of it, it is forgotten. */
  void endAt(double t) {
    int last = windows.size() - 1;
    Window window = windows.remove(last);
    if (t == window.from()) {
      subproblems.remove(last);
      losses.removeIf(loss -> loss.window() > last);
    } else {
      windows.add(window.until(t));
    }
  }
}
