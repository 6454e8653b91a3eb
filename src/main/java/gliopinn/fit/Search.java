package gliopinn.fit;

import gliopinn.internal.Check;
import gliopinn.internal.Progress;
import gliopinn.internal.Text;
import gliopinn.ode.SolveException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.hipparchus.exception.MathIllegalStateException;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresBuilder;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LevenbergMarquardtOptimizer;
import org.hipparchus.optim.nonlinear.vector.leastsquares.ValueAndJacobianFunction;
import org.hipparchus.util.MathArrays;
import org.hipparchus.util.Pair;
import org.jspecify.annotations.Nullable;

/**
 * The least sum of squares near a start, within the parameters' bounds. Hipparchus's
 * Levenberg–Marquardt method knows no bounds, so it is run on the parameters that can move, and run
 * anew whenever those change. For one thread.
 */
final class Search {
  private static final int MOST_TRIALS = 1_000;

  /** Unless the search is bold, no step changes a parameter by more than its size times this. */
  private static final double REACH = 4;

  /** The {@link Misfit#effect} below which a parameter has run away. */
  private static final double FAINT = 1e-4;

  Misfit best;

  /** Why the last trial that could not be solved could not; empty if good ones have followed. */
  String obstacle = "";

  /**
   * The parameters that improve the fit ever less as they go on, each with its direction. They are
   * stopped while their effect can still be told from noise, since the others' errors allow for it.
   */
  final Map<Integer, Double> runaways = new HashMap<>();

  private final IntPredicate held;
  private final boolean bold;

  /** How many steps in a row have met each parameter's bound. */
  private final int[] met;

  private int trials;
  private int obstructedAt;

  Search(Misfit start, IntPredicate held, boolean bold) {
    best = start;
    this.held = held;
    this.bold = bold;
    met = new int[start.values.length];
  }

  private List<Integer> movable(Misfit at) {
    return at.tangent().movable(k -> held.test(k) || runaways.containsKey(k));
  }

  private double offset(Misfit at) {
    return at.tangent().offset(movable(at));
  }

  /** Whether no more than this share of the residuals' length could still be removed. */
  boolean isWithin(double share) {
    return offset(best) <= Math.max(share * Math.sqrt(best.sumOfSquares), best.blur);
  }

  /** Goes on until it is within this share, or gets no further. */
  Search descend(double share) {
    double before = Double.POSITIVE_INFINITY;
    while (!isWithin(share) && best.sumOfSquares < (1 - 1e-9) * before && trials < MOST_TRIALS) {
      before = best.sumOfSquares;
      new Leg(movable(best)).run(share);
    }
    boolean back =
        runaways
            .entrySet()
            .removeIf(
                each ->
                    best.effect(each.getKey()) > 100 * FAINT
                        || best.tangent().pull(each.getKey()) * each.getValue() < 0);
    return back && trials < MOST_TRIALS ? descend(share) : this;
  }

  /**
   * Near the minimum the sum of squares is flat, and the solver's error hides what is left to gain.
   * Its derivatives still show the way, so the last steps are judged by those.
   */
  Search polish() {
    double share = 1;
    double scatter = Math.sqrt(best.sumOfSquares / best.residuals.length);
    for (int i = 0; i < 40 && share > 0.2 && offset(best) > 1e-7 * scatter + best.blur / 100; i++) {
      double[] next = best.tangent().step(movable(best));
      for (int k = 0; k < next.length; k++) {
        next[k] = best.task.within(k, best.values[k] + share * next[k]);
      }
      double most = Math.sqrt(best.sumOfSquares) * (1 + 1e-9) + best.blur;
      boolean tame = Arrays.equals(next, reined(next, false));
      Optional<Misfit> nearer =
          (tame ? trial(next) : Optional.<Misfit>empty())
              .filter(at -> at.sumOfSquares <= most * most && hasTangent(at))
              .filter(at -> offset(at) < 0.9 * offset(best));
      share = nearer.isPresent() ? share : offset(best) > best.blur ? share / 2 : 0;
      best = nearer.orElse(best);
    }
    return this;
  }

  private Optional<Misfit> trial(double[] values) {
    Progress.inner(
        () -> "trial " + trials + ", sum of squares " + Text.digits(best.sumOfSquares, 8));
    if (++trials > obstructedAt + 20) {
      obstacle = "";
    }
    try {
      for (int k = 0; k < values.length; k++) { // Its variance would overflow.
        Check.allowed(
            best.task.names().get(k), values[k], Math.abs(values[k]) < 1e100, "within ±1e100");
      }
      return Optional.of(best.at(values));
    } catch (SolveException | IllegalArgumentException e) {
      obstruct(e);
      return Optional.empty();
    }
  }

  private boolean hasTangent(Misfit at) {
    try {
      at.tangent();
      return true;
    } catch (SolveException | IllegalArgumentException e) {
      obstruct(e);
      return false;
    }
  }

