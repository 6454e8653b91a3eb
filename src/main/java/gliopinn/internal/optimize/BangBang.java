package gliopinn.internal.optimize;

import com.google.common.primitives.Doubles;
import gliopinn.algorithm.Control;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import gliopinn.internal.hybrid.StateSystem;
import gliopinn.internal.ocp.CompiledProblem;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.reduced.AdjointSystem;
import gliopinn.internal.reduced.ForwardSolution;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import gliopinn.ode.Classical;
import gliopinn.ode.Ode;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import gliopinn.ode.Trajectory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * Optimises the switching times τ of a bang-bang schedule, off the mesh. The gradient is ∂J/∂τ =
 * H(τ⁻) − H(τ⁺) (Egerstedt, Wardi and Axelsson, Transition-Time Optimization for Switched-Mode
 * Dynamical Systems, 2006). A chord Newton method solves the KKT conditions, with each active
 * budget as an equality, and a Hessian by forward differences. A control with a singular arc keeps
 * its values on the mesh, and the others are refined beside it.
 */
public final class BangBang {
  /** The Hessian takes two solves for each switch. */
  private static final int MAX_SWITCHES = 20;

  /** The mesh gives a close start, so a search that takes more steps is not converging. */
  private static final int MAX_STEPS = 12;

  /**
   * A switch is a ramp of this share of T, which changes the cost by its square. It is also the
   * tolerance for the times.
   */
  private static final double RAMP = 1e-7;

  /** A value or a dose is at its limit within this share of its range: a descent's rounding. */
  private static final double AT_LIMIT = 1e-9;

  /** A mesh resolves a switch to so many intervals: it takes no more, and moves no further. */
  private static final int RESOLUTION = 2;

  /** The step of a difference, as a share of the mesh's interval. */
  private static final double DIFFERENCE = 1e-2;

  /** Only a pivot of 0 is singular, since the cost may have any scale. */
  private static final double SINGULAR = 1e-300;

  /** Users see it as {@code Switching}, so J has the problem's own sign. Runs store its names. */
  public record Solution(
      Map<String, List<Double>> times,
      double cost,
      double verifiedCost,
      @Nullable Map<String, List<Double>> singular) {
    /** The schedule with these switches, given that on the mesh and the names of its controls. */
    public NodalControls schedule(NodalControls nodal, List<String> names) {
      double[] all = times.values().stream().flatMap(List::stream).mapToDouble(t -> t).toArray();
      double[] ends = {0, nodal.times[nodal.times.length - 1]};
      double[] knots = Grid.withJumps(singular == null ? ends : nodal.times, all);
      double[][] values = nodal.on(knots).values;
      for (int j = 0; j < values.length; j++) {
        List<Double> own = times.get(names.get(j));
        double[] u = nodal.values[j];
        double other = 2 * u[0] < Doubles.min(u) + Doubles.max(u) ? Doubles.max(u) : Doubles.min(u);
        for (int i = 0; own != null && i < knots.length; i++) {
          double t = knots[i];
          values[j][i] = own.stream().filter(tau -> tau <= t).count() % 2 == 0 ? u[0] : other;
        }
      }
      return new NodalControls(knots, values);
    }
  }

  private record Jump(int control, double time, double before, double after) {}

  private final StateSystem system;
  private final OdeSolver solver;
  private final NodalControls nodal;
  private final List<Control> controls;
  private final double horizon;
  private final List<Jump> jumps = new ArrayList<>();

  /** For each control with a singular arc, the times between which it is off its bounds. */
  private final Map<String, List<Double>> singular = new LinkedHashMap<>();

  private double[] stateWarmStart = {};
  private double[] adjointWarmStart = {};

  private BangBang(ReducedProblem reduced, NodalControls nodal) {
    system = reduced.system;
    solver = reduced.solver;
    this.nodal = nodal;
    controls = system.problem.controls;
    horizon = system.problem.horizon;
  }

  /**
   * The refined optimum. It is empty unless some control is bang-bang, H is linear in the others,
   * and Newton's method converges.
   */
  static Optional<Solution> refine(ReducedProblem reduced, Iterate at) {
    BangBang search = new BangBang(reduced, at.schedule);
    int m = at.schedule.values.length;
    boolean bangBang =
        IntStream.range(0, m).allMatch(j -> search.findJumps(j) || search.findArc(j, at))
            && search.singular.size() < m;
    try {
      return bangBang && search.jumps.size() <= MAX_SWITCHES ? search.newton() : Optional.empty();
    } catch (SolveException e) {
      return Optional.empty(); // The optimum on the mesh stands without its refinement.
    }
  }

