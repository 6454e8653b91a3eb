package gliopinn.report;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.drawing.Plot;
import gliopinn.internal.drawing.Plot.Kind;
import gliopinn.internal.drawing.Plot.Scale;
import gliopinn.internal.drawing.Plot.Series;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.util.MathArrays;
import org.knowm.xchart.internal.chartpart.Chart;

/**
 * One plot of a {@link Figure}. Series of the same name look the same in every panel, and share an
 * entry of the legend. A value that is NaN leaves a gap. Immutable.
 */
public final class Panel {
  private static final double[] NONE = {};

  /** Each cell of a heat map is a shape of its own, so more would make very large files. */
  private static final int MAX_CELLS = 250_000;

  /** Enough that the graph of a function looks smooth in print. */
  private static final int GRAPH_SEGMENTS = 400;

  private final Plot plot;

  private Panel(Plot plot) {
    this.plot = plot;
    boolean onlyBars =
        plot.layers().stream()
            .allMatch(
                l -> l instanceof Plot.Bar || (l instanceof Plot.ReferenceLine r && r.vertical()));
    Check.that(
        plot.barNames().isEmpty()
            || (onlyBars && !plot.y().log() && Double.isNaN(plot.y().lowest())),
        "a panel of bars has their names on its vertical axis, so it takes only bars, marks, and"
            + " a range or a logarithm for x");
  }

  /** An empty plot with these axis labels. */
  public static Panel of(String xLabel, String yLabel) {
    return new Panel(new Plot("", new Scale(xLabel), new Scale(yLabel), List.of()));
  }

  /**
   * Any chart of XChart's, as it is when the figure is drawn. It keeps its own style and legend.
   */
  public static Panel of(Chart<?, ?> chart) {
    return of("", "").plus(new Plot.UserChart(chart));
  }

  static Panel of(Plot.Diagram diagram) {
    return of("", "").plus(diagram);
  }

  /** Adds a line through these points. */
  public Panel withLine(String name, double[] x, double[] y) {
    return plus(name, Kind.LINE, x, y, NONE, NONE);
  }

  /** Adds the graph of a function. */
  public Panel withLine(String name, double from, double to, DoubleUnaryOperator function) {
    double[] x = Grid.uniform(from, to, GRAPH_SEGMENTS);
    return withLine(name, x, Arrays.stream(x).map(function).toArray());
  }

  /** Adds markers at these points. */
  public Panel withPoints(String name, double[] x, double[] y) {
    return plus(name, Kind.POINTS, x, y, NONE, NONE);
  }

  /** Adds steps: each y holds from its x to the next. There may be one x more, to end the last. */
  public Panel withSteps(String name, double[] x, double[] y) {
    double[] held = y;
    if (y.length > 0 && x.length == y.length + 1) {
      held = Arrays.copyOf(y, x.length);
      held[y.length] = y[y.length - 1];
    }
    return plus(name, Kind.STEPS, x, held, NONE, NONE);
  }

  /** Adds a shaded band. A line of the same name gets the same colour. */
  public Panel withBand(String name, double[] x, double[] low, double[] high) {
    return plus(name, Kind.BAND, x, NONE, low, high);
  }

  /** Adds markers, each with a bar from y − error to y + error. */
  public Panel withErrorBars(String name, double[] x, double[] y, double[] error) {
    Check.that(error.length == y.length, "the series '" + name + "' needs one error for each y");
    return withErrorBars(name, x, y, MathArrays.ebeSubtract(y, error), MathArrays.ebeAdd(y, error));
  }

  /** Adds markers, each with a bar from its low to its high. */
  public Panel withErrorBars(String name, double[] x, double[] y, double[] low, double[] high) {
    return plus(name, Kind.BARS, x, y, low, high);
  }

  /**
   * Adds a horizontal bar under the earlier ones, with its name beside it. It reaches the median of
   * the values. If there are several, such as one for each seed, a line shows their range and a dot
   * each one. A panel of bars can also have marks, but nothing else.
   */
  public Panel withBar(String name, double... values) {
    Check.that(
        values.length > 0 && Arrays.stream(values).allMatch(Double::isFinite),
        "the bar '" + name + "' needs one value or more, and all must be finite");
    return plus(new Plot.Bar(name, values.clone()));
  }

  /** Adds arrows, all of one length, that show the direction of (dx, dy) at each point. */
  Panel withArrows(String name, double[] x, double[] y, double[] dx, double[] dy) {
    return plus(name, Kind.ARROWS, x, y, dx, dy);
  }

