package gliopinn.internal.drawing;

import gliopinn.internal.drawing.Plot.Inset;
import gliopinn.internal.drawing.Plot.Mark;
import gliopinn.internal.drawing.Plot.Series;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.List;

/** Places an inset where it hides the least of its plot. */
final class Zoom {
  /** The plot is divided into so many squares each way, which are inked or not. */
  private static final int SQUARES = 40;

  final Frame frame;

  /** The part of the plot that is enlarged. */
  final Rectangle2D source = new Rectangle2D.Double();

  private final Frame outer;
  private final boolean[][] inked = new boolean[SQUARES][SQUARES];

  Zoom(Frame outer, Inset inset) {
    this.outer = outer;
    Plot whole = outer.plot;
    List<Plot.Layer> layers =
        whole.layers().stream()
            .filter(layer -> layer instanceof Series || layer instanceof Mark)
            .map(layer -> layer instanceof Mark m ? new Mark(m.upright(), m.at(), "") : layer)
            .toList();
    Plot.Scale x = whole.x().labelled("").between(inset.x().lowest(), inset.x().highest());
    Plot.Scale y = whole.y().labelled("").between(inset.y().lowest(), inset.y().highest());
    frame = new Frame(new Plot("", x, y, layers), outer.letters);
    source.setFrameFromDiagonal(
        outer.across(frame.x.value(0)), outer.up(frame.y.value(0)),
        outer.across(frame.x.value(1)), outer.up(frame.y.value(1)));
    Rectangle2D.intersect(source, outer.box, source);
    whole.all(Series.class).forEach(this::ink);
    place();
  }

  private void ink(Series series) {
    for (double[] heights : series.heights().filter(v -> v.length > 0).toList()) {
      for (int i = 0; i < heights.length; i++) {
        int before = series.kind() == Plot.Kind.POINTS ? i : Math.max(0, i - 1);
        double[] from = {outer.x.share(series.x()[before]), outer.y.share(heights[before])};
        double[] to = {outer.x.share(series.x()[i]), outer.y.share(heights[i])};
        double steps = Math.min(1e3, 1 + SQUARES * Math.hypot(to[0] - from[0], to[1] - from[1]));
        for (int k = 0; k <= steps; k++) {
          double across = SQUARES * (from[0] + k / steps * (to[0] - from[0]));
          double up = SQUARES * (from[1] + k / steps * (to[1] - from[1]));
          if (across >= 0 && across < SQUARES && up >= 0 && up < SQUARES) {
            inked[(int) across][(int) up] = true;
          }
        }
      }
    }
  }

  private void place() {
    Rectangle2D plot = outer.box;
    Rectangle2D best = plot;
    double least = Double.POSITIVE_INFINITY;
    for (int size = 0; size < 12; size++) {
      double width = (0.5 - 0.05 * (size % 4)) * plot.getWidth();
      double height = (0.62 - 0.06 * (size - size % 4) / 2) * plot.getHeight();
      frame.box = new Rectangle2D.Double(0, 0, width, height);
      double[] sides = {frame.left(), frame.right(), frame.top(), frame.bottom()};
      double wide = sides[0] + width + sides[1];
      double high = sides[2] + height + sides[3];
      for (int at = 0; at < 25; at++) {
        double x = plot.getX() + 3 + (plot.getWidth() - wide - 6) * (at % 5) / 4;
        double y = plot.getY() + 1 + (plot.getHeight() - high - 3) * (at - at % 5) / 20;
        double cost =
            hidden(new Rectangle2D.Double(x, y, wide, high))
                - 2 * width * height / (plot.getWidth() * plot.getHeight());
        if (cost < least) {
          least = cost;
          best = new Rectangle2D.Double(x + sides[0], y + sides[2], width, height);
        }
      }
    }
    frame.box = best;
  }

  private double hidden(Rectangle2D area) {
    Rectangle2D plot = outer.box;
    double hidden = area.intersects(source) ? 20 : 0;
    for (int i = 0; i < SQUARES; i++) {
      for (int j = 0; j < SQUARES; j++) {
        double x = plot.getX() + (i + 0.5) / SQUARES * plot.getWidth();
        double y = plot.getMaxY() - (j + 0.5) / SQUARES * plot.getHeight();
        hidden += inked[i][j] && area.intersects(x - 2, y - 2, 4, 4) ? 1 : 0;
      }
    }
    return hidden;
  }

  /** The inset with its lettering. */
  Rectangle2D around() {
    Rectangle2D box = frame.box;
    return new Rectangle2D.Double(
        box.getX() - frame.left(),
        box.getY() - frame.top(),
        frame.left() + box.getWidth() + frame.right(),
        frame.top() + box.getHeight() + frame.bottom());
  }

  /** The shortest line from what is enlarged to the inset, clear of the inset's lettering. */
  Line2D link() {
    Rectangle2D box = frame.box;
    Rectangle2D to = source.getCenterX() > box.getMaxX() ? box : around();
    double x = nearest(to.getCenterX(), source.getMinX(), source.getMaxX());
    double y = nearest(box.getCenterY(), source.getMinY(), source.getMaxY());
    return new Line2D.Double(
        x, y, nearest(x, to.getMinX(), to.getMaxX()), nearest(y, to.getMinY(), to.getMaxY()));
  }

  private static double nearest(double value, double low, double high) {
    return Math.max(low, Math.min(high, value));
  }
}
