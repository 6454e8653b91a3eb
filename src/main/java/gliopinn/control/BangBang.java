package gliopinn.control;

import gliopinn.control.Problem.Control;
import gliopinn.internal.Grid;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import gliopinn.ode.Trajectory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.LUDecomposition;

/**
 * Moves the switching times of a bang-bang schedule off the mesh, by Newton's method. Delaying a
 * switch changes the cost at the rate H(before) − H(after), and a spent budget stays spent.
 */
final class BangBang {
  private static final int MOST_SWITCHES = 20;

  /** A jump is a ramp of this share of the horizon, which changes the cost by its square. */
  private static final double RAMP = 1e-7;

  private record Jump(int control, double time, double before, double after) {}

  private final Formulas formulas;
  private final OdeSolver solver;
  private final Schedule nodal;
  private final List<Control> controls;
  private final double horizon;
  private final List<Jump> jumps = new ArrayList<>();
  private double[] warmStates = {};
  private double[] warmAdjoints = {};

  private BangBang(Formulas formulas, OdeSolver solver, Schedule nodal) {
    this.formulas = formulas;
    this.solver = solver;
    this.nodal = nodal;
    controls = formulas.problem.controls();
    horizon = formulas.problem.horizon();
  }

  /** The refined optimum; empty unless the schedule is bang-bang and Newton's method settles. */
  static Optional<Switching> refine(Formulas formulas, OdeSolver solver, Schedule nodal) {
    BangBang search = new BangBang(formulas, solver, nodal);
    boolean bangBang = IntStream.range(0, nodal.values.length).allMatch(search::findJumps);
    try {
      return bangBang && search.jumps.size() <= MOST_SWITCHES ? search.newton() : Optional.empty();
    } catch (SolveException e) {
      return Optional.empty(); // The optimum on the mesh stands without its refinement.
    }
  }

  /** Places each jump so that it keeps the dose; false if the control lingers off its bounds. */
  private boolean findJumps(int j) {
    double[] v = nodal.values[j];
    double[] t = nodal.times;
    int last = -1;
    double area = 0;
    for (int i = 0; i < v.length; i++) {
      area += i == 0 ? 0 : (v[i] + v[i - 1]) / 2 * (t[i] - t[i - 1]);
      double level = level(j, i);
      if (Math.abs(v[i] - level) > 1e-9 * (controls.get(j).upper() - controls.get(j).lower())) {
        if (last < 0 || i - last > 2 || i == v.length - 1) {
          return false;
        }
        continue;
      }
      if (last >= 0 && level != level(j, last)) {
        double before = level(j, last);
        double delay = (area - level * (t[i] - t[last])) / (before - level);
        jumps.add(new Jump(j, t[last] + delay, before, level));
      } else if (i - last > 1) {
        return false;
      }
      last = i;
      area = 0;
    }
    return true;
  }

  /** The bound that is nearer to a nodal value. */
  private double level(int j, int i) {
    Control c = controls.get(j);
    return 2 * nodal.values[j][i] < c.lower() + c.upper() ? c.lower() : c.upper();
  }

  private Optional<Switching> newton() {
    double[] times = jumps.stream().mapToDouble(Jump::time).toArray();
    int n = times.length;
    if (n == 0) {
      return Optional.of(describe(times));
    }
    double[] gradient = gradient(times);
    DecompositionSolver system = system(times, gradient);
    for (int pass = 0; pass < 12 && system.isNonSingular(); pass++) {
      var right = new ArrayRealVector(Arrays.copyOf(gradient, system.getRowDimension()), false);
      double[] step = system.solve(right).toArray();
      double longest = 0;
      for (int k = 0; k < n; k++) {
        times[k] -= step[k];
        longest = Math.max(longest, Math.abs(step[k]));
      }
      if (!allowed(times)) {
        break;
      } else if (longest < 1e-7 * horizon) {
        return Optional.of(describe(times));
      }
      gradient = gradient(times);
    }
    return Optional.empty();
  }

