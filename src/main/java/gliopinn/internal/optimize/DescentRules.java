package gliopinn.internal.optimize;

import gliopinn.internal.newton.FeasibleSet;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.reduced.ReducedProblem;
import java.util.List;
import java.util.Optional;

/** How a descent steps and when it stops. One instance serves one run, on one reduced problem. */
public interface DescentRules {
  /** Follows a descent. It must not solve on the descent's reduced problem. */
  interface Monitor {
    /** The descent has come to a state, which it may report more than once. */
    void reached(DescentState at);

    /** It is about to step from a state. A run can be resumed from here. */
    void beforeStep(DescentState at);
  }

  /** The Lagrange multiplier of the constraint or budget with this text. */
  record Multiplier(String constraint, double value) {}

  /**
   * A state of a descent, with all that its rules can say of it. Its status is only theirs: the run
   * still has to confirm that it has converged.
   *
   * @param verified the same state by the classical solver
   * @param failure why a trial step of the last iteration could not be solved, if that matters
   * @param decrease how much lower the cost may be with no mesh at all; NaN unless it has converged
   * @param solves the reduced problem's memory, as a resumed run has to find it
   */
  record Outcome(
      DescentState at,
      DescentState verified,
      List<Multiplier> multipliers,
      List<String> warnings,
      Optional<String> failure,
      Optional<BangBang.Solution> switching,
      double decrease,
      ReducedProblem.Memory solves) {
    /** Where a descent stands, with nothing to warn of. */
    public static Outcome of(ReducedProblem r, DescentState at, List<Multiplier> multipliers) {
      return new Outcome(
          at,
          at.verified(r),
          multipliers,
          List.of(),
          r.takeFailure(),
          Optional.empty(),
          Double.NaN,
          r.memory);
    }

    /** The same where the descent has ended. */
    public Outcome ended(
        Status status, List<String> why, Optional<BangBang.Solution> times, double left) {
      var unsolved = failure.filter(any -> status != Status.CONVERGED);
      return new Outcome(
          at.stopped(status), verified, multipliers, why, unsolved, times, left, solves);
    }
  }

  /** The schedules that it keeps to, on the present mesh. */
  FeasibleSet feasibleSet();

  /** Iteration 0. */
  DescentState begin(NodalControls start);

  /** Iterates until it stops or has done so many iterations, and checks where it has ended. */
  Outcome descend(DescentState from, int maxIterations, Monitor monitor);

  /** The outcome at a state, as it stands. */
  Outcome outcome(DescentState at);

  /** What later steps need from the earlier ones. Checkpoints store it, so its layout is fixed. */
  default double[] memory() {
    return new double[0];
  }

  /** Restores that memory, and returns the stored state, ready for the next step. */
  default DescentState resume(DescentState stored, double[] memory) {
    return stored;
  }
}
