package gliopinn.control;

import gliopinn.internal.Check;
import gliopinn.internal.Pace;
import gliopinn.internal.Progress;
import gliopinn.internal.store.RunFolder;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** All that goes on around Algorithm 3 in one run: resuming, progress, checkpoints, the result. */
final class DescentRun {
  /** The rules on a schedule's mesh. */
  private final Function<Schedule, ProjectedDescent> rulesOn;

  private final OdeSolver solver;
  private final int maxIterations;
  private final boolean fixedMesh;
  private final Recorder recorder;
  private final IterationRecorder iterations;
  private final Solves solves;
  private final List<String> notes = new ArrayList<>();
  private final Pace pace;
  private ProjectedDescent rules;

  /** The iteration that is being worked on. */
  private int iteration;

  DescentRun(
      Function<Schedule, ProjectedDescent> rulesOn,
      Schedule start,
      boolean fixedMesh,
      OdeSolver solver,
      int maxIterations,
      Recorder recorder,
      double bytesForIterates) {
    this.rulesOn = rulesOn;
    this.fixedMesh = fixedMesh;
    this.solver = solver;
    this.maxIterations = maxIterations;
    this.recorder = recorder;
    iterations = new IterationRecorder(recorder, bytesForIterates);
    rules = rulesOn.apply(start);
    solves = new Solves(recorder.formulas, solver, this::report);
    solves.exact = rules instanceof ConstrainedDescent;
    pace = new Pace(maxIterations);
  }

  Checkpoint run(Schedule start, RunFolder<Checkpoint> folder) {
    Optional<Checkpoint> stored = folder.found();
    if (stored.isPresent() && isFinished(stored.get().result())) {
      folder.repair();
      return new Checkpoint(recorder.completed(stored.get().result()), stored.get().state());
    }
    recorder.overBudget(start).forEach(over -> notes.add(over + "; the start was lowered to fit"));
    try {
      Position first =
          stored
              .map(this::resume)
              .orElseGet(() -> rules.begin(rules.opening(start, solves), solves));
      Checkpoint end =
          rules instanceof ConvergedDescent
              ? reviewed(first, folder)
              : checkpoint(descend(first, maxIterations, folder));
      folder.saveLast(end);
      return end;
    } finally {
      Progress.outer(() -> "");
    }
  }

  private Position descend(Position from, int limit, RunFolder<Checkpoint> folder) {
    return recorded(
        rules.descend(
            from,
            limit,
            solves,
            at -> {
              recorded(at);
              folder.saveProgress(() -> checkpoint(at));
              solves.takeFailure();
              iteration = at.k() + 1;
            }));
  }

  /** Adds a position to the record, unless it is there. Call it before any further solve. */
  private Position recorded(Position at) {
    if (!iterations.has(at)) {
      iterations.add(at, gap(at, at.sensitivity()), solves);
    }
    return at;
  }

  /** Descends, and goes on from wherever a {@link Review} of the stop leads. */
  private Checkpoint reviewed(Position at, RunFolder<Checkpoint> folder) {
    while (true) {
      if (!fixedMesh && at.k() % Review.PATIENCE == 0 && at.k() > 0 && at.k() < maxIterations) {
        at = new Review(at, checked(at)).interim(solves).map(this::restart).orElse(at);
      }
      int limit = Math.min(maxIterations, (at.k() / Review.PATIENCE + 1) * Review.PATIENCE);
      at = descend(at, limit, folder);
      if (at.stop() == Stop.MAX_ITERATIONS && limit < maxIterations) {
        at = at.stopped(Stop.RUNNING);
      } else if (at.stop() == Stop.MAX_ITERATIONS) {
        return checkpoint(at);
      } else {
        Position checked = checked(at);
        Optional<String> failure = solves.takeFailure();
        Solves before = solves.copy();
        Review review = new Review(at, checked);
        Optional<Position> next = review.next(solves, fixedMesh);
        if (next.isEmpty() || at.k() == maxIterations) {
          Stop stop = next.isEmpty() ? review.verdict(solves) : Stop.MAX_ITERATIONS;
          notes.addAll(review.warnings);
          return checkpoint(
              at.stopped(stop),
              checked,
              before,
              stop == Stop.CONVERGED ? Optional.empty() : failure);
        }
        at = restart(next.get());
      }
    }
  }

