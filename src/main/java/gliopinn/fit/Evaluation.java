package gliopinn.fit;

import gliopinn.control.Response;
import gliopinn.fit.Subject.Point;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.ode.SolveException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The residuals r(θ) of a {@link LeastSquaresProblem} at one θ, and on demand J = −∂r/∂θ. */
final class Evaluation {
  /** A residual or derivative beyond this is refused, since sums of its square could overflow. */
  private static final double MAX_MAGNITUDE = 1e150;

  /** Residuals up to this multiple of the noise floor count as zero; empirical. */
  static final double EXACT_FIT_FACTOR = 100;

  /** An effect this many times smaller than the solver's error counts as zero; empirical. */
  private static final double NO_EFFECT_RATIO = 10;

  final LeastSquaresProblem problem;

  /** One for each subject. */
  final List<Response> responses;

  final double[] values;
  final double[] residuals;

  /** The same in the measurements' own units, as they are before any level divides them. */
  final double[] plainResiduals;

  final double sumOfSquares;

  /** The norm of the residuals that the solver's error alone could cause. */
  final double noiseFloor;

  private final double[] predicted;
  private final double[] weights;
  private @Nullable ScaledJacobian jacobian;

  /** From each subject's response. If it cannot be solved, this throws a {@link SolveException}. */
  Evaluation(LeastSquaresProblem problem, List<Response> responses) {
    this.problem = problem;
    this.responses = responses;
    values = responses.get(0).values();
    predicted = new double[Subject.countPoints(problem.subjects())];
    plainResiduals = new double[predicted.length];
    residuals = new double[predicted.length];
    weights = new double[predicted.length];
    double squares = 0;
    for (int s = 0, i = 0; s < responses.size(); s++) {
      for (Point point : problem.subjects().get(s).points()) {
        predicted[i] = responses.get(s).at(point.output(), point.t());
        double level = problem.level(point.output());
        residuals[i] = problem.residual().of(point.value(), predicted[i]) / level;
        plainResiduals[i] = residuals[i] * level;
        weights[i] = problem.residual().weight(point.value(), predicted[i]) / level;
        if (!(Math.abs(residuals[i]) < MAX_MAGNITUDE)) {
          throw new SolveException(
              ("the model has " + point.output() + " = " + Text.digits(predicted[i], 3))
                  + (" at t = " + Text.exact(point.t()) + ", which the " + problem.residual())
                  + " error cannot take. Start from other values, or leave that measurement out");
        }
        squares += Math.pow(weights[i] * predicted[i++], 2);
      }
    }
    sumOfSquares = Grid.dot(residuals, residuals);
    noiseFloor = problem.solverError() * Math.sqrt(squares);
  }

  /** Solves the model at θ, warm-started from responses nearby. */
  static Evaluation of(LeastSquaresProblem problem, List<Response> nearby, double[] theta) {
    return new Evaluation(problem, Lists.map(nearby, response -> response.with(theta)));
  }

  /** At another θ. A value outside its range throws an {@link IllegalArgumentException}. */
  Evaluation at(double[] theta) {
    return of(problem, responses, theta);
  }

  double plainSumOfSquares() {
    return Grid.dot(plainResiduals, plainResiduals);
  }

  double residualNorm() {
    return Math.sqrt(sumOfSquares);
  }

  /** The typical size of parameter k, from its value and its start; 0 if both are 0. */
  double magnitude(int k) {
    return Math.max(Math.abs(values[k]), Math.abs(problem.start()[k]));
  }

  /** ‖∂r/∂θₖ‖·|θₖ|/‖r‖, with the parameter's magnitude for |θₖ|. */
  double relativeSensitivity(int k) {
    return jacobian().columnNorms[k] * magnitude(k) / residualNorm();
  }

  /** Whether the residuals are hardly more than the solver's error, as for data without noise. */
  boolean isExact() {
    return residualNorm() <= EXACT_FIT_FACTOR * noiseFloor;
  }

  /** Solves the sensitivity equations once. A column within the solver's error is set to 0. */
  synchronized ScaledJacobian jacobian() {
    if (jacobian == null) {
      double[][] columns = new double[values.length][residuals.length];
      boolean[] hasEffect = new boolean[values.length];
      for (int s = 0, i = 0; s < responses.size(); s++) {
        List<Point> points = problem.subjects().get(s).points();
        Map<String, Double> largest = new HashMap<>();
        for (int j = 0; j < points.size(); j++) {
          largest.merge(points.get(j).output(), Math.abs(predicted[i + j]), Math::max);
        }
        for (Point point : points) {
          double[] row = responses.get(s).derivatives(point.output(), point.t());
          double threshold =
              problem.solverError() / NO_EFFECT_RATIO * largest.getOrDefault(point.output(), 0.0);
          for (int k = 0; k < row.length; k++) {
            columns[k][i] = weights[i] * checkedDerivative(row[k], point, k);
            hasEffect[k] |= Math.abs(row[k]) * (magnitude(k) == 0 ? 1 : magnitude(k)) > threshold;
          }
          i++;
        }
      }
      Arrays.setAll(columns, k -> hasEffect[k] ? columns[k] : new double[residuals.length]);
      jacobian = new ScaledJacobian(columns, residuals, problem.solverError());
    }
    return jacobian;
  }

  private double checkedDerivative(double value, Point point, int k) {
    if (!(Math.abs(value) < MAX_MAGNITUDE)) {
      throw new SolveException(
          ("the derivative of " + point.output() + " by " + problem.names().get(k) + " is " + value)
              + (" at t = " + Text.exact(point.t()) + ". Start from other values"));
    }
    return value;
  }
}
