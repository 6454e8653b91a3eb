package gliopinn.control;

import static gliopinn.control.MeshError.TOLERANCE;

import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import gliopinn.ode.Classical;
import gliopinn.ode.SolveException;
import gliopinn.ode.Trajectory;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Judges a point at which the converged rules have stopped. They go on if it is no minimum, or if
 * the mesh is too coarse for it. Otherwise it is called converged only if the classical solver
 * agrees. That solver says whether to refine, but the descent's own solver says where.
 */
final class Review {
  /** A descent that takes long has its mesh looked at after every so many iterations. */
  static final int PATIENCE = 20;

  /** The gain, as a share of J, that a finer mesh has to show. A short trial never shows it all. */
  private static final double WORTH = 0.7 * TOLERANCE;

  private static final int MOST_NODES = 90_000;

  /** The sum is no longer what is minimised, so it is not worth more nodes than this. */
  private static final int MOST_FOR_SUM = 10_000;

  final List<String> warnings = new ArrayList<>();

  private final Problem problem;
  private final Position at;
  private final Position checked;
  private final Admissible admissible;
  private final Gains gains;
  private final MeshError error;
  private final double size;

  /** Whether the mesh should have been refined further, and could not be. */
  private boolean unfinished;

  /** A position, and the same by the classical solver. */
  Review(Position at, Position checked) {
    this.at = at;
    this.checked = checked;
    problem = at.iterate().course.formulas.problem;
    admissible = new Admissible(problem, at.iterate().schedule.times);
    gains = new Gains(admissible, checked.iterate(), checked.sensitivity());
    error = new MeshError(checked.iterate(), checked.sensitivity().solution().orElseThrow(), gains);
    Course course = checked.iterate().course;
    double exact = Math.abs(course.exactCost());
    size = Math.max(Math.max(exact, checked.floor()), 1e-3 * course.integral().size);
  }

  /** For a descent that is still going: a finer mesh, if its gradient is led far astray. */
  Optional<Position> interim(Solves solve) {
    boolean astray = !at.isRefined() && error.sum() > 4 * TOLERANCE * size;
    return astray ? refine(solve) : Optional.empty();
  }

  /** Where the descent goes on from, if it has to. If not, the warnings say what is left. */
  Optional<Position> next(Solves solve, boolean fixedMesh) {
    Optional<Iterate> lower = new Escape(admissible, at, solve).find();
    if (lower.isPresent()) {
      return Optional.of(at.then(lower.get(), solve.adjoints(lower.get(), false), 1));
    } else if (!costsAgree()) {
      return Optional.empty();
    } else if (at.isRefined() && !fixedMesh && needsNodes()) {
      return refine(solve);
    } else if (!at.isRefined() && error.sum() > TOLERANCE * size) {
      return fixedMesh ? Optional.empty() : refine(solve); // The result warns of its sum.
    } else if (!at.isRefined() && at.stop() == Stop.STALLED) {
      // The gradient is that of the integral, so the integral itself may yet be minimised.
      return fixedMesh ? Optional.of(at.on(admissible.times, solve)) : refine(solve);
    }
    double gain = gainLeft() > WORTH * size ? trial() : 0;
    if (gain > WORTH * size && fixedMesh) {
      warnings.add(
          "the mesh is too coarse for the best schedule: on a finer one J is better by at least "
              + (Text.digits(gain, 2) + ". Leave the mesh unset, and it is refined as needed"));
    }
    return gain > WORTH * size && !fixedMesh ? refine(solve) : Optional.empty();
  }

  private boolean costsAgree() {
    return Math.abs(at.iterate().cost - checked.iterate().cost) <= TOLERANCE * size;
  }

  /** What only a finer mesh could gain. It cannot be told while this one has much to give. */
  private double gainLeft() {
    if (at.stop() == Stop.STALLED) {
      return 0;
    }
    return error.gain() < 0.2 * TOLERANCE * size ? error.gain() : error.gain() - gains.onMesh();
  }

  private boolean sumNeedsNodes() {
    return error.sum() > 0.8 * TOLERANCE * size && admissible.times.length < MOST_FOR_SUM;
  }

  private boolean needsNodes() {
    double gained = at.history().get(at.refinedAt()) - at.iterate().cost;
    return sumNeedsNodes()
        || gainLeft() > (gained > 0.02 * TOLERANCE * size ? 0.4 : 4) * TOLERANCE * size;
  }

