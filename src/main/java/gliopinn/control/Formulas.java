package gliopinn.control;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import gliopinn.internal.formula.Tape;
import gliopinn.internal.language.Model;
import gliopinn.internal.newton.Point;
import gliopinn.internal.timeline.Timeline;
import gliopinn.ode.Ode;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * A problem's formulas and their derivatives, at numbers. This is all that solvers see of it,
 * whether it was stated in text or in Java.
 */
final class Formulas implements Point.Derivatives {
  private static final double[] NONE = {};

  final Problem problem;
  private final double[] initial;

  /** Threads may race to fill it, which is harmless: an evaluator is immutable. */
  private final Map<Part, Evaluator> evaluators = new EnumMap<>(Part.class);

  private final Model model;
  private final Map<Part, Tape> tapes;
  private final Map<String, Double> parameters;

  /** The problem's own formulas, if these have switches held. */
  private final @Nullable Formulas plain;

  private @Nullable Regime regime;

  Formulas(Problem problem) {
    this(problem, problem.model.infused(), problem.tapes, problem.changed, null);
  }

  private Formulas(
      Problem problem,
      Model model,
      Map<Part, Tape> tapes,
      Map<String, Double> parameters,
      @Nullable Formulas plain) {
    initial = problem.initial;
    Check.that(initial.length > 0, "the problem has no states; add one with withState");
    this.problem = problem;
    this.model = model;
    this.tapes = tapes;
    this.parameters = parameters;
    this.plain = plain;
  }

  /**
   * These formulas with switches held. Past its switch a form may be NaN, as the root in
   * sqrt(max(x, 0)) is; the plain formulas then stand in.
   */
  Formulas held(Model form, Map<Part, Tape> itsTapes, Map<String, Double> withModes) {
    return new Formulas(problem, form, itsTapes, withModes, this);
  }

  /** A part is derived when it is first needed. */
  Evaluator of(Part part) {
    Evaluator made = evaluators.get(part);
    if (made == null) {
      boolean momentary = part.seesControls();
      Evaluator standIn = plain == null ? null : plain.of(part);
      made = new Evaluator(tape(part), problem, parameters, momentary, momentary, standIn);
      evaluators.put(part, made);
    }
    return made;
  }

  private Tape tape(Part part) {
    return tapes.computeIfAbsent(part, p -> p.tape(problem, model));
  }

  /** For other formulas in the same variables. */
  Evaluator evaluator(Tape tape) {
    return new Evaluator(tape, problem, parameters, true, true, null);
  }

  double runningCost(double t, double[] x, double[] u) {
    return finite(of(Part.RUNNING).at(t, x, u)[0], "the running cost", t);
  }

  double finalCost(double[] x) {
    return finite(atEnd(Part.FINAL, x)[0], "the final cost", problem.horizon());
  }

  double[] atEnd(Part part, double[] x) {
    return of(part).at(problem.horizon(), x, NONE);
  }

  /** The state system x′ = f(t, x, u) under a schedule. */
  Ode stateSystem(Schedule schedule) {
    return stateSystem(schedule, problem.horizon());
  }

  /** The same up to a time. */
  Ode stateSystem(Schedule schedule, double end) {
    Timeline timeline = problem.timeline();
    double[] first = timeline.dosed(0, initial);
    Ode ode =
        Ode.ofSlices(0, end, first, t -> rates(t, schedule.at(t)))
            .withNames(problem.stateNames())
            .withKinks(kinks(schedule, schedule.kinks()));
    double[] jumps = jumps(schedule);
    if (jumps.length > 0 || !timeline.others.isEmpty()) {
      regime = regime == null ? new Regime(this) : regime;
      ode =
          ode.withStretches(
              Branch.first(regime, schedule, first),
              Arrays.stream(jumps).filter(t -> t < end).toArray());
    }
    return inItsUnits(ode);
  }

  /** The times at which the problem or a schedule jumps, and any more. */
  double[] jumps(Schedule schedule, double... more) {
    double[] all =
        Grid.merge(Grid.merge(problem.timeline().breaks, Grid.jumps(schedule.times)), more);
    return Arrays.copyOfRange(all, 1, all.length - 1);
  }

