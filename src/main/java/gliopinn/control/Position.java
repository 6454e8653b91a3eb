package gliopinn.control;

import gliopinn.internal.newton.Point;
import java.util.List;
import java.util.stream.Stream;

/**
 * Where a descent stands at iteration k.
 *
 * @param step the length γ of the step that has led here; 0 if the schedule has stayed
 * @param history the costs J₀ to Jₖ
 * @param stop why it has ended here, if it has
 * @param refinedAt the iteration that made the present mesh; 0 on the first
 */
record Position(
    Iterate iterate,
    Sensitivity sensitivity,
    double step,
    List<Double> history,
    Stop stop,
    int refinedAt) {

  int k() {
    return history.size() - 1;
  }

  double[][] controls() {
    return iterate.schedule.values;
  }

  double[][] gradient() {
    return sensitivity.direction();
  }

  /** Iteration k + 1. */
  Position then(Iterate next, Sensitivity itsSensitivity, double gamma) {
    List<Double> longer = Stream.concat(history.stream(), Stream.of(next.cost)).toList();
    return new Position(next, itsSensitivity, gamma, longer, Stop.RUNNING, refinedAt);
  }

  Position stopped(Stop why) {
    return new Position(iterate, sensitivity, step, history, why, refinedAt);
  }

  /** Whether the cost is the exact integral, on a mesh that was made for it. */
  boolean isRefined() {
    return refinedAt > 0;
  }

  /**
   * As a Newton step takes it. A switch can put all the curvature of an interval in a part of it.
   */
  Point point(double gap) {
    boolean switches = !iterate.course.formulas.problem.timeline().others.isEmpty();
    int samples = !isRefined() ? 0 : switches ? 16 : 3;
    return new Point(
        controls(),
        iterate.states,
        sensitivity.adjoints(),
        gradient(),
        iterate.cost,
        gap,
        samples,
        Point.Constraints.NONE);
  }

  /** Iteration k + 1, which moves the schedule to another mesh. */
  Position on(double[] mesh, Solves solve) {
    solve.exact = true;
    double[][] values = iterate.schedule.on(mesh).values;
    double[][] kept = new Admissible(solve.formulas.problem, mesh).project(values);
    Iterate next = solve.states(new Schedule(mesh, kept), iterate.solution.warmStart());
    Position moved = then(next, solve.adjoints(next, false), 0);
    return new Position(next, moved.sensitivity, 0, moved.history, Stop.RUNNING, moved.k());
  }

  /** The same schedule, solved anew. */
  Position solvedAgain(Solves solve, boolean nodal) {
    solve.exact |= isRefined();
    Iterate again =
        solve.states(iterate.schedule, iterate.solution.warmStart()).pushed(iterate.pushes);
    return new Position(again, solve.adjoints(again, nodal), step, history, stop, refinedAt);
  }

  /** What gaps and gains are measured against: the cost, unless its least value may be 0. */
  double size() {
    return Math.max(Math.abs(iterate.cost), floor());
  }

  /**
   * A cost that has all but vanished is measured against where it began. That may have been
   * enormous, so the floor is no more than a slight change of the present point would cost.
   */
  double floor() {
    double first = Math.abs(history.get(0));
    if (Math.abs(iterate.cost) >= 1e-4 * first) {
      return 0;
    }
    double give = iterate.give();
    return give < 1e-4 * first ? Math.max(give, 1e-20 * first) : 1e-4 * first;
  }
}
