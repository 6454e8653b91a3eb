package gliopinn.internal.network;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import gliopinn.internal.Vectors;
import java.util.Arrays;

/** The engine on DJL with PyTorch, in float64 on one thread. */
final class TorchBackend implements Backend {
  static {
    // PyTorch adds in another order on more threads, and results must not depend on their number.
    System.getProperties().putIfAbsent("ai.djl.pytorch.num_threads", "1");
    System.getProperties().putIfAbsent("ai.djl.pytorch.num_interop_threads", "1");
  }

  static NDManager newManager() {
    return NDManager.newBaseManager(Device.cpu(), "PyTorch");
  }

  @Override
  public Network open(Shape shape, double[] weights, double[] times, int threads) {
    return new TorchNetwork(shape, weights, times);
  }

  @Override
  public void evaluate(
      Shape shape, double[] weights, double[] times, double[] value, double[] slope) {
    try (NDManager manager = newManager()) {
      NDList layers = layers(shape, manager.create(weights));
      NDList out = forward(shape, layers, manager.create(times).reshape(-1, 1));
      System.arraycopy(out.get(0).toDoubleArray(), 0, value, 0, value.length);
      System.arraycopy(out.get(1).toDoubleArray(), 0, slope, 0, slope.length);
    }
  }

  @Override
  public double[] firstLayer(Shape shape, double[] weights, double[] times) {
    try (NDManager manager = newManager()) {
      NDList layers = layers(shape, manager.create(weights));
      NDArray t = manager.create(times).reshape(-1, 1);
      return t.matMul(layers.get(0)).add(layers.get(1)).tanh().toDoubleArray();
    }
  }

  /** Views of the flat weights: a matrix, then its biases, for each layer. */
  static NDList layers(Shape shape, NDArray flat) {
    long[] cuts = new long[2 * shape.depth() + 1];
    for (int i = 0; i < cuts.length; i++) {
      cuts[i] = shape.offset(i / 2 + 1) - (i % 2 == 0 ? shape.fanOut(i / 2) : 0L);
    }
    NDList views = flat.split(cuts);
    for (int l = 0; l <= shape.depth(); l++) {
      views.set(2 * l, views.get(2 * l).reshape(shape.fanIn(l), shape.fanOut(l)));
    }
    return views;
  }

  /**
   * The outputs and their time derivatives. DJL cannot take the gradient of a gradient, so the
   * derivative is carried forward through the layers beside the value.
   */
  static NDList forward(Shape shape, NDList layers, NDArray t) {
    NDArray slope = layers.get(0);
    NDArray value = t.mul(slope).addi(layers.get(1));
    for (int i = 2; i < layers.size(); i += 2) {
      NDList a = activate(shape, value);
      slope = slope.mul(a.get(1)).matMul(layers.get(i));
      value = a.get(0).matMul(layers.get(i)).addi(layers.get(i + 1));
    }
    return new NDList(value, slope);
  }

  /**
   * σ(z) and σ′(z). A σ that is written in Java enters the graph as its tangent at z, which has the
   * same value and gradient.
   */
  private static NDList activate(Shape shape, NDArray z) {
    NDManager manager = z.getManager();
    if (shape.isTanh()) {
      NDArray a = z.tanh();
      return new NDList(a, manager.create(1.0).sub(a.square()));
    }
    double[] at = z.toDoubleArray();
    var sigma = Arrays.stream(at).mapToObj(shape::activate).toList();
    NDList f = new NDList();
    for (int order : new int[] {0, 1, 2}) {
      f.add(manager.create(Vectors.map(sigma, s -> s.getDerivative(order)), z.getShape()));
    }
    NDArray change = z.sub(manager.create(at, z.getShape()));
    return new NDList(change.mul(f.get(1)).add(f.get(0)), change.mul(f.get(2)).add(f.get(1)));
  }
}
