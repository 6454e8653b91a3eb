package gliopinn.internal.network;

import java.util.SplittableRandom;

/**
 * The size of a fully connected tanh network from one input, time, to a few outputs.
 *
 * <p>Its weights are one flat array. Layer by layer it holds the matrix, a row per input, and then
 * the biases as one more row.
 *
 * @param depth the number of hidden layers
 * @param width the neurons in each hidden layer
 * @param outputs the number of outputs
 */
public record Shape(int depth, int width, int outputs) {

  int fanIn(int layer) {
    return layer == 0 ? 1 : width;
  }

  int fanOut(int layer) {
    return layer == depth ? outputs : width;
  }

  /** Where a layer starts in the flat weights. */
  int offset(int layer) {
    int offset = 0;
    for (int l = 0; l < layer; l++) {
      offset += (fanIn(l) + 1) * fanOut(l);
    }
    return offset;
  }

  /** The number of weights and biases. */
  public int size() {
    return offset(depth + 1);
  }

  /** Weights and biases uniform in ±1/√(fan-in), which is how PyTorch starts a linear layer. */
  public double[] draw(SplittableRandom random) {
    double[] weights = new double[size()];
    for (int l = 0; l <= depth; l++) {
      double limit = 1 / Math.sqrt(fanIn(l));
      for (int i = offset(l), end = offset(l + 1); i < end; i++) {
        weights[i] = limit * (2 * random.nextDouble() - 1);
      }
    }
    return weights;
  }

  /** The outputs at one time and their time derivatives, by the plain method. */
  void evaluate(double[] weights, double t, double[] value, double[] slope) {
    double[] a = {t};
    double[] da = {1};
    int at = 0;
    for (int l = 0; l <= depth; l++) {
      int in = fanIn(l);
      int out = fanOut(l);
      double[] z = new double[out];
      double[] dz = new double[out];
      for (int i = 0; i < in; i++, at += out) {
        for (int j = 0; j < out; j++) {
          z[j] += a[i] * weights[at + j];
          dz[j] += da[i] * weights[at + j];
        }
      }
      for (int j = 0; j < out; j++) {
        z[j] += weights[at++];
        if (l < depth) {
          z[j] = Tanh.of(z[j]);
          dz[j] *= 1 - z[j] * z[j];
        }
      }
      a = z;
      da = dz;
    }
    System.arraycopy(a, 0, value, 0, outputs);
    System.arraycopy(da, 0, slope, 0, outputs);
  }
}