  private void obstruct(RuntimeException e) {
    obstacle = String.valueOf(e.getMessage());
    obstructedAt = trials;
  }

  /**
   * The values that may be tried in place of these. A step to a bound stops short of it at first,
   * since on a bound such as 0 other parameters may lose their effect.
   */
  private double[] reined(double[] wanted, boolean shy) {
    double[] values = wanted.clone();
    for (int k = 0; k < values.length; k++) {
      double now = best.values[k];
      double reach = bold || best.size(k) == 0 ? Double.POSITIVE_INFINITY : REACH * best.size(k);
      double least = best.task.isScale(k) && !bold && met[k] < 2 ? now / 100 : now - reach;
      double near = Math.max(least, Math.min(now + reach, wanted[k]));
      values[k] = shy && met[k] < 2 ? best.task.toward(k, now, near) : best.task.within(k, near);
    }
    return values;
  }

  /** One run of the optimizer. */
  private final class Leg implements ValueAndJacobianFunction {
    private final List<Integer> free;
    private final double[] origin = best.values;
    private @Nullable Misfit tried;
    private double[] wanted = best.values;

    Leg(List<Integer> free) {
      this.free = free;
    }

    void run(double share) {
      try {
        new LevenbergMarquardtOptimizer()
            .withInitialStepBoundFactor(bold ? 1e15 : 1)
            .withParameterRelativeTolerance(1e-13)
            .optimize(
                new LeastSquaresBuilder()
                    .model(this)
                    .target(new double[best.residuals.length])
                    .start(part(best.values))
                    .parameterValidator(this::allowed)
                    .checker((step, before, now) -> accept(share))
                    .lazyEvaluation(true)
                    .maxEvaluations(1 + MOST_TRIALS - trials)
                    .maxIterations(MOST_TRIALS)
                    .build());
      } catch (MathIllegalStateException e) {
        return; // It has run out of trials or of digits. The best so far stands, to be judged.
      }
    }

    /** A scale is 1 at the origin, since the optimizer sizes its first step by the start. */
    private boolean isLogarithmic(int k) {
      return !bold && best.task.isScale(k);
    }

    private double[] part(double[] values) {
      return free.stream()
          .mapToDouble(k -> isLogarithmic(k) ? Math.log(values[k] / origin[k]) + 1 : values[k])
          .toArray();
    }

    private double[] whole(double[] part) {
      double[] values = best.values.clone();
      for (int j = 0; j < part.length; j++) {
        int k = free.get(j);
        values[k] = isLogarithmic(k) ? origin[k] * Math.exp(part[j] - 1) : part[j];
      }
      return values;
    }

    private RealVector allowed(RealVector point) {
      wanted = whole(point.toArray());
      double[] values = reined(wanted, true);
      if (Arrays.equals(values, best.values)) {
        tried = best;
      } else { // A step that would be taken needs derivatives too.
        tried =
            trial(values)
                .filter(at -> at.sumOfSquares >= best.sumOfSquares || hasTangent(at))
                .orElse(null);
      }
      return new ArrayRealVector(part(values));
    }

    /** Takes the step that was tried, and says whether this run is over. */
    private boolean accept(double share) {
      Misfit before = best;
      best = tried == null ? best : tried;
      for (int k : free) {
        double effect = best.effect(k);
        boolean outward = Math.abs(best.values[k]) > Math.abs(before.values[k]);
        if (outward && effect < FAINT && effect < 0.9 * before.effect(k)) {
          runaways.put(k, best.values[k] - before.values[k]);
        }
      }
      Arrays.setAll(
          met,
          k ->
              best.task.within(k, wanted[k]) == wanted[k] && !isVanishing(k, before)
                  ? 0
                  : met[k] + 1);
      return !movable(best).equals(free) || isWithin(share);
    }

    /** A scale that would shrink by so much is making for an open bound at 0. */
    private boolean isVanishing(int k, Misfit before) {
      return isLogarithmic(k) && wanted[k] < 1e-10 * before.values[k];
    }

    @Override
    public RealVector computeValue(double[] point) {
      return tried == null
          ? new ArrayRealVector(best.residuals.length, Double.POSITIVE_INFINITY)
          : new ArrayRealVector(tried.residuals).mapMultiplyToSelf(-1);
    }

    /** It is asked for only at the best point so far. */
    @Override
    public RealMatrix computeJacobian(double[] point) {
      RealMatrix jacobian = new Array2DRowRealMatrix(best.residuals.length, free.size());
      for (int k : free) {
        double unit = isLogarithmic(k) ? best.values[k] : 1;
        jacobian.setColumn(free.indexOf(k), MathArrays.scale(unit, best.tangent().columns[k]));
      }
      return jacobian;
    }

    @Override
    public Pair<RealVector, RealMatrix> value(RealVector point) {
      return new Pair<>(computeValue(point.toArray()), computeJacobian(point.toArray()));
    }
  }
}