  /** The position on a finer mesh, which has two nodes at each jump. */
  private Optional<Position> refine(Solves solve) {
    double[] mesh = admissible.times;
    double[] jumps = problem.timeline().jumps();
    if (Grid.jumps(mesh).length < jumps.length) {
      return Optional.of(at.on(Grid.withJumps(mesh, jumps), solve));
    }
    Position own = solve.isClassical() ? checked : at.solvedAgain(solve, false);
    MeshError where =
        solve.isClassical()
            ? error
            : new MeshError(
                own.iterate(),
                own.sensitivity().solution().orElseThrow(),
                new Gains(admissible, own.iterate(), own.sensitivity()));
    double none = Double.POSITIVE_INFINITY;
    double[] finer =
        where.refined(
            sumNeedsNodes() ? 0.6 * TOLERANCE * size : none,
            gainLeft() > 0.2 * TOLERANCE * size ? 0.15 * TOLERANCE * size : none);
    if (!at.isRefined() || (finer.length > mesh.length && finer.length <= MOST_NODES)) {
      return Optional.of(at.on(finer, solve));
    } else if (gainLeft() > TOLERANCE * size) {
      unfinished = true;
      warnings.add(
          ("the mesh cannot be refined beyond " + (mesh.length - 1) + " intervals, yet a finer")
              + (" schedule might better J by " + Text.digits(gainLeft(), 2))
              + ". Try a shorter horizon");
    }
    return Optional.empty();
  }

  /** What a few classical steps on finer meshes do gain, since the estimate can be far too high. */
  private double trial() {
    double before = checked.iterate().course.exactCost();
    Solves solve = new Solves(checked.iterate().course.formulas, Classical.solver());
    Review last = new Review(checked, checked);
    double gain = 0;
    try {
      for (int round = 0; round < 5 && gain <= WORTH * size; round++) {
        Optional<Position> finer =
            round == 0 || last.needsNodes() ? last.refine(solve) : Optional.empty();
        if (finer.isEmpty()) {
          break;
        }
        var rules =
            new ConvergedDescent(new Admissible(problem, finer.get().iterate().schedule.times));
        Position end = rules.descend(finer.get(), finer.get().k() + 30, solve, position -> {});
        gain = before - end.iterate().cost;
        last = new Review(end, end);
        if (gain + last.error.gain() <= WORTH * size) {
          break;
        }
      }
    } catch (SolveException e) {
      return gain; // What has been shown so far stands.
    }
    return gain;
  }

  /** How the descent has ended. It adds the reasons to the warnings. */
  Stop verdict(Solves solve) {
    Optional<String> blind = blindness(admissible, checked, size);
    double gap = admissible.nearbyGap(at.controls(), checked.gradient());
    String advice = solve.isClassical() ? "" : ", or a more accurate solver";
    if (blind.isPresent()) {
      warnings.add(blind.get());
    } else if (at.stop() == Stop.STALLED) {
      warnings.add(
          "no step lowers the cost, yet the optimality gap is "
              + Text.digits(admissible.gap(at.controls(), at.gradient()), 2)
              + ". The cost may have a corner here. Try other starts, or smooth formulas"
              + advice);
    } else if (!costsAgree() || !new ConvergedDescent(admissible).isOptimal(checked, 10 * size)) {
      warnings.add(unconfirmed(checked, gap));
    } else {
      return unfinished ? Stop.STALLED : Stop.CONVERGED;
    }
    return Stop.STALLED;
  }

  static String unconfirmed(Position checked, double gap) {
    double cost = checked.iterate().course.formulas.problem.sign() * checked.iterate().cost;
    return "the classical solver does not confirm this optimum: it finds J = "
        + (Text.digits(cost, 6) + " and a gap of " + Text.digits(gap, 2))
        + ". Try a more accurate solver";
  }

  /** A sentence, if some turn of a switch hides from the gradient. */
  static Optional<String> blindness(Admissible admissible, Position at, double size) {
    Gains gains = new Gains(admissible, at.iterate(), at.sensitivity());
    return at.iterate().course.turns.stream()
        .filter(turn -> turn.crossing().isPresent() && hides(turn, gains, at, size))
        .findFirst()
        .map(
            turn ->
                ("the formulas jump where " + turn + " turns, and the descent cannot see what")
                    + " moving that place would gain. Smooth it, with tanh in place of the switch");
  }

  /**
   * Whether H jumps at a turn in a way that the descent cannot follow: at a threshold of a control,
   * or where the best control jumps too. A mesh pins that jump, and the turn with it, to a node;
   * that shows as a difference between the gains on its two sides.
   */
  private static boolean hides(Branch turn, Gains gains, Position at, double size) {
    Branch.Crossing crossing = turn.crossing().orElseThrow();
    Trajectory p = at.sensitivity().solution().orElseThrow();
    double horizon = at.iterate().course.formulas.problem.horizon();
    double pull = 0;
    for (int side = -1; side <= 1; side += 2) {
      double t = Math.max(0, Math.min(horizon, turn.start() + side * 1e-9 * horizon));
      pull += side * gains.at(t, turn.initial(), turn.schedule().at(t), p.at(t));
    }
    double jump = Math.abs(crossing.hamiltonian(p.at(turn.start()))) * horizon;
    return jump > 1e-6 * size && (crossing.byControls() || Math.abs(pull) * horizon > 0.1 * size);
  }
}
