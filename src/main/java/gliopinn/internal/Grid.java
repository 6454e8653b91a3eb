package gliopinn.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.analysis.integration.gauss.LegendreRuleFactory;

/**
 * Meshes of increasing times, and arithmetic on curves, which are rows of values at their nodes.
 */
public final class Grid {
  /** Times closer than this share of their size are equal. It is well above rounding error. */
  public static final double TIME_TOLERANCE = 1e-12;

  /** A bound on the relative rounding error in the time of a jump: some tens of ulps. */
  public static final double JUMP_ROUNDING = 8e-15;

  /** The margin of {@link #inside}, as a share of the interval, at t = 0, where ulps vanish. */
  private static final double MARGIN_AT_ZERO = 1e-29;

  private static final Map<Integer, double[][]> GAUSS = new ConcurrentHashMap<>();

  private Grid() {}

  /** The ends of equal intervals; the first and last are exactly {@code from} and {@code to}. */
  public static double[] uniform(double from, double to, int intervals) {
    return Vectors.of(intervals + 1, i -> i < intervals ? from + (to - from) * i / intervals : to);
  }

  /** The increasing grid with those extra times added that lie inside it and are not yet on it. */
  public static double[] merge(double[] grid, double[] extra) {
    double last = grid[grid.length - 1];
    double tolerance = TIME_TOLERANCE * Math.max(Math.abs(grid[0]), Math.abs(last));
    double[] sorted = extra.clone();
    Arrays.sort(sorted);
    double[] all = Arrays.copyOf(grid, grid.length + sorted.length);
    int count = grid.length;
    double previous = Double.NEGATIVE_INFINITY;
    for (double t : sorted) {
      int i = interval(grid, t);
      if (t - Math.max(grid[i], previous) > tolerance && grid[i + 1] - t > tolerance) {
        all[count++] = t;
        previous = t;
      }
    }
    Arrays.sort(all, 0, count);
    return Arrays.copyOf(all, count);
  }

  public static double[] reversed(double[] times) {
    return Vectors.of(times.length, i -> times[times.length - 1 - i]);
  }

  /**
   * The time t, clamped just inside an interval, so that a jump at an end gives its one-sided
   * limit.
   */
  public static double inside(double t, double from, double to) {
    double low = Math.min(from, to);
    double high = Math.max(from, to);
    double first = low + Math.max(JUMP_ROUNDING * Math.abs(low), MARGIN_AT_ZERO * (high - low));
    double last = high - Math.max(JUMP_ROUNDING * Math.abs(high), MARGIN_AT_ZERO * (high - low));
    return first < last ? Math.max(first, Math.min(t, last)) : (low + high) / 2;
  }

  /** The grid with two nodes at each jump: one at its time, and one at the double before that. */
  public static double[] withJumps(double[] grid, double[] jumps) {
    double[] ends = {grid[0], grid[grid.length - 1]};
    double[] after = merge(merge(ends, jumps(grid)), jumps);
    DoubleStream before = Arrays.stream(after, 1, after.length - 1).map(Math::nextDown);
    return DoubleStream.concat(before, Arrays.stream(merge(after, grid))).sorted().toArray();
  }

  /** Whether interval i of a grid stands for a jump. */
  public static boolean isJump(double[] grid, int i) {
    return grid[i] == Math.nextDown(grid[i + 1]);
  }

  /** The times of a grid's jumps. */
  public static double[] jumps(double[] grid) {
    return Vectors.map(Lists.indices(grid.length - 1, i -> isJump(grid, i)), i -> grid[i + 1]);
  }

  /** The interval that holds t, or the nearest one. A node belongs to the interval it starts. */
  public static int interval(double[] grid, double t) {
    int last = grid.length - 1;
    int guess = (int) ((t - grid[0]) / (grid[last] - grid[0]) * last); // Exact on an even grid.
    if (guess >= 0 && guess < last && grid[guess] <= t && t < grid[guess + 1]) {
      return guess;
    }
    int found = Arrays.binarySearch(grid, t);
    return Math.max(0, Math.min(grid.length - 2, found >= 0 ? found : -found - 2));
  }

