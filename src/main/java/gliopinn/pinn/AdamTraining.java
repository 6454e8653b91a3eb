package gliopinn.pinn;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Progress;
import gliopinn.internal.Text;
import gliopinn.internal.network.Backend;
import gliopinn.internal.network.Network;
import gliopinn.internal.network.Shape;
import gliopinn.ode.Ode;
import gliopinn.ode.SolveException;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The paper's training (Algorithms 1 and 2): equal windows, a new network on each, a fixed number
 * of Adam epochs on equispaced points, and the weights with the lowest loss kept.
 */
final class AdamTraining {
  private static final int LOSSES_PER_WINDOW = 200;
  private static final int MOST_TRIES = 8;
  private static final long MOST_HELD = 100_000_000;

  private final Pinn pinn;
  private final Ode ode;
  private final Shape shape;
  private final Backend backend;
  private final int windows;
  private final int epochs;
  private final String role;
  private final Fit fit = new Fit();

  AdamTraining(Pinn pinn, Ode ode, boolean adjoint) {
    this.pinn = pinn;
    this.ode = ode;
    shape = pinn.training.shape(adjoint, ode.names().size());
    backend = pinn.engine.backend();
    windows = pinn.windows();
    epochs = pinn.training.epochs(windows);
    // Every window keeps its weights, and every 64 points have a gradient of their own.
    long held = (windows + pinn.training.points(windows) / 64L) * shape.size();
    Check.that(
        held <= MOST_HELD,
        "these windows, points and network would hold "
            + held
            + " weights; at most "
            + MOST_HELD
            + " are allowed");
    role = adjoint ? "adjoint" : "states";
  }

  Fit run(SplittableRandom random) {
    double[] cuts = Grid.uniform(ode.start(), ode.end(), windows);
    double[] anchor = ode.initial();
    for (int m = 0; m < windows; m++) {
      double[] times = Grid.uniform(cuts[m], cuts[m + 1], pinn.training.points(windows) - 1);
      Window window = train(times, anchor, shape.draw(random));
      fit.windows.add(window);
      fit.collocation.add(times);
      anchor = window.at(Backend.vector(), window.to);
    }
    return fit;
  }

  private Window train(double[] times, double[] anchor, double[] weights) {
    double from = times[0];
    double to = times[times.length - 1];
    double[] units = new double[anchor.length];
    Arrays.fill(units, 1);
    Window window;
    if (ode.scaled()) {
      units = Sizes.ahead(ode, from, to, anchor);
      window = Window.scaled(from, to, pinn.hard, anchor, units, shape, weights);
    } else if (pinn.training.isCentred()) {
      window =
          new Window(
              from, to, pinn.hard, (from + to) / 2, 2 / (to - from), anchor, units, shape, weights);
    } else {
      double[] offset = pinn.hard ? anchor : new double[anchor.length];
      window = new Window(from, to, pinn.hard, 0, 1, offset, units, shape, weights);
    }
    double timeUnit = ode.scaled() ? to - from : 1;
    var loss = new ResidualLoss(ode, window, times, anchor, pinn.penalty, timeUnit, units);
    if (!descend(window, window.inputs(times), loss)) {
      throw SolveException.at(ode, from, anchor, "Try fast training, or more windows");
    }
    return window;
  }

  /**
   * Runs the epochs and leaves the best weights in the window; false if no loss was ever finite. A
   * step may take the states out of the equations' domain. Adam then starts again from an output of
   * 0, at a third of the rate.
   */
  private boolean descend(Window window, double[] inputs, Network.Loss loss) {
    int done = fit.windows.size();
    long began = System.nanoTime();
    double rate = pinn.training.learningRate;
    double[] weights = window.weights;
    int epoch = 0;
    for (int tries = 0; tries < MOST_TRIES && epoch < epochs; tries++) {
      if (tries > 0) {
        int outputLayer = (shape.width() + 1) * shape.outputs();
        Arrays.fill(weights, weights.length - outputLayer, weights.length, 0);
        rate /= 3;
      }
      double best = Double.POSITIVE_INFINITY;
      try (Network network = backend.open(shape, weights, inputs, pinn.threads)) {
        for (; epoch < epochs; epoch++) {
          double now = network.pass(loss);
          if (!Double.isFinite(now)) {
            break;
          }
          network.step(rate, now < best);
          best = Math.min(best, now);
          if (epoch % Math.max(1, epochs / LOSSES_PER_WINDOW) == 0) {
            fit.losses.add(new double[] {(double) done * epochs + epoch, now});
          }
          if (epoch % 8 == 0) {
            report(epoch + 1, best, began);
          }
        }
        System.arraycopy(network.kept(), 0, weights, 0, weights.length);
      }
    }
    if (epoch < epochs) {
      fit.warnings.add(
          "the loss kept becoming NaN or infinite in window "
              + (done + 1)
              + ", so its training ended"
              + " at epoch "
              + epoch
              + ". Try more windows, or fast training");
    }
    return epoch > 0;
  }

  private void report(int epoch, double loss, long began) {
    Progress.inner(
        () -> {
          int done = fit.windows.size();
          double epochsLeft = (double) (windows - done) * epochs - epoch;
          double seconds = (System.nanoTime() - began) / 1e9 / epoch * epochsLeft;
          return role
              + ", window "
              + (done + 1)
              + "/"
              + windows
              + ", epoch "
              + epoch
              + "/"
              + epochs
              + ", loss "
              + Text.digits(loss, 2)
              + (epoch > 100 ? ", " + Text.duration(seconds) + " left in this solve" : "");
        });
  }
}
