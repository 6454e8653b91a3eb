package gliopinn.pinn;

import gliopinn.internal.Grid;
import gliopinn.internal.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.util.FastMath;

/**
 * Where a window's collocation points lie. Its two ends are always among them, and this places the
 * others, as shares of the way from its anchor: 0 is the start, and 1 the end.
 */
@FunctionalInterface
public interface Sampling {
  /** Evenly spaced, as in the paper. */
  Sampling EVEN =
      Parts.named("even", (n, random, residual) -> Vectors.of(n, i -> (i + 1.0) / (n + 1)));

  /** The Chebyshev–Lobatto points, which crowd at the ends. */
  Sampling CHEBYSHEV =
      Parts.named(
          "chebyshev",
          (n, random, residual) ->
              Vectors.of(n, i -> (1 - FastMath.cos(Math.PI * (i + 1) / (n + 1))) / 2));

  /** Uniformly at random, once for each window. */
  Sampling RANDOM = Parts.named("random", (n, random, residual) -> random.doubles(n).toArray());

  /**
   * Five times in a training, at the quantiles of a density that is |R|/mean |R| + 1. See Wu et
   * al., arXiv 2207.10289.
   */
  Sampling ADAPTIVE =
      Parts.named(
          "adaptive",
          new Sampling() {
            @Override
            public double[] shares(int n, SplittableRandom random, DoubleUnaryOperator residual) {
              return byResidual(n, residual);
            }

            @Override
            public int rounds() {
              return 5;
            }
          });

  /**
   * The places of n points, from 0 to 1 and in any order.
   *
   * @param random the only source of chance that keeps a run reproducible
   * @param residual the length |R| of the present network's residual at a share
   */
  double[] shares(int n, SplittableRandom random, DoubleUnaryOperator residual);

  /** How often the points are placed in a window's training, at equal intervals. */
  default int rounds() {
    return 1;
  }

  /** The one called {@code even}, {@code chebyshev}, {@code random} or {@code adaptive}. */
  static Sampling named(String name) {
    return Parts.find("sampling", name, List.of(EVEN, CHEBYSHEV, RANDOM, ADAPTIVE));
  }

  /** The density is taken as constant on cells, of which there are two for each point. */
  private static double[] byResidual(int n, DoubleUnaryOperator residual) {
    int cells = 2 * (n + 1);
    double[] sizes = Vectors.of(cells, k -> residual.applyAsDouble((k + 0.5) / cells));
    double mean = Arrays.stream(sizes).average().orElseThrow();
    double[] mass = new double[cells + 1];
    for (int k = 0; k < cells; k++) {
      mass[k + 1] = mass[k] + 1 + (Double.isFinite(sizes[k] / mean) ? sizes[k] / mean : 0);
    }
    double[][] edges = {Grid.uniform(0, 1, cells)};
    return Vectors.of(n, i -> Grid.interpolate(mass, edges, mass[cells] * (i + 1) / (n + 1))[0]);
  }
}
