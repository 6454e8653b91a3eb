package gliopinn.internal.drawing;

import static com.google.common.collect.Lists.partition;

import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.Vectors;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * Lays out a figure, in points. The plots of a row are of one size, and those of a column are
 * aligned. A last row that is not full is stretched, so no corner stays empty.
 */
final class Layout {
  private static final double MARGIN = 1.5;
  private static final double ROW_GAP_EMS = 0.5;

  /** Margins and plot sizes depend on each other, and are iterated so many times; empirical. */
  private static final int PASSES = 4;

  final double width;
  double height;
  private final FigureOptions options;
  private final Map<String, Style> styles;
  private final List<Frame> frames;
  private final int columns;
  private final List<List<Frame>> rows;
  private final double em;
  private final LegendBox legend;

  /** With the legend in a corner: for each plot, the entries that no earlier plot draws. */
  private final List<LegendBox> corners = new ArrayList<>();

  /** The left edge of each plot's left margin. */
  private final double[] leftEdges;

  Layout(List<Plot> plots, FigureOptions options) {
    this.options = options;
    int n = plots.size();
    em = options.fontSize;
    // The default widths are 127 and 176 mm. Three columns need 55 em, and two 42.
    width = options.width > 0 ? options.width : n == 1 ? 360 : 500;
    int defaultColumns = width > 55 * em && n % 6 == 3 ? 3 : width > 42 * em || n > 4 ? 2 : 1;
    columns = Math.min(n, options.columns > 0 ? options.columns : defaultColumns);
    Typesetter typesetter = new Typesetter(options.typeface, em);
    frames = Lists.of(n, i -> new Frame(plots.get(i), typesetter, n == 1 ? "" : Page.letter(i)));
    rows = partition(frames, columns);
    if (options.sharedAxes) {
      shareAxes();
    }
    styles = Style.of(plots, options);
    Map<String, Style> listed = new LinkedHashMap<>(styles);
    listed.keySet().removeIf(String::isBlank);
    if (legendAt("NONE") || (legendAt("") && listed.size() == 1)) {
      listed.clear();
    }
    // A legend at the side or inside may take only a part of the width.
    if (legendInside()) {
      for (Plot plot : plots) {
        Map<String, Style> own = new LinkedHashMap<>(listed);
        own.keySet().retainAll(Lists.map(plot.all(Plot.Series.class), Plot.Series::name));
        listed.keySet().removeAll(own.keySet());
        corners.add(new LegendBox(own, typesetter, 0.6 * width / columns, true));
      }
    }
    double legendWidth = legendAt("RIGHT") ? 0.35 * width : width - 2 * MARGIN;
    legend = new LegendBox(listed, typesetter, legendWidth, legendAt("RIGHT"));
    leftEdges = new double[n];
    arrange();
  }

  private boolean legendAt(String place) {
    return options.legend.equals(place);
  }

  /** Only the names of the corners, such as TOP_LEFT, have an underscore. */
  private boolean legendInside() {
    return options.legend.contains("_");
  }

  /** Axes of the same label get one range, and only the outermost keeps its labels. */
  private void shareAxes() {
    for (Frame one : frames) {
      for (Frame other : frames) {
        one.x = isSame(one.plot.x(), other.plot.x()) ? one.x.union(other.x) : one.x;
        one.y = hasSameY(one.plot, other.plot) ? one.y.union(other.y) : one.y;
      }
    }
    for (int i = 0; i < frames.size(); i++) {
      Frame frame = frames.get(i);
      boolean above = i + columns < frames.size() / columns * columns;
      frame.labelsX = !above || !isSame(frame.plot.x(), frames.get(i + columns).plot.x());
      frame.labelsY = i % columns == 0 || !hasSameY(frame.plot, frames.get(i - 1).plot);
    }
  }

  private static boolean hasSameY(Plot a, Plot b) {
    return isSame(a.y(), b.y()) && a.barNames().equals(b.barNames());
  }

  private static boolean isSame(Plot.Scale a, Plot.Scale b) {
    return a.label().equals(b.label()) && a.log() == b.log();
  }

  private static double maxMargin(List<Frame> group, ToDoubleFunction<Frame> side) {
    return group.stream().mapToDouble(side).max().orElse(0);
  }

  /** The plots that must be aligned with plot c of row r, on its left side or its right. */
  private List<Frame> aligned(int r, int c, boolean left) {
    int count = rows.get(r).size();
    boolean outer = c == (left ? 0 : count - 1);
    var alike = Lists.filter(rows, row -> outer || row.size() == count);
    return Lists.map(alike, row -> row.get(outer && !left ? row.size() - 1 : c));
  }

