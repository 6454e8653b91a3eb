package gliopinn.internal.drawing;

import gliopinn.internal.drawing.Axis.Tick;
import gliopinn.internal.drawing.Plot.Heat;
import gliopinn.internal.drawing.Plot.Kind;
import gliopinn.internal.drawing.Plot.Mark;
import gliopinn.internal.drawing.Plot.Series;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The axes of one plot, the lettering around them, and the room that this takes on each side. */
final class Frame {
  private static final double TICK = 2.5;

  final Plot plot;
  final Lettering letters;
  Axis x;
  Axis y;

  /** Its letter in brackets, if it is one of several. */
  String letter = "";

  /** False where a neighbour's labels serve for this plot too. */
  boolean labelsX = true;

  boolean labelsY = true;

  /** The plot's own area. Until the page is laid out, it is a guess of its size. */
  Rectangle2D box = new Rectangle2D.Double();

  Frame(Plot plot, Lettering letters) {
    this.plot = plot;
    this.letters = letters;
    List<Series> all = plot.all(Series.class);
    List<Heat> heat = plot.all(Heat.class);
    boolean dots = all.stream().anyMatch(s -> s.kind() == Kind.POINTS || s.kind() == Kind.BARS);
    Stream<double[]> levels = marks(false).map(mark -> new double[] {mark.at()});
    x =
        Axis.of(
            plot.x(),
            Stream.concat(
                all.stream().map(Series::x),
                heat.stream().map(h -> Charts.edges(h.x(), plot.x().log()))),
            dots && heat.isEmpty() ? 0.05 : 0);
    y =
        Axis.of(
            plot.y(),
            Stream.concat(
                Stream.concat(levels, all.stream().flatMap(this::heightsInSight)),
                heat.stream().map(h -> Charts.edges(h.y(), plot.y().log()))),
            heat.isEmpty() ? 0.05 : 0);
  }

  /** Of the points on the horizontal axis, and of a curve also where it crosses the ends. */
  private Stream<double[]> heightsInSight(Series series) {
    double[] at = Arrays.stream(series.x()).map(x::share).toArray();
    boolean curve = series.kind() == Kind.LINE || series.kind() == Kind.BAND;
    return series
        .heights()
        .map(
            v -> {
              var seen = DoubleStream.builder();
              for (int i = 0; i < v.length; i++) {
                seen.add(at[i] > -1e-9 && at[i] < 1 + 1e-9 ? v[i] : Double.NaN);
                for (int end = 0; i > 0 && end <= 1; end++) {
                  double share = (end - at[i - 1]) / (at[i] - at[i - 1]);
                  if (share > 0 && share < 1 && (curve || series.kind() == Kind.STEPS)) {
                    seen.add(v[i - 1] + (curve ? share * (v[i] - v[i - 1]) : 0));
                  }
                }
              }
              return seen.build().toArray();
            });
  }

  Stream<Mark> marks(boolean upright) {
    return plot.all(Mark.class).stream().filter(mark -> mark.upright() == upright);
  }

  double across(double value) {
    return box.getX() + x.share(value) * box.getWidth();
  }

  double up(double value) {
    return box.getMaxY() - y.share(value) * box.getHeight();
  }

  /** As many as have room for their labels. */
  List<Tick> ticksX() {
    for (int steps = 6; ; steps--) {
      List<Tick> ticks = x.ticks(steps);
      double apart = Double.POSITIVE_INFINITY;
      for (int i = 1; i < ticks.size(); i++) {
        apart = Math.min(apart, (ticks.get(i).share() - ticks.get(i - 1).share()) * box.getWidth());
      }
      if (steps == 1 || widest(ticks) + em(0.9) < apart) {
        return ticks;
      }
    }
  }

  List<Tick> ticks(Axis upright) {
    return upright.ticks(Math.max(2, Math.min(6, box.getHeight() / em(1.6))));
  }

  double widest(List<Tick> ticks) {
    return ticks.stream().mapToDouble(tick -> letters.line(tick.label()).width).max().orElse(0);
  }

  double em(double count) {
    return count * letters.size();
  }

