package gliopinn.control;

import gliopinn.control.Excesses.Measure;
import gliopinn.control.Problem.Control;
import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import gliopinn.ode.SolveException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.util.MathArrays;

/**
 * How far from 0 a descent looks for each control, so that it needs no bounds and no units. A reach
 * starts at ten times a change that matters, and stays well ahead of the values in use.
 */
final class Reach {
  /** A change of the cost or of a constraint, as a share of its size, that matters. */
  private static final double MATTERS = 0.3;

  private static final double ENDLESS = 1e12;

  final double[] reach;

  /** The first reaches. */
  final double[] first;

  /** The most that the next step may change each. */
  final double[] strides;

  private final Restatement restated;
  private final List<Control> controls;

  /** Reaches that hold a start. */
  Reach(Restatement restated, Schedule start) {
    this.restated = restated;
    controls = restated.formulas.problem.controls();
    reach = new double[start.values.length];
    for (int j = 0; j < reach.length; j++) {
      Control c = controls.get(j);
      reach[j] =
          Double.isFinite(c.upper() - c.lower())
              ? Math.max(-c.lower(), c.upper())
              : Math.max(1, 10 * inUse(start, j));
    }
    first = reach.clone();
    strides = reach.clone();
  }

  private double inUse(Schedule schedule, int j) {
    Control c = controls.get(j);
    double even =
        Double.isFinite(c.budget()) && c.budget() < 0 ? -c.budget() / restated.given.horizon() : 0;
    return Math.max(even, Arrays.stream(schedule.values[j]).map(Math::abs).max().orElseThrow());
  }

  /**
   * Finds the first reaches by trial solves. It returns the most that a change which matters does
   * to each constraint, and then to the cost.
   */
  double[] probe(Iterate at, Penalty penalty, Solves solve) {
    double[] sizes =
        DoubleStream.concat(
                restated.excesses.measures(at).stream().mapToDouble(Measure::scale),
                DoubleStream.of(Math.max(Math.abs(at.cost), at.course.integral().size)))
            .toArray();
    double[] spreads = new double[sizes.length];
    for (int j = 0; j < reach.length; j++) {
      Control c = controls.get(j);
      double range = c.upper() - c.lower();
      double used = inUse(at.schedule, j);
      double change = Double.isFinite(range) ? range / 10 : used > 0 ? used : 1;
      double[] effects = effects(at, shifted(at, j, change, solve), penalty);
      boolean large = matter(effects, sizes);
      double factor = large ? 0.1 : 10;
      for (int k = 1; k <= 12 && change * Math.pow(factor, k) < range / 2; k++) {
        double[] others = effects(at, shifted(at, j, change * Math.pow(factor, k), solve), penalty);
        if (matter(others, sizes) != large) {
          change *= Math.pow(factor, large ? k - 1 : k);
          effects = large ? effects : others;
          break;
        }
        effects = large ? others : effects;
      }
      reach[j] = Math.max(10 * used, used + 10 * change);
      first[j] = reach[j];
      for (int k = 0; k < spreads.length; k++) {
        spreads[k] = Math.max(spreads[k], Double.isFinite(effects[k]) ? effects[k] : 0);
      }
    }
    solve.takeFailure(); // These were no steps of the descent.
    return spreads;
  }

  /** How far each constraint has moved, and then the cost; without end if the solve has failed. */
  private double[] effects(Iterate at, Optional<Iterate> moved, Penalty penalty) {
    double[] effects = new double[restated.stated.size() + 1];
    if (moved.isEmpty()) {
      Arrays.fill(effects, Double.POSITIVE_INFINITY);
      return effects;
    }
    double[] rises = MathArrays.ebeSubtract(penalty.values(moved.get()), penalty.values(at));
    for (int k = 0; k < rises.length; k++) {
      int c = penalty.sites.get(k).limit();
      effects[c] = Math.max(effects[c], Math.abs(rises[k]));
    }
    effects[effects.length - 1] = Math.abs(moved.get().cost - at.cost);
    return effects;
  }

  /** What starts from 0 has no size to go by. */
  private static boolean matter(double[] effects, double[] sizes) {
    return IntStream.range(0, sizes.length)
        .anyMatch(
            k -> !Double.isFinite(effects[k]) || (sizes[k] > 0 && effects[k] > MATTERS * sizes[k]));
  }

  private Optional<Iterate> shifted(Iterate at, int j, double change, Solves solve) {
    Control c = controls.get(j);
    double[][] values = Grid.copy(at.schedule.values);
    Arrays.setAll(
        values[j],
        i ->
            Projection.clip(
                values[j][i] + (values[j][i] + change > c.upper() ? -change : change), c));
    return solve.trial(at, values);
  }

  /**
   * Sets how far a step may take each control: as far as the rates are about linear in it, which
   * for an angle is a radian. A choice may change by half of itself, or by what matters.
   */
  void pace(Iterate at, Admissible admissible) {
    Problem problem = restated.formulas.problem;
    for (int j = 0; j < strides.length; j++) {
      double range = Admissible.range(admissible.controls.get(j));
      double stride = range;
      while (stride > 1e-6 * range && !isLinear(at, j, stride, admissible.controls.get(j))) {
        stride /= 2;
      }
      strides[j] = stride > 1e-6 * range ? stride : range;
      if (j >= problem.varyingControls()) {
        double half = inUse(at.schedule, j) / 2;
        boolean horizon = problem.controlNames().get(j).equals("T");
        strides[j] = Math.min(strides[j], horizon ? half : Math.max(half, first[j] / 10));
      }
    }
  }

  private boolean isLinear(Iterate at, int j, double change, Control control) {
    int d = at.states.length;
    double[] sizes = new double[d];
    double[] errors = new double[d];
    double[] t = at.schedule.times;
    for (int i = 0; i < t.length; i += 1 + t.length / 16) {
      Formulas held = at.course.at(t[i]);
      double[] x = Grid.column(at.states, i);
      double[] u = Grid.column(at.schedule.values, i);
      double[] f = held.rates(t[i], x, u);
      double[] slopes = held.of(Part.RATES_BY_CONTROLS).at(t[i], x, u);
      for (int side = -1; side <= 1; side += 2) {
        double[] moved = u.clone();
        moved[j] = Projection.clip(u[j] + side * change, control);
        double[] there = held.rates(t[i], x, moved);
        for (int s = 0; s < d; s++) {
          double line = slopes[s * u.length + j] * (moved[j] - u[j]);
          sizes[s] = Math.max(sizes[s], Math.max(Math.abs(f[s]), Math.abs(line)));
          errors[s] = Math.max(errors[s], Math.abs(there[s] - f[s] - line));
        }
      }
    }
    return IntStream.range(0, d).noneMatch(s -> sizes[s] > 0 && errors[s] > 0.3 * sizes[s]);
  }

  /** The schedules within reach, on this one's mesh and well around it. */
  Admissible around(Schedule schedule) {
    for (int j = 0; j < reach.length; j++) {
      double used = inUse(schedule, j);
      reach[j] = 2 * used > reach[j] ? 4 * used : reach[j];
      Control c = controls.get(j);
      if (used > ENDLESS * first[j] && !Double.isFinite(c.upper() - c.lower())) {
        throw new SolveException(
            (c.name() + " has grown to " + Text.digits(used, 3) + " and goes on, so there may be")
                + " no optimum. Give it bounds, or a cost");
      }
    }
    return restated.admissible(schedule.times, reach);
  }
}
