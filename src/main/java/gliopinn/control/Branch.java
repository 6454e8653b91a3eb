package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.internal.formula.Switch;
import gliopinn.internal.timeline.Timeline;
import gliopinn.ode.Ode;
import gliopinn.ode.Stretch;
import gliopinn.ode.Trajectory;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;

/**
 * The state system of a problem with doses or switches, from one dose or turn to the next.
 *
 * @param turned the switch that has last turned, or −1
 * @param crossing how the formulas jump at its start, if a threshold has made them
 */
@SuppressWarnings("ArrayRecordComponent")
record Branch(
    Regime regime,
    Schedule schedule,
    double start,
    double[] initial,
    int turned,
    Optional<Crossing> crossing)
    implements Stretch {

  /**
   * A jump of the formulas at a threshold. A small change δz of the states and the controls brings
   * it forward by lead·δz.
   *
   * @param rates by how much f jumps
   * @param cost by how much L jumps
   * @param byControls whether a control that varies in time moves it
   */
  record Crossing(double[] lead, double[] rates, double cost, boolean byControls) {
    /** By how much the Hamiltonian jumps, under the adjoints p. */
    double hamiltonian(double[] p) {
      return cost + Grid.dot(rates, p);
    }
  }

  /** The branch at t = 0, where the states are y. */
  static Branch first(Regime any, Schedule schedule, double[] y) {
    double[] unknown = new double[any.modes.size()];
    Arrays.fill(unknown, Double.NaN);
    Regime regime = settled(any, unknown, 0, y, schedule.at(0));
    return new Branch(regime, schedule, 0, y, -1, Optional.empty());
  }

  /** The regime with each switch whose gap has leapt from an earlier value put where it now is. */
  private static Regime settled(Regime regime, double[] before, double t, double[] x, double[] u) {
    double[] gaps = regime.guards.at(t, x, u);
    for (int k = 0; k < regime.modes.size(); k++) {
      Double mode = regime.switches.get(k).mode(gaps[k]);
      if (!(Math.abs(gaps[k] - before[k]) <= 1e-9 * Math.abs(before[k]))
          && !mode.equals(regime.modes.get(k))) {
        regime = regime.with(k, mode);
        gaps = regime.guards.at(t, x, u);
      }
    }
    return regime;
  }

  @Override
  public Ode.Slice at(double t) {
    return regime.formulas.rates(t, schedule.at(t));
  }

  @Override
  public Stretch pastKink(double t, double[] y) {
    Timeline timeline = regime.formulas.problem.timeline();
    double[] after = timeline.dosed(t, y);
    double left = t * (1 - Grid.FUZZ);
    double right = t * (1 + Grid.FUZZ);
    boolean leaps =
        Arrays.binarySearch(timeline.breaks, t) >= 0
            || Grid.isJump(schedule.times, Grid.interval(schedule.times, Math.nextDown(t)));
    Regime next =
        leaps && !regime.modes.isEmpty()
            ? settled(
                regime,
                regime.guards.at(left, y, schedule.at(left)),
                right,
                after,
                schedule.at(right))
            : regime;
    return new Branch(next, schedule, t, after, turned, Optional.empty());
  }

  @Override
  public Optional<Stretch> next(
      double from, double to, Trajectory path, IntToDoubleFunction floors) {
    if (regime.modes.isEmpty() || !(from < to)) {
      return Optional.empty();
    }
    Watch watch = new Watch(regime, schedule, path, floors, from, to);
    if (watch.guard < 0) {
      return Optional.empty();
    }
    int k = regime.switchOf(watch.guard);
    double t = watch.time;
    double[] x = path.at(t);
    double value = watch.values(watch.seen)[watch.guard];
    Regime next = regime.with(k, regime.switches.get(k).mode(value));
    if (k != watch.guard) { // One side has let go of a switch that slid.
      return Optional.of(new Branch(next, schedule, t, x, k, Optional.empty()));
    }
    next = settled(next, watch.values(t), t, x, schedule.at(t));
    if (slides(next, k, watch.seen, path.at(watch.seen))) {
      next = next.with(k, Regime.SLIDING);
    }
    boolean jumps = regime.switches.subList(k, next.modes.size()).stream().anyMatch(Switch::jumps);
    return Optional.of(
        new Branch(next, schedule, t, x, k, jumps ? crossing(next, k, t, x) : Optional.empty()));
  }

  /** Whether the side that the states have crossed to sends them back, and the other does too. */
  private boolean slides(Regime next, int k, double t, double[] x) {
    double side = next.modes.get(k);
    return next.maySlide(k)
        && !isMovedByControls(regime.slopes(k, t, x, schedule.at(t)))
        && side * speed(next, k, t, x) < 0
        && side * speed(next.with(k, -side), k, t, x) > 0;
  }

  private boolean isMovedByControls(double[] slopes) {
    int varying = regime.formulas.problem.varyingControls();
    return Arrays.stream(slopes)
        .skip(1L + initial.length)
        .limit(varying)
        .anyMatch(slope -> slope != 0);
  }

  /** How fast the gap of switch k changes under a regime. */
  private double speed(Regime under, int k, double t, double[] x) {
    double[] u = schedule.at(t);
    double[] slopes = regime.slopes(k, t, x, u);
    double[] f = under.formulas.of(Part.RATES).at(t, x, u);
    int i = Grid.interval(schedule.times, t);
    double speed = slopes[0] + Grid.dot(f, Arrays.copyOfRange(slopes, 1, 1 + f.length));
    for (int j = 0; j < u.length; j++) {
      double rise = schedule.values[j][i + 1] - schedule.values[j][i];
      speed += slopes[1 + f.length + j] * rise / (schedule.times[i + 1] - schedule.times[i]);
    }
    return speed;
  }

  private Optional<Crossing> crossing(Regime next, int k, double t, double[] x) {
    double[] u = schedule.at(t);
    double[] slopes = regime.slopes(k, t, x, u);
    double speed = speed(regime, k, t, x);
    double[] before = regime.formulas.of(Part.RATES).at(t, x, u);
    double[] rates = next.formulas.of(Part.RATES).at(t, x, u);
    double[] lead = Arrays.stream(slopes).skip(1).map(slope -> slope / speed).toArray();
    for (int j = 0; j < x.length; j++) {
      boolean same = Math.abs(rates[j] - before[j]) <= 1e-9 * Math.abs(before[j]);
      rates[j] = same ? 0 : rates[j] - before[j];
    }
    double cost =
        next.formulas.of(Part.RUNNING).at(t, x, u)[0]
            - regime.formulas.of(Part.RUNNING).at(t, x, u)[0];
    return Double.isFinite(Grid.dot(rates, lead) + cost)
        ? Optional.of(new Crossing(lead, rates, cost, isMovedByControls(slopes)))
        : Optional.empty();
  }

  @Override
  public double[] transfer() {
    if (crossing.isEmpty() || Arrays.stream(crossing.get().rates).allMatch(jump -> jump == 0)) {
      return new double[0];
    }
    int d = initial.length;
    Crossing c = crossing.get();
    double[] matrix = new double[d * d];
    Arrays.setAll(matrix, at -> (at / d == at % d ? 1 : 0) + c.rates[at / d] * c.lead[at % d]);
    return matrix;
  }

  /** The switch that has last turned, as the model has it. */
  @Override
  public String toString() {
    return turned < 0 ? "the model" : regime.switches.get(turned).node().toString();
  }
}
