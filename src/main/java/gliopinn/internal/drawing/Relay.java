package gliopinn.internal.drawing;

import de.erichseifert.vectorgraphics2d.VectorGraphics2D;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Image;
import java.awt.Shape;
import java.awt.Stroke;
import java.awt.geom.AffineTransform;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.awt.image.ImageObserver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.knowm.xchart.internal.chartpart.Chart;

/**
 * Passes what XChart draws on to a box of the page. XChart strokes a curve segment by segment,
 * which restarts the dashes at every point, and its smooth curves are not the data's. So segments
 * that follow on are joined into one path, and those out of sight are cut away.
 */
final class Relay extends VectorGraphics2D {
  private final List<Consumer<Graphics2D>> steps = new ArrayList<>();
  private final AffineTransform toPage;
  private final UnaryOperator<Shape> warp;
  private final Rectangle2D box;
  private Path2D curve = new Path2D.Double();
  private List<Object> pen = List.of();
  private @Nullable Shape lastClip;

  private Relay(AffineTransform toPage, UnaryOperator<Shape> warp, Rectangle2D box) {
    this.toPage = toPage;
    this.warp = warp;
    this.box = box;
  }

  /**
   * Paints a chart at so many of its pixels to a point.
   *
   * @param warp moves each shape, once it is on the page
   */
  static void paint(
      Graphics2D g, Chart<?, ?> chart, Rectangle2D box, double density, UnaryOperator<Shape> warp) {
    int width = (int) Math.max(30, Math.round(box.getWidth() * density));
    int height = (int) Math.max(1, Math.round(box.getHeight() * density));
    var toPage = AffineTransform.getTranslateInstance(box.getX(), box.getY());
    toPage.scale(box.getWidth() / width, box.getHeight() / height);
    Relay relay = new Relay(toPage, warp, box);
    chart.paint(relay, width, height);
    relay.steps.forEach(step -> step.accept(g));
    g.setClip(null);
  }

  private AffineTransform whole() {
    AffineTransform whole = new AffineTransform(toPage);
    whole.concatenate(getTransform());
    return whole;
  }

  private void add(Consumer<Graphics2D> step) {
    pen = List.of(); // A curve that went on would lie under this step.
    Shape clip = getClip() == null ? box : whole().createTransformedShape(getClip()).getBounds2D();
    if (!Objects.equals(clip, lastClip)) {
      steps.add(g -> g.setClip(clip));
      lastClip = clip;
    }
    if (getPaint() instanceof Color colour && colour.getAlpha() > 0) {
      steps.add(g -> g.setColor(colour));
      steps.add(step);
    }
  }

  @Override
  public void fill(Shape shape) {
    Shape placed = warp.apply(whole().createTransformedShape(shape));
    if (getPaint() instanceof Color) {
      add(g -> g.fill(placed));
    } else {
      shade(placed.getBounds2D());
    }
  }

  /** A gradient, as a colour bar has, which not every writer knows: it goes as an image. */
  private void shade(Rectangle2D area) {
    var image = new BufferedImage(256, 256, BufferedImage.TYPE_INT_RGB);
    Graphics2D inside = image.createGraphics();
    inside.scale(256 / area.getWidth(), 256 / area.getHeight());
    inside.translate(-area.getX(), -area.getY());
    inside.transform(whole());
    inside.setPaint(getPaint());
    inside.fill(new Rectangle2D.Double(-1e4, -1e4, 2e4, 2e4));
    inside.dispose();
    place(image, area);
  }

  @Override
  public boolean drawImage(
      Image image, int x, int y, int w, int h, Color back, ImageObserver seer) {
    place(image, whole().createTransformedShape(new Rectangle2D.Double(x, y, w, h)).getBounds2D());
    return true;
  }

  private void place(Image image, Rectangle2D area) {
    steps.add(
        g -> {
          AffineTransform page = g.getTransform();
          g.translate(area.getX(), area.getY());
          g.scale(area.getWidth() / 100, area.getHeight() / 100);
          g.drawImage(image, 0, 0, 100, 100, null);
          g.setTransform(page);
        });
  }

  @Override
  public void draw(Shape shape) {
    if (!(shape instanceof Line2D line)) {
      stroke(warp.apply(whole().createTransformedShape(shape)));
      return;
    }
    Point2D from = whole().transform(line.getP1(), new Point2D.Double());
    Point2D to = whole().transform(line.getP2(), new Point2D.Double());
    double[] seen = inSight(from, to);
    if (seen[0] <= seen[1]) {
      List<Object> now = Arrays.asList(getPaint(), getStroke(), getClipBounds());
      if (!now.equals(pen)) {
        curve = new Path2D.Double();
        stroke(curve);
        pen = now;
      }
      Point2D start = between(from, to, seen[0]);
      if (curve.getCurrentPoint() == null || start.distance(curve.getCurrentPoint()) > 1e-6) {
        curve.moveTo(start.getX(), start.getY());
      }
      curve.lineTo(between(from, to, seen[1]).getX(), between(from, to, seen[1]).getY());
    }
  }

  private void stroke(Shape placed) {
    Stroke stroke =
        getStroke() instanceof BasicStroke own
            ? Style.scaled(own, toPage.getScaleY())
            : getStroke();
    add(
        g -> {
          g.setStroke(stroke);
          g.draw(placed);
        });
  }

  /** The first and the last share of a segment that lie in the box or just outside it. */
  private double[] inSight(Point2D from, Point2D to) {
    double[] seen = {0, 1};
    double[][] sides = {
      {from.getX(), to.getX(), box.getMinX() - 5, box.getMaxX() + 5},
      {from.getY(), to.getY(), box.getMinY() - 5, box.getMaxY() + 5}
    };
    for (double[] side : sides) {
      double enters = (side[2] - side[0]) / (side[1] - side[0]);
      double leaves = (side[3] - side[0]) / (side[1] - side[0]);
      seen[0] = Math.max(seen[0], Math.min(enters, leaves));
      seen[1] = Math.min(seen[1], Math.max(enters, leaves));
    }
    return seen;
  }

  private static Point2D between(Point2D from, Point2D to, double share) {
    return new Point2D.Double(
        from.getX() + share * (to.getX() - from.getX()),
        from.getY() + share * (to.getY() - from.getY()));
  }
}
