package gliopinn.pinn;

import gliopinn.internal.Vectors;
import java.util.Arrays;
import java.util.Optional;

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

  /** The integral of |R|² over each window, and the same summed over its collocation points. */
  private final double[] integrals;

  private final double[] sums;

  ErrorBound(double length, double lipschitz, double jumps, double[] integrals, double[] sums) {
    this.length = length;
    this.lipschitz = lipschitz;
    this.jumps = jumps;
    this.integrals = integrals;
    this.sums = sums;
  }

  /** Why there is no bound, if the theorem does not apply. */
  public Optional<String> failedAssumption() {
    return Optional.of(
            "the rates jump or have an infinite derivative, and Theorem 3.1 needs them Lipschitz")
        .filter(why -> Double.isInfinite(lipschitz));
  }

  /** Theorem 3.1's bound; infinite if it does not apply, or is too large for a double. */
  public double theorem() {
    return bound(Arrays.stream(integrals).sum());
  }

  /**
   * Corollary 3.2's bound. The residual is summed over the collocation points with trapezoid
   * weights, and each window's ε is the distance of that sum from the Gauss quadrature.
   */
  public double corollary() {
    double epsilon = Vectors.sum(sums.length, m -> Math.abs(integrals[m] - sums[m]));
    return bound(Vectors.sum(sums.length, m -> sums[m]) + epsilon);
  }

  private double bound(double squaredResidual) {
    double sources = jumps + Math.sqrt(length * squaredResidual);
    if (Double.isInfinite(lipschitz)) {
      return lipschitz;
    }
    return sources == 0 ? 0 : Math.sqrt(length) * Math.exp(lipschitz * length) * sources;
  }

  /** L: the largest spectral norm of ∂F/∂y on a box that holds the PINN and the exact solution. */
  public double lipschitz() {
    return lipschitz;
  }

  /** The error in the initial value plus the jumps between windows; 0 under hard constraints. */
  public double jumps() {
    return jumps;
  }

  /** The L² norm of the residual, by Gauss–Radau quadrature on panels that end at the kinks. */
  public double residual() {
    return Math.sqrt(Arrays.stream(integrals).sum());
  }
}
