package gliopinn.internal.drawing;

import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.drawing.TextBox.Run;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Shape;
import java.awt.geom.AffineTransform;
import java.awt.geom.Line2D;
import java.awt.geom.PathIterator;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Records a drawing as short pieces of SVG, for a screen. A shape's coordinates are a piece apart
 * from its style, so the frames of an animation share all pieces but the coordinates that move.
 *
 * <p>Coordinates are whole numbers, each relative to the one before. Points that hardly bend a line
 * are left out, as in Douglas and Peucker, The Canadian Cartographer 10 (1973).
 */
final class SvgRecorder extends SvgGraphics {
  /** Coordinates per point. One of them is under a pixel when a figure fills a 4K screen. */
  static final int UNITS = 10;

  /** How far a line may be from its points, in those units: a tenth of a curve's thickness. */
  private static final double TOLERANCE = 1;

  final List<String> pieces = new ArrayList<>();

  @Override
  public void fill(Shape shape) {
    add(shape, paint("fill"));
  }

  @Override
  public void draw(Shape shape) {
    BasicStroke stroke = Style.scaled((BasicStroke) getStroke(), UNITS);
    String style = " fill=\"none\"" + paint("stroke");
    style += " stroke-width=\"" + Text.digits(stroke.getLineWidth(), 3) + "\"";
    float[] dashes = stroke.getDashArray();
    if (dashes != null) {
      var lengths = Lists.of(dashes.length, i -> Text.digits(dashes[i], 3));
      style += " stroke-dasharray=\"" + String.join(" ", lengths) + "\"";
    }
    add(shape, style);
  }

  @Override
  void drawRuns(List<Run> runs, double left, double baseline) {
    double[] matrix = new double[6];
    toPage().getMatrix(matrix);
    String transform = String.join(" ", Lists.of(6, i -> Text.fixed(matrix[i], 1)));
    String x = Text.fixed(left + runs.get(0).x(), 2);
    String y = Text.fixed(baseline + runs.get(0).y(), 2);
    String place = " transform=\"matrix(" + transform + ")\" x=\"" + x + "\" y=\"" + y + "\"";
    pieces.add("<text" + paint("fill") + place + ">" + spans(runs, left) + "</text>");
  }

  private AffineTransform toPage() {
    AffineTransform transform = AffineTransform.getScaleInstance(UNITS, UNITS);
    transform.concatenate(getTransform());
    return transform;
  }

  private String paint(String part) {
    Color colour = getColor();
    String opacity = " " + part + "-opacity=\"" + Text.digits(colour.getAlpha() / 255.0, 2) + "\"";
    return String.format(Locale.ROOT, " %s=\"#%06x\"", part, colour.getRGB() & 0xFFFFFF)
        + (colour.getAlpha() < 255 ? opacity : "");
  }

  /** An inner svg element cuts off what lies outside it. Every clip here is a rectangle. */
  private void add(Shape shape, String style) {
    String before = "";
    if (getClip() != null) {
      Rectangle2D clip = toPage().createTransformedShape(getClip()).getBounds2D();
      before =
          "<svg x=\"%1$s\" y=\"%2$s\" width=\"%3$s\" height=\"%4$s\" viewBox=\"%1$s %2$s %3$s %4$s\">"
              .formatted(
                  Math.round(clip.getX()),
                  Math.round(clip.getY()),
                  Math.round(clip.getWidth()),
                  Math.round(clip.getHeight()));
    }
    pieces.add(before + "<path" + style + " d=\"");
    String after = before.isEmpty() ? "\"/>" : "\"/></svg>";
    pieces.add(path(shape.getPathIterator(toPage(), TOLERANCE)) + after);
  }

  private static String path(PathIterator segments) {
    StringBuilder path = new StringBuilder();
    List<double[]> line = new ArrayList<>();
    for (; !segments.isDone(); segments.next()) {
      double[] point = new double[6];
      int kind = segments.currentSegment(point);
      if (kind != PathIterator.SEG_LINETO) {
        path.append(polyline(line));
        line.clear();
      }
      if (kind == PathIterator.SEG_CLOSE) {
        path.append('z');
      } else {
        line.add(point);
      }
    }
    return path.append(polyline(line)).toString().replace(" -", "-");
  }

  private static String polyline(List<double[]> points) {
    StringBuilder text = new StringBuilder();
    long x = 0;
    long y = 0;
    // The ends of the stretches that are still to be drawn, with the nearest last.
    List<Integer> ends =
        new ArrayList<>(points.size() < 2 ? List.of() : List.of(points.size() - 1, 0));
    for (int from = 0, count = 0; !ends.isEmpty(); ) {
      int to = ends.get(ends.size() - 1);
      int farthest = farthest(points, from, to);
      if (farthest != to) {
        ends.add(farthest);
        continue;
      }
      long dx = Math.round(points.get(to)[0]) - x;
      long dy = Math.round(points.get(to)[1]) - y;
      text.append(count == 0 ? 'M' : count == 1 ? 'l' : ' ').append(dx).append(' ').append(dy);
      x += dx;
      y += dy;
      count++;
      from = ends.remove(ends.size() - 1);
    }
    return text.toString();
  }

  /** The point between two that is farthest from their segment, or the second if none is far. */
  private static int farthest(List<double[]> points, int from, int to) {
    double[] a = points.get(from);
    double[] b = points.get(to);
    int farthest = to;
    double largest = TOLERANCE;
    for (int i = from + 1; i < to; i++) {
      double distance =
          Line2D.ptSegDist(a[0], a[1], b[0], b[1], points.get(i)[0], points.get(i)[1]);
      if (distance > largest) {
        largest = distance;
        farthest = i;
      }
    }
    return farthest;
  }
}
