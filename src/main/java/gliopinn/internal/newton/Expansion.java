package gliopinn.internal.newton;

import gliopinn.internal.Grid;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/**
 * The Hamiltonian and the equations to second order, at a point's nodes and by z: the states, then
 * the controls. Where the second derivatives are not known, or not finite, forward differences of
 * the first stand in. Matrices are stored row after row.
 */
final class Expansion {
  private static final double STEP = 1e-7;

  /** ∂f/∂z at each node. */
  final double[][] slopes;

  /** ∂²H/∂z² at each node. */
  final double[][] bends;

  /** The nodes and weights of a rule inside each interval, and ∂²H/∂z² there; perhaps none. */
  final double[][] rule;

  final double[][][] inside;

  /** The final cost's Hessian. */
  final double[] last;

  /** By node, the Hessian of its constraints at their prices, where any has a price. */
  final Map<Integer, double[]> walls = new TreeMap<>();

  final Limits limits;
  final List<Point.Leap> leaps;
  private final int d;
  private final double[] largest;

  Expansion(Limits limits, Point.Derivatives model, Point at) {
    this.limits = limits;
    double[] times = limits.times;
    d = at.states().length;
    int n = d + at.controls().length;
    double[][] curves = Arrays.copyOf(at.states(), n);
    System.arraycopy(at.controls(), 0, curves, d, n - d);
    largest = new double[n];
    Arrays.setAll(largest, j -> Arrays.stream(curves[j]).map(Math::abs).max().orElseThrow());
    slopes = new double[times.length][d * n];
    bends = new double[times.length][];
    for (int i = 0; i < times.length; i++) {
      double t = times[i];
      double[] p = Grid.column(at.adjoints(), i);
      double[] slope = slopes[i];
      double[] z = Grid.column(curves, i);
      bends[i] =
          hessian(
              model.hamiltonianHessian(t, z, p), z, y -> model.hamiltonianGradient(t, y, p, slope));
      model.hamiltonianGradient(t, z, p, slope); // Last, so that it leaves the slopes at z.
    }
    leaps = at.constraints().leaps();
    for (Point.Row row : at.constraints().rows()) {
      if (row.price() > 0) {
        walls.computeIfAbsent(
            row.node(),
            i ->
                hessian(
                    new double[0],
                    Grid.column(curves, i),
                    z -> at.constraints().pushes().apply(i, z)));
      }
    }
    rule = at.samples() == 0 ? new double[2][0] : Grid.gauss(at.samples());
    inside = new double[times.length - 1][at.samples()][];
    for (int i = 0; at.samples() > 0 && i < inside.length; i++) {
      sample(model, at, curves, i);
    }
    double[] end = Grid.column(at.states(), times.length - 1);
    double[] byStates = hessian(model.finalCostHessian(end), end, model::finalCostGradient);
    last = new double[n * n];
    for (int j = 0; j < d; j++) {
      System.arraycopy(byStates, j * d, last, j * n, d);
    }
  }

  /** Between the nodes the states are Hermite's cubic, and all else is linear. */
  private void sample(Point.Derivatives model, Point at, double[][] curves, int i) {
    double[] times = limits.times;
    double h = times[i + 1] - times[i];
    double[][] f = new double[2][];
    Arrays.setAll(
        f,
        end ->
            model.rates(
                times[i + end],
                Grid.column(at.states(), i + end),
                Grid.column(at.controls(), i + end)));
    double[] unused = new double[d * curves.length];
    for (int q = 0; q < inside[i].length; q++) {
      double share = rule[0][q];
      double t = times[i] + share * h;
      double[] z = cubic(share, h, Grid.column(curves, i), Grid.column(curves, i + 1), f[0], f[1]);
      double[] p = Grid.interpolate(times, at.adjoints(), t);
      inside[i][q] =
          hessian(
              model.hamiltonianHessian(t, z, p),
              z,
              y -> model.hamiltonianGradient(t, y, p, unused));
    }
  }

  /**
   * At a share of an interval, from the values and slopes at its ends; linear where they have none.
   */
  static double[] cubic(
      double share, double h, double[] z0, double[] z1, double[] f0, double[] f1) {
    double[] z = new double[z0.length];
    for (int at = 0; at < z.length; at++) {
      double rise = z1[at] - z0[at];
      z[at] = z0[at] + share * rise;
      if (at < f0.length) {
        z[at] +=
            share * (1 - share) * ((1 - share) * (h * f0[at] - rise) - share * (h * f1[at] - rise));
      }
    }
    return z;
  }

  private double[] hessian(double[] exact, double[] z, UnaryOperator<double[]> gradient) {
    if (exact.length > 0 && Double.isFinite(Grid.dot(exact, exact))) {
      return exact;
    }
    int n = z.length;
    double[][] nearby = new double[n][];
    double[] steps = new double[n];
    for (int j = 0; j < n; j++) {
      double[] moved = z.clone();
      moved[j] += step(j, z[j]);
      steps[j] = moved[j] - z[j];
      nearby[j] = gradient.apply(moved);
    }
    double[] here = gradient.apply(z);
    double[] hessian = new double[n * n];
    for (int j = 0; j < n; j++) {
      for (int k = 0; k < n; k++) {
        double half = (nearby[j][k] - here[k]) / steps[j] / 2;
        hessian[j * n + k] += half;
        hessian[k * n + j] += half;
      }
    }
    return hessian;
  }

  /** A step of the variable's own size, which keeps a control within its bounds. */
  private double step(int j, double value) {
    if (j < d) {
      return STEP * (largest[j] > 0 ? Math.abs(value) + 1e-3 * largest[j] : 1);
    }
    Limits.Control control = limits.controls.get(j - d);
    double step = STEP * (largest[j] > 0 ? largest[j] : control.upper() - control.lower());
    return value + step > control.upper() ? -step : step;
  }
}
