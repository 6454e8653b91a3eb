package gliopinn.internal.ocp;

import gliopinn.algorithm.Control;
import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.Vectors;
import gliopinn.internal.language.Model;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;

/** Controls u(t) that are linear between nodes. A jump is two nodes, one double apart. */
public final class NodalControls {
  /** The intervals of the paper's mesh, which is the default. */
  public static final int PAPER_MESH = 250;

  /** The rounding of a linear interpolation, relative to the values at its ends. */
  private static final double ROUNDING = 1e-14;

  /** The digits of a digest: few enough that rounding in the last bits seldom changes it. */
  private static final int DIGEST_DIGITS = 12;

  public final double[] times;

  /** A row for each control, in the problem's order. */
  public final double[][] values;

  public NodalControls(double[] times, double[][] values) {
    this.times = times;
    this.values = values;
  }

  /** Each control with a budget spends it evenly; any other is as near 0 as its bounds allow. */
  public static NodalControls constant(ControlProblem problem) {
    ToDoubleFunction<Control> mean =
        c -> Double.isFinite(c.budget()) ? c.budget() / problem.horizon : 0;
    double[] levels = Vectors.map(problem.controls, c -> c.clip(mean.applyAsDouble(c)));
    double[] ends = {0, problem.horizon};
    return new NodalControls(ends, Grid.sample(t -> levels, ends));
  }

  public double[] at(double t) {
    return Grid.interpolate(times, values, t);
  }

  /** The integral of control j. */
  public double dose(int j) {
    return Grid.dot(Grid.weights(times), values[j]);
  }

  /** The same read at other times. The last of them has the value from before any jump there. */
  public NodalControls on(double[] grid) {
    double end = grid[grid.length - 1];
    int i = Grid.interval(times, Math.nextDown(end));
    double last = Grid.isJump(times, i) ? times[i] : end;
    double[] read = grid.clone();
    // A jump stays one if the grid has a jump within rounding of it.
    for (double jump : Grid.jumps(times)) {
      int k = Grid.interval(grid, jump - 2 * Grid.TIME_TOLERANCE * end) + 1;
      if (k + 1 < grid.length
          && Grid.isJump(grid, k)
          && Math.abs(grid[k] - jump) <= 2 * Grid.TIME_TOLERANCE * end) {
        read[k] = Math.nextDown(jump);
        read[k + 1] = jump;
      }
    }
    return new NodalControls(grid, Grid.sample(t -> at(Math.min(t, last)), read));
  }

  /** The same, with its times multiplied so that they end at another. A jump stays a jump. */
  public NodalControls stretchedTo(double end) {
    int last = times.length - 1;
    if (times[last] == end) {
      return this;
    }
    double[] t = Vectors.of(times.length, i -> i == last ? end : times[i] * (end / times[last]));
    return new NodalControls(Grid.keepingJumps(times, t), values);
  }

  /** The times at which some control changes its slope by more than rounding. */
  public double[] kinks() {
    IntPredicate bent = i -> Arrays.stream(values).anyMatch(v -> isKink(v, i));
    var nodes =
        Lists.indices(times.length - 1, i -> i > 0 && !Grid.isJump(times, i) && bent.test(i));
    return Vectors.map(nodes, i -> times[i]);
  }

  private boolean isKink(double[] v, int i) {
    double share = (times[i] - times[i - 1]) / (times[i + 1] - times[i - 1]);
    double straight = v[i - 1] + share * (v[i + 1] - v[i - 1]);
    double rounding = ROUNDING * (Math.abs(v[i - 1]) + Math.abs(v[i + 1]));
    return Grid.isJump(times, i - 1)
        || Math.abs(v[i] - straight) > rounding * Math.min(share, 1 - share);
  }

  /** These controls, if they are the problem's, cover its times and keep its bounds. */
  public NodalControls checkedFor(ControlProblem problem) {
    return checkedFor(problem, false);
  }

  /** The start of a descent need not keep a horizon or a bound that a choice moves. */
  public NodalControls checkedFor(ControlProblem problem, boolean start) {
    Check.that(
        values.length == problem.controls.size(),
        ("the schedule has " + values.length + " controls, but the problem has ")
            + problem.model.controlNames());
    double last = times[times.length - 1];
    Check.that(
        times[0] <= 0
            && last
                >= (start && problem.hasFreeHorizon()
                    ? Double.MIN_NORMAL
                    : problem.horizon * (1 - Grid.TIME_TOLERANCE)),
        ("the schedule runs from " + Text.exact(times[0]) + " to " + Text.exact(last))
            + (", but must cover 0 to T = " + Text.exact(problem.horizon)));
    for (int j = 0; j < values.length; j++) {
      Model.Control stated = problem.model.controls().get(j);
      if (start && !problem.model.isFixed(stated.lower().plus(stated.upper()))) {
        continue;
      }
      Control control = problem.controls.get(j);
      double rounding = Grid.TIME_TOLERANCE * control.finite().range();
      String bounds = "from " + Text.exact(control.lower()) + " to " + Text.exact(control.upper());
      for (int i = 0; i < times.length; i++) {
        double v = values[j][i];
        if (Math.abs(v - control.clip(v)) > rounding) {
          Check.allowed(control.name() + " at t = " + Text.exact(times[i]), v, false, bounds);
        }
      }
    }
    return this;
  }

  /** Tells schedules apart in the settings of a stored run, so it must not change. */
  public String digest() {
    StringBuilder text = new StringBuilder();
    Map<Double, String> printed = new HashMap<>();
    for (int i = 0; i < times.length; i++) {
      text.append(Text.digits(times[i], DIGEST_DIGITS)).append(':');
      for (double[] u : values) {
        text.append(printed.computeIfAbsent(u[i], v -> Text.digits(v, DIGEST_DIGITS))).append(',');
      }
    }
    return Text.digest(text.toString());
  }
}
