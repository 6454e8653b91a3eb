package gliopinn.pinn;

import gliopinn.internal.Check;
import gliopinn.internal.Text;
import gliopinn.ode.Ode;
import gliopinn.ode.OdeSolver;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * A sequential physics-informed neural network, as an ODE solver (Algorithms 1 and 2 of arXiv
 * 2608.18974). Time is cut into windows, and a network is trained on each in turn to make the
 * equations' residual small. This class holds the settings, and {@code SequentialTraining} the
 * steps. Immutable.
 *
 * <p>A hard constraint builds each window's starting value into its trial function. A soft one only
 * penalises missing it, so an under-trained soft PINN can settle on another solution of the same
 * equations; {@link TrainedPinn#errorEstimate} shows when it has.
 */
public final class Pinn implements OdeSolver {
  final boolean hard;

  /** 0 leaves the number to the training. */
  private final int windows;

  Training training = Training.fast();
  Engine engine = Engine.VECTOR;
  double penalty = 5;
  int threads = 1;
  private long seed;

  private Pinn(boolean hard, int windows) {
    this.hard = hard;
    this.windows = windows;
  }

  /** Hard constraints on equal windows, which fast training splits further where it has to. */
  public static Pinn hard(int windows) {
    return new Pinn(true, Check.range("windows", windows, 1, Check.MAX_WINDOWS));
  }

  /** Hard constraints on windows that fast training picks; the other trainings use four. */
  public static Pinn hard() {
    return new Pinn(true, 0);
  }

  /** Soft constraints on equal windows, which fast training splits further where it has to. */
  public static Pinn soft(int windows) {
    return new Pinn(false, Check.range("windows", windows, 1, Check.MAX_WINDOWS));
  }

  /** Soft constraints on windows that fast training picks; the other trainings use four. */
  public static Pinn soft() {
    return new Pinn(false, 0);
  }

  private Pinn copy() {
    Pinn copy = new Pinn(hard, windows);
    copy.training = training;
    copy.engine = engine;
    copy.penalty = penalty;
    copy.threads = threads;
    copy.seed = seed;
    return copy;
  }

  /** How to train; {@link Training#fast} unless set. */
  public Pinn withTraining(Training how) {
    Pinn copy = copy();
    copy.training = how;
    return copy;
  }

  /** What computes the networks; {@link Engine#VECTOR} unless set. */
  public Pinn withEngine(Engine which) {
    Pinn copy = copy();
    copy.engine = which;
    return copy;
  }

  /** The seed of the starting weights; 0 unless set. */
  public Pinn withSeed(long value) {
    Pinn copy = copy();
    copy.seed = value;
    return copy;
  }

  /** The most threads that share an epoch on the vector engine. It never changes a result. */
  public Pinn withThreads(int count) {
    Pinn copy = copy();
    copy.threads = Check.range("threads", count, 1, 1024);
    return copy;
  }

  /** The weight of a soft constraint in the loss; 5 unless set, as in the paper's Table 4. */
  public Pinn withPenalty(double weight) {
    Check.that(!hard, "penalty is for soft constraints (solver scs); hard ones have none");
    Pinn copy = copy();
    copy.penalty = Check.positive("penalty", weight);
    return copy;
  }

  int windows() {
    return windows > 0 ? windows : training.isFast() ? 1 : 4;
  }

  @Override
  public TrainedPinn solve(Ode ode) {
    return solve(ode, 0, false, new double[0]);
  }

  @Override
  public TrainedPinn solve(Ode ode, long draw, boolean adjoint, double[] warmStart) {
    long stream = new SplittableRandom(new SplittableRandom(seed).nextLong() + draw).nextLong();
    if (training.isFast()) {
      return FastTraining.solve(this, ode, stream, warmStart);
    }
    Adam adam = new Adam(this, ode, adjoint);
    return new SequentialTraining(this, ode, adam).run(new SplittableRandom(stream));
  }

  @Override
  public Map<String, String> settings() {
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put("solver", hard ? "hcs" : "scs");
    settings.put("windows", Integer.toString(windows()));
    settings.putAll(training.settings(windows()));
    if (!hard) {
      settings.put("penalty", Text.exact(penalty));
    }
    settings.put("engine", engine.name().toLowerCase(Locale.ROOT));
    settings.put("seed", Long.toString(seed));
    return settings;
  }

  @Override
  public String label() {
    String count = windows() == 1 ? "1 window, " : windows() + " windows, ";
    return (hard ? "hard, " : "soft, ")
        + (windows == 0 && training.isFast() ? "" : count)
        + training;
  }
}
