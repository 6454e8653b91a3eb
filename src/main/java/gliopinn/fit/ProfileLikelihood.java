package gliopinn.fit;

import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * The profile t function of parameter k, |τ(θₖ)| = √(S̃(θₖ) − Ŝ)/s, and the ends of its interval. Ŝ
 * is the least sum of squares, S̃ the least with θₖ fixed, and s the residual standard error. An
 * end is where |τ| is Student's quantile t. It is found by Newton's method from the Wald end, with
 * dS̃/dθₖ = −2(Jᵀr)ₖ, and by bisection where that fails. See Bates and Watts, Nonlinear Regression
 * Analysis and Its Applications (1988), chapter 6. Not thread-safe.
 */
final class ProfileLikelihood {
  /** Above this |τ|/t, a poor start is suspected and the fit is repeated; empirical. */
  private static final double RETRY_RATIO = 1.5;

  /** The offset of a profile fit, in units of t·s. It leaves under 1e-5 in |τ|/t at an end. */
  private static final double FIT_TOLERANCE = 3e-3;

  /** The last Newton step, as a share of the way from the estimate. It leaves about its square. */
  private static final double END_TOLERANCE = 1e-3;

  /** A bound is tested this fraction of the way to the estimate, since models often fail on it. */
  private static final double BOUND_MARGIN = 1e-3;

  /** The most that the distance from the estimate grows in one step; empirical. */
  private static final double EXPANSION = 4;

  /** An end beyond so many Wald half-widths counts as infinite; empirical. */
  private static final double MAX_WIDTHS = 4096;

  /**
   * Models often change their kind at 0, so a step toward it leaves this share of the value, until
   * that is under the second share of the parameter's size; empirical.
   */
  private static final double TOWARD_ZERO = 0.1, NEAR_ZERO = 0.05;

  /** A figure goes this share of the way to each end, so that the crossings show. */
  private static final double SHOWN = 1.25;

  /** It gets points until its lines are this close to |τ|/t, but no more than so many. */
  private static final double FIGURE_TOLERANCE = 0.012;

  private static final int MAX_FIGURE_POINTS = 40;

  /** A fit with θₖ fixed: |τ|/t and its derivative, and how each parameter moves with θₖ there. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Point(double[] values, double ratio, double slope, double[] tangent) {}

  /** The best fit that has been found. */
  Evaluation lowest;

  private final LeastSquaresProblem problem;
  private final Evaluation best;
  private final int k;
  private final double estimate;

  /** t·s. */
  private final double threshold;

  /** The half-width of the Wald interval or, where that means nothing, the size of the estimate. */
  private final double width;

  private final List<double[]> otherStarts;
  private final List<Point> points = new ArrayList<>();
  private final List<Double> ends = new ArrayList<>();
  private boolean refined;

  /**
   * The profile through a best fit.
   *
   * @param diverging whether parameter k is on its way to infinity
   * @param otherStarts for the other parameters, wherever the fit from the nearest point is outside
   */
  ProfileLikelihood(
      Evaluation best,
      ScaledJacobian jacobian,
      int k,
      double threshold,
      boolean diverging,
      List<double[]> otherStarts) {
    this.best = best;
    this.k = k;
    this.threshold = threshold;
    this.otherStarts = otherStarts;
    problem = best.problem;
    lowest = best;
    estimate = best.values[k];
    width = diverging ? Math.abs(estimate) : threshold * jacobian.standardError(k).orElseThrow();
    points.add(
        new Point(
            best.values,
            0,
            diverging ? 0 : 1 / width,
            diverging ? new double[best.values.length] : tangent(jacobian)));
  }

  private double[] tangent(ScaledJacobian jacobian) {
    double[] covariance = jacobian.covariance(k);
    return Vectors.map(covariance, each -> each / covariance[k]);
  }

