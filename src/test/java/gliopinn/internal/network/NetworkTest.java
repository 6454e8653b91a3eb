package gliopinn.internal.network;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import gliopinn.Fixtures;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class NetworkTest {
  private static final Network.Loss LOSS =
      (from, to, value, slope) -> loss(from * 2, to * 2, value, slope);

  private static double loss(int from, int to, double[] value, double[] slope) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      double residual = slope[i] - value[i] * value[i] - 1;
      sum += residual * residual / 100;
      value[i] *= -4 * residual / 100;
      slope[i] = 2 * residual / 100;
    }
    return sum;
  }

  private static double[] times(int n) {
    return new SplittableRandom(n).doubles(n, -1, 2).toArray();
  }

  private static double[] train(Network network, int epochs) {
    try (network) {
      for (int epoch = 0; epoch < epochs; epoch++) {
        network.lossAndGradient(LOSS);
        network.save();
        network.step(1e-3);
      }
      return network.savedWeights();
    }
  }

  @Test
  void tanhIsAccurateToRounding() {
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 200_000; i++) {
      double x = Math.scalb(random.nextDouble(-1, 1), random.nextInt(-30, 7));
      assertEquals(StrictMath.tanh(x), Tanh.of(x), 4 * Math.ulp(StrictMath.tanh(x)));
    }
    assertEquals(Double.NaN, Tanh.of(Double.NaN));
    assertEquals(-1, Tanh.of(Double.NEGATIVE_INFINITY));
  }

  @Test
  void slopeAndGradientMatchFiniteDifferences() {
    Shape shape = new Shape(3, 9, 2);
    double[] weights = shape.randomWeights(new SplittableRandom(2));
    double[] t = times(71);
    double[] value = new double[6];
    double[] slope = new double[6];
    Backend.vector()
        .evaluate(shape, weights, new double[] {0.3 - 1e-6, 0.3, 0.3 + 1e-6}, value, slope);
    assertEquals((value[4] - value[0]) / 2e-6, slope[2], 1e-9);
    try (Network network = Backend.vector().open(shape, weights, t, 1)) {
      assertEquals(plainLoss(shape, weights, t), network.lossAndGradient(LOSS), 1e-13);
      double[] gradient = network.gradient();
      for (int i = 0; i < weights.length; i++) {
        double[] up = weights.clone();
        double[] down = weights.clone();
        up[i] += 1e-6;
        down[i] -= 1e-6;
        assertEquals(
            (plainLoss(shape, up, t) - plainLoss(shape, down, t)) / 2e-6, gradient[i], 1e-8);
      }
    }
  }

  private static double plainLoss(Shape shape, double[] weights, double[] t) {
    double[] value = new double[2 * t.length];
    double[] slope = new double[value.length];
    Backend.vector().evaluate(shape, weights, t, value, slope);
    return LOSS.apply(0, t.length, value, slope);
  }

  @ParameterizedTest
  @CsvSource({"4,100,250", "5,150,250", "1,8,2", "2,16,33", "3,7,129", "2,23,65"})
  void enginesAgree(int depth, int width, int points) {
    Shape shape = new Shape(depth, width, 2);
    double[] weights = shape.randomWeights(new SplittableRandom(width));
    try (Network vector = Backend.vector().open(shape, weights, times(points), 2);
        Network torch = Backend.torch().open(shape, weights, times(points), 1)) {
      assertEquals(torch.lossAndGradient(LOSS), vector.lossAndGradient(LOSS), 1e-12);
      assertArrayEquals(torch.gradient(), vector.gradient(), 1e-12);
    }
    assertArrayEquals(
        train(Backend.torch().open(shape, weights, times(points), 1), 6),
        train(Backend.vector().open(shape, weights, times(points), 1), 6),
        1e-10);
    assertEquals("true", System.getProperty("OPT_OUT_TRACKING"));
  }

  @Test
  void adamIsKingmaAndBasAlgorithm() {
    Shape shape = new Shape(1, 3, 2);
    double[] w = shape.randomWeights(new SplittableRandom(3));
    double[] m = new double[w.length];
    double[] v = new double[w.length];
    double[] trained = train(Backend.vector().open(shape, w, times(5), 1), 21);
    for (int k = 1; k <= 20; k++) {
      try (Network network = Backend.vector().open(shape, w, times(5), 1)) {
        network.lossAndGradient(LOSS);
        double[] g = network.gradient();
        for (int i = 0; i < w.length; i++) {
          m[i] = 0.9 * m[i] + 0.1 * g[i];
          v[i] = 0.999 * v[i] + 0.001 * g[i] * g[i];
          w[i] -=
              1e-3
                  * m[i]
                  / (1 - Math.pow(0.9, k))
                  / (Math.sqrt(v[i] / (1 - Math.pow(0.999, k))) + 1e-8);
        }
      }
    }
    assertArrayEquals(w, trained, 1e-14);
  }

  private static int fingerprint(int threads) {
    Shape shape = new Shape(3, 37, 2);
    double[] weights = shape.randomWeights(new SplittableRandom(4));
    return Arrays.hashCode(train(Backend.vector().open(shape, weights, times(250), threads), 150));
  }

  @Test
  void threadsDoNotChangeABit() {
    int one = fingerprint(1);
    for (int threads : new int[] {2, 3, 8}) {
      assertEquals(one, fingerprint(threads));
    }
  }

  @Test
  @Tag("slow")
  void aCompiledEpochAllocatesNothing() throws Exception {
    // In a JVM that waits for its compiler, so that the machine's load cannot change the outcome.
    List<String> options =
        List.of("--add-modules=jdk.incubator.vector", "-Xbatch", "-Dallocation=true");
    Fixtures.assertMentions(output(Fixtures.javaHome(), options), "allocated 0 bytes");
  }

  private static long leastAllocation() {
    Shape shape = new Shape(2, 40, 2);
    ThreadMXBean bean = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long least = Long.MAX_VALUE;
    try (Network network =
        Backend.vector().open(shape, shape.randomWeights(new SplittableRandom(5)), times(100), 1)) {
      for (int round = 0; round < 20_000 && least > 0; round++) {
        long before = bean.getCurrentThreadAllocatedBytes();
        network.lossAndGradient(LOSS);
        network.save();
        network.step(1e-3);
        least = Math.min(least, bean.getCurrentThreadAllocatedBytes() - before);
      }
    }
    return least;
  }

  /** This JDK, and any Java 17 or 25 installed beside it. */
  static Stream<Path> javas() throws Exception {
    List<Path> homes = new ArrayList<>(List.of(Fixtures.javaHome().toRealPath()));
    try (var others = Files.list(Fixtures.javaHome().getParent())) {
      for (Path home : others.toList()) {
        Path release = home.resolve("release");
        if (Files.isRegularFile(release)
            && Files.readString(release).matches("(?s).*JAVA_VERSION=\"(17|25)\\b.*")) {
          homes.add(home.toRealPath());
        }
      }
    }
    return homes.stream().distinct();
  }

  @ParameterizedTest
  @MethodSource("javas")
  @Tag("slow")
  void everyVectorWidthGivesTheSameBits(Path javaHome) throws Exception {
    String expected = "fingerprint " + fingerprint(1);
    for (int bits = 128; bits <= Kernels.best().bits(); bits *= 2) {
      List<String> options =
          List.of("--add-modules=jdk.incubator.vector", "-XX:MaxVectorSize=" + bits / 8);
      Fixtures.assertMentions(output(javaHome, options), expected, "bits " + bits);
    }
    String plain = output(javaHome, List.of());
    Fixtures.assertMentions(plain, expected, "bits 0");
    assertTrue(plain.contains("--add-modules=jdk.incubator.vector"));
  }

  private static String output(Path javaHome, List<String> options) throws Exception {
    Process child =
        Fixtures.jvm(javaHome, options, NetworkTest.class.getName())
            .redirectErrorStream(true)
            .start();
    return new String(child.getInputStream().readAllBytes());
  }

  public static void main(String[] args) {
    System.out.println(
        Boolean.getBoolean("allocation")
            ? "allocated " + leastAllocation() + " bytes"
            : "fingerprint " + fingerprint(2) + " bits " + Kernels.best().bits());
  }
}
