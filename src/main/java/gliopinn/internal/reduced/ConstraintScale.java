package gliopinn.internal.reduced;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Grid;
import gliopinn.internal.Vectors;
import gliopinn.internal.ocp.CompiledProblem;
import gliopinn.internal.ocp.ControlProblem;
import java.util.List;

/**
 * The sizes that a constraint g(t, z) ≤ 0 is measured against, along one iterate. Its terms at a
 * node are each zⱼ·∂g/∂zⱼ, and the rest of g. Its <em>size</em> there is its limit or, if that is 0
 * or larger, the largest of those terms. So it comes from that time alone, and not from the side on
 * which a term is written. It is at most a few times how far g can change, which does not depend on
 * the origin of a state's scale. The shares are empirical.
 */
public final class ConstraintScale {
  /**
   * The least size, as a share of how far g can change there, since a solver's error goes by that:
   * for a path constraint with a limit, a terminal one with a limit, and one whose terms may all be
   * 0.
   */
  private static final double LEAST_ON_PATH = 1e-6, LEAST_AT_END = 1e-9, LEAST_WITHOUT_LIMIT = 0.1;

  /** The least size as a share of the terms, which keeps the tolerance above their rounding. */
  private static final double ROUNDING = 1e-7;

  /** The most that a size may be, and the scale of a penalty, in units of how far g can change. */
  private static final double MOST_SIZE = 3, MOST_PENALTY_SCALE = 10;

  /** A control that is 0 counts as this share of its range, or of 1 if that is less. */
  private static final double LEAST_CONTROL = 1e-3;

  /** A control's effect is followed through so many states in a row. */
  private static final int CHAIN = 3;

  /** The largest term at any time, which sets the scale of the penalty. */
  public final double largestTerm;

  private final double[] sizes;

  /** From g, ∂g/∂z, z and the {@link #reach} of z, each at every node. */
  ConstraintScale(
      boolean path, double limit, double[] g, double[][] dgdz, double[][] z, double[][] reach) {
    int n = z[0].length;
    int last = g.length - 1;
    double[] variables =
        Vectors.of(g.length, i -> Vectors.max(n, j -> Math.abs(z[i][j] * dgdz[i][j])));
    double[] terms =
        Vectors.of(g.length, i -> Math.max(variables[i], Math.abs(g[i] - Grid.dot(z[i], dgdz[i]))));
    double[] local =
        Vectors.of(g.length, i -> Vectors.sum(n, j -> Math.abs(dgdz[i][j]) * reach[i][j]));
    double[] ranges = Vectors.map(List.of(Grid.transpose(z)), v -> Doubles.max(v) - Doubles.min(v));
    double moved =
        Vectors.max(g.length, i -> Vectors.sum(n, j -> Math.abs(dgdz[i][j]) * ranges[j]));
    double change = Math.max(moved, Doubles.max(local));
    double most = change > 0 ? change : Double.POSITIVE_INFINITY;
    double largest = Doubles.max(variables);
    double least = limit == 0 ? LEAST_WITHOUT_LIMIT : path ? LEAST_ON_PATH : LEAST_AT_END;
    sizes = new double[g.length];
    for (int i = 0; i < sizes.length; i++) {
      int k = path ? i : last;
      double own =
          Math.min(limit == 0 ? terms[k] : Math.min(Math.abs(limit), terms[k]), MOST_SIZE * most);
      double floor = Math.max(least * Math.min(largest, local[k]), ROUNDING * terms[k]);
      sizes[i] = Math.max(own, floor) > 0 && Double.isFinite(floor) ? Math.max(own, floor) : 1;
    }
    double term = Math.max(largest, path ? Doubles.max(terms) : terms[last]);
    double violation = path ? Doubles.max(g) : Math.abs(g[last]);
    double scale = Math.min(term, MOST_PENALTY_SCALE * Math.max(most, violation));
    largestTerm = Double.isFinite(scale) ? scale : 0;
  }

  /**
   * At each node, how far each state and control can change. A control can by its largest value.
   * State j can by T times its rate, or by T·|∂fⱼ/∂zₖ| times the reach of another variable k.
   */
  static double[][] reach(Iterate at) {
    ControlProblem problem = at.problem();
    int d = at.states.length;
    double[] controls = new double[at.schedule.values.length];
    for (int j = 0; j < problem.varyingControls(); j++) {
      double least = LEAST_CONTROL * Math.min(1, problem.controls.get(j).range());
      controls[j] = Math.max(least, Grid.maxNorm(at.schedule.values[j]));
    }
    int n = d + controls.length;
    return Vectors.rows(
        at.schedule.times.length,
        i -> {
          double t = at.schedule.times[i];
          CompiledProblem held = at.forward.at(t);
          double[] dfdz = new double[d * n];
          held.hamiltonianGradient(t, at.z(i), new double[d], dfdz);
          double[] f = held.rates(t, at.x(i), at.u(i));
          double[] reach =
              Doubles.concat(Vectors.map(f, rate -> problem.horizon * Math.abs(rate)), controls);
          for (int pass = 0; pass < Math.min(d, CHAIN); pass++) {
            double[] before = reach.clone();
            for (int k = 0; k < dfdz.length; k++) {
              double driven =
                  k / n == k % n ? 0 : problem.horizon * Math.abs(dfdz[k]) * before[k % n];
              reach[k / n] = Math.max(reach[k / n], Double.isFinite(driven) ? driven : 0);
            }
          }
          return reach;
        });
  }

  /** What a violation at node i is relative to. */
  public double size(int i) {
    return sizes[i];
  }

  /** The same for the interval after that node. */
  public double sizeAfter(int i) {
    return Math.max(sizes[i], sizes[i + 1]);
  }

  public double leastSize() {
    return Doubles.min(sizes);
  }
}
