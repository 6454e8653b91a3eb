package gliopinn.control;

import gliopinn.control.Variables.By;
import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import gliopinn.ode.Ode;
import gliopinn.ode.SolveException;
import gliopinn.ode.Trajectory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.hipparchus.analysis.differentiation.Gradient;

/**
 * What Pontryagin's principle makes of a problem, by automatic differentiation. With H = L + p·f,
 * the states follow x′ = f, the adjoints −p′ = ∂H/∂x from p(T) = ∂(final cost)/∂x, and the gradient
 * of the cost is ∂H/∂u.
 */
final class Optimality {
  final Problem problem;
  private final String[] names;
  private final Problem.Formula[] rates;
  private final double[] initial;
  private final int d;

  Optimality(Problem problem) {
    Check.that(!problem.states.isEmpty(), "the problem has no states; add one with withState");
    this.problem = problem;
    names = problem.names().toArray(String[]::new);
    rates = problem.states.stream().map(Problem.State::rate).toArray(Problem.Formula[]::new);
    initial = problem.states.stream().mapToDouble(Problem.State::initial).toArray();
    d = rates.length;
  }

  Ode stateEquations(Schedule schedule) {
    Ode ode = Ode.ofSlices(0, problem.horizon(), initial, t -> stateSlice(t, schedule.at(t)));
    return finish(ode, problem.stateNames(), schedule.kinks());
  }

  private Ode.Slice stateSlice(double t, double[] controls) {
    return (x, rate, jacobian) -> {
      var v = new Variables(names, t, x, controls, jacobian == null ? By.NOTHING : By.STATES);
      for (int i = 0; i < d; i++) {
        Gradient f = rates[i].at(v);
        rate[i] = f.getValue();
        for (int j = 0; jacobian != null && j < d; j++) {
          jacobian[i * d + j] = f.getPartialDerivative(j);
        }
      }
    };
  }

  /** The adjoint equations along states that are smooth between the given kinks. */
  Ode adjointEquations(Schedule schedule, Trajectory states, double[] kinks) {
    double end = problem.horizon();
    double[] last = finalCostGradient(states.at(end));
    for (int j = 0; j < d; j++) {
      finite(last[j], "the final cost's derivative by " + names[j], end);
    }
    Ode ode = Ode.ofSlices(end, 0, last, t -> adjointSlice(t, states.at(t), schedule.at(t)));
    return finish(ode, adjointNames(), kinks);
  }

  /** The adjoint equations are linear, p′ = A·p + b, so a slice computes A and b just once. */
  private Ode.Slice adjointSlice(double t, double[] x, double[] controls) {
    var v = new Variables(names, t, x, controls, By.STATES);
    double[] source = problem.runningCost.at(v).getGradient();
    double[] matrix = new double[d * d];
    for (int j = 0; j < d; j++) {
      Gradient f = rates[j].at(v);
      for (int i = 0; i < d; i++) {
        matrix[i * d + j] = -f.getPartialDerivative(i);
      }
    }
    return (p, rate, jacobian) -> {
      for (int i = 0; i < d; i++) {
        rate[i] = -source[i];
        for (int j = 0; j < d; j++) {
          rate[i] += matrix[i * d + j] * p[j];
        }
      }
      if (jacobian != null) {
        System.arraycopy(matrix, 0, jacobian, 0, d * d);
      }
    };
  }

  private Ode finish(Ode ode, List<String> stateNames, double[] kinks) {
    Ode named = ode.withNames(stateNames).withKinks(kinks);
    return problem.scaled ? named : named.withoutScaling();
  }

  /** p1, p2 and so on, with underscores in front if the user has taken such a name. */
  List<String> adjointNames() {
    List<String> adjoints = new ArrayList<>();
    for (int j = 1; j <= d; j++) {
      adjoints.add(unused("p" + j));
    }
    return adjoints;
  }

  String unused(String name) {
    return Arrays.asList(names).contains(name) ? unused("_" + name) : name;
  }

  double runningCost(double t, double[] x, double[] controls) {
    var v = new Variables(names, t, x, controls, By.NOTHING);
    return finite(problem.runningCost.at(v).getValue(), "the running cost", t);
  }

  double finalCost(double[] x) {
    return finite(finalCost(x, By.NOTHING).getValue(), "the final cost", problem.horizon());
  }

  private Gradient finalCost(double[] x, By by) {
    return problem.finalCost.at(new Variables(names, problem.horizon(), x, new double[0], by));
  }

