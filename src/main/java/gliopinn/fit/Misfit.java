package gliopinn.fit;

import gliopinn.control.Response;
import gliopinn.fit.Subject.Point;
import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import gliopinn.ode.SolveException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The residuals at some values of the parameters. */
final class Misfit {
  /**
   * What is fitted to what.
   *
   * @param start the values from which the user starts
   * @param noise the share of a value that may be the solver's error
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Task(
      List<String> names,
      List<Subject> subjects,
      Residual residual,
      double[] start,
      double[] lower,
      double[] upper,
      double noise) {
    double within(int k, double value) {
      return Math.max(lower[k], Math.min(upper[k], value));
    }

    /** Whether its range keeps it above 0, so that it is best changed by factors. */
    boolean isScale(int k) {
      return lower[k] > 0;
    }

    /** A value, or else most of the way to the bound that it meets, where much can break down. */
    double toward(int k, double from, double value) {
      double allowed = within(k, value);
      return allowed == lower[k] || allowed == upper[k]
          ? allowed + 0.1 * (from - allowed)
          : allowed;
    }
  }

  final Task task;

  /** One for each subject. */
  final List<Response> responses;

  final double[] values;
  final double[] residuals;
  final double sumOfSquares;

  /** The length of the residuals that the solver's error alone could make. */
  final double blur;

  private final double[] model;
  private final double[] weights;
  private @Nullable Tangent tangent;

  /** Solves the model at these values. It fails with a {@link SolveException}. */
  Misfit(Task task, List<Response> near, double[] wanted) {
    this.task = task;
    responses = near.stream().map(response -> response.with(wanted)).toList();
    values = responses.get(0).values();
    int n = task.subjects.stream().mapToInt(subject -> subject.points().size()).sum();
    model = new double[n];
    residuals = new double[n];
    weights = new double[n];
    double size = 0;
    for (int s = 0, i = 0; s < responses.size(); s++) {
      for (Point point : task.subjects.get(s).points()) {
        model[i] = responses.get(s).at(point.output(), point.t());
        residuals[i] = task.residual.of(point.value(), model[i]);
        weights[i] = task.residual.weight(point.value(), model[i]);
        if (!(Math.abs(residuals[i]) < 1e150)) {
          throw unusable(point, model[i]);
        }
        size += Math.pow(weights[i] * model[i++], 2);
      }
    }
    sumOfSquares = Grid.dot(residuals, residuals);
    blur = task.noise * Math.sqrt(size);
  }

  private SolveException unusable(Point point, double value) {
    return new SolveException(
        ("the model has " + point.output() + " = " + Text.digits(value, 3) + " at t = ")
            + (Text.exact(point.t()) + ", which the " + task.residual + " error cannot take.")
            + " Start from other values, or leave that measurement out");
  }

  /** At other values. Those outside a range fail with an {@link IllegalArgumentException}. */
  Misfit at(double[] others) {
    return new Misfit(task, responses, others);
  }

  /** How large a parameter is, by its value and its start; 0 if neither shows that. */
  double size(int k) {
    return Math.max(Math.abs(values[k]), Math.abs(task.start[k]));
  }

  /** How far a change by its size moves the residuals, as a share of their length. */
  double effect(int k) {
    return tangent().lengths[k] * size(k) / Math.sqrt(sumOfSquares);
  }

  /** Whether the residuals are hardly more than the solver's error, as for data without noise. */
  boolean isExact() {
    return Math.sqrt(sumOfSquares) <= 100 * blur;
  }

  boolean isOnBound(int k) {
    return values[k] <= task.lower[k] || values[k] >= task.upper[k];
  }

  /** Solves the sensitivities. Those that are no more than noise count as 0. */
  synchronized Tangent tangent() {
    if (tangent == null) {
      double[][] columns = new double[values.length][residuals.length];
      boolean[] felt = new boolean[values.length];
      for (int s = 0, i = 0; s < responses.size(); s++) {
        List<Point> points = task.subjects.get(s).points();
        Map<String, Double> largest = new HashMap<>();
        for (int j = 0; j < points.size(); j++) {
          largest.merge(points.get(j).output(), Math.abs(model[i + j]), Math::max);
        }
        for (Point point : points) {
          double[] slopes = responses.get(s).slopes(point.output(), point.t());
          double least = task.noise / 10 * largest.getOrDefault(point.output(), 0.0);
          for (int k = 0; k < slopes.length; k++) {
            columns[k][i] = weights[i] * finite(slopes[k], point, k);
            felt[k] |= Math.abs(slopes[k]) * (size(k) == 0 ? 1 : size(k)) > least;
          }
          i++;
        }
      }
      Arrays.setAll(columns, k -> felt[k] ? columns[k] : new double[residuals.length]);
      tangent = new Tangent(this, columns);
    }
    return tangent;
  }

  private double finite(double slope, Point point, int k) {
    if (!(Math.abs(slope) < 1e150)) {
      throw new SolveException(
          ("the derivative of " + point.output() + " by " + task.names.get(k) + " is " + slope)
              + (" at t = " + Text.exact(point.t()) + ". Start from other values"));
    }
    return slope;
  }
}
