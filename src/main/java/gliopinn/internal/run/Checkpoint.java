package gliopinn.internal.run;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.optimize.DescentRules;
import gliopinn.internal.optimize.DescentState;
import gliopinn.internal.optimize.Status;
import gliopinn.internal.reduced.AdjointSolution;
import gliopinn.internal.reduced.ForwardSolution;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import gliopinn.ode.Trajectory;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** A stored run: its result so far and, for a descent, all else that it needs to go on exactly. */
record Checkpoint(RunResult result, Optional<State> state) {
  /**
   * What a descent knows beyond its result. Stored runs depend on these names.
   *
   * @param solves the number of solves so far, which with the seed decides the next random weights
   * @param direction the gradient that the next step follows
   * @param stepMemory the {@link DescentRules#memory}
   * @param doubts the warnings of the present state solve
   * @param refinedAt the iteration that made the present mesh; 0 on the first
   * @param restated if the problem was rewritten, its own times, controls, states, adjoints and
   *     gradients, a row for each; else empty
   * @param costs if a fixed part was taken from the cost, the history of the rest; else empty
   */
  @SuppressWarnings("ArrayRecordComponent")
  record State(
      long solves,
      double[][] direction,
      double[] stepMemory,
      double[] stateWarmStart,
      double[] adjointWarmStart,
      List<String> doubts,
      int refinedAt,
      double[][] restated,
      double[] costs) {}

  /** The states of a stored iterate, which are known only at the nodes. */
  @SuppressWarnings("ArrayRecordComponent")
  private record StoredStates(
      double[] times, double[][] states, Optional<Trajectory.Accuracy> accuracy, double[] warmStart)
      implements Trajectory {
    @Override
    public double[] at(double t) {
      return Grid.interpolate(times, states, t);
    }
  }

  static Checkpoint of(
      RunResult result, DescentRules.Outcome outcome, double[] memory, boolean rewritten) {
    DescentState at = outcome.at();
    Trajectory x = at.iterate().trajectory;
    double[][] t = {at.iterate().schedule.times};
    AdjointSolution p = at.adjoint();
    var rows = Stream.of(t, at.controls(), at.iterate().states, p.adjoints(), p.pointwise());
    // A descent that has stopped never goes on, and the weights can take megabytes.
    boolean goesOn = at.status() == Status.RUNNING || at.status() == Status.MAX_ITERATIONS;
    State state =
        new State(
            outcome.solves().solves(),
            at.gradient(),
            memory,
            goesOn ? x.warmStart() : new double[0],
            goesOn ? outcome.solves().adjointWarmStart() : new double[0],
            x.accuracy().map(Trajectory.Accuracy::warnings).orElse(List.of()),
            at.refinedAt(),
            rows.filter(any -> rewritten).flatMap(Arrays::stream).toArray(double[][]::new),
            at.iterate().problem().costRange.offset() == 0
                ? new double[0]
                : Doubles.toArray(at.history()));
    return new Checkpoint(result, Optional.of(state));
  }

  Checkpoint with(RunResult other) {
    return new Checkpoint(other, state);
  }

  /** The schedule as the descent has it. */
  NodalControls schedule() {
    double[][] rows = state.orElseThrow().restated;
    return rows.length == 0
        ? result.curves().schedule()
        : new NodalControls(rows[0], Arrays.copyOfRange(rows, 1, 1 + state.get().direction.length));
  }

  /** So many of the rewritten problem's rows from one on or, if there are none, these. */
  private double[][] rows(int from, int count, double[][] otherwise) {
    double[][] rows = state.orElseThrow().restated;
    return rows.length == 0 ? otherwise : Arrays.copyOfRange(rows, from, from + count);
  }

  /** Puts a descent back where it was. */
  DescentState restore(DescentRules rules, ReducedProblem reduced) {
    State stored = state.orElseThrow();
    reduced.memory = new ReducedProblem.Memory(stored.solves, stored.adjointWarmStart);
    ControlProblem problem = reduced.system.problem;
    NodalControls schedule = schedule();
    RunResult.Curves curves = result.curves();
    int m = schedule.values.length;
    int d = problem.initial.length;
    double[][] states = rows(1 + m, d, curves.columns(curves.states()));
    var p = rows(1 + m + d, d, Recorder.signed(problem, curves.columns(curves.adjoints())));
    var g = rows(1 + m + 2 * d, m, Recorder.signed(problem, curves.columns(curves.gradients())));
    var adjoint = new AdjointSolution(p, g, stored.direction, Optional.empty());
    RunResult.Assessment a = result.assessment();
    Optional<Trajectory.Accuracy> accuracy = Optional.empty();
    if (a.errorEstimate() != null && a.errorBound() != null) {
      double factor = Recorder.errorFactor(curves, problem);
      String noBound = Objects.requireNonNullElse(a.noErrorBound(), "");
      accuracy =
          Optional.of(
              new Trajectory.Accuracy(
                  a.errorBound() / factor, a.errorEstimate() / factor, stored.doubts, noBound));
    }
    var x = new StoredStates(schedule.times, states, accuracy, stored.stateWarmStart);
    var forward = new ForwardSolution(reduced.system, schedule, x);
    double offset = problem.costRange.offset();
    List<Double> history =
        stored.costs.length > 0
            ? Doubles.asList(stored.costs)
            : Lists.map(result.descent().history(), j -> problem.sign() * (j - offset));
    var iterate = new Iterate(forward, states, history.get(history.size() - 1), new double[0][]);
    // The run's record has the step, so it is not needed again.
    var at = new DescentState(iterate, adjoint, 0, history, Status.RUNNING, stored.refinedAt);
    return rules.resume(at, stored.stepMemory);
  }
}
