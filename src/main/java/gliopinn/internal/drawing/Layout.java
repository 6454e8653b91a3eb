package gliopinn.internal.drawing;

import gliopinn.internal.Check;
import gliopinn.internal.Text;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Lays out a figure, in points. The plots of a row are of one size, and those of a column are in
 * line. A last row that is not full is stretched, so no corner stays empty.
 */
final class Layout {
  private static final double MARGIN = 1.5;

  final double width;
  double height;
  private final Look look;
  private final Map<String, Style> styles;
  private final List<Frame> frames = new ArrayList<>();
  private final int columns;
  private final int rows;
  private final double em;
  private final Key key;
  private final Type note;

  /** Where each plot's lettering begins on its left. */
  private final double[] edges;

  Layout(List<Plot> plots, Look look) {
    this.look = look;
    int n = plots.size();
    em = look.size;
    width = look.width > 0 ? look.width : n == 1 ? 360 : 500;
    int fitting = width > 55 * em && n % 6 == 3 ? 3 : width > 42 * em || n > 4 ? 2 : 1;
    columns = Math.min(n, look.columns > 0 ? look.columns : fitting);
    rows = (n + columns - 1) / columns;
    Lettering letters = new Lettering(look.typeface, em);
    for (Plot plot : plots) {
      frames.add(new Frame(plot, letters));
      frames.get(frames.size() - 1).letter = n == 1 ? "" : Page.letter(frames.size() - 1);
    }
    if (look.sharedAxes) {
      share();
    }
    styles = Style.of(plots, look);
    Map<String, Style> listed = new LinkedHashMap<>(styles);
    listed.keySet().removeIf(String::isBlank);
    if (isAt("NONE") || (isAt("") && listed.size() == 1)) {
      listed.clear();
    }
    double room =
        isAt("RIGHT") ? 0.35 * width : isInside() ? 0.6 * width / columns : width - 2 * MARGIN;
    key = new Key(listed, letters, room, isAt("RIGHT") || isInside());
    note = letters.stack(letters.times(0.875).lines(look.note, width - 2 * MARGIN), 0.5);
    edges = new double[n];
    arrange();
  }

  private boolean isAt(String place) {
    return look.legend.equals(place);
  }

  private boolean isInside() {
    return look.legend.contains("_");
  }

  /** Axes of the same label get one range, and only the outermost keeps its labels. */
  private void share() {
    for (Frame one : frames) {
      for (Frame other : frames) {
        one.x = isSame(one.plot.x(), other.plot.x()) ? one.x.and(other.x) : one.x;
        one.y = isSame(one.plot.y(), other.plot.y()) ? one.y.and(other.y) : one.y;
      }
    }
    for (int i = 0; i < frames.size(); i++) {
      Frame frame = frames.get(i);
      boolean above = i + columns < frames.size() / columns * columns;
      frame.labelsX = !above || !isSame(frame.plot.x(), frames.get(i + columns).plot.x());
      frame.labelsY = i % columns == 0 || !isSame(frame.plot.y(), frames.get(i - 1).plot.y());
    }
  }

  private static boolean isSame(Plot.Scale a, Plot.Scale b) {
    return a.label().equals(b.label()) && a.log() == b.log();
  }

  private List<Frame> row(int r) {
    return frames.subList(r * columns, Math.min(frames.size(), (r + 1) * columns));
  }

  private static double most(List<Frame> some, ToDoubleFunction<Frame> side) {
    return some.stream().mapToDouble(side).max().orElse(0);
  }

  /** The plots that have to be in line with plot c of row r, on its left side or its right. */
  private List<Frame> inLine(int r, int c, boolean left) {
    int count = row(r).size();
    boolean outer = c == (left ? 0 : count - 1);
    return IntStream.range(0, rows)
        .filter(other -> outer || row(other).size() == count)
        .mapToObj(other -> row(other).get(outer && !left ? row(other).size() - 1 : c))
        .toList();
  }

