package gliopinn.internal.optimize;

import gliopinn.internal.Grid;
import gliopinn.internal.newton.FeasibleSet;
import gliopinn.internal.newton.LimitedMemoryBfgs;
import gliopinn.internal.newton.NewtonModel;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import gliopinn.internal.reduced.ReducedProblem.Discretization;
import java.util.Optional;

/**
 * The converged rules, under bounds and budgets alone. Each step minimises a quadratic model ∫g·δu
 * + δuᵀBδu/2 over the admissible schedules, which takes no ODE solves, and has to meet Armijo's
 * condition J(u + δu) − J(u) ≤ c·∫g·δu. They stop on the optimality gap, after an {@link
 * OptimalityCheck}.
 *
 * <p>The first steps have an L-BFGS matrix B and backtracking, which are cheap and often enough.
 * Those converge slowly on a singular arc, so damped Newton steps follow; where one fails, an
 * L-BFGS step is taken. See Nocedal and Wright, Numerical Optimization, 2006, on line searches.
 */
public final class ConvergedDescent extends NewtonRules {
  /** Armijo's c, at its customary value. */
  private static final double ARMIJO = 1e-4;

  /** The gap, as a share of the cost, at which to stop: it bounds J's error to seven digits. */
  private static final double GAP = 1e-7;

  /**
   * The gap that still counts as converged once the cost has stopped falling. Off the bounds the
   * gap is first order in the distance to the optimum and the cost second order, so the cost
   * reaches the solver's noise first.
   */
  private static final double GAP_AT_NOISE = 1e-4;

  /** The same for the {@link HamiltonianDecrease}, which is second order. */
  private static final double DECREASE_AT_NOISE = 1e-5;

  /** A cost under this share of J₀ is 0 but for rounding. */
  private static final double ZERO_COST = 1e-18;

  /**
   * First-order decreases, as shares of J: not worth a Newton trial; and lost in a solve's error.
   */
  private static final double NEGLIGIBLE = 2e-9, UNMEASURABLE = 1e-12;

  /** So many L-BFGS steps settle most bang-bang problems. */
  private static final int QUASI_NEWTON_STEPS = 10;

  /** The dampings that a Newton step tries in turn, in units of the gap. */
  private static final double[] DAMPINGS = {3, 30, 300, 3000};

  /**
   * Backtracking interpolates a parabola, and keeps each new step within these shares of the last.
   */
  private static final double LEAST_SHRINK = 0.1, MOST_SHRINK = 0.5;

  private static final int MAX_BACKTRACKS = 40;

  /**
   * Progress is the decrease over so many iterations, as a share of J. It is too slow under the
   * solver's noise; in a hybrid system, where a corner of J can slow a descent without end, much
   * sooner; and on a refined mesh, which is there for four digits, sooner still.
   */
  private static final int PROGRESS_ITERATIONS = 10;

  private static final double SLOW = 1e-8;
  private static final double SLOW_IF_HYBRID = 2e-6;
  private static final double SLOW_IF_REFINED = 2e-5;

  /** A long descent has its mesh checked after every so many iterations. */
  private static final int MESH_CHECK_PERIOD = 20;

  /** Switching times are refined only by a solver whose J is this near the classical one. */
  private static final double ACCURATE = 1e-7;

  private final boolean fixedMesh;
  private LimitedMemoryBfgs bfgs;

  public ConvergedDescent(ReducedProblem reduced, double[] mesh, boolean fixedMesh) {
    super(reduced, new FeasibleSet(reduced.system.problem.controls, mesh));
    this.fixedMesh = fixedMesh;
    bfgs = new LimitedMemoryBfgs(feasible);
  }

  @Override
  public DescentState begin(NodalControls start) {
    reduced.discretization = Discretization.TRAPEZOID;
    return DescentState.first(reduced, feasible, start.values);
  }

  @Override
  public double[] memory() {
    return bfgs.pack();
  }

  @Override
  public DescentState resume(DescentState stored, double[] memory) {
    reduced.discretization = stored.isRefined() ? Discretization.EXACT : Discretization.TRAPEZOID;
    bfgs.unpack(memory);
    return stored;
  }

  /** After each stop it goes on from wherever the optimality check leads. */
  @Override
  public Outcome descend(DescentState at, int maxIterations, Monitor monitor) {
    while (true) {
      if (!fixedMesh && at.k() % MESH_CHECK_PERIOD == 0 && at.k() > 0 && at.k() < maxIterations) {
        var check = new OptimalityCheck(reduced, at, at.verified(reduced));
        at = check.interim().map(next -> restart(next, monitor)).orElse(at);
      }
      int limit = Math.min(maxIterations, (at.k() / MESH_CHECK_PERIOD + 1) * MESH_CHECK_PERIOD);
      at = iterate(at, limit, monitor::beforeStep);
      monitor.reached(at);
      if (at.status() == Status.MAX_ITERATIONS) {
        if (limit == maxIterations) {
          return outcome(at);
        }
        at = at.stopped(Status.RUNNING);
        continue;
      }
      Outcome before = outcome(at); // A run that is resumed here repeats the check's solves.
      OptimalityCheck check = new OptimalityCheck(reduced, at, before.verified());
      Optional<DescentState> next = check.next(fixedMesh);
      if (next.isEmpty() || at.k() == maxIterations) {
        return finish(before, next.isEmpty(), check);
      }
      at = restart(next.get(), monitor);
    }
  }

  /** Goes on from a state, on its own mesh and with no curvature pairs. */
  private DescentState restart(DescentState at, Monitor monitor) {
    feasible = new FeasibleSet(reduced.system.problem.controls, at.iterate().schedule.times);
    bfgs = new LimitedMemoryBfgs(feasible);
    monitor.reached(at);
    return at;
  }

