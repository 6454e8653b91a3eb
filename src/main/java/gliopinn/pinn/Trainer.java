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
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Step 5 of Algorithms 1 and 2 of arXiv 2608.18974, on one window after another: an {@link
 * Optimizer} gets a fixed number of full-batch epochs, and the weights of the lowest loss are kept.
 */
final class Trainer {
  /** About so many losses are sampled: enough for a curve, and few enough to store. */
  private static final int SAMPLES_PER_WINDOW = 200, SAMPLES_PER_SOLVE = 10_000;

  /** The attempts on a window, and the factor by which each lowers the rate; empirical. */
  private static final int MAX_ATTEMPTS = 8, RATE_REDUCTION = 3;

  /** Kept weights are trained again while that divides the loss by more than this; empirical. */
  private static final double STILL_FALLING = 4;

  /** The weights and gradients held at once, which take 800 MB. */
  private static final long MAX_HELD = 100_000_000;

  /** Epochs between reports of progress, and before their mean time is steady enough to show. */
  private static final int REPORT_INTERVAL = 8, WARM_UP_EPOCHS = 100;

  final TrainingLog log = new TrainingLog();
  private final PinnSettings settings;
  private final Ode ode;
  private final Backend backend;
  private final int windows;
  private final SplittableRandom random;
  private final String role;
  private final List<String> residualNames;

  /**
   * On the present window: the parts of the loss by epoch, and the epochs of finished trainings.
   */
  private final Map<Integer, double[]> samples = new TreeMap<>();

  private int done;

  /** The epochs of the earlier windows. */
  private double epochsBefore;

  /** The random numbers are those of the sampling. */
  Trainer(
      PinnSettings settings,
      Ode ode,
      Shape shape,
      int windows,
      boolean adjoint,
      SplittableRandom random) {
    this.settings = settings;
    this.ode = ode;
    this.windows = windows;
    backend = settings.engine.backend();
    this.random = random;
    // Every window keeps its weights, and every chunk of points has a gradient of its own.
    long chunks = settings.points() / Network.CHUNK;
    long held = (windows + chunks) * shape.size();
    String refusal =
        "these windows, points and network would hold %s weights; at most %s are allowed";
    Check.that(held <= MAX_HELD, refusal.formatted(held, MAX_HELD));
    role = adjoint ? "adjoint" : "states";
    residualNames = ode.names().stream().map(name -> "residual of " + name).toList();
  }

  /**
   * Leaves the best weights in a window, and logs it. Kept weights get a short training. After a
   * large change of the equations one is not enough, so it is repeated, within the full budget.
   */
  void minimise(ResidualLoss loss, Window window, TrainingLog.Subproblem subproblem, boolean kept) {
    int budget = settings.training.epochs(settings.windows());
    int epochs = kept ? settings.warmEpochs() : budget;
    double rate = kept ? settings.warmRate() : settings.training.learningRate;
    samples.clear();
    done = 0;
    Objective f = train(loss, window, epochs, rate);
    while (f.first > STILL_FALLING * f.best && done + 2L * epochs <= budget) {
      done += epochs;
      f = train(loss, window, epochs, rate);
    }
    if (samples.isEmpty()) {
      throw SolveException.at(
          ode, window.from(), subproblem.anchor(), "Try fast training, or more windows");
    }
    log.add(window, subproblem.withTimes(loss.times()));
    epochsBefore += done + epochs;
    int bestEpoch = done + f.bestEpoch;
    int number = log.windows.size();
    samples.put(bestEpoch, f.bestParts);
    samples.forEach(
        (at, parts) -> log.losses.add(new Loss(number, at, at == bestEpoch, named(parts))));
    if (f.hasFailed() && f.epoch() < epochs) {
      log.warnings.add(
          ("the loss kept becoming NaN or infinite in window " + number + ", so its training")
              + (" ended at epoch " + (done + f.epoch()) + ". Try more windows, or fast training"));
    }
  }

  /**
   * A step may take the states out of the equations' domain. Training then goes on from an output
   * of 0, at a lower rate.
   */
  private Objective train(ResidualLoss loss, Window window, int epochs, double firstRate) {
    Shape shape = window.shape();
    double[] weights = window.weights();
    Consumer<Objective> listener = listener(loss, epochs);
    double rate = firstRate;
    for (int attempt = 1, epoch = 0; ; attempt++, rate /= RATE_REDUCTION) {
      try (Network network =
          backend.open(shape, weights, window.inputs(loss.times()), settings.threads)) {
        var f = new Objective(network, loss, random, epoch, epochs, listener);
        settings.optimizer().minimise(f, rate);
        Check.that(f.bestParts.length > 0, "the optimizer has taken no epoch; it must call next()");
        System.arraycopy(network.savedWeights(), 0, weights, 0, weights.length);
        epoch = f.epoch();
        if (!f.hasFailed() || epoch == epochs || attempt == MAX_ATTEMPTS) {
          return f;
        }
      }
      int outputLayer = (shape.width() + 1) * shape.outputs();
      Arrays.fill(weights, weights.length - outputLayer, weights.length, 0);
    }
  }

  /** Samples the losses, and reports progress. */
  private Consumer<Objective> listener(ResidualLoss loss, int epochs) {
    long began = System.nanoTime();
    int budget = settings.training.epochs(settings.windows());
    long interval =
        Math.max(budget / SAMPLES_PER_WINDOW, 1 + (long) windows * budget / SAMPLES_PER_SOLVE);
    return f -> {
      if (f.epoch() % interval == 0) {
        samples.put(done + f.epoch(), loss.parts());
      }
      if (f.epoch() % Math.max(1, budget / SAMPLES_PER_WINDOW) == 0) {
        log.lossCurve.add(new double[] {epochsBefore + done + f.epoch(), f.loss()});
      }
      if (f.epoch() % REPORT_INTERVAL == 0) {
        Progress.inner(() -> progress(f.epoch() + 1, epochs, f.best, began));
      }
    };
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

  private String progress(int taken, int epochs, double loss, long began) {
    double epochsLeft = (double) Math.max(1, windows - log.windows.size()) * epochs - taken;
    double seconds = (System.nanoTime() - began) / 1e9 / taken * epochsLeft;
    return (role + ", window " + (log.windows.size() + 1) + "/" + windows)
        + (", epoch " + taken + "/" + epochs + ", loss " + Text.digits(loss, 2))
        + (taken > WARM_UP_EPOCHS ? ", " + Text.duration(seconds) + " left in this solve" : "");
  }
}
