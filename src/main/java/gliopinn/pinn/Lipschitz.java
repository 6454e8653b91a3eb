package gliopinn.pinn;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Vectors;
import gliopinn.ode.Ode;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.IntToDoubleFunction;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;

/** The Lipschitz constant of Theorem 3.1, sampled: L = max ‖∂F/∂y‖₂ over time and a box. */
final class Lipschitz {
  /** The box is sampled at the kinks and at the ends of this many equal intervals; empirical. */
  private static final int INTERVALS = 32;

  /** Up to this many states all corners are sampled. More have too many, so some are drawn. */
  private static final int ALL_CORNERS = 6;

  /** A second difference over this share of a rate, on that share of the box, is a jump. */
  private static final double JUMP = 1e-6, NARROW = 1e-12;

  private Lipschitz() {}

  /** On a box widened to hold the estimate's own, which is sampled too so that L cannot fall. */
  static double on(Ode ode, ErrorEstimate estimate, double[] lowest, double[] highest) {
    int d = ode.names().size();
    Check.that(lowest.length == d && highest.length == d, "the box needs one side for each state");

    double[] low = Vectors.of(d, j -> Math.min(lowest[j], estimate.lowest[j]));
    double[] high = Vectors.of(d, j -> Math.max(highest[j], estimate.highest[j]));
    boolean same = Arrays.equals(low, estimate.lowest) && Arrays.equals(high, estimate.highest);
    if (estimate.discontinuous
        || jumps(ode, estimate.lowest, estimate.highest)
        || (!same && jumps(ode, low, high))) {
      return Double.POSITIVE_INFINITY;
    }
    double near = largestJacobian(ode, estimate.lowest, estimate.highest);
    return same ? near : Math.max(near, largestJacobian(ode, low, high));
  }

  /**
   * Whether F jumps on the box's diagonal. The half with the larger second difference is bisected.
   */
  private static boolean jumps(Ode ode, double[] lowest, double[] highest) {
    for (double t : Grid.uniform(ode.start(), ode.end(), INTERVALS)) {
      Ode.Slice slice = ode.at(t);
      DoubleFunction<double[]> f =
          share -> {
            double[] rate = new double[lowest.length];
            slice.evaluate(
                Vectors.of(rate.length, j -> lowest[j] + share * (highest[j] - lowest[j])),
                rate,
                null);
            return rate;
          };
      double[][] whole = Grid.sample(f, Grid.uniform(0, 1, 4));
      double[] sizes =
          Vectors.map(List.of(whole), rates -> Grid.maxNorm(rates) + Double.MIN_NORMAL);
      double from = 0;
      double curvature = Double.POSITIVE_INFINITY;
      for (double width = 1; width > NARROW && curvature > JUMP; width /= 2) {
        double[][] v = Grid.sample(f, Grid.uniform(from, from + width, 4));
        IntToDoubleFunction second =
            i ->
                Vectors.max(
                    v.length, j -> Math.abs(v[j][i - 1] - 2 * v[j][i] + v[j][i + 1]) / sizes[j]);
        curvature = Math.max(second.applyAsDouble(1), second.applyAsDouble(3));
        from += second.applyAsDouble(1) == curvature ? 0 : width / 2;
      }
      if (curvature > JUMP) {
        return true;
      }
    }
    return false;
  }

  /** Samples the box at its corners, and at as many random points inside. */
  private static double largestJacobian(Ode ode, double[] lowest, double[] highest) {
    int d = lowest.length;
    double[] kinks = ode.breakpoints();
    double[] times = Grid.merge(Grid.uniform(kinks[0], kinks[kinks.length - 1], INTERVALS), kinks);
    int corners = 1 << Math.min(d, ALL_CORNERS);
    SplittableRandom random = new SplittableRandom(0);
    double[] y = new double[d];
    double[] rate = new double[d];
    double[] jacobian = new double[d * d];
    double largest = 0;
    for (double t : times) {
      Ode.Slice slice = ode.at(t);
      for (int sample = 0; sample < 2 * corners; sample++) {
        for (int j = 0; j < d; j++) {
          int corner = d <= ALL_CORNERS ? (sample >> j) & 1 : random.nextInt(2);
          double share = sample < corners ? corner : random.nextDouble();
          y[j] = lowest[j] + share * (highest[j] - lowest[j]);
        }
        slice.evaluate(y, rate, jacobian);
        double frobenius = Math.sqrt(Grid.dot(jacobian, jacobian));
        if (!Double.isFinite(frobenius)) {
          return Double.POSITIVE_INFINITY;
        } else if (frobenius > largest) {
          double[][] rows = Vectors.rows(d, i -> Arrays.copyOfRange(jacobian, i * d, i * d + d));
          var matrix = new Array2DRowRealMatrix(rows, false);
          largest = Math.max(largest, new SingularValueDecomposition(matrix).getNorm());
        }
      }
    }
    return largest;
  }
}
