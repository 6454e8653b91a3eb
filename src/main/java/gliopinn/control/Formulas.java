package gliopinn.control;

import gliopinn.control.Variables.By;
import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import gliopinn.internal.newton.Point;
import gliopinn.ode.Ode;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.hipparchus.analysis.differentiation.Gradient;

/** A problem's formulas, evaluated at numbers and differentiated automatically. */
final class Formulas implements Point.Derivatives {
  final Problem problem;

  /** The states at t = 0. */
  final double[] initial;

  private final String[] names;
  private final Problem.Formula[] rates;

  Formulas(Problem problem) {
    Check.that(!problem.states.isEmpty(), "the problem has no states; add one with withState");
    this.problem = problem;
    names = problem.names().toArray(String[]::new);
    rates = problem.states.stream().map(Problem.State::rate).toArray(Problem.Formula[]::new);
    initial = problem.states.stream().mapToDouble(Problem.State::initial).toArray();
  }

  /** A time, states and controls, and what the formulas are to be differentiated by there. */
  Variables at(double t, double[] x, double[] u, By by) {
    return new Variables(names, t, x, u, by);
  }

  /** The rate f of state i. */
  Gradient rate(int i, Variables v) {
    return rates[i].at(v);
  }

  /** The running cost L. */
  Gradient runningCost(Variables v) {
    return problem.runningCost.at(v);
  }

  double runningCost(double t, double[] x, double[] u) {
    return finite(runningCost(at(t, x, u, By.NOTHING)).getValue(), "the running cost", t);
  }

  double finalCost(double[] x) {
    return finite(finalCost(x, By.NOTHING).getValue(), "the final cost", problem.horizon());
  }

  private Gradient finalCost(double[] x, By by) {
    return problem.finalCost.at(at(problem.horizon(), x, new double[0], by));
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
    int d = rates.length;
    return (x, rate, jacobian) -> {
      Variables v = at(t, x, u, jacobian == null ? By.NOTHING : By.STATES);
      for (int i = 0; i < d; i++) {
        Gradient f = rate(i, v);
        rate[i] = f.getValue();
        for (int j = 0; jacobian != null && j < d; j++) {
          jacobian[i * d + j] = f.getPartialDerivative(j);
        }
      }
    };
  }

  Ode inItsUnits(Ode ode) {
    return problem.scaled ? ode : ode.withoutScaling();
  }

  @Override
  public double[] hamiltonianGradient(double t, double[] z, double[] p, double[] slopes) {
    int d = rates.length;
    Variables v = at(t, Arrays.copyOf(z, d), Arrays.copyOfRange(z, d, z.length), By.BOTH);
    double[] gradient = runningCost(v).getGradient();
    for (int i = 0; i < d; i++) {
      Gradient f = rate(i, v);
      for (int j = 0; j < z.length; j++) {
        slopes[i * z.length + j] = f.getPartialDerivative(j);
        gradient[j] += p[i] * f.getPartialDerivative(j);
      }
    }
    return gradient;
  }

  @Override
  public double[] finalCostGradient(double[] x) {
    return finalCost(x, By.STATES).getGradient();
  }

  /** The same, where the solve cannot go on without it. */
  double[] finiteFinalCostGradient(double[] x) {
    double[] gradient = finalCostGradient(x);
    for (int j = 0; j < gradient.length; j++) {
      finite(gradient[j], "the final cost's derivative by " + names[j], problem.horizon());
    }
    return gradient;
  }

  /** Formulas cannot be compared, so a run records a digest of their values at fixed points. */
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
      Variables v = at(t, x, u, By.NOTHING);
      Arrays.stream(rates).forEach(rate -> probes.add(rate.at(v).getValue()));
      probes.add(runningCost(v).getValue());
      probes.add(finalCost(x, By.NOTHING).getValue());
    }
    List<String> rounded = probes.stream().map(value -> Text.digits(value, 10)).toList();
    return Text.digest(Arrays.toString(names) + problem.scaled + rounded);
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
