package gliopinn.internal.drawing;

import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Shape;
import java.awt.font.FontRenderContext;
import java.awt.geom.AffineTransform;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.List;

/** Text that has been set: runs of letters and rules, around a baseline that starts at (0, 0). */
final class Type {
  private static final FontRenderContext EXACT = new FontRenderContext(null, true, true);

  record Run(String text, Font font, double x, double y, double width) {}

  private final List<Run> runs = new ArrayList<>();
  private final List<Shape> rules = new ArrayList<>();
  double width;

  /** How far the ink reaches above the baseline, and below it. */
  double ascent;

  double descent;

  /** Letters of one font. */
  static Type of(String text, Font font, double size) {
    Type type = new Type();
    Font large = font.deriveFont(1000f);
    Rectangle2D ink = large.createGlyphVector(EXACT, text).getOutline().getBounds2D();
    String shown = text.stripLeading();
    String spaces = text.substring(0, text.length() - shown.length());
    double indent = large.getStringBounds(spaces, EXACT).getWidth() * size / 1000;
    type.width = large.getStringBounds(text, EXACT).getWidth() * size / 1000;
    if (!shown.isEmpty()) {
      type.runs.add(new Run(shown, font.deriveFont((float) size), indent, 0, type.width - indent));
    }
    type.ascent = -ink.getMinY() * size / 1000;
    type.descent = ink.getMaxY() * size / 1000;
    return type;
  }

  double height() {
    return ascent + descent;
  }

  /** Adds other type with its origin at (x, y); y grows downward. */
  Type put(Type other, double x, double y) {
    other.runs.forEach(
        run -> runs.add(new Run(run.text, run.font, run.x + x, run.y + y, run.width)));
    var shift = AffineTransform.getTranslateInstance(x, y);
    other.rules.forEach(rule -> rules.add(shift.createTransformedShape(rule)));
    width = Math.max(width, x + other.width);
    ascent = Math.max(ascent, other.ascent - y);
    descent = Math.max(descent, other.descent + y);
    return this;
  }

  Type then(Type other) {
    return put(other, width, 0);
  }

  Type space(double length) {
    width += length;
    return this;
  }

  Type rule(Shape shape) {
    rules.add(shape);
    ascent = Math.max(ascent, -shape.getBounds2D().getMinY());
    return this;
  }

  /** Draws it with these shares of its width and its height to the left of x and above y. */
  void draw(Graphics2D g, double x, double y, double across, double down) {
    double left = x - across * width;
    double base = y - down * height() + ascent;
    if (g instanceof Svg svg && !runs.isEmpty()) {
      svg.drawRuns(runs, left, base);
    } else {
      for (Run run : runs) {
        g.setFont(run.font);
        g.drawString(run.text, (float) (left + run.x), (float) (base + run.y));
      }
    }
    var shift = AffineTransform.getTranslateInstance(left, base);
    rules.forEach(rule -> g.fill(shift.createTransformedShape(rule)));
  }

  /** Draws it reading upward, from x to the right, and with its middle at y. */
  void drawUpward(Graphics2D g, double x, double y) {
    // The transform is put back by hand: in SVG, disposing of a copy of g does not undo it.
    AffineTransform upright = g.getTransform();
    g.translate(x, y);
    g.rotate(-Math.PI / 2);
    draw(g, 0, 0, 0.5, 0);
    g.setTransform(upright);
  }
}
