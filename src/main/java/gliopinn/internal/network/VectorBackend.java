package gliopinn.internal.network;

/** The engine in pure Java. */
final class VectorBackend implements Backend {

  @Override
  public Network open(Shape shape, double[] weights, double[] times, int threads) {
    return new VectorNetwork(shape, weights, times, threads, Kernels.best());
  }

  @Override
  public void evaluate(
      Shape shape, double[] weights, double[] times, double[] value, double[] slope) {
    shape.evaluate(weights, times, value, slope);
  }

  @Override
  public double[] firstLayer(Shape shape, double[] weights, double[] times) {
    int width = shape.width();
    double[] a = new double[times.length * width];
    for (int i = 0; i < times.length; i++) {
      for (int j = 0; j < width; j++) {
        a[i * width + j] = Tanh.of(times[i] * weights[j] + weights[width + j]);
      }
    }
    return a;
  }
}