  private void arrange() {
    double legendHeight = legend.height == 0 ? 0 : legend.height + 0.7 * em;
    double right = width - MARGIN - (legendAt("RIGHT") && legendHeight > 0 ? legend.width + em : 0);
    double top = MARGIN + (legendAt("ABOVE") ? legendHeight : 0);
    double below = MARGIN + (legendAt("BELOW") || legendAt("") ? legendHeight : 0);
    double cellWidth = right / columns;
    // Unless the height is given, it follows from the width; a single stack is flatter.
    double plotHeight =
        columns == 1 && rows.size() > 1
            ? Math.max(0.34 * cellWidth, 9 * em)
            : Math.max(0.5 * cellWidth, Math.min(0.7 * cellWidth, 15 * em));
    double barsHeight =
        Frame.BAR_EMS * em * maxMargin(frames, frame -> frame.plot.barNames().size());
    plotHeight = Math.max(plotHeight, barsHeight);
    for (Frame frame : frames) {
      frame.box = new Rectangle2D.Double(0, 0, Math.max(cellWidth - 5 * em, 3 * em), plotHeight);
    }
    for (int pass = 0; pass < PASSES; pass++) {
      double[] tops = Vectors.map(rows, row -> maxMargin(row, Frame::topMargin));
      double[] bottoms = Vectors.map(rows, row -> maxMargin(row, Frame::bottomMargin));
      double margins = top + below + (rows.size() - 1) * ROW_GAP_EMS * em;
      for (int r = 0; r < rows.size(); r++) {
        margins += tops[r] + bottoms[r];
      }
      plotHeight = options.height > 0 ? (options.height - margins) / rows.size() : plotHeight;
      checkFits(plotHeight > Math.max(2 * em, barsHeight / Frame.BAR_EMS), "height");
      height = options.height > 0 ? options.height : Math.ceil(margins + rows.size() * plotHeight);
      double y = top;
      for (int r = 0; r < rows.size(); r++) {
        arrangeRow(r, y + tops[r], plotHeight, right);
        y += tops[r] + plotHeight + bottoms[r] + ROW_GAP_EMS * em;
      }
    }
    checkFits(!legendAt("RIGHT") || legend.height < height, "height");
  }

  private void arrangeRow(int r, double y, double plotHeight, double right) {
    int count = rows.get(r).size();
    double[] lefts = Vectors.of(count, c -> maxMargin(aligned(r, c, true), Frame::leftMargin));
    double[] rights = Vectors.of(count, c -> maxMargin(aligned(r, c, false), Frame::rightMargin));
    double free = right - MARGIN - (count - 1) * em;
    for (int c = 0; c < count; c++) {
      free -= lefts[c] + rights[c];
    }
    checkFits(free / count > 2.5 * em, "width");
    double x = MARGIN;
    for (int c = 0; c < count; c++) {
      Frame frame = rows.get(r).get(c);
      leftEdges[r * columns + c] = x;
      frame.box = new Rectangle2D.Double(x + lefts[c], y, free / count, plotHeight);
      x += lefts[c] + free / count + rights[c] + em;
    }
  }

  private void checkFits(boolean enough, String side) {
    String problem = "lettering of " + Text.digits(em, 3) + " pt leaves no room for " + rows.size();
    String cure = "Give the figure more " + side + ", another grid, or a smaller font";
    Check.that(enough, problem + " by " + columns + " panels. " + cure);
  }

  void paint(Graphics2D g) {
    paint(g, Lists.map(frames, frame -> frame.plot));
  }

  /** Paints these plots in the place of its own, on the same axes and with the same legend. */
  void paint(Graphics2D g, List<Plot> plots) {
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    g.setRenderingHint(
        RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
    g.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    g.setColor(Color.WHITE);
    g.fill(new Rectangle2D.Double(0, 0, Math.ceil(width) + 1, Math.ceil(height) + 1));
    Painter painter = new Painter(g, styles, options.gridLines);
    for (int i = 0; i < frames.size(); i++) {
      Frame frame = frames.get(i).showing(plots.get(i));
      Rectangle2D box = frame.box;
      if (!frame.plot.hasAxes()) { // It fills the margins too.
        double bottom = maxMargin(rows.get(i / columns), Frame::bottomMargin);
        frame.box =
            new Rectangle2D.Double(
                leftEdges[i], box.getY(), box.getMaxX() - leftEdges[i], box.getHeight() + bottom);
      }
      painter.paint(frame, leftEdges[i]);
    }
    paintLegend(g);
  }

  private void paintLegend(Graphics2D g) {
    double x = (width - legend.width) / 2;
    double y = legendAt("ABOVE") ? MARGIN : height - MARGIN - legend.height;
    if (legendAt("RIGHT")) {
      x = width - MARGIN - legend.width;
      y = (height - legend.height) / 2;
    }
    legend.draw(g, x, y);
    for (int i = 0; i < corners.size(); i++) {
      if (corners.get(i).height > 0) {
        paintInCorner(g, corners.get(i), frames.get(i).box);
      }
    }
  }

  private void paintInCorner(Graphics2D g, LegendBox entries, Rectangle2D box) {
    boolean left = options.legend.endsWith("LEFT");
    boolean top = options.legend.startsWith("TOP");
    double x = left ? box.getX() + 0.6 * em : box.getMaxX() - 0.6 * em - entries.width;
    double y = top ? box.getY() + 0.5 * em : box.getMaxY() - 0.5 * em - entries.height;
    g.setColor(Color.WHITE);
    g.fill(new Rectangle2D.Double(x - 2, y - 2, entries.width + 4, entries.height + 4));
    entries.draw(g, x, y);
  }
}