  /** Starts the rules afresh, on a position's own mesh. */
  private Position restart(Position at) {
    rules = rulesOn.apply(at.iterate().schedule);
    return recorded(at);
  }

  private boolean isFinished(Result stored) {
    int done = stored.iterations();
    Check.that(
        done <= maxIterations,
        "max-iterations is " + maxIterations + ", but the stored run has already done " + done);
    return stored.stop() == Stop.MAX_ITERATIONS
        ? done == maxIterations
        : stored.stop() != Stop.RUNNING;
  }

  private Position resume(Checkpoint checkpoint) {
    Result stored = checkpoint.result().times(recorder.formulas.problem.sign());
    recorder.continueFrom(stored);
    iterations.continueFrom(stored.record);
    rules = rulesOn.apply(checkpoint.schedule());
    Progress.outer(
        () -> pace.meanLine(stored.iterations(), checkpoint.result().cost(), stored.seconds()));
    return new Checkpoint(stored, checkpoint.state()).restore(rules, solves);
  }

  private void report(Iterate at) {
    Progress.outer(
        () -> pace.line(iteration, recorder.formulas.problem.sign() * at.cost, recorder.seconds()));
  }

  /** The same position through the classical solver. */
  private Position checked(Position at) {
    Solves classical = new Solves(recorder.formulas, Classical.solver());
    classical.exact = rules instanceof ConstrainedDescent;
    return solves.isClassical() && at.sensitivity().solution().isPresent()
        ? at
        : at.solvedAgain(classical, rules.nodal());
  }

  private Checkpoint checkpoint(Position at) {
    Position checked = checked(at);
    Optional<String> failure = solves.takeFailure();
    if (rules instanceof ConstrainedDescent descent && at.stop() == Stop.CONVERGED) {
      Optional<String> doubt = descent.doubt(at, checked);
      doubt.ifPresent(notes::add);
      return checkpoint(
          doubt.isPresent() ? at.stopped(Stop.STALLED) : at, checked, solves, Optional.empty());
    }
    return checkpoint(at, checked, solves, failure);
  }

  private Checkpoint checkpoint(
      Position at, Position checked, Solves done, Optional<String> failure) {
    List<Constraint> constraints =
        rules.nodal() ? List.of() : Audit.of(rules, at, recorder.judged(checked.iterate()));
    List<String> warnings = new ArrayList<>(Audit.broken(constraints, " is broken by "));
    at = at.stop() == Stop.CONVERGED && !warnings.isEmpty() ? at.stopped(Stop.STALLED) : at;
    warnings.addAll(notes);
    if (rules instanceof ConstrainedDescent descent) {
      warnings.addAll(descent.warnings);
    }
    if (at.stop() == Stop.MAX_ITERATIONS) {
      warnings.add(
          ("the descent has reached its limit of " + maxIterations + " iterations,")
              + " so this schedule may be far from the best. Allow more");
    }
    failure.ifPresent(
        why -> warnings.add("a trial step of the last iteration could not be solved: " + why));
    boolean optimal =
        at.stop() == Stop.CONVERGED
            && rules instanceof ConvergedDescent
            && Math.abs(at.iterate().cost / checked.iterate().cost - 1) < 1e-7;
    var convergence =
        new Result.Convergence(
            at.stop(),
            at.history(),
            gap(at, at.sensitivity()),
            gap(at, checked.sensitivity()),
            optimal
                ? BangBang.refine(recorder.formulas, solver, at.iterate().schedule)
                : Optional.empty(),
            List.of());
    Result result =
        recorder.result(
            at.iterate(),
            checked.iterate(),
            Optional.of(at.sensitivity()),
            Optional.of(convergence),
            constraints,
            warnings);
    return Checkpoint.of(result.with(iterations.record()), at, rules, done);
  }

  private double gap(Position at, Sensitivity by) {
    return Recorder.unknownAsInfinite(
        rules.admissible.gap(at.controls(), rules.admissible.levelled(by.direction())));
  }
}
