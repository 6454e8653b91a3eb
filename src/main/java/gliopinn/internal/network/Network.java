package gliopinn.internal.network;

/**
 * A network in training on a batch of times. It is given only times and cotangents (the derivatives
 * of the loss by its outputs), so the equations stay in plain Java whatever the engine.
 */
public interface Network extends AutoCloseable {
  /** The most points that the vector engine takes at once. It decides the order of every sum. */
  int CHUNK = 64;

  /** A loss that is a sum over the batch. Arrays hold all outputs of point 0, then of point 1... */
  @FunctionalInterface
  interface Loss {
    /**
     * The loss of points {@code from} to {@code to - 1}. It overwrites their values and slopes with
     * the loss's derivatives by them. Several threads may call it at once, on different points.
     */
    double apply(int from, int to, double[] value, double[] slope);
  }

  /** Computes the loss at the present weights, and stores its gradient. */
  double lossAndGradient(Loss loss);

  /** The gradient of the last loss, laid out like the weights. */
  double[] gradient();

  /** One Adam step along the gradient of the last loss. */
  void step(double rate);

  double[] weights();

  void setWeights(double[] weights);

  /** Replaces the batch by as many other times. Adam's moments stay. */
  void setTimes(double[] times);

  /** Saves the present weights. */
  void save();

  /** The weights last saved, or else the starting ones. */
  double[] savedWeights();

  @Override
  void close();
}