  /** The Hessian, by differences, bordered by a row for each budget that is spent. */
  private DecompositionSolver system(double[] times, double[] gradient) {
    int n = times.length;
    int[] spent =
        jumps.stream()
            .mapToInt(Jump::control)
            .distinct()
            .filter(j -> unspent(nodal, j) < 1e-9)
            .toArray();
    double[][] matrix = new double[n + spent.length][n + spent.length];
    for (int k = 0; k < n; k++) {
      double[] moved = times.clone();
      double delta = 1e-2 * spacing(k);
      moved[k] += delta;
      double[] changed = gradient(moved);
      for (int i = 0; i < n; i++) {
        matrix[i][k] = (changed[i] - gradient[i]) / delta;
      }
      Jump jump = jumps.get(k);
      for (int row = 0; row < spent.length; row++) {
        matrix[n + row][k] = jump.control == spent[row] ? Math.signum(jump.before - jump.after) : 0;
        matrix[k][n + row] = matrix[n + row][k];
      }
    }
    return new LUDecomposition(new Array2DRowRealMatrix(matrix, false), 1e-300).getSolver();
  }

  /** The length of the mesh's interval in which jump k was found. */
  private double spacing(int k) {
    int i = Grid.interval(nodal.times, jumps.get(k).time);
    return nodal.times[i + 1] - nodal.times[i];
  }

  /** What is left of a control's budget, as a share of its range times the horizon. */
  private double unspent(Schedule schedule, int j) {
    Control c = controls.get(j);
    return (c.budget() - schedule.dose(j)) / ((c.upper() - c.lower()) * horizon);
  }

  /** Whether the jumps are still near where the mesh put them, in order, and within budget. */
  private boolean allowed(double[] times) {
    for (int k = 0; k < times.length; k++) {
      boolean follows = k > 0 && jumps.get(k - 1).control == jumps.get(k).control;
      if (!(Math.abs(times[k] - jumps.get(k).time) < 2 * spacing(k))
          || times[k] < (follows ? times[k - 1] : 0) + RAMP * horizon
          || times[k] > (1 - RAMP) * horizon) {
        return false;
      }
    }
    Schedule schedule = schedule(times);
    return IntStream.range(0, controls.size()).allMatch(j -> unspent(schedule, j) > -1e-9);
  }

  private Schedule schedule(double[] times) {
    double ramp = RAMP * horizon;
    double[] ends =
        Arrays.stream(times)
            .flatMap(t -> Arrays.stream(new double[] {t - ramp / 2, t + ramp / 2}))
            .toArray();
    double[] knots = Grid.merge(new double[] {0, horizon}, ends);
    double[][] values = new double[controls.size()][knots.length];
    for (int j = 0; j < values.length; j++) {
      Arrays.fill(values[j], level(j, 0));
    }
    for (int k = 0; k < times.length; k++) {
      Jump jump = jumps.get(k);
      for (int i = 0; i < knots.length; i++) {
        values[jump.control][i] = knots[i] > times[k] ? jump.after : values[jump.control][i];
      }
    }
    return new Schedule(knots, values);
  }

  private double[] gradient(double[] times) {
    Schedule schedule = schedule(times);
    Trajectory states = solver.solve(formulas.stateSystem(schedule), 0, false, warmStates);
    Course course = new Course(formulas, schedule, states);
    var equations = course.adjointSystem(states, schedule.kinks(), new double[0][]);
    Trajectory adjoints = solver.solve(equations, 1, true, warmAdjoints);
    warmStates = states.warmStart();
    warmAdjoints = adjoints.warmStart();
    double[] gradient = new double[times.length];
    for (int k = 0; k < times.length; k++) {
      double t = times[k];
      Pontryagin conditions = new Pontryagin(course.at(t));
      double[] u = schedule.at(t);
      u[jumps.get(k).control] = jumps.get(k).before;
      gradient[k] = conditions.hamiltonian(t, states.at(t), u, adjoints.at(t));
      u[jumps.get(k).control] = jumps.get(k).after;
      gradient[k] -= conditions.hamiltonian(t, states.at(t), u, adjoints.at(t));
    }
    return gradient;
  }

  private Switching describe(double[] times) {
    Map<String, List<Double>> byControl = new LinkedHashMap<>();
    for (int j = 0; j < controls.size(); j++) {
      List<Double> own = new ArrayList<>();
      for (int k = 0; k < times.length; k++) {
        if (jumps.get(k).control == j) {
          own.add(times[k]);
        }
      }
      byControl.put(controls.get(j).name(), own);
    }
    Schedule schedule = schedule(times);
    double cost = exactCost(schedule, solver);
    double verified = solver instanceof Classical ? cost : exactCost(schedule, Classical.solver());
    return new Switching(byControl, cost, verified);
  }

  private double exactCost(Schedule schedule, OdeSolver by) {
    return new Course(formulas, schedule, by.solve(formulas.stateSystem(schedule))).exactCost();
  }
}
