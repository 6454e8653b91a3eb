package gliopinn.internal.drawing;

import de.erichseifert.vectorgraphics2d.VectorGraphics2D;
import gliopinn.internal.drawing.Plot.Heat;
import gliopinn.internal.drawing.Plot.Series;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Shape;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.knowm.xchart.HeatMapChart;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.XYSeries.XYSeriesRenderStyle;
import org.knowm.xchart.internal.chartpart.Chart;
import org.knowm.xchart.style.AxesChartStyler;
import org.knowm.xchart.style.Styler.ChartTheme;
import org.knowm.xchart.style.lines.SeriesLines;
import org.knowm.xchart.style.markers.SeriesMarkers;

/**
 * Has XChart draw data in a box. It gets each value as a share of its axis, because its own
 * logarithmic axes refuse a value that is not above 0.
 */
record Charts(Graphics2D g, Rectangle2D box, Axis x, Axis y) {
  /** XChart's pixels to a point. Its error bars are one pixel thick. */
  private static final double DENSITY = 1.6;

  private static final Color CLEAR = new Color(0, true);

  /** Viridis, which grows lighter evenly, also in grey. */
  private static final Color[] HEAT =
      IntStream.of(
              0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30,
              0xFDE725)
          .mapToObj(Color::new)
          .toArray(Color[]::new);

  /** On a white edge, which sets it off from a heat map. */
  void drawEdged(Series series, Style style) {
    if (series.kind() != Plot.Kind.BAND) {
      var wider = Style.stroke(style.stroke().getLineWidth() + 1.2);
      draw(series, new Style(Color.WHITE, wider, style.marker(), style.kinds()), 3);
    }
    draw(series, style);
  }

  void draw(Series series, Style style) {
    draw(series, style, 0);
  }

  private void draw(Series series, Style style, int larger) {
    XYChart chart = new XYChart(1, 1);
    bare(chart.getStyler()).setXAxisMin(0.0).setXAxisMax(1.0).setYAxisMin(0.0).setYAxisMax(1.0);
    chart
        .getStyler()
        .setErrorBarsColor(style.colour())
        .setMarkerSize(larger + (series.x().length > 60 ? 4 : 7));
    double[] across = shares(series.x(), x);
    switch (series.kind()) {
      case BAND -> addBand(chart, across, ends(series.a()), ends(series.b()), style);
      case BARS -> addBars(chart, across, ends(series.a()), ends(series.b()));
      default -> {}
    }
    if (series.y().length > 0) {
      double[][] points = {across, shares(series.y(), y)};
      points = series.kind() == Plot.Kind.STEPS ? held(points[0], points[1]) : points;
      XYSeries drawn = add(chart, points[0], points[1], new double[0]);
      drawn.setLineColor(style.colour()).setLineStyle(Style.scaled(style.stroke(), DENSITY));
      switch (series.kind()) {
        case LINE -> drawn.setXYSeriesRenderStyle(XYSeriesRenderStyle.Line);
        case STEPS -> drawn.setXYSeriesRenderStyle(XYSeriesRenderStyle.Step);
        default -> drawn.setMarker(style.marker()).setMarkerColor(style.colour());
      }
    }
    if (!chart.getSeriesCollection().isEmpty()) {
      Relay.paint(g, chart, box, DENSITY, UnaryOperator.identity());
    }
  }

  private static double[] shares(double[] values, Axis axis) {
    return Arrays.stream(values).map(axis::share).toArray();
  }

  /** With the end of each step as a point too, or XChart would drop the step before a gap. */
  private static double[][] held(double[] across, double[] up) {
    double[][] points = new double[2][2 * up.length - 1];
    Arrays.setAll(points[0], k -> across[(k + 1) / 2]);
    Arrays.setAll(points[1], k -> up[k / 2]);
    return points;
  }

  /** An end that a logarithmic axis cannot show lies below the plot. */
  private double[] ends(double[] values) {
    return Arrays.stream(values)
        .map(v -> y.log() && v <= 0 ? -1 : Math.max(-1e3, Math.min(1e3, y.share(v))))
        .toArray();
  }

  /** A series that draws nothing yet, with a gap wherever a point is not finite. */
  private static XYSeries add(XYChart chart, double[] across, double[] up, double[] errors) {
    double[] xs = new double[across.length];
    double[] ys = new double[across.length];
    for (int i = 0; i < xs.length; i++) {
      boolean finite = Double.isFinite(across[i] + up[i]);
      xs[i] = finite ? across[i] : 0;
      ys[i] = finite ? Math.max(-1e9, Math.min(1e9, up[i])) : Double.NaN;
    }
    String name = "s" + chart.getSeriesCollection().size();
    XYSeries added = chart.addSeries(name, xs, ys, errors.length == 0 ? null : errors);
    added.setXYSeriesRenderStyle(XYSeriesRenderStyle.Scatter).setMarker(SeriesMarkers.NONE);
    return added;
  }

  /** XChart's bars are even, so each goes about its own middle. */
  private static void addBars(XYChart chart, double[] across, double[] low, double[] high) {
    double[] middle = new double[low.length];
    double[] half = new double[low.length];
    Arrays.setAll(middle, i -> (low[i] + high[i]) / 2);
    Arrays.setAll(half, i -> Double.isNaN(middle[i]) ? 0 : high[i] - middle[i]);
    if (low.length > 0) {
      add(chart, across, middle, half);
    }
  }

