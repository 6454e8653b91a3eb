package gliopinn.internal.constrained;

import com.google.common.primitives.Doubles;
import gliopinn.algorithm.Control;
import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.Vectors;
import gliopinn.internal.formula.Values;
import gliopinn.internal.hybrid.StateSystem;
import gliopinn.internal.language.ModelConstraint;
import gliopinn.internal.language.Rewriting;
import gliopinn.internal.language.TimeTransformation;
import gliopinn.internal.newton.FeasibleSet;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.Evaluator;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.reduced.AdjointSolution;
import gliopinn.internal.reduced.ConstraintFunctions;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.hipparchus.util.MathArrays;

/**
 * A user's problem beside its {@link Rewriting}, and the maps from each to the other. The rewritten
 * controls are the user's, then an epigraph variable w ≥ |g| for each term such as |g| in the cost,
 * and then the chosen parameters.
 */
public final class Reformulation {
  /** A node is at the start of a period within this share of its time: a few merges' worth. */
  private static final double AT_PERIOD = 4 * Grid.TIME_TOLERANCE;

  /** A phase under this share of the horizon is empty, to the tolerance of a constraint. */
  private static final double EMPTY = 1e-6;

  public final StateSystem system;
  final ControlProblem original;
  final ConstraintFunctions constraints;
  final List<ModelConstraint> stated;

  public final TimeTransformation time;

  /** The periods on which the controls are constant; 0 if they are not. */
  private final int steps;

  /**
   * The ends of the phases in the user's time, the user's states, and then the terms that have
   * epigraph variables.
   */
  private final Evaluator outputs;

  private final int epigraphs;
  private final int firstChoice;

  public Reformulation(ControlProblem original, int steps) {
    this.original = original;
    this.steps = steps;
    Rewriting rewriting = new Rewriting(original.model, original.changed);
    time = rewriting.time;
    Check.that(
        steps == 0 || !time.hasPhases(),
        "steps cannot be combined with a limit whose jump a choice moves. Fix that choice, or T");
    epigraphs = rewriting.nonsmoothTerms.size();
    Check.that(
        original.javaFormulas.isEmpty() || rewriting.keepsVariables(),
        "with a formula in Java, no choice may move T, a first value, a dose or the jump of a limit. Write it as text");
    system = new StateSystem(original.with(rewriting.model));
    firstChoice = system.problem.varyingControls();
    stated = rewriting.stated;
    int firstVarying = steps > 0 ? original.controls.size() : 0;
    List<String> varying = rewriting.model.controlNames().subList(firstVarying, firstChoice);
    Values values = new Values(original.changed);
    double[] limits = Vectors.map(stated, each -> each.sumOfTerms(original.model::isFixed, values));
    constraints = new ConstraintFunctions(system.compiled, varying, limits);
    var all = Lists.concat(time.times, rewriting.states, rewriting.nonsmoothTerms);
    outputs = system.compiled.evaluator(system.problem.tape(all));
  }

  /** These controls, with each epigraph variable equal to its term. */
  double[][] onEpigraph(NodalControls schedule, ReducedProblem reduced) {
    double[][] values = schedule.values.clone();
    if (epigraphs > 0) {
      double[][] rows = outputs(reduced.states(schedule));
      System.arraycopy(rows, rows.length - epigraphs, values, original.controls.size(), epigraphs);
    }
    return values;
  }

  /**
   * A user's start on so many intervals, with each choice at its first value. Under a free horizon
   * it is stretched to fit, and a chosen T begins at the start's own end if its bounds allow.
   */
  public NodalControls start(NodalControls schedule, int intervals) {
    ControlProblem problem = system.problem;
    int count = steps == 0 ? intervals : steps * ((intervals + steps - 1) / steps);
    double[] times =
        Grid.withJumps(Grid.uniform(0, problem.horizon, count), problem.timeline().jumps());
    times = Grid.merge(Grid.withJumps(times, periods()), problem.timeline().kinks);
    double end = original.hasFreeHorizon() ? Doubles.max(schedule.times) : original.horizon;
    double[][] values = new double[problem.controls.size()][];
    double[] z = new double[problem.initial.length + values.length];
    for (int j = schedule.values.length; j < values.length; j++) {
      Control c = problem.controls.get(j);
      double level = j < firstChoice ? 0 : original.parameter(c.name());
      level = c.name().equals("T") && c.clip(end) == end ? end : level;
      values[j] = Vectors.filled(times.length, level);
      z[problem.initial.length + j] = level;
    }
    double[] ends = Arrays.copyOf(outputs.at(0, z), time.knots.length);
    double[] own = userTimes(times, MathArrays.scale(end / ends[ends.length - 1], ends));
    System.arraycopy(schedule.on(own).values, 0, values, 0, schedule.values.length);
    return new NodalControls(times, values);
  }