  /** Adds a heat map of z[i][j] at x[i] and y[j], with a colour bar under this label. */
  public Panel withHeatMap(String label, double[] x, double[] y, double[][] z) {
    Check.that(!plot.hasHeatMap(), "a panel can have only one heat map");
    for (double[] centres : List.of(x, y)) {
      Check.that(
          centres.length > 0
              && Arrays.stream(centres).allMatch(Double::isFinite)
              && IntStream.range(1, centres.length).allMatch(i -> centres[i] > centres[i - 1]),
          "a heat map's x and y must each be finite, and increase");
    }
    Check.that(
        z.length == x.length && Arrays.stream(z).allMatch(row -> row.length == y.length),
        "a heat map needs z[i][j] for x[i] and y[j]: " + x.length + " rows of " + y.length);
    Check.range("the number of a heat map's cells", x.length * y.length, 1, MAX_CELLS);
    return plus(new Plot.HeatMap(label, x.clone(), y.clone(), Grid.copy(z)));
  }

  /** Adds a thin vertical line, with a label above the plot. */
  public Panel withMark(double x, String label) {
    return plus(new Plot.ReferenceLine(true, Check.finite("a mark's place", x), label));
  }

  /** Adds a thin horizontal line, such as one at 0, with a label that may be empty. */
  public Panel withLevel(double y, String label) {
    return plus(new Plot.ReferenceLine(false, Check.finite("a level", y), label));
  }

  /** Adds an enlarged copy of this stretch of the horizontal axis, where it hides the least. */
  public Panel withInset(double left, double right) {
    return withInset(xRange(new Scale(""), left, right), new Scale(""));
  }

  /** Adds an enlarged copy of this box. */
  public Panel withInset(double left, double right, double bottom, double top) {
    return withInset(xRange(new Scale(""), left, right), yRange(new Scale(""), bottom, top));
  }

  private Panel withInset(Scale x, Scale y) {
    Check.that(!plot.hasHeatMap(), "a heat map cannot have an inset");
    var others = plot.layers().stream().filter(layer -> !(layer instanceof Plot.Inset));
    return new Panel(plot.withLayers(others)).plus(new Plot.Inset(x, y));
  }

  /** The title above the plot. */
  public Panel withTitle(String title) {
    return new Panel(new Plot(title, plot.x(), plot.y(), plot.layers()));
  }

  /** Other labels for the axes. */
  public Panel withLabels(String xLabel, String yLabel) {
    return withScales(plot.x().labelled(xLabel), plot.y().labelled(yLabel));
  }

  /** Makes the horizontal axis logarithmic. Values that are not above 0 are left out. */
  public Panel withLogX() {
    return withScales(plot.x().logarithmic(), plot.y());
  }

  /** Makes the vertical axis logarithmic. Values that are not above 0 are left out. */
  public Panel withLogY() {
    return withScales(plot.x(), plot.y().logarithmic());
  }

  /** Shows only this part of the horizontal axis. */
  public Panel withXRange(double left, double right) {
    return withScales(xRange(plot.x(), left, right), plot.y());
  }

  /** Shows only this part of the vertical axis. */
  public Panel withRange(double low, double high) {
    return withScales(plot.x(), yRange(plot.y(), low, high));
  }

  private static Scale xRange(Scale scale, double left, double right) {
    Check.finite("the left of the range", left);
    return scale.between(
        left, Check.allowed("the right of the range", right, right > left, "above the left"));
  }

  private static Scale yRange(Scale scale, double low, double high) {
    Check.finite("the bottom of the range", low);
    return scale.between(
        low, Check.allowed("the top of the range", high, high > low, "above the bottom"));
  }

  private Panel plus(String name, Kind kind, double[] x, double[] y, double[] a, double[] b) {
    String needs = "the series '" + name + "' needs ";
    boolean ends = kind == Kind.BAND || kind == Kind.BARS;
    Check.that(kind == Kind.BAND || x.length == y.length, needs + "one y for each x");
    if (ends || kind == Kind.ARROWS) {
      Check.that(
          a.length == x.length && b.length == x.length,
          needs + (ends ? "a low and a high" : "a dx and a dy") + " for each x");
    }
    for (int i = 0; ends && i < x.length; i++) {
      Check.that(!(a[i] > b[i]), needs + "no low above its high, as at index " + i);
    }
    return plus(new Series(name, kind, x.clone(), y.clone(), a.clone(), b.clone()));
  }

  private Panel plus(Plot.Layer layer) {
    return new Panel(
        plot.withLayers(Stream.concat(editablePlot().layers().stream(), Stream.of(layer))));
  }

  private Panel withScales(Scale x, Scale y) {
    return new Panel(new Plot(plot.title(), x, y, editablePlot().layers()));
  }

  private Plot editablePlot() {
    Check.that(
        plot.hasAxes(),
        "this panel is an XChart chart or a diagram, and has no axes of ours. Change a chart itself");
    return plot;
  }

  Panel renamed(String from, String to) {
    UnaryOperator<Plot.Layer> rename =
        layer -> layer instanceof Series s && s.name().equals(from) ? s.named(to) : layer;
    return new Panel(plot.withLayers(plot.layers().stream().map(rename)));
  }

  Plot plot() {
    return plot;
  }
}
