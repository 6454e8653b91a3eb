package gliopinn.internal.constrained;

import gliopinn.algorithm.Control;
import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import gliopinn.internal.Vectors;
import gliopinn.internal.newton.FeasibleSet;
import gliopinn.internal.ocp.CompiledProblem;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import gliopinn.ode.SolveException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.util.MathArrays;

/**
 * Scales for controls that may have no bounds and any units. Each control is kept to |u| ≤ radius,
 * where the radius stays well above the values in use, and each Newton step to a box trust region
 * |δu| ≤ step limit, within which the rates are nearly linear in u. The factors are empirical.
 */
final class ControlScaling {
  /**
   * A change of the cost or of a constraint is significant if it is over this share of its scale.
   */
  private static final double SIGNIFICANT = 0.3;

  /**
   * A significant change is sought among so many powers of this; a first radius is so many of it.
   */
  private static final int MAX_DECADES = 12;

  private static final double DECADE = 10;

  /** A radius grows to four times the values in use when they have reached half of it. */
  private static final double HEADROOM = 2;

  /** A control that has outgrown its first radius so many times is taken to have no optimum. */
  private static final double UNBOUNDED = 1e12;

  /** Rates are nearly linear if they miss their tangent by under this share, at so many times. */
  private static final double NONLINEAR = 0.3;

  private static final int SAMPLES = 16;

  /** Rates that are not linear over this share of a range have a kink, which limits no step. */
  private static final double KINK = 1e-6;

  final double[] radii;
  final double[] firstRadii;
  final double[] stepLimits;

  private final Reformulation problem;
  private final List<Control> controls;

  /** With radii that hold a start. */
  ControlScaling(Reformulation problem, NodalControls start) {
    this.problem = problem;
    controls = problem.system.problem.controls;
    radii = new double[controls.size()];
    for (int j = 0; j < radii.length; j++) {
      Control c = controls.get(j);
      radii[j] =
          c.isBounded() ? Math.max(-c.lower(), c.upper()) : Math.max(1, DECADE * inUse(start, j));
    }
    firstRadii = radii.clone();
    stepLimits = radii.clone();
  }

  /** The largest |u| of control j, or what a negative budget forces on it. */
  private double inUse(NodalControls schedule, int j) {
    double budget = controls.get(j).budget();
    double forced = Double.isFinite(budget) && budget < 0 ? -budget / problem.original.horizon : 0;
    return Math.max(forced, Grid.maxNorm(schedule.values[j]));
  }

  /**
   * Finds the first radii by trial solves. It returns the most that a significant change of a
   * control does to each constraint, and then to the cost.
   */
  double[] probe(Iterate at, AugmentedLagrangian lagrangian, ReducedProblem reduced) {
    var terms = problem.constraints.scales(at).stream().mapToDouble(each -> each.largestTerm);
    double size = Math.max(Math.abs(at.cost), at.forward.integral().absoluteIntegral);
    double costScale = at.problem().costRange.limit(size, at.cost);
    double[] scales = DoubleStream.concat(terms, DoubleStream.of(costScale)).toArray();
    double[] ranges = new double[scales.length];
    for (int j = 0; j < radii.length; j++) {
      Control c = controls.get(j);
      double used = inUse(at.schedule, j);
      double change = c.isBounded() ? c.range() / DECADE : used > 0 ? used : 1;
      double[] effects = effects(at, reduced.trial(at, shifted(at, j, change)), lagrangian);
      boolean large = isSignificant(effects, scales);
      double factor = large ? 1 / DECADE : DECADE;
      for (int k = 1; k <= MAX_DECADES && change * Math.pow(factor, k) < c.range() / 2; k++) {
        double[][] moved = shifted(at, j, change * Math.pow(factor, k));
        double[] others = effects(at, reduced.trial(at, moved), lagrangian);
        if (isSignificant(others, scales) != large) {
          change *= Math.pow(factor, large ? k - 1 : k);
          effects = large ? effects : others;
          break;
        }
        effects = large ? others : effects;
      }
      radii[j] = Math.max(DECADE * used, used + DECADE * change);
      firstRadii[j] = radii[j];
      double[] known = Vectors.map(effects, effect -> Double.isFinite(effect) ? effect : 0);
      Arrays.setAll(ranges, k -> Math.max(ranges[k], known[k]));
    }
    reduced.takeFailure(); // These were no steps of the descent.
    return ranges;
  }

