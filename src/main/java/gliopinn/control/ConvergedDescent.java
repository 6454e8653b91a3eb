package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.internal.newton.NewtonModel;
import gliopinn.internal.newton.Point;
import gliopinn.internal.newton.QuasiNewton;
import java.util.List;
import java.util.Optional;

/**
 * Algorithm 3 with the search and the stop that reach the optimum. Each step minimises a quadratic
 * model of the cost over the admissible schedules, which takes no ODE solves, and must lower the
 * cost by a share of ∫g·(old − new). It stops on the first-order optimality gap.
 *
 * <p>The first steps are quasi-Newton ones with backtracking, which are cheap and often enough.
 * They crawl on a singular arc, so damped Newton steps follow; where those fail, a quasi-Newton
 * step stands in.
 */
final class ConvergedDescent extends ProjectedDescent {
  private static final double ARMIJO = 1e-4;

  /** The gap, as a share of the cost, at which to stop. */
  private static final double GAP = 1e-7;

  /**
   * The gap that still counts as converged once the cost has stopped falling. Off the bounds the
   * gap is first order in the distance to the optimum and the cost second order, so the cost
   * reaches the solver's noise first.
   */
  private static final double GAP_AT_NOISE = 1e-4;

  /** The same for the {@link Gains}, which are second order where H curves in the controls. */
  private static final double GAIN_AT_NOISE = 1e-5;

  /** A first-order gain, as a share of the cost, that is not worth a solve. */
  private static final double NEGLIGIBLE = 2e-9;

  private static final int QUASI_NEWTON_STEPS = 10;

  /** The dampings that a Newton step tries, in turn. */
  private static final double[] CAUTIONS = {3, 30, 300, 3000};

  private final QuasiNewton curvature;

  ConvergedDescent(Admissible admissible) {
    super(admissible);
    curvature = new QuasiNewton(admissible.limits());
  }

  @Override
  boolean nodal() {
    return false;
  }

  @Override
  Accepted search(Position at, Solves solve) {
    curvature.learn(at.controls(), at.gradient());
    if (at.k() >= QUASI_NEWTON_STEPS && isAffordable(at)) {
      Optional<Iterate> next = newton(at, solve);
      if (next.isPresent()) {
        return new Accepted(next.get(), next.get() == at.iterate() ? 0 : 1);
      }
    }
    Accepted next = quasiNewton(at, solve);
    return next.iterate() == at.iterate() && curvature.forget() ? quasiNewton(at, solve) : next;
  }

  /** A better iterate, or the present one if it is the optimum; empty if the model is no help. */
  private Optional<Iterate> newton(Position at, Solves solve) {
    Iterate current = at.iterate();
    double[][] from = at.controls();
    double[][] gradient = at.gradient();
    double size = at.size();
    double gap = admissible.nearbyGap(from, gradient);
    Point point = at.point(gap);
    NewtonModel model = new NewtonModel(admissible.limits(), solve.formulas, point);
    boolean near = gap <= GAP_AT_NOISE * size;
    for (double caution : CAUTIONS) {
      Optional<double[][]> target = model.minimise(caution);
      if (target.isEmpty()) {
        continue;
      }
      double slope = slope(at, target.get());
      if (near && Math.abs(slope) < NEGLIGIBLE * size) {
        return Optional.of(current);
      }
      Optional<Iterate> next = slope < 0 ? solve.trial(current, target.get()) : Optional.empty();
      if (next.isPresent() && next.get().cost - current.cost <= ARMIJO * slope) {
        return next;
      } else if (near && Math.abs(slope) < GAP * size) {
        return Optional.of(current); // What the model promises is lost in the solver's noise.
      }
    }
    return Optional.empty();
  }

  private double slope(Position at, double[][] target) {
    return admissible.inner(at.gradient(), Grid.plus(target, -1, at.controls()));
  }

  private Accepted quasiNewton(Position at, Solves solve) {
    Iterate current = at.iterate();
    double[][] from = at.controls();
    double[][] gradient = at.gradient();
    double[][] target = curvature.minimise(from, gradient);
    double[][] way = Grid.plus(target, -1, from);
    double slope = admissible.inner(gradient, way);
    double step = 1;
    for (int tries = 0; tries < 40 && -step * slope > 1e-12 * Math.abs(current.cost); tries++) {
      Optional<Iterate> next =
          solve.trial(current, tries == 0 ? target : project(Grid.plus(from, step, way)));
      double rise = next.isPresent() ? next.get().cost - current.cost : Double.POSITIVE_INFINITY;
      if (rise <= ARMIJO * step * slope) {
        return new Accepted(next.get(), step);
      }
      step *= Math.max(0.1, Math.min(0.5, -step * slope / (2 * (rise - step * slope))));
    }
    return new Accepted(current, 0);
  }

  @Override
  Stop stop(Position at, boolean stuck) {
    List<Double> history = at.history();
    int k = at.k();
    double size = at.size();
    if (admissible.gap(at.controls(), at.gradient()) <= GAP * size) {
      return Stop.CONVERGED;
    }
    double gained =
        stuck ? 0 : k < at.refinedAt() + 10 ? size : history.get(k - 10) - history.get(k);
    // At a corner of the cost a descent can crawl without end.
    double least = at.iterate().course.formulas.problem.timeline().others.isEmpty() ? 1e-8 : 2e-6;
    // A refined mesh is there for four digits of J, and a descent that crawls need not find eight.
    if (gained < (at.isRefined() ? 2e-5 : least) * size && isOptimal(at, size)) {
      return Stop.CONVERGED;
    }
    return gained < least * size ? Stop.STALLED : Stop.RUNNING;
  }

  /** Whether next to nothing is left to gain, of a cost of this size, by any measure. */
  boolean isOptimal(Position at, double size) {
    double gap = admissible.nearbyGap(at.controls(), at.gradient());
    if (gap <= GAP_AT_NOISE * size
        || Math.abs(at.iterate().cost) < 1e-18 * Math.abs(at.history().get(0))
        || new Gains(admissible, at.iterate(), at.sensitivity()).onMesh() <= GAIN_AT_NOISE * size) {
      return true;
    }
    // In a steep valley the gap is that of its walls. The gap that a Newton step would leave is
    // not.
    return at.isRefined()
        && isAffordable(at)
        && new NewtonModel(admissible.limits(), at.iterate().course.formulas, at.point(gap))
            .minimise(CAUTIONS[0])
            .filter(
                to -> Math.sqrt(CAUTIONS[0] * gap * Math.abs(slope(at, to))) <= GAP_AT_NOISE * size)
            .isPresent();
  }

  static boolean isAffordable(Position at) {
    return NewtonModel.affordable(
        at.iterate().states.length, at.controls().length, at.controls()[0].length);
  }

  @Override
  double[] memory() {
    return curvature.pack();
  }

  @Override
  void remember(double[] memory) {
    curvature.unpack(memory);
  }
}
