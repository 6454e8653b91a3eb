package gliopinn.pinn;

import gliopinn.internal.Check;
import gliopinn.internal.Progress;
import gliopinn.internal.Text;
import gliopinn.internal.network.Backend;
import gliopinn.internal.network.Network;
import gliopinn.internal.network.Shape;
import gliopinn.ode.Loss;
import gliopinn.ode.Ode;
import gliopinn.ode.SolveException;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Step 5 of Algorithms 1 and 2 of arXiv 2608.18974, on one window after another: a fixed number of
 * full-batch Adam epochs, with the weights of the lowest loss kept.
 */
final class Adam {
  /** About so many losses are sampled: enough for a curve, and few enough to store. */
  private static final int SAMPLES_PER_WINDOW = 200, SAMPLES_PER_SOLVE = 10_000;

  /** The attempts on a window, and the factor by which each lowers the rate; empirical. */
  private static final int MAX_ATTEMPTS = 8, RATE_REDUCTION = 3;

  /** The weights and gradients held at once, which take 800 MB. */
  private static final long MAX_HELD = 100_000_000;

  /** Epochs between reports of progress, and before their mean time is steady enough to show. */
  private static final int REPORT_INTERVAL = 8, WARM_UP_EPOCHS = 100;

  final TrainingLog log = new TrainingLog();
  private final PinnSettings settings;
  private final Ode ode;
  private final Backend backend;
  private final int windows;
  private final int epochs;
  private final String role;
  private final List<String> residualNames;

  /** On the present window: the parts of the loss by epoch, the epoch, and the best so far. */
  private final Map<Integer, double[]> samples = new TreeMap<>();

  private int epoch;
  private int bestEpoch;
  private double[] bestParts = {};

  Adam(PinnSettings settings, Ode ode, Shape shape, int windows, boolean adjoint) {
    this.settings = settings;
    this.ode = ode;
    this.windows = windows;
    backend = settings.engine.backend();
    epochs = settings.training.epochs(settings.windows());
    // Every window keeps its weights, and every chunk of points has a gradient of its own.
    long chunks = settings.training.points(settings.windows()) / Network.CHUNK;
    long held = (windows + chunks) * shape.size();
    String refusal =
        "these windows, points and network would hold %s weights; at most %s are allowed";
    Check.that(held <= MAX_HELD, refusal.formatted(held, MAX_HELD));
    role = adjoint ? "adjoint" : "states";
    residualNames = ode.names().stream().map(name -> "residual of " + name).toList();
  }

  /**
   * Leaves the best weights in a window, and logs it. A step may take the states out of the
   * equations' domain. Training then goes on from an output of 0, at a lower rate.
   */
  void minimise(ResidualLoss loss, Window window, TrainingLog.Subproblem subproblem) {
    Shape shape = window.shape();
    double[] weights = window.weights();
    double[] inputs = window.inputs(subproblem.times());
    double rate = settings.training.learningRate;
    long began = System.nanoTime();
    samples.clear();
    epoch = 0;
    for (int attempt = 0; attempt < MAX_ATTEMPTS && epoch < epochs; attempt++) {
      if (attempt > 0) {
        int outputLayer = (shape.width() + 1) * shape.outputs();
        Arrays.fill(weights, weights.length - outputLayer, weights.length, 0);
        rate /= RATE_REDUCTION;
      }
      try (Network network = backend.open(shape, weights, inputs, settings.threads)) {
        runEpochs(network, loss, rate, began);
        System.arraycopy(network.savedWeights(), 0, weights, 0, weights.length);
      }
    }
    if (epoch == 0) {
      throw SolveException.at(
          ode, window.from(), subproblem.anchor(), "Try fast training, or more windows");
    }
    log.add(window, subproblem);
    int number = log.windows.size();
    samples.put(bestEpoch, bestParts);
    samples.forEach(
        (at, parts) -> log.losses.add(new Loss(number, at, at == bestEpoch, named(parts))));
    if (epoch < epochs) {
      log.warnings.add(
          ("the loss kept becoming NaN or infinite in window " + number + ", so its training")
              + (" ended at epoch " + epoch + ". Try more windows, or fast training"));
    }
  }

  /** Runs the remaining epochs, or stops at the first whose loss is not finite. */
  private void runEpochs(Network network, ResidualLoss loss, double rate, long began) {
    long interval =
        Math.max(epochs / SAMPLES_PER_WINDOW, 1 + (long) windows * epochs / SAMPLES_PER_SOLVE);
    double best = Double.POSITIVE_INFINITY;
    for (; epoch < epochs; epoch++) {
      double value = network.lossAndGradient(loss);
      if (value < best || Double.isInfinite(best)) { // At worst the first weights are kept.
        bestParts = loss.parts();
        bestEpoch = epoch;
      }
      if (!Double.isFinite(value)) {
        return;
      }
      network.step(rate, value < best);
      best = Math.min(best, value);
      if (epoch % interval == 0) {
        samples.put(epoch, loss.parts());
      }
      if (epoch % Math.max(1, epochs / SAMPLES_PER_WINDOW) == 0) {
        log.lossCurve.add(new double[] {(double) log.windows.size() * epochs + epoch, value});
      }
      if (epoch % REPORT_INTERVAL == 0) {
        double lowest = best;
        Progress.inner(() -> progress(epoch + 1, lowest, began));
      }
    }
  }

  private Map<String, Double> named(double[] parts) {
    Map<String, Double> named = new LinkedHashMap<>();
    if (!settings.hard) {
      named.put("soft constraint", parts[residualNames.size()]);
    }
    for (int j = 0; j < residualNames.size(); j++) {
      named.put(residualNames.get(j), parts[j]);
    }
    return Collections.unmodifiableMap(named);
  }

  private String progress(int done, double loss, long began) {
    double epochsLeft = (double) Math.max(1, windows - log.windows.size()) * epochs - done;
    double seconds = (System.nanoTime() - began) / 1e9 / done * epochsLeft;
    return (role + ", window " + (log.windows.size() + 1) + "/" + windows)
        + (", epoch " + done + "/" + epochs + ", loss " + Text.digits(loss, 2))
        + (done > WARM_UP_EPOCHS ? ", " + Text.duration(seconds) + " left in this solve" : "");
  }
}