  /** Those, and the times at which the problem bends, and these. */
  double[] kinks(Schedule schedule, double[] bends) {
    double[] jumps = Grid.merge(problem.timeline().breaks, Grid.jumps(schedule.times));
    return Grid.merge(Grid.merge(jumps, problem.timeline().kinks), bends);
  }

  /** f at one time, as a function of the states. */
  Ode.Slice rates(double t, double[] u) {
    return (x, rate, jacobian) ->
        of(jacobian == null ? Part.RATES : Part.LINEARISED)
            .evaluate(t, x, u, rate, initial.length, jacobian);
  }

  Ode inItsUnits(Ode ode) {
    return problem.scaled ? ode : ode.withoutScaling();
  }

  @Override
  public double[] rates(double t, double[] x, double[] u) {
    return of(Part.RATES).at(t, x, u);
  }

  @Override
  public double[] hamiltonianGradient(double t, double[] z, double[] p, double[] slopes) {
    double[] gradient = new double[z.length];
    of(Part.FIRST_ORDER).evaluate(t, z, p, gradient, z.length, slopes);
    return gradient;
  }

  @Override
  public double[] hamiltonianHessian(double t, double[] z, double[] p) {
    return of(Part.SECOND_ORDER).at(t, z, p);
  }

  @Override
  public double[] finalCostHessian(double[] x) {
    return atEnd(Part.FINAL_HESSIAN, x);
  }

  @Override
  public double[] finalCostGradient(double[] x) {
    return atEnd(Part.FINAL_GRADIENT, x);
  }

  /** The same, where the solve cannot go on without it. */
  double[] finiteFinalCostGradient(double[] x) {
    double[] gradient = finalCostGradient(x);
    for (int j = 0; j < gradient.length; j++) {
      finite(
          gradient[j],
          "the final cost's derivative by " + problem.stateNames().get(j),
          problem.horizon());
    }
    return gradient;
  }

  /**
   * Java formulas cannot be compared, so a run records a digest of their values at fixed points.
   */
  String digest() {
    List<Problem.Control> controls = problem.controls();
    List<Double> probes = new ArrayList<>(List.of(problem.horizon()));
    Arrays.stream(initial).forEach(probes::add);
    controls.forEach(c -> probes.addAll(List.of(c.lower(), c.upper(), c.budget())));
    SplittableRandom random = new SplittableRandom(0);
    Evaluator rates = new Evaluator(tape(Part.RATES), problem, parameters, true, false, null);
    Evaluator running = new Evaluator(tape(Part.RUNNING), problem, parameters, true, false, null);
    for (double t : Grid.uniform(0, problem.horizon(), 64)) {
      double[] x = Arrays.stream(initial).map(v -> near(v, random)).toArray();
      double[] u =
          controls.stream()
              .map(Admissible::finite)
              .mapToDouble(c -> c.lower() + random.nextDouble() * (c.upper() - c.lower()))
              .toArray();
      Arrays.stream(rates.at(t, x, u)).forEach(probes::add);
      probes.add(running.at(t, x, u)[0]);
      probes.add(atEnd(Part.FINAL, x)[0]);
    }
    List<String> rounded = probes.stream().map(value -> Text.digits(value, 10)).toList();
    return Text.digest(problem.names().toString() + problem.scaled + rounded);
  }

  private static double near(double value, SplittableRandom random) {
    return (value == 0 ? 1 : value) * Math.scalb(1 + random.nextDouble(), random.nextInt(5) - 3);
  }

  private static double finite(double value, String what, double t) {
    if (!Double.isFinite(value)) {
      throw notFinite(value, what, t);
    }
    return value;
  }

  static SolveException notFinite(double value, String what, double t) {
    return new SolveException(
        what
            + " is "
            + value
            + " at t = "
            + Text.digits(t, 6)
            + ". Look for a division by 0, or a"
            + " logarithm, root or fractional power of a value that reaches 0");
  }
}
