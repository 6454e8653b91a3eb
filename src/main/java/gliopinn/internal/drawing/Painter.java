package gliopinn.internal.drawing;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.AffineTransform;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.markers.SeriesMarkers;

/**
 * Lays out a figure, in points, at the width of a journal's page. XChart draws each plot's data.
 * The lettering is drawn here, because XChart's own is outlines rather than text, shifts each plot
 * by the width of its labels, and cannot share a legend between plots.
 */
final class Painter {
  private static final int LEFT = 48;
  private static final int RIGHT = 10;
  private static final int TOP = 18;
  private static final int BOTTOM = 30;
  private static final int LINE = 12;
  private static final int KEY = 26;

  final int width;
  final int height;
  private final List<Plot> plots;
  private final int columns;
  private final int cellWidth;
  private final int cellHeight;
  private final Map<String, Style> styles = new LinkedHashMap<>();
  private final Map<String, Boolean> joined = new LinkedHashMap<>();
  private final List<List<String>> legend;
  private final List<List<String>> note;

  Painter(List<Plot> plots, String noteText) {
    this.plots = plots;
    columns = plots.size() == 1 ? 1 : 2;
    width = columns == 1 ? 360 : 500;
    cellWidth = width / columns;
    cellHeight = columns == 1 ? 225 : 172;
    for (Plot plot : plots) {
      for (Plot.Series series : plot.series()) {
        styles.putIfAbsent(series.name(), Style.number(styles.size()));
        joined.putIfAbsent(series.name(), series.joined());
      }
    }
    legend = wrap(List.copyOf(styles.keySet()), 8, KEY + 16);
    note = wrap(noteText.isBlank() ? List.of() : List.of(noteText.split("\\s+")), 7, 2);
    height = plotsHeight() + LINE * (legend.size() + note.size()) + 8;
  }

  private int plotsHeight() {
    return (plots.size() + columns - 1) / columns * cellHeight;
  }

  private List<List<String>> wrap(List<String> items, float size, int extra) {
    List<List<String>> lines = new ArrayList<>();
    double used = width;
    for (String item : items) {
      double needed = Style.width(item, size) + extra;
      if (used + needed > width - RIGHT) {
        lines.add(new ArrayList<>());
        used = 0;
      }
      lines.get(lines.size() - 1).add(item);
      used += needed;
    }
    return lines;
  }

