package gliopinn.control;

import gliopinn.control.Excesses.Measure;
import gliopinn.internal.Text;
import gliopinn.internal.formula.Switch;
import gliopinn.internal.newton.NewtonModel;
import gliopinn.internal.newton.NewtonModel.Step;
import gliopinn.internal.newton.Point;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Algorithm 3 for a {@link Restatement}: damped Newton steps on the <em>merit</em>, which is the
 * cost plus a {@link Penalty}. Each time the merit is as good as minimised, the penalty is centred
 * on the new prices. Once the constraints are met, the point is reviewed for a saddle and for its
 * mesh.
 */
final class ConstrainedDescent extends ProjectedDescent {
  /**
   * Gains, as shares of the merit: one not worth a step, and one that a solver's noise can hide.
   */
  private static final double NEGLIGIBLE = 1e-9;

  private static final double NOISE = 1e-7;

  /** The most, as a share of the merit, that the damping may be holding back at an optimum. */
  private static final double HELD_BACK = 1e-4;

  /**
   * A step this long may have been cut short by its strides, so it shows nothing of what is left.
   */
  private static final double LONG = 0.1;

  /** The share of its size by which a constraint's rows may miss. */
  private static final double MISS = 0.05 * Excesses.TOLERANCE;

  /** If the least penalty is so many times the cost, it is not the cost that keeps it up. */
  private static final double OVERWHELMING = 1e4;

  /** What the next search does, or how the last has ended. Checkpoints rely on this order. */
  private enum Phase {
    NEW,
    STEPPING,
    SETTLED,
    STUCK,
    CONVERGED,
    STALLED
  }

  final Restatement restated;
  final List<String> warnings = new ArrayList<>();
  Penalty penalty;

  private final Reach reach;
  private final boolean fixedMesh;
  private Phase phase = Phase.NEW;
  private double damping;

  /** How much the controls can change the cost. */
  private double spread;

  /** The cost before the mesh was last refined. */
  private double coarser = Double.NaN;

  /** The steps in a row that have promised no more than noise. */
  private int crawled;

  /** Those of the present iterate, which a checkpoint's nodes do not show. */
  private List<Point.Leap> leaps = List.of();

  ConstrainedDescent(Restatement restated, Schedule start, boolean fixedMesh) {
    super(new Reach(restated, start).around(start));
    this.restated = restated;
    this.fixedMesh = fixedMesh;
    reach = new Reach(restated, start);
    penalty = new Penalty(restated.excesses, start.times);
  }

  @Override
  boolean nodal() {
    return false;
  }

  @Override
  double[][] opening(Schedule start, Solves solve) {
    double[][] opening = admissible.levelled(Starts.opening(restated, admissible, start, solve));
    return restated.tightened(new Schedule(start.times, opening), solve);
  }

  @Override
  Stop stop(Position at, boolean stuck) {
    return switch (phase) {
      case CONVERGED -> Stop.CONVERGED;
      case STALLED -> Stop.STALLED;
      default -> Stop.RUNNING;
    };
  }

  @Override
  Accepted search(Position at, Solves solve) {
    if (phase == Phase.NEW) {
      prepare(again(at.iterate(), solve), solve);
    }
    Iterate found = phase == Phase.STEPPING ? step(at, solve) : review(at, solve);
    if (stop(at, true) != Stop.RUNNING) {
      return new Accepted(at.iterate(), 0);
    }
    boolean moved =
        Arrays.equals(found.schedule.times, at.iterate().schedule.times)
            && !Arrays.deepEquals(found.schedule.values, at.controls());
    Iterate next = found == at.iterate() ? again(found, solve) : found;
    boolean struggling = phase == Phase.STEPPING && damping > size(next) && !fixedMesh;
    Optional<double[]> finer = struggling ? Refinement.resolving(next) : Optional.empty();
    next = enter(finer.isPresent() ? on(finer.get(), next, solve) : next);
    return new Accepted(penalty.priced(next), moved ? 1 : 0);
  }

  /** A resumed run knows its states only at the nodes, and has to go on as any other would. */
  private static Iterate again(Iterate at, Solves solve) {
    return solve.states(at.schedule, at.solution.warmStart());
  }

  /** Takes from an iterate all that the next step needs beyond its nodes. */
  private Iterate enter(Iterate at) {
    admissible = reach.around(at.schedule);
    reach.pace(at, admissible);
    leaps = at.course.leaps();
    return at;
  }