  /** Curves given at the nodes, read at t: linear between nodes, constant beyond the ends. */
  public static double[] interpolate(double[] grid, double[][] curves, double t) {
    int i = interval(grid, t);
    double fraction = Math.max(0, (t - grid[i]) / (grid[i + 1] - grid[i]));
    double[] values = new double[curves.length];
    for (int j = 0; j < values.length; j++) {
      double[] y = curves[j];
      values[j] = fraction >= 1 ? y[i + 1] : y[i] + fraction * (y[i + 1] - y[i]);
    }
    return values;
  }

  /** The trapezoid rule's weights. */
  public static double[] weights(double[] grid) {
    int last = grid.length - 1;
    return Vectors.of(last + 1, i -> (grid[Math.min(i + 1, last)] - grid[Math.max(i - 1, 0)]) / 2);
  }

  /** The nodes and then the weights of the Gauss–Legendre rule on [0, 1]. Do not modify them. */
  public static double[][] gauss(int points) {
    return GAUSS.computeIfAbsent(points, Grid::legendre);
  }

  private static double[][] legendre(int points) {
    var rule = new LegendreRuleFactory().getRule(points);
    double[] nodes = Vectors.map(rule.getFirst(), x -> (x + 1) / 2);
    return new double[][] {nodes, Vectors.map(rule.getSecond(), w -> w / 2)};
  }

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  /** The largest absolute value. */
  public static double maxNorm(double[] values) {
    return Arrays.stream(values).map(Math::abs).max().orElseThrow();
  }

  /** Entry i of every curve. */
  public static double[] column(double[][] curves, int i) {
    double[] values = new double[curves.length];
    for (int j = 0; j < values.length; j++) {
      values[j] = curves[j][i];
    }
    return values;
  }

  /** A function's values at some times, as a curve for each of its components. */
  public static double[][] sample(DoubleFunction<double[]> function, double[] times) {
    return transpose(Arrays.stream(times).mapToObj(function).toArray(double[][]::new));
  }

  /** One or more points, as a curve for each of their components. */
  public static double[][] transpose(double[][] points) {
    return Vectors.rows(points[0].length, j -> column(points, j));
  }

  /** The L² inner product by these weights, summed over the curves. */
  public static double inner(double[] weights, double[][] a, double[][] b) {
    double sum = 0;
    for (int j = 0; j < a.length; j++) {
      for (int i = 0; i < weights.length; i++) {
        sum += weights[i] * a[j][i] * b[j][i];
      }
    }
    return sum;
  }

  /** The curves a + factor·b. */
  public static double[][] plus(double[][] a, double factor, double[][] b) {
    double[][] sum = new double[a.length][];
    for (int j = 0; j < a.length; j++) {
      sum[j] = new double[a[j].length];
      for (int i = 0; i < sum[j].length; i++) {
        sum[j][i] = a[j][i] + factor * b[j][i];
      }
    }
    return sum;
  }

  /** The indices of these values, from the least value to the greatest. */
  public static List<Integer> argsort(double[] values) {
    Comparator<Integer> byValue = Comparator.comparingDouble(i -> values[i]);
    return IntStream.range(0, values.length).boxed().sorted(byValue).toList();
  }

  public static double[][] copy(double[][] curves) {
    return Arrays.stream(curves).map(double[]::clone).toArray(double[][]::new);
  }

  /** Mends the image of a grid under a change of time, so that each of its jumps is one again. */
  public static double[] keepingJumps(double[] grid, double[] image) {
    for (int i = 0; i + 1 < grid.length; i++) {
      image[i] = isJump(grid, i) ? Math.nextDown(image[i + 1]) : image[i];
    }
    return image;
  }
}
