package gliopinn.internal.newton;

import gliopinn.internal.Grid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A limited-memory BFGS model of the cost, in the L² inner product with each control measured
 * against its range. Time and memory are linear in the mesh.
 */
public final class QuasiNewton {
  private static final int MEMORY = 20;
  private static final int INNER_STEPS = 100;

  private final Limits limits;
  private final double[] ranges;

  /** The last few schedules and their gradients, oldest first. */
  private final List<double[][]> schedules = new ArrayList<>();

  private final List<double[][]> gradients = new ArrayList<>();

  public QuasiNewton(Limits limits) {
    this.limits = limits;
    ranges = limits.controls.stream().mapToDouble(c -> c.upper() - c.lower()).toArray();
  }

  public void learn(double[][] schedule, double[][] gradient) {
    schedules.add(schedule);
    gradients.add(gradient);
    if (schedules.size() > MEMORY + 1) {
      schedules.remove(0);
      gradients.remove(0);
    }
  }

  /** Drops all but the present point; false if there was nothing to drop. */
  public boolean forget() {
    int old = schedules.size() - 1;
    schedules.subList(0, old).clear();
    gradients.subList(0, old).clear();
    return old > 0;
  }

  /** The admissible minimum of the model, by projected gradient with Barzilai–Borwein steps. */
  public double[][] minimise(double[][] from, double[][] gradient) {
    Model hessian = new Model(diagonal(gradient));
    double[] inverse = Arrays.stream(hessian.diagonal).map(value -> 1 / value).toArray();
    double[][] x = from;
    double[][] g = gradient;
    double step = 1;
    double fallen = 0;
    for (int k = 0; k < INNER_STEPS; k++) {
      double[][] next = limits.project(Grid.plus(x, -step, scaled(g, inverse)));
      double[][] way = Grid.plus(next, -1, x);
      double slope = limits.inner(g, way);
      if (!(-slope > 1e-6 * fallen)) {
        break;
      }
      double[][] change = hessian.times(way);
      double bend = limits.inner(way, change);
      double share = bend > -1.9 * slope ? -slope / bend : 1;
      x = share == 1 ? next : Grid.plus(x, share, way);
      g = Grid.plus(g, share, change);
      fallen -= share * (slope + share * bend / 2);
      step = Math.min(limits.inner(way, scaled(way, hessian.diagonal)) / Math.max(bend, 0), 1e4);
    }
    return x;
  }

  /**
   * The curvature that the model starts from, for each control: what the last step showed of that
   * control alone, or else of all together. So controls need not be of like size.
   */
  private double[] diagonal(double[][] gradient) {
    int last = schedules.size() - 1;
    double[] squares = Arrays.stream(ranges).map(range -> range * range).toArray();
    double[] perSquare = Arrays.stream(squares).map(square -> 1 / square).toArray();
    double mean = Math.sqrt(limits.inner(gradient, scaled(gradient, squares)) / limits.horizon());
    if (last == 0) {
      return Arrays.stream(perSquare).map(p -> mean * p).toArray(); // A step across the range.
    }
    double[][] s = moved(last);
    double[][] y = turned(last);
    double together = limits.inner(s, y) / limits.inner(s, scaled(s, perSquare));
    double[] diagonal = new double[ranges.length];
    for (int j = 0; j < diagonal.length; j++) {
      double[][] own = {s[j]};
      double alone = limits.inner(own, new double[][] {y[j]}) / limits.inner(own, own);
      double common = (together > 0 ? together : mean / 100) * perSquare[j];
      diagonal[j] = Math.max(alone > 0 ? alone : common, 1e-12 * mean * perSquare[j]);
    }
    return diagonal;
  }

  /** Each control's values times a factor of its own. */
  private static double[][] scaled(double[][] v, double[] factors) {
    double[][] result = new double[v.length][v[0].length];
    for (int j = 0; j < v.length; j++) {
      for (int i = 0; i < v[j].length; i++) {
        result[j][i] = factors[j] * v[j][i];
      }
    }
    return result;
  }

  /** A diagonal, plus a sum of factor·v·vᵀ with two terms for each step. */
  private final class Model {
    private final double[] diagonal;
    private final List<double[][]> vectors = new ArrayList<>();
    private final List<Double> factors = new ArrayList<>();

    Model(double[] diagonal) {
      this.diagonal = diagonal;
      for (int k = 1; k < schedules.size(); k++) {
        double[][] s = moved(k);
        double[][] y = turned(k);
        double[][] modelled = times(s);
        double sy = limits.inner(s, y);
        double sbs = limits.inner(s, modelled);
        if (sy > 1e-8 * sbs && sbs > 0) {
          vectors.addAll(List.of(y, modelled));
          factors.addAll(List.of(1 / sy, -1 / sbs));
        }
      }
    }

    double[][] times(double[][] v) {
      double[][] product = scaled(v, diagonal);
      for (int k = 0; k < vectors.size(); k++) {
        double[][] vector = vectors.get(k);
        double along = factors.get(k) * limits.inner(vector, v);
        for (int j = 0; j < v.length; j++) {
          for (int i = 0; i < v[j].length; i++) {
            product[j][i] += along * vector[j][i];
          }
        }
      }
      return product;
    }
  }

  private double[][] moved(int k) {
    return Grid.plus(schedules.get(k), -1, schedules.get(k - 1));
  }

  private double[][] turned(int k) {
    return Grid.plus(gradients.get(k), -1, gradients.get(k - 1));
  }

  /** Each remembered schedule and then its gradient, control after control. */
  public double[] pack() {
    List<double[]> rows = new ArrayList<>();
    for (int k = 0; k < schedules.size(); k++) {
      rows.addAll(List.of(schedules.get(k)));
      rows.addAll(List.of(gradients.get(k)));
    }
    return rows.stream().flatMapToDouble(Arrays::stream).toArray();
  }

  public void unpack(double[] packed) {
    int size = ranges.length * limits.times.length;
    for (int at = 0; at < packed.length; at += 2 * size) {
      learn(rows(packed, at), rows(packed, at + size));
    }
  }

  private double[][] rows(double[] packed, int at) {
    int n = limits.times.length;
    double[][] rows = new double[ranges.length][];
    Arrays.setAll(rows, j -> Arrays.copyOfRange(packed, at + j * n, at + (j + 1) * n));
    return rows;
  }
}
