package gliopinn.fit;

import java.util.List;
import java.util.Map;

/**
 * Minimise S(θ) = ‖r(θ)‖² subject to lower ≤ θ ≤ upper, where rᵢ compares measurement i with the
 * model. See Bates and Watts, Nonlinear Regression Analysis and Its Applications (1988).
 *
 * @param start the user's values of the parameters θ
 * @param solverError the relative error to expect in a value that the ODE solver computes
 * @param stepsAtStart about how many steps that solver takes for the residuals at the start
 * @param levels what each output's residuals are divided by; empty if all have one level of noise
 */
@SuppressWarnings("ArrayRecordComponent")
record LeastSquaresProblem(
    List<String> names,
    List<Subject> subjects,
    Residual residual,
    double[] start,
    double[] lower,
    double[] upper,
    double solverError,
    long stepsAtStart,
    Map<String, Double> levels) {
  /** The fraction of the distance to a bound that a step leaves; empirical. */
  private static final double BOUNDARY_MARGIN = 0.1;

  LeastSquaresProblem with(Map<String, Double> noiseLevels) {
    return new LeastSquaresProblem(
        names, subjects, residual, start, lower, upper, solverError, stepsAtStart, noiseLevels);
  }

  double level(String output) {
    return levels.getOrDefault(output, 1.0);
  }

  /** All the measurements, in the order of the residuals. */
  List<Subject.Point> points() {
    return subjects.stream().flatMap(subject -> subject.points().stream()).toList();
  }

  /** The bound of parameter k on one side: −1 for the lower, and 1 for the upper. */
  double bound(int k, int side) {
    return side < 0 ? lower[k] : upper[k];
  }

  double clamp(int k, double value) {
    return Math.max(lower[k], Math.min(upper[k], value));
  }

  /** Whether the bounds keep parameter k above 0, so that it can be varied on a log scale. */
  boolean isPositive(int k) {
    return lower[k] > 0;
  }

  /** The fraction-to-the-boundary rule: a step stops short of a bound, where models often fail. */
  double clampInside(int k, double from, double to) {
    double clamped = clamp(k, to);
    boolean onBound = clamped == lower[k] || clamped == upper[k];
    return onBound ? clamped + BOUNDARY_MARGIN * (from - clamped) : clamped;
  }
}
