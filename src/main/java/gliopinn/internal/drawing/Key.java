package gliopinn.internal.drawing;

import gliopinn.internal.drawing.Plot.Kind;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A legend: entries in rows, in as few as a width allows, with their columns in line. */
final class Key {
  private record Entry(Style style, Type name) {}

  private final List<Entry> entries = new ArrayList<>();
  private final double sample;
  private final double em;
  private int columns;
  double width;
  double height;

  /** In one column, if stacked. */
  Key(Map<String, Style> styles, Lettering letters, double room, boolean stacked) {
    em = letters.size();
    sample = Math.min(24, room / 4);
    styles.forEach(
        (name, style) ->
            entries.add(new Entry(style, letters.block(name, room - sample - em / 2, 0))));
    int n = entries.size();
    for (int rows = stacked ? Math.max(1, n) : 1; rows <= n; rows++) {
      columns = (n + rows - 1) / rows;
      width = start(columns) - 1.5 * em;
      if (width <= room || columns == 1) {
        height = top((n + columns - 1) / columns) - 0.2 * em;
        break;
      }
    }
  }

  private double start(int column) {
    double[] widths = new double[columns];
    for (int i = 0; i < entries.size(); i++) {
      widths[i % columns] =
          Math.max(widths[i % columns], entries.get(i).name.width + sample + 2 * em);
    }
    return Arrays.stream(widths, 0, column).sum();
  }

  private double top(int row) {
    return IntStream.range(0, row)
        .mapToDouble(r -> most(r, name -> name.ascent) + most(r, name -> name.descent) + 0.2 * em)
        .sum();
  }

  private double most(int row, ToDoubleFunction<Type> size) {
    return entries.stream()
        .skip((long) row * columns)
        .limit(columns)
        .map(Entry::name)
        .mapToDouble(size)
        .max()
        .orElse(0);
  }

  /** Draws it from its top left corner. */
  void draw(Graphics2D g, double left, double top) {
    for (int i = 0; i < entries.size(); i++) {
      Entry entry = entries.get(i);
      double x = left + start(i % columns);
      double baseline = top + top(i / columns) + most(i / columns, name -> name.ascent);
      drawSample(g, entry.style, x, baseline - 0.3 * em);
      g.setColor(Color.BLACK);
      entry.name.draw(g, x + sample + em / 2, baseline - entry.name.ascent, 0, 0);
    }
  }

  private void drawSample(Graphics2D g, Style style, double x, double y) {
    Set<Kind> kinds = style.kinds();
    double middle = x + sample / 2;
    if (kinds.contains(Kind.BAND)) {
      g.setColor(style.tint());
      g.fill(new Rectangle2D.Double(x, y - 0.4 * em, sample, 0.8 * em));
    }
    g.setColor(style.colour());
    g.setStroke(style.stroke());
    if (kinds.contains(Kind.LINE) || kinds.contains(Kind.STEPS)) {
      g.draw(new Line2D.Double(x, y, x + sample, y));
    } else if (kinds.contains(Kind.ARROWS)) {
      Painter.arrow(g, middle, y, 0, sample / 2);
    }
    if (kinds.contains(Kind.BARS)) {
      g.setStroke(Style.stroke(0.6));
      g.draw(new Line2D.Double(middle, y - 0.55 * em, middle, y + 0.55 * em));
    }
    if (kinds.contains(Kind.BARS) || kinds.contains(Kind.POINTS)) {
      style.marker().paint(g, middle, y, 4);
    }
  }
}
