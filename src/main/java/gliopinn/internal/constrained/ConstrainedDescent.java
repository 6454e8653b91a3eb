package gliopinn.internal.constrained;

import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.formula.Switch;
import gliopinn.internal.hybrid.Arc;
import gliopinn.internal.newton.ExpansionPoint;
import gliopinn.internal.newton.ExpansionPoint.Saltation;
import gliopinn.internal.newton.NewtonModel;
import gliopinn.internal.newton.NewtonModel.Step;
import gliopinn.internal.ocp.CompiledProblem;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.optimize.DescentState;
import gliopinn.internal.optimize.HamiltonianDecrease;
import gliopinn.internal.optimize.NegativeCurvatureSearch;
import gliopinn.internal.optimize.NewtonRules;
import gliopinn.internal.optimize.Status;
import gliopinn.internal.reduced.ConstraintFunctions;
import gliopinn.internal.reduced.ConstraintScale;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * The augmented Lagrangian method for a {@link Reformulation}: damped Newton steps minimise the
 * merit function, which is J plus the term of {@link AugmentedLagrangian}. Each time it is
 * minimised well enough, the multiplier estimates and the penalties are updated. Once the KKT
 * conditions hold, the point is checked for negative curvature and for its mesh. See Birgin and
 * Martínez, Practical Augmented Lagrangian Methods for Constrained Optimization, 2014, Algorithm
 * 4.1.
 */
public final class ConstrainedDescent extends NewtonRules {
  /**
   * The relative violation that the rows aim for: far under the tolerance, for between the nodes.
   */
  private static final double VIOLATION = 0.05 * ConstraintFunctions.TOLERANCE;

  /** If the least penalty term is so many times the cost, the constraints are infeasible nearby. */
  private static final double INFEASIBLE = 1e4;

  /**
   * An update is due when the decrease that is left is this share of the change that the update
   * will make. Infeasibility ends the descent, so it needs a far better minimum.
   */
  private static final double INNER_TOLERANCE = 0.1, INNER_TOLERANCE_IF_INFEASIBLE = 1e-5;

  /** The subproblem's tolerance, as a share of the gap; and its floor, as a share of the merit. */
  private static final double SUBPROBLEM_TOLERANCE = 1e-6, SUBPROBLEM_FLOOR = 1e-13;

  /** Each try raises the damping at least fourfold, so these cover any scale. */
  private static final int MAX_TRIES = 40;

  /** After more steps in a row than this that predict only noise, the merit counts as minimised. */
  private static final int MAX_NOISE_STEPS = 3;

  /** The least scale of the cost, as a share of how far the controls can change it. */
  private static final double LEAST_SCALE = 1e-10;

  /**
   * As shares of J, the mesh's error that gets a warning, unless the last refinement changed less.
   */
  private static final double MESH_ERROR = 1e-4, MESH_SETTLED = 1e-5;

  /** What the next search does, or how the last has ended. Checkpoints rely on this order. */
  private enum Phase {
    NEW,
    STEPPING,
    STATIONARY,
    SEARCH_FAILED,
    CONVERGED,
    STALLED
  }

  private final Reformulation problem;
  private final ControlScaling scaling;
  private final boolean fixedMesh;
  private final List<String> warnings = new ArrayList<>();
  private AugmentedLagrangian lagrangian;
  private Phase phase = Phase.NEW;
  private double damping;

  /** How far the controls can change the cost. */
  private double costRange;

  /** The cost before the mesh was last refined; NaN on the first mesh. */
  private double coarserCost = Double.NaN;

  private int noiseSteps;

  /** The estimated decrease on a finer mesh, once the descent has ended. */
  private double decreaseLeft = Double.NaN;

  /** Those of the present iterate, which a checkpoint's nodes do not show. */
  private List<Saltation> saltations = List.of();

  public ConstrainedDescent(
      ReducedProblem reduced, Reformulation problem, NodalControls start, boolean fixedMesh) {
    super(reduced, new ControlScaling(problem, start).around(start));
    this.problem = problem;
    this.fixedMesh = fixedMesh;
    scaling = new ControlScaling(problem, start);
    lagrangian = new AugmentedLagrangian(problem.constraints, start.times);
    reduced.discretization = ReducedProblem.Discretization.EXACT;
  }