  @Override
  public Outcome outcome(DescentState at) {
    return Outcome.of(reduced, at, budgets(at));
  }

  private Outcome finish(Outcome last, boolean stopped, OptimalityCheck check) {
    Iterate end = last.at().iterate();
    Status status =
        !stopped ? Status.MAX_ITERATIONS : check.stalled ? Status.STALLED : Status.CONVERGED;
    boolean accurate = Math.abs(end.cost / last.verified().iterate().cost - 1) < ACCURATE;
    boolean refined = status == Status.CONVERGED && accurate;
    var times = refined ? BangBang.refine(reduced, end) : Optional.<BangBang.Solution>empty();
    return last.ended(status, check.warnings, times, check.decrease());
  }

  @Override
  protected SearchResult search(DescentState at) {
    bfgs.update(at.controls(), at.gradient());
    if (at.k() >= QUASI_NEWTON_STEPS && at.affordsNewton()) {
      Optional<Iterate> next = newton(at);
      if (next.isPresent()) {
        return new SearchResult(next.get(), next.get() == at.iterate() ? 0 : 1);
      }
    }
    SearchResult next = quasiNewton(at);
    return next.iterate() == at.iterate() && bfgs.reset() ? quasiNewton(at) : next;
  }

  /** A better iterate, or the present one if it is the optimum; empty if the model is no help. */
  private Optional<Iterate> newton(DescentState at) {
    Iterate current = at.iterate();
    double scale = at.scale();
    double gap = feasible.localGap(at.controls(), at.gradient());
    NewtonModel model = model(at, gap);
    boolean near = gap <= GAP_AT_NOISE * scale;
    for (double damping : DAMPINGS) {
      Optional<double[][]> target = model.minimise(damping);
      if (target.isEmpty()) {
        continue;
      }
      double slope = slope(at, target.get());
      if (near && Math.abs(slope) < NEGLIGIBLE * scale) {
        return Optional.of(current);
      }
      Optional<Iterate> next = slope < 0 ? reduced.trial(current, target.get()) : Optional.empty();
      if (next.isPresent() && next.get().cost - current.cost <= ARMIJO * slope) {
        return next;
      } else if (near && Math.abs(slope) < GAP * scale) {
        return Optional.of(current); // The predicted decrease is under the solver's noise.
      }
    }
    return Optional.empty();
  }

  private NewtonModel model(DescentState at, double gap) {
    return new NewtonModel(feasible, reduced.system.compiled, at.point(gap));
  }

  /** The directional derivative ∫g·(target − u). */
  private double slope(DescentState at, double[][] target) {
    return feasible.inner(at.gradient(), Grid.plus(target, -1, at.controls()));
  }

  private SearchResult quasiNewton(DescentState at) {
    Iterate current = at.iterate();
    double[][] target = bfgs.minimise(at.controls(), at.gradient());
    double[][] direction = Grid.plus(target, -1, at.controls());
    double slope = slope(at, target);
    double step = 1;
    double least = UNMEASURABLE * Math.abs(current.cost);
    for (int tries = 0; tries < MAX_BACKTRACKS && -step * slope > least; tries++) {
      double[][] u =
          tries == 0 ? target : feasible.project(Grid.plus(at.controls(), step, direction));
      Optional<Iterate> next = reduced.trial(current, u);
      if (next.isEmpty()) {
        step *= LEAST_SHRINK;
        continue;
      }
      double rise = next.get().cost - current.cost;
      if (rise <= ARMIJO * step * slope) {
        return new SearchResult(next.get(), step);
      }
      double vertex = -step * slope / (2 * (rise - step * slope));
      step *= Math.max(LEAST_SHRINK, Math.min(MOST_SHRINK, vertex));
    }
    return new SearchResult(current, 0);
  }

  @Override
  protected Status stop(DescentState at, boolean searchFailed) {
    double scale = at.scale();
    if (feasible.gap(at.controls(), at.gradient()) <= GAP * scale) {
      return Status.CONVERGED;
    }
    int since = at.k() - PROGRESS_ITERATIONS;
    double progress =
        searchFailed
            ? 0
            : since < at.refinedAt() ? scale : at.history().get(since) - at.history().get(at.k());
    double slow = at.iterate().problem().isHybrid() ? SLOW_IF_HYBRID : SLOW;
    if (progress < (at.isRefined() ? SLOW_IF_REFINED : slow) * scale && isOptimal(at, scale)) {
      return Status.CONVERGED;
    }
    return progress < slow * scale ? Status.STALLED : Status.RUNNING;
  }

  /** Whether, by any of its measures, a cost of this scale can fall by no more than noise. */
  private boolean isOptimal(DescentState at, double scale) {
    double gap = feasible.localGap(at.controls(), at.gradient());
    if (gap <= GAP_AT_NOISE * scale
        || Math.abs(at.iterate().cost) < ZERO_COST * Math.abs(at.history().get(0))
        || new HamiltonianDecrease(feasible, at).onMesh() <= DECREASE_AT_NOISE * scale) {
      return true;
    }
    // If the Hessian is ill-conditioned, the gap is that of its stiff directions, which hold little
    // decrease. So estimate the gap that a Newton step would leave.
    return at.isRefined()
        && at.affordsNewton()
        && model(at, gap)
            .minimise(DAMPINGS[0])
            .map(target -> Math.sqrt(DAMPINGS[0] * gap * Math.abs(slope(at, target))))
            .filter(left -> left <= GAP_AT_NOISE * scale)
            .isPresent();
  }
}