  /** Lettering depends on the size of its plot, and the other way round; a few passes settle it. */
  private void arrange() {
    double keyRoom = key.height == 0 ? 0 : key.height + 0.7 * em;
    double right = width - MARGIN - (isAt("RIGHT") && keyRoom > 0 ? key.width + em : 0);
    double top = MARGIN + (isAt("ABOVE") ? keyRoom : 0);
    double below = MARGIN + (isAt("BELOW") || isAt("") ? keyRoom : 0) + frames.get(0).room(note);
    double cell = right / columns;
    double tall =
        columns == 1 && rows > 1
            ? Math.max(0.34 * cell, 9 * em)
            : Math.max(0.5 * cell, Math.min(0.7 * cell, 15 * em));
    for (Frame frame : frames) {
      frame.box = new Rectangle2D.Double(0, 0, Math.max(cell - 5 * em, 3 * em), tall);
    }
    for (int pass = 0; pass < 4; pass++) {
      double[] tops = IntStream.range(0, rows).mapToDouble(r -> most(row(r), Frame::top)).toArray();
      double[] bottoms =
          IntStream.range(0, rows).mapToDouble(r -> most(row(r), Frame::bottom)).toArray();
      double around = top + below + (rows - 1) * 0.5 * em;
      for (int r = 0; r < rows; r++) {
        around += tops[r] + bottoms[r];
      }
      tall = look.height > 0 ? (look.height - around) / rows : tall;
      checkRoom(tall > 2 * em, "height");
      height = look.height > 0 ? look.height : Math.ceil(around + rows * tall);
      double y = top;
      for (int r = 0; r < rows; r++) {
        arrangeRow(r, y + tops[r], tall, right);
        y += tops[r] + tall + bottoms[r] + 0.5 * em;
      }
    }
    checkRoom(!isAt("RIGHT") || key.height < height, "height");
  }

  private void arrangeRow(int r, double y, double tall, double right) {
    int count = row(r).size();
    double[] lefts = new double[count];
    double[] rights = new double[count];
    double free = right - MARGIN - (count - 1) * em;
    for (int c = 0; c < count; c++) {
      lefts[c] = most(inLine(r, c, true), Frame::left);
      rights[c] = most(inLine(r, c, false), Frame::right);
      free -= lefts[c] + rights[c];
    }
    checkRoom(free / count > 2.5 * em, "width");
    double x = MARGIN;
    for (int c = 0; c < count; c++) {
      Frame frame = row(r).get(c);
      edges[r * columns + c] = x;
      frame.box = new Rectangle2D.Double(x + lefts[c], y, free / count, tall);
      x += lefts[c] + free / count + rights[c] + em;
    }
  }

  private void checkRoom(boolean enough, String side) {
    Check.that(
        enough,
        ("lettering of " + Text.digits(em, 3) + " pt leaves no room for " + rows + " by " + columns)
            + (" panels. Give the figure more " + side + ", another grid, or a smaller font"));
  }

  void paint(Graphics2D g) {
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    g.setRenderingHint(
        RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
    g.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    g.setColor(Color.WHITE);
    g.fill(new Rectangle2D.Double(0, 0, Math.ceil(width) + 1, Math.ceil(height) + 1));
    Painter painter = new Painter(g, styles, look.gridLines);
    for (int i = 0; i < frames.size(); i++) {
      Frame frame = frames.get(i);
      Rectangle2D box = frame.box;
      if (frame.plot.isForeign()) { // It brings its own lettering, so it takes that room too.
        double bottom = most(row(i / columns), Frame::bottom);
        frame.box =
            new Rectangle2D.Double(
                edges[i], box.getY(), box.getMaxX() - edges[i], box.getHeight() + bottom);
      }
      painter.paint(frame, edges[i]);
      frame.box = box;
    }
    paintKey(g);
    g.setColor(Style.GREY);
    note.draw(g, width / 2, height - MARGIN, 0.5, 1);
  }

  private void paintKey(Graphics2D g) {
    double x = (width - key.width) / 2;
    double y = isAt("ABOVE") ? MARGIN : height - MARGIN - frames.get(0).room(note) - key.height;
    if (isAt("RIGHT")) {
      x = width - MARGIN - key.width;
      y = (height - key.height) / 2;
    } else if (isInside() && key.height > 0) {
      Rectangle2D box = frames.get(0).box;
      x =
          look.legend.endsWith("LEFT")
              ? box.getX() + 0.6 * em
              : box.getMaxX() - 0.6 * em - key.width;
      y =
          look.legend.startsWith("TOP")
              ? box.getY() + 0.5 * em
              : box.getMaxY() - 0.5 * em - key.height;
      g.setColor(Color.WHITE);
      g.fill(new Rectangle2D.Double(x - 2, y - 2, key.width + 4, key.height + 4));
    }
    key.draw(g, x, y);
  }
}
