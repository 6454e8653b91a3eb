package gliopinn.pinn;

import gliopinn.internal.network.Network;
import gliopinn.ode.Ode;
import java.util.Arrays;

/**
 * Step 4 of Algorithms 1 and 2 of arXiv 2608.18974, the loss on one window: (1/n)·Σ |y′(t_i) −
 * F(t_i, y(t_i))|² over its n points, plus penalty·|y(t₀) − anchor|² under a soft constraint. A
 * name that ends in "Bar" is the derivative of the loss by that quantity, as in reverse-mode
 * differentiation.
 */
final class ResidualLoss implements Network.Loss {
  private final Window window;
  private final double[] times;
  private final Ode.Slice[] slices;
  private final double[] anchor;
  private final double[] residualWeight;
  private final double[] anchorWeight;

  /** From the last pass: the loss of each equation at each point, and of each state's anchor. */
  private final double[] residualTerms;

  private final double[] anchorTerms;

  /** Time and states are measured in the given units, which for the paper's model are 1. */
  ResidualLoss(
      TrainingLog.Subproblem subproblem,
      Window window,
      double penalty,
      double timeUnit,
      double[] units) {
    this.window = window;
    times = subproblem.times();
    anchor = subproblem.anchor();
    slices = Arrays.stream(times).mapToObj(subproblem.equations()).toArray(Ode.Slice[]::new);
    int n = times.length;
    residualWeight = Arrays.stream(units).map(u -> timeUnit * timeUnit / (u * u * n)).toArray();
    anchorWeight = Arrays.stream(units).map(u -> window.hard() ? 0 : penalty / (u * u)).toArray();
    residualTerms = new double[n * units.length];
    anchorTerms = new double[units.length];
  }

  @Override
  public double apply(int from, int to, double[] value, double[] slope) {
    int d = anchor.length;
    double[] y = new double[d];
    double[] rate = new double[d];
    double[] jacobian = new double[d * d];
    double[] slopeBar = new double[d];
    double loss = 0;
    for (int i = from; i < to; i++) {
      double t = times[i];
      for (int j = 0; j < d; j++) {
        y[j] = window.state(j, t, value[i * d + j]);
      }
      slices[i].evaluate(y, rate, jacobian);
      dropSingular(jacobian);
      for (int j = 0; j < d; j++) {
        double residual =
            window.stateDerivative(j, t, value[i * d + j], slope[i * d + j]) - rate[j];
        residualTerms[i * d + j] = residualWeight[j] * residual * residual;
        loss += residualTerms[i * d + j];
        slopeBar[j] = 2 * residualWeight[j] * residual;
      }
      for (int j = 0; j < d; j++) {
        double mismatch = i == 0 ? y[j] - anchor[j] : 0;
        if (i == 0) {
          anchorTerms[j] = anchorWeight[j] * mismatch * mismatch;
          loss += anchorTerms[j];
        }
        double stateBar = 2 * anchorWeight[j] * mismatch;
        for (int k = 0; k < d; k++) {
          stateBar -= slopeBar[k] * jacobian[k * d + j];
        }
        double factor = window.factor(t);
        value[i * d + j] =
            window.scale()[j] * (factor * stateBar + (window.hard() ? slopeBar[j] : 0));
        slope[i * d + j] = window.scale()[j] * factor * window.inputScale() * slopeBar[j];
      }
    }
    return loss;
  }

  /**
   * A root has no derivative at 0. That entry counts as 0: it guides a step, and the loss judges
   * it.
   */
  static void dropSingular(double[] jacobian) {
    for (int k = 0; k < jacobian.length; k++) {
      jacobian[k] = Double.isFinite(jacobian[k]) ? jacobian[k] : 0;
    }
  }

  /** The loss of the last pass, by part: each equation's residual, and then the soft constraint. */
  double[] parts() {
    int d = anchor.length;
    double[] parts = new double[d + 1];
    for (int j = 0; j < d; j++) {
      for (int k = j; k < residualTerms.length; k += d) {
        parts[j] += residualTerms[k];
      }
      parts[d] += anchorTerms[j];
    }
    return parts;
  }
}
