package gliopinn.internal.drawing;

import de.erichseifert.vectorgraphics2d.VectorGraphics2D;
import java.awt.Shape;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;

/**
 * Joins the line segments drawn on it into one path. XChart strokes a curve segment by segment,
 * which restarts the dashes at every point, so that a dense dashed curve would come out solid.
 */
final class Tracer extends VectorGraphics2D {
  final Path2D path = new Path2D.Double();

  @Override
  public void draw(Shape shape) {
    if (shape instanceof Line2D line) {
      if (!line.getP1().equals(path.getCurrentPoint())) {
        path.moveTo(line.getX1(), line.getY1());
      }
      path.lineTo(line.getX2(), line.getY2());
    }
  }
}
