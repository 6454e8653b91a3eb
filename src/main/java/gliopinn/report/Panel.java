package gliopinn.report;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.drawing.Plot;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;

/**
 * One plot of a {@link Figure}. Series of the same name look the same in every panel. Immutable.
 */
public final class Panel {
  private final Plot plot;

  private Panel(Plot.Scale x, Plot.Scale y, List<Plot.Series> series, List<Plot.Mark> marks) {
    plot = new Plot(x, y, series, marks);
  }

  /** An empty plot with these axis labels. */
  public static Panel of(String xLabel, String yLabel) {
    return new Panel(new Plot.Scale(xLabel), new Plot.Scale(yLabel), List.of(), List.of());
  }

  /** Adds a line through these points. */
  public Panel withLine(String name, double[] x, double[] y) {
    return withSeries(name, x, y, true);
  }

  /** Adds the graph of a function. */
  public Panel withLine(String name, double from, double to, DoubleUnaryOperator function) {
    double[] x = Grid.uniform(from, to, 400);
    return withLine(name, x, Arrays.stream(x).map(function).toArray());
  }

  /** Adds markers at these points. */
  public Panel withPoints(String name, double[] x, double[] y) {
    return withSeries(name, x, y, false);
  }

  /** Adds a thin vertical line, with a label above the plot. */
  public Panel withMark(double x, String label) {
    var mark = new Plot.Mark(Check.finite("a mark's place", x), label);
    return new Panel(plot.x(), plot.y(), plot.series(), plus(plot.marks(), mark));
  }

  /** Makes the horizontal axis logarithmic. Values that are not above 0 are left out. */
  public Panel withLogX() {
    return withScales(plot.x().logarithmic(), plot.y());
  }

  /** Makes the vertical axis logarithmic. Values that are not above 0 are left out. */
  public Panel withLogY() {
    return withScales(plot.x(), plot.y().logarithmic());
  }

  /** Shows only this part of the vertical axis. */
  public Panel withRange(double low, double high) {
    Check.finite("the bottom of the range", low);
    Check.allowed("the top of the range", high, high > low, "above the bottom");
    return withScales(plot.x(), plot.y().between(low, high));
  }

  private Panel withSeries(String name, double[] x, double[] y, boolean joined) {
    Check.that(x.length == y.length, "the series '" + name + "' needs one y for each x");
    var series = new Plot.Series(name, x.clone(), y.clone(), joined);
    return new Panel(plot.x(), plot.y(), plus(plot.series(), series), plot.marks());
  }

  private Panel withScales(Plot.Scale x, Plot.Scale y) {
    return new Panel(x, y, plot.series(), plot.marks());
  }

  private static <T> List<T> plus(List<T> list, T last) {
    return Stream.concat(list.stream(), Stream.of(last)).toList();
  }

  Plot plot() {
    return plot;
  }
}
