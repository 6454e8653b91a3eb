package gliopinn.internal.optimize;

import static gliopinn.internal.optimize.MeshError.TOLERANCE;

import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import gliopinn.internal.newton.FeasibleSet;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Checks a point at which {@link ConvergedDescent} has stopped, where the first-order (KKT)
 * conditions hold on the mesh or no step helps. The descent goes on if a {@link
 * NegativeCurvatureSearch} lowers J, or if the {@link MeshError} is over its tolerance. The
 * classical solver says whether to refine, but the descent's own solver says where.
 *
 * <p>The thresholds are empirical shares of J. Each aim is under the limit that sets off a
 * refinement, so that one refinement is usually enough.
 */
final class OptimalityCheck {
  /** The quadrature's error that is refined: in mid-descent; on a refined mesh; and to what aim. */
  private static final double INTERIM_QUADRATURE = 4 * TOLERANCE,
      QUADRATURE_LIMIT = 0.8 * TOLERANCE,
      QUADRATURE_AIM = 0.6 * TOLERANCE;

  /** The estimated decrease on a finer mesh that is split for, and to what aim. */
  private static final double DECREASE_LIMIT = 0.2 * TOLERANCE, DECREASE_AIM = 0.15 * TOLERANCE;

  /** The estimate that has a mesh refined again: if the last refinement was useful, and if not. */
  private static final double AGAIN_IF_USEFUL = 0.4 * TOLERANCE,
      AGAIN_IF_NOT = 4 * TOLERANCE,
      USEFUL = 0.02 * TOLERANCE;

  /** The decrease that a trial on finer meshes has to show. It is short, so it never shows all. */
  private static final double CONFIRMED = 0.7 * TOLERANCE;

  private static final int TRIAL_MESHES = 5;
  private static final int TRIAL_ITERATIONS = 30;

  /** Under the limit on any mesh, so that a result can be read again as a schedule. */
  private static final int MAX_NODES = 90_000;

  final List<String> warnings = new ArrayList<>();

  private final ReducedProblem reduced;
  private final DescentState at;
  private final DescentState verified;
  private final FeasibleSet feasible;
  private final MeshError error;
  private final double scale;

  /**
   * Whether no step helps short of the optimum, an event is hidden, or the mesh is at its limit.
   */
  boolean stalled;

  OptimalityCheck(ReducedProblem reduced, DescentState at, DescentState verified) {
    this.reduced = reduced;
    this.at = at;
    this.verified = verified;
    feasible = new FeasibleSet(reduced.system.problem.controls, at.iterate().schedule.times);
    error = new MeshError(feasible, verified);
    scale = verified.iterate().forward.costScale(verified.scaleFloor());
  }

  /** In mid-descent: the state on a finer mesh, if this one makes the gradient far from right. */
  Optional<DescentState> interim() {
    boolean coarse = !at.isRefined() && error.quadrature() > INTERIM_QUADRATURE * scale;
    return coarse ? refine() : Optional.empty();
  }

  /** Where the descent goes on from, if it has to. If not, the warnings say what is left. */
  Optional<DescentState> next(boolean fixedMesh) {
    Optional<DescentState> next = lowerOrFiner(fixedMesh);
    Optional<String> hidden =
        next.isEmpty()
            ? new HamiltonianDecrease(feasible, verified).hiddenEvent(scale)
            : Optional.empty();
    if (hidden.isPresent()) {
      stalled = true;
      warnings.add(hidden.get());
    } else if (next.isEmpty() && at.status() == Status.STALLED) {
      stalled = true;
      warnings.add(
          "no step lowers the cost, yet the optimality gap is "
              + Text.digits(feasible.gap(at.controls(), at.gradient()), 2)
              + ". The cost may have a corner here. Try other starts, or smooth formulas"
              + (reduced.isClassical() ? "" : ", or a more accurate solver"));
    }
    return next;
  }