  /** Places each jump so that it keeps the dose; false if the control has an arc off its bounds. */
  private boolean findJumps(int j) {
    double[] v = nodal.values[j];
    double[] t = nodal.times;
    int last = -1;
    double area = 0;
    for (int i = 0; i < v.length; i++) {
      area += i == 0 ? 0 : (v[i] + v[i - 1]) / 2 * (t[i] - t[i - 1]);
      double bound = nearerBound(j, i);
      if (Math.abs(v[i] - bound) > AT_LIMIT * controls.get(j).range()) {
        if (last < 0 || i - last > RESOLUTION || i == v.length - 1) {
          return false;
        }
        continue;
      }
      if (last >= 0 && bound != nearerBound(j, last)) {
        double before = nearerBound(j, last);
        double delay = (area - bound * (t[i] - t[last])) / (before - bound);
        jumps.add(new Jump(j, t[last] + delay, before, bound));
      } else if (i - last > 1) {
        return false;
      }
      last = i;
      area = 0;
    }
    return true;
  }

  /**
   * Notes where a control is off its bounds; false if that is no singular arc, as H is not linear.
   */
  private boolean findArc(int j, Iterate at) {
    jumps.removeIf(jump -> jump.control == j);
    double[] t = nodal.times;
    double range = controls.get(j).range();
    var off =
        Lists.indices(
            t.length, i -> Math.abs(nodal.values[j][i] - nearerBound(j, i)) > AT_LIMIT * range);
    singular.put(controls.get(j).name(), List.of(t[off.get(0)], t[off.get(off.size() - 1)]));
    int i = off.get(off.size() / 2);
    double[] p = Vectors.of(at.states.length, k -> Math.sqrt(2 + k));
    double[] moved = at.u(i);
    moved[j] = nearerBound(j, i);
    CompiledProblem held = at.forward.at(t[i]);
    return held.gradient(t[i], at.x(i), at.u(i), p)[j] == held.gradient(t[i], at.x(i), moved, p)[j];
  }

  private boolean isSingular(int j) {
    return singular.containsKey(controls.get(j).name());
  }

  private double nearerBound(int j, int i) {
    Control c = controls.get(j);
    return 2 * nodal.values[j][i] < c.lower() + c.upper() ? c.lower() : c.upper();
  }

  private Optional<Solution> newton() {
    double[] times = jumps.stream().mapToDouble(Jump::time).toArray();
    if (times.length == 0) {
      return Optional.of(solution(times));
    }
    double[] gradient = gradient(times);
    DecompositionSolver kkt = kktMatrix(times, gradient);
    for (int pass = 0; pass < MAX_STEPS && kkt.isNonSingular(); pass++) {
      var right = new ArrayRealVector(Arrays.copyOf(gradient, kkt.getRowDimension()), false);
      var step = kkt.solve(right).getSubVector(0, times.length);
      times = MathArrays.ebeSubtract(times, step.toArray());
      if (!isAllowed(times)) {
        break;
      } else if (step.getLInfNorm() < RAMP * horizon) {
        return Optional.of(solution(times));
      }
      gradient = gradient(times);
    }
    return Optional.empty();
  }

  /** The Hessian, bordered by a row for each active budget. */
  private DecompositionSolver kktMatrix(double[] times, double[] gradient) {
    int n = times.length;
    IntStream switched = jumps.stream().mapToInt(Jump::control).distinct();
    int[] active = switched.filter(j -> slack(nodal, j) < AT_LIMIT).toArray();
    double[][] matrix = new double[n + active.length][n + active.length];
    for (int k = 0; k < n; k++) {
      double[] moved = times.clone();
      double delta = DIFFERENCE * spacing(k);
      moved[k] += delta;
      double[] changed = gradient(moved);
      for (int i = 0; i < n; i++) {
        matrix[i][k] = (changed[i] - gradient[i]) / delta;
      }
      Jump jump = jumps.get(k);
      for (int row = 0; row < active.length; row++) {
        matrix[n + row][k] =
            jump.control == active[row] ? Math.signum(jump.before - jump.after) : 0;
        matrix[k][n + row] = matrix[n + row][k];
      }
    }
    return new LUDecomposition(new Array2DRowRealMatrix(matrix, false), SINGULAR).getSolver();
  }

