package gliopinn.internal.network;

/** An engine: it evaluates networks, and opens them for training. */
public interface Backend {

  /** The fused pass on the Vector API. */
  static Backend vector() {
    return new VectorBackend();
  }

  /** DJL with PyTorch. */
  static Backend torch() {
    // DJL reports to its makers, through the cloud metadata address, unless these are set before
    // its first class loads.
    System.setProperty("OPT_OUT_TRACKING", "true");
    System.setProperty("ai.djl.offline", "true");
    try {
      Class.forName("ai.djl.pytorch.engine.PtEngine", false, Backend.class.getClassLoader());
    } catch (ClassNotFoundException | NoClassDefFoundError e) {
      throw new IllegalArgumentException(
          "engine torch needs DJL's pytorch-engine, pytorch-jni and pytorch-native-cpu on the class"
              + " path; add them, or use engine vector",
          e);
    }
    return new TorchBackend();
  }

  /** A network to train on these times, starting from these weights. */
  Network open(Shape shape, double[] weights, double[] times, int threads);

  /** The outputs and their time derivatives at some times, point after point. */
  void evaluate(Shape shape, double[] weights, double[] times, double[] value, double[] slope);

  /** The values of a first hidden layer of tanh at some times, point after point. */
  double[] firstLayer(Shape shape, double[] weights, double[] times);
}
