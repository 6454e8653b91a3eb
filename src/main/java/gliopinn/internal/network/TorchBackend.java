package gliopinn.internal.network;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;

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
      NDList out = forward(layers, manager.create(times).reshape(-1, 1));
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
  static NDList forward(NDList layers, NDArray t) {
    NDArray one = t.getManager().create(1.0);
    NDArray slope = layers.get(0);
    NDArray value = t.mul(slope).addi(layers.get(1));
    for (int i = 2; i < layers.size(); i += 2) {
      NDArray a = value.tanh();
      slope = slope.mul(one.sub(a.square())).matMul(layers.get(i));
      value = a.matMul(layers.get(i)).addi(layers.get(i + 1));
    }
    return new NDList(value, slope);
  }
}
