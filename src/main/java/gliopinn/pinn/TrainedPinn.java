package gliopinn.pinn;

import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.ode.Loss;
import gliopinn.ode.Ode;
import gliopinn.ode.Stretch;
import gliopinn.ode.Trajectory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The trained networks of a {@link Pinn}, with an estimate and a bound of their error. */
public final class TrainedPinn implements Trajectory {
  /** A relative error above this gets a warning, whatever the training; empirical. */
  private static final double MAX_RELATIVE_ERROR = 0.02;

  /** Simpson's rule takes so many pairs of panels in all, and at least so many on a window. */
  private static final int SIMPSON_PAIRS = 2000, MIN_SIMPSON_PAIRS = 16;

  private final PinnSettings settings;
  private final Ode ode;
  private final TrainingLog log;
  private final PiecewiseNetwork networks;
  private @Nullable ErrorEstimate estimate;
  private @Nullable ErrorBound bound;

  TrainedPinn(PinnSettings settings, Ode ode, TrainingLog log) {
    this.settings = settings;
    this.ode = ode;
    this.log = log;
    networks = new PiecewiseNetwork(log.windows, Engine.VECTOR);
  }

  /** Reads networks that {@link #save} wrote, on either engine, to be evaluated at any t. */
  public static Trajectory load(Path file, Engine engine) {
    return PiecewiseNetwork.load(file, engine);
  }

  /** Writes the networks, with the settings that made them, to a JSON file. */
  public void save(Path file) {
    networks.save(file, settings.toMap());
  }

  @Override
  public double[] at(double t) {
    return networks.at(t);
  }

  /** The equations that were solved. */
  public Ode ode() {
    return ode;
  }

  /** The solver's label, which names the training budget. */
  public String label() {
    return settings.label();
  }

  /** The ends of the windows, in increasing order. */
  public double[] windows() {
    return networks.edges.clone();
  }

  /** Two rows: the optimizer's steps, counted through all windows, and the loss at each. */
  public double[][] lossCurve() {
    return rows(log.lossCurve);
  }

  /** Two rows: times, and the estimated length of the error at each. */
  public double[][] errorCurve() {
    return rows(estimate().curve);
  }

  private static double[][] rows(List<double[]> pairs) {
    double[][] all = pairs.toArray(double[][]::new);
    return new double[][] {Grid.column(all, 0), Grid.column(all, 1)};
  }

  synchronized ErrorEstimate estimate() {
    if (estimate == null) {
      estimate = new ErrorEstimate(ode, log);
    }
    return estimate;
  }

  /** The L² error, estimated from the residual by solving the linearised equations. */
  public double errorEstimate() {
    return estimate().l2();
  }

  /** The paper's bound, with L taken on the range of the PINN widened by its estimated error. */
  public synchronized ErrorBound errorBound() {
    if (bound == null) {
      bound = errorBound(estimate().lowest, estimate().highest);
    }
    return bound;
  }

  /** The paper's bound, with L taken on a box that is known to hold the exact solution. */
  public ErrorBound errorBound(double[] lowest, double[] highest) {
    double length = Math.abs(ode.end() - ode.start());
    double lipschitz = Lipschitz.on(ode, estimate(), lowest, highest);
    return new ErrorBound(
        length, lipschitz, estimate().jumps, estimate().residuals, log.residualSums());
  }

  /** The L² distance from another solution, by Simpson's rule with 4,000 panels or more. */
  public double distanceFrom(Trajectory other) {
    double[] edges = networks.edges;
    double sum = 0;
    for (int m = 0; m + 1 < edges.length; m++) {
      double length = edges[m + 1] - edges[m];
      double pairs = SIMPSON_PAIRS * length / (edges[edges.length - 1] - edges[0]);
      int n = 2 * (int) Math.max(MIN_SIMPSON_PAIRS, pairs);
      double[] times = Grid.uniform(edges[m], Math.nextDown(edges[m + 1]), n);
      for (int i = 0; i <= n; i++) {
        double[] ours = at(times[i]);
        double[] theirs = other.at(times[i]);
        double weight = (i == 0 || i == n ? 1 : 2 + 2 * (i % 2)) * length / (3 * n);
        for (int j = 0; j < ours.length; j++) {
          sum += weight * (ours[j] - theirs[j]) * (ours[j] - theirs[j]);
        }
      }
    }
    return Math.sqrt(sum);
  }

  /** What is wrong with this solution and what to change; empty if it can be trusted. */
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(log.warnings);
    ErrorEstimate error = estimate();
    double relative = error.largestRelative();
    String off = "the estimated error of " + ode.names().get(error.worstState()) + " is ";
    Training training = settings.training;
    if (error.divergedAt.isPresent()) {
      warnings.add(
          ("the PINN is wrong: near t = " + Text.digits(error.divergedAt.getAsDouble(), 4))
              + " the exact solution leaves it too fast to follow, and may blow up. Try "
              + (training.isFast() ? "the classical solver" : "fast training"));
    } else if (training.isFast() && relative > training.tolerance) {
      warnings.add(
          ("the tolerance " + Text.digits(training.tolerance, 3) + " was not met: ")
              + (off + Text.digits(relative, 2) + " of its size.")
              + " Ask for a larger tolerance, or shorten the horizon");
    } else if (relative > MAX_RELATIVE_ERROR) {
      warnings.add(
          "the PINN cannot be trusted, however low its loss: "
              + (off + Text.digits(100 * relative, 2) + " % of its size. Use ")
              + (settings.hard ? "" : "hard constraints, ")
              + "more windows, more epochs, or fast training");
    }
    return warnings;
  }

  @Override
  public Optional<Accuracy> accuracy() {
    return Optional.of(
        new Accuracy(
            errorBound().theorem(),
            errorEstimate(),
            warnings(),
            errorBound().failedAssumption().orElse("")));
  }

  /** Each window has its kept epoch and up to 400 evenly spaced; fast training has none. */
  @Override
  public List<Loss> losses() {
    return List.copyOf(log.losses);
  }

  @Override
  public double[] knots() {
    return windows();
  }

  @Override
  public List<Stretch> stretches() {
    return log.stretches();
  }

  @Override
  public double[] warmStart() {
    return settings.training.isFast() ? WarmStart.pack(log.windows) : new double[0];
  }

  @Override
  public String toString() {
    String windows = log.windows.size() == 1 ? "1 window" : log.windows.size() + " windows";
    return ("PINN (" + label() + ") on " + windows)
        + (", estimated L² error " + Text.digits(errorEstimate(), 2))
        + Lists.join(warnings(), "", warning -> "\nwarning: " + warning);
  }
}
