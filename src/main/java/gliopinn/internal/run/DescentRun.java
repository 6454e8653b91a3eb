package gliopinn.internal.run;

import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.Progress;
import gliopinn.internal.ProgressLine;
import gliopinn.internal.Verification;
import gliopinn.internal.check.Trial;
import gliopinn.internal.hybrid.StateSystem;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.optimize.ConstraintReport;
import gliopinn.internal.optimize.DescentRules;
import gliopinn.internal.optimize.DescentState;
import gliopinn.internal.optimize.Status;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import gliopinn.internal.run.RunResult.Convergence;
import gliopinn.internal.store.RunFolder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/** A descent from one start, with its progress, its record and its checkpoints. */
final class DescentRun implements DescentRules.Monitor {
  private final DescentOptions options;
  private final Recorder recorder;
  private final RunFolder<Checkpoint> folder;
  private final ReducedProblem reduced;
  private final DescentRules rules;
  private final IterationRecorder iterations;
  private final List<String> notes = new ArrayList<>();

  /** The iteration that is being worked on. */
  private int iteration;

  private DescentRun(
      Function<ReducedProblem, DescentRules> rulesFor,
      DescentOptions options,
      Recorder recorder,
      RunFolder<Checkpoint> folder) {
    this.options = options;
    this.recorder = recorder;
    this.folder = folder;
    reduced = new ReducedProblem(recorder.system, options.solver);
    rules = rulesFor.apply(reduced);
    iterations = new IterationRecorder(recorder, options);
  }

  /** Runs the descent, or what is left of it in the folder. */
  static Checkpoint run(
      BiFunction<ReducedProblem, NodalControls, DescentRules> rulesFor,
      NodalControls start,
      DescentOptions options,
      Recorder recorder,
      RunFolder<Checkpoint> folder) {
    Optional<Checkpoint> stored = folder.found();
    if (stored.isPresent() && isFinished(stored.get().result(), options.maxIterations)) {
      folder.repair();
      RunResult result =
          OlderRuns.withExactCost(stored.get().result(), new StateSystem(recorder.problem));
      if (result.descent().starts() == null && options.isConverged()) { // It has had no last check.
        boolean exact =
            recorder.rewritten.isPresent() || stored.get().state().orElseThrow().refinedAt() > 0;
        Trial answer =
            recorder.stated.simulate(result.curves().chosen(), result.curves().schedule());
        result = new Confirmation(recorder, options, exact).of(result, answer, Double.NaN);
      }
      return stored.get().with(result);
    }
    NodalControls from = stored.map(Checkpoint::schedule).orElse(start);
    try {
      return new DescentRun(r -> rulesFor.apply(r, from), options, recorder, folder).run(start);
    } finally {
      Progress.outer(() -> "");
    }
  }

  private static boolean isFinished(RunResult stored, int maxIterations) {
    int done = stored.descent().iterations();
    Check.that(
        done <= maxIterations,
        "max-iterations is " + maxIterations + ", but the stored run has already done " + done);
    return stored.status() == Status.MAX_ITERATIONS
        ? done == maxIterations
        : stored.status() != Status.RUNNING;
  }

  private Checkpoint run(NodalControls start) {
    recorder.overBudget(start).forEach(over -> notes.add(over + "; the start was lowered to fit"));
    ProgressLine pace = new ProgressLine(options.maxIterations);
    reduced.beforeAdjoints =
        at ->
            Progress.outer(
                () -> pace.line(iteration, at.problem().reported(at.cost), recorder.seconds()));
    DescentState first =
        folder.found().map(stored -> resume(stored, pace)).orElseGet(() -> rules.begin(start));
    Checkpoint end = checkpoint(rules.descend(first, options.maxIterations, this));
    folder.saveLast(end);
    return end;
  }

  private DescentState resume(Checkpoint checkpoint, ProgressLine pace) {
    RunResult stored = checkpoint.result();
    recorder.continueFrom(stored);
    iterations.log = stored.log();
    int done = stored.descent().iterations();
    Progress.outer(
        () -> pace.meanLine(done, stored.assessment().cost(), stored.origin().seconds()));
    return checkpoint.restore(rules, reduced);
  }

  @Override
  public void reached(DescentState at) {
    if (at.k() >= iterations.log.iterations().all().size()) {
      iterations.add(at, gap(at, at), reduced);
    }
  }

  @Override
  public void beforeStep(DescentState at) {
    reached(at);
    folder.saveProgress(() -> checkpoint(rules.outcome(at)));
    reduced.takeFailure();
    iteration = at.k() + 1;
  }

  private Checkpoint checkpoint(DescentRules.Outcome outcome) {
    DescentState at = outcome.at();
    List<String> warnings = new ArrayList<>(notes);
    var curves = recorder.curves(at.iterate(), Optional.of(at.adjoint()));
    Iterate verified = outcome.verified().iterate();
    Optional<Trial> stated =
        Optional.of(curves)
            .filter(any -> options.isConverged())
            .map(c -> recorder.stated.simulate(c.chosen(), c.schedule()));
    var constraints =
        stated.map(trial -> trial.constraints(outcome.multipliers())).orElse(List.of());
    warnings.addAll(0, ConstraintReport.broken(constraints, " is broken by "));
    warnings.addAll(outcome.warnings());
    if (at.status() == Status.MAX_ITERATIONS) {
      warnings.add(
          ("the descent has reached its limit of " + options.maxIterations + " iterations,")
              + " so this schedule may be far from the best. Allow more");
    }
    String failed = "a trial step of the last iteration could not be solved: ";
    outcome.failure().ifPresent(why -> warnings.add(failed + why));
    var check = new AccuracyCheck(at.iterate(), verified, at.history().get(0));
    warnings.addAll(check.warnings(options.solver, options.fixedMesh && options.isConverged()));
    List<Double> history = Lists.map(at.history(), verified.problem()::reported);
    var switching = outcome.switching().orElse(null);
    double verifiedGap = gap(at, outcome.verified());
    var convergence =
        new Convergence(
            at.k(), at.status(), gap(at, at), verifiedGap, history, switching, null, 1, null);
    double exact =
        stated
            .map(Trial::exactCost)
            .orElseGet(() -> verified.problem().reported(verified.forward.exactCost()));
    var assessment = recorder.assessment(check, curves, exact, warnings, constraints);
    var result =
        new RunResult(
            assessment,
            Optional.of(convergence),
            recorder.origin(at.iterate().trajectory),
            curves,
            iterations.log);
    if (stated.isPresent()) {
      result =
          new Confirmation(recorder, options, reduced.isExact())
              .of(result, stated.get(), outcome.decrease());
    }
    return Checkpoint.of(result, outcome, rules.memory(), recorder.rewritten.isPresent());
  }

  /** The optimality gap of a state, by its own gradient or by another solver's. */
  private double gap(DescentState at, DescentState by) {
    return Verification.unknownAsInfinite(
        rules.feasibleSet().tiedGap(at.controls(), by.gradient()));
  }
}
