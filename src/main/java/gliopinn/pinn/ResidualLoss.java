package gliopinn.pinn;

import gliopinn.internal.Check;
import gliopinn.internal.Vectors;
import gliopinn.internal.network.Network;
import gliopinn.ode.Ode;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;

/**
 * Step 4 of Algorithms 1 and 2 of arXiv 2608.18974, the loss on one window: (1/n)·Σ |y′(t_i) −
 * F(t_i, y(t_i))|² over its n points, plus penalty·|y(t₀) − anchor|² under a soft constraint. The
 * points are those of a {@link Sampling}, and each term has its {@link Weighting}. A name that ends
 * in "Bar" is the derivative of the loss by that quantity, as in reverse-mode differentiation.
 */
final class ResidualLoss implements Network.Loss {
  /** Where the residuals are taken, how they are weighted, and the weight of a soft constraint. */
  record Terms(Sampling sampling, Weighting weighting, double penalty) {}

  private final Window window;
  private final Terms terms;
  private final DoubleFunction<Ode.Slice> equations;
  private final double[] times;
  private final Ode.Slice[] slices;
  private final double[] anchor;
  private final double[] residualWeight;
  private final double[] anchorWeight;

  /** The weight of each equation at each point: in the loss, and in the next gradient. */
  private final double[] lossWeight;

  private final double[] gradientWeight;

  /** From the last pass: the loss of each equation at each point, and of each state's anchor. */
  private final double[] residualTerms;

  private final double[] anchorTerms;

  /** Time and states are measured in the given units, which for the paper's model are 1. */
  ResidualLoss(
      TrainingLog.Subproblem subproblem,
      Window window,
      Terms terms,
      double timeUnit,
      double[] units) {
    this.window = window;
    this.terms = terms;
    equations = subproblem.equations();
    times = subproblem.times().clone();
    anchor = subproblem.anchor();
    int n = times.length;
    slices = new Ode.Slice[n];
    residualWeight = Arrays.stream(units).map(u -> timeUnit * timeUnit / (u * u * n)).toArray();
    anchorWeight =
        Arrays.stream(units).map(u -> window.hard() ? 0 : terms.penalty / (u * u)).toArray();
    residualTerms = new double[n * units.length];
    anchorTerms = new double[units.length];
    lossWeight = new double[residualTerms.length];
    gradientWeight = new double[residualTerms.length];
    prepare();
  }

  /** The equations and the weights at the present points. */
  private void prepare() {
    Arrays.setAll(slices, i -> equations.apply(times[i]));
    Arrays.setAll(lossWeight, k -> weight(k, 0));
    System.arraycopy(lossWeight, 0, gradientWeight, 0, lossWeight.length);
  }

  double[] times() {
    return times;
  }

  int weights() {
    return window.weights().length;
  }

  int rounds() {
    return terms.sampling.rounds();
  }

  /** Places the points, and returns the network's inputs there. Even ones are in place already. */
  double[] sample(SplittableRandom random, Network network) {
    int inner = times.length - 2;
    if (!terms.sampling.equals(Sampling.EVEN)) {
      System.arraycopy(network.weights(), 0, window.weights(), 0, weights());
      double[] shares = terms.sampling.shares(inner, random, this::residual).clone();
      Check.that(
          shares.length == inner && Arrays.stream(shares).allMatch(s -> s >= 0 && s <= 1),
          "the sampling must give " + inner + " shares, each from 0 to 1");
      Arrays.sort(shares);
      System.arraycopy(Vectors.map(shares, this::time), 0, times, 1, inner);
      prepare();
    }
    return window.inputs(times);
  }

  private double time(double share) {
    return share == 1 ? window.to() : window.from() + share * (window.to() - window.from());
  }

  /** |R| at a share of the window, in the units of the loss. */
  private double residual(double share) {
    int d = anchor.length;
    double[] y = new double[d];
    double[] dy = new double[d];
    double[] rate = new double[d];
    window.evaluate(new double[] {time(share)}, y, dy);
    equations.apply(time(share)).evaluate(y, rate, null);
    return Math.sqrt(
        times.length
            * Vectors.sum(d, j -> residualWeight[j] * (dy[j] - rate[j]) * (dy[j] - rate[j])));
  }

  /** Sets the weights of the next gradient from the last pass or, if frozen, to the loss's own. */
  void reweigh(boolean frozen) {
    if (terms.weighting.equals(Weighting.EVEN)) {
      return;
    }
    int d = anchor.length;
    double earlier = Arrays.stream(anchorTerms).sum();
    for (int first = 0; first < residualTerms.length; first += d) {
      double before = frozen || !Double.isFinite(earlier) ? 0 : earlier;
      for (int k = first; k < first + d; k++) {
        gradientWeight[k] = weight(k, before);
        earlier += residualTerms[k];
      }
    }
  }

  private double weight(int k, double earlier) {
    int j = k % anchor.length;
    double share = (times[k / anchor.length] - window.from()) / (window.to() - window.from());
    double weight = terms.weighting.of(j, share, earlier);
    return residualWeight[j] * Check.nonNegative("a weight in the loss", weight);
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
        residualTerms[i * d + j] = lossWeight[i * d + j] * residual * residual;
        loss += residualTerms[i * d + j];
        slopeBar[j] = 2 * gradientWeight[i * d + j] * residual;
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
            window.scale()[j] * (factor * stateBar + window.factorDerivative(t) * slopeBar[j]);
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
