package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.ode.Trajectory;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A stored run: its result so far and, for a descent, all else that it needs to go on exactly. */
record Checkpoint(Result result, Optional<State> state) {

  /**
   * What a descent knows beyond its result.
   *
   * @param solves the number of solves so far, which with the seed decides the next random weights
   * @param direction the gradient that the next step follows
   * @param doubts the warnings of the present state solve
   * @param refinedAt the iteration that made the present mesh; 0 on the first
   * @param restated if the problem was rewritten, its own times, controls, states, adjoints and
   *     gradients, a row for each; else empty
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
      double[][] restated) {}

  static Checkpoint of(Result result, Position at, ProjectedDescent rules, Solves solves) {
    Trajectory solution = at.iterate().solution;
    Sensitivity found = at.sensitivity();
    Stream<double[][]> own =
        Stream.of(
            new double[][] {at.iterate().schedule.times},
            at.controls(),
            at.iterate().states,
            found.adjoints(),
            found.gradient());
    State state =
        new State(
            solves.count(),
            at.gradient(),
            rules.memory(),
            solution.warmStart(),
            solves.adjointWarmStart(),
            solution.accuracy().map(Trajectory.Accuracy::warnings).orElse(List.of()),
            at.refinedAt(),
            rules instanceof ConstrainedDescent
                ? own.flatMap(Arrays::stream).toArray(double[][]::new)
                : new double[0][]);
    return new Checkpoint(result, Optional.of(state));
  }

  /** The schedule as the descent has it. */
  Schedule schedule() {
    State stored = state.orElseThrow();
    return stored.restated.length == 0
        ? result.schedule()
        : new Schedule(
            stored.restated[0],
            Arrays.copyOfRange(stored.restated, 1, 1 + stored.direction.length));
  }

  /** So many of the descent's own curves from one on, or else the result's of these names. */
  private double[][] curves(int from, int count, List<String> names) {
    double[][] restated = state.orElseThrow().restated;
    return restated.length == 0
        ? result.columns(names)
        : Arrays.copyOfRange(restated, from, from + count);
  }

  /** Puts a descent back where it was. Its states are then known only at the nodes. */
  Position restore(ProjectedDescent rules, Solves solves) {
    State stored = state.orElseThrow();
    rules.remember(stored.stepMemory());
    solves.resume(stored.solves(), stored.adjointWarmStart());
    solves.exact |= stored.refinedAt() > 0;
    Schedule schedule = schedule();
    int m = schedule.values.length;
    int d = solves.formulas.problem.initial.length;
    double[][] states = curves(1 + m, d, result.states());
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
    Iterate at =
        new Iterate(new Course(solves.formulas, schedule, solution), states, result.cost());
    return new Position(
        rules instanceof ConstrainedDescent descent ? descent.penalty.priced(at) : at,
        new Sensitivity(
            curves(1 + m + d, d, result.adjoints()),
            curves(1 + m + 2 * d, m, result.gradients()),
            stored.direction(),
            Optional.empty()),
        Double.NaN, // The run's record has the step.
        result.convergence.orElseThrow().history(),
        Stop.RUNNING,
        stored.refinedAt());
  }
}
