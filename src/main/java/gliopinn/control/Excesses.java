package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.internal.formula.Derivative;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Tape;
import gliopinn.internal.language.Limit;
import gliopinn.internal.language.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.IntPredicate;

/**
 * By how much a rewritten problem's constraints are broken, as functions g of the time and of z,
 * the states and then the controls. Below 0 they have room.
 */
final class Excesses {
  /** The share of its size by which a constraint may be broken. */
  static final double TOLERANCE = 1e-5;

  private static final double[] NONE = {};

  final List<Limit> limits;

  /** For each, whether its rate of change is known from z alone. */
  final boolean[] smooth;

  /** Each g, and then each rate of change. */
  private final Evaluator values;

  private final Evaluator slopes;
  private final Evaluator rights;
  private final IntPredicate isFixed;

  /**
   * What a constraint is measured against.
   *
   * @param scale its largest term, at any time
   * @param size its limit, down to what a solver can tell apart; the scale if that is 0 or varies
   */
  record Measure(double scale, double size) {}

  /**
   * Given the controls that vary between nodes. The test says of each constraint whether its limit
   * is one number, whatever is chosen.
   */
  Excesses(Formulas formulas, List<String> varying, IntPredicate isFixed) {
    this.isFixed = isFixed;
    Problem problem = formulas.problem;
    Model model = problem.model.infused();
    limits = model.limits();
    smooth = new boolean[limits.size()];
    List<Expr> all = new ArrayList<>(limits.stream().map(Limit::excess).toList());
    for (int c = 0; c < smooth.length; c++) {
      smooth[c] =
          limits.get(c).always()
              && Expr.nodes(List.of(all.get(c))).stream()
                  .noneMatch(e -> e.op == Op.NAME && varying.contains(e.name));
      all.add(smooth[c] ? Form.speed(all.get(c), model.stateNames(), model.rates()) : Expr.ZERO);
    }
    values = formulas.evaluator(new Tape(problem.variables(), all));
    slopes =
        formulas.evaluator(new Tape(problem.variables(), Derivative.jacobian(all, model.names())));
    rights =
        formulas.evaluator(
            new Tape(problem.variables(), limits.stream().map(Limit::right).toList()));
  }

  /** Each g, and then each rate of change, which is 0 where it is not known. */
  double[] at(double t, double[] z) {
    return finiteFrom(limits.size(), values.at(t, z, NONE));
  }

  /** Each g at any time. */
  double[] between(Iterate at, double t) {
    return values.at(t, at.solution.at(t), at.schedule.at(t));
  }

  /** Their gradients by z, one after another. */
  double[] slopes(double t, double[] z) {
    return finiteFrom(0, slopes.at(t, z, NONE));
  }

  private static double[] finiteFrom(int first, double[] numbers) {
    for (int k = first; k < numbers.length; k++) {
      numbers[k] = Double.isFinite(numbers[k]) ? numbers[k] : 0;
    }
    return numbers;
  }

  /** The right side of each at T. */
  double[] rights(Iterate at) {
    int last = at.schedule.times.length - 1;
    return rights.at(at.schedule.times[last], at.at(last), NONE);
  }

  List<Measure> measures(Iterate at) {
    double[] t = at.schedule.times;
    double[] scales = new double[limits.size()];
    double[] right = rights(at);
    double[] atEnd = slopes(t[t.length - 1], at.at(t.length - 1));
    for (int i = 0; i < t.length; i++) {
      double[] z = at.at(i);
      double[] here = slopes(t[i], z);
      double[] limit = rights.at(t[i], z, NONE);
      for (int c = 0; c < scales.length; c++) {
        boolean always = limits.get(c).always();
        scales[c] = Math.max(scales[c], Math.abs(always ? limit[c] : right[c]));
        for (int j = 0; j < z.length; j++) {
          scales[c] =
              Math.max(scales[c], Math.abs(z[j] * (always ? here : atEnd)[c * z.length + j]));
        }
      }
    }
    List<Measure> all = new ArrayList<>();
    for (int c = 0; c < scales.length; c++) {
      double scale = Double.isFinite(scales[c]) ? scales[c] : 0;
      double floor = (limits.get(c).always() ? 1e-6 : 1e-9) * scale;
      boolean numbered = isFixed.test(c) && Math.abs(right[c]) > 1e-15 * scale;
      all.add(
          new Measure(
              scale, numbered ? Math.max(Math.abs(right[c]), floor) : scale > 0 ? scale : 1));
    }
    return all;
  }

  /**
   * The largest g of each constraint in each interval, or for one at the end in the last alone. The
   * states are smooth on a cell, so five points and the tops of their parabolas find it.
   */
  double[][] peaks(Iterate at) {
    double[] times = at.schedule.times;
    double[][] peaks = new double[limits.size()][times.length - 1];
    Arrays.stream(peaks).forEach(row -> Arrays.fill(row, Double.NEGATIVE_INFINITY));
    DoubleFunction<double[]> g = t -> between(at, t);
    double[] cuts = limits.stream().anyMatch(Limit::always) ? at.course.cuts() : NONE;
    for (int cell = 0; cell + 1 < cuts.length; cell++) {
      int i = Grid.interval(times, cuts[cell]);
      double from = cuts[cell];
      double to = cuts[cell + 1];
      double[] t = Grid.uniform(Grid.inside(from, from, to), Grid.inside(to, from, to), 4);
      double[][] y = Grid.sample(g, t);
      for (int c = 0; c < peaks.length; c++) {
        for (int k = 0; limits.get(c).always() && k < t.length; k++) {
          int middle = Math.max(1, Math.min(3, k));
          double bend = y[c][middle - 1] - 2 * y[c][middle] + y[c][middle + 1];
          double away = (y[c][middle - 1] - y[c][middle + 1]) / (2 * bend);
          boolean top = k == middle && bend < 0 && Math.abs(away) < 1;
          double between = top ? g.apply(t[k] + away * (t[1] - t[0]))[c] : y[c][k];
          peaks[c][i] = Math.max(peaks[c][i], Math.max(between, y[c][k]));
        }
      }
    }
    double[] last = at(times[times.length - 1], at.at(times.length - 1));
    for (int c = 0; c < peaks.length; c++) {
      double end = limits.get(c).isEquation() ? Math.abs(last[c]) : last[c];
      peaks[c][times.length - 2] = Math.max(peaks[c][times.length - 2], end);
    }
    return peaks;
  }
}