  /** The cost by the trapezoid rule on the schedule's times, given the states there. */
  double cost(Schedule schedule, double[][] states) {
    double[] w = Grid.weights(schedule.times);
    double sum = 0;
    for (int i = 0; i < w.length; i++) {
      double[] controls = Grid.column(schedule.values, i);
      sum += w[i] * runningCost(schedule.times[i], Grid.column(states, i), controls);
    }
    return sum + finalCost(Grid.column(states, w.length - 1));
  }

  /** H = L + p·f. */
  double hamiltonian(double t, double[] x, double[] p, double[] controls) {
    double[] rate = new double[d];
    stateSlice(t, controls).evaluate(x, rate, null);
    return runningCost(t, x, controls) + Grid.dot(p, rate);
  }

  /** ∂H by z, the states and then the controls. Writes ∂f/∂z into {@code slopes}, row by row. */
  double[] hamiltonianGradient(double t, double[] z, double[] p, double[] slopes) {
    var v =
        new Variables(names, t, Arrays.copyOf(z, d), Arrays.copyOfRange(z, d, z.length), By.BOTH);
    double[] gradient = problem.runningCost.at(v).getGradient();
    for (int i = 0; i < d; i++) {
      Gradient f = rates[i].at(v);
      for (int j = 0; j < z.length; j++) {
        slopes[i * z.length + j] = f.getPartialDerivative(j);
        gradient[j] += p[i] * f.getPartialDerivative(j);
      }
    }
    return gradient;
  }

  double[] finalCostGradient(double[] x) {
    return finalCost(x, By.STATES).getGradient();
  }

  /** p·∂f/∂u, the part of the gradient that acts through the states. */
  private double[] drift(Variables v, double[] p) {
    double[] drift = new double[names.length - d];
    for (int i = 0; i < d; i++) {
      Gradient f = rates[i].at(v);
      for (int j = 0; j < drift.length; j++) {
        drift[j] += p[i] * f.getPartialDerivative(j);
      }
    }
    return drift;
  }

  /**
   * The gradient ∂H/∂u at the nodes and, unless {@code nodal}, the L² gradient among schedules that
   * are linear between them. A nodal value acts on the equations over two intervals, so for the
   * latter p·∂f/∂u is averaged over them, by Simpson's rule. The value at the node alone is off by
   * O(Δt²), which is enough to stall a line search near the optimum.
   */
  Sensitivity sensitivity(Iterate at, Trajectory solved, boolean nodal) {
    double[] t = at.schedule.times;
    double[] w = Grid.weights(t);
    double[][] adjoints = sample(solved, t);
    double[][] gradient = new double[names.length - d][t.length];
    double[][] direction = new double[gradient.length][t.length];
    double[] before = new double[gradient.length];
    for (int i = 0; i < t.length; i++) {
      double[] u = Grid.column(at.schedule.values, i);
      var v = new Variables(names, t[i], Grid.column(at.states, i), u, By.CONTROLS);
      Gradient cost = problem.runningCost.at(v);
      double[] here = drift(v, Grid.column(adjoints, i));
      double half = (t[Math.min(i + 1, t.length - 1)] - t[i]) / 2;
      double[] after = here;
      if (!nodal) {
        double mid = t[i] + half;
        var between =
            new Variables(names, mid, at.solution.at(mid), at.schedule.at(mid), By.CONTROLS);
        after = drift(between, solved.at(mid));
      }
      for (int j = 0; j < gradient.length; j++) {
        gradient[j][i] = cost.getPartialDerivative(j) + here[j];
        double around = (half * after[j] + (w[i] - half) * before[j]) / w[i];
        direction[j][i] = gradient[j][i] + (nodal ? 0 : 2 * (around - here[j]) / 3);
        if (!Double.isFinite(direction[j][i])) {
          throw notFinite(direction[j][i], "the gradient by " + names[d + j], t[i]);
        }
      }
      before = after;
    }
    return new Sensitivity(adjoints, gradient, direction, solved.warmStart());
  }

  /** A solution at some times, a row for each state. */
  double[][] sample(Trajectory solution, double[] times) {
    double[][] rows = Arrays.stream(times).mapToObj(solution::at).toArray(double[][]::new);
    double[][] curves = new double[d][];
    Arrays.setAll(curves, j -> Grid.column(rows, j));
    return curves;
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
      var v = new Variables(names, t, x, u, By.NOTHING);
      Arrays.stream(rates).forEach(rate -> probes.add(rate.at(v).getValue()));
      probes.add(problem.runningCost.at(v).getValue());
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

  private static SolveException notFinite(double value, String what, double t) {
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
