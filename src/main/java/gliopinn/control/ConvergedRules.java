package gliopinn.control;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Each step minimises a quadratic model of the cost over the admissible schedules, which takes no
 * ODE solves, and must lower the cost by a share of ∫g·(old − new). It stops on the first-order
 * optimality gap.
 *
 * <p>The first steps are quasi-Newton ones with backtracking, which are cheap and often enough.
 * They crawl on a singular arc, so damped Newton steps follow; where those fail, a quasi-Newton
 * step stands in.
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

  /** A first-order gain, as a share of the cost, that is not worth a solve. */
  private static final double NEGLIGIBLE = 2e-9;

  private static final int QUASI_NEWTON_STEPS = 10;

  /** The dampings that a Newton step tries, in turn. */
  private static final double[] CAUTIONS = {3, 30, 300, 3000};

  private final Problem problem;
  private final Admissible admissible;
  private final Curvature curvature;

  ConvergedRules(Problem problem, Admissible admissible) {
    this.problem = problem;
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
      List<Double> history,
      Iterate current,
      Sensitivity sensitivity,
      Function<double[][], Optional<Iterate>> trial) {
    double[][] gradient = sensitivity.direction();
    curvature.learn(current.schedule.values, gradient);
    if (history.size() > QUASI_NEWTON_STEPS && NewtonModel.affordable(current)) {
      Optional<Iterate> next = newton(current, sensitivity, size(history), trial);
      if (next.isPresent()) {
        return next.get();
      }
    }
    Iterate next = search(current, gradient, trial);
    if (next == current && curvature.forget()) {
      next = search(current, gradient, trial);
    }
    return next;
  }

  /** A better iterate, or the present one if it is the optimum; empty if the model is no help. */
  private Optional<Iterate> newton(
      Iterate current,
      Sensitivity sensitivity,
      double size,
      Function<double[][], Optional<Iterate>> trial) {
    double[][] from = current.schedule.values;
    double[][] gradient = sensitivity.direction();
    NewtonModel model = new NewtonModel(new Optimality(problem), admissible, current, sensitivity);
    boolean near = model.gap <= GAP_AT_NOISE * size;
    for (double caution : CAUTIONS) {
      Optional<double[][]> target = model.minimise(caution);
      if (target.isEmpty()) {
        continue;
      }
      double slope = admissible.inner(gradient, Admissible.plus(target.get(), -1, from));
      if (near && Math.abs(slope) < NEGLIGIBLE * size) {
        return Optional.of(current);
      }
      Optional<Iterate> next = slope < 0 ? trial.apply(target.get()) : Optional.empty();
      if (next.isPresent() && next.get().cost - current.cost <= ARMIJO * slope) {
        return next;
      } else if (near && Math.abs(slope) < GAP * size) {
        return Optional.of(current); // What the model promises is lost in the solver's noise.
      }
    }
    return Optional.empty();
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
    double size = size(history);
    if (admissible.gap(values, gradient) <= GAP * size) {
      return Stop.CONVERGED;
    } else if (stuck || (k >= 10 && history.get(k - 10) - history.get(k) < 1e-8 * size)) {
      double gap = admissible.nearbyGap(values, gradient);
      return gap <= GAP_AT_NOISE * size ? Stop.CONVERGED : Stop.STALLED;
    }
    return Stop.RUNNING;
  }

  /** The cost's size. One whose least value is 0 is measured against where it began. */
  private static double size(List<Double> history) {
    return Math.max(Math.abs(history.get(history.size() - 1)), 1e-4 * Math.abs(history.get(0)));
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
