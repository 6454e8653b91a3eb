package gliopinn.pinn;

import com.google.common.collect.Maps;
import gliopinn.internal.Check;
import gliopinn.internal.Copyable;
import gliopinn.internal.SolverTraits;
import gliopinn.ode.Ode;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.Trajectory;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.hipparchus.analysis.differentiation.UnivariateDerivative1;

/**
 * A sequential physics-informed neural network, as an ODE solver (Algorithms 1 and 2 of arXiv
 * 2608.18974). Time is cut into windows, and a network is trained on each in turn to make the
 * equations' residual small. The steps are in {@code SequentialTraining}. Immutable.
 *
 * <p>A hard constraint builds each window's starting value into its trial function. A soft one only
 * penalises missing it, so an under-trained soft PINN can converge to another solution of the same
 * equations; {@link TrainedPinn#errorEstimate} shows when it has.
 */
public final class Pinn implements OdeSolver {
  private final PinnSettings settings;

  private Pinn(PinnSettings settings) {
    this.settings = settings;
  }

  /** Hard constraints on equal windows, which fast training splits further where it has to. */
  public static Pinn hard(int windows) {
    return new Pinn(new PinnSettings(true, Check.range("windows", windows, 1, Check.MAX_WINDOWS)));
  }

  /** Hard constraints on windows that fast training picks; the other trainings use four. */
  public static Pinn hard() {
    return new Pinn(new PinnSettings(true, 0));
  }

  /** Soft constraints on equal windows, which fast training splits further where it has to. */
  public static Pinn soft(int windows) {
    return new Pinn(new PinnSettings(false, Check.range("windows", windows, 1, Check.MAX_WINDOWS)));
  }

  /** Soft constraints on windows that fast training picks; the other trainings use four. */
  public static Pinn soft() {
    return new Pinn(new PinnSettings(false, 0));
  }

  private Pinn with(Consumer<PinnSettings> change) {
    return new Pinn(Copyable.changed(settings, change));
  }

  /** How to train; {@link Training#fast} unless set. */
  public Pinn withTraining(Training how) {
    return with(copy -> copy.training = how);
  }

  /** What computes the networks; {@link Engine#VECTOR} unless set. */
  public Pinn withEngine(Engine which) {
    return with(copy -> copy.engine = which);
  }

  /** The seed of the starting weights; 0 unless set. */
  public Pinn withSeed(long value) {
    return with(copy -> copy.seed = value);
  }

  /** The most threads that share an epoch on the vector engine. It never changes a result. */
  public Pinn withThreads(int count) {
    return with(copy -> copy.threads = Check.range("threads", count, 1, 1024));
  }

  /** The weight of a soft constraint in the loss; 5 unless set, as in the paper's Table 4. */
  public Pinn withPenalty(double weight) {
    Check.that(!settings.hard, "penalty is for soft constraints (solver scs); hard ones have none");
    return with(copy -> copy.penalty = Check.positive("penalty", weight));
  }

  /** The hidden neurons' function. Like the next four, it is not for fast training. */
  public Pinn withActivation(Activation activation) {
    return with(copy -> copy.activation = activation);
  }

  /** Where the collocation points lie. */
  public Pinn withSampling(Sampling sampling) {
    Check.range("the sampling's rounds", sampling.rounds(), 1, Integer.MAX_VALUE);
    return with(copy -> copy.sampling = sampling);
  }

  /** The weights of the residuals in the loss. */
  public Pinn withWeighting(Weighting weighting) {
    return with(copy -> copy.weighting = weighting);
  }

  /** What trains each window; Adam unless set, and with a warm start Adam at a decaying rate. */
  public Pinn withOptimizer(Optimizer optimizer) {
    return with(copy -> copy.optimizer = optimizer);
  }

  /** The factor that makes a hard trial function start at its anchor. */
  public Pinn withTrialFactor(TrialFactor factor) {
    Check.that(settings.hard, "a trial factor is for hard constraints; soft ones have none");
    var start = factor.apply(new UnivariateDerivative1(0, 1));
    Check.allowed("the trial factor at 0", start.getValue(), start.getValue() == 0, "0");
    Check.positive("the trial factor's derivative at 0", start.getFirstDerivative());
    return with(copy -> copy.trialFactor = factor);
  }

  /**
   * Windows that meet at these times, which increase. The interval's ends may be among them. The
   * budget is shared as among so many equal windows.
   */
  public Pinn withWindowEdges(double... times) {
    Check.range("the number of window edges", times.length, 1, Check.MAX_WINDOWS - 1);
    for (int i = 0; i < times.length; i++) {
      boolean increase = i == 0 || times[i] > times[i - 1];
      Check.allowed("each window edge", times[i], increase, "finite, and after the one before");
    }
    return with(copy -> copy.givenEdges = times.clone());
  }

  /**
   * In a descent or a fit, each solve starts from the weights of an earlier one and trains briefly.
   * The paper draws new weights every time. Fast training always keeps its weights.
   */
  public Pinn withWarmStart() {
    return with(copy -> copy.warm = true);
  }

  /** The same, with the epochs on each window and the learning rate for weights that were kept. */
  public Pinn withWarmStart(int epochs, double rate) {
    return withWarmStart()
        .with(copy -> copy.warmEpochs = Check.range("epochs", epochs, 1, Training.MAX_EPOCHS))
        .with(copy -> copy.warmRate = Check.positive("the learning rate", rate));
  }

  @Override
  public TrainedPinn solve(Ode ode) {
    return solve(ode, 0, false, new double[0]);
  }

  @Override
  public TrainedPinn solve(Ode ode, long draw, boolean adjoint, double[] warmStart) {
    long stream =
        new SplittableRandom(new SplittableRandom(settings.seed).nextLong() + draw).nextLong();
    return settings.training.isFast()
        ? FastTraining.solve(settings.on(ode), ode, stream, warmStart)
        : new SequentialTraining(settings.on(ode), ode, adjoint).run(stream, warmStart);
  }

  @Override
  public Map<String, String> settings() {
    return settings.toMap();
  }

  @Override
  public SolverTraits traits() {
    String advice = settings.hard ? "" : "hard constraints, ";
    var tolerance = OptionalDouble.of(settings.training.tolerance);
    boolean fast = settings.training.isFast();
    advice += fast ? "a smaller tolerance" : "more windows, more epochs, or fast training";
    var own = Maps.filterValues(settings.parts(), Parts.OWN::equals).keySet();
    return new SolverTraits(
        fast ? tolerance : OptionalDouble.empty(), !fast, advice, List.copyOf(own));
  }

  @Override
  public String label() {
    return settings.label();
  }

  @Override
  public String label(Trajectory solution) {
    return solution instanceof TrainedPinn trained ? trained.label() : label();
  }
}
