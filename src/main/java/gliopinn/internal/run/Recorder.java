package gliopinn.internal.run;

import com.google.common.primitives.Doubles;
import gliopinn.algorithm.Control;
import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Provenance;
import gliopinn.internal.Text;
import gliopinn.internal.Vectors;
import gliopinn.internal.Verification;
import gliopinn.internal.check.StatedProblem;
import gliopinn.internal.constrained.Reformulation;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Tape;
import gliopinn.internal.formula.Values;
import gliopinn.internal.hybrid.StateSystem;
import gliopinn.internal.language.ModelConstraint;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.Evaluator;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.optimize.ConstraintReport;
import gliopinn.internal.reduced.AdjointSolution;
import gliopinn.internal.reduced.ConstraintFunctions;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.store.RunFolder;
import gliopinn.internal.store.Shared;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.Trajectory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes the parts of a run's result, in the user's terms, and records how it was made. */
final class Recorder {
  /** Settings that readers look up by name, so that no parameter may pass for one. */
  private static final String RESERVED =
      "model|equations|solver|rules|start|starts|kinks|fixedMesh|seed|tolerance|training|windows|phases";

  /** A dose is within its budget up to this share of its range times T: a descent's rounding. */
  private static final double DOSE_ROUNDING = 1e-9;

  /**
   * The user's problem, and the system that is solved, which may have another cost or be rewritten.
   */
  final ControlProblem problem;

  final StateSystem system;
  final Optional<Reformulation> rewritten;
  final StatedProblem stated;

  private final Map<String, String> settings;
  private final RunFormat format;
  private final JavaIdentity identity;
  private final OdeSolver solver;
  private final String scheduleName;
  private final long began = System.nanoTime();
  private final List<RunResult.Segment> segments = new ArrayList<>();
  private double earlierSeconds;
  private String label;

  Recorder(
      ControlProblem problem,
      Map<String, String> parameters,
      ControlProblem solved,
      Optional<Reformulation> rewritten,
      OdeSolver solver,
      int mesh,
      String scheduleName,
      Map<String, String> command,
      boolean descent) {
    this.problem = problem;
    this.rewritten = rewritten;
    this.solver = solver;
    label = solver.label();
    this.scheduleName = scheduleName;
    StateSystem own = new StateSystem(problem);
    system = rewritten.map(r -> r.system).orElse(solved == problem ? own : new StateSystem(solved));
    stated = new StatedProblem(problem);
    identity = new JavaIdentity(problem, stated, solver);
    settings = new LinkedHashMap<>(command);
    settings.putAll(solver.settings());
    settings.put("mesh", Integer.toString(mesh));
    Map<String, String> described = new LinkedHashMap<>();
    Values values = new Values(problem.changed);
    for (var parameter : problem.model.parameters().entrySet()) {
      String name = parameter.getKey();
      boolean clashes = name.matches(RESERVED) || settings.containsKey(name);
      described.put(
          clashes ? "parameter " + name : name, Text.exact(values.of(parameter.getValue())));
    }
    described.putAll(parameters);
    if (problem.kinks.length > 0) {
      List<String> kinks = Arrays.stream(problem.kinks).mapToObj(Text::exact).toList();
      described.put("kinks", Text.digest(kinks.toString()));
    }
    described.put("model", Text.digest(problem.model.form() + problem.scaled));
    described.put("equations", own.compiled.digest());
    settings.putAll(described);
    boolean hasLosses = solver.traits().hasLosses();
    format = new RunFormat(old -> OlderRuns.settings(old, described, settings), descent, hasLosses);
  }

  /** Takes a folder for this run. */
  RunFolder<Checkpoint> open(@Nullable Path folder) {
    List<String> own = solver.traits().ownParts();
    Check.that(
        folder == null || own.isEmpty(),
        ("a run with a user's " + String.join(" and ", own) + " cannot be stored, since a change")
            + " to that would go unnoticed on resuming. Run it without a folder");
    if (folder != null && identity.isAnonymous()) {
      settings.computeIfAbsent("solution", key -> identity.solution());
    }
    RunFolder<Checkpoint> store = RunFolder.open(folder, format, settings);
    try {
      store.found().ifPresent(run -> checkJavaFormulas(run.result(), folder));
      store.found().flatMap(this::withPresentShorthands).ifPresent(store::amend);
      return store;
    } catch (RuntimeException | Error e) {
      store.close();
      throw e;
    }
  }

