package gliopinn.internal.run;

import gliopinn.algorithm.Control;
import gliopinn.internal.Check;
import gliopinn.internal.Copyable;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.Warnings;
import gliopinn.internal.Workers;
import gliopinn.internal.check.StatedProblem;
import gliopinn.internal.constrained.ConstrainedDescent;
import gliopinn.internal.constrained.Reformulation;
import gliopinn.internal.formula.Op;
import gliopinn.internal.hybrid.StateSystem;
import gliopinn.internal.newton.FeasibleSet;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.optimize.ConstraintReport;
import gliopinn.internal.optimize.ConvergedDescent;
import gliopinn.internal.optimize.DescentRules;
import gliopinn.internal.optimize.PaperRules;
import gliopinn.internal.optimize.Status;
import gliopinn.internal.reduced.ReducedProblem;
import gliopinn.internal.run.Multistart.Attempt;
import gliopinn.internal.store.Reuse;
import gliopinn.ode.Classical;
import gliopinn.ode.SolveException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code Descent.solve}: it picks the rules, and runs them from one start or several.
 */
public final class Optimization {

  /** An unasked start may take so many times the first one's iterations, and at least so many. */
  private static final int WORK_FACTOR = 2, LEAST_ITERATIONS = 60;

  private final ControlProblem problem;

  /** The same as the descent has it: with the range of its cost, and no term that cannot change. */
  private final ControlProblem solved;

  private final Map<String, String> parameters;
  private final DescentOptions options;
  private final Optional<Reformulation> rewritten;
  private final NodalControls given;
  private final NodalControls first;
  private final String name;

  /** From a start of this name. The parameters are any that a named model wants recorded. */
  public Optimization(
      ControlProblem problem,
      Map<String, String> parameters,
      DescentOptions options,
      NodalControls start,
      String name) {
    this(problem, parameters, options, start, name, false);
  }

  /**
   * If it is relaxed, the descent leaves the constraints out, and only its result is held to them.
   */
  private Optimization(
      ControlProblem problem,
      Map<String, String> parameters,
      DescentOptions options,
      NodalControls start,
      String name,
      boolean relaxed) {
    Check.that(
        !problem.controls.isEmpty() || !problem.model.choices().isEmpty(),
        "the problem has no controls to optimise");
    Check.that(
        !problem.model.cost().isNone() || !problem.javaFormulas.isEmpty(),
        "the problem has no cost to optimise; add one, as in: minimize integral(x^2)");
    var beyond = options.steps > 0 ? Optional.of("steps") : problem.model.firstExtension();
    Check.that(
        beyond.isEmpty() || options.isConverged(),
        ("the " + options.rules + " rules are the paper's, and cannot handle " + beyond.orElse(""))
            + ". Use the converged rules");
    this.problem = problem;
    this.parameters = parameters;
    this.options = options;
    this.name = name;
    given = start.checkedFor(problem, true);
    solved = options.isConverged() ? new StatedProblem(problem).withCostRange() : problem;
    rewritten = beyond.filter(why -> !relaxed).map(why -> new Reformulation(solved, options.steps));
    double[] mesh = Grid.uniform(0, problem.horizon, options.mesh);
    first = rewritten.isPresent() ? rewritten.get().start(start, options.mesh) : start.on(mesh);
  }

  private DescentRules rules(ReducedProblem reduced, NodalControls from) {
    if (!options.isConverged()) {
      FeasibleSet set = new FeasibleSet(problem.controls, from.times);
      return new PaperRules(reduced, set, options.algorithm(set));
    }
    return rewritten.isPresent()
        ? new ConstrainedDescent(reduced, rewritten.get(), from, options.fixedMesh)
        : new ConvergedDescent(reduced, from.times, options.fixedMesh);
  }

  public RunResult solve() {
    Reuse.countIfStored(options.folder);
    IterationRecorder.checkSize(problem, first.times.length, options);
    RunResult result =
        options.starts == 0 ? withOtherStarts(run(first, name, options.folder, options)) : runAll();
    if (result.violation() > 0 && !(result.status() == Status.MAX_ITERATIONS && options.limited)) {
      throw new SolveException(infeasibility(result));
    }
    List<Integer> missing = options.iterates ? result.log().withoutIterates() : List.of();
    if (!missing.isEmpty()) {
      Warnings.print(
          ("this run has no iterates of " + Text.iterations(missing))
              + ": they were not asked for at the time, or a refined mesh made them too large");
    }
    return result.warned();
  }

