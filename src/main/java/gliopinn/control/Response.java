package gliopinn.control;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import gliopinn.internal.formula.Derivative;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Tape;
import gliopinn.internal.hybrid.StateSystem;
import gliopinn.internal.language.Model;
import gliopinn.internal.language.SensitivityModel;
import gliopinn.internal.ocp.DerivativeBlock;
import gliopinn.internal.ocp.Evaluator;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.reduced.ForwardSensitivity;
import gliopinn.internal.reduced.ForwardSolution;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.Trajectory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A problem's states and shorthands under a schedule, and their exact derivatives by some of its
 * parameters, from the forward sensitivity equations. Each is solved when it is first asked for.
 * Immutable.
 */
public final class Response {
  /** The solves go this much further than the end, so that a dose at the very end is given. */
  private static final double PAST_END = 1.0001;

  /**
   * The most sensitivity equations in one system. They share the work on the formulas, but a PINN's
   * own work grows with the cube of their number.
   */
  private static final int CLASSICAL_EQUATIONS = 30, PINN_EQUATIONS = 3;

  /** What stays the same from one value of the parameters to the next. */
  private record Setting(
      Problem given,
      NodalControls schedule,
      SensitivityModel unknowns,
      OdeSolver solver,
      double end,
      Map<String, Tape> tapes) {}

  private final Setting setting;
  private final Problem rewritten;
  private final StateSystem system;

  /** The schedule, with the parameters as further controls. */
  private final NodalControls held;

  /** From a response nearby: for the states, and then for each group of sensitivities. */
  private final List<double[]> warmStarts;

  private final Map<String, Evaluator> evaluators = new ConcurrentHashMap<>();
  private final List<Trajectory> solved = new ArrayList<>();
  private double @Nullable [] scales;

  private Response(Setting setting, Problem problem, List<double[]> warmStarts) {
    this.setting = setting;
    this.warmStarts = warmStarts;
    rewritten = problem;
    system = new StateSystem(problem.ocp);
    double[] times = setting.schedule.times;
    var constants = Lists.map(Doubles.asList(values()), x -> Vectors.filled(times.length, x));
    var rows = Lists.concat(List.of(setting.schedule.values), constants);
    held = new NodalControls(times, rows.toArray(double[][]::new));
  }

  /**
   * The response to these parameters, at their present values, from time 0 to an end. A first value
   * can be among them, as {@code x(0)}.
   */
  public static Response of(
      Problem problem, Schedule schedule, List<String> parameters, OdeSolver solver, double end) {
    Check.range("the number of parameters", parameters.size(), 1, Model.MAX_VARIABLES);
    Check.allowed("the end", end, end >= 0 && end <= problem.horizon(), "from 0 to T");
    List<String> names = new ArrayList<>();
    for (String name : parameters) {
      int j = problem.ocp.model.stateNames().indexOf(name.replaceFirst("^(.*)\\(0\\)$|.*", "$1"));
      problem = j < 0 ? problem : withFirstValueNamed(problem, j);
      names.add(j < 0 ? name : problem.ocp.model.states().get(j).initial().name);
    }
    SensitivityModel unknowns = new SensitivityModel(problem.ocp.model, problem.ocp.changed, names);
    double last = end == 0 ? problem.horizon() : Math.min(problem.horizon(), PAST_END * end);
    NodalControls nodal = schedule.nodal.checkedFor(problem.ocp);
    var setting = new Setting(problem, nodal, unknowns, solver, last, new ConcurrentHashMap<>());
    // A parameter that was computed from another now has a value of its own.
    Map<String, Double> values = Lists.toMap(unknowns.names, problem::get);
    return new Response(setting, problem.with(unknowns.model).with(values), List.of());
  }

  /** The problem with a parameter, such as x0, for the first value of state j. */
  private static Problem withFirstValueNamed(Problem problem, int j) {
    if (problem.ocp.model.states().get(j).initial().op == Op.PARAMETER) {
      return problem;
    }
    String state = problem.ocp.model.stateNames().get(j);
    Check.that(
        problem.ocp.javaFormulas.isEmpty(),
        state + "(0) can be varied only in a model that is text");
    String text = problem.statement().toString();
    String name = state + "0";
    while (text.contains(name)) {
      name += "0";
    }
    String lines = state + "(0) = " + name + "\n" + name + " = " + problem.ocp.initial[j];
    return Problem.parse(
            text.replaceAll(
                "(?m)^" + Pattern.quote(state + "(0) = ") + ".*$", Matcher.quoteReplacement(lines)))
        .with(problem.ocp.scaled, problem.ocp.kinks);
  }

  /** The states and shorthands of a problem, each with what figures call it. */
  public static Map<String, String> outputs(Problem problem) {
    Map<String, String> labels = new LinkedHashMap<>();
    problem.ocp.model.stateNames().forEach(name -> labels.put(name, name));
    problem.ocp.model.shorthands().forEach(e -> labels.put(e.name, e.name));
    labels.replaceAll(problem.ocp.model.labels()::getOrDefault);
    return labels;
  }

