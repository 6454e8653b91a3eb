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
 * A function of time with samples enough to show its shape, and from them its jumps and the places
 * where it changes so fast that a solver might step over them.
 */
final class Profile {
  /** A function counts as straight where it keeps within this share of its range from a line. */
  private static final double STRAIGHT = 1e-3;

  private static final int MOST_CELLS = 2_000_000;

  private record Cell(double from, double to, double slack) {}

  /** Whether a peak may still hide between the samples. */
  final boolean unsure;

  private final DoubleUnaryOperator function;
  private final double[] times;
  private final double[] values;
  private final double tolerance;
  private int effort;

  /** Of a function that can only be sampled, at these times. */
  Profile(DoubleUnaryOperator function, double[] times, boolean unsure) {
    this.function = function;
    this.times = times;
    this.unsure = unsure;
    values = Arrays.stream(times).map(function).toArray();
    var seen = Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
    tolerance = tolerance(seen.getMin(), seen.getMax());
  }

  private static double tolerance(double least, double most) {
    return least > most
        ? Double.POSITIVE_INFINITY
        : STRAIGHT * (most - least + 1e-6 * Math.abs(most)) + 1e-290;
  }

  /** Of a formula. Wherever its band leaves room for a peak, it is sampled until none is left. */
  static Profile of(Signal signal, double[] pieces) {
    double horizon = pieces[pieces.length - 1];
    var open = new PriorityQueue<Cell>(Comparator.comparingDouble(cell -> -cell.slack));
    DoubleStream.Builder times = DoubleStream.builder();
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    for (int i = 1; i < pieces.length; i++) {
      double from = Grid.inside(pieces[i - 1], pieces[i - 1], pieces[i]);
      double to = Grid.inside(pieces[i], pieces[i - 1], pieces[i]);
      open.add(new Cell(from, to, signal.over(from, to).slack()));
    }
    int left = Math.min(MOST_CELLS, 200_000 + 3_000 * pieces.length);
    double slack = Double.POSITIVE_INFINITY;
    for (;
        left > 0 && !open.isEmpty() && (least > most || slack > tolerance(least, most));
        left--) {
      Cell cell = open.remove();
      double middle = (cell.from + cell.to) / 2;
      double value = signal.at(middle);
      times.add(middle);
      least = Double.isFinite(value) ? Math.min(least, value) : least;
      most = Double.isFinite(value) ? Math.max(most, value) : most;
      slack = cell.slack;
      if (slack > 0 && cell.to - cell.from > 10 * Grid.SAME * horizon) {
        open.add(new Cell(cell.from, middle, signal.over(cell.from, middle).slack()));
        open.add(new Cell(middle, cell.to, signal.over(middle, cell.to).slack()));
      }
    }
    Progress.stopIfInterrupted();
    boolean unsure = left == 0 && slack > most - least + 1e-3 * Math.abs(most);
    return new Profile(signal::at, Grid.merge(pieces, times.build().toArray()), unsure);
  }

  /** The times, inside these pieces, at which it changes from one number to the next. */
  List<Double> jumps(double[] pieces) {
    List<Double> jumps = new ArrayList<>();
    for (int i = 1; i < pieces.length; i++) {
      for (Cell cell : cells(pieces[i - 1], pieces[i])) {
        if (cell.slack > tolerance) {
          jumps.add(cell.to);
        }
      }
    }
    return jumps;
  }

  /** Times that lead a solver through each narrow feature, in steps of about its width. */
  List<Double> marks(double[] pieces) {
    double horizon = pieces[pieces.length - 1];
    List<Double> marks = new ArrayList<>();
    for (int i = 1; i < pieces.length; i++) {
      double last = pieces[i - 1];
      double narrowest = horizon;
      for (Cell cell : cells(pieces[i - 1], pieces[i])) {
        narrowest = Math.min(narrowest, cell.to - cell.from);
        if (narrowest < horizon / 512 && cell.to - last > 32 * narrowest) {
          last = cell.from;
          marks.add(last);
          narrowest = cell.to - cell.from;
        }
      }
    }
    return marks;
  }

  /** Cuts a piece into cells on which the function is straight, or which cannot be halved. */
  private List<Cell> cells(double from, double to) {
    List<Cell> cells = new ArrayList<>();
    double a = Grid.inside(from, from, to);
    double b = Grid.inside(to, from, to);
    halve(a, b, function.applyAsDouble(a), function.applyAsDouble(b), cells);
    return cells;
  }

  private void halve(double from, double to, double first, double last, List<Cell> cells) {
    double middle = (from + to) / 2;
    if (middle == from || middle == to || to < 1e-16 * times[times.length - 1]) {
      cells.add(new Cell(from, to, Math.abs(last - first)));
      return;
    }
    double value = function.applyAsDouble(middle);
    boolean bent = Math.abs(value - (first + last) / 2) > tolerance;
    for (int i = Grid.interval(times, from) + 1; !bent && times[i] < to; i++) {
      double line = first + (last - first) * (times[i] - from) / (to - from);
      bent = Math.abs(values[i] - line) > tolerance;
    }
    if (bent && ++effort < 2 * MOST_CELLS) {
      halve(from, middle, first, value, cells);
      halve(middle, to, value, last, cells);
    } else {
      cells.add(new Cell(from, to, 0));
    }
  }
}
