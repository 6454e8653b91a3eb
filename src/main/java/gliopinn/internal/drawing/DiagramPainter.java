package gliopinn.internal.drawing;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.AffineTransform;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.awt.geom.RoundRectangle2D;
import java.util.stream.Stream;

/** Paints a diagram into a frame. Lengths are in ems. */
record DiagramPainter(Graphics2D g, Frame frame) {
  private static final double BOX_WIDTH = 8.4, BOX_HEIGHT = 3.2;

  /** Between a link's end and its box, and between a link and its label. */
  private static final double GAP = 0.35;

  /** The length of an arrow's head, and half the width of a bar. */
  private static final double HEAD = 0.7;

  void paint(Plot.Diagram diagram) {
    diagram.links().forEach(this::paint);
    diagram.links().stream()
        .flatMap(l -> Stream.of(l.from(), l.to()))
        .distinct()
        .forEach(this::paint);
  }

  /** A box at a fraction of 0 or 1 touches the edge of the frame. */
  private Rectangle2D bounds(Plot.Box box) {
    double width = frame.em(BOX_WIDTH);
    double height = frame.em(BOX_HEIGHT);
    return new Rectangle2D.Double(
        frame.pageX(box.x()) - box.x() * width,
        frame.pageY(box.y()) - (1 - box.y()) * height,
        width,
        height);
  }

  private void paint(Plot.Box box) {
    Rectangle2D r = bounds(box);
    var shape =
        new RoundRectangle2D.Double(
            r.getX(), r.getY(), r.getWidth(), r.getHeight(), frame.em(1), frame.em(1));
    g.setColor(new Color(box.colour()));
    g.fill(shape);
    Style.hairline(g, Color.BLACK);
    g.draw(shape);
    TextBox label = frame.typesetter.block(box.label(), r.getWidth() - frame.em(2 * GAP), 0.5);
    label.draw(g, r.getCenterX(), r.getCenterY(), 0.5, 0.5);
  }

  private void paint(Plot.Link link) {
    Rectangle2D from = bounds(link.from());
    Rectangle2D to = bounds(link.to());
    double dx = to.getCenterX() - from.getCenterX();
    double dy = to.getCenterY() - from.getCenterY();
    // The share of the way between the middles that lies inside each box.
    double inside = Math.min(from.getWidth() / Math.abs(dx), from.getHeight() / Math.abs(dy)) / 2;
    double end = (0.5 - inside) * Math.hypot(dx, dy) - frame.em(dx * dy == 0 ? GAP : GAP + HEAD);
    double x = from.getCenterX() + dx / 2;
    double y = from.getCenterY() + dy / 2;

    double head = frame.em(HEAD);
    g.setColor(new Color(link.colour()));
    g.setStroke(Style.stroke(1.2));
    if (link.inhibits()) {
      var toPage = AffineTransform.getTranslateInstance(x, y);
      toPage.rotate(dx, dy);
      g.draw(toPage.createTransformedShape(new Line2D.Double(-end, 0, end, 0)));
      g.draw(toPage.createTransformedShape(new Line2D.Double(end, -head, end, head)));
    } else {
      Painter.arrow(g, x, y, Math.atan2(dy, dx), 2 * end, head);
    }
    g.setColor(Color.BLACK);
    TextBox label = frame.typesetter.line(link.label());
    double gap = frame.em(GAP);
    if (dy == 0) {
      label.draw(g, x, y - gap, 0.5, 1);
    } else {
      label.draw(g, x + gap, y, 0, dx == 0 ? 0.5 : 0);
    }
  }
}
