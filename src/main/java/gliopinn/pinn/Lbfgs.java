package gliopinn.pinn;

import java.util.ArrayList;
import java.util.List;
import org.hipparchus.util.MathArrays;

/**
 * L-BFGS on a network's weights: the two-loop recursion, and a backtracking line search in which
 * every trial is an epoch. See Nocedal and Wright, "Numerical Optimization", 2006, Algorithms 7.4
 * and 3.1.
 */
final class Lbfgs {
  /** The pairs that are kept, and the most numbers in them, which take 160 MB; empirical. */
  private static final int MEMORY = 50, MAX_HELD = 20_000_000;

  /** The usual constant of the Armijo condition. */
  private static final double ARMIJO = 1e-4;

  /** A rejected step is multiplied by this. Under the least, rounding has ended the descent. */
  private static final double BACKTRACK = 0.25, LEAST_STEP = 1e-10;

  /** The first step moves the weights this far, about as one of Adam's does. */
  private static final double FIRST_LENGTH = 1e-2;

  /** A step s, the change y of the gradient along it, and s·y. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Pair(double[] s, double[] y, double sy) {}

  private Lbfgs() {}

  static void minimise(Objective f) {
    f.freeze();
    if (!f.next()) {
      return;
    }
    List<Pair> pairs = new ArrayList<>();
    double[] w = f.weights();
    double[] g = f.gradient();
    double loss = f.loss();
    while (dot(g, g) > 0) {
      double[] d = direction(pairs, g);
      double slope = dot(g, d);
      double[] next = w.clone();
      for (double step = 1; ; step *= BACKTRACK) {
        if (step < LEAST_STEP || f.epoch() == f.epochs()) {
          return;
        }
        System.arraycopy(w, 0, next, 0, w.length);
        add(next, step, d);
        f.setWeights(next);
        if (f.next() && f.loss() < loss + ARMIJO * step * slope) {
          break;
        }
      }
      double[] s = MathArrays.ebeSubtract(next, w);
      double[] gradient = f.gradient();
      double[] y = MathArrays.ebeSubtract(gradient, g);
      if (dot(s, y) > 0) {
        pairs.add(new Pair(s, y, dot(s, y)));
      }
      if (pairs.size() > Math.min(MEMORY, MAX_HELD / (2 * w.length))) {
        pairs.remove(0);
      }
      w = next;
      g = gradient;
      loss = f.loss();
    }
  }

  /** −H·g. */
  private static double[] direction(List<Pair> pairs, double[] g) {
    if (pairs.isEmpty()) {
      return MathArrays.scale(-FIRST_LENGTH / Math.sqrt(dot(g, g)), g);
    }
    double[] d = MathArrays.scale(-1, g);
    double[] alpha = new double[pairs.size()];
    for (int k = pairs.size() - 1; k >= 0; k--) {
      alpha[k] = dot(pairs.get(k).s, d) / pairs.get(k).sy;
      add(d, -alpha[k], pairs.get(k).y);
    }
    Pair last = pairs.get(pairs.size() - 1);
    MathArrays.scaleInPlace(last.sy / dot(last.y, last.y), d);
    for (int k = 0; k < pairs.size(); k++) {
      add(d, alpha[k] - dot(pairs.get(k).y, d) / pairs.get(k).sy, pairs.get(k).s);
    }
    return d;
  }

  private static void add(double[] to, double factor, double[] v) {
    for (int i = 0; i < to.length; i++) {
      to[i] += factor * v[i];
    }
  }

  /** In four sums, since the one sum of {@code Grid.dot} waits for each addition. */
  private static double dot(double[] a, double[] b) {
    double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
    int i = 0;
    for (; i + 3 < a.length; i += 4) {
      s0 += a[i] * b[i];
      s1 += a[i + 1] * b[i + 1];
      s2 += a[i + 2] * b[i + 2];
      s3 += a[i + 3] * b[i + 3];
    }
    for (; i < a.length; i++) {
      s0 += a[i] * b[i];
    }
    return s0 + s1 + s2 + s3;
  }
}
