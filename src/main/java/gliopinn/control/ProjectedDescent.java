package gliopinn.control;

import gliopinn.internal.Grid;
import java.util.List;
import java.util.function.Consumer;

/**
 * Algorithm 3 of arXiv 2608.18974 as it is printed, with the settings of its Table 3. {@link
 * PublishedDescent} and {@link ConvergedDescent} override the steps in which they differ.
 */
class ProjectedDescent {
  private static final double BETA = 0.5;
  private static final double ETA = 1e-3;
  private static final int MAX_ARMIJO = 2;
  private static final double TOL = 1e-6;
  private static final int N = 3;

  /** Where a search has ended, and its step length; 0 if the schedule has stayed. */
  record Accepted(Iterate iterate, double gamma) {}

  Admissible admissible;

  ProjectedDescent(Admissible admissible) {
    this.admissible = admissible;
  }

  /** Initialization, then Steps 1, 2 and 4 for k = 0: states, cost, adjoints and gradient. */
  final Position begin(double[][] controls, Solves solve) {
    Iterate first = solve.states(new Schedule(admissible.times, admissible.project(controls)));
    return new Position(
        first, solve.adjoints(first, nodal()), 0, List.of(first.cost), Stop.RUNNING, 0);
  }

  /** Iterates to the stop. An onlooker sees each position that a step is taken from. */
  final Position descend(Position at, int maxIter, Solves solve, Consumer<Position> onlooker) {
    while (stop(at, false) == Stop.RUNNING) { // Step 3
      if (at.k() == maxIter) { // Step 6
        return at.stopped(Stop.MAX_ITERATIONS);
      }
      onlooker.accept(at);
      Accepted step = search(at, solve); // Step 5, which does Steps 1.1 and 2 for k + 1
      Iterate next = step.iterate();
      if (next == at.iterate() && stop(at, true) != Stop.RUNNING) {
        return at.stopped(stop(at, true));
      }
      at = at.then(next, solve.adjoints(next, nodal()), step.gamma()); // Steps 1.2 and 4
    }
    return at.stopped(stop(at, false));
  }

  /**
   * Step 3: N changes of J in a row below tol. After a search that was {@code stuck} this goes on,
   * so the iteration counts, with no change.
   */
  Stop stop(Position at, boolean stuck) {
    boolean stable = at.k() > N;
    for (int k = at.k(); stable && k > at.k() - N; k--) {
      stable = Math.abs(at.history().get(k) - at.history().get(k - 1)) < TOL;
    }
    return stable ? Stop.STABLE_COST : Stop.RUNNING;
  }

  /** Step 5: the first step γ = βʲ that meets Armijo's test, or else the present iterate. */
  Accepted search(Position at, Solves solve) {
    double[][] d = direction(at.gradient());
    for (int j = 0; j <= MAX_ARMIJO; j++) {
      double gamma = StrictMath.pow(BETA, j);
      var next = solve.trial(at.iterate(), project(Grid.plus(at.controls(), -gamma, d)));
      if (next.isPresent() && next.get().cost - at.iterate().cost <= -ETA * gamma * squared(d)) {
        return new Accepted(next.get(), gamma);
      }
    }
    return new Accepted(at.iterate(), 0);
  }

  /** Step 4: d is the reduced gradient itself. */
  double[][] direction(double[][] gradient) {
    return gradient;
  }

  /**
   * ‖d‖². It counts even the part of d that the bounds cut off, which is why the search gives up
   * before the optimum.
   */
  double squared(double[][] d) {
    return admissible.inner(d, d);
  }

  /** Algorithm 4. */
  double[][] project(double[][] controls) {
    return admissible.project(controls);
  }

  /** Whether the adjoint reads the states only at the nodes. */
  boolean nodal() {
    return true;
  }

  /** The controls to begin from, given a start. */
  double[][] opening(Schedule start, Solves solve) {
    return start.values;
  }

  /** What earlier steps have taught, for a checkpoint. */
  double[] memory() {
    return new double[0];
  }

  void remember(double[] memory) {}
}
