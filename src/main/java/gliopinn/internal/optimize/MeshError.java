package gliopinn.internal.optimize;

import gliopinn.internal.Grid;
import gliopinn.internal.Vectors;
import gliopinn.internal.newton.FeasibleSet;
import gliopinn.internal.reduced.ForwardSolution;
import gliopinn.internal.reduced.Iterate;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;

/**
 * Two errors of a mesh, interval by interval: that of the trapezoid rule for ∫L dt, and the
 * integral of the {@link HamiltonianDecrease}, which a schedule that is linear between nodes cannot
 * remove. An error eᵢ that falls as the q-th power of the step is brought to an aim with the fewest
 * nodes by splitting each interval in proportion to eᵢ^(1/(q + 1)), which equidistributes it. See
 * Betts and Huffman, Mesh Refinement in Direct Transcription Methods for Optimal Control, 1998.
 */
public final class MeshError {
  /** The share of J by which a mesh may be off: half a unit of its third digit. */
  public static final double TOLERANCE = 5e-4;

  /**
   * A mesh at its limit may also be off by this share of J's range, since the optimal J may be 0.
   */
  private static final double SHARE_OF_RANGE = 1e-6;

  /** The most parts of an interval at a time, since the estimates are rough on a coarse mesh. */
  public static final int MAX_PARTS = 8;

  /** A number of parts that is no more than this over a whole one is rounded down. */
  private static final double ROUND_DOWN = 0.1;

  /** The trapezoid rule is no longer the cost, so it is not worth more nodes than this. */
  static final int MAX_NODES_FOR_QUADRATURE = 10_000;

  private static final double[][] GAUSS = Grid.gauss(2);

  final HamiltonianDecrease hamiltonian;

  private final double[] times;
  private final double[] quadrature;
  private final double[] decrease;

  /** For a state whose adjoints are known at all times. */
  MeshError(FeasibleSet feasible, DescentState at) {
    hamiltonian = new HamiltonianDecrease(feasible, at);
    times = at.iterate().schedule.times;
    quadrature = quadratureErrors(at.iterate());
    decrease = new double[quadrature.length];
    addIntegrals(at, decrease, i -> hamiltonian::at);
  }

  /** The error of the trapezoid rule on each interval. */
  private static double[] quadratureErrors(Iterate at) {
    double[] t = at.schedule.times;
    double[] running = Vectors.of(t.length, i -> at.forward.runningCost(at.states, i));
    double[] errors =
        Vectors.of(t.length - 1, i -> (running[i] + running[i + 1]) / 2 * (t[i + 1] - t[i]));
    double[] breakpoints = at.forward.breakpoints();
    for (int c = 0; c + 1 < breakpoints.length; c++) {
      errors[Grid.interval(t, breakpoints[c])] -= at.forward.integral().cellIntegrals[c];
    }
    return errors;
  }

  /**
   * The same solution with its exact cost, at nodes that are fine enough for the trapezoid rule.
   */
  public static Iterate resolved(Iterate at) {
    double aim = TOLERANCE * at.forward.costScale(0) / 2;
    for (int nodes = 0; nodes < at.schedule.times.length; ) {
      nodes = at.schedule.times.length;
      double[] finer = split(at.schedule.times, parts(quadratureErrors(at), aim, 2));
      finer = finer.length <= MAX_NODES_FOR_QUADRATURE ? finer : at.schedule.times;
      var forward = new ForwardSolution(at.forward.system, at.schedule.on(finer), at.trajectory);
      at =
          new Iterate(
              forward,
              Grid.sample(at.trajectory::at, finer),
              forward.exactCost(),
              at.constraintGradients);
    }
    return at;
  }

  /**
   * Adds to each interval's sum the integral of its function, on cells where x and p are smooth.
   */
  public static void addIntegrals(
      DescentState at, double[] sums, IntFunction<DoubleUnaryOperator> integrands) {
    double[] knots = at.adjoint().trajectory().orElseThrow().knots();
    double[] cells = Grid.merge(at.iterate().forward.integral().cells(), knots);
    for (int c = 0; c + 1 < cells.length; c++) {
      int i = Grid.interval(at.iterate().schedule.times, cells[c]);
      double length = cells[c + 1] - cells[c];
      DoubleUnaryOperator integrand = integrands.apply(i);
      for (int q = 0; q < GAUSS[0].length; q++) {
        sums[i] += length * GAUSS[1][q] * integrand.applyAsDouble(cells[c] + length * GAUSS[0][q]);
      }
    }
  }

  /** The most that a finer mesh might still gain at the end of a descent with these costs. */
  public static double allowedDecrease(double scale, List<Double> history) {
    return Math.max(
        TOLERANCE * scale, SHARE_OF_RANGE * (Collections.max(history) - Collections.min(history)));
  }

  /** The error of the trapezoid rule. */
  double quadrature() {
    return Math.abs(Arrays.stream(quadrature).sum());
  }

  /** The decrease that a finer schedule might allow. Where H is linear in u, it is far too high. */
  double decrease() {
    return Arrays.stream(decrease).sum();
  }

  /** A mesh that meets an aim for each error; infinite for no aim. Their orders are 2 and 3. */
  double[] refined(double quadratureAim, double decreaseAim) {
    double[] wanted = parts(quadrature, quadratureAim, 2);
    double[] others = parts(decrease, decreaseAim, 3);
    Arrays.setAll(wanted, i -> Math.max(wanted[i], others[i]));
    return split(times, wanted);
  }

  /** A mesh with each interval in about so many parts. */
  public static double[] split(double[] times, double[] wanted) {
    DoubleStream.Builder added = DoubleStream.builder();
    for (int i = 0; i < wanted.length; i++) {
      int parts = (int) Math.min(MAX_PARTS, Math.ceil(wanted[i] - ROUND_DOWN));
      for (int k = 1; k < parts; k++) {
        added.add(times[i] + (times[i + 1] - times[i]) * k / parts);
      }
    }
    return Grid.merge(times, added.build().toArray());
  }

  /** The fewest parts of each interval that meet an aim, for errors of this order. */
  public static double[] parts(double[] errors, double aim, int order) {
    double[] roots = Vectors.map(errors, e -> Math.pow(Math.abs(e), 1.0 / (order + 1)));
    double factor = Math.pow(Arrays.stream(roots).sum() / aim, 1.0 / order);
    return Arrays.stream(roots).map(root -> factor * root).toArray();
  }
}
