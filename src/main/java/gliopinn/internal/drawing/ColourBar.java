package gliopinn.internal.drawing;

import gliopinn.internal.drawing.Plot.Heat;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The scale of a heat map, to the right of its plot. It is a heat map of one column. */
record ColourBar(Frame frame, Heat heat) {
  private static final int SHADES = 128;

  Axis axis() {
    return Axis.of(new Plot.Scale(""), Arrays.stream(heat.z()), 0);
  }

  double width() {
    return frame.em(2.4) + frame.widest(frame.ticks(axis())) + frame.room(label());
  }

  private Type label() {
    return frame.upward(heat.label());
  }

  void draw(Graphics2D g) {
    Rectangle2D box = frame.box;
    var bar =
        new Rectangle2D.Double(
            box.getMaxX() + frame.em(0.8), box.getY(), frame.em(1), box.getHeight());
    Axis unit = new Axis(0, 1, false);
    double[] shades = IntStream.range(0, SHADES).mapToDouble(k -> (k + 0.5) / SHADES).toArray();
    new Charts(g, bar, unit, unit)
        .draw(new Heat("", new double[] {0.5}, shades, new double[][] {shades}), unit);
    g.setColor(Color.BLACK);
    g.setStroke(Style.stroke(0.5));
    g.draw(bar);
    frame.drawTicks(g, axis(), bar.getMaxX(), 1, true);
    label().drawUpward(g, box.getMaxX() + width() - label().height(), box.getCenterY());
  }
}