  /** The response at other values of the parameters. A PINN starts from this one's networks. */
  public synchronized Response with(double... values) {
    List<double[]> starts = new ArrayList<>(solved.stream().map(Trajectory::warmStart).toList());
    warmStarts.stream().skip(starts.size()).forEach(starts::add);
    return new Response(setting, rewritten.with(named(values)), starts);
  }

  private Map<String, Double> named(double[] values) {
    List<String> names = setting.unknowns.names;
    Check.that(values.length == names.size(), "give a value for each of " + names);
    return Lists.toMap(names, name -> values[names.indexOf(name)]);
  }

  /** The values of the parameters. */
  public double[] values() {
    return setting.unknowns.names.stream().mapToDouble(rewritten::get).toArray();
  }

  /** Two rows: the least value that each parameter may take, and the greatest. */
  public double[][] bounds() {
    return new double[][] {setting.unknowns.lower.clone(), setting.unknowns.upper.clone()};
  }

  /** The problem with these values. */
  public Problem problem() {
    return setting.given.with(named(values()));
  }

  /** Times from 0 to the end that are close enough for a plot, with two at each jump. */
  public double[] grid() {
    double[] jumps = system.jumps(held);
    return Grid.merge(
        Grid.withJumps(Grid.uniform(0, setting.end, NodalControls.PAPER_MESH), jumps),
        states().knots());
  }

  /** A state or shorthand at time t. */
  public double at(String output, double t) {
    return evaluate(output, t)[0];
  }

  /** Its derivative by each parameter. */
  public double[] derivatives(String output, double t) {
    double[] direct = evaluate(output, t);
    double[] factors = sensitivities();
    int d = system.problem.initial.length;
    double[] slopes = Arrays.copyOfRange(direct, 1 + d, direct.length);
    int k = 0;
    for (Trajectory group : solved.subList(1, solved.size())) {
      double[] s = group.at(t);
      for (int i = 0; i < s.length; i++) {
        slopes[k + i / d] += s[i] == 0 ? 0 : direct[1 + i % d] * s[i] / factors[k + i / d];
      }
      k += s.length / d;
    }
    return slopes;
  }

  /** An output, and its derivatives by the states and the parameters. */
  private double[] evaluate(String output, double t) {
    Tape tape = setting.tapes.computeIfAbsent(output, this::tape);
    Evaluator made = evaluators.computeIfAbsent(output, name -> system.compiled.evaluator(tape));
    return made.limitsAt(t, states().at(t), held.at(t));
  }

  private Tape tape(String output) {
    Model model = system.problem.model;
    Check.known("state or shorthand", output, List.copyOf(outputs(setting.given).keySet()));
    int at = Lists.map(setting.given.ocp.model.shorthands(), e -> e.name).indexOf(output);
    List<Expr> value = List.of(at < 0 ? Expr.variable(output) : model.shorthands().get(at));
    List<Expr> derivatives = Derivative.jacobian(value, DerivativeBlock.unknowns(model));
    return system.problem.tape(Lists.concat(value, derivatives));
  }

  private double[] warmStart(int solve) {
    return solve < warmStarts.size() ? warmStarts.get(solve) : new double[0];
  }

  private synchronized Trajectory states() {
    if (solved.isEmpty()) {
      // The classical solver is much quicker at an adjoint's tolerance, which is ample here.
      boolean loose = setting.solver instanceof Classical;
      solved.add(setting.solver.solve(system.under(held, setting.end), 0, loose, warmStart(0)));
    }
    return solved.get(0);
  }

  /** Solves them, and returns what each is multiplied by. */
  private synchronized double[] sensitivities() {
    if (scales == null) {
      var forward = new ForwardSolution(system, held, states());
      double[] all = values();
      int size = setting.solver instanceof Classical ? CLASSICAL_EQUATIONS : PINN_EQUATIONS;
      int each = Math.max(1, size / system.problem.initial.length);
      List<Trajectory> groups = new ArrayList<>();
      for (int k = 0; k < all.length; k += each) {
        int to = Math.min(all.length, k + each);
        var equations = new ForwardSensitivity(forward, setting.unknowns, k, to, setting.end);
        System.arraycopy(equations.scales, 0, all, k, to - k);
        int number = 1 + groups.size();
        groups.add(
            setting.solver.solve(equations.ode(setting.end), number, true, warmStart(number)));
      }
      solved.addAll(groups);
      scales = all;
    }
    return scales;
  }

  /** What the model or the solver gives reason not to trust in the states. */
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(system.problem.timeline().warnings);
    states().accuracy().ifPresent(accuracy -> warnings.addAll(accuracy.warnings()));
    return warnings;
  }
}