  /** The length of the mesh's interval in which jump k was found. */
  private double spacing(int k) {
    int i = Grid.interval(nodal.times, jumps.get(k).time);
    return nodal.times[i + 1] - nodal.times[i];
  }

  /** What is left of a control's budget, as a share of its range times the horizon. */
  private double slack(NodalControls schedule, int j) {
    return (controls.get(j).budget() - schedule.dose(j)) / (controls.get(j).range() * horizon);
  }

  /** Whether the jumps are still near where the mesh put them, in order, and within budget. */
  private boolean isAllowed(double[] times) {
    for (int k = 0; k < times.length; k++) {
      boolean follows = k > 0 && jumps.get(k - 1).control == jumps.get(k).control;
      if (!(Math.abs(times[k] - jumps.get(k).time) < RESOLUTION * spacing(k))
          || times[k] < (follows ? times[k - 1] : 0) + RAMP * horizon
          || times[k] > (1 - RAMP) * horizon) {
        return false;
      }
    }
    NodalControls schedule = schedule(times);
    return IntStream.range(0, controls.size()).allMatch(j -> slack(schedule, j) > -AT_LIMIT);
  }

  private NodalControls schedule(double[] times) {
    double ramp = RAMP * horizon;
    var ends = Arrays.stream(times).flatMap(t -> DoubleStream.of(t - ramp / 2, t + ramp / 2));
    double[] knots =
        Grid.merge(singular.isEmpty() ? new double[] {0, horizon} : nodal.times, ends.toArray());
    double[][] held = nodal.on(knots).values;
    double[][] values =
        Vectors.rows(
            held.length,
            j -> isSingular(j) ? held[j] : Vectors.filled(knots.length, nearerBound(j, 0)));
    for (int k = 0; k < times.length; k++) {
      Jump jump = jumps.get(k);
      for (int i = 0; i < knots.length; i++) {
        values[jump.control][i] = knots[i] > times[k] ? jump.after : values[jump.control][i];
      }
    }
    return new NodalControls(knots, values);
  }

  private double[] gradient(double[] times) {
    NodalControls schedule = schedule(times);
    Trajectory x = solver.solve(system.under(schedule, horizon), 0, false, stateWarmStart);
    ForwardSolution forward = new ForwardSolution(system, schedule, x);
    Ode adjoints = new AdjointSystem(forward, x, new double[0][]).ode(schedule.kinks());
    Trajectory p = solver.solve(adjoints, 1, true, adjointWarmStart);
    stateWarmStart = x.warmStart();
    adjointWarmStart = p.warmStart();
    double[] gradient = new double[times.length];
    for (int k = 0; k < times.length; k++) {
      double t = times[k];
      double[] u = schedule.at(t);
      u[jumps.get(k).control] = jumps.get(k).before;
      gradient[k] = forward.at(t).hamiltonian(t, x.at(t), u, p.at(t));
      u[jumps.get(k).control] = jumps.get(k).after;
      gradient[k] -= forward.at(t).hamiltonian(t, x.at(t), u, p.at(t));
    }
    return gradient;
  }

  private Solution solution(double[] times) {
    Map<String, List<Double>> byControl = new LinkedHashMap<>();
    for (int j = 0; j < controls.size(); j++) {
      int control = j;
      IntStream own = IntStream.range(0, times.length).filter(k -> jumps.get(k).control == control);
      byControl.put(controls.get(j).name(), own.mapToObj(k -> times[k]).toList());
    }
    byControl.keySet().removeAll(singular.keySet());
    NodalControls schedule = schedule(times);
    double cost = exactCost(schedule, solver);
    double verified = solver instanceof Classical ? cost : exactCost(schedule, Classical.solver());
    ControlProblem problem = system.problem;
    return new Solution(
        byControl,
        problem.reported(cost),
        problem.reported(verified),
        singular.isEmpty() ? null : singular);
  }

  private double exactCost(NodalControls schedule, OdeSolver by) {
    Trajectory x = by.solve(system.under(schedule, horizon));
    return new ForwardSolution(system, schedule, x).exactCost();
  }
}
