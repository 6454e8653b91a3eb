package gliopinn.fit;

import gliopinn.fit.Subject.Point;
import gliopinn.internal.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Intervals take the residuals for independent noise of one size. This looks for signs of other.
 */
final class Scatter {
  /** By how many standard deviations neighbours must agree; noise does so once in 4,000 times. */
  private static final double UNLIKELY = 3.5;

  private static final double UNEVEN = 10;

  private Scatter() {}

  /** A warning for each sign. */
  static List<String> in(Misfit at) {
    List<String> warnings = new ArrayList<>();
    if (at.isExact()) {
      return warnings;
    }
    List<Map<Double, DoubleSummaryStatistics>> curves = new ArrayList<>();
    Map<String, DoubleSummaryStatistics> squares = new LinkedHashMap<>();
    int i = 0;
    for (Subject subject : at.task.subjects()) {
      String output = "";
      for (Point point : subject.points()) {
        if (!point.output().equals(output)) {
          output = point.output();
          curves.add(new TreeMap<>());
        }
        double r = at.residuals[i++];
        curves
            .get(curves.size() - 1)
            .computeIfAbsent(point.t(), t -> new DoubleSummaryStatistics())
            .accept(r);
        squares.computeIfAbsent(output, name -> new DoubleSummaryStatistics()).accept(r * r);
      }
    }
    if (agreement(curves) > UNLIKELY) {
      warnings.add(
          "the residuals run in stretches of one sign, so the intervals are too narrow. The model"
              + " may miss something, or this may be a local minimum: look at the figure, and try"
              + " several starts");
    }
    var sorted =
        squares.entrySet().stream()
            .filter(each -> each.getValue().getCount() >= 5)
            .sorted(Comparator.comparingDouble(each -> each.getValue().getAverage()))
            .toList();
    if (sorted.size() > 1) {
      var least = sorted.get(0);
      var most = sorted.get(sorted.size() - 1);
      double ratio = Math.sqrt(most.getValue().getAverage() / least.getValue().getAverage());
      if (ratio > UNEVEN) {
        warnings.add(
            ("the residuals of " + most.getKey() + " are " + Text.digits(ratio, 2) + " times those")
                + (" of " + least.getKey() + ", but the intervals take them for alike. Try another")
                + " kind of error, or measure a shorthand in other units");
      }
    }
    return warnings;
  }

  /**
   * The sum of the products of neighbours in time, in standard deviations of what it would be if
   * their signs were random. Residuals of one time count as their sum.
   */
  private static double agreement(List<Map<Double, DoubleSummaryStatistics>> curves) {
    double sum = 0;
    double squares = 0;
    for (Map<Double, DoubleSummaryStatistics> curve : curves) {
      double before = 0;
      for (DoubleSummaryStatistics now : curve.values()) {
        sum += before * now.getSum();
        squares += Math.pow(before * now.getSum(), 2);
        before = now.getSum();
      }
    }
    return sum / Math.sqrt(squares);
  }
}
