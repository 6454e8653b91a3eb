package gliopinn.fit;

import gliopinn.fit.Subject.Point;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A level of noise for each measured output, by variance component estimation: σⱼ² = Sⱼ/dⱼ, where
 * Sⱼ is that output's sum of squares and dⱼ = Σ(1 − hᵢ) its degrees of freedom, with hᵢ the
 * leverages. The levels weight the fit, so the two are repeated until they agree. On such weights
 * see Seber and Wild, Nonlinear Regression (1989).
 */
final class NoiseLevels {
  /** Outputs whose sizes differ by this factor are unlike. In published fits they differ by 30. */
  private static final double UNLIKE_SIZES = 100;

  /** So are those whose residuals do by this one, which chance does not reach; empirical. */
  static final double UNLIKE_RESIDUALS = 10;

  /** The residuals of fewer measurements are too uncertain to compare; empirical. */
  private static final int MIN_POINTS = 5;

  /** An output with fewer degrees of freedom borrows the rest, so that no exact fit gives it 0. */
  private static final double MIN_FREEDOM = 2;

  /** The levels agree with the fit once none changes by this share, which moves no interval. */
  private static final double SETTLED = 1e-4;

  private final Evaluation at;
  private final ScaledJacobian jacobian;
  private final Map<String, List<Integer>> rows;
  private final Map<String, Double> freedom;

  NoiseLevels(Evaluation at, ScaledJacobian jacobian) {
    this.at = at;
    this.jacobian = jacobian;
    rows = rows(at.problem);
    double[][] influence = Vectors.rows(at.values.length, jacobian::influence);
    double[] left =
        Vectors.of(
            at.residuals.length,
            i -> 1 - Vectors.sum(influence.length, k -> influence[k][i] * jacobian.columns[k][i]));
    freedom =
        Lists.toMap(
            outputs(), name -> Math.max(0, rows(name).stream().mapToDouble(i -> left[i]).sum()));
  }

  /** The positions of each output's residuals. */
  static Map<String, List<Integer>> rows(LeastSquaresProblem problem) {
    List<Point> points = problem.points();
    var outputs = points.stream().map(Point::output).distinct().toList();
    return Lists.toMap(
        outputs, name -> Lists.indices(points.size(), i -> points.get(i).output().equals(name)));
  }

  private List<String> outputs() {
    return List.copyOf(rows.keySet());
  }

  private List<Integer> rows(String output) {
    return rows.getOrDefault(output, List.of());
  }

  static double squares(double[] values, List<Integer> rows) {
    return rows.stream().mapToDouble(i -> values[i] * values[i]).sum();
  }

  /** Each output's largest measurement. One that is always 0 counts as the least of the others. */
  private static Map<String, Double> sizes(LeastSquaresProblem problem) {
    Map<String, Double> sizes = new LinkedHashMap<>();
    problem.points().forEach(p -> sizes.merge(p.output(), Math.abs(p.value()), Math::max));
    double least =
        sizes.values().stream().filter(size -> size > 0).min(Double::compare).orElse(1.0);
    sizes.replaceAll((name, size) -> Math.max(size, least));
    return sizes;
  }

  static double ratio(Collection<Double> values) {
    return values.isEmpty() ? 1 : Collections.max(values) / Collections.min(values);
  }

  /** The levels to begin with: the sizes if they are unlike, or else none. */
  static Map<String, Double> initial(LeastSquaresProblem problem) {
    return ratio(sizes(problem).values()) > UNLIKE_SIZES ? sizes(problem) : Map.of();
  }

  /** The root mean square of the residuals, for each output that has enough of them. */
  static Map<String, Double> scatter(Evaluation at) {
    Map<String, Double> all = new LinkedHashMap<>();
    rows(at.problem)
        .forEach(
            (name, own) -> {
              if (own.size() >= MIN_POINTS) {
                all.put(name, Math.sqrt(squares(at.residuals, own) / own.size()));
              }
            });
    return all;
  }

  /** The levels that a fit implies; empty if it has them already, or needs none. */
  static Optional<Map<String, Double>> next(Evaluation at) {
    boolean alike =
        at.problem.levels().isEmpty() && !(ratio(scatter(at).values()) > UNLIKE_RESIDUALS);
    if (alike || at.isExact()) {
      return Optional.empty();
    }
    Map<String, Double> levels = new NoiseLevels(at, at.jacobian()).estimate();
    double[] changes =
        Vectors.map(
            List.copyOf(levels.entrySet()), e -> e.getValue() / at.problem.level(e.getKey()) - 1);
    return Optional.of(levels).filter(any -> Grid.maxNorm(changes) > SETTLED);
  }

  /** What is borrowed is the mean noise of all the outputs, relative to their sizes. */
  private Map<String, Double> estimate() {
    double[] r = at.plainResiduals;
    Map<String, Double> sizes = sizes(at.problem);
    double[] size = Vectors.map(outputs(), name -> sizes.getOrDefault(name, 1.0));
    double[] squares = Vectors.map(outputs(), name -> squares(r, rows(name)));
    double pooled =
        Vectors.sum(size.length, j -> squares[j] / (size[j] * size[j]))
            / (r.length - jacobian.rank);
    return Lists.toMap(
        outputs(),
        name -> {
          int j = outputs().indexOf(name);
          double own = freedom.getOrDefault(name, 0.0);
          double borrowed = Math.max(0, MIN_FREEDOM - own);
          double level =
              Math.sqrt((squares[j] + borrowed * pooled * size[j] * size[j]) / (own + borrowed));
          return Math.max(level, Evaluation.EXACT_FIT_FACTOR * at.problem.solverError() * size[j]);
        });
  }

  /** The degrees of freedom of an output's level. */
  double freedom(String output) {
    return at.problem.levels().isEmpty()
        ? at.residuals.length - jacobian.rank
        : Math.max(1, freedom.getOrDefault(output, 0.0));
  }

  /** Those of estimate k, by the Welch–Satterthwaite equation if there are several levels. */
  double freedom(int k) {
    int pooled = at.residuals.length - jacobian.rank;
    if (at.problem.levels().isEmpty()) {
      return pooled;
    }
    double[] influence = jacobian.influence(k);
    double[] shares =
        Vectors.map(
            outputs(), name -> squares(influence, rows(name)) / Grid.dot(influence, influence));
    double inverse =
        Vectors.sum(shares.length, j -> shares[j] * shares[j] / freedom(outputs().get(j)));
    return inverse > 0 ? 1 / inverse : pooled;
  }
}