  /** Finds the sizes of the controls, the cost and the constraints. */
  private void prepare(Iterate at, Solves solve) {
    double[] values = penalty.values(at);
    for (int k = 0; k < values.length; k++) {
      Penalty.Site site = penalty.sites.get(k);
      if (!Double.isFinite(values[k])) {
        String what = "the constraint " + restated.stated.get(site.limit());
        throw Formulas.notFinite(values[k], what, at.schedule.times[site.node()]);
      }
    }
    double[] spreads = reach.probe(at, penalty, solve);
    spread = spreads[spreads.length - 1];
    penalty.begin(size(enter(at)), restated.excesses.measures(at), spreads);
    damping = size(at) + penalty.of(values);
    phase = Phase.STEPPING;
  }

  /** What gains are measured against: the cost, unless that is 0 or on its way there. */
  private double size(Iterate at) {
    double give = at.give();
    double size = Math.max(Math.abs(at.cost), give > 0 ? give : 0);
    return size > 0 ? Math.max(size, 1e-10 * spread) : spread > 0 ? spread : 1;
  }

  private Point point(Position at, double[] values, double size) {
    Iterate here = at.iterate();
    double[][] gradient = admissible.levelled(at.gradient());
    double gap =
        Math.max(admissible.gap(at.controls(), gradient) + penalty.gap(values), NOISE * size);
    int samples =
        restated.formulas.problem.timeline().others.stream().anyMatch(Switch::jumps) ? 16 : 3;
    var constraints =
        new Point.Constraints(penalty.rows(here, values), leaps, reach.strides, penalty::push);
    return new Point(
        at.controls(),
        here.states,
        at.sensitivity().adjoints(),
        gradient,
        size,
        gap,
        samples,
        constraints);
  }

  /** One step. The damping follows the curvature that the model is seen to miss. */
  private Iterate step(Position at, Solves solve) {
    Iterate here = at.iterate();
    penalty.relax(restated.excesses.measures(here));
    double[] values = penalty.values(here);
    double size = size(here);
    double merit = size + penalty.of(values);
    Point point = point(at, values, size);
    NewtonModel model = new NewtonModel(admissible.limits(), solve.formulas, point);
    double tolerance = Math.max(1e-6 * Math.min(point.gap(), size), 1e-13 * merit);
    Trial.Correction minimum = errors -> model.step(damping, tolerance, errors);
    for (int tries = 0; tries < 40; tries++) {
      damping = Math.max(damping, 1e-7 * merit);
      Optional<Step> proposed =
          minimum.of(new double[values.length]).filter(step -> step.gain() > -NOISE * merit);
      if (proposed.isEmpty()) { // The model is not convex.
        damping *= 4;
        continue;
      }
      Step step = proposed.get();
      boolean slight = step.gain() <= NEGLIGIBLE * merit;
      Trial trial =
          new Trial(
              here, step, model, slight ? errors -> Optional.empty() : minimum, penalty, solve);
      double promise = step.gain() - model.ripple(at.controls()) + model.ripple(step.controls());
      double held = damping * step.length();
      double error = Math.abs(step.gain() - trial.gain);
      double missed = 2 * error / (step.length() * step.length() + Double.MIN_NORMAL);
      boolean near = promise <= NOISE * merit && held <= HELD_BACK * merit;
      boolean good = trial.gain > (slight ? -NEGLIGIBLE * merit : 0.01 * step.gain());
      if (good || near) {
        boolean plain = good && !trial.corrected;
        if (slight || trial.gain > 0.7 * step.gain()) {
          damping = Math.max(damping / (trial.corrected ? 3 : 30), Math.min(damping / 3, missed));
        } else if (trial.gain < 0.25 * step.gain()) {
          damping *= 3;
        }
        crawled = near ? crawled + 1 : 0;
        // A step that has done just what it promised has left next to nothing.
        double left = plain ? Math.min(promise, Math.max(10 * error, 1e-3 * promise)) : promise;
        left = step.length() > LONG ? Double.POSITIVE_INFINITY : left;
        boolean done = left <= NEGLIGIBLE * merit && held <= 0.1 * HELD_BACK * merit;
        System.arraycopy(trial.step.prices(), 0, penalty.prices, 0, values.length);
        judge(
            good ? trial.end : here, done || (near && !good) || crawled > 3, Math.max(left, held));
        return good ? trial.end : here;
      } else if (slight && tries > 0) {
        break;
      }
      damping = Math.max(4 * damping, Math.min(20 * damping, missed));
    }
    phase = Phase.STUCK;
    return here;
  }

  /** After a step that may have left so much to gain: the penalty's update, if it is due. */
  private void judge(Iterate at, boolean minimised, double left) {
    double[] values = penalty.values(at);
    double size = size(at);
    double unsettled = penalty.unsettled();
    boolean overwhelming = penalty.of(values) > OVERWHELMING * Math.max(size, spread);
    double due =
        overwhelming ? 1e-5 * unsettled : 0.1 * Math.min(unsettled, Math.sqrt(size * unsettled));
    if (!minimised && left > due) {
      return;
    }
    List<Measure> measures = restated.excesses.measures(at);
    double[] misses = penalty.misses(values, measures);
    boolean met = Arrays.stream(misses).allMatch(miss -> miss <= MISS);
    if (overwhelming || (met ? minimised : !penalty.update(misses, MISS, size, measures))) {
      phase = Phase.SETTLED;
    } else if (!met) {
      crawled = 0;
    }
  }

