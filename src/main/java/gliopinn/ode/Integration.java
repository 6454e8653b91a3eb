package gliopinn.ode;

import gliopinn.internal.Progress;
import gliopinn.internal.Steps;
import gliopinn.internal.ToleranceFloors;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleFunction;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.ode.sampling.ODEStateInterpolator;

/**
 * One pass of the classical solver, with stiffness detection. It steps by {@link DormandPrince},
 * and at intervals tries a longer {@link RadauStep}. If that is accepted the equations are stiff,
 * and the steps stay implicit for as long as they are several times longer than the explicit ones.
 */
final class Integration {
  /** The steps allowed in all, and for each stretch, so that a hopeless solve ends; empirical. */
  private static final int MAX_STEPS = 80_000, MAX_STEPS_PER_STRETCH = 400;

  /** The fewest steps over the interval. They limit the error between the ends of a step. */
  private static final int MIN_STEPS = 64, MIN_ADJOINT_STEPS = 16;

  /** The first step after a kink is the interval over this, and is then adapted; empirical. */
  private static final int FIRST_STEP_DIVISOR = 100;

  /** The steps between tests for stiffness, plus d² while explicit, so that tests cost little. */
  private static final int TEST_INTERVAL = 100;

  /** Implicit steps cost more, so they must be this many times longer to begin, and to go on. */
  private static final int GAIN_TO_BEGIN = 10, GAIN_TO_CONTINUE = 3;

  /** An implicit step is lengthened by up to this factor to reach the limit, leaving no sliver. */
  private static final double MAX_EXTENSION = 1.05;

  /** The step size controller: h·SAFETY·error^(−1/7), with the factor kept within these bounds. */
  private static final double SAFETY = 0.8, MIN_FACTOR = 0.1, MAX_FACTOR = 5;

  /** Times within this many units in the last place differ only by rounding. */
  private static final int SAME_TIME_ULPS = 4;

  /** The shortest implicit step: in ulps of its time, and near t = 0 as a share of the interval. */
  private static final double MIN_STEP_ULPS = 16, MIN_STEP_SHARE = 1e-30;

  /** Shortest steps that are accepted in spite of their error, to cross an undeclared jump. */
  private static final int MAX_FORCED_STEPS = 3;

  /** A step this many times the shortest is past the jump, and resets that count; empirical. */
  private static final double RECOVERED = 1e4;

  /** Ends a run of Hipparchus's integrator from its step handler. */
  private static final class Restart extends RuntimeException {
    private static final long serialVersionUID = 1;

    Restart() {
      super(null, null, false, false);
    }
  }

  private final Ode ode;
  private final ToleranceFloors floors;
  private final March march;
  private final DormandPrince explicit;
  private final List<StepInterpolant> steps = new ArrayList<>();
  private final List<Double> knots = new ArrayList<>();
  private final double span;
  private final double maxStep;
  private final double tolerance;
  private DoubleFunction<Ode.Slice> equations;

  /** The size of the next implicit step; 0 while the steps are explicit. */
  private double implicitStep;

  private double lastExplicitStep;
  private int stepsSinceTest;
  private double testedAt;
  private int forcedSteps;

  Integration(Ode ode, boolean adjoint, double tolerance, ToleranceFloors floors) {
    this.ode = ode;
    this.floors = floors;
    this.tolerance = tolerance;
    march = new March(ode);
    equations = march.equations();
    span = Math.abs(ode.end() - ode.start());
    maxStep = span / (adjoint ? MIN_ADJOINT_STEPS : MIN_STEPS);
    explicit = new DormandPrince(march, span, maxStep, tolerance, floors);
    explicit.addStepHandler(this::acceptExplicit);
    knots.add(ode.start());
  }

  Trajectory run() {
    while (!march.isDone()) {
      equations = march.equations();
      floors.observe(march.states());
      double remaining = Math.abs(march.limit() - march.time());
      if (implicitStep > 0) {
        stepImplicitly(remaining);
      } else {
        stepExplicitly(Math.min(remaining, span / FIRST_STEP_DIVISOR));
      }
    }
    if (ode.end() < ode.start()) {
      Collections.reverse(steps);
      Collections.reverse(knots);
    }
    return new DenseOutput(steps, knots.stream().mapToDouble(t -> t).toArray(), march.stretches());
  }

