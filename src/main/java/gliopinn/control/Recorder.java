package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.internal.Provenance;
import gliopinn.internal.Text;
import gliopinn.internal.Verification;
import gliopinn.internal.formula.Values;
import gliopinn.internal.store.RunFolder;
import gliopinn.internal.store.Shared;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.Trajectory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.hipparchus.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** Turns an iterate into a result: checks it classically, and records how it was made. */
final class Recorder {
  /** Settings that are looked up by name, so that no parameter may pass for one. */
  private static final Set<String> OWN =
      Set.of(
          "model",
          "equations",
          "solver",
          "rules",
          "start",
          "starts",
          "kinks",
          RunFormat.FIXED,
          "seed",
          "tolerance",
          "training",
          "windows");

  /** The user's problem, and the formulas that are solved: its own, or those of a rewriting. */
  final Problem problem;

  final Formulas formulas;
  private final Optional<Restatement> restated;
  private final Map<String, String> settings;
  private final Map<String, String> described = new LinkedHashMap<>();
  private final OdeSolver solver;
  private final String scheduleName;
  private final long began = System.nanoTime();
  private final List<Result.Sitting> sittings = new ArrayList<>();
  private double earlierSeconds;

  Recorder(
      Formulas own,
      Optional<Restatement> restated,
      OdeSolver solver,
      int mesh,
      Schedule given,
      Map<String, String> command) {
    scheduleName = given.name;
    problem = own.problem;
    this.restated = restated;
    formulas = restated.map(r -> r.formulas).orElse(own);
    this.solver = solver;
    settings = new LinkedHashMap<>(command);
    settings.putAll(solver.settings());
    settings.put("mesh", Integer.toString(mesh));
    Values values = new Values(problem.changed);
    problem
        .model
        .parameters()
        .forEach(
            (name, formula) -> {
              boolean clashes = OWN.contains(name) || settings.containsKey(name);
              described.put(clashes ? "parameter " + name : name, Text.exact(values.of(formula)));
            });
    described.putAll(problem.recorded);
    if (problem.kinks.length > 0) {
      described.put(
          "kinks",
          Text.digest(
              Arrays.toString(Arrays.stream(problem.kinks).mapToObj(Text::exact).toArray())));
    }
    described.put("model", Text.digest(problem.model.form() + problem.scaled));
    described.put("equations", own.digest());
    settings.putAll(described);
  }

  /** Takes a folder for this run. */
  RunFolder<Checkpoint> open(@Nullable Path folder) {
    return RunFolder.open(folder, format(), settings);
  }

  private RunFormat format() {
    return new RunFormat(described, settings);
  }

  /** Does this run, or takes it from a notebook beside this one. Java formulas have no identity. */
  Checkpoint once(String limits, Supplier<Checkpoint> run) {
    Optional<Path> folder = Shared.folder();
    if (folder.isEmpty() || !formulas.problem.given.isEmpty()) {
      return run.get();
    }
    var rest = List.of(limits, problem.statement(), scheduleName, solver.getClass());
    return Shared.once(folder.get(), format(), settings, rest.toString(), run);
  }

  /** A result of one start, as that of this run. */
  Result adopted(Result result) {
    Result.Origin old = result.origin;
    var origin =
        new Result.Origin(
            old.label(),
            old.scheduleName(),
            settings,
            seconds(),
            old.provenance(),
            old.resumedFrom());
    return new Result(origin, result.assessment, result.convergence, result.curves, result.record);
  }

  /** Carries over the time spent, and any other machine or version that the run has used. */
  void continueFrom(Result stored) {
    earlierSeconds = stored.seconds();
    sittings.addAll(stored.origin.resumedFrom());
    if (!stored.origin.provenance().equals(Provenance.HERE)) {
      sittings.add(new Result.Sitting(stored.origin.provenance(), stored.iterations()));
    }
  }

  void addSeconds(double earlier) {
    earlierSeconds += earlier;
  }

  double seconds() {
    return earlierSeconds + (System.nanoTime() - began) / 1e9;
  }