  @Override
  public DescentState begin(NodalControls start) {
    return DescentState.first(
        reduced, feasible, new InitialGuess(problem, reduced, feasible).from(start));
  }

  @Override
  protected Status stop(DescentState at, boolean searchFailed) {
    return switch (phase) {
      case CONVERGED -> Status.CONVERGED;
      case STALLED -> Status.STALLED;
      default -> Status.RUNNING;
    };
  }

  @Override
  protected SearchResult search(DescentState at) {
    Iterate here = at.iterate();
    if (phase == Phase.NEW) {
      initialise(reduced.states(here.schedule, here));
    }
    Iterate found = phase == Phase.STEPPING ? step(at) : check(at);
    if (stop(at, true) != Status.RUNNING) {
      return new SearchResult(here, 0);
    }
    boolean moved =
        Arrays.equals(found.schedule.times, here.schedule.times)
            && !Arrays.deepEquals(found.schedule.values, at.controls());
    // A resumed run knows its states only at the nodes, and has to go on as any other would.
    Iterate next = found == here ? reduced.states(here.schedule, here) : found;
    boolean poorModel = phase == Phase.STEPPING && damping > scale(next) && !fixedMesh;
    Optional<double[]> finer = poorModel ? MeshRefinement.forStates(next) : Optional.empty();
    next = finer.isPresent() ? onMesh(finer.get(), next) : next;
    prepareStep(next);
    return new SearchResult(lagrangian.withConstraintGradients(next), moved ? 1 : 0);
  }

  /** Takes from an iterate all that the next step needs beyond its nodes. */
  private void prepareStep(Iterate at) {
    feasible = scaling.around(at.schedule);
    scaling.limitSteps(at, feasible);
    saltations = new ArrayList<>();
    for (Arc arc : at.forward.arcs) {
      int i = Grid.interval(at.schedule.times, arc.start());
      arc.crossing()
          .ifPresent(c -> saltations.add(new Saltation(i, c.rateJump(), c.timeAdvance())));
    }
  }

  /** Finds the scales of the controls, the cost and the constraints. */
  private void initialise(Iterate at) {
    double[] values = lagrangian.values(at);
    for (int k = 0; k < values.length; k++) {
      AugmentedLagrangian.Row row = lagrangian.rows.get(k);
      if (!Double.isFinite(values[k])) {
        String what = "the constraint " + problem.stated.get(row.constraint());
        CompiledProblem.finite(values[k], what, at.schedule.times[row.node()]);
      }
    }
    double[] ranges = scaling.probe(at, lagrangian, reduced);
    costRange = ranges[ranges.length - 1];
    prepareStep(at);
    lagrangian.initialise(scale(at), problem.constraints.scales(at), ranges);
    damping = scale(at) + lagrangian.term(values);
    phase = Phase.STEPPING;
  }

  /** What decreases are relative to: |J|, unless that is 0 or on its way there. */
  private double scale(Iterate at) {
    double variation = at.costVariation();
    double size = Math.max(Math.abs(at.cost), variation > 0 ? variation : 0);
    double scale = at.problem().costRange.limit(size, at.cost);
    return scale > 0 ? Math.max(scale, LEAST_SCALE * costRange) : costRange > 0 ? costRange : 1;
  }

  private ExpansionPoint point(DescentState at, double[] values, double scale) {
    double gap = feasible.tiedGap(at.controls(), at.gradient()) + lagrangian.gap(values);
    boolean jumps =
        reduced.system.problem.timeline().stateSwitches.stream().anyMatch(Switch::jumps);
    var rows = lagrangian.linearised(at.iterate(), values);
    return at.point(
        feasible.averaged(at.gradient()),
        scale,
        Math.max(gap, RatioTest.NOISE * scale),
        DescentState.gaussPoints(jumps),
        new ExpansionPoint.Constraints(
            rows, saltations, scaling.stepLimits, lagrangian::constraintGradient));
  }

