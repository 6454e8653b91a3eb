package gliopinn.control;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;

/** The controls over time: values at increasing times, linear between them. Immutable. */
public final class Schedule {
  final double[] times;

  /** A row for each control, in the problem's order. */
  final double[][] values;

  final String name;

  Schedule(double[] times, double[][] values) {
    this(times, values, "unnamed");
  }

  private Schedule(double[] times, double[][] values, String name) {
    this.name = name;
    this.times = times;
    this.values = values;
  }

  /**
   * The schedule through these values: an array for each control, in the problem's order. A time
   * that comes twice is a jump. The first of the two then becomes the number just before it.
   */
  public static Schedule of(double[] times, double[]... controls) {
    Check.range("the number of a schedule's times", times.length, 2, Check.MAX_MESH + 1);
    double[] apart = times.clone();
    for (int i = 0; i < times.length; i++) {
      apart[i] =
          i + 1 < times.length && times[i + 1] == times[i] ? Math.nextDown(times[i]) : times[i];
      boolean later = i == 0 || apart[i] > apart[i - 1];
      Check.allowed(
          "a schedule's time",
          times[i],
          later,
          "finite and after the one before, or twice for a jump");
    }
    for (double[] control : controls) {
      Check.that(control.length == times.length, "each control needs one value for each time");
      Arrays.stream(control).forEach(value -> Check.finite("a control's value", value));
    }
    return new Schedule(apart, Grid.copy(controls));
  }

  /** The schedule that takes a function's values at the ends of equal intervals. */
  public static Schedule sampled(Problem problem, int mesh, DoubleFunction<double[]> controls) {
    double[] times = mesh(problem, mesh);
    double[][] rows = Arrays.stream(times).mapToObj(controls).toArray(double[][]::new);
    int wanted = problem.controls().size();
    for (double[] row : rows) {
      Check.that(row.length == wanted, "give a value for each of " + problem.controlNames());
    }
    return of(times, Grid.curves(rows));
  }

  /**
   * Controls held at these values. With none given, a control with a budget spends it evenly and
   * any other stays as near to 0 as its bounds allow.
   */
  public static Schedule constant(Problem problem, double... values) {
    double[] levels = values.length > 0 ? values : new double[problem.controls().size()];
    for (int j = 0; values.length == 0 && j < levels.length; j++) {
      Problem.Control control = problem.controls().get(j);
      double even = Double.isFinite(control.budget()) ? control.budget() / problem.horizon() : 0;
      levels[j] = Projection.clip(even, control);
    }
    return sampled(problem, 1, t -> levels).withName("constant");
  }

  static double[] mesh(Problem problem, int intervals) {
    return Grid.uniform(0, problem.horizon(), Check.range("mesh", intervals, 1, Check.MAX_MESH));
  }

  /** The same schedule under a name, which results record. */
  public Schedule withName(String newName) {
    return new Schedule(times, values, newName);
  }

  /** The controls at time t. */
  public double[] at(double t) {
    return Grid.interpolate(times, values, t);
  }

  /** The times at which values are given. */
  public double[] times() {
    return times.clone();
  }

  /** The values of one control, counted from 0, at those times. */
  public double[] values(int control) {
    return values[Check.range("the control's index", control, 0, values.length - 1)].clone();
  }

  @Override
  public String toString() {
    List<String> doses = new ArrayList<>();
    for (int j = 0; j < values.length; j++) {
      doses.add(Text.digits(dose(j), 6));
    }
    return "A schedule on " + times.length + " times, with the total doses " + doses;
  }

  /** The integral of one control, counted from 0. */
  public double dose(int control) {
    return Grid.dot(Grid.weights(times), values(control));
  }

  /** The same schedule read at other times. At the last it has the value from before any jump. */
  Schedule on(double[] grid) {
    double end = grid[grid.length - 1];
    int i = Grid.interval(times, Math.nextDown(end));
    double last = Grid.isJump(times, i) ? times[i] : end;
    return new Schedule(grid, Grid.sample(t -> at(Math.min(t, last)), grid), name);
  }

  /** The times at which some control changes its slope by more than rounding. */
  double[] kinks() {
    DoubleStream.Builder kinks = DoubleStream.builder();
    for (int i = 1; i < times.length - 1; i++) {
      for (int j = 0; j < values.length && !Grid.isJump(times, i); j++) {
        if (bends(values[j], i)) {
          kinks.add(times[i]);
          break;
        }
      }
    }
    return kinks.build().toArray();
  }

  private boolean bends(double[] v, int i) {
    if (Grid.isJump(times, i - 1)) {
      return true;
    }
    double share = (times[i] - times[i - 1]) / (times[i + 1] - times[i - 1]);
    double straight = v[i - 1] + share * (v[i + 1] - v[i - 1]);
    double slack = 1e-14 * (Math.abs(v[i - 1]) + Math.abs(v[i + 1]));
    return Math.abs(v[i] - straight) > slack * Math.min(share, 1 - share);
  }

  /** This schedule, if it has the problem's controls, covers its times and keeps its bounds. */
  Schedule checkedFor(Problem problem) {
    Check.that(
        values.length == problem.controls().size(),
        "the schedule has "
            + values.length
            + " controls, but the problem has "
            + problem.controlNames());
    double last = times[times.length - 1];
    Check.that(
        times[0] <= 0 && last >= problem.horizon() * (1 - Grid.SAME),
        "the schedule runs from "
            + Text.exact(times[0])
            + " to "
            + Text.exact(last)
            + ", but must cover 0 to T = "
            + Text.exact(problem.horizon()));
    for (int j = 0; j < values.length; j++) {
      Problem.Control control = problem.controls().get(j);
      double slack = Grid.SAME * Admissible.range(control);
      String bounds = "from " + Text.exact(control.lower()) + " to " + Text.exact(control.upper());
      for (int i = 0; i < times.length; i++) {
        double v = values[j][i];
        if (Math.abs(v - Projection.clip(v, control)) > slack) {
          Check.allowed(control.name() + " at t = " + Text.exact(times[i]), v, false, bounds);
        }
      }
    }
    return this;
  }

  /** Tells schedules apart in the record of a run. */
  String digest() {
    StringBuilder text = new StringBuilder();
    Map<Double, String> spelt = new HashMap<>();
    for (int i = 0; i < times.length; i++) {
      text.append(Text.digits(times[i], 12)).append(':');
      for (double[] control : values) {
        text.append(spelt.computeIfAbsent(control[i], v -> Text.digits(v, 12))).append(',');
      }
    }
    return Text.digest(text.toString());
  }
}
