package gliopinn.pinn;

import gliopinn.internal.Check;
import gliopinn.internal.network.Network;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * The loss on one window as an {@link Optimizer} sees it: a function of the network's weights, with
 * a budget of epochs. An epoch is one evaluation of the loss and its gradient. Not thread-safe.
 */
public final class Objective {
  private final Network network;
  private final ResidualLoss residuals;
  private final SplittableRandom random;
  private final Consumer<Objective> afterEpoch;
  private final int epochs;
  private int epoch;
  private int round = -1;
  private boolean frozen;
  private double loss;

  /** The loss at epoch 0, if this has seen it. */
  double first;

  /** The lowest loss on the present points, its epoch, and its parts. */
  double best = Double.POSITIVE_INFINITY;

  int bestEpoch;
  double[] bestParts = {};

  /**
   * From an epoch on. The listener is called after each finite loss, before its epoch is counted.
   */
  Objective(
      Network network,
      ResidualLoss residuals,
      SplittableRandom random,
      int epoch,
      int epochs,
      Consumer<Objective> afterEpoch) {
    this.network = network;
    this.residuals = residuals;
    this.random = random;
    this.epoch = epoch;
    this.epochs = epochs;
    this.afterEpoch = afterEpoch;
  }

  /**
   * Takes an epoch at the present weights. It is false if none is left, or if the loss is not
   * finite.
   */
  public boolean next() {
    if (epoch == epochs) {
      return false;
    }
    int due = (int) ((long) epoch * residuals.rounds() / epochs);
    if (round < 0 || (due > round && !frozen)) {
      network.setTimes(residuals.sample(random, network));
      best = round < 0 ? best : Double.MAX_VALUE; // Losses on other points cannot be compared.
      round = due;
    }
    residuals.reweigh(frozen);
    boolean failedBefore = hasFailed();
    loss = network.lossAndGradient(residuals);
    first = epoch == 0 ? loss : first;
    if (loss < best || Double.isInfinite(best)) { // At worst the first weights are kept.
      bestParts = residuals.parts();
      bestEpoch = epoch;
    }
    if (hasFailed()) {
      epoch += failedBefore ? 1 : 0; // The budget also ends an optimizer that goes on regardless.
      return false;
    }
    if (loss < best) {
      network.save();
      best = loss;
    }
    afterEpoch.accept(this);
    epoch++;
    return true;
  }

  boolean hasFailed() {
    return !Double.isFinite(loss);
  }

  /** The epochs taken so far. */
  public int epoch() {
    return epoch;
  }

  /** The budget. */
  public int epochs() {
    return epochs;
  }

  /** The loss of the last epoch. */
  public double loss() {
    return loss;
  }

  /** The gradient of the last epoch, laid out like the weights. */
  public double[] gradient() {
    return network.gradient();
  }

  /** A copy of the weights and biases. */
  public double[] weights() {
    return network.weights();
  }

  /** Replaces them. */
  public void setWeights(double[] weights) {
    Check.range("the number of weights", weights.length, residuals.weights(), residuals.weights());
    network.setWeights(weights);
  }

  /** One step of Adam along the last gradient, with the moments of its earlier steps. */
  public void adamStep(double rate) {
    network.step(rate);
  }

  /**
   * From the next epoch on, the points stay and the weighting ignores the earlier loss. The
   * gradient is then that of one fixed function, as a line search needs.
   */
  public void freeze() {
    frozen = true;
  }
}