  private Optional<DescentState> lowerOrFiner(boolean fixedMesh) {
    Optional<Iterate> lower =
        new NegativeCurvatureSearch(reduced, feasible, at, at.point(0), at.scale(), u -> u.cost)
            .find();
    if (lower.isPresent()) {
      return Optional.of(at.next(reduced, lower.get(), 1));
    } else if (!costsAgree()) {
      return Optional.empty();
    } else if (at.isRefined() && !fixedMesh && needsNodes()) {
      return refine();
    } else if (!at.isRefined() && error.quadrature() > TOLERANCE * scale) {
      return fixedMesh ? Optional.empty() : refine(); // The result warns of its quadrature.
    } else if (!at.isRefined() && at.status() == Status.STALLED) {
      // The gradient is that of the integral, so the integral itself may yet be minimised.
      return fixedMesh ? Optional.of(at.nextOn(reduced, feasible.times)) : refine();
    }
    double decrease = decreaseLeft() > CONFIRMED * scale ? trialDecrease() : 0;
    if (decrease > CONFIRMED * scale && fixedMesh) {
      warnings.add(
          "the mesh is too coarse for the best schedule: on a finer one J is better by at least "
              + (Text.digits(decrease, 2) + ". Leave the mesh unset, and it is refined as needed"));
    }
    return decrease > CONFIRMED * scale && !fixedMesh ? refine() : Optional.empty();
  }

  private boolean costsAgree() {
    return Math.abs(at.iterate().cost - verified.iterate().cost) <= TOLERANCE * scale;
  }

  /** The decrease that only a finer mesh allows. After a stall it cannot be told, and is 0. */
  private double decreaseLeft() {
    if (at.status() == Status.STALLED) {
      return 0;
    }
    double all = error.decrease();
    return all < DECREASE_LIMIT * scale ? all : all - error.hamiltonian.onMesh();
  }

  private boolean quadratureNeedsNodes() {
    return error.quadrature() > QUADRATURE_LIMIT * scale
        && feasible.times.length < MeshError.MAX_NODES_FOR_QUADRATURE;
  }

  private boolean needsNodes() {
    boolean useful = at.history().get(at.refinedAt()) - at.iterate().cost > USEFUL * scale;
    return quadratureNeedsNodes()
        || decreaseLeft() > (useful ? AGAIN_IF_USEFUL : AGAIN_IF_NOT) * scale;
  }

  /** The state on a finer mesh, which has two nodes at each jump. */
  private Optional<DescentState> refine() {
    double[] mesh = feasible.times;
    double[] jumps = reduced.system.problem.timeline().jumps();
    if (Grid.jumps(mesh).length < jumps.length) {
      return Optional.of(at.nextOn(reduced, Grid.withJumps(mesh, jumps)));
    }
    MeshError own =
        reduced.isClassical() ? error : new MeshError(feasible, at.solvedAgain(reduced));
    double none = Double.POSITIVE_INFINITY;
    double decreaseAim = decreaseLeft() > DECREASE_LIMIT * scale ? DECREASE_AIM * scale : none;
    double[] finer =
        own.refined(quadratureNeedsNodes() ? QUADRATURE_AIM * scale : none, decreaseAim);
    if (!at.isRefined() || (finer.length > mesh.length && finer.length <= MAX_NODES)) {
      return Optional.of(at.nextOn(reduced, finer));
    } else if (decreaseLeft() > MeshError.allowedDecrease(scale, at.history())) {
      stalled = true;
      warnings.add(
          ("the mesh cannot be refined beyond " + (mesh.length - 1) + " intervals, yet a finer")
              + (" schedule might better J by " + Text.digits(decreaseLeft(), 2))
              + ". Try a shorter horizon");
    }
    return Optional.empty();
  }

  /** The decrease of a few classical steps on finer meshes. The estimate can be far too high. */
  private double trialDecrease() {
    double before = verified.iterate().forward.exactCost();
    ReducedProblem classical = reduced.classical();
    OptimalityCheck last = new OptimalityCheck(classical, verified, verified);
    double decrease = 0;
    try {
      for (int round = 0; round < TRIAL_MESHES && decrease <= CONFIRMED * scale; round++) {
        Optional<DescentState> finer =
            round == 0 || last.needsNodes() ? last.refine() : Optional.empty();
        if (finer.isEmpty()) {
          break;
        }
        var rules = new ConvergedDescent(classical, finer.get().iterate().schedule.times, true);
        DescentState end = rules.iterate(finer.get(), finer.get().k() + TRIAL_ITERATIONS, at -> {});
        decrease = before - end.iterate().cost;
        last = new OptimalityCheck(classical, end, end);
        if (decrease + last.error.decrease() <= CONFIRMED * scale) {
          break;
        }
      }
    } catch (SolveException e) {
      return decrease; // What has been shown so far stands.
    }
    return decrease;
  }

  /** The estimated decrease of J with no mesh at all. */
  double decrease() {
    return error.decrease();
  }
}