  private void checkJavaFormulas(RunResult stored, @Nullable Path folder) {
    Check.that(
        problem.javaFormulas.isEmpty() || identity.hasSameFormulas(stored),
        folder
            + " holds a run with other formulas in Java: their values differ along its trajectory. Use the same formulas to resume it, or another folder");
  }

  /**
   * A stored run with this problem's labelled shorthands, if it has others. Labels, and shorthands
   * that no equation uses, are not among a run's settings.
   */
  private Optional<Checkpoint> withPresentShorthands(Checkpoint run) {
    RunResult r = run.result();
    RunResult.Curves old = r.curves();
    if (old.shorthands().isEmpty() && problem.model.labelledShorthands().isEmpty()) {
      return Optional.empty();
    }
    var names =
        List.of(List.of("t"), old.controls(), old.states(), old.adjoints(), old.gradients());
    RunResult.Curves now = curves(Lists.map(names, old::columns), old.chosen());
    var amended = new RunResult(r.assessment(), r.convergence(), r.origin(), now, r.log());
    return Optional.of(run.with(amended)).filter(any -> !now.csv().equals(old.csv()));
  }

  /**
   * Does this run, or takes it from a notebook beside this one. Formulas and solvers in Java have
   * no identity.
   */
  Checkpoint once(String limits, Supplier<Checkpoint> run) {
    Optional<Path> folder = Shared.folder();
    boolean known = !identity.isAnonymous() && solver.traits().ownParts().isEmpty();
    if (folder.isEmpty() || !problem.javaFormulas.isEmpty() || !known) {
      return run.get();
    }
    var rest = List.of(limits, problem.statement().text(), scheduleName, solver.getClass());
    return Shared.once(folder.get(), format, settings, rest.toString(), run);
  }

  /** Stores the run of one start as this run. */
  RunResult adopt(Checkpoint start, RunFolder<Checkpoint> store) {
    RunResult r = start.result();
    RunResult.Origin origin = r.origin().with(seconds(), settings);
    var whole = new RunResult(r.assessment(), r.convergence(), origin, r.curves(), r.log());
    store.saveLast(start.with(whole));
    return whole;
  }

  /** Carries over the time spent, and any other machine or version that the run has used. */
  void continueFrom(RunResult stored) {
    RunResult.Origin old = stored.origin();
    earlierSeconds = old.seconds();
    label = old.label();
    segments.addAll(old.resumedFrom());
    if (!new Provenance(old.versions(), old.machine()).equals(Provenance.HERE)) {
      segments.add(
          new RunResult.Segment(old.versions(), old.machine(), stored.descent().iterations()));
    }
  }

  void addSeconds(double earlier) {
    earlierSeconds += earlier;
  }

  double seconds() {
    return earlierSeconds + (System.nanoTime() - began) / 1e9;
  }

  /** For a result with these states. Those from a checkpoint keep the label that they had. */
  RunResult.Origin origin(Trajectory states) {
    Provenance here = Provenance.HERE;
    label = states.knots().length > 0 ? solver.label(states) : label;

    return new RunResult.Origin(
        label,
        scheduleName,
        seconds(),
        settings,
        here.versions(),
        here.machine(),
        List.copyOf(segments));
  }

  /** A sentence for each budget that the schedule exceeds. */
  List<String> overBudget(NodalControls schedule) {
    List<String> over = new ArrayList<>();
    for (int j = 0; j < schedule.values.length; j++) {
      Control c = system.problem.controls.get(j);
      double allowed = DOSE_ROUNDING * c.finite().range() * system.problem.horizon;
      if (problem.model.firstExtension().isPresent()) { // It may then be kept as a constraint is.
        allowed = Math.max(allowed, ConstraintFunctions.TOLERANCE * Math.abs(c.budget()));
      }
      if (schedule.dose(j) > c.budget() + allowed) {
        over.add(
            ("the total dose of " + c.name() + " is " + Text.digits(schedule.dose(j), 9))
                + (", over its budget of " + Text.exact(c.budget())));
      }
    }
    return over;
  }