  /** A stored result, with the exact cost that the first release did not record. */
  Result completed(Result stored) {
    if (!Double.isNaN(stored.exactCost())) {
      return stored;
    }
    Iterate verified = new Solves(formulas, Classical.solver()).states(stored.schedule());
    double exact = formulas.problem.sign() * verified.course.exactCost();
    return stored.withExactCost(exact, meshWarning(verified, 0, false).stream().toList());
  }

  /** A sentence, if the trapezoid rule misses the integral. */
  private Optional<String> meshWarning(Iterate verified, double floor, boolean refinable) {
    double exact = verified.course.exactCost();
    double size =
        Math.max(Math.max(Math.abs(exact), floor), 1e-3 * verified.course.integral().size);
    double sign = formulas.problem.sign();
    if (Math.abs(verified.cost - exact) <= MeshError.TOLERANCE * size) {
      return Optional.empty();
    }
    String cure = refinable ? "leave the mesh unset, to have it refined" : "use a finer mesh";
    return Optional.of(
        "the mesh is too coarse for the cost: it sums J to %s, but this schedule costs %s exactly."
                .formatted(Text.digits(sign * verified.cost, 6), Text.digits(sign * exact, 6))
            + (" Trust the second, and " + cure));
  }

  /** A sentence, if the states are further from the classical ones than their solver has said. */
  private Optional<String> stateWarning(Iterate iterate, Iterate verified) {
    double allowed =
        settings.containsKey("tolerance") && iterate.solution.accuracy().isPresent()
            ? 1e-5 + 10 * Double.parseDouble(settings.getOrDefault("tolerance", "0"))
            : 0.03;
    for (int j = 0; iterate != verified && j < iterate.states.length; j++) {
      double off = MathArrays.distanceInf(iterate.states[j], verified.states[j]);
      double size = Arrays.stream(verified.states[j]).map(Math::abs).max().orElseThrow();
      if (off > allowed * size && off > 1e-12) {
        return Optional.of(
            (formulas.problem.stateNames().get(j) + " differs from the classical solver's by ")
                + (Text.digits(off, 2) + ", where its size is " + Text.digits(size, 2))
                + ". Trust the classical solver");
      }
    }
    return Optional.empty();
  }

  /** A sentence for each budget that the schedule exceeds. */
  List<String> overBudget(Schedule schedule) {
    List<String> over = new ArrayList<>();
    for (int j = 0; j < schedule.values.length; j++) {
      Problem.Control control = formulas.problem.controls().get(j);
      double slack = 1e-9 * Admissible.range(control) * formulas.problem.horizon();
      if (problem.model.beyondThePaper().isPresent()) { // It may then be kept as a constraint is.
        slack = Math.max(slack, Excesses.TOLERANCE * Math.abs(control.budget()));
      }
      if (schedule.dose(j) > control.budget() + slack) {
        over.add(
            "the total dose of "
                + control.name()
                + " is "
                + Text.digits(schedule.dose(j), 9)
                + ", over its budget of "
                + Text.exact(control.budget()));
      }
    }
    return over;
  }

  Result result(
      Iterate iterate,
      Iterate verified,
      Optional<Sensitivity> sensitivity,
      Optional<Result.Convergence> convergence,
      List<Constraint> constraints,
      List<String> notes) {
    double firstCost = convergence.map(c -> c.history().get(0)).orElse(0.0);
    Result.Assessment assessment = assess(iterate, verified, firstCost, constraints, notes);
    Result.Origin origin =
        new Result.Origin(
            solver.label(),
            scheduleName,
            settings,
            seconds(),
            Provenance.HERE,
            List.copyOf(sittings));
    return new Result(origin, assessment, convergence, curves(iterate, sensitivity), RunRecord.NONE)
        .times(formulas.problem.sign());
  }

