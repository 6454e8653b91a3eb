package gliopinn.internal.timeline;

import gliopinn.internal.Grid;
import gliopinn.internal.Progress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * A function f of time, approximated by adaptive bisection into cells on which |f − chord| ≤
 * tolerance. A cell that shrinks to adjacent doubles and still changes by more is a jump. Narrow
 * cells mark where f changes so fast that a solver might step over it.
 */
public final class SampledFunction {
  /** The tolerance, as a share of the range of f; empirical. */
  private static final double LINEARITY = 1e-3;

  /** Added to that range, as a share of |max f|, so that rounding in a constant is no feature. */
  private static final double RANGE_FLOOR = 1e-6;

  /** Added to the tolerance, so that values near underflow are no feature. */
  private static final double TOLERANCE_FLOOR = 1e-290;

  /** The samples of a formula: a base, a number for each piece, and a cap; all empirical. */
  private static final int BASE_SAMPLES = 200_000,
      SAMPLES_PER_PIECE = 3_000,
      MAX_SAMPLES = 2_000_000;

  /** The narrowest cell to sample, as a share of the horizon, so that samples stay distinct. */
  private static final double MIN_WIDTH = 10 * Grid.TIME_TOLERANCE;

  /** Bisection towards t = 0 ends at this share of the horizon, which is its rounding error. */
  private static final double MIN_TIME = 1e-16;

  /** A cell is narrow if so many of it fit into the horizon; empirical. */
  private static final int NARROW = 512;

  /** Step points are about so many times the narrowest cell apart; empirical. */
  private static final int CELLS_PER_STEP = 32;

  /** The error bounds the nonlinear part of f in {@link #of}; elsewhere it is a jump's height. */
  private record Cell(double from, double to, double error) {}

  /** Whether the samples ran out while a peak between them was still possible. */
  final boolean incomplete;

  private final DoubleUnaryOperator function;
  private final double[] times;
  private final double[] values;
  private final double tolerance;
  private int bisections;

  /** Of a function that can only be sampled, at these times. */
  public SampledFunction(DoubleUnaryOperator function, double[] times, boolean incomplete) {
    this.function = function;
    this.times = times;
    this.incomplete = incomplete;
    values = Arrays.stream(times).map(function).toArray();
    var seen = Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
    tolerance = tolerance(seen.getMin(), seen.getMax());
  }

  private static double tolerance(double min, double max) {
    return min > max
        ? Double.POSITIVE_INFINITY
        : LINEARITY * (max - min + RANGE_FLOOR * Math.abs(max)) + TOLERANCE_FLOOR;
  }

  /** Of a formula. The cell of the largest error is bisected until all are within tolerance. */
  static SampledFunction of(TimeFunction formula, double[] pieces) {
    double horizon = pieces[pieces.length - 1];
    var open = new PriorityQueue<Cell>(Comparator.comparingDouble(cell -> -cell.error));
    DoubleStream.Builder times = DoubleStream.builder();
    double min = Double.POSITIVE_INFINITY;
    double max = Double.NEGATIVE_INFINITY;
    for (int i = 1; i < pieces.length; i++) {
      double from = Grid.inside(pieces[i - 1], pieces[i - 1], pieces[i]);
      double to = Grid.inside(pieces[i], pieces[i - 1], pieces[i]);
      open.add(new Cell(from, to, formula.enclose(from, to).error()));
    }
    int samplesLeft = Math.min(MAX_SAMPLES, BASE_SAMPLES + SAMPLES_PER_PIECE * pieces.length);
    double error = Double.POSITIVE_INFINITY;
    while (samplesLeft > 0 && !open.isEmpty() && (min > max || error > tolerance(min, max))) {
      samplesLeft--;
      Cell cell = open.remove();
      double middle = (cell.from + cell.to) / 2;
      double value = formula.at(middle);
      times.add(middle);
      min = Double.isFinite(value) ? Math.min(min, value) : min;
      max = Double.isFinite(value) ? Math.max(max, value) : max;
      error = cell.error;
      if (error > 0 && cell.to - cell.from > MIN_WIDTH * horizon) {
        open.add(new Cell(cell.from, middle, formula.enclose(cell.from, middle).error()));
        open.add(new Cell(middle, cell.to, formula.enclose(middle, cell.to).error()));
      }
    }
    Progress.stopIfInterrupted();
    boolean incomplete = samplesLeft == 0 && error > max - min + LINEARITY * Math.abs(max);
    return new SampledFunction(
        formula::at, Grid.merge(pieces, times.build().toArray()), incomplete);
  }

  /** The times of its jumps inside these pieces. */
  public List<Double> jumps(double[] pieces) {
    List<Double> jumps = new ArrayList<>();
    for (int i = 1; i < pieces.length; i++) {
      List<Cell> cells = cells(pieces[i - 1], pieces[i]);
      cells.stream().filter(cell -> cell.error > tolerance).forEach(cell -> jumps.add(cell.to));
    }
    return jumps;
  }

  /** Times at which a solver should end a step, so that it resolves each narrow feature. */
  List<Double> stepPoints(double[] pieces) {
    double horizon = pieces[pieces.length - 1];
    List<Double> points = new ArrayList<>();
    for (int i = 1; i < pieces.length; i++) {
      double last = pieces[i - 1];
      double narrowest = horizon;
      for (Cell cell : cells(pieces[i - 1], pieces[i])) {
        narrowest = Math.min(narrowest, cell.to - cell.from);
        if (narrowest < horizon / NARROW && cell.to - last > CELLS_PER_STEP * narrowest) {
          last = cell.from;
          points.add(last);
          narrowest = cell.to - cell.from;
        }
      }
    }
    return points;
  }

  /** Cuts a piece into cells on which f is linear within tolerance, or which cannot be bisected. */
  private List<Cell> cells(double from, double to) {
    List<Cell> cells = new ArrayList<>();
    double a = Grid.inside(from, from, to);
    double b = Grid.inside(to, from, to);
    bisect(a, b, function.applyAsDouble(a), function.applyAsDouble(b), cells);
    return cells;
  }

  private void bisect(double from, double to, double first, double last, List<Cell> cells) {
    double middle = (from + to) / 2;
    if (middle == from || middle == to || to < MIN_TIME * times[times.length - 1]) {
      cells.add(new Cell(from, to, Math.abs(last - first)));
      return;
    }
    double value = function.applyAsDouble(middle);
    boolean nonlinear = Math.abs(value - (first + last) / 2) > tolerance;
    for (int i = Grid.interval(times, from) + 1; !nonlinear && times[i] < to; i++) {
      double line = first + (last - first) * (times[i] - from) / (to - from);
      nonlinear = Math.abs(values[i] - line) > tolerance;
    }
    if (nonlinear && ++bisections < 2 * MAX_SAMPLES) {
      bisect(from, middle, first, value, cells);
      bisect(middle, to, value, last, cells);
    } else {
      cells.add(new Cell(from, to, 0));
    }
  }
}