  private Recorder recorder(NodalControls start, String startName, int starts) {
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put("command", "optimize");
    settings.put("rules", options.rules);
    settings.put("start", start.digest());
    if (starts > 0) {
      settings.put("starts", Integer.toString(starts));
    }
    if (options.steps > 0) {
      settings.put("steps", Integer.toString(options.steps));
    }
    if (rewritten.isPresent() && rewritten.get().time.hasPhases()) {
      settings.put("phases", Integer.toString(rewritten.get().time.knots.length - 1));
    }
    // Any other number of intervals shows by itself that it was fixed.
    if (options.fixedMesh && options.mesh == NodalControls.PAPER_MESH && options.isConverged()) {
      settings.put("fixedMesh", "true");
    }
    return new Recorder(
        problem,
        parameters,
        solved,
        rewritten,
        options.solver,
        options.mesh,
        startName,
        settings,
        true);
  }

  private Checkpoint run(
      NodalControls start, String startName, @Nullable Path folder, DescentOptions limits) {
    Recorder recorder = recorder(start, startName, 0);
    try (var store = recorder.open(folder)) {
      Supplier<Checkpoint> run = () -> DescentRun.run(this::rules, start, limits, recorder, store);
      var rest =
          List.of(limits.maxIterations, options.fixedMesh, options.iterates, options.posedOnMesh);
      return folder == null ? recorder.once(rest.toString(), run) : run.get();
    }
  }

  private @Nullable Path subfolder(String child) {
    return options.folder == null ? null : options.folder.resolve(child);
  }

  private ReducedProblem reduced() {
    return new ReducedProblem(
        rewritten.map(r -> r.system).orElseGet(() -> new StateSystem(solved)), options.solver);
  }

  /** Start k, from 0, in a folder of its own. */
  private Checkpoint runStart(int k) {
    var start = Multistart.start(reduced(), rules(reduced(), first).feasibleSet(), first, k);
    return run(start, k == 0 ? name : "start " + (k + 1), subfolder("start-" + (k + 1)), options);
  }

  /** The same for those that are tried unasked, to so many iterations unless it has done more. */
  private Checkpoint runOther(int k, int limit) {
    var start = Multistart.other(reduced(), rules(reduced(), first).feasibleSet(), first, k);
    Path folder = subfolder("other-start-" + (k + 1));
    int done =
        folder == null ? 0 : RunFormat.load(folder).map(r -> r.descent().iterations()).orElse(0);
    var limits = done > limit ? options : Copyable.changed(options, o -> o.maxIterations = limit);
    return run(start, "other start " + (k + 1), folder, limits);
  }

  /**
   * A descent can end infeasible, or at a poor optimum, only because of where it began. So other
   * starts follow one that has ended infeasible, and any with a free horizon or a condition at the
   * end. Training by Adam is too slow to be repeated where it has not converged.
   */
  private RunResult withOtherStarts(Checkpoint firstRun) {
    RunResult result = firstRun.result();
    boolean converged = result.status() == Status.CONVERGED;
    if (result.descent().tried() > 1
        || result.status() == Status.MAX_ITERATIONS
        || rewritten.isEmpty()
        || (options.solver.traits().hasLosses() && !converged)) {
      return result;
    }
    List<Attempt> attempts = new ArrayList<>(List.of(new Attempt(Optional.of(firstRun), "")));
    Recorder recorder = recorder(first, name, 0);
    recorder.addSeconds(result.origin().seconds());
    boolean atEnd =
        problem.model.constraints().stream()
            .anyMatch(c -> c.function().contains(e -> e.op == Op.TERMINAL));
    boolean others = result.violation() > 0 || problem.hasFreeHorizon() || atEnd;
    if (!others && !mayRelax(result, recorder)) {
      return result;
    }
    try (var store = recorder.open(options.folder)) {
      for (int k = 0; others && k < Multistart.OTHER_STARTS; k++) {
        attempts.add(Multistart.attempt(other -> runOther(other, result), k));
      }
      Checkpoint best = Multistart.best(solved, attempts, false);
      if (result.descent().starts() == null
          && best.result().descent().history().equals(result.descent().history())) {
        return result; // An earlier release has stored it, and it stays as it is.
      }
      best = mayRelax(best.result(), recorder) ? relaxed(best) : best;
      if (!best.result().descent().history().equals(result.descent().history())) {
        try (var own = recorder(first, name, 0).open(subfolder("first"))) {
          own.saveLast(firstRun);
        }
      }
      return recorder.adopt(best, store);
    }
  }

