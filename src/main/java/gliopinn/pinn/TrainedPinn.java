package gliopinn.pinn;

import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.ode.Loss;
import gliopinn.ode.Ode;
import gliopinn.ode.Trajectory;
import java.nio.file.Path;
import java.util.List;

/** The trained networks of a {@link Pinn}, with an estimate and a bound of their error. */
public final class TrainedPinn extends Approximation {
  private final PinnSettings settings;
  private final TrainingLog log;

  TrainedPinn(PinnSettings settings, Ode ode, TrainingLog log) {
    super(
        settings.label(log.windows.size()),
        ode,
        new PiecewiseNetwork(log.windows, Engine.VECTOR),
        log.windows,
        log.subproblems);
    this.settings = settings;
    this.log = log;
  }

  /** Reads networks that {@link #save} wrote, on either engine, to be evaluated at any t. */
  public static Trajectory load(Path file, Engine engine) {
    return PiecewiseNetwork.load(file, engine);
  }

  /** Writes the networks, with the settings that made them, to a JSON file. */
  public void save(Path file) {
    new PiecewiseNetwork(log.windows, Engine.VECTOR).save(file, settings.toMap());
  }

  /** Two rows: the optimizer's steps, counted through all windows, and the loss at each. */
  public double[][] lossCurve() {
    return rows(log.lossCurve);
  }

  @Override
  public List<String> warnings() {
    Training training = settings.training;
    double relative = estimate().largestRelative();
    if (training.isFast() && relative > training.tolerance && estimate().divergedAt.isEmpty()) {
      String missed =
          ("the tolerance " + Text.digits(training.tolerance, 3) + " was not met: ")
              + (worstError() + Text.digits(relative, 2) + " of its size.")
              + " Ask for a larger tolerance, or shorten the horizon";
      return Lists.concat(log.warnings, List.of(missed));
    }
    String other = training.isFast() ? "the classical solver" : "fast training";
    String more =
        (settings.hard ? "" : "hard constraints, ") + "more windows, more epochs, or fast training";
    return Lists.concat(log.warnings, warnings(other, more));
  }

  /** Each window has its kept epoch and up to 400 evenly spaced; fast training has none. */
  @Override
  public List<Loss> losses() {
    return List.copyOf(log.losses);
  }

  @Override
  public double[] warmStart() {
    return settings.training.isFast() || settings.warm
        ? WarmStart.pack(log.windows)
        : new double[0];
  }
}
