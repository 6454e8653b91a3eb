package gliopinn.internal.drawing;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Vectors;
import gliopinn.internal.drawing.Plot.Inset;
import gliopinn.internal.drawing.Plot.Kind;
import gliopinn.internal.drawing.Plot.ReferenceLine;
import gliopinn.internal.drawing.Plot.Series;
import gliopinn.internal.drawing.Plot.UserChart;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.AffineTransform;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;

/** Paints plots, from the back to the front. */
record Painter(Graphics2D g, Map<String, Style> styles, boolean gridLines) {

  /** A plot whose left margin begins at this edge. */
  void paint(Frame frame, double edge) {
    Plot plot = frame.plot;
    plot.all(UserChart.class)
        .forEach(u -> ChartRenderer.draw(g, u.chart(), frame.box, frame.em(1)));
    plot.all(Plot.Diagram.class).forEach(new DiagramPainter(g, frame)::paint);
    if (gridLines && plot.hasAxes() && !plot.hasHeatMap()) {
      Style.hairline(g, Style.FAINT);
      frame.xTicks().forEach(tick -> drawLine(frame, true, tick.fraction()));
      frame.verticalTicks(frame.y).forEach(tick -> drawLine(frame, false, tick.fraction()));
    }
    ChartRenderer renderer = new ChartRenderer(g, frame.box, frame.x, frame.y);
    frame.colourBars().forEach(bar -> renderer.draw(bar.heat(), bar.axis()));
    paintBars(frame);
    plot.all(ReferenceLine.class).forEach(line -> paint(frame, line));
    List<Series> backToFront = new ArrayList<>(plot.all(Series.class));
    backToFront.sort(Comparator.comparing(s -> s.kind() != Kind.BAND && s.kind() != Kind.ARROWS));
    for (Series series : backToFront) {
      Style style = Objects.requireNonNull(styles.get(series.name()));
      if (series.kind() == Kind.ARROWS) {
        paintArrows(frame, series, style);
      } else if (plot.hasHeatMap()) {
        renderer.drawWithHalo(series, style);
      } else {
        renderer.draw(series, style, 0);
      }
    }
    frame.drawAxes(g, edge);
    plot.all(Inset.class).forEach(inset -> paint(new InsetLayout(frame, inset)));
  }

  /** A bar takes 0.7 of its row. What lies beyond the axis is cut off at its end. */
  private void paintBars(Frame frame) {
    List<Plot.Bar> bars = frame.plot.all(Plot.Bar.class);
    DoubleUnaryOperator page =
        v -> frame.pageX(frame.x.log() && v <= 0 ? 0 : Vectors.clamp(frame.x.fraction(v), 0, 1));
    for (int k = 0; k < bars.size(); k++) {
      double[] values = bars.get(k).values();
      double y = frame.pageY(frame.barFraction(k));
      double half = 0.35 * frame.box.getHeight() / bars.size();
      Rectangle2D bar = new Rectangle2D.Double();
      bar.setFrameFromDiagonal(
          page.applyAsDouble(0), y - half, page.applyAsDouble(bars.get(k).median()), y + half);
      g.setColor(Style.BAR);
      g.fill(bar);
      Style.hairline(g, Color.BLACK);
      g.draw(bar);
      if (values.length > 1) {
        g.draw(
            new Line2D.Double(
                page.applyAsDouble(Doubles.min(values)),
                y,
                page.applyAsDouble(Doubles.max(values)),
                y));
        for (int i = 0; i < values.length; i++) {
          // Each dot has a height of its own, so that equal values can be counted.
          double top = y + 0.75 * half * (2.0 * i / (values.length - 1) - 1) - 1;
          if (Axis.isVisible(frame.x.fraction(values[i]))) {
            g.fill(new Ellipse2D.Double(page.applyAsDouble(values[i]) - 1, top, 2, 2));
          }
        }
      }
    }
  }

  /** A line across the whole plot, at a fraction of an axis. */
  private void drawLine(Frame frame, boolean vertical, double fraction) {
    Rectangle2D box = frame.box;
    double at = vertical ? frame.pageX(fraction) : frame.pageY(fraction);
    g.draw(
        vertical
            ? new Line2D.Double(at, box.getY(), at, box.getMaxY())
            : new Line2D.Double(box.getX(), at, box.getMaxX(), at));
  }

  /** A horizontal line has its label above it, or below if it is near the top. */
  private void paint(Frame frame, ReferenceLine line) {
    double fraction = (line.vertical() ? frame.x : frame.y).fraction(line.at());
    if (Axis.isVisible(fraction)) {
      Style.hairline(g, Style.GREY);
      drawLine(frame, line.vertical(), fraction);
      double y = frame.pageY(fraction);
      boolean below = y - frame.box.getY() < frame.em(1.4);
      TextBox label = frame.typesetter.line(line.vertical() ? "" : line.label());
      label.draw(g, frame.box.getX() + frame.em(0.4), y + (below ? 1 : -1), 0, below ? 0 : 1);
    }
  }

  /** Each is 0.6 of their spacing long, and tangent to a curve with its rates on the page. */
  private void paintArrows(Frame frame, Series field, Style style) {
    Rectangle2D box = frame.box;
    double length = 0.6 * Math.min(box.getWidth(), box.getHeight()) / Math.sqrt(field.x().length);
    g.setColor(style.colour());
    g.setStroke(style.stroke());
    for (int i = 0; i < field.x().length; i++) {
      double x = frame.pageX(frame.x.fraction(field.x()[i]));
      double y = frame.pageY(frame.y.fraction(field.y()[i]));
      double dx = field.a()[i] * derivative(frame.x, field.x()[i]) * box.getWidth();
      double dy = -field.b()[i] * derivative(frame.y, field.y()[i]) * box.getHeight();
      if (box.contains(x, y) && Double.isFinite(dx + dy) && (dx != 0 || dy != 0)) {
        arrow(g, x, y, Math.atan2(dy, dx), length);
      }
    }
  }

  /** The derivative of {@link Axis#fraction}. */
  private static double derivative(Axis axis, double value) {
    return (axis.log() ? 1 / (value * Math.log(10)) : 1) / (axis.high() - axis.low());
  }

  static void arrow(Graphics2D g, double x, double y, double angle, double length) {
    arrow(g, x, y, angle, length, Math.min(3, 0.45 * length));
  }

  /** An arrow with its middle at (x, y), and a head of this length. */
  static void arrow(Graphics2D g, double x, double y, double angle, double length, double head) {
    var toPage = AffineTransform.getTranslateInstance(x, y);
    toPage.rotate(angle);
    g.draw(toPage.createTransformedShape(new Line2D.Double(-length / 2, 0, length / 2 - head, 0)));
    Path2D tip = new Path2D.Double();
    tip.moveTo(length / 2, 0);
    tip.lineTo(length / 2 - head, 0.4 * head);
    tip.lineTo(length / 2 - head, -0.4 * head);
    tip.closePath();
    g.fill(toPage.createTransformedShape(tip));
  }

  private void paint(InsetLayout inset) {
    Style.hairline(g, Style.GREY);
    g.draw(inset.source);
    g.setColor(Color.WHITE);
    g.fill(inset.bounds());
    g.setColor(Style.GREY);
    g.draw(inset.connector());
    new Painter(g, styles, false).paint(inset.frame, inset.bounds().getX());
  }
}