  /** One Newton step, whose damping is raised until a {@link RatioTest} accepts it. */
  private Iterate step(DescentState at) {
    Iterate here = at.iterate();
    lagrangian.rescale(problem.constraints.scales(here));
    double[] values = lagrangian.values(here);
    double scale = scale(here);
    double merit = scale + lagrangian.term(values);
    ExpansionPoint point = point(at, values, scale);
    NewtonModel model = new NewtonModel(feasible, reduced.system.compiled, point);
    double tolerance =
        Math.max(SUBPROBLEM_TOLERANCE * Math.min(point.gap(), scale), SUBPROBLEM_FLOOR * merit);
    Function<double[], Optional<Step>> subproblem =
        corrections -> model.step(damping, tolerance, corrections);
    for (int tries = 0; tries < MAX_TRIES; tries++) {
      damping = Math.max(damping, RatioTest.NOISE * merit);
      Optional<Step> proposed = subproblem.apply(new double[values.length]);
      if (proposed.isEmpty() || !(proposed.get().predictedDecrease() > -RatioTest.NOISE * merit)) {
        damping *= RatioTest.LEAST_RAISE; // The model is not convex.
        continue;
      }
      var test = new RatioTest(proposed.get(), model, at.controls(), damping, merit);
      Function<double[], Optional<Step>> corrector =
          test.negligible ? none -> Optional.empty() : subproblem;
      var trial = new TrialStep(reduced, lagrangian, model, here, proposed.get(), corrector);
      if (test.accepts(trial) || test.atNoise) {
        return accept(here, trial, test);
      } else if (test.negligible && tries > 0) {
        break;
      }
      damping = test.dampingAfterRejection(trial);
    }
    phase = Phase.SEARCH_FAILED;
    return here;
  }

  /** Takes a trial's multipliers, and its controls unless it has failed on noise. */
  private Iterate accept(Iterate here, TrialStep trial, RatioTest test) {
    damping = test.dampingAfterAcceptance(trial);
    noiseSteps = test.atNoise ? noiseSteps + 1 : 0;
    lagrangian.setMultipliers(trial.step.multipliers());
    Iterate next = test.accepts(trial) ? trial.end : here;
    boolean minimised = test.isLast(trial) || !test.accepts(trial) || noiseSteps > MAX_NOISE_STEPS;
    updateIfDue(next, minimised, test.decreaseLeft(trial));
    return next;
  }

  /** The outer iteration, after a step that may have left so much decrease. */
  private void updateIfDue(Iterate at, boolean minimised, double left) {
    double[] values = lagrangian.values(at);
    double scale = scale(at);
    double change = lagrangian.changeByUpdate();
    boolean infeasible = lagrangian.term(values) > INFEASIBLE * Math.max(scale, costRange);
    double due =
        infeasible
            ? INNER_TOLERANCE_IF_INFEASIBLE * change
            : INNER_TOLERANCE * Math.min(change, Math.sqrt(scale * change));
    if (!minimised && left > due) {
      return;
    }
    List<ConstraintScale> scales = problem.constraints.scales(at);
    double[] violations = lagrangian.violations(values, scales);
    boolean met = Arrays.stream(violations).allMatch(v -> v <= VIOLATION);
    if (infeasible
        || (met ? minimised : !lagrangian.update(violations, VIOLATION, scale, scales))) {
      phase = Phase.STATIONARY;
    } else if (!met) {
      noiseSteps = 0;
    }
  }

