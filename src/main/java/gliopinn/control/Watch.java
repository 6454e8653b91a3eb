package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.internal.formula.Band;
import gliopinn.ode.Trajectory;
import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.IntToDoubleFunction;

/**
 * Finds where a solver's step first leaves a {@link Regime}. The step is halved until the bands of
 * the guards show that they hold, so a brief excursion inside it is found too.
 */
final class Watch {
  /** A state's error, as a share of its size, which must not make a switch turn. */
  private static final double NOISE = 1e-11;

  /** The first guard that is broken, or −1. */
  int guard = -1;

  /** When it is plainly broken, and when it began to be. */
  double seen;

  double time;

  private final Regime regime;
  private final Schedule schedule;
  private final Trajectory path;
  private final double[] noise;
  private int effort = 1_000;

  Watch(
      Regime regime,
      Schedule schedule,
      Trajectory path,
      IntToDoubleFunction floors,
      double from,
      double to) {
    this.regime = regime;
    this.schedule = schedule;
    this.path = path;
    double[] first = point(from);
    double[] last = point(to);
    Band[] blurred = new Band[first.length];
    for (int j = 0; j < blurred.length; j++) {
      double floor = j < first.length - schedule.values.length ? floors.applyAsDouble(j) : 0;
      double size = Math.max(Math.abs(first[j]), Math.abs(last[j]));
      blurred[j] = new Band(first[j], 0, NOISE * (size + floor));
    }
    Band[] guards = regime.guards.over(new Band(from, 0, Grid.FUZZ * from / 4), blurred);
    noise = new double[guards.length];
    for (int k = 0; k < noise.length; k++) { // A band that is unbounded is no measure of noise.
      noise[k] = Double.isFinite(guards[k].radius()) ? guards[k].radius() : 0;
    }
    double begin = from + NOISE * (to - from);
    seen = brokenAt(begin) >= 0 ? begin : search(begin, to, 0);
    if (!Double.isNaN(seen)) {
      guard = brokenAt(seen);
      time = onset(begin);
    }
  }

  /** The states and then the controls. */
  private double[] point(double t) {
    double[] x = path.at(t);
    double[] u = schedule.at(t);
    double[] z = Arrays.copyOf(x, x.length + u.length);
    System.arraycopy(u, 0, z, x.length, u.length);
    return z;
  }

  double[] values(double t) {
    return regime.guards.at(t, path.at(t), schedule.at(t));
  }

  private int brokenAt(double t) {
    double[] values = values(t);
    for (int k = 0; k < values.length; k++) {
      if (regime.isBroken(k, values[k], noise[k])) {
        return k;
      }
    }
    return -1;
  }

  private double search(double from, double to, int depth) {
    if (holds(from, to)) {
      return Double.NaN;
    } else if (depth > 3 && brokenAt(to) >= 0) {
      return first(from, to, t -> brokenAt(t) >= 0);
    } else if (depth > 3 && (depth > 40 || --effort < 0)) {
      return Double.NaN;
    }
    double found = search(from, (from + to) / 2, depth + 1);
    return Double.isNaN(found) ? search((from + to) / 2, to, depth + 1) : found;
  }

  /** A step is smooth, so five points give the bands of its states, with a margin. */
  private boolean holds(double from, double to) {
    double[][] z = Grid.sample(this::point, Grid.uniform(from, to, 4));
    Band[] variables = new Band[z.length];
    for (int j = 0; j < z.length; j++) {
      double slope = (z[j][4] - z[j][0]) / 2;
      double off = 0;
      for (int i = 0; i < 5; i++) {
        off = Math.max(off, Math.abs(z[j][i] - z[j][2] - slope * (i - 2) / 2));
      }
      variables[j] = new Band(z[j][2], slope, 2 * off);
    }
    Band[] guards = regime.guards.over(Band.between(from, to), variables);
    for (int k = 0; k < guards.length; k++) {
      Band band = guards[k];
      if (regime.isBroken(k, band.middle() - band.radius(), noise[k])
          || regime.isBroken(k, band.middle() + band.radius(), noise[k])) {
        return false;
      }
    }
    return true;
  }

  /** Where the guard crossed its very limit; the step's start if it has hovered there since. */
  private double onset(double begin) {
    DoublePredicate past = t -> regime.isBroken(guard, values(t)[guard], 0);
    for (double share : new double[] {0.99, 0.5, 0.1, 0.001, 0}) {
      double t = begin + share * (seen - begin);
      if (regime.least[guard] != regime.most[guard] && !past.test(t)) {
        return first(t, seen, past);
      }
    }
    return begin;
  }

  /**
   * By bisection, the first time that passes a test which {@code to} passes and {@code from} not.
   */
  private static double first(double from, double to, DoublePredicate test) {
    for (double t = (from + to) / 2; from < t && t < to; t = (from + to) / 2) {
      if (test.test(t)) {
        to = t;
      } else {
        from = t;
      }
    }
    return to;
  }
}
