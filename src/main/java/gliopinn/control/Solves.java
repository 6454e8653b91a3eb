package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.ode.Classical;
import gliopinn.ode.Loss;
import gliopinn.ode.Ode;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import gliopinn.ode.Trajectory;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The state and adjoint solves of one run (Steps 1 and 2 of Algorithm 3). They are numbered, so
 * that a random solver draws anew for each, and each may start from a solve like it.
 */
final class Solves {
  final Formulas formulas;
  private final OdeSolver solver;
  private final Consumer<Iterate> beforeAdjoints;
  private final List<RunRecord.Solve> losses = new ArrayList<>();
  private long count;

  /** Whether the cost is the exact integral, as on a refined mesh, and not the trapezoid rule. */
  boolean exact;

  private double[] adjointWarmStart = new double[0];
  private Optional<String> failure = Optional.empty();

  Solves(Formulas formulas, OdeSolver solver) {
    this(formulas, solver, iterate -> {});
  }

  Solves(Formulas formulas, OdeSolver solver, Consumer<Iterate> beforeAdjoints) {
    this.formulas = formulas;
    this.solver = solver;
    this.beforeAdjoints = beforeAdjoints;
  }

  Iterate states(Schedule schedule) {
    return states(schedule, new double[0]);
  }

  /** The states under other controls than an iterate's; empty if they cannot be solved. */
  Optional<Iterate> trial(Iterate near, double[][] controls) {
    try {
      Schedule schedule = new Schedule(near.schedule.times, controls);
      return Optional.of(states(schedule, near.solution.warmStart()));
    } catch (SolveException e) {
      failure = Optional.of(String.valueOf(e.getMessage()));
      return Optional.empty();
    }
  }

  Iterate states(Schedule schedule, double[] warmStart) {
    Trajectory x = solve(formulas.stateSystem(schedule), false, warmStart);
    double[][] nodal = Grid.sample(x::at, schedule.times);
    Course course = new Course(formulas, schedule, x);
    return new Iterate(course, nodal, exact ? course.exactCost() : course.nodalCost(nodal));
  }

  /**
   * The adjoints along an iterate, and the gradient.
   *
   * @param nodal whether to read the states as the paper does, linear between the nodes
   */
  Sensitivity adjoints(Iterate at, boolean nodal) {
    beforeAdjoints.accept(at);
    double[] times = at.schedule.times;
    Trajectory x = nodal ? t -> Grid.interpolate(times, at.states, t) : at.solution;
    var system = at.course.adjointSystem(x, nodal ? times : at.schedule.kinks(), at.pushes);
    Trajectory p = solve(system, true, adjointWarmStart);
    adjointWarmStart = p.warmStart();
    return exact ? Sensitivity.ofIntegral(at, p) : Sensitivity.of(at, p, nodal);
  }

  private Trajectory solve(Ode system, boolean adjoint, double[] warmStart) {
    long number = count++;
    Trajectory solution = solver.solve(system, number, adjoint, warmStart);
    List<Loss> found = solution.losses();
    if (!found.isEmpty()) {
      losses.add(new RunRecord.Solve(number, adjoint, found));
    }
    return solution;
  }

  /** The losses of the solves since the last call. */
  List<RunRecord.Solve> takeLosses() {
    List<RunRecord.Solve> taken = List.copyOf(losses);
    losses.clear();
    return taken;
  }

  /** Why a trial since the last call could not be solved, if one could not. */
  Optional<String> takeFailure() {
    Optional<String> last = failure;
    failure = Optional.empty();
    return last;
  }

  /** These solves as they stand now. */
  Solves copy() {
    Solves copy = new Solves(formulas, solver);
    copy.resume(count, adjointWarmStart);
    return copy;
  }

  boolean isClassical() {
    return solver instanceof Classical;
  }

  long count() {
    return count;
  }

  double[] adjointWarmStart() {
    return adjointWarmStart;
  }

  void resume(long solvesDone, double[] lastAdjoint) {
    count = solvesDone;
    adjointWarmStart = lastAdjoint;
  }
}