  /** Where the steps have ended: a lower point, or a finer mesh, or else the end of the descent. */
  private Iterate check(DescentState last) {
    boolean failed = phase == Phase.SEARCH_FAILED;
    phase = Phase.STEPPING;
    noiseSteps = 0;
    DescentState at = last.isClassical(reduced) ? last : last.solvedAgain(reduced);
    Iterate here = at.iterate();
    double[] values = lagrangian.values(here);
    double scale = scale(here);
    double merit = scale + lagrangian.term(values);
    damping = Math.min(damping, merit);
    ToDoubleFunction<Iterate> meritAt = u -> u.cost + lagrangian.term(lagrangian.values(u));
    ExpansionPoint point = point(at, values, scale);
    var lower = new NegativeCurvatureSearch(reduced, feasible, at, point, merit, meritAt).find();
    if (lower.isPresent()) {
      return lower.get();
    }
    MeshRefinement finer = new MeshRefinement(problem, lagrangian, feasible, at, scale);
    double change = Math.abs(here.cost - coarserCost);
    boolean coarse = failed || !finer.rowsMet;
    var mesh =
        finer.mesh(change).or(() -> coarse ? MeshRefinement.forStates(here) : Optional.empty());
    if (mesh.isPresent() && !fixedMesh) {
      coarserCost = here.cost;
      return onMesh(mesh.get(), here);
    }
    if (finer.decrease() > MESH_ERROR * scale && !(change < MESH_SETTLED * scale)) {
      String better = "on a finer mesh J might be better by " + Text.digits(finer.decrease(), 2);
      String unset = ". Leave the mesh unset, and it is refined as needed";
      warnings.add(better + (fixedMesh ? unset : ". Try a shorter horizon"));
    }
    if (failed) {
      warnings.add(
          "no step lowers the cost, yet this may be no optimum. The cost or a constraint may have a"
              + " corner here. Try other starts, or smooth formulas");
    }
    Optional<String> unseen =
        problem.disorder(here).or(() -> new HamiltonianDecrease(feasible, at).hiddenEvent(scale));
    unseen.ifPresent(warnings::add);
    decreaseLeft = finer.decrease();
    phase = failed || unseen.isPresent() ? Phase.STALLED : Phase.CONVERGED;
    return here;
  }

  private Iterate onMesh(double[] mesh, Iterate at) {
    lagrangian = lagrangian.on(mesh);
    NodalControls moved = at.schedule.on(mesh);
    feasible = scaling.around(moved);
    return reduced.states(new NodalControls(mesh, feasible.projectTied(moved.values)), at);
  }

  @Override
  public Outcome descend(DescentState from, int maxIterations, Monitor monitor) {
    DescentState end = iterate(from, maxIterations, monitor::beforeStep);
    monitor.reached(end);
    return outcome(end);
  }

  @Override
  public Outcome outcome(DescentState at) {
    var multipliers =
        Lists.of(
            problem.stated.size(),
            c -> new Multiplier("" + problem.stated.get(c), lagrangian.multiplier(c)));
    return Outcome.of(reduced, at, Lists.concat(multipliers, budgets(at)))
        .ended(at.status(), List.copyOf(warnings), Optional.empty(), decreaseLeft);
  }

  private List<double[]> arrays() {
    var radii = List.of(scaling.radii, scaling.firstRadii, scaling.stepLimits);
    return Lists.concat(lagrangian.memory(), radii);
  }

  @Override
  public double[] memory() {
    List<double[]> all = arrays();
    double index = List.of(Phase.values()).indexOf(phase);
    all.add(0, new double[] {index, damping, costRange, coarserCost, noiseSteps});
    saltations.forEach(
        s -> all.addAll(List.of(new double[] {s.interval()}, s.rateJump(), s.timeAdvance())));
    return all.stream().flatMapToDouble(Arrays::stream).toArray();
  }

  @Override
  public DescentState resume(DescentState stored, double[] memory) {
    DoubleBuffer numbers = DoubleBuffer.wrap(memory);
    phase = Phase.values()[(int) numbers.get()];
    damping = numbers.get();
    costRange = numbers.get();
    coarserCost = numbers.get();
    noiseSteps = (int) numbers.get();
    arrays().forEach(numbers::get);
    feasible = problem.feasibleSet(feasible.times, scaling.radii);
    saltations = new ArrayList<>();
    for (int d = stored.iterate().states.length; numbers.hasRemaining(); ) {
      int interval = (int) numbers.get();
      var s = new Saltation(interval, new double[d], new double[d + scaling.radii.length]);
      numbers.get(s.rateJump()).get(s.timeAdvance());
      saltations.add(s);
    }
    return stored.with(lagrangian.withConstraintGradients(stored.iterate()));
  }
}
