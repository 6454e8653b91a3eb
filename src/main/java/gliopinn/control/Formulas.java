package gliopinn.control;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import gliopinn.internal.newton.Point;
import gliopinn.ode.Ode;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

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

  Formulas(Problem problem) {
    initial = problem.initial;
    Check.that(initial.length > 0, "the problem has no states; add one with withState");
    this.problem = problem;
  }

  /** A part is derived when it is first needed. */
  Evaluator of(Part part) {
    Evaluator made = evaluators.get(part);
    if (made == null) {
      made =
          new Evaluator(
              problem.tapes.computeIfAbsent(part, p -> p.tape(problem)),
              problem,
              part.seesControls());
      evaluators.put(part, made);
    }
    return made;
  }

  double runningCost(double t, double[] x, double[] u) {
    return finite(of(Part.RUNNING).at(t, x, u)[0], "the running cost", t);
  }

  double finalCost(double[] x) {
    return finite(atEnd(Part.FINAL, x)[0], "the final cost", problem.horizon());
  }

  private double[] atEnd(Part part, double[] x) {
    return of(part).at(problem.horizon(), x, NONE);
  }

  /** J by the trapezoid rule on the schedule's times, given the states there. */
  double cost(Schedule schedule, double[][] states) {
    double[] w = Grid.weights(schedule.times);
    double sum = 0;
    for (int i = 0; i < w.length; i++) {
      double[] controls = Grid.column(schedule.values, i);
      sum += w[i] * runningCost(schedule.times[i], Grid.column(states, i), controls);
    }
    return sum + finalCost(Grid.column(states, w.length - 1));
  }

  /** The state system x′ = f(t, x, u) under a schedule. */
  Ode stateSystem(Schedule schedule) {
    Ode ode = Ode.ofSlices(0, problem.horizon(), initial, t -> rates(t, schedule.at(t)));
    return inItsUnits(ode.withNames(problem.stateNames()).withKinks(schedule.kinks()));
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
    for (double t : Grid.uniform(0, problem.horizon(), 64)) {
      double[] x = Arrays.stream(initial).map(v -> near(v, random)).toArray();
      double[] u =
          controls.stream()
              .mapToDouble(c -> c.lower() + random.nextDouble() * (c.upper() - c.lower()))
              .toArray();
      Arrays.stream(of(Part.RATES).at(t, x, u)).forEach(probes::add);
      probes.add(of(Part.RUNNING).at(t, x, u)[0]);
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
