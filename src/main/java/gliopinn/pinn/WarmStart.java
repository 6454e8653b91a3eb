package gliopinn.pinn;

import gliopinn.internal.Check;
import gliopinn.internal.network.Shape;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The starting weights of a window: those of an earlier solve if they fit, or new ones. */
final class WarmStart {
  /** Weights are reused if a window's ends have moved by less than this share of it; empirical. */
  private static final double MAX_SHIFT = 0.1;

  /** New hidden weights are about this times target^(1/width), and at most about 1; empirical. */
  private static final double WEIGHT_SCALE = 2.5;

  /** Each is then multiplied by a random number from the first of these to their sum. */
  private static final double MIN_JITTER = 0.8, JITTER = 0.4;

  /** New biases are spread evenly, with jitter, from minus this to this; empirical. */
  private static final double MAX_BIAS = 1.2;

  private final Shape shape;
  private final SplittableRandom random;

  /** Earlier windows by their starting time: the time they end at, then their weights. */
  private final TreeMap<Double, double[]> earlier = new TreeMap<>();

  WarmStart(Shape shape, long seed, double[] packed) {
    this.shape = shape;
    random = new SplittableRandom(seed);
    int each = 2 + shape.size();
    Check.that(packed.length % each == 0, "the warm start is from another solver or problem");
    for (int at = 0; at < packed.length; at += each) {
      earlier.put(packed[at], Arrays.copyOfRange(packed, at + 1, at + each));
    }
  }

  /** Each window's two ends and weights, one after another. Checkpoints store this layout. */
  static double[] pack(List<Window> windows) {
    DoubleBuffer packed =
        DoubleBuffer.allocate(windows.size() * (2 + windows.get(0).shape().size()));
    windows.forEach(window -> packed.put(window.from()).put(window.to()).put(window.weights()));
    return packed.array();
  }

  /** The end of the earlier window that began at time t, if there is one. */
  OptionalDouble endOfWindowAt(double t) {
    double[] window = earlier.get(t);
    return window == null ? OptionalDouble.empty() : OptionalDouble.of(window[0]);
  }

  /**
   * For Adam: the earlier weights of the window that began nearest, if it is near, and only once.
   * Its end does not count, since an event may have cut it short.
   */
  Optional<double[]> kept(double from, double to) {
    return Stream.of(earlier.floorKey(from), earlier.ceilingKey(from))
        .filter(t -> t != null && Math.abs(t - from) < MAX_SHIFT * Math.abs(to - from))
        .min(Comparator.comparingDouble(t -> Math.abs(t - from)))
        .map(earlier::remove)
        .map(window -> Arrays.copyOfRange(window, 1, window.length));
  }

  /** For fast training: those of nearly the same window, once; or else new ones that output 0. */
  double[] weights(double from, double to, double target) {
    for (Map.Entry<Double, double[]> near :
        Arrays.asList(earlier.floorEntry(from), earlier.ceilingEntry(from))) {
      if (near != null
          && Math.abs(near.getKey() - from) + Math.abs(near.getValue()[0] - to)
              < MAX_SHIFT * Math.abs(to - from)) {
        earlier.remove(near.getKey());
        return Arrays.copyOfRange(near.getValue(), 1, 1 + shape.size());
      }
    }
    int width = shape.width();
    // Smaller hidden weights come closer to spanning the polynomials, but need larger output
    // weights.
    double size = Math.min(1, WEIGHT_SCALE * Math.pow(target, 1.0 / width));
    double[] weights = new double[shape.size()];
    for (int k = 0; k < width; k++) {
      weights[k] = size * (MIN_JITTER + JITTER * random.nextDouble());
      weights[width + k] = MAX_BIAS * (2 * (k + random.nextDouble(0.25, 0.75)) / width - 1);
    }
    return weights;
  }
}