  /** t(s) at the nodes, given the ends of the phases. The two nodes of a jump stay a jump. */
  private double[] userTimes(double[] s, double[] ends) {
    if (Arrays.equals(ends, time.knots)) {
      return s;
    }
    double[] t = Vectors.map(s, v -> Grid.interpolate(time.knots, new double[][] {ends}, v)[0]);
    return Grid.keepingJumps(s, t);
  }

  private double[] phaseEnds(Iterate at) {
    return Arrays.copyOf(outputs.at(0, at.z(0)), time.knots.length);
  }

  /** Why an iterate is no optimum, if it has taken a limit's jump past another, or past an end. */
  Optional<String> disorder(Iterate at) {
    double[] ends = phaseEnds(at);
    double allowed = EMPTY * original.horizon;
    return IntStream.range(1, ends.length)
        .filter(k -> ends[k] < ends[k - 1] - allowed)
        .mapToObj(
            k ->
                "the choices would take a limit's jump past another, or out of the horizon, at t = "
                    + Text.digits(ends[k], 3)
                    + ". A descent keeps them in their first order. Start on the other side, or bound the choices")
        .findFirst();
  }

  private double[] periods() {
    return Grid.uniform(0, original.horizon, Math.max(1, steps));
  }

  /** The schedules on a mesh whose controls are within these radii of 0. */
  FeasibleSet feasibleSet(double[] times, double[] radii) {
    int m = radii.length;
    List<Control> controls = Lists.of(m, j -> system.problem.controls.get(j).within(radii[j]));
    double[] periods = periods();
    boolean[] tied = new boolean[m * times.length];
    for (int i = 1, period = 1; i < times.length; i++) {
      boolean due = period < steps && times[i] >= periods[period] * (1 - AT_PERIOD);
      boolean begins = due && Grid.isJump(times, i - 1);
      period += begins ? 1 : 0;
      for (int j = 0; j < m; j++) {
        tied[i * m + j] =
            j >= firstChoice || (j < original.controls.size() && steps > 0 && !begins);
      }
    }
    return new FeasibleSet(controls, times, tied);
  }

  private double[][] outputs(Iterate at) {
    double[] t = at.schedule.times;
    return Grid.transpose(Vectors.rows(t.length, i -> outputs.at(t[i], at.z(i))));
  }

  /**
   * An iterate's columns as the user knows them: t, controls, states, adjoints and gradients. A
   * phase that has become empty has no rows.
   */
  public List<double[][]> columns(Iterate at, AdjointSolution adjoint) {
    double[][] rows = outputs(at);
    double[] s = at.schedule.times;
    double[] ends = phaseEnds(at);
    double[] t = userTimes(s, ends);
    double[] scales = new double[s.length];
    List<Integer> kept = new ArrayList<>();
    double horizon = ends[ends.length - 1];
    for (int i = 0; i < s.length; i++) {
      int k = Grid.interval(time.knots, s[i]);
      scales[i] = (ends[k + 1] - ends[k]) / (time.knots[k + 1] - time.knots[k]);
      boolean later =
          t[i] >= 0 && t[i] <= horizon && (kept.isEmpty() || t[i] > t[kept.get(kept.size() - 1)]);
      if (later && ends[k + 1] - ends[k] > EMPTY * horizon) {
        kept.add(i);
      }
    }
    t[kept.get(0)] = 0;
    t[kept.get(kept.size() - 1)] = horizon;
    int d = original.initial.length;
    var g =
        Vectors.rows(
            original.controls.size(), j -> MathArrays.ebeDivide(adjoint.pointwise()[j], scales));
    double[][] x = Arrays.copyOfRange(rows, ends.length, ends.length + d);
    return Lists.map(
        List.of(new double[][] {t}, controls(at), x, Arrays.copyOf(adjoint.adjoints(), d), g),
        curves -> Vectors.rows(curves.length, j -> Vectors.map(kept, i -> curves[j][i])));
  }

  /** The user's controls. A bound that a choice moves was a constraint, and is now made exact. */
  private double[][] controls(Iterate at) {
    Map<String, Double> all = new HashMap<>(original.changed);
    all.putAll(chosen(at));
    Values values = new Values(all);
    double[][] controls = new double[original.controls.size()][];
    for (int j = 0; j < controls.length; j++) {
      double lower = values.of(original.model.controls().get(j).lower());
      double upper = values.of(original.model.controls().get(j).upper());
      controls[j] = Vectors.map(at.schedule.values[j], u -> Vectors.clamp(u, lower, upper));
    }
    return controls;
  }

  public Map<String, Double> chosen(Iterate at) {
    Map<String, Double> chosen = new LinkedHashMap<>();
    for (int j = firstChoice; j < at.schedule.values.length; j++) {
      chosen.put(system.problem.controls.get(j).name(), at.schedule.values[j][0]);
    }
    return chosen;
  }
}
