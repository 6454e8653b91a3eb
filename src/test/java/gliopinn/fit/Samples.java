package gliopinn.fit;

import gliopinn.Fixtures;
import gliopinn.control.Problem;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/** Simulated measurements, from closed forms, and those in files. */
final class Samples {
  private Samples() {}

  /** Columns t and y, at n even times after 0, with Gaussian noise. */
  static Table table(DoubleUnaryOperator y, double end, int n, double noise, long seed) {
    Random random = new Random(seed * 7919 + 13);
    double[] t = IntStream.rangeClosed(1, n).mapToDouble(i -> end * i / n).toArray();
    double[] values = new double[n];
    for (int i = 0; i < n; i++) {
      values[i] = y.applyAsDouble(t[i]) + noise * random.nextGaussian();
    }
    return Table.create("data", DoubleColumn.create("t", t), DoubleColumn.create("y", values));
  }

  static Measurements of(DoubleUnaryOperator y, double end, int n, double noise, long seed) {
    return Measurements.in(table(y, end, n, noise, seed));
  }

  static double logistic(double t) {
    return 4 / (1 + 7 * Math.exp(-0.8 * t));
  }

  static Problem model(String name) {
    return Problem.read(Fixtures.RESOURCES.resolve("fits").resolve(name + ".model"));
  }

  static Measurements file(String name) {
    return Measurements.in(Fixtures.RESOURCES.resolve("fits").resolve(name));
  }
}
