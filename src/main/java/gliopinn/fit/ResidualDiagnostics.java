package gliopinn.fit;

import gliopinn.fit.Subject.Point;
import gliopinn.internal.Text;
import java.util.Collection;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Tests what the intervals assume: independent residuals of equal variance. Lag-1 autocorrelation
 * is tested by z = Σrᵢrᵢ₊₁/√Σ(rᵢrᵢ₊₁)², which is about standard normal if the signs are random.
 * Unequal variance is tested by the ratio of the outputs' root mean squares.
 */
final class ResidualDiagnostics {
  /** Independent noise exceeds this z about once in 4,000 fits. */
  private static final double MAX_Z = 3.5;

  private ResidualDiagnostics() {}

  /** Adds a warning for each test that fails. */
  static void check(Evaluation at, List<String> warnings) {
    Map<List<String>, Map<Double, DoubleSummaryStatistics>> series = new LinkedHashMap<>();

    int i = 0;
    for (Subject subject : at.problem.subjects()) {
      for (Point point : subject.points()) {
        double r = at.residuals[i++];
        series
            .computeIfAbsent(List.of(subject.name(), point.output()), key -> new TreeMap<>())
            .computeIfAbsent(point.t(), t -> new DoubleSummaryStatistics())
            .accept(r);
      }
    }
    if (autocorrelationZ(series.values()) > MAX_Z) {
      warnings.add(
          "the residuals run in stretches of one sign, so the intervals are too narrow. The model"
              + " may miss something, or this may be a local minimum: look at the figure, and try"
              + " several starts");
    }
    Map<String, Double> scatter = NoiseLevels.scatter(at);
    double ratio = NoiseLevels.ratio(scatter.values());
    if (ratio > NoiseLevels.UNLIKE_RESIDUALS && at.problem.levels().isEmpty()) {
      String most = Collections.max(scatter.entrySet(), Map.Entry.comparingByValue()).getKey();
      String least = Collections.min(scatter.entrySet(), Map.Entry.comparingByValue()).getKey();
      warnings.add(
          ("the residuals of "
                  + most
                  + " are "
                  + Text.digits(ratio, 2)
                  + " times those of "
                  + least)
              + ", but the intervals take them for alike. Leave the kind of error unset, and each"
              + " gets a level of its own");
    }
  }

  /** Over all time series. The residuals at one time count as their sum. */
  private static double autocorrelationZ(Collection<Map<Double, DoubleSummaryStatistics>> series) {
    double sum = 0;
    double squares = 0;
    for (Map<Double, DoubleSummaryStatistics> byTime : series) {
      double previous = 0;
      for (DoubleSummaryStatistics current : byTime.values()) {
        sum += previous * current.getSum();
        squares += Math.pow(previous * current.getSum(), 2);
        previous = current.getSum();
      }
    }
    return sum / Math.sqrt(squares);
  }
}
