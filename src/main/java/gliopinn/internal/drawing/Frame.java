package gliopinn.internal.drawing;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Lists;
import gliopinn.internal.drawing.Axis.Tick;
import gliopinn.internal.drawing.Plot.HeatMap;
import gliopinn.internal.drawing.Plot.Kind;
import gliopinn.internal.drawing.Plot.ReferenceLine;
import gliopinn.internal.drawing.Plot.Series;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * The axes of one plot, with their ticks, labels and title, and the margins that these need.
 * Lengths are in points, and in ems where they pass through {@link #em}.
 */
final class Frame {
  private static final double TICK_LENGTH = 2.5;
  private static final double TICK_LABEL_GAP = 2;
  private static final double TICK_LABEL_EMS = 1.35;
  private static final double LABEL_GAP_EMS = 0.35;

  /** The fraction of its range that is left free at each end of an axis that fits its data. */
  private static final double PADDING = 0.05;

  /** The least height of a bar with its name. */
  static final double BAR_EMS = 1.25;

  /** More intervals between ticks would crowd a printed axis. */
  private static final int MAX_INTERVALS = 6;

  final Plot plot;
  final Typesetter typesetter;
  Axis x;
  Axis y;

  /** Its letter in brackets, if it is one of several. */
  private final String letter;

  /** False on a shared axis that a neighbouring plot labels. */
  boolean labelsX = true;

  boolean labelsY = true;

  /** The plot area. Until the page is laid out, it is a guess of its size. */
  Rectangle2D box = new Rectangle2D.Double();

  Frame(Plot plot, Typesetter typesetter, String letter) {
    this.plot = plot;
    this.typesetter = typesetter;
    this.letter = letter;
    List<Series> all = plot.all(Series.class);
    List<HeatMap> heat = plot.all(HeatMap.class);
    boolean markers = all.stream().anyMatch(s -> s.kind() == Kind.POINTS || s.kind() == Kind.BARS);
    var xEdges = heat.stream().map(h -> ChartRenderer.edges(h.x(), plot.x().log()));
    var yEdges = heat.stream().map(h -> ChartRenderer.edges(h.y(), plot.y().log()));
    double padding = heat.isEmpty() ? PADDING : 0;
    Stream<double[]> xs = Stream.concat(all.stream().map(Series::x), xEdges);
    x = Axis.of(plot.x(), xs, markers ? padding : 0);
    Stream<double[]> levels = referenceLines(false).map(line -> new double[] {line.at()});
    Stream<double[]> data = all.stream().flatMap(s -> s.yValues().map(v -> visibleY(s, v)));
    y = Axis.of(plot.y(), Stream.concat(Stream.concat(levels, data), yEdges), padding);
    if (!plot.barNames().isEmpty()) {
      x = barAxis();
      y = new Axis(0, plot.barNames().size(), false);
    }
  }

  /** Another plot on these axes, at this place. */
  Frame showing(Plot other) {
    Frame frame = new Frame(other, typesetter, letter);
    frame.x = x;
    frame.y = y;
    frame.labelsX = labelsX;
    frame.labelsY = labelsY;
    frame.box = box;
    return frame;
  }

  /** Bars begin at 0 or, on a logarithmic axis, at a power of ten below them all. */
  private Axis barAxis() {
    Stream<double[]> bars = plot.all(Plot.Bar.class).stream().map(Plot.Bar::values);
    double[] marks = referenceLines(true).mapToDouble(ReferenceLine::at).toArray();
    double[] values =
        Doubles.concat(
            Stream.concat(bars, Stream.of(marks, new double[] {0})).toArray(double[][]::new));
    Axis fitted = Axis.of(plot.x(), Stream.of(values), PADDING);
    if (!Double.isNaN(plot.x().lowest())) {
      return fitted;
    }
    double low =
        fitted.log() ? Math.floor(fitted.low()) : Doubles.min(values) == 0 ? 0 : fitted.low();
    return new Axis(low, fitted.high(), fitted.log());
  }

  /** Where bar k has its middle, as a fraction of the vertical axis. */
  double barFraction(int k) {
    return 1 - (k + 0.5) / plot.barNames().size();
  }

  /** The values of a series within the range of x, and those of a curve at the ends of it. */
  private double[] visibleY(Series series, double[] v) {
    double[] at = Arrays.stream(series.x()).map(x::fraction).toArray();
    boolean curve = series.kind() == Kind.LINE || series.kind() == Kind.BAND;
    var visible = DoubleStream.builder();
    for (int i = 0; i < v.length; i++) {
      visible.add(Axis.isVisible(at[i]) ? v[i] : Double.NaN);
      for (int end = 0; i > 0 && end <= 1; end++) {
        double fraction = (end - at[i - 1]) / (at[i] - at[i - 1]);
        if (fraction > 0 && fraction < 1 && (curve || series.kind() == Kind.STEPS)) {
          visible.add(v[i - 1] + (curve ? fraction * (v[i] - v[i - 1]) : 0));
        }
      }
    }
    return visible.build().toArray();
  }

  private Stream<ReferenceLine> referenceLines(boolean vertical) {
    return plot.all(ReferenceLine.class).stream().filter(line -> line.vertical() == vertical);
  }

  /** The place on the page of a fraction of the horizontal axis. */
  double pageX(double fraction) {
    return box.getX() + fraction * box.getWidth();
  }

  double pageY(double fraction) {
    return box.getMaxY() - fraction * box.getHeight();
  }

  /** As many as leave 0.9 em between their labels. */
  List<Tick> xTicks() {
    for (int intervals = MAX_INTERVALS; ; intervals--) {
      List<Tick> ticks = x.ticks(intervals);
      double spacing = Double.POSITIVE_INFINITY;
      for (int i = 1; i < ticks.size(); i++) {
        spacing = Math.min(spacing, ticks.get(i).fraction() - ticks.get(i - 1).fraction());
      }
      if (intervals == 1 || widest(ticks) + em(0.9) < spacing * box.getWidth()) {
        return ticks;
      }
    }
  }

  /** At least 1.6 em apart, unless that leaves fewer than two intervals. */
  List<Tick> verticalTicks(Axis axis) {
    List<String> names = plot.barNames();
    if (!names.isEmpty()) {
      return Lists.of(names.size(), k -> new Tick(barFraction(k), names.get(k)));
    }
    return axis.ticks(Math.max(2, Math.min(MAX_INTERVALS, box.getHeight() / em(1.6))));
  }

  double widest(List<Tick> ticks) {
    return ticks.stream().mapToDouble(this::width).max().orElse(0);
  }

  private double width(Tick tick) {
    return typesetter.line(tick.label()).width;
  }

  double em(double count) {
    return count * typesetter.size();
  }

  private TextBox title() {
    return typesetter.block(plot.title(), box.getWidth(), 0.5);
  }

  private TextBox xLabel() {
    return typesetter.block(labelsX ? plot.x().label() : "", box.getWidth() + em(1), 0.5);
  }

  TextBox verticalLabel(String label) {
    return typesetter.block(label, box.getHeight() + em(1.5), 0.5);
  }

  private TextBox yLabel() {
    return verticalLabel(labelsY ? plot.y().label() : "");
  }

  /** 0 for a blank label. */
  double heightWithGap(TextBox label) {
    return label.height() == 0 ? 0 : label.height() + em(LABEL_GAP_EMS);
  }

  double leftMargin() {
    double ticks = labelsY ? widest(verticalTicks(y)) + TICK_LENGTH + TICK_LABEL_GAP : em(1);
    double labels = heightWithGap(yLabel()) + Math.max(ticks, overhang(0));
    double letterBesideTitle = plot.title().isBlank() || letter.isEmpty() ? 0 : em(1.6);
    return plot.hasAxes() ? Math.max(labels, letterBesideTitle) : 0;
  }

  double rightMargin() {
    double bar = colourBars().mapToDouble(ColourBar::width).sum();
    return plot.hasAxes() ? Math.max(bar, overhang(1)) : 0;
  }

  /** How far the labels of ticks and marks reach past one end of the box. */
  private double overhang(int end) {
    return Stream.concat(xTicks().stream(), marks())
        .mapToDouble(t -> width(t) / 2 - Math.abs(t.fraction() - end) * box.getWidth())
        .filter(Double::isFinite)
        .reduce(0, Math::max);
  }

  /** The labels of the vertical reference lines, which stand above the box. */
  private Stream<Tick> marks() {
    return referenceLines(true).map(line -> new Tick(x.fraction(line.at()), line.label()));
  }

  private double marksHeight() {
    return marks().anyMatch(mark -> !mark.label().isBlank()) ? em(1.3) : 0;
  }

  double topMargin() {
    return Math.max(marksHeight() + heightWithGap(title()), letter.isEmpty() ? em(0.7) : em(1.7));
  }

  double bottomMargin() {
    return !plot.hasAxes()
        ? 0
        : labelsX ? TICK_LENGTH + em(TICK_LABEL_EMS) + heightWithGap(xLabel()) : TICK_LENGTH;
  }

  /** Draws all that lies outside the box, with the letter and the y label at this left edge. */
  void drawAxes(Graphics2D g, double edge) {
    g.setColor(Color.BLACK);
    typesetter.line(letter).draw(g, edge, box.getY() - topMargin() + em(0.1), 0, 0);
    title().draw(g, box.getCenterX(), box.getY() - marksHeight() - em(LABEL_GAP_EMS), 0.5, 1);
    if (!plot.hasAxes()) {
      return;
    }
    g.setStroke(Style.stroke(0.6));
    g.draw(box);
    Style.hairline(g, Color.BLACK);
    for (Tick tick : xTicks()) {
      double at = pageX(tick.fraction());
      g.draw(new Line2D.Double(at, box.getMaxY(), at, box.getMaxY() + TICK_LENGTH));
      TextBox label = typesetter.line(labelsX ? tick.label() : "");
      label.draw(g, at, box.getMaxY() + TICK_LENGTH + em(TICK_LABEL_EMS), 0.5, 1);
    }
    drawVerticalTicks(g, y, box.getX(), -1, labelsY);
    xLabel().draw(g, box.getCenterX(), box.getMaxY() + bottomMargin(), 0.5, 1);
    if (yLabel().height() > 0) {
      yLabel().drawRotated(g, edge, box.getCenterY());
    }
    for (Tick mark : marks().filter(m -> Axis.isVisible(m.fraction())).toList()) {
      typesetter.line(mark.label()).draw(g, pageX(mark.fraction()), box.getY() - em(0.2), 0.5, 1);
    }
    colourBars().forEach(bar -> bar.draw(g));
  }

  Stream<ColourBar> colourBars() {
    return plot.all(HeatMap.class).stream().map(heat -> new ColourBar(this, heat));
  }

  /** The ticks of a vertical axis, to the left of a line for side −1 and to its right for 1. */
  void drawVerticalTicks(Graphics2D g, Axis axis, double line, int side, boolean labelled) {
    for (Tick tick : verticalTicks(axis)) {
      double at = pageY(tick.fraction());
      g.draw(new Line2D.Double(line, at, line + side * TICK_LENGTH, at));
      TextBox label = typesetter.line(labelled ? tick.label() : "");
      label.draw(
          g, line + side * (TICK_LENGTH + TICK_LABEL_GAP), at + em(0.6), side < 0 ? 1 : 0, 1);
    }
  }
}
