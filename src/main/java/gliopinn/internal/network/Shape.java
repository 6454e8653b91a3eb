package gliopinn.internal.network;

import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import org.hipparchus.analysis.differentiation.UnivariateDerivative2;

/**
 * A fully connected network from one input, time, to a few outputs (Section 3.1 of arXiv
 * 2608.18974). A hidden layer is a = σ(z), with z = W·a⁻ + b from the layer below, and its time
 * derivative is a′ = σ′(z)·W·a⁻′.
 *
 * <p>Its weights are one flat array. Layer by layer it holds the matrix, a row per input, and then
 * the biases as one more row.
 *
 * @param depth the number of hidden layers
 * @param width the neurons in each hidden layer
 * @param outputs the number of outputs
 * @param activation σ, with its first two derivatives
 */
public record Shape(
    int depth, int width, int outputs, UnaryOperator<UnivariateDerivative2> activation) {
  /** The paper's activation. The engines know it, and use kernels of their own for it. */
  public static final UnaryOperator<UnivariateDerivative2> TANH = UnivariateDerivative2::tanh;

  public Shape(int depth, int width, int outputs) {
    this(depth, width, outputs, TANH);
  }

  public boolean isTanh() {
    return activation.equals(TANH);
  }

  /** σ(z), σ′(z) and σ″(z). */
  UnivariateDerivative2 activate(double z) {
    return activation.apply(new UnivariateDerivative2(z, 1, 0));
  }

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
  public double[] randomWeights(SplittableRandom random) {
    double[] weights = new double[size()];
    for (int l = 0; l <= depth; l++) {
      double limit = 1 / Math.sqrt(fanIn(l));
      for (int i = offset(l), end = offset(l + 1); i < end; i++) {
        weights[i] = limit * (2 * random.nextDouble() - 1);
      }
    }
    return weights;
  }

  /** The outputs at some times and their time derivatives, one point at a time. */
  void evaluate(double[] weights, double[] times, double[] value, double[] slope) {
    // Each neuron's value and then its derivative, in the layer below and in this one.
    double[] below = new double[2 * width];
    double[] here = new double[2 * width];
    for (int p = 0; p < times.length; p++) {
      for (int j = 0; j < width; j++) {
        activate(here, j, times[p] * weights[j] + weights[width + j], weights[j]);
      }
      for (int l = 1, at = 2 * width; l <= depth; at += (width + 1) * fanOut(l++)) {
        double[] free = below;
        below = here;
        here = free;
        for (int j = 0, out = fanOut(l); j < out; j++) {
          double z = 0;
          double dz = 0;
          for (int i = 0; i < width; i++) {
            z += below[2 * i] * weights[at + i * out + j];
            dz += below[2 * i + 1] * weights[at + i * out + j];
          }
          z += weights[at + width * out + j];
          if (l < depth) {
            activate(here, j, z, dz);
          } else {
            value[p * out + j] = z;
            slope[p * out + j] = dz;
          }
        }
      }
    }
  }

  private void activate(double[] layer, int neuron, double z, double dz) {
    if (isTanh()) {
      double a = Tanh.of(z);
      layer[2 * neuron] = a;
      layer[2 * neuron + 1] = dz * (1 - a * a);
    } else {
      UnivariateDerivative2 a = activate(z);
      layer[2 * neuron] = a.getValue();
      layer[2 * neuron + 1] = dz * a.getFirstDerivative();
    }
  }
}
