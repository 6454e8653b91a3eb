package gliopinn.internal.hybrid;

import gliopinn.internal.Grid;
import gliopinn.internal.Vectors;
import gliopinn.internal.formula.Switch;
import gliopinn.internal.ocp.CompiledProblem;
import gliopinn.internal.ocp.DerivativeBlock;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.timeline.Timeline;
import gliopinn.ode.Ode;
import gliopinn.ode.Stretch;
import gliopinn.ode.Trajectory;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;

/**
 * The state system in one {@link Mode}, from one dose or event to the next.
 *
 * <p>Where a switching function g crosses 0 and f jumps by Δf, a perturbation δx of the states
 * becomes Ξ·δx, with the saltation matrix Ξ = I + Δf·(∂g/∂x)/ġ. See Kong, Payne, Zhu and Johnson,
 * Saltation Matrices, arXiv 2306.06862.
 *
 * @param lastSwitch the switch of the latest event, or −1
 * @param crossing how the formulas jump at its start, if an event has made them
 */
@SuppressWarnings("ArrayRecordComponent")
public record Arc(
    Mode mode,
    NodalControls schedule,
    double start,
    double[] initial,
    int lastSwitch,
    Optional<Crossing> crossing)
    implements Stretch {
  /** A smaller relative change across an event is the error of its location, and no jump. */
  private static final double CONTINUOUS = 1e-9;

  /**
   * A jump of the formulas at an event.
   *
   * @param timeAdvance (∂g/∂z)/ġ: a change δz of the states and controls makes the event earlier by
   *     timeAdvance·δz
   * @param rateJump Δf
   * @param costJump ΔL
   * @param byControls whether g depends on a control that varies in time
   */
  public record Crossing(
      double[] timeAdvance, double[] rateJump, double costJump, boolean byControls) {
    /** ΔH = ΔL + p·Δf. */
    public double hamiltonianJump(double[] p) {
      return costJump + Grid.dot(rateJump, p);
    }
  }

  /** The arc at t = 0, where the states are x. */
  static Arc first(Mode any, NodalControls schedule, double[] x) {
    double[] unknown = Vectors.filled(any.switches.size(), Double.NaN);
    Mode mode = consistent(any, unknown, 0, x, schedule.at(0));
    return new Arc(mode, schedule, 0, x, -1, Optional.empty());
  }

  /** The mode with each switch whose g has jumped from an earlier value set by its new value. */
  private static Mode consistent(Mode mode, double[] before, double t, double[] x, double[] u) {
    double[] g = mode.guards.at(t, x, u);
    for (int k = 0; k < mode.switches.size(); k++) {
      Double position = mode.switches.get(k).mode(g[k]);
      if (!isContinuous(before[k], g[k]) && !position.equals(mode.positions.get(k))) {
        mode = mode.with(k, position);
        g = mode.guards.at(t, x, u);
      }
    }
    return mode;
  }

  private static boolean isContinuous(double before, double after) {
    return Math.abs(after - before) <= CONTINUOUS * Math.abs(before);
  }

  @Override
  public Ode.Slice at(double t) {
    return mode.compiled.rates(t, schedule.at(t));
  }

  @Override
  public Stretch pastKink(double t, double[] x) {
    Timeline timeline = mode.compiled.problem.timeline();
    double[] after = timeline.afterDoses(t, x);
    double left = t * (1 - Grid.JUMP_ROUNDING);
    double right = t * (1 + Grid.JUMP_ROUNDING);
    boolean jumps =
        Arrays.binarySearch(timeline.breaks, t) >= 0
            || Grid.isJump(schedule.times, Grid.interval(schedule.times, Math.nextDown(t)));
    Mode next = mode;
    if (jumps && !mode.switches.isEmpty()) {
      double[] before = mode.guards.at(left, x, schedule.at(left));
      next = consistent(mode, before, right, after, schedule.at(right));
    }
    return new Arc(next, schedule, t, after, lastSwitch, Optional.empty());
  }

  @Override
  public Optional<Stretch> next(
      double from, double to, Trajectory path, IntToDoubleFunction floors) {
    if (mode.switches.isEmpty() || !(from < to)) {
      return Optional.empty();
    }
    var locator = new EventLocator(mode, schedule, path, floors, from, to);
    return locator.locate().map(event -> after(event, path));
  }

  private Arc after(EventLocator.Event event, Trajectory path) {
    int k = mode.switchOf(event.guard());
    double t = event.time();
    double[] x = path.at(t);
    double[] beyond = path.at(event.detected());
    double g =
        mode.guards.at(event.detected(), beyond, schedule.at(event.detected()))[event.guard()];
    Mode next = mode.with(k, mode.switches.get(k).mode(g));
    if (k != event.guard()) { // A sliding mode has ended.
      return new Arc(next, schedule, t, x, k, Optional.empty());
    }
    next = consistent(next, mode.guards.at(t, x, schedule.at(t)), t, x, schedule.at(t));
    if (slides(next, k, event.detected(), beyond)) {
      next = next.with(k, Mode.SLIDING);
    }
    boolean jumps = mode.switches.stream().skip(k).anyMatch(Switch::jumps);
    return new Arc(next, schedule, t, x, k, jumps ? crossing(next, k, t, x) : Optional.empty());
  }

  /** Whether the rates on both sides of switch k point at its threshold. */
  private boolean slides(Mode next, int k, double t, double[] x) {
    double side = next.positions.get(k);
    return next.maySlide(k)
        && !dependsOnControls(mode.gradient(k, t, x, schedule.at(t)))
        && side * guardRate(next, k, t, x) < 0
        && side * guardRate(next.with(k, -side), k, t, x) > 0;
  }

  private boolean dependsOnControls(double[] gradient) {
    int first = 1 + initial.length;
    int varying = mode.compiled.problem.varyingControls();
    return Arrays.stream(gradient, first, first + varying).anyMatch(entry -> entry != 0);
  }

  /** ġ of switch k, under the rates of a mode. */
  private double guardRate(Mode under, int k, double t, double[] x) {
    double[] u = schedule.at(t);
    double[] gradient = mode.gradient(k, t, x, u);
    double[] f = under.compiled.rates(t, x, u);
    int i = Grid.interval(schedule.times, t);
    double rate = gradient[0] + Grid.dot(f, Arrays.copyOfRange(gradient, 1, 1 + f.length));
    for (int j = 0; j < u.length; j++) {
      double rise = schedule.values[j][i + 1] - schedule.values[j][i];
      rate += gradient[1 + f.length + j] * rise / (schedule.times[i + 1] - schedule.times[i]);
    }
    return rate;
  }

  /** Empty if it is not finite, as where the states only touch the threshold. */
  private Optional<Crossing> crossing(Mode next, int k, double t, double[] x) {
    double[] u = schedule.at(t);
    double[] gradient = mode.gradient(k, t, x, u);
    double rate = guardRate(mode, k, t, x);
    double[] advance = Arrays.stream(gradient).skip(1).map(entry -> entry / rate).toArray();
    double[] before = mode.compiled.rates(t, x, u);
    double[] jump = next.compiled.rates(t, x, u);
    Arrays.setAll(jump, j -> isContinuous(before[j], jump[j]) ? 0 : jump[j] - before[j]);
    double costJump =
        next.compiled.of(DerivativeBlock.RUNNING).at(t, x, u)[0]
            - mode.compiled.of(DerivativeBlock.RUNNING).at(t, x, u)[0];
    return Double.isFinite(Grid.dot(jump, advance) + costJump)
        ? Optional.of(new Crossing(advance, jump, costJump, dependsOnControls(gradient)))
        : Optional.empty();
  }

  @Override
  public double[] saltationMatrix() {
    if (crossing.isEmpty() || Arrays.stream(crossing.get().rateJump).allMatch(jump -> jump == 0)) {
      return new double[0];
    }
    int d = initial.length;
    Crossing c = crossing.get();
    return Vectors.of(
        d * d, i -> (i / d == i % d ? 1 : 0) + c.rateJump[i / d] * c.timeAdvance[i % d]);
  }

  @Override
  public Stretch unlocked() {
    return mode.switches.stream().anyMatch(Switch::jumps)
        ? this
        : new Unlocked(mode.plain, schedule, start, initial);
  }

  private record Unlocked(
      CompiledProblem compiled, NodalControls schedule, double start, double[] initial)
      implements Stretch {
    @Override
    public Ode.Slice at(double t) {
      return compiled.rates(t, schedule.at(t));
    }

    @Override
    public Stretch pastKink(double t, double[] x) {
      return new Unlocked(compiled, schedule, t, compiled.problem.timeline().afterDoses(t, x));
    }
  }

  /** The switch of the latest event, as the model has it. */
  @Override
  public String toString() {
    return lastSwitch < 0 ? "the model" : mode.switches.get(lastSwitch).node().toString();
  }
}