  private Type title() {
    return letters.block(plot.title(), box.getWidth(), 0.5);
  }

  private Type labelX() {
    return letters.block(labelsX ? plot.x().label() : "", box.getWidth() + em(1), 0.5);
  }

  Type upward(String label) {
    return letters.block(label, box.getHeight() + em(1.5), 0.5);
  }

  private Type labelY() {
    return upward(labelsY ? plot.y().label() : "");
  }

  /** A label's height and its gap; nothing for none. */
  double room(Type label) {
    return label.height() == 0 ? 0 : label.height() + em(0.35);
  }

  double left() {
    if (plot.isForeign()) {
      return 0;
    }
    double ticks = Math.max(labelsY ? widest(ticks(y)) + TICK + 2 : em(1), overhang(0));
    return Math.max(
        room(labelY()) + ticks, plot.title().isBlank() || letter.isEmpty() ? 0 : em(1.6));
  }

  double right() {
    double bar =
        plot.all(Heat.class).stream().mapToDouble(h -> new ColourBar(this, h).width()).sum();
    return plot.isForeign() ? 0 : Math.max(bar, overhang(1));
  }

  /** How far the labels of ticks and marks reach past one end of the box. */
  private double overhang(int end) {
    return Stream.concat(
            ticksX().stream(), marks(true).map(mark -> new Tick(x.share(mark.at()), mark.label())))
        .mapToDouble(
            t -> letters.line(t.label()).width / 2 - Math.abs(t.share() - end) * box.getWidth())
        .filter(Double::isFinite)
        .reduce(0, Math::max);
  }

  private double marksHeight() {
    return marks(true).anyMatch(mark -> !mark.label().isBlank()) ? em(1.3) : 0;
  }

  double top() {
    return Math.max(marksHeight() + room(title()), letter.isEmpty() ? em(0.7) : em(1.7));
  }

  double bottom() {
    return plot.isForeign() ? 0 : labelsX ? TICK + em(1.35) + room(labelX()) : TICK;
  }

  /** Draws all that lies outside the box, with the letter and the vertical label at an edge. */
  void drawAround(Graphics2D g, double edge) {
    g.setColor(Color.BLACK);
    letters.line(letter).draw(g, edge, box.getY() - top() + em(0.1), 0, 0);
    title().draw(g, box.getCenterX(), box.getY() - marksHeight() - em(0.35), 0.5, 1);
    if (plot.isForeign()) {
      return;
    }
    g.setStroke(Style.stroke(0.6));
    g.draw(box);
    g.setStroke(Style.stroke(0.5));
    for (Tick tick : ticksX()) {
      double at = box.getX() + tick.share() * box.getWidth();
      g.draw(new Line2D.Double(at, box.getMaxY(), at, box.getMaxY() + TICK));
      Type label = letters.line(labelsX ? tick.label() : "");
      label.draw(g, at, box.getMaxY() + TICK + em(1.35), 0.5, 1);
    }
    drawTicks(g, y, box.getX(), -1, labelsY);
    labelX().draw(g, box.getCenterX(), box.getMaxY() + bottom(), 0.5, 1);
    if (labelY().height() > 0) {
      labelY().drawUpward(g, edge, box.getCenterY());
    }
    marks(true)
        .filter(mark -> Math.abs(x.share(mark.at()) - 0.5) < 0.5 + 1e-9)
        .forEach(
            m -> letters.line(m.label()).draw(g, across(m.at()), box.getY() - em(0.2), 0.5, 1));
    plot.all(Heat.class).forEach(heat -> new ColourBar(this, heat).draw(g));
  }

  /** The ticks of an upright axis, to the left of a line for side −1 and to its right for 1. */
  void drawTicks(Graphics2D g, Axis axis, double line, int side, boolean labelled) {
    for (Tick tick : ticks(axis)) {
      double at = box.getMaxY() - tick.share() * box.getHeight();
      g.draw(new Line2D.Double(line, at, line + side * TICK, at));
      Type label = letters.line(labelled ? tick.label() : "");
      label.draw(g, line + side * (TICK + 2), at + em(0.6), side < 0 ? 1 : 0, 1);
    }
  }
}
