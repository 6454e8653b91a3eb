package gliopinn.pinn;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.network.Backend;
import gliopinn.ode.Ode;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;

/**
 * Theorem 3.1 and Corollary 3.2 of arXiv 2608.18974 for a trained PINN: its L² error is at most
 * √T·exp(L·T)·(jumps + √T·residual), for an interval of length T.
 *
 * <p>The constants are measured in floating point, and L is a maximum over samples. So this is the
 * theorem evaluated, not a computer-assisted proof.
 */
public final class ErrorBound {
  private final double length;
  private final double lipschitz;
  private final double jumps;
  private final double integral;
  private final double sum;
  private final double quadratureError;

  ErrorBound(Ode ode, Fit fit, ErrorEstimate estimate, double[] lowest, double[] highest) {
    int d = ode.names().size();
    Check.that(lowest.length == d && highest.length == d, "the box needs one side for each state");
    length = Math.abs(ode.end() - ode.start());
    double near = largestJacobian(ode, estimate.lowest, estimate.highest);
    boolean same =
        Arrays.equals(lowest, estimate.lowest) && Arrays.equals(highest, estimate.highest);
    lipschitz = same ? near : Math.max(near, largestJacobian(ode, lowest, highest));
    jumps = estimate.jumps;
    integral = Arrays.stream(estimate.residuals).sum();
    double total = 0;
    double missed = 0;
    for (int m = 0; m < fit.windows.size(); m++) {
      double part = quadrature(ode, fit.windows.get(m), fit.collocation.get(m));
      total += part;
      missed += Math.abs(estimate.residuals[m] - part);
    }
    sum = total;
    quadratureError = missed;
  }

  private static double quadrature(Ode ode, Window window, double[] times) {
    int d = window.offset.length;
    double[] y = new double[times.length * d];
    double[] dy = new double[y.length];
    window.evaluate(Backend.vector(), times, y, dy);
    double[] weights = Grid.weights(times);
    double[] rate = new double[d];
    double total = 0;
    for (int i = 0; i < times.length; i++) {
      ode.at(times[i]).evaluate(Arrays.copyOfRange(y, i * d, i * d + d), rate, null);
      for (int j = 0; j < d; j++) {
        total += Math.abs(weights[i]) * Math.pow(dy[i * d + j] - rate[j], 2);
      }
    }
    return total;
  }

  /** Samples the box at its corners and inside, at the kinks and at 33 even times. */
  private static double largestJacobian(Ode ode, double[] lowest, double[] highest) {
    int d = lowest.length;
    double[] pieces = ode.pieces();
    double[] times = Grid.merge(Grid.uniform(pieces[0], pieces[pieces.length - 1], 32), pieces);
    int corners = 1 << Math.min(d, 6);
    SplittableRandom random = new SplittableRandom(0);
    double[] y = new double[d];
    double[] rate = new double[d];
    double[] jacobian = new double[d * d];
    double largest = 0;
    for (double t : times) {
      Ode.Slice slice = ode.at(t);
      for (int sample = 0; sample < 2 * corners; sample++) {
        for (int j = 0; j < d; j++) {
          int corner = d <= 6 ? (sample >> j) & 1 : random.nextInt(2);
          double share = sample < corners ? corner : random.nextDouble();
          y[j] = lowest[j] + share * (highest[j] - lowest[j]);
        }
        slice.evaluate(y, rate, jacobian);
        double frobenius = Math.sqrt(Grid.dot(jacobian, jacobian));
        if (!Double.isFinite(frobenius)) {
          return Double.POSITIVE_INFINITY;
        } else if (frobenius > largest) {
          double[][] rows = new double[d][];
          Arrays.setAll(rows, i -> Arrays.copyOfRange(jacobian, i * d, i * d + d));
          var matrix = new Array2DRowRealMatrix(rows, false);
          largest = Math.max(largest, new SingularValueDecomposition(matrix).getNorm());
        }
      }
    }
    return largest;
  }

  /** L: the largest spectral norm of ∂F/∂y on a box that holds the PINN and the exact solution. */
  public double lipschitz() {
    return lipschitz;
  }

  /** The miss of the initial value plus the jumps between windows; 0 under hard constraints. */
  public double jumps() {
    return jumps;
  }

  /** The L² norm of the residual, by Gauss quadrature on panels that end at the kinks. */
  public double residual() {
    return Math.sqrt(integral);
  }

  /** Theorem 3.1's bound; infinite if it is too large for a double. */
  public double theorem() {
    return bound(integral);
  }

  /**
   * Corollary 3.2's bound. The residual is summed over the collocation points with trapezoid
   * weights, and each window's ε is the distance of that sum from the Gauss quadrature.
   */
  public double corollary() {
    return bound(sum + quadratureError);
  }

  private double bound(double squaredResidual) {
    double sources = jumps + Math.sqrt(length * squaredResidual);
    return sources == 0 ? 0 : Math.sqrt(length) * Math.exp(lipschitz * length) * sources;
  }
}
