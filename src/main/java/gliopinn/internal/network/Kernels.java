package gliopinn.internal.network;

import gliopinn.internal.Warnings;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The inner loops of the vector engine, in plain Java. {@code SimdKernels} overrides each with the
 * same arithmetic in the same order. No sum runs across vector lanes, so the results are the same
 * bits at every vector width, and without the Vector API.
 *
 * <p>Activations take two rows per time point: its values, then their time derivatives.
 */
class Kernels {
  private static final Kernels BEST = load();
  private static final AtomicBoolean WARNED = new AtomicBoolean();

  Kernels() {}

  /** The kernels on the Vector API or, if its module is off, the plain ones after one warning. */
  static Kernels best() {
    if (BEST.bits() == 0 && !WARNED.getAndSet(true)) {
      Warnings.print(
          "the Vector API is off, so training is several times slower."
              + " Start Java with --add-modules=jdk.incubator.vector to switch it on.");
    }
    return BEST;
  }

  private static Kernels load() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return new Kernels();
    }
    try {
      Class<?> simd = Class.forName("gliopinn.internal.network.SimdKernels");
      return simd.asSubclass(Kernels.class).getDeclaredConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("the library was built without its vector kernels", e);
    }
  }

  /** The vector width in bits, or 0 without the Vector API. */
  int bits() {
    return 0;
  }

  /**
   * C = A·B, m by n with inner size k, where A(i, p) stands at i·aRow + p·aInner. The padding of C
   * may be written too.
   */
  void multiply(double[] a, int aRow, int aInner, Matrix b, Matrix c, int m, int n, int k) {
    for (int i = 0; i < m; i++) {
      int row = c.index(i, 0);
      Arrays.fill(c.data, row, row + n, 0);
      for (int p = 0; p < k; p++) {
        double x = a[Matrix.START + i * aRow + p * aInner];
        for (int j = 0, from = b.index(p, 0); j < n; j++) {
          c.data[row + j] = Math.fma(x, b.data[from + j], c.data[row + j]);
        }
      }
    }
  }

  /** Applies tanh to n values of each point, and the chain rule to their derivatives. */
  void activate(Matrix matrix, int points, int n) {
    double[] z = matrix.data;
    for (int i = 0; i < points; i++) {
      for (int j = matrix.index(2 * i, 0); j < matrix.index(2 * i, n); j++) {
        double a = Tanh.of(z[j]);
        z[j] = a;
        z[j + matrix.stride] *= 1 - a * a;
      }
    }
  }

  /** Backpropagates the points' cotangents through {@link #activate}, whose result is a. */
  void pullBack(double[] a, Matrix cotangents, int points, int n) {
    double[] bar = cotangents.data;
    int stride = cotangents.stride;
    for (int i = 0; i < points; i++) {
      for (int j = cotangents.index(2 * i, 0); j < cotangents.index(2 * i, n); j++) {
        double s = 1 - a[j] * a[j];
        bar[j] = bar[j] * s - a[j] * a[j + stride] * bar[j + stride] * 2;
        bar[j + stride] *= s;
      }
    }
  }

  /** Applies any activation σ, and leaves σ′(z) and σ″(z)·z′ in the derivatives. */
  static void activate(Shape shape, Matrix matrix, Matrix derivatives, int points) {
    double[] z = matrix.data;
    int stride = matrix.stride;
    for (int i = 0; i < points; i++) {
      for (int j = matrix.index(2 * i, 0); j < matrix.index(2 * i, shape.width()); j++) {
        var a = shape.activate(z[j]);
        derivatives.data[j] = a.getFirstDerivative();
        derivatives.data[j + stride] = a.getSecondDerivative() * z[j + stride];
        z[j] = a.getValue();
        z[j + stride] *= a.getFirstDerivative();
      }
    }
  }

  /** Backpropagates through that, given those derivatives. */
  static void pullBack(Matrix derivatives, Matrix cotangents, int points, int n) {
    double[] bar = cotangents.data;
    int stride = cotangents.stride;
    for (int i = 0; i < points; i++) {
      for (int j = cotangents.index(2 * i, 0); j < cotangents.index(2 * i, n); j++) {
        bar[j] = bar[j] * derivatives.data[j] + bar[j + stride] * derivatives.data[j + stride];
        bar[j + stride] *= derivatives.data[j];
      }
    }
  }

  /** Adds up the parts of the gradient, in order, and takes an Adam step on a range of weights. */
  void adam(double[] w, double[] m, double[] v, double[][] parts, int from, int to, AdamStep step) {
    for (int i = from; i < to; i++) {
      double g = parts[0][i];
      for (int p = 1; p < parts.length; p++) {
        g += parts[p][i];
      }
      m[i] = m[i] * AdamStep.BETA1 + g * (1 - AdamStep.BETA1);
      v[i] = v[i] * AdamStep.BETA2 + g * g * (1 - AdamStep.BETA2);
      w[i] -= m[i] * step.size / (Math.sqrt(v[i]) * step.correction + AdamStep.EPSILON);
    }
  }
}
