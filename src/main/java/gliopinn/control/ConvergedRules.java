package gliopinn.control;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Projected quasi-Newton descent. Each step minimises a quadratic model of the cost over the
 * admissible schedules, which takes no ODE solves, and then backtracks along the way there until
 * the cost falls by a share of ∫g·(old − new). It stops on the first-order optimality gap.
 */
final class ConvergedRules implements Rules {
  private static final double ARMIJO = 1e-4;

  /** The gap, as a share of the cost, at which to stop. */
  private static final double GAP = 1e-7;

  /**
   * The gap that still counts as converged once the cost has stopped falling. Off the bounds the
   * gap is first order in the distance to the optimum and the cost second order, so the cost
   * reaches the solver's noise first.
   */
  private static final double GAP_AT_NOISE = 1e-4;

  private final Admissible admissible;
  private final Curvature curvature;

  ConvergedRules(Admissible admissible) {
    this.admissible = admissible;
    curvature = new Curvature(admissible);
  }

  @Override
  public boolean nodal() {
    return false;
  }

  @Override
  public double[][] project(double[][] values) {
    return admissible.project(values);
  }

  @Override
  public Iterate step(
      Iterate current, double[][] gradient, Function<double[][], Optional<Iterate>> trial) {
    curvature.learn(current.schedule.values, gradient);
    Iterate next = search(current, gradient, trial);
    if (next == current && curvature.forget()) {
      next = search(current, gradient, trial);
    }
    return next;
  }

  private Iterate search(
      Iterate current, double[][] gradient, Function<double[][], Optional<Iterate>> trial) {
    double[][] from = current.schedule.values;
    double[][] target = curvature.minimise(from, gradient);
    double[][] way = Admissible.plus(target, -1, from);
    double slope = admissible.inner(gradient, way);
    double step = 1;
    for (int tries = 0; tries < 40 && -step * slope > 1e-12 * Math.abs(current.cost); tries++) {
      Optional<Iterate> next =
          trial.apply(tries == 0 ? target : project(Admissible.plus(from, step, way)));
      double rise = next.isPresent() ? next.get().cost - current.cost : Double.POSITIVE_INFINITY;
      if (rise <= ARMIJO * step * slope) {
        return next.get();
      }
      step *= Math.max(0.1, Math.min(0.5, -step * slope / (2 * (rise - step * slope))));
    }
    return current;
  }

  @Override
  public Stop stop(List<Double> history, double[][] values, double[][] gradient, boolean stuck) {
    int k = history.size() - 1;
    // A cost whose least value is 0 is measured against where it began.
    double size = Math.max(Math.abs(history.get(k)), 1e-4 * Math.abs(history.get(0)));
    if (admissible.gap(values, gradient) <= GAP * size) {
      return Stop.CONVERGED;
    } else if (stuck || (k >= 10 && history.get(k - 10) - history.get(k) < 1e-8 * size)) {
      double gap = admissible.nearbyGap(values, gradient);
      return gap <= GAP_AT_NOISE * size ? Stop.CONVERGED : Stop.STALLED;
    }
    return Stop.RUNNING;
  }

  @Override
  public double[] memory() {
    return curvature.pack();
  }

  @Override
  public void remember(double[] memory) {
    curvature.unpack(memory);
  }
}