  /** How far each constraint has changed, and then the cost; unbounded if the states blow up. */
  private double[] effects(Iterate at, Optional<Iterate> moved, AugmentedLagrangian lagrangian) {
    if (moved.isEmpty()) {
      return Vectors.filled(problem.stated.size() + 1, Double.POSITIVE_INFINITY);
    }
    double[] effects = new double[problem.stated.size() + 1];
    double[] changes =
        MathArrays.ebeSubtract(lagrangian.values(moved.get()), lagrangian.values(at));
    for (int k = 0; k < changes.length; k++) {
      int c = lagrangian.rows.get(k).constraint();
      effects[c] = Math.max(effects[c], Math.abs(changes[k]));
    }
    effects[effects.length - 1] = Math.abs(moved.get().cost - at.cost);
    return effects;
  }

  /** What starts from 0 has no scale to go by. */
  private static boolean isSignificant(double[] effects, double[] scales) {
    IntPredicate large = k -> scales[k] > 0 && effects[k] > SIGNIFICANT * scales[k];
    return IntStream.range(0, scales.length).anyMatch(large.or(k -> !Double.isFinite(effects[k])));
  }

  private double[][] shifted(Iterate at, int j, double change) {
    Control c = controls.get(j);
    double[][] values = Grid.copy(at.schedule.values);
    double[] u = values[j];
    Arrays.setAll(u, i -> c.clip(u[i] + (u[i] + change > c.upper() ? -change : change)));
    return values;
  }

  /**
   * Sets the trust region, which for an angle is about a radian. A chosen parameter may change by
   * half of itself or, unless it is T, by what is significant.
   */
  void limitSteps(Iterate at, FeasibleSet feasible) {
    for (int j = 0; j < stepLimits.length; j++) {
      Control c = feasible.controls.get(j);
      double range = c.finite().range();
      double limit = range;
      while (limit > KINK * range && !isLinear(at, j, limit, c)) {
        limit /= 2;
      }
      stepLimits[j] = limit > KINK * range ? limit : range;
      if (j >= at.problem().varyingControls()) {
        double half = inUse(at.schedule, j) / 2;
        double most = c.name().equals("T") ? half : Math.max(half, firstRadii[j] / DECADE);
        stepLimits[j] = Math.min(stepLimits[j], most);
      }
    }
  }

  private boolean isLinear(Iterate at, int j, double change, Control control) {
    int d = at.states.length;
    double[] sizes = new double[d];
    double[] errors = new double[d];
    double[] t = at.schedule.times;
    for (int i = 0; i < t.length; i += 1 + t.length / SAMPLES) {
      CompiledProblem held = at.forward.at(t[i]);
      double[] x = at.x(i);
      double[] u = at.u(i);
      double[] f = held.rates(t[i], x, u);
      double[] dfdu = held.ratesByControls(t[i], x, u);
      for (int side = -1; side <= 1; side += 2) {
        double[] moved = u.clone();
        moved[j] = control.clip(u[j] + side * change);
        double[] there = held.rates(t[i], x, moved);
        for (int s = 0; s < d; s++) {
          double tangent = dfdu[s * u.length + j] * (moved[j] - u[j]);
          sizes[s] = Math.max(sizes[s], Math.max(Math.abs(f[s]), Math.abs(tangent)));
          errors[s] = Math.max(errors[s], Math.abs(there[s] - f[s] - tangent));
        }
      }
    }
    return IntStream.range(0, d).noneMatch(s -> sizes[s] > 0 && errors[s] > NONLINEAR * sizes[s]);
  }

  /** The feasible set on a schedule's mesh, with the radii grown as that schedule needs. */
  FeasibleSet around(NodalControls schedule) {
    for (int j = 0; j < radii.length; j++) {
      double used = inUse(schedule, j);
      radii[j] = HEADROOM * used > radii[j] ? 2 * HEADROOM * used : radii[j];
      Control c = controls.get(j);
      if (used > UNBOUNDED * firstRadii[j] && !c.isBounded()) {
        throw new SolveException(
            (c.name() + " has grown to " + Text.digits(used, 3) + " and goes on, so there may be")
                + " no optimum. Give it bounds, or a cost");
      }
    }
    return problem.feasibleSet(schedule.times, radii);
  }
}
