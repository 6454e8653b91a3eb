package gliopinn.report;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * One plot of a {@link Figure}. Series of the same name look the same in every panel. Immutable.
 */
public final class Panel {
  static final class Series {
    final String name;
    final double[] x;
    final double[] y;
    final boolean joined;

    Series(String name, double[] x, double[] y, boolean joined) {
      Check.that(x.length == y.length, "the series '" + name + "' needs one y for each x");
      this.name = name;
      this.x = x.clone();
      this.y = y.clone();
      this.joined = joined;
    }
  }

  record Mark(double x, String label) {}

  final String xLabel;
  final String yLabel;
  final List<Series> series = new ArrayList<>();
  final List<Mark> marks = new ArrayList<>();
  boolean logX;
  boolean logY;
  double lowest = Double.NaN;
  double highest = Double.NaN;

  private Panel(String xLabel, String yLabel) {
    this.xLabel = xLabel;
    this.yLabel = yLabel;
  }

  /** An empty plot with these axis labels. */
  public static Panel of(String xLabel, String yLabel) {
    return new Panel(xLabel, yLabel);
  }

  private Panel copy() {
    Panel copy = new Panel(xLabel, yLabel);
    copy.series.addAll(series);
    copy.marks.addAll(marks);
    copy.logX = logX;
    copy.logY = logY;
    copy.lowest = lowest;
    copy.highest = highest;
    return copy;
  }

  /** Adds a line through these points. */
  public Panel withLine(String name, double[] x, double[] y) {
    Panel copy = copy();
    copy.series.add(new Series(name, x, y, true));
    return copy;
  }

  /** Adds the graph of a function. */
  public Panel withLine(String name, double from, double to, DoubleUnaryOperator function) {
    double[] x = Grid.uniform(from, to, 400);
    return withLine(name, x, Arrays.stream(x).map(function).toArray());
  }

  /** Adds markers at these points. */
  public Panel withPoints(String name, double[] x, double[] y) {
    Panel copy = copy();
    copy.series.add(new Series(name, x, y, false));
    return copy;
  }

  /** Adds a thin vertical line, with a label above the plot. */
  public Panel withMark(double x, String label) {
    Panel copy = copy();
    copy.marks.add(new Mark(Check.finite("a mark's place", x), label));
    return copy;
  }

  /** Makes the horizontal axis logarithmic. Values that are not above 0 are left out. */
  public Panel withLogX() {
    Panel copy = copy();
    copy.logX = true;
    return copy;
  }

  /** Makes the vertical axis logarithmic. Values that are not above 0 are left out. */
  public Panel withLogY() {
    Panel copy = copy();
    copy.logY = true;
    return copy;
  }

  /** Shows only this part of the vertical axis. */
  public Panel withRange(double low, double high) {
    Panel copy = copy();
    copy.lowest = Check.finite("the bottom of the range", low);
    copy.highest = Check.allowed("the top of the range", high, high > low, "above the bottom");
    return copy;
  }
}
