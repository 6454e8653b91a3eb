package gliopinn.pinn;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Check;
import gliopinn.internal.Copyable;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.network.Shape;
import gliopinn.ode.Ode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The settings of a {@link Pinn}. They are changed only in a new copy, before it is in use. */
final class PinnSettings extends Copyable {
  /** The windows for Adam unless a number is given, as in the paper's experiments. */
  private static final int DEFAULT_WINDOWS = 4;

  /** The fewest epochs for kept weights, unless the budget itself has fewer; empirical. */
  private static final int MIN_WARM_EPOCHS = 150;

  final boolean hard;

  /** 0 leaves the number to the training, or to the given edges. */
  private int windows;

  Training training = Training.fast();
  Engine engine = Engine.VECTOR;
  double penalty = 5;
  int threads = 1;
  long seed;

  Activation activation = Activation.TANH;
  Weighting weighting = Weighting.EVEN;
  TrialFactor trialFactor = TrialFactor.LINEAR;
  @Nullable Sampling sampling;
  @Nullable Optimizer optimizer;

  /** In increasing order; empty for equal windows. */
  double[] givenEdges = {};

  /** Whether Adam keeps its weights, and their epochs and rate; 0 leaves those to the training. */
  boolean warm;

  int warmEpochs;
  double warmRate;

  PinnSettings(boolean hard, int windows) {
    this.hard = hard;
    this.windows = windows;
  }

  /** For these equations, whose interval decides how many windows the given edges make. */
  PinnSettings on(Ode ode) {
    check();
    Check.that(
        weighting.equations() <= ode.names().size(),
        "there are " + weighting.equations() + " weights for the equations of " + ode.names());
    if (givenEdges.length == 0) {
      return this;
    }
    double[] all = edges(ode.start(), ode.end());
    Check.that(
        windows == 0 || windows == all.length - 1,
        ("the window edges make " + (all.length - 1) + " windows, but " + windows)
            + " were asked for; leave that number out");
    return changed(this, copy -> copy.windows = all.length - 1);
  }

  /** Refuses the parts that fast training cannot take. */
  private void check() {
    Check.that(
        !training.isFast() || warmEpochs == 0,
        "a warm start's epochs and rate are for training reduced or paper");
    parts()
        .forEach(
            (kind, name) ->
                Check.that(
                    !training.isFast(),
                    ("fast training has its own " + kind + ", and cannot take " + name)
                        + "; use training reduced or paper"));
  }

  /** The number of windows, before any is cut further. */
  int windows() {
    return windows > 0 ? windows : training.isFast() ? 1 : DEFAULT_WINDOWS;
  }

  /** Their edges, from one end of the interval to the other. */
  double[] edges(double from, double to) {
    return givenEdges.length == 0
        ? Grid.uniform(from, to, windows())
        : Partition.edges(from, to, givenEdges);
  }

  int points() {
    return training.points(windows(), warm);
  }

  Shape shape(boolean adjoint, int outputs) {
    Shape tanh = training.shape(adjoint, outputs);
    return activation == Activation.TANH
        ? tanh
        : new Shape(tanh.depth(), tanh.width(), outputs, activation);
  }

  ResidualLoss.Terms terms() {
    return new ResidualLoss.Terms(sampling(), weighting, penalty);
  }

  private Sampling sampling() {
    return sampling != null ? sampling : Sampling.EVEN;
  }

  /** At a constant rate, Adam's first steps would undo what kept weights have learnt. */
  Optimizer optimizer() {
    return optimizer != null ? optimizer : warm ? Optimizer.ADAM_DECAY : Optimizer.ADAM;
  }

  int warmEpochs() {
    int epochs = training.epochs(windows());
    int share = Math.max(MIN_WARM_EPOCHS, epochs / training.warmDivisor);
    return warmEpochs > 0 ? warmEpochs : Math.min(epochs, share);
  }

  double warmRate() {
    return warmRate > 0 ? warmRate : training.learningRate / training.warmRateDivisor;
  }

  /** The names of the parts that are not the training's own, by their kind. */
  Map<String, String> parts() {
    Map<String, String> parts = new LinkedHashMap<>();
    parts.put("activation", Parts.name(activation));
    parts.put("weighting", Parts.name(weighting));
    parts.put("trial factor", Parts.name(trialFactor));
    parts.values().removeAll(List.of("tanh", "even", "linear"));
    if (training.isFast() ? sampling != null : !sampling().equals(Sampling.EVEN)) {
      parts.put("sampling", Parts.name(sampling()));
    }
    if (training.isFast() ? optimizer != null : !optimizer().equals(Optimizer.ADAM)) {
      parts.put("optimizer", Parts.name(optimizer()));
    }
    return parts;
  }

  /** Whether the number of windows waits for the interval. */
  private boolean isUncounted() {
    return windows == 0 && givenEdges.length > 0;
  }

  boolean keepsAdamsWeights() {
    return warm && !training.isFast();
  }

  Map<String, String> toMap() {
    check();
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put("solver", hard ? "hcs" : "scs");
    settings.put("windows", isUncounted() ? "given" : Integer.toString(windows()));
    settings.putAll(training.settings(isUncounted() ? 0 : windows(), warm));
    if (!hard) {
      settings.put("penalty", Text.exact(penalty));
    }
    settings.putAll(parts());
    if (keepsAdamsWeights()) {
      String epochs = isUncounted() && warmEpochs == 0 ? "automatic" : "" + warmEpochs();
      settings.put("warmStart", epochs + " epochs at rate " + Text.exact(warmRate()));
    }
    if (givenEdges.length > 0) {
      settings.put("windowEdges", Lists.join(Doubles.asList(givenEdges), ", ", Text::exact));
    }
    settings.put("engine", engine.name().toLowerCase(Locale.ROOT));
    settings.put("seed", Long.toString(seed));
    return settings;
  }

  /** Before a solve. Fast training splits the windows that it is given. */
  String label() {
    return label(
        isUncounted() ? "windows" : (training.isFast() ? "at least " : "") + count(windows()));
  }

  /** After a solve on so many windows. */
  String label(int used) {
    return label(count(used));
  }

  private static String count(int windows) {
    return windows + (windows == 1 ? " window" : " windows");
  }

  private String label(String count) {
    boolean given = givenEdges.length > 0;
    return (hard ? "hard, " : "soft, ")
        + (given
            ? count + " with given edges, "
            : windows == 0 && training.isFast() ? "" : count + ", ")
        + training
        + Lists.join(parts().entrySet(), "", part -> ", " + part.getValue() + " " + part.getKey())
        + (keepsAdamsWeights() ? ", warm start" : "");
  }
}