  /** A polygon for each stretch without a gap: out along one edge, and back along the other. */
  private static void addBand(
      XYChart chart, double[] across, double[] low, double[] high, Style style) {
    for (int from = 0, to = 0; from < across.length; from = ++to) {
      while (to < across.length && Double.isFinite(across[to] + low[to] + high[to])) {
        to++;
      }
      int n = 2 * (to - from);
      double[][] around = new double[2][n];
      for (int k = 0, i = from; i < to; k++, i++) {
        around[0][k] = across[i];
        around[0][n - 1 - k] = across[i];
        around[1][k] = low[i];
        around[1][n - 1 - k] = high[i];
      }
      if (n > 0) {
        add(chart, around[0], around[1], new double[0])
            .setXYSeriesRenderStyle(XYSeriesRenderStyle.PolygonArea)
            .setLineStyle(SeriesLines.NONE)
            .setFillColor(style.tint());
      }
    }
  }

  /** XChart's cells are all of a size, so each is then moved to its place on the axes. */
  void draw(Heat heat, Axis colours) {
    List<Number[]> cells = new ArrayList<>();
    int nx = heat.x().length;
    int ny = heat.y().length;
    for (int at = 0; at < nx * ny; at++) {
      double share = colours.share(heat.z()[at / ny][at % ny]);
      if (Double.isFinite(share)) {
        cells.add(new Number[] {at / ny, at % ny, share});
      }
    }
    if (cells.isEmpty()) {
      return;
    }
    HeatMapChart chart = new HeatMapChart(1, 1, ChartTheme.XChart);
    bare(chart.getStyler());
    chart.getStyler().setRangeColors(HEAT).setMin(0).setMax(1);
    chart.addSeries("heat", indices(nx), indices(ny), cells);
    double[] across = shares(edges(heat.x(), x.log()), x);
    double[] up = shares(edges(heat.y(), y.log()), y);
    Relay.paint(g, chart, box, DENSITY, cell -> moved(cell.getBounds2D(), across, up));
  }

  /** A cell reaches a little under those painted after it, so that no seam shows. */
  private Shape moved(Rectangle2D cell, double[] across, double[] up) {
    int i = (int) ((cell.getCenterX() - box.getX()) / box.getWidth() * (across.length - 1));
    int j = (int) ((box.getMaxY() - cell.getCenterY()) / box.getHeight() * (up.length - 1));
    Rectangle2D moved = new Rectangle2D.Double();
    if (Double.isFinite(across[i] + up[j])) {
      moved.setFrameFromDiagonal(
          box.getX() + across[i] * box.getWidth(),
          box.getMaxY() - up[j] * box.getHeight(),
          box.getX() + across[i + 1] * box.getWidth() + 0.5,
          box.getMaxY() - up[j + 1] * box.getHeight() - 0.5);
    }
    return moved;
  }

  private static List<Integer> indices(int count) {
    return IntStream.range(0, count).boxed().toList();
  }

  /** The edges of cells around these centres, halfway between them as the axis has it. */
  static double[] edges(double[] centres, boolean log) {
    double[] at = Arrays.stream(centres).map(v -> Axis.place(v, log)).toArray();
    int n = at.length;
    double[] edges = new double[n + 1];
    Arrays.setAll(edges, i -> (at[Math.max(0, i - 1)] + at[Math.min(n - 1, i)]) / 2);
    edges[0] -= n == 1 ? 0.5 : (at[1] - at[0]) / 2;
    edges[n] += n == 1 ? 0.5 : (at[n - 1] - at[n - 2]) / 2;
    return Arrays.stream(edges).map(edge -> log ? Math.pow(10, edge) : edge).toArray();
  }

  /** A user's chart, scaled so that its tick labels have this size. It keeps its own size. */
  static void draw(Graphics2D g, Chart<?, ?> chart, Rectangle2D box, double size) {
    synchronized (chart) {
      int width = chart.getWidth();
      int height = chart.getHeight();
      var font =
          chart.getStyler() instanceof AxesChartStyler axes
              ? axes.getAxisTickLabelsFont()
              : chart.getStyler().getLegendFont();
      Relay.paint(g, chart, box, font.getSize2D() / size, UnaryOperator.identity());
      chart.paint(new VectorGraphics2D(), width, height);
    }
  }

  /** Makes a chart all plot. */
  private static AxesChartStyler bare(AxesChartStyler styler) {
    styler.setAxisTicksVisible(false).setAxisTitlesVisible(false).setPlotGridLinesVisible(false);
    // XChart works out hidden ticks too, in a time that grows as the square of the points.
    styler.setXAxisTickMarkSpacingHint(1_000_000).setYAxisTickMarkSpacingHint(1_000_000);
    styler.setPlotMargin(0).setPlotTicksMarksVisible(false);
    styler.setLegendVisible(false).setChartTitleVisible(false).setPlotBorderVisible(false);
    styler.setChartPadding(0).setPlotContentSize(1);
    styler.setChartBackgroundColor(CLEAR).setPlotBackgroundColor(CLEAR);
    return styler;
  }
}