  private void stepExplicitly(double firstStep) {
    try {
      explicit.run(firstStep);
    } catch (Restart e) {
      return; // The march has met an event, or the steps have become implicit.
    } catch (MathRuntimeException e) { // The step, or the interval that is left, is too short.
      lastExplicitStep = firstStep;
      chooseMethod(firstStep);
    }
  }

  private void acceptExplicit(ODEStateInterpolator taken) {
    StepInterpolant step = new StepInterpolant(taken);
    double limit = march.limit();
    int stretches = march.stretches().size();
    double to = Math.abs(step.to - limit) <= SAME_TIME_ULPS * Math.ulp(limit) ? limit : step.to;
    lastExplicitStep = Math.abs(to - step.from);
    boolean event = accept(step, to) != to || march.stretches().size() > stretches;
    if (!event) {
      testForStiffness(Math.abs(limit - to));
    }
    // At its limit the run ends by itself.
    if (step.to != limit && (event || implicitStep > 0 || march.isDone())) {
      throw new Restart();
    }
  }

  private void testForStiffness(double remaining) {
    int d = ode.names().size();
    double h = GAIN_TO_BEGIN * lastExplicitStep;
    if (++stepsSinceTest > TEST_INTERVAL + d * d && h < Math.min(maxStep, remaining)) {
      stepsSinceTest = 0;
      if (radau(h).error <= 1) {
        chooseMethod(h);
      }
    }
  }

  /** Goes on with implicit steps of size h or, if that is 0, with explicit ones. */
  private void chooseMethod(double h) {
    implicitStep = h;
    stepsSinceTest = 0;
    testedAt = march.time();
  }

  private RadauStep radau(double h) {
    double from = march.time();
    double remaining = march.limit() - from;
    boolean last = h > Math.abs(remaining) / MAX_EXTENSION;
    double to = last ? march.limit() : from + Math.copySign(h, remaining);
    // Its tolerance is wider, so its floors are lower: small states keep as many digits.
    double lower = Math.min(1, tolerance / RadauStep.TOLERANCE);
    return new RadauStep(equations, from, to, march.states(), j -> lower * floors.floor(j));
  }

  private void stepImplicitly(double remaining) {
    double minStep = Math.max(MIN_STEP_ULPS * Math.ulp(march.time()), MIN_STEP_SHARE * span);
    double h = Math.min(Math.max(implicitStep, minStep), remaining);
    RadauStep trial = radau(h);
    double factor =
        Math.max(MIN_FACTOR, Math.min(MAX_FACTOR, SAFETY * Math.pow(trial.error, -1.0 / 7)));
    if (trial.error > 1 && h > minStep) {
      implicitStep = h * factor;
      return;
    }
    // An undeclared jump cannot be located more closely than the rounding of its time.
    forcedSteps = trial.error > 1 ? forcedSteps + 1 : h > RECOVERED * minStep ? 0 : forcedSteps;
    if (forcedSteps > MAX_FORCED_STEPS || Double.isInfinite(trial.error)) {
      throw failure();
    }
    implicitStep = Math.min(maxStep, Math.max(h * factor, h == remaining ? implicitStep : 0));
    accept(trial.step, trial.step.to);
    if (++stepsSinceTest == TEST_INTERVAL) {
      double needed = GAIN_TO_CONTINUE * TEST_INTERVAL * lastExplicitStep;
      chooseMethod(Math.abs(march.time() - testedAt) > needed ? implicitStep : 0);
    }
  }

  /** Passes a step to the march, keeps the part before any event, and returns the time reached. */
  private double accept(StepInterpolant step, double to) {
    Progress.stopIfInterrupted();
    Steps.add(1);
    double from = march.time();
    double reached = march.advance(to, step::at, floors::floor);
    if (reached != from) {
      steps.add(step);
      knots.add(reached);
      ToleranceFloors.Rates rates =
          (y, rate, jacobian) -> equations.apply(reached).evaluate(y, rate, jacobian);
      floors.observeStep(reached, reached - from, ode.end(), step.at(reached), rates);
    }
    if (steps.size() > MAX_STEPS + (long) MAX_STEPS_PER_STRETCH * march.stretches().size()) {
      throw failure();
    }
    return reached;
  }

  private SolveException failure() {
    String advice = "Try a shorter horizon, or average what changes so fast";
    return SolveException.at(ode, march.time(), march.states(), advice);
  }
}
