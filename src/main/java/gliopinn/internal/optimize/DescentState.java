package gliopinn.internal.optimize;

import gliopinn.internal.newton.ExpansionPoint;
import gliopinn.internal.newton.FeasibleSet;
import gliopinn.internal.newton.NewtonModel;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.reduced.AdjointSolution;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import java.util.List;
import java.util.stream.Stream;

/**
 * A descent at iteration k.
 *
 * @param step the length γ of the step that has led here; 0 if the schedule has stayed
 * @param history the costs J₀ to Jₖ
 * @param refinedAt the iteration that made the present mesh; 0 on the first
 */
public record DescentState(
    Iterate iterate,
    AdjointSolution adjoint,
    double step,
    List<Double> history,
    Status status,
    int refinedAt) {
  /** The least scale of a cost, as a share of J₀, so that a cost of exactly 0 has one. */
  private static final double LEAST_SCALE = 1e-20;

  /** Iteration 0, at the projection of some controls. */
  public static DescentState first(ReducedProblem reduced, FeasibleSet set, double[][] controls) {
    Iterate at = reduced.states(new NodalControls(set.times, set.project(controls)));
    return new DescentState(at, reduced.adjoints(at), 0, List.of(at.cost), Status.RUNNING, 0);
  }

  public int k() {
    return history.size() - 1;
  }

  public double[][] controls() {
    return iterate.schedule.values;
  }

  public double[][] gradient() {
    return adjoint.gradient();
  }

  /** Iteration k + 1, whose adjoints it solves. */
  DescentState next(ReducedProblem reduced, Iterate next, double gamma) {
    List<Double> costs = Stream.concat(history.stream(), Stream.of(next.cost)).toList();
    return new DescentState(next, reduced.adjoints(next), gamma, costs, Status.RUNNING, refinedAt);
  }

  /** Iteration k + 1, which moves the schedule to another mesh. J is exact from then on. */
  DescentState nextOn(ReducedProblem reduced, double[] mesh) {
    reduced.discretization = ReducedProblem.Discretization.EXACT;
    var set = new FeasibleSet(iterate.problem().controls, mesh);
    var schedule = new NodalControls(mesh, set.project(iterate.schedule.on(mesh).values));
    DescentState moved = next(reduced, reduced.states(schedule, iterate), 0);
    return new DescentState(moved.iterate, moved.adjoint, 0, moved.history, moved.status, k() + 1);
  }

  public DescentState stopped(Status why) {
    return new DescentState(iterate, adjoint, step, history, why, refinedAt);
  }

  public DescentState with(Iterate other) {
    return new DescentState(other, adjoint, step, history, status, refinedAt);
  }

  /** Whether the cost is the exact integral, on a mesh that was made for it. */
  boolean isRefined() {
    return refinedAt > 0;
  }

  /** The same schedule, solved anew. */
  public DescentState solvedAgain(ReducedProblem reduced) {
    Iterate solved = reduced.states(iterate.schedule, iterate);
    Iterate again = solved.withConstraintGradients(iterate.constraintGradients);
    return new DescentState(again, reduced.adjoints(again), step, history, status, refinedAt);
  }

  /** Whether the classical solver has made it, and it is known between the nodes. */
  public boolean isClassical(ReducedProblem reduced) {
    return reduced.isClassical() && adjoint.trajectory().isPresent();
  }

  /** The same schedule by the classical solver. */
  public DescentState verified(ReducedProblem reduced) {
    return isClassical(reduced) ? this : solvedAgain(reduced.classical());
  }

  /** What gaps and decreases are relative to: |J|, unless its minimum may be 0. */
  double scale() {
    return limited(Math.max(Math.abs(iterate.cost), scaleFloor()));
  }

  private double limited(double scale) {
    return iterate.problem().costRange.limit(scale, iterate.cost);
  }

  /**
   * A cost that has nearly vanished is measured against J₀. That may have been enormous, so the
   * floor is no more than a slight change of the present point would cost.
   */
  double scaleFloor() {
    double first = Math.abs(history.get(0));
    double vanished = Iterate.VANISHED * first;
    if (Math.abs(iterate.cost) >= vanished) {
      return 0;
    }
    double variation = iterate.costVariation();
    return variation < vanished ? Math.max(variation, LEAST_SCALE * first) : vanished;
  }

  /** Whether a Newton step is worth its time and memory for a problem of this size. */
  boolean affordsNewton() {
    return NewtonModel.isAffordable(iterate.states.length, controls().length, controls()[0].length);
  }

  /**
   * The Gauss points of an interval's Hessian. An event can put all its curvature in a part of it.
   */
  public static int gaussPoints(boolean events) {
    return events ? 16 : 3;
  }

  /** As a Newton step without constraints takes it. */
  public ExpansionPoint point(double gap) {
    int gaussPoints = isRefined() ? gaussPoints(iterate.problem().isHybrid()) : 0;
    return point(
        gradient(),
        limited(Math.abs(iterate.cost)),
        gap,
        gaussPoints,
        ExpansionPoint.Constraints.NONE);
  }

  public ExpansionPoint point(
      double[][] gradient,
      double cost,
      double gap,
      int gaussPoints,
      ExpansionPoint.Constraints rows) {
    return new ExpansionPoint(
        controls(), iterate.states, adjoint.adjoints(), gradient, cost, gap, gaussPoints, rows);
  }
}