  /**
   * The end of the interval on one side, −1 or 1. If |τ| stays under t, it is the parameter's
   * bound, which may be infinite. It is empty if the budget is spent first.
   */
  OptionalDouble end(int side) {
    Budget budget = Budget.ofProfile(best, 1 + otherStarts.size());
    double last = furthest(side);
    double inside = estimate;
    double outside = Double.NaN;
    double next = estimate + side * width;
    while (!budget.isSpent()) {
      boolean closed =
          Math.abs(outside - inside)
              <= END_TOLERANCE
                  * Math.min(Math.abs(outside - estimate), Math.max(Math.abs(outside), size()));
      // A bracket closes on a jump of |τ|, or on a poor fit, which a nearer start corrects.
      double value = closed ? outside : step(side, inside, outside, next, last);
      Point point = fit(value, budget);
      next = value + (1 - point.ratio) / point.slope;
      boolean root =
          Math.abs(1 - point.ratio) < END_TOLERANCE
              && Math.abs(next - value) < END_TOLERANCE * Math.abs(value - estimate);
      if (budget.isSpent()) {
        break;
      } else if (root || (closed && point.ratio >= 1)) {
        ends.add(root ? problem.clamp(k, next) : value);
        return OptionalDouble.of(ends.get(ends.size() - 1));
      } else if (point.ratio < 1 && value == last) {
        return OptionalDouble.of(problem.bound(k, side));
      }
      inside = point.ratio < 1 ? value : inside;
      outside = point.ratio >= 1 ? value : closed ? Double.NaN : outside;
    }
    return OptionalDouble.empty();
  }

  /**
   * The size of the parameter. An estimate may be on its way to infinity, so its start counts too.
   */
  private double size() {
    double start = Math.abs(problem.start()[k]);
    return Math.min(Math.abs(estimate), start > 0 ? start : 1);
  }

  /** The last value that is tried on a side. */
  private double furthest(int side) {
    double bound = problem.bound(k, side);
    double start = Math.abs(problem.start()[k] - bound);
    double margin = BOUND_MARGIN * Math.min(Math.abs(estimate - bound), start > 0 ? start : 1);
    double reach = estimate + side * MAX_WIDTHS * width;
    return problem.clamp(k, reach) == reach ? reach : bound - side * margin;
  }

  /** The next value: Newton's, as far as the bracket and the limits on a step allow. */
  private double step(int side, double inside, double outside, double newton, double last) {
    double reach = estimate + side * Math.max(width, EXPANSION * Math.abs(inside - estimate));
    double limit = !Double.isNaN(outside) ? outside : side * (reach - last) < 0 ? reach : last;
    boolean within = side * (newton - inside) > 0 && side * (limit - newton) > 0;
    double value = within ? newton : Double.isNaN(outside) ? limit : (inside + outside) / 2;
    boolean nearsZero = value / inside < TOWARD_ZERO && Math.abs(inside) > NEAR_ZERO * size();
    return nearsZero ? TOWARD_ZERO * inside : value;
  }

  /** Where the model cannot be solved its likelihood is 0, so the ratio is infinite. */
  private Point fit(double value, Budget budget) {
    Point from =
        points.stream()
            .filter(
                p ->
                    p.ratio < 1
                        || (p.ratio < RETRY_RATIO
                            && Math.abs(p.values[k] - value)
                                < TOWARD_ZERO * Math.abs(value - estimate)
                            && p.values[k] != value))
            .min(Comparator.comparingDouble(p -> Math.abs(p.values[k] - value)))
            .orElseThrow();
    Point least = new Point(from.values, Double.POSITIVE_INFINITY, Double.NaN, from.tangent);
    List<double[]> starts = Lists.concat(List.of(predict(from, value), from.values), otherStarts);
    for (int i = 0; i < starts.size() && !budget.isSpent(); i++) {
      if (least.ratio > (i == 1 ? RETRY_RATIO : 1 - END_TOLERANCE)
          && !(i == 1 && best.values.length == 1)) {
        double ratio = least.ratio;
        least =
            fitFrom(starts.get(i), value, from, budget).filter(p -> p.ratio < ratio).orElse(least);
      }
    }
    if (Double.isFinite(least.ratio)) {
      points.removeIf(p -> p.values[k] == value);
      points.add(least);
    }
    return least;
  }

