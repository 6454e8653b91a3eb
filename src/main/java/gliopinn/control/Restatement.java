package gliopinn.control;

import gliopinn.control.Problem.Control;
import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Tape;
import gliopinn.internal.formula.Values;
import gliopinn.internal.language.Limit;
import gliopinn.internal.language.Model;
import gliopinn.internal.language.Rewriting;
import gliopinn.ode.Classical;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A user's problem beside its {@link Rewriting}, and the way from each to the other. */
final class Restatement {
  final Problem given;
  final Formulas formulas;
  final Excesses excesses;
  final List<Limit> stated;

  /** The periods on which the controls are constant; 0 if they are not. */
  private final int steps;

  /** The user's horizon and states, and then the corners that have become controls. */
  private final Evaluator shown;

  /** The controls are the user's, then so many for corners, and then the choices. */
  private final int corners;

  private final int firstChoice;

  /** The same with its corners left in, by which a schedule is judged. */
  final Restatement plain;

  /** The model may differ from the problem's. If it is to be smooth, corners become controls. */
  Restatement(Problem given, Model model, int steps, boolean smooth) {
    this.given = given;
    this.steps = steps;
    Rewriting rewriting = new Rewriting(model, given.changed, smooth);
    corners = rewriting.corners.size();
    Check.that(
        given.given.isEmpty() || rewriting.keepsVariables(),
        "with a formula in Java, no choice may move T, a first value or a dose. Write it as text");
    Problem problem = given.with(rewriting.model);
    formulas = new Formulas(problem);
    firstChoice = problem.varyingControls();
    stated = rewriting.stated;
    List<String> varying =
        problem.controlNames().subList(steps > 0 ? given.controls().size() : 0, firstChoice);
    excesses =
        new Excesses(formulas, varying, c -> given.model.isFixed(rewriting.stated.get(c).right()));
    List<Expr> all = new ArrayList<>(List.of(rewriting.end()));
    all.addAll(rewriting.states);
    all.addAll(rewriting.corners);
    shown = formulas.evaluator(new Tape(problem.variables(), all));
    plain = corners == 0 ? this : new Restatement(given, model, steps, false);
  }

  /** These controls, with those for corners on the corners' values. */
  double[][] tightened(Schedule schedule, Solves solve) {
    double[][] values = schedule.values.clone();
    if (corners > 0) {
      double[][] curves = shown(solve.states(schedule));
      System.arraycopy(curves, curves.length - corners, values, given.controls().size(), corners);
    }
    return values;
  }

  /** An iterate of the classical solver, as one of the plain restatement. */
  Iterate judged(Iterate at) {
    if (corners == 0) {
      return at;
    }
    List<double[]> values = new ArrayList<>(List.of(at.schedule.values));
    values.subList(given.controls().size(), firstChoice).clear();
    Schedule schedule = new Schedule(at.schedule.times, values.toArray(double[][]::new));
    return new Solves(plain.formulas, Classical.solver()).states(schedule);
  }

  /** A start on so many intervals, with each choice at its first value. */
  Schedule start(Schedule schedule, int intervals) {
    Problem problem = formulas.problem;
    int count = steps == 0 ? intervals : steps * ((intervals + steps - 1) / steps);
    double[] times =
        Grid.withJumps(Grid.uniform(0, problem.horizon(), count), problem.timeline().jumps());
    times = Grid.merge(Grid.withJumps(times, periods()), problem.timeline().kinks);
    double[][] values = Arrays.copyOf(schedule.on(times).values, problem.controls().size());
    for (int j = schedule.values.length; j < values.length; j++) {
      values[j] = new double[times.length];
      Arrays.fill(values[j], j < firstChoice ? 0 : given.get(problem.controlNames().get(j)));
    }
    return new Schedule(times, values).withName(schedule.name);
  }

  private double[] periods() {
    return Grid.uniform(0, given.horizon(), Math.max(1, steps));
  }

  /** The schedules on a mesh whose controls are within these reaches of 0. */
  Admissible admissible(double[] times, double[] reach) {
    List<Control> controls = formulas.problem.controls();
    int m = controls.size();
    double[] periods = periods();
    boolean[] tied = new boolean[m * times.length];
    for (int i = 1, period = 1; i < times.length; i++) {
      boolean begins =
          period < steps
              && times[i] >= periods[period] * (1 - 4 * Grid.SAME)
              && Grid.isJump(times, i - 1);
      period += begins ? 1 : 0;
      for (int j = 0; j < m; j++) {
        tied[i * m + j] = j >= firstChoice || (j < given.controls().size() && steps > 0 && !begins);
      }
    }
    return new Admissible(
        IntStream.range(0, m).mapToObj(j -> Admissible.within(controls.get(j), reach[j])).toList(),
        times,
        tied);
  }

  /** What is shown, at an iterate's nodes. */
  private double[][] shown(Iterate at) {
    double[] t = at.schedule.times;
    return Grid.curves(
        IntStream.range(0, t.length)
            .mapToObj(i -> shown.at(t[i], at.at(i), new double[0]))
            .toArray(double[][]::new));
  }

  /** The user's time for each unit of the rewritten. */
  private double pace(Iterate at) {
    return shown.at(0, at.at(0), new double[0])[0] / given.horizon();
  }

  /** An iterate's columns as the user knows them: t, controls, states, adjoints and gradients. */
  List<double[][]> columns(Iterate at, Sensitivity sensitivity) {
    double[][] curves = shown(at);
    double pace = pace(at);
    double[] own = at.schedule.times;
    double[] t = Arrays.stream(own).map(time -> time * pace).toArray();
    t[t.length - 1] = curves[0][0];
    for (int i = 0; i + 1 < t.length; i++) {
      t[i] = Grid.isJump(own, i) ? Math.nextDown(t[i + 1]) : t[i];
    }
    int d = given.initial.length;
    int m = given.controls().size();
    return List.of(
        new double[][] {t},
        controls(at),
        Arrays.copyOfRange(curves, 1, 1 + d),
        Arrays.copyOf(sensitivity.adjoints(), d),
        Arrays.stream(sensitivity.gradient(), 0, m)
            .map(g -> Arrays.stream(g).map(v -> v / pace).toArray())
            .toArray(double[][]::new));
  }

  /** The user's controls. A bound that a choice moves was a constraint, and is now made exact. */
  private double[][] controls(Iterate at) {
    Map<String, Double> all = new HashMap<>(given.changed);
    all.putAll(chosen(at));
    Values values = new Values(all);
    double[][] controls = new double[given.controls().size()][];
    for (int j = 0; j < controls.length; j++) {
      double lower = values.of(given.model.controls().get(j).lower());
      double upper = values.of(given.model.controls().get(j).upper());
      controls[j] =
          Arrays.stream(at.schedule.values[j])
              .map(u -> Math.max(lower, Math.min(upper, u)))
              .toArray();
    }
    return controls;
  }

  Map<String, Double> chosen(Iterate at) {
    Map<String, Double> chosen = new LinkedHashMap<>();
    for (int j = firstChoice; j < at.schedule.values.length; j++) {
      chosen.put(formulas.problem.controlNames().get(j), at.schedule.values[j][0]);
    }
    return chosen;
  }
}