  /**
   * Another start, with its work bounded by the first one's unless it is on the way to a better J.
   */
  private Checkpoint runOther(int k, RunResult firstRun) {
    int work = Math.max(LEAST_ITERATIONS, WORK_FACTOR * firstRun.descent().iterations());
    int limit =
        firstRun.violation() > 0 ? options.maxIterations : Math.min(work, options.maxIterations);
    Checkpoint run = runOther(k, limit);
    RunResult other = run.result();
    boolean promising =
        other.status() == Status.MAX_ITERATIONS
            && problem.sign() * (other.exactCost() - firstRun.exactCost()) < 0
            && other.violation() == 0;
    return promising ? runOther(k, options.maxIterations) : run;
  }

  /** Whether the constraints were all that needed a rewriting, and none of them binds. */
  private boolean mayRelax(RunResult result, Recorder recorder) {
    return result.status() == Status.CONVERGED
        && options.steps == 0
        && problem.model.choices().isEmpty()
        && problem.controls.stream().allMatch(Control::isBounded)
        && recorder.stated.simulate(Map.of(), result.curves().schedule()).isSlack();
  }

  /**
   * The answer without the constraints, if it keeps them, so that they change none of its digits.
   */
  private Checkpoint relaxed(Checkpoint best) {
    var free = new Optimization(problem, parameters, options, given, name, true);
    RunResult kept = best.result();
    var run =
        Multistart.attempt(k -> free.run(free.first, name, subfolder("unconstrained"), options), 0)
            .run();
    Checkpoint chosen =
        run.filter(
                other ->
                    other.result().status() == Status.CONVERGED
                        && Multistart.isSame(solved, kept, other.result()))
            .orElse(best);
    return chosen.with(
        chosen
            .result()
            .with(chosen.result().descent().with(kept.descent().tried() + 1, null), List.of()));
  }

  /** The best of the starts is stored above their folders. */
  private RunResult runAll() {
    Recorder recorder = recorder(first, name, options.starts);
    recorder.system.problem.timeline(); // Once, and before the threads begin.
    try (var store = recorder.open(options.folder)) {

      var attempts =
          Workers.map(
              Lists.of(options.starts, k -> k),
              options.threads,
              k -> Multistart.attempt(this::runStart, k));
      Checkpoint best = Multistart.best(solved, attempts, true);
      Optional<RunResult> stored = store.found().map(Checkpoint::result);
      if (stored.isPresent() && stored.get().descent().hasSameOptima(best.result().descent())) {
        store.repair();
        return stored.get();
      }
      stored.ifPresent(earlier -> recorder.addSeconds(earlier.origin().seconds()));
      return recorder.adopt(best, store);
    }
  }

  /**
   * Whether the solver is another, and the classical one finds a schedule that meets the
   * constraints.
   */
  private boolean isFeasibleClassically() {
    var classical =
        Copyable.changed(
            options,
            o -> {
              o.solver = Classical.solver();
              o.folder = null;
              o.iterates = false;
            });
    var check = new Optimization(problem, parameters, classical, given, name);
    IntFunction<Checkpoint> descent =
        k -> k < 0 ? check.runStart(0) : check.runOther(k, options.maxIterations);
    return !(options.solver instanceof Classical)
        && IntStream.range(-1, Multistart.OTHER_STARTS)
            .anyMatch(
                k ->
                    Multistart.attempt(descent, k)
                        .run()
                        .filter(run -> run.result().violation() == 0)
                        .isPresent());
  }

  /** Why a descent that has ended with constraints violated is no answer. */
  private String infeasibility(RunResult result) {
    List<ConstraintReport> constraints = result.assessment().constraints();
    String missed = String.join(", and ", ConstraintReport.broken(constraints, " is missed by "));
    if (isFeasibleClassically()) {
      return missed
          + ", only because the solver is not accurate enough: the classical solver meets the constraints. Use "
          + options.solver.traits().advice();
    }
    var binding = Lists.filter(constraints, c -> c.met() && Math.abs(c.price()) > 0);
    List<String> active = Lists.map(binding, ConstraintReport::text);
    boolean cutShort = result.status() == Status.MAX_ITERATIONS;
    return "the constraints could not be met. At the nearest that was found, "
        + missed
        + (active.isEmpty() ? "" : ", held back by " + String.join(" and ", active))
        + (cutShort ? ". Allow more iterations, loosen a limit, " : ". Loosen a limit, ")
        + (options.fixedMesh ? "leave the mesh unset, " : "")
        + "or try more starts";
  }
}