  RunResult.Assessment assessment(
      AccuracyCheck check,
      RunResult.Curves curves,
      double exactCost,
      List<String> warnings,
      List<ConstraintReport> constraints) {
    Optional<Trajectory.Accuracy> accuracy = check.iterate().trajectory.accuracy();
    double factor = errorFactor(curves, problem);
    return new RunResult.Assessment(
        system.problem.reported(check.iterate().cost),
        system.problem.reported(check.verified().cost),
        exactCost,
        accuracy.map(known -> Verification.unknownAsInfinite(factor * known.bound())).orElse(null),
        accuracy
            .map(known -> Verification.unknownAsInfinite(factor * known.estimate()))
            .orElse(null),
        warnings,
        constraints,
        accuracy.map(Trajectory.Accuracy::noBound).filter(why -> !why.isEmpty()).orElse(null),
        check.failed() ? true : null,
        problem.javaFormulas.isEmpty() ? null : identity.javaValues(curves));
  }

  /**
   * What an L² norm is multiplied by, from the horizon that is solved on to the one that is chosen.
   */
  static double errorFactor(RunResult.Curves curves, ControlProblem problem) {
    return Math.sqrt(Doubles.max(curves.column("t")) / problem.horizon);
  }

  Map<String, Double> chosen(Iterate iterate) {
    return rewritten.map(r -> r.chosen(iterate)).orElse(Map.of());
  }

  RunResult.Curves curves(Iterate iterate, Optional<AdjointSolution> adjoint) {
    List<double[][]> rows =
        rewritten.isPresent()
            ? rewritten.get().columns(iterate, adjoint.orElseThrow())
            : List.of(
                new double[][] {iterate.schedule.times},
                iterate.schedule.values,
                iterate.states,
                adjoint.map(AdjointSolution::adjoints).orElse(new double[0][]),
                adjoint.map(AdjointSolution::pointwise).orElse(new double[0][]));
    List<double[][]> own = new ArrayList<>(rows.subList(0, 3));
    rows.subList(3, 5).forEach(derivatives -> own.add(signed(problem, derivatives)));
    return curves(own, chosen(iterate));
  }

  /** From the times, controls, states, adjoints and gradients, with the user's sign of J. */
  private RunResult.Curves curves(List<double[][]> rows, Map<String, Double> chosen) {
    Map<String, double[]> columns = new LinkedHashMap<>(Map.of("t", rows.get(0)[0]));
    var controls = add(columns, problem.model.controlNames(), rows.get(1));
    var states = add(columns, problem.model.stateNames(), rows.get(2));
    var adjoints = add(columns, problem.adjointNames(), rows.get(3));
    var gradients = add(columns, problem.gradientNames(), rows.get(4));
    for (Expr shorthand : problem.model.labelledShorthands()) {
      columns.put(shorthand.name, curve(shorthand, chosen, rows));
    }
    for (ModelConstraint limit :
        problem.model.constraints().stream().filter(ModelConstraint::isPath).toList()) {
      columns.putIfAbsent(limit.column(), curve(limit.curve(), chosen, rows));
    }
    Map<String, String> labels = new LinkedHashMap<>(problem.model.labels());
    labels
        .keySet()
        .retainAll(
            Lists.filter(columns.keySet(), name -> !problem.model.parameters().containsKey(name)));
    return new RunResult.Curves(columns, chosen, labels, controls, states, adjoints, gradients);
  }

  /** Derivatives of what solvers minimise as those of the user's J, or back. A 0 stays +0. */
  static double[][] signed(ControlProblem problem, double[][] rows) {
    return problem.sign() > 0
        ? rows
        : Vectors.rows(rows.length, j -> Vectors.map(rows[j], v -> 0 - v));
  }

  /** A formula along the times, controls and states. */
  private double[] curve(Expr formula, Map<String, Double> chosen, List<double[][]> rows) {
    Map<String, Double> values = new HashMap<>(problem.changed);
    values.putAll(chosen);
    Tape tape = problem.tape(List.of(formula));
    Evaluator curve = new Evaluator(tape, problem, values, true, chosen.isEmpty(), null);
    double[] t = rows.get(0)[0];
    return Vectors.of(
        t.length, i -> curve.at(t[i], Grid.column(rows.get(2), i), Grid.column(rows.get(1), i))[0]);
  }

  /** Adds curves to the columns, and returns their names. */
  private static List<String> add(
      Map<String, double[]> columns, List<String> names, double[][] curves) {
    for (int j = 0; j < curves.length; j++) {
      columns.put(names.get(j), curves[j]);
    }
    return names.subList(0, curves.length);
  }
}