  private Result.Assessment assess(
      Iterate iterate,
      Iterate verified,
      double firstCost,
      List<Constraint> constraints,
      List<String> notes) {
    List<String> warnings = new ArrayList<>(notes);
    if (Verification.parted(iterate.cost, verified.cost, 1e-9 * size(verified, firstCost))) {
      warnings.add(
          "the PINN reports J = "
              + Text.digits(formulas.problem.sign() * iterate.cost, 6)
              + ", but the same schedule costs "
              + Text.digits(formulas.problem.sign() * verified.cost, 6)
              + " by the classical solver. Trust the second; to bring them together use "
              + ("scs".equals(settings.get("solver")) ? "hard constraints, " : "")
              + (settings.containsKey("tolerance")
                  ? "a smaller tolerance"
                  : "more windows, more epochs, or fast training"));
    }
    Optional<Trajectory.Accuracy> accuracy = iterate.solution.accuracy();
    accuracy.ifPresent(known -> warnings.addAll(known.warnings()));
    if (warnings.size() == notes.size()) {
      stateWarning(iterate, verified).ifPresent(warnings::add);
    }
    warnings.addAll(formulas.problem.timeline().warnings);
    double floor = Math.abs(verified.cost) < 1e-4 * Math.abs(firstCost) ? verified.give() : 0;
    boolean fixed = !"250".equals(settings.get("mesh")) || settings.containsKey(RunFormat.FIXED);
    meshWarning(verified, floor, fixed && "converged".equals(settings.get("rules")))
        .ifPresent(warnings::add);
    return new Result.Assessment(
        iterate.cost,
        verified.cost,
        judged(verified).course.exactCost(),
        accuracy.stream().mapToDouble(known -> unknownAsInfinite(known.bound())).findAny(),
        accuracy.stream().mapToDouble(known -> unknownAsInfinite(known.estimate())).findAny(),
        List.copyOf(warnings),
        constraints);
  }

  /** An iterate of the classical solver, with the corners that the user's formulas have. */
  Iterate judged(Iterate verified) {
    return restated.map(r -> r.judged(verified)).orElse(verified);
  }

  /** An error that is NaN could be of any size, and would pass a test for being too large. */
  static double unknownAsInfinite(double error) {
    return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
  }

  /** The size of the running cost and of the first cost, so that J near 0 raises no false alarm. */
  private double size(Iterate iterate, double firstCost) {
    double[] t = iterate.schedule.times;
    double[] u = Grid.column(iterate.schedule.values, 0);
    return Math.abs(firstCost)
        + t[t.length - 1] * Math.abs(formulas.runningCost(0, Grid.column(iterate.states, 0), u));
  }

  Map<String, Double> chosen(Iterate iterate) {
    return restated.map(r -> r.chosen(iterate)).orElse(Map.of());
  }

  /** What trajectory.csv would hold at a position. */
  Map<String, double[]> trajectory(Position at) {
    return curves(at.iterate(), Optional.of(at.sensitivity())).times(problem.sign()).trajectory();
  }

  private Result.Curves curves(Iterate iterate, Optional<Sensitivity> sensitivity) {
    List<double[][]> rows =
        restated.isPresent()
            ? restated.get().columns(iterate, sensitivity.orElseThrow())
            : List.of(
                new double[][] {iterate.schedule.times},
                iterate.schedule.values,
                iterate.states,
                sensitivity.map(Sensitivity::adjoints).orElse(new double[0][]),
                sensitivity.map(Sensitivity::gradient).orElse(new double[0][]));
    Map<String, double[]> columns = new LinkedHashMap<>(Map.of("t", rows.get(0)[0]));
    Map<String, String> labels = new LinkedHashMap<>(problem.model.labels());
    List<String> controls = add(columns, problem.controlNames(), rows.get(1));
    List<String> states = add(columns, problem.stateNames(), rows.get(2));
    List<String> adjoints = add(columns, problem.adjointNames(), rows.get(3));
    List<String> gradients = add(columns, problem.gradientNames(), rows.get(4));
    Map<String, Double> chosen = chosen(iterate);
    Map<String, double[]> limited = Audit.curves(problem, chosen, columns);
    limited.forEach(columns::putIfAbsent);
    labels.keySet().removeIf(name -> !problem.names().contains(name) && !limited.containsKey(name));
    return new Result.Curves(columns, controls, states, adjoints, gradients, labels, chosen);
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
