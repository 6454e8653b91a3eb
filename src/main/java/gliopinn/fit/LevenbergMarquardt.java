package gliopinn.fit;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Progress;
import gliopinn.internal.Text;
import gliopinn.internal.Vectors;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.hipparchus.exception.LocalizedCoreFormats;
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
 * Minimises ‖r(θ)‖² locally by steps (JᵀJ + λD²)δ = Jᵀr, where the damping λ keeps δ in a trust
 * region (Moré, "The Levenberg–Marquardt algorithm: implementation and theory", 1978). Hipparchus's
 * optimizer takes no bounds, so it runs on the free parameters and restarts when the active set
 * changes. The stopping test is a relative offset (Bates and Watts, "A relative offset
 * orthogonality convergence criterion for nonlinear least squares", 1981). Not thread-safe.
 */
final class LevenbergMarquardt {
  /** Bounds the work of one search; empirical. */
  private static final int MAX_TRIALS = 1_000;

  /** A relative change of the fit below this is taken for the solver's error; empirical. */
  private static final double NEGLIGIBLE_CHANGE = 1e-9;

  /** Hipparchus's test on the step is set near rounding, so that the test of the offset decides. */
  private static final double STEP_TOLERANCE = 1e-13;

  /** A first trust radius so large that the first step is a full Gauss–Newton step. */
  private static final double UNLIMITED_RADIUS = 1e15;

  /** A limited step changes a parameter by at most this multiple of its magnitude; empirical. */
  private static final double MAX_RELATIVE_STEP = 4;

  /** A limited step divides a positive parameter by at most this; empirical. */
  private static final double MAX_SHRINK_FACTOR = 100;

  /** A step that would multiply a positive parameter by less is a hit of its bound; empirical. */
  private static final double VANISHING_RATIO = 1e-10;

  /** A parameter may land on its bound after this many hits in a row; empirical. */
  private static final int HITS_BEFORE_LANDING = 2;

  /**
   * A parameter that begins at this many times the user's value moves on a log scale; empirical.
   */
  private static final double FAR_FROM_START = 100;

  /** A larger parameter is refused, since its variance could overflow. */
  private static final double MAX_PARAMETER = 1e100;

  /** A growing parameter diverges once its relative sensitivity falls below this; empirical. */
  static final double DIVERGENCE_SENSITIVITY = 1e-4;

  /** It is freed again above this, which is far enough from that threshold to avoid cycling. */
  private static final double RELEASE_SENSITIVITY = 100 * DIVERGENCE_SENSITIVITY;

  /** An offset or a sensitivity has clearly fallen if it shrinks to this fraction; empirical. */
  private static final double CLEAR_DECREASE = 0.9;

  /** A failed trial is no longer reported after this many good ones; empirical. */
  private static final int FAILURE_MEMORY = 20;

  /** Bounds the final Gauss–Newton steps, which may converge only linearly; empirical. */
  private static final int MAX_POLISH_STEPS = 40;

  /** Allows those steps the sizes 1, ½ and ¼. */
  private static final double MIN_POLISH_STEP_SIZE = 0.2;

  /** They end when the estimates are within about this many standard errors of the minimum. */
  private static final double POLISH_TOLERANCE = 1e-7;

  /** For data without noise they end at an offset this far below the noise floor; empirical. */
  private static final double POLISH_FLOOR_RATIO = 100;

  Evaluation best;

  /** Why a recent trial could not be solved; empty if there is no such trial. */
  String recentFailure = "";

  /**
   * The parameters whose optimum seems to be at infinity, each with its direction. They are fixed
   * while their effect still exceeds the solver's error, so the others' errors can allow for it.
   */
  final Map<Integer, Double> diverging = new HashMap<>();

  private final LeastSquaresProblem problem;
  private final IntPredicate fixed;
  private final Budget budget;
  private final double[] initial;
  private final boolean unlimitedSteps;

  /** For each parameter, how many steps in a row would have crossed its bound. */
  private final int[] boundHits;

  private int trials;
  private int lastFailedTrial;

  LevenbergMarquardt(Evaluation start, IntPredicate fixed, boolean unlimitedSteps, Budget budget) {
    best = start;
    this.budget = budget;
    initial = start.values;
    problem = start.problem;
    this.fixed = fixed;
    this.unlimitedSteps = unlimitedSteps;
    boundHits = new int[start.values.length];
  }

  /** (Jᵀr)ₖ, which is above 0 if the fit improves as parameter k rises. */
  private static double descentDirection(Evaluation at, int k) {
    return Grid.dot(at.jacobian().columns[k], at.residuals);
  }

  private boolean isBoundActive(Evaluation at, int k) {
    return at.values[k] == (descentDirection(at, k) > 0 ? problem.upper() : problem.lower())[k];
  }

  /** Of parameters that act only together, those with next to no effect are the ones that stay. */
  private List<Integer> freeParameters(Evaluation at) {
    IntPredicate free = k -> !fixed.test(k) && !diverging.containsKey(k) && !isBoundActive(at, k);
    var candidates = new ArrayList<>(Lists.indices(at.values.length, free));
    if (at.jacobian().hasDependentColumns()) {
      candidates.sort(Comparator.comparing(k -> at.relativeSensitivity(k) < RELEASE_SENSITIVITY));
    }
    return at.jacobian().independentColumns(candidates);
  }

  private double offset(Evaluation at) {
    return at.jacobian().offset(freeParameters(at));
  }

  /** Whether the free parameters could remove at most this fraction of ‖r‖, or only noise. */
  boolean hasConverged(double tolerance) {
    return offset(best) <= Math.max(tolerance * best.residualNorm(), best.noiseFloor);
  }

  /** The residuals that a Gauss–Newton step would leave, to first order. */
  double[] projectedResiduals() {
    List<Integer> free = freeParameters(best);
    double[] step = free.isEmpty() ? new double[0] : best.jacobian().gaussNewtonStep(free);
    double[][] columns = best.jacobian().columns;
    return Vectors.of(
        best.residuals.length,
        i -> best.residuals[i] - Vectors.sum(step.length, k -> step[k] * columns[k][i]));
  }

  private boolean mayTry() {
    return trials < MAX_TRIALS && !budget.isSpent();
  }

  /** Iterates until it converges to this tolerance, stalls, or runs out of trials. */
  LevenbergMarquardt minimize(double tolerance) {
    double target = Double.POSITIVE_INFINITY;
    while (!hasConverged(tolerance) && best.sumOfSquares < target && mayTry()) {
      target = (1 - NEGLIGIBLE_CHANGE) * best.sumOfSquares;
      new Subproblem().solve(tolerance);
    }
    boolean released = diverging.entrySet().removeIf(e -> canRelease(e.getKey(), e.getValue()));
    return released && mayTry() ? minimize(tolerance) : this;
  }

  private boolean canRelease(int k, double direction) {
    return best.relativeSensitivity(k) > RELEASE_SENSITIVITY
        || descentDirection(best, k) * direction < 0;
  }

  /**
   * Takes Gauss–Newton steps that are accepted by their offset. Near the minimum, changes in the
   * sum of squares are smaller than the solver's error, but the gradient is still accurate.
   */
  LevenbergMarquardt polish() {
    double tolerance = POLISH_TOLERANCE * Math.sqrt(best.sumOfSquares / best.residuals.length);
    double stepSize = 1;
    for (int i = 0; i < MAX_POLISH_STEPS && stepSize > MIN_POLISH_STEP_SIZE; i++) {
      if (budget.isSpent() || !(offset(best) > tolerance + best.noiseFloor / POLISH_FLOOR_RATIO)) {
        break;
      }
      Optional<Evaluation> next = gaussNewtonTrial(stepSize);
      stepSize = next.isPresent() ? stepSize : offset(best) > best.noiseFloor ? stepSize / 2 : 0;
      best = next.orElse(best);
    }
    return this;
  }

  /** Empty unless the step keeps the step limits, lowers the offset and does not worsen the fit. */
  private Optional<Evaluation> gaussNewtonTrial(double stepSize) {
    double[] next = best.jacobian().gaussNewtonStep(freeParameters(best));
    Arrays.setAll(next, k -> problem.clamp(k, best.values[k] + stepSize * next[k]));
    double maxNorm = best.residualNorm() * (1 + NEGLIGIBLE_CHANGE) + best.noiseFloor;
    Predicate<Evaluation> acceptable =
        at -> at.sumOfSquares <= maxNorm * maxNorm && offset(at) < CLEAR_DECREASE * offset(best);
    return Arrays.equals(next, limitStep(next, false)) ? trial(next, acceptable) : Optional.empty();
  }

  /** Empty if the point is not acceptable, or if the model cannot be solved there. */
  private Optional<Evaluation> trial(double[] values, Predicate<Evaluation> acceptable) {
    Progress.inner(
        () -> "trial " + trials + ", sum of squares " + Text.digits(best.sumOfSquares, 8));
    recentFailure = ++trials > lastFailedTrial + FAILURE_MEMORY ? "" : recentFailure;
    try {
      for (int k = 0; k < values.length; k++) {
        boolean inRange = Math.abs(values[k]) < MAX_PARAMETER;
        Check.allowed(problem.names().get(k), values[k], inRange, "within ±1e100");
      }
      Evaluation at = budget.evaluate(best, values);
      if (at.sumOfSquares < best.sumOfSquares) {
        at.jacobian(); // The step may be taken, so it fails here if its sensitivities do.
      }
      return Optional.of(at).filter(acceptable);
    } catch (SolveException | IllegalArgumentException e) {
      recentFailure = String.valueOf(e.getMessage());
      lastFailedTrial = trials;
      return Optional.empty();
    }
  }

  /**
   * Applies the step limits and the bounds. The first steps to a bound can be kept inside it, since
   * on a bound such as 0 other parameters may lose their effect.
   */
  private double[] limitStep(double[] proposed, boolean keepInside) {
    double[] values = new double[proposed.length];
    for (int k = 0; k < values.length; k++) {
      double now = best.values[k];
      boolean unlimited = unlimitedSteps || best.magnitude(k) == 0;
      boolean mayLand = boundHits[k] >= HITS_BEFORE_LANDING;
      double limit = unlimited ? Double.POSITIVE_INFINITY : MAX_RELATIVE_STEP * best.magnitude(k);
      boolean staysPositive = isLogarithmic(k) && !(mayLand && problem.isPositive(k));
      double least = staysPositive ? now / MAX_SHRINK_FACTOR : now - limit;
      double to = Math.max(least, Math.min(now + limit, proposed[k]));
      values[k] = keepInside && !mayLand ? problem.clampInside(k, now, to) : problem.clamp(k, to);
    }
    return values;
  }

  private boolean isLogarithmic(int k) {
    double start = problem.start()[k];
    boolean far = start > 0 && initial[k] > FAR_FROM_START * start;
    return !unlimitedSteps && (far || problem.isPositive(k));
  }

  /** One run of Hipparchus's optimizer, on the parameters that are free at its start. */
  private final class Subproblem implements ValueAndJacobianFunction {
    private final List<Integer> free = freeParameters(best);
    private final double[] origin = best.values;
    private double[] proposed = best.values;

    /** Null if the last trial failed. */
    private @Nullable Evaluation tried;

    void solve(double tolerance) {
      try {
        new LevenbergMarquardtOptimizer()
            .withInitialStepBoundFactor(unlimitedSteps ? UNLIMITED_RADIUS : 1)
            .withParameterRelativeTolerance(STEP_TOLERANCE)
            .optimize(
                new LeastSquaresBuilder()
                    .model(this)
                    .target(new double[best.residuals.length])
                    .start(toVariables(best.values))
                    .parameterValidator(this::limitAndEvaluate)
                    .checker((iteration, previous, current) -> acceptStep(tolerance))
                    .lazyEvaluation(true)
                    .maxEvaluations(1 + MAX_TRIALS - trials)
                    .maxIterations(MAX_TRIALS)
                    .build());
      } catch (MathIllegalStateException e) {
        return; // Out of trials or of precision. The caller tests the best point for convergence.
      }
    }

    /** A logarithmic variable starts at 1, since the first trust radius scales with the start. */
    private double[] toVariables(double[] values) {
      return Vectors.map(
          free, k -> isLogarithmic(k) ? Math.log(values[k] / origin[k]) + 1 : values[k]);
    }

    private RealVector limitAndEvaluate(RealVector variables) {
      proposed = best.values.clone();
      for (int k : free) {
        double variable = variables.getEntry(free.indexOf(k));
        proposed[k] = isLogarithmic(k) ? origin[k] * Math.exp(variable - 1) : variable;
      }
      double[] values = limitStep(proposed, true);
      if (budget.isSpent()) {
        throw new MathIllegalStateException(LocalizedCoreFormats.MAX_COUNT_EXCEEDED, trials);
      }
      tried = Arrays.equals(values, best.values) ? best : trial(values, at -> true).orElse(null);
      return new ArrayRealVector(toVariables(values));
    }

    /** Moves to the last trial, and returns whether this run should end. */
    private boolean acceptStep(double tolerance) {
      Evaluation previous = best;
      best = tried == null ? best : tried;
      for (int k : free) {
        double sensitivity = best.relativeSensitivity(k);
        if (Math.abs(best.values[k]) > Math.abs(previous.values[k])
            && sensitivity < DIVERGENCE_SENSITIVITY
            && sensitivity < CLEAR_DECREASE * previous.relativeSensitivity(k)) {
          diverging.put(k, best.values[k] - previous.values[k]);
        }
      }
      Arrays.setAll(boundHits, k -> hitsBound(k, previous.values[k]) ? boundHits[k] + 1 : 0);
      return !freeParameters(best).equals(free) || hasConverged(tolerance);
    }

    /** On a log scale, an open bound at 0 is approached and never crossed. */
    private boolean hitsBound(int k, double from) {
      return problem.clamp(k, proposed[k]) != proposed[k]
          || (isLogarithmic(k) && proposed[k] < VANISHING_RATIO * from);
    }

    /** Hipparchus has no failed evaluation; infinite residuals make it reject the step. */
    @Override
    public RealVector computeValue(double[] point) {
      return tried == null
          ? new ArrayRealVector(best.residuals.length, Double.POSITIVE_INFINITY)
          : new ArrayRealVector(tried.residuals).mapMultiplyToSelf(-1);
    }

    /** Hipparchus asks for it only at the best point so far. */
    @Override
    public RealMatrix computeJacobian(double[] point) {
      RealMatrix jacobian = new Array2DRowRealMatrix(best.residuals.length, free.size());
      for (int k : free) {
        double scale = isLogarithmic(k) ? best.values[k] : 1;
        jacobian.setColumn(free.indexOf(k), MathArrays.scale(scale, best.jacobian().columns[k]));
      }
      return jacobian;
    }

    @Override
    public Pair<RealVector, RealMatrix> value(RealVector point) {
      return new Pair<>(computeValue(point.toArray()), computeJacobian(point.toArray()));
    }
  }
}
