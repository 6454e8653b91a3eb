package gliopinn.pinn;

import gliopinn.internal.Check;
import gliopinn.internal.Copyable;
import gliopinn.internal.Text;
import gliopinn.internal.network.Shape;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** How a PINN's networks are trained, and on what budget. Immutable. */
public final class Training extends Copyable {
  /** 40 MB for each copy of the weights, of which training holds several. */
  private static final int MAX_WEIGHTS = 5_000_000;

  /** Far more than can be waited for. */
  static final int MAX_EPOCHS = 100_000_000;

  /** Fast training has this many more points than neurons, so that its fit is overdetermined. */
  private static final int EXTRA_POINTS = 4;

  /** The reduced budget's points in all, and the fewest on a window; empirical. */
  private static final int TOTAL_POINTS = 64, MIN_POINTS = 32;

  /**
   * The fewest with a warm start. On 32, the error between the points ends a descent of the paper's
   * problem early for most seeds, whatever the weights.
   */
  private static final int MIN_WARM_POINTS = 64;

  private final String name;
  private boolean altered;
  private int depth;
  private int width;
  private int adjointDepth;
  private int adjointWidth;

  /** Per window; 0 shares the budget's total among the windows. */
  private int epochs;

  private int totalEpochs;

  /** Per window; 0 leaves the number to the budget. */
  private int points;

  double learningRate;
  double tolerance;

  /** Kept weights get the epochs over this, and the learning rate over that; empirical. */
  int warmDivisor;

  double warmRateDivisor;

  private Training(String name) {
    this.name = name;
  }

  /**
   * Small one-layer networks, trained by Levenberg–Marquardt to a tolerance of 1e-7. Windows are
   * cut at the kinks and wherever else the residual stays high. This is the default.
   */
  public static Training fast() {
    Training fast = new Training("fast").sized(1, 8, 1, 8);
    fast.epochs = 20;
    fast.tolerance = 1e-7;
    return fast;
  }

  /** The paper's Tables 4 and 5: 4×100 and 5×150 networks, 250 points, 40,000 epochs in all. */
  public static Training paper() {
    Training paper = new Training("paper").sized(4, 100, 5, 150);
    paper.totalEpochs = 40_000;
    paper.points = 250;
    paper.learningRate = 1e-3;
    paper.warmDivisor = 50;
    paper.warmRateDivisor = 1;
    return paper;
  }

  /**
   * The paper's loss and optimizer on 2×16 networks, for 6,000 epochs in all at rate 1e-2. Networks
   * this small often converge to the solution u = 0 on raw t, so these take time from the middle of
   * their window, and a soft one starts out near its anchor.
   */
  public static Training reduced() {
    Training reduced = new Training("reduced").sized(2, 16, 2, 16);
    reduced.totalEpochs = 6_000;
    reduced.learningRate = 1e-2;
    reduced.warmDivisor = 10;
    reduced.warmRateDivisor = 5;
    return reduced;
  }

  /** The training called {@code fast}, {@code reduced} or {@code paper}. */
  public static Training named(String name) {
    return switch (name) {
      case "fast" -> fast();
      case "reduced" -> reduced();
      case "paper" -> paper();
      default -> throw Check.unknown("training", name, List.of("fast", "reduced", "paper"));
    };
  }

  private Training sized(int layers, int neurons, int adjointLayers, int adjointNeurons) {
    depth = layers;
    width = neurons;
    adjointDepth = adjointLayers;
    adjointWidth = adjointNeurons;
    return this;
  }

  private Training with(Consumer<Training> change) {
    return changed(this, change.andThen(copy -> copy.altered = true));
  }

  /** Epochs on each window; for fast training, the most steps before a window is split. */
  public Training withEpochs(int perWindow) {
    return with(copy -> copy.epochs = Check.range("epochs", perWindow, 1, MAX_EPOCHS));
  }

  /** The hidden layers and their neurons, for both the states and the adjoint. */
  public Training withNetwork(int layers, int neurons) {
    Check.range(isFast() ? "layers for fast training" : "layers", layers, 1, isFast() ? 1 : 50);
    Check.range("neurons", neurons, 2, isFast() ? 40 : 2_000);
    int weights = new Shape(layers, neurons, 1).size();
    Check.that(
        weights <= MAX_WEIGHTS,
        "layers and neurons give " + weights + " weights; at most " + MAX_WEIGHTS + " are allowed");
    return with(copy -> copy.sized(layers, neurons, layers, neurons));
  }

  /** Collocation points on each window. Not for fast training, which picks its own. */
  public Training withPoints(int perWindow) {
    Check.that(!isFast(), "points is for training reduced or paper; fast picks its own");
    return with(copy -> copy.points = Check.range("points", perWindow, 2, 5_000));
  }

  /** Adam's learning rate. Not for fast training, which has none. */
  public Training withLearningRate(double rate) {
    Check.that(!isFast(), "a learning rate is for training reduced or paper; fast has none");
    return with(copy -> copy.learningRate = Check.positive("the learning rate", rate));
  }

  /**
   * The largest error allowed in any state, as a share of that state's largest size. Fast training
   * aims ten times lower, and warns if it ends above.
   */
  public Training withTolerance(double relative) {
    Check.that(isFast(), "tolerance is for training fast; " + name + " runs for fixed epochs");
    Check.allowed("tolerance", relative, relative > 0 && relative < 1, "above 0 and below 1");
    return changed(this, copy -> copy.tolerance = relative);
  }

  boolean isFast() {
    return name.equals("fast");
  }

  boolean isCentred() {
    return name.equals("reduced");
  }

  Shape shape(boolean adjoint, int outputs) {
    return adjoint
        ? new Shape(adjointDepth, adjointWidth, outputs)
        : new Shape(depth, width, outputs);
  }

  int epochs(int windows) {
    return epochs > 0 ? epochs : Math.max(1, totalEpochs / windows);
  }

  int points(int windows, boolean warm) {
    if (isFast()) {
      return width + EXTRA_POINTS;
    }
    return points > 0
        ? points
        : Math.max(warm ? MIN_WARM_POINTS : MIN_POINTS, TOTAL_POINTS / windows);
  }

  /** For so many windows, or 0 if that is not yet known. */
  Map<String, String> settings(int windows, boolean warm) {
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put("training", name);
    settings.put("network", depth + "x" + width);
    settings.put("adjointNetwork", adjointDepth + "x" + adjointWidth);
    boolean fixed = windows > 0 || isFast();
    settings.put("points", fixed || points > 0 ? "" + points(windows, warm) : "automatic");
    settings.put("epochs", fixed || epochs > 0 ? "" + epochs(windows) : totalEpochs + " in all");
    if (isFast()) {
      settings.put("tolerance", Text.exact(tolerance));
    } else {
      settings.put("learningRate", Text.exact(learningRate));
    }
    return settings;
  }

  /** The budget's name, marked if its networks, points, epochs or learning rate were changed. */
  @Override
  public String toString() {
    return (altered ? "altered " : "") + name + (isFast() ? " training" : " budget");
  }
}