  void paint(Graphics2D g) {
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    g.setRenderingHint(
        RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
    g.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    g.setColor(Color.WHITE);
    g.fillRect(0, 0, width, height);
    for (int i = 0; i < plots.size(); i++) {
      int row = i / columns;
      var box =
          new Rectangle2D.Double(
              i % columns * cellWidth + LEFT,
              row * cellHeight + TOP,
              cellWidth - LEFT - RIGHT,
              cellHeight - TOP - BOTTOM);
      paint(g, plots.get(i), box);
      if (plots.size() > 1) {
        text(g, "(" + (char) ('a' + i) + ")", 9, box.x - LEFT + 8, box.y - 6, 0, LEFT);
      }
    }
    double y = plotsHeight() + LINE;
    for (List<String> line : legend) {
      paintKeys(g, line, y);
      y += LINE;
    }
    g.setColor(Style.GREY);
    for (List<String> line : note) {
      text(g, String.join(" ", line), 7, width / 2.0, y, 0.5, width);
      y += LINE - 2;
    }
  }

  private void paintKeys(Graphics2D g, List<String> names, double y) {
    double total = names.stream().mapToDouble(name -> Style.width(name, 8) + KEY + 16).sum() - 12;
    double x = Math.max(2, (width - total) / 2);
    for (String name : names) {
      Style style = styles.getOrDefault(name, Style.number(0));
      g.setColor(style.colour());
      g.setStroke(style.stroke());
      if (joined.getOrDefault(name, true)) {
        g.draw(new Line2D.Double(x, y - 3, x + KEY, y - 3));
      } else {
        style.marker().paint(g, x + KEY - 4, y - 3, 5);
      }
      g.setColor(Color.BLACK);
      text(g, name, 8, x + KEY + 4, y, 0, width - KEY - 8);
      x += Style.width(name, 8) + KEY + 16;
    }
  }

  private void paint(Graphics2D g, Plot plot, Rectangle2D.Double box) {
    boolean scatter = plot.series().stream().anyMatch(series -> !series.joined());
    Axis x = Axis.of(plot.x(), plot.series().stream().map(Plot.Series::x), scatter ? 0.05 : 0);
    Axis y = Axis.of(plot.y(), plot.series().stream().map(Plot.Series::y), 0.05);
    g.setStroke(new BasicStroke(0.5f));
    for (Axis.Tick tick : x.ticks()) {
      double at = box.x + x.share(tick.at()) * box.width;
      rule(g, at, box.y, at, box.getMaxY(), Style.FAINT);
      rule(g, at, box.getMaxY(), at, box.getMaxY() + 2.5, Color.BLACK);
      label(g, tick, at, box.getMaxY() + 12, 0.5);
    }
    for (Axis.Tick tick : y.ticks()) {
      double at = box.getMaxY() - y.share(tick.at()) * box.height;
      rule(g, box.x, at, box.getMaxX(), at, Style.FAINT);
      rule(g, box.x - 2.5, at, box.x, at, Color.BLACK);
      label(g, tick, box.x - 4.5, at + 2.8, 1);
    }
    for (Plot.Mark mark : plot.marks()) {
      double at = box.x + x.share(Axis.place(mark.x(), x.log())) * box.width;
      rule(g, at, box.y, at, box.getMaxY(), Style.GREY);
      text(g, mark.label(), 8, at, box.y - 4, 0.5, box.width);
    }
    plot.series().forEach(series -> paintSeries(g, series, x, y, box));
    g.setColor(Color.BLACK);
    g.setStroke(new BasicStroke(0.6f));
    g.draw(box);
    text(g, plot.x().label(), 9, box.getCenterX(), box.getMaxY() + 24, 0.5, box.width);
    // The transform is put back by hand: in SVG, disposing of a copy of g does not undo it.
    AffineTransform upright = g.getTransform();
    g.translate(box.x - LEFT + 14, box.getCenterY());
    g.rotate(-Math.PI / 2);
    text(g, plot.y().label(), 9, 0, 0, 0.5, box.height + 8);
    g.setTransform(upright);
  }

  private void paintSeries(
      Graphics2D g, Plot.Series series, Axis x, Axis y, Rectangle2D.Double box) {
    // XChart gets each point as a share of the box, and NaN for a gap.
    double[] xs = Arrays.stream(series.x()).map(v -> x.share(Axis.place(v, x.log()))).toArray();
    double[] ys = Arrays.stream(series.y()).map(v -> y.share(Axis.place(v, y.log()))).toArray();
    for (int i = 0; i < xs.length; i++) {
      ys[i] = Double.isFinite(xs[i] + ys[i]) ? Math.max(-1e3, Math.min(1e3, ys[i])) : Double.NaN;
      xs[i] = Double.isFinite(xs[i]) ? xs[i] : 0;
    }
    if (Arrays.stream(ys).noneMatch(Double::isFinite)) {
      return;
    }
    Style style = styles.getOrDefault(series.name(), Style.number(0));
    XYChart chart = bareChart((int) box.width, (int) box.height);
    XYSeries drawn = chart.addSeries("data", xs, ys);
    AffineTransform page = g.getTransform();
    g.translate(box.x, box.y);
    if (series.joined()) {
      Tracer tracer = new Tracer();
      drawn.setMarker(SeriesMarkers.NONE);
      chart.paint(tracer, chart.getWidth(), chart.getHeight());
      g.clipRect(0, 0, chart.getWidth(), chart.getHeight());
      g.setColor(style.colour());
      g.setStroke(style.stroke());
      g.draw(tracer.path);
    } else {
      drawn.setXYSeriesRenderStyle(XYSeries.XYSeriesRenderStyle.Scatter);
      drawn.setMarker(style.marker()).setMarkerColor(style.colour());
      chart.paint(g, chart.getWidth(), chart.getHeight());
    }
    g.setClip(null);
    g.setTransform(page);
  }

  /** A chart of the unit square that is all plot. */
  private static XYChart bareChart(int width, int height) {
    XYChart chart = new XYChart(width, height);
    XYStyler styler = chart.getStyler();
    Color clear = new Color(0, 0, 0, 0);
    styler.setXAxisMin(0.0).setXAxisMax(1.0).setYAxisMin(0.0).setYAxisMax(1.0);
    styler.setAxisTicksVisible(false).setAxisTitlesVisible(false).setPlotGridLinesVisible(false);
    styler.setPlotMargin(0).setPlotTicksMarksVisible(false).setMarkerSize(5);
    styler.setLegendVisible(false).setChartTitleVisible(false).setPlotBorderVisible(false);
    styler.setChartPadding(0).setPlotContentSize(1);
    styler.setChartBackgroundColor(clear).setPlotBackgroundColor(clear);
    return chart;
  }

  private static void rule(Graphics2D g, double x1, double y1, double x2, double y2, Color colour) {
    g.setColor(colour);
    g.draw(new Line2D.Double(x1, y1, x2, y2));
  }

  private static void label(Graphics2D g, Axis.Tick tick, double x, double y, double align) {
    double base = Style.width(tick.text(), 8);
    double left = x - align * (base + Style.width(tick.exponent(), 6));
    text(g, tick.text(), 8, left, y, 0, base);
    text(g, tick.exponent(), 6, left + base, y - 3.4, 0, LEFT);
  }

  /** Writes text with this share of it to the left of x, smaller if it would not fit. */
  private static void text(
      Graphics2D g, String text, float size, double x, double y, double align, double room) {
    if (!text.isEmpty()) {
      float fitted = (float) Math.min(size, size * room / Style.width(text, size));
      g.setFont(Style.font(text, fitted));
      g.drawString(
          text.replaceAll("\\p{Cntrl}", " "),
          (float) (x - align * Style.width(text, fitted)),
          (float) y);
    }
  }
}
