package gliopinn.internal.drawing;

import gliopinn.internal.drawing.Axis.Tick;
import gliopinn.internal.drawing.Plot.Foreign;
import gliopinn.internal.drawing.Plot.Heat;
import gliopinn.internal.drawing.Plot.Inset;
import gliopinn.internal.drawing.Plot.Kind;
import gliopinn.internal.drawing.Plot.Mark;
import gliopinn.internal.drawing.Plot.Series;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.AffineTransform;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Paints plots, from the back to the front. */
record Painter(Graphics2D g, Map<String, Style> styles, boolean gridLines) {

  /** A plot, with its lettering from an edge on its left. */
  void paint(Frame frame, double edge) {
    Plot plot = frame.plot;
    for (Foreign foreign : plot.all(Foreign.class)) {
      Charts.draw(g, foreign.chart(), frame.box, frame.em(1));
    }
    if (gridLines && !plot.isForeign() && plot.all(Heat.class).isEmpty()) {
      paintGrid(frame);
    }
    Charts charts = new Charts(g, frame.box, frame.x, frame.y);
    plot.all(Heat.class).forEach(heat -> charts.draw(heat, new ColourBar(frame, heat).axis()));
    plot.all(Mark.class).forEach(mark -> paint(frame, mark));
    List<Series> backFirst = new ArrayList<>(plot.all(Series.class));
    backFirst.sort(Comparator.comparing(s -> s.kind() != Kind.BAND && s.kind() != Kind.ARROWS));
    for (Series series : backFirst) {
      Style style = Objects.requireNonNull(styles.get(series.name()));
      if (series.kind() == Kind.ARROWS) {
        paintArrows(frame, series, style);
      } else if (plot.all(Heat.class).isEmpty()) {
        charts.draw(series, style);
      } else {
        charts.drawEdged(series, style);
      }
    }
    frame.drawAround(g, edge);
    plot.all(Inset.class).forEach(inset -> paint(new Zoom(frame, inset)));
  }

  private void paintGrid(Frame frame) {
    Rectangle2D box = frame.box;
    g.setColor(Style.FAINT);
    g.setStroke(Style.stroke(0.5));
    for (Tick tick : frame.ticksX()) {
      double at = box.getX() + tick.share() * box.getWidth();
      g.draw(new Line2D.Double(at, box.getY(), at, box.getMaxY()));
    }
    for (Tick tick : frame.ticks(frame.y)) {
      double at = box.getMaxY() - tick.share() * box.getHeight();
      g.draw(new Line2D.Double(box.getX(), at, box.getMaxX(), at));
    }
  }

  private void paint(Frame frame, Mark mark) {
    Rectangle2D box = frame.box;
    double at = mark.upright() ? frame.across(mark.at()) : frame.up(mark.at());
    if (Math.abs((mark.upright() ? frame.x : frame.y).share(mark.at()) - 0.5) < 0.5 + 1e-9) {
      g.setColor(Style.GREY);
      g.setStroke(Style.stroke(0.5));
      g.draw(
          mark.upright()
              ? new Line2D.Double(at, box.getY(), at, box.getMaxY())
              : new Line2D.Double(box.getX(), at, box.getMaxX(), at));
      boolean below = at - box.getY() < frame.em(1.4);
      Type label = frame.letters.line(mark.upright() ? "" : mark.label());
      label.draw(g, box.getX() + frame.em(0.4), at + (below ? 1 : -1), 0, below ? 0 : 1);
    }
  }

  /** All of one length, in the direction that a curve with those rates would have on the page. */
  private void paintArrows(Frame frame, Series field, Style style) {
    Rectangle2D box = frame.box;
    double length = 0.6 * Math.min(box.getWidth(), box.getHeight()) / Math.sqrt(field.x().length);
    g.setColor(style.colour());
    g.setStroke(style.stroke());
    for (int i = 0; i < field.x().length; i++) {
      double x = frame.across(field.x()[i]);
      double y = frame.up(field.y()[i]);
      double dx = field.a()[i] * slope(frame.x, field.x()[i]) * box.getWidth();
      double dy = -field.b()[i] * slope(frame.y, field.y()[i]) * box.getHeight();
      if (box.contains(x, y) && Double.isFinite(dx + dy) && (dx != 0 || dy != 0)) {
        arrow(g, x, y, Math.atan2(dy, dx), length);
      }
    }
  }

  private static double slope(Axis axis, double value) {
    return (axis.log() ? 1 / (value * Math.log(10)) : 1) / (axis.high() - axis.low());
  }

  static void arrow(Graphics2D g, double x, double y, double angle, double length) {
    var place = AffineTransform.getTranslateInstance(x, y);
    place.rotate(angle);
    double head = Math.min(3, 0.45 * length);
    g.draw(place.createTransformedShape(new Line2D.Double(-length / 2, 0, length / 2 - head, 0)));
    Path2D tip = new Path2D.Double();
    tip.moveTo(length / 2, 0);
    tip.lineTo(length / 2 - head, 0.4 * head);
    tip.lineTo(length / 2 - head, -0.4 * head);
    tip.closePath();
    g.fill(place.createTransformedShape(tip));
  }

  private void paint(Zoom zoom) {
    g.setColor(Style.GREY);
    g.setStroke(Style.stroke(0.5));
    g.draw(zoom.source);
    g.setColor(Color.WHITE);
    g.fill(zoom.around());
    g.setColor(Style.GREY);
    g.draw(zoom.link());
    new Painter(g, styles, false).paint(zoom.frame, zoom.around().getX());
  }
}
