package gliopinn.internal.reduced;

import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import gliopinn.internal.formula.Derivative;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Op;
import gliopinn.internal.hybrid.ModeEquations;
import gliopinn.internal.language.Model;
import gliopinn.internal.language.ModelConstraint;
import gliopinn.internal.ocp.CompiledProblem;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.Evaluator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The constraints of a problem as functions g(t, z) ≤ 0 of the time and of z = (x, u), with their
 * total derivatives ġ = ∂g/∂t + ∂g/∂x·f and the Jacobians of both.
 */
public final class ConstraintFunctions {
  /** The share of its {@link ConstraintScale#size} by which a constraint may be violated. */
  public static final double TOLERANCE = 1e-5;

  /**
   * g is read this share of T inside a cell, so that rounding in the time of a jump is harmless.
   */
  private static final double BESIDE_JUMP = 1e-11;

  public final List<ModelConstraint> limits;

  /** For each, whether ġ is known from z alone: it is a path constraint on the states. */
  public final boolean[] hasRate;

  private final Evaluator values;
  private final Evaluator jacobian;

  private final double[] fixedLimits;

  /** Given the controls that vary between nodes, and the sum of each constraint's fixed terms. */
  public ConstraintFunctions(CompiledProblem compiled, List<String> varying, double[] fixedLimits) {
    this.fixedLimits = fixedLimits;
    ControlProblem problem = compiled.problem;
    Model model = problem.model.withInfusions();
    limits = model.constraints();
    hasRate = new boolean[limits.size()];
    List<Expr> all = new ArrayList<>(limits.stream().map(ModelConstraint::function).toList());
    for (int c = 0; c < hasRate.length; c++) {
      Expr g = all.get(c);
      boolean direct = g.contains(e -> e.op == Op.NAME && varying.contains(e.name));
      hasRate[c] = limits.get(c).isPath() && !direct;
      List<String> x = model.stateNames();
      all.add(hasRate[c] ? ModeEquations.totalDerivative(g, x, model.rates()) : Expr.ZERO);
    }
    values = compiled.evaluator(problem.tape(all));
    jacobian = compiled.evaluator(problem.tape(Derivative.jacobian(all, model.names())));
  }

  /** Each g, and then each ġ, which is 0 where it is not known or does not exist. */
  public double[] at(double t, double[] z) {
    return finiteFrom(limits.size(), values.at(t, z));
  }

  /** Each g at any time. */
  public double[] along(Iterate at, double t) {
    return values.at(t, at.trajectory.at(t), at.schedule.at(t));
  }

  /** The Jacobian of {@link #at} by z, row after row, with 0 where a derivative does not exist. */
  public double[] jacobian(double t, double[] z) {
    return finiteFrom(0, jacobian.at(t, z));
  }

  private static double[] finiteFrom(int first, double[] numbers) {
    Arrays.setAll(numbers, k -> k < first || Double.isFinite(numbers[k]) ? numbers[k] : 0);
    return numbers;
  }

  public List<ConstraintScale> scales(Iterate at) {
    if (limits.isEmpty()) {
      return List.of();
    }
    double[] t = at.schedule.times;
    double[][] z = Vectors.rows(t.length, at::z);
    double[][] g = Vectors.rows(t.length, i -> at(t[i], z[i]));
    double[][] dgdz = Vectors.rows(t.length, i -> jacobian(t[i], z[i]));
    double[][] reach = ConstraintScale.reach(at);
    int n = z[0].length;
    return Lists.of(
        limits.size(),
        c -> {
          boolean path = limits.get(c).isPath();
          double[][] gradients =
              Vectors.rows(
                  t.length,
                  i -> Arrays.copyOfRange(dgdz[path ? i : t.length - 1], c * n, c * n + n));
          return new ConstraintScale(path, fixedLimits[c], Grid.column(g, c), gradients, z, reach);
        });
  }

  /**
   * The largest g of each constraint in each interval or, for a terminal one, in the last alone.
   * The states are smooth between breakpoints, so five points and the vertices of their parabolas
   * find it.
   */
  public double[][] maxima(Iterate at) {
    double[] times = at.schedule.times;
    double[][] maxima =
        Vectors.rows(
            limits.size(), c -> Vectors.filled(times.length - 1, Double.NEGATIVE_INFINITY));
    boolean anyPath = limits.stream().anyMatch(ModelConstraint::isPath);
    double[] breakpoints = anyPath ? at.forward.breakpoints() : new double[0];
    for (int cell = 0; cell + 1 < breakpoints.length; cell++) {
      double from = breakpoints[cell];
      double to = breakpoints[cell + 1];
      int i = Grid.interval(times, from);
      if (Grid.isJump(times, i)) {
        continue;
      }
      double margin = Math.min(BESIDE_JUMP * at.problem().horizon, (to - from) / 4);
      double[] t = Grid.uniform(from + margin, to - margin, 4);
      double[][] g = Grid.sample(time -> along(at, time), t);
      for (int c = 0; c < maxima.length; c++) {
        for (int k = 0; limits.get(c).isPath() && k < t.length; k++) {
          int middle = Math.max(1, Math.min(t.length - 2, k));
          double curvature = g[c][middle - 1] - 2 * g[c][middle] + g[c][middle + 1];
          double vertex = (g[c][middle - 1] - g[c][middle + 1]) / (2 * curvature);
          boolean peak = k == middle && curvature < 0 && Math.abs(vertex) < 1;
          double between = peak ? along(at, t[k] + vertex * (t[1] - t[0]))[c] : g[c][k];
          maxima[c][i] = Math.max(maxima[c][i], Math.max(between, g[c][k]));
        }
      }
    }
    double[] last = at(times[times.length - 1], at.z(times.length - 1));
    for (int c = 0; c < maxima.length; c++) {
      double end = limits.get(c).isEquation() ? Math.abs(last[c]) : last[c];
      maxima[c][times.length - 2] = Math.max(maxima[c][times.length - 2], end);
    }
    return maxima;
  }
}
