package gliopinn.internal.network;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDArrays;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.training.GradientCollector;

/**
 * A network whose gradient comes from PyTorch's autograd. Adam is written out because DJL's own
 * keeps its settings in float32 and places ε differently. Each call frees its tensors as it ends,
 * so memory does not grow.
 */
final class TorchNetwork implements Network {
  /** DJL allows one gradient collector in a process at a time. */
  private static final Object COLLECTOR = new Object();

  private final NDManager manager = TorchBackend.newManager();
  private final AdamStep adam = new AdamStep();
  private final Shape shape;
  private final int points;
  private final NDArray firstMoment;
  private final NDArray secondMoment;
  private NDArray times;
  private NDArray weights;
  private NDArray gradient;
  private NDArray saved;

  TorchNetwork(Shape shape, double[] start, double[] times) {
    this.shape = shape;
    points = times.length;
    this.times = manager.create(times).reshape(-1, 1);
    weights = manager.create(start).duplicate();
    firstMoment = weights.zerosLike();
    secondMoment = weights.zerosLike();
    gradient = weights.zerosLike();
    saved = weights.duplicate();
  }

  @Override
  public double lossAndGradient(Loss loss) {
    synchronized (COLLECTOR) {
      try (NDScope scope = new NDScope()) {
        scope.suppressNotUsedWarning();
        NDList layers = TorchBackend.layers(shape, weights);
        layers.forEach(layer -> layer.setRequiresGradient(true));
        double total = backward(layers, loss);
        NDList parts = new NDList();
        layers.forEach(layer -> parts.add(layer.getGradient().flatten()));
        gradient = replace(gradient, NDArrays.concat(parts));
        return total;
      }
    }
  }

  private double backward(NDList layers, Loss loss) {
    try (GradientCollector collector = manager.getEngine().newGradientCollector()) {
      NDList out = TorchBackend.forward(shape, layers, times);
      double[] value = out.get(0).toDoubleArray();
      double[] slope = out.get(1).toDoubleArray();
      double total = loss.apply(0, points, value, slope);
      NDArray byValue = out.get(0).mul(manager.create(value, out.get(0).getShape()));
      NDArray bySlope = out.get(1).mul(manager.create(slope, out.get(1).getShape()));
      collector.backward(byValue.add(bySlope).sum());
      return total;
    }
  }

  private static NDArray replace(NDArray old, NDArray fresh) {
    old.close();
    NDScope.unregister(fresh);
    return fresh;
  }

  @Override
  public void step(double rate) {
    adam.advance(rate);
    try (NDScope scope = new NDScope()) {
      scope.suppressNotUsedWarning();
      // The moments are kept without their factors 1 − β, which saves passes over the weights.
      double root = adam.correction * Math.sqrt(1 - AdamStep.BETA2);
      firstMoment.muli(AdamStep.BETA1).addi(gradient);
      secondMoment.muli(AdamStep.BETA2).addi(gradient.mul(gradient));
      NDArray denominator = secondMoment.sqrt().addi(AdamStep.EPSILON / root);
      weights.subi(firstMoment.div(denominator).muli(adam.size * (1 - AdamStep.BETA1) / root));
    }
  }

  @Override
  public double[] gradient() {
    return gradient.toDoubleArray();
  }

  @Override
  public double[] weights() {
    return weights.toDoubleArray();
  }

  @Override
  public void setWeights(double[] flat) {
    try (NDArray given = manager.create(flat)) {
      weights = replace(weights, given.duplicate());
    }
  }

  @Override
  public void setTimes(double[] others) {
    times = replace(times, manager.create(others, times.getShape()));
  }

  @Override
  public void save() {
    saved = replace(saved, weights.duplicate());
  }

  @Override
  public double[] savedWeights() {
    return saved.toDoubleArray();
  }

  @Override
  public void close() {
    manager.close();
  }
}
