package gliopinn.bench;

import java.util.Map;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The most floating-point work that one core can do, on vectors as wide as the engine's. */
final class Peak {
  private static final VectorSpecies<Double> S =
      DoubleVector.SPECIES_PREFERRED.length() > 8
          ? DoubleVector.SPECIES_512
          : DoubleVector.SPECIES_PREFERRED;

  private Peak() {}

  static int bits() {
    return S.vectorBitSize();
  }

  static Map<String, Object> run() {
    double[] sink = new double[8];
    double operations = 0;
    for (int i = 0; i < 2_000; i++) {
      operations += spin(5_000, sink);
    }
    return Map.of("operations", operations);
  }

  /**
   * Runs independent chains of fused multiply-adds on registers alone.
   *
   * @param sink takes the result, so that the compiler keeps the loop
   * @return the floating-point operations done
   */
  private static double spin(int rounds, double[] sink) {
    DoubleVector x = DoubleVector.fromArray(S, sink, 0).mul(0).add(1e-9);
    DoubleVector c0 = x.add(1), c1 = x.add(2), c2 = x.add(3), c3 = x.add(4);
    DoubleVector c4 = x.add(5), c5 = x.add(6), c6 = x.add(7), c7 = x.add(8);
    DoubleVector c8 = x.add(9), c9 = x.add(10), c10 = x.add(11), c11 = x.add(12);
    for (int i = 0; i < rounds; i++) {
      c0 = x.fma(x, c0);
      c1 = x.fma(x, c1);
      c2 = x.fma(x, c2);
      c3 = x.fma(x, c3);
      c4 = x.fma(x, c4);
      c5 = x.fma(x, c5);
      c6 = x.fma(x, c6);
      c7 = x.fma(x, c7);
      c8 = x.fma(x, c8);
      c9 = x.fma(x, c9);
      c10 = x.fma(x, c10);
      c11 = x.fma(x, c11);
    }
    c0.add(c1)
        .add(c2)
        .add(c3)
        .add(c4)
        .add(c5)
        .add(c6)
        .add(c7)
        .add(c8)
        .add(c9)
        .add(c10)
        .add(c11)
        .intoArray(sink, 0);
    return 2.0 * 12 * S.length() * rounds;
  }
}