  /** A way on from where the steps have ended, or else the end. */
  private Iterate review(Position at, Solves solve) {
    boolean stuck = phase == Phase.STUCK;
    phase = Phase.STEPPING;
    crawled = 0;
    boolean whole = solve.isClassical() && at.sensitivity().solution().isPresent();
    Position own = whole ? at : at.solvedAgain(solve, false);
    Iterate here = own.iterate();
    double[] values = penalty.values(here);
    double size = size(here);
    double merit = size + penalty.of(values);
    damping = Math.min(damping, merit);
    Optional<Iterate> lower =
        new Escape(
                admissible,
                own,
                solve,
                point(own, values, size),
                merit,
                tried -> tried.cost + penalty.of(penalty.values(tried)))
            .find();
    if (lower.isPresent()) {
      return lower.get();
    }
    Refinement finer = new Refinement(restated, penalty, admissible, own, size);
    double gained = Math.abs(here.cost - coarser);
    Optional<double[]> mesh =
        finer
            .mesh(gained)
            .or(() -> stuck || !finer.met ? Refinement.resolving(here) : Optional.empty());
    if (mesh.isPresent() && !fixedMesh) {
      coarser = here.cost;
      return on(mesh.get(), here, solve);
    }
    if (finer.gain() > 1e-4 * size && !(gained < 1e-5 * size)) {
      String cure =
          fixedMesh ? "Leave the mesh unset, and it is refined as needed" : "Try a shorter horizon";
      warnings.add(
          "on a finer mesh J might be better by " + Text.digits(finer.gain(), 2) + ". " + cure);
    }
    if (stuck) {
      warnings.add(
          "no step lowers the cost, yet this may be no optimum. The cost or a constraint may have a"
              + " corner here. Try other starts, or smooth formulas");
    }
    Optional<String> blind = Review.blindness(admissible, own, size);
    blind.ifPresent(warnings::add);
    phase = stuck || blind.isPresent() ? Phase.STALLED : Phase.CONVERGED;
    return here;
  }

  /** Moves the descent to a finer mesh. */
  private Iterate on(double[] mesh, Iterate at, Solves solve) {
    penalty = penalty.on(mesh);
    Schedule moved = at.schedule.on(mesh);
    admissible = reach.around(moved);
    double[][] kept = admissible.project(admissible.levelled(moved.values));
    return solve.states(new Schedule(mesh, kept), at.solution.warmStart());
  }

  /** A sentence, if the same position by the classical solver is not as good. */
  Optional<String> doubt(Position at, Position checked) {
    double size = size(checked.iterate());
    double own = admissible.gap(at.controls(), admissible.levelled(at.gradient()));
    double gap = admissible.gap(at.controls(), admissible.levelled(checked.gradient()));
    boolean agree =
        Math.abs(at.iterate().cost - checked.iterate().cost) <= 1e-4 * size
            && gap <= 10 * own + 1e-3 * size;
    return agree ? Optional.empty() : Optional.of(Review.unconfirmed(checked, gap));
  }

  private List<double[]> arrays() {
    List<double[]> all = new ArrayList<>(penalty.memory());
    all.addAll(List.of(reach.reach, reach.first, reach.strides));
    return all;
  }

  @Override
  double[] memory() {
    List<double[]> all = new ArrayList<>();
    all.add(
        new double[] {List.of(Phase.values()).indexOf(phase), damping, spread, coarser, crawled});
    all.addAll(arrays());
    leaps.forEach(l -> all.addAll(List.of(new double[] {l.interval()}, l.rates(), l.lead())));
    return all.stream().flatMapToDouble(Arrays::stream).toArray();
  }

  @Override
  void remember(double[] memory) {
    DoubleBuffer numbers = DoubleBuffer.wrap(memory);
    phase = Phase.values()[(int) numbers.get()];
    damping = numbers.get();
    spread = numbers.get();
    coarser = numbers.get();
    crawled = (int) numbers.get();
    arrays().forEach(numbers::get);
    admissible = restated.admissible(admissible.times, reach.reach);
    leaps = new ArrayList<>();
    for (int d = restated.formulas.problem.initial.length; numbers.hasRemaining(); ) {
      var leap =
          new Point.Leap((int) numbers.get(), new double[d], new double[d + reach.reach.length]);
      numbers.get(leap.rates()).get(leap.lead());
      leaps.add(leap);
    }
  }
}