  private Optional<Point> fitFrom(double[] start, double value, Point neighbour, Budget budget) {
    double[] values = start.clone();
    values[k] = value;
    try {
      double tolerance = FIT_TOLERANCE * threshold / best.residualNorm();
      var run =
          new LevenbergMarquardt(budget.evaluate(best, values), j -> j == k, false, budget)
              .minimize(tolerance);
      Evaluation at = run.best;
      lowest = at.sumOfSquares < lowest.sumOfSquares ? at : lowest;
      double[] r = run.hasConverged(tolerance) ? run.projectedResiduals() : at.residuals;
      double ratio = Math.sqrt(Math.max(0, Grid.dot(r, r) - best.sumOfSquares)) / threshold;
      double descent = Grid.dot(at.jacobian().columns[k], r);
      double slope = ratio == 0 ? 0 : -descent / (ratio * threshold * threshold);
      boolean regular =
          at.jacobian().rank == values.length && run.diverging.isEmpty() && otherStarts.isEmpty();
      return Optional.of(
          new Point(at.values, ratio, slope, regular ? tangent(at.jacobian()) : neighbour.tangent));
    } catch (SolveException | IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /** A step along the tangent, on a log scale for positive parameters, and inside the bounds. */
  private double[] predict(Point point, double value) {
    double[] from = point.values;
    double change = problem.isPositive(k) ? from[k] * Math.log(value / from[k]) : value - from[k];
    return Vectors.of(
        from.length,
        j -> {
          double step = change * point.tangent[j];
          double to = problem.isPositive(j) ? from[j] * Math.exp(step / from[j]) : from[j] + step;
          return problem.clampInside(j, from[j], to);
        });
  }

  /** The furthest fit on a side that is inside the interval, or just at its end. */
  double[] furthestInside(int side) {
    var inside = points.stream().filter(p -> p.ratio < 1 + END_TOLERANCE);
    return inside.max(Comparator.comparingDouble(p -> side * p.values[k])).orElseThrow().values;
  }

  /** Whether a value is so much nearer to 0 than another that a log scale suits the way to it. */
  private static boolean isFar(double from, double to) {
    return to / from > 0 && to / from < TOWARD_ZERO;
  }

  /** The points so far, with more where the profile is curved. */
  synchronized Profile profile(Estimate result, double quantile) {
    if (!refined) {
      refine();
      refined = true;
    }
    return new Profile(
        result,
        Vectors.map(points, p -> p.values[k]),
        Vectors.map(points, p -> quantile * p.ratio),
        quantile);
  }

  /** Adds a point beyond each end and those that a figure needs, and leaves all in order. */
  private void refine() {
    Budget budget = Budget.ofProfile(best, 1 + otherStarts.size());
    for (double end : ends) {
      double beyond = isFar(estimate, end) ? end / 2 : estimate + SHOWN * (end - estimate);
      if (problem.clamp(k, beyond) == beyond) {
        fit(beyond, budget);
      }
    }
    points.sort(Comparator.comparingDouble(p -> p.values[k]));
    for (int i = 1; i < Math.min(points.size(), MAX_FIGURE_POINTS); ) {
      Point low = points.get(i - 1);
      Point high = points.get(i);
      double a = low.values[k];
      double b = high.values[k];
      // Midway, a parabola with these slopes is so far from the straight line.
      double gap = Math.abs(Math.abs(low.slope) - Math.abs(high.slope)) * (b - a) / 8;
      boolean needed =
          Math.min(gap, Math.abs(low.ratio - high.ratio)) > FIGURE_TOLERANCE
              && Math.min(low.ratio, high.ratio) < RETRY_RATIO;
      double middle = isFar(a, b) || isFar(b, a) ? Math.signum(a) * Math.sqrt(a * b) : (a + b) / 2;
      int before = points.size();
      if (needed && b - a > END_TOLERANCE * Math.abs(middle - estimate)) {
        fit(middle, budget);
        points.sort(Comparator.comparingDouble(p -> p.values[k]));
      }
      i += points.size() > before ? 0 : 1;
    }
  }
}
