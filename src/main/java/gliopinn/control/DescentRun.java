package gliopinn.control;

import gliopinn.internal.Check;
import gliopinn.internal.Pace;
import gliopinn.internal.Progress;
import gliopinn.internal.Text;
import gliopinn.internal.store.RunFolder;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** All that goes on around Algorithm 3 in one run: resuming, progress, checkpoints, the result. */
final class DescentRun {
  private final ProjectedDescent rules;
  private final OdeSolver solver;
  private final int maxIterations;
  private final Recorder recorder;
  private final Solves solves;
  private Pace pace;

  /** The iteration that is being worked on. */
  private int iteration;

  DescentRun(ProjectedDescent rules, OdeSolver solver, int maxIterations, Recorder recorder) {
    this.rules = rules;
    this.solver = solver;
    this.maxIterations = maxIterations;
    this.recorder = recorder;
    solves = new Solves(recorder.formulas, solver, iterate -> report(iteration, iterate.cost));
    pace = new Pace(0, 0, maxIterations);
  }

  Result run(Schedule start, RunFolder<Checkpoint> folder) {
    Optional<Checkpoint> stored = folder.found();
    if (stored.isPresent() && isFinished(stored.get().result())) {
      folder.repair();
      return stored.get().result();
    }
    List<String> notes =
        recorder.overBudget(start).stream().map(o -> o + "; the start was lowered to fit").toList();
    try {
      Position first = stored.map(this::resume).orElseGet(() -> rules.begin(start.values, solves));
      Position last =
          rules.descend(
              first,
              maxIterations,
              solves,
              at -> {
                Optional<String> failure = solves.takeFailure();
                folder.saveProgress(() -> checkpoint(at, notes, failure));
                iteration = at.k() + 1;
              });
      Checkpoint end = checkpoint(last, notes, solves.takeFailure());
      folder.saveLast(end);
      return end.result();
    } finally {
      Progress.outer(() -> "");
    }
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
    pace = new Pace(stored.iterations(), stored.seconds(), maxIterations);
    report(stored.iterations(), stored.cost());
    return new Checkpoint(stored, checkpoint.state()).restore(rules, solves);
  }

  private void report(int done, double cost) {
    Progress.outer(
        () -> pace.line(done, recorder.formulas.problem.sign() * cost, recorder.seconds()));
  }

  private Checkpoint checkpoint(Position at, List<String> notes, Optional<String> failure) {
    Iterate verified = recorder.verify(at.iterate());
    Result.Convergence convergence = convergence(at, verified);
    List<String> warnings = new ArrayList<>(notes);
    if (at.stop() == Stop.STALLED) {
      warnings.add(
          "no step lowers the cost, yet the optimality gap is "
              + Text.digits(convergence.gap(), 2)
              + ". Try a finer mesh, or a more accurate solver");
    }
    failure.ifPresent(
        why -> warnings.add("a trial step of the last iteration could not be solved: " + why));
    Result result =
        recorder.result(
            at.iterate(),
            verified,
            Optional.of(at.sensitivity()),
            Optional.of(convergence),
            warnings);
    return Checkpoint.of(result, at, rules, solves);
  }

  private Result.Convergence convergence(Position at, Iterate verified) {
    Formulas formulas = recorder.formulas;
    Sensitivity exact =
        verified == at.iterate()
            ? at.sensitivity()
            : new Solves(formulas, Classical.solver()).adjoints(verified, rules.nodal());
    boolean optimal =
        at.stop() == Stop.CONVERGED && Math.abs(at.iterate().cost / verified.cost - 1) < 1e-7;
    return new Result.Convergence(
        at.stop(),
        at.history(),
        gap(at, at.sensitivity()),
        gap(at, exact),
        optimal ? BangBang.refine(formulas, solver, at.iterate().schedule) : Optional.empty());
  }

  private double gap(Position at, Sensitivity by) {
    return Recorder.unknownAsInfinite(rules.admissible.gap(at.controls(), by.direction()));
  }
}
