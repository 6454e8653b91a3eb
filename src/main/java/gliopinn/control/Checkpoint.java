package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.ode.Trajectory;
import java.util.List;
import java.util.Optional;

/** A stored run: its result so far and, for a descent, all else that it needs to go on exactly. */
record Checkpoint(Result result, Optional<State> state) {

  /**
   * What a descent knows beyond its result.
   *
   * @param solves the number of solves so far, which with the seed decides the next random weights
   * @param direction the gradient that the next step follows
   * @param doubts the warnings of the present state solve
   * @param refinedAt the iteration that made the present mesh; 0 on the first
   */
  @SuppressWarnings("ArrayRecordComponent")
  record State(
      long solves,
      double[][] direction,
      double[] stepMemory,
      double[] stateWarmStart,
      double[] adjointWarmStart,
      List<String> doubts,
      int refinedAt) {}

  static Checkpoint of(Result result, Position at, ProjectedDescent rules, Solves solves) {
    Trajectory solution = at.iterate().solution;
    State state =
        new State(
            solves.count(),
            at.gradient(),
            rules.memory(),
            solution.warmStart(),
            solves.adjointWarmStart(),
            solution.accuracy().map(Trajectory.Accuracy::warnings).orElse(List.of()),
            at.refinedAt());
    return new Checkpoint(result, Optional.of(state));
  }

  /** Puts a descent back where it was. Its states are then known only at the nodes. */
  Position restore(ProjectedDescent rules, Solves solves) {
    State stored = state.orElseThrow();
    rules.remember(stored.stepMemory());
    solves.resume(stored.solves(), stored.adjointWarmStart());
    solves.exact = stored.refinedAt() > 0;
    Schedule schedule = result.schedule();
    double[][] states = result.columns(result.states());
    Trajectory solution =
        new Trajectory() {
          @Override
          public double[] at(double t) {
            return Grid.interpolate(schedule.times, states, t);
          }

          @Override
          public Optional<Accuracy> accuracy() {
            return result.errorEstimate().stream()
                .mapToObj(e -> new Accuracy(result.errorBound().orElseThrow(), e, stored.doubts()))
                .findAny();
          }

          @Override
          public double[] warmStart() {
            return stored.stateWarmStart();
          }
        };
    return new Position(
        new Iterate(new Course(solves.formulas, schedule, solution), states, result.cost()),
        new Sensitivity(
            result.columns(result.adjoints()),
            result.columns(result.gradients()),
            stored.direction(),
            Optional.empty()),
        result.convergence.orElseThrow().history(),
        Stop.RUNNING,
        stored.refinedAt());
  }
}
