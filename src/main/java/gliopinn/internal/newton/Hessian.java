package gliopinn.internal.newton;

import java.util.Arrays;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.RealMatrix;

/**
 * The cost's Hessian by the nodal controls, in a form that is linear in the mesh: for each
 * interval, the linearised equations and ∫ δzᵀ·∂²H/∂z²·δz, both by the Hermite–Simpson rule. The
 * midpoints matter, because a control that zigzags from node to node leaves no trace at the nodes.
 *
 * <p>An interval's variables are the states and controls at its start, then the controls at its
 * end. Matrices are stored row after row, and changes of the controls node after node.
 */
final class Hessian {
  final int states;
  final int controls;

  /** For each interval, the states at its end by its variables. */
  final double[][] moves;

  /** For each interval, the Hessian of its share of the cost by its variables. */
  final double[][] costs;

  /** The final cost's Hessian, by the states and controls at the last node. */
  final double[] last;

  /**
   * For each interval and control, the size of the curvature of a swing from −1 to 1 across it, as
   * far as that acts through the states.
   */
  final double[][] swings;

  final boolean[] tied;

  private final int both;
  private final int size;

  Hessian(Expansion expansion, double[] times, int states, int controls) {
    this.states = states;
    this.controls = controls;
    both = states + controls;
    size = both + controls;
    last = expansion.last.clone();
    tied = expansion.limits.tied;
    moves = new double[times.length - 1][];
    costs = new double[moves.length][size * size];
    swings = new double[moves.length][controls];
    for (int k = 0; k < moves.length; k++) {
      interval(expansion, k, times[k + 1] - times[k]);
    }
    for (Point.Leap leap : expansion.leaps) {
      for (int at = 0; at < states * both; at++) {
        moves[leap.interval()][at / both * size + at % both] +=
            leap.rates()[at / both] * leap.lead()[at % both];
      }
    }
    expansion.walls.forEach(this::addAt);
  }

  /**
   * Where the cost curves downward in one control at one node, makes it curve upward as much. A
   * step then leaves such a place without a damping that would slow all the others.
   */
  void mirror(Expansion at) {
    for (int k = 0; k < tied.length; k++) {
      int node = k / controls;
      int entry = (states + k % controls) * (both + 1);
      double[] wall = at.walls.get(node);
      double bend =
          at.limits.weights[node] * at.bends[node][entry] + (wall == null ? 0 : wall[entry]);
      if (bend < 0 && !tied[k] && !(k + controls < tied.length && tied[k + controls])) {
        double[] added = new double[both * both];
        added[entry] = -2 * bend;
        addAt(node, added);
      }
    }
  }

  /** Adds a Hessian by the states and controls at one node. */
  void addAt(int node, double[] matrix) {
    double[] sum = node < costs.length ? costs[node] : last;
    for (int at = 0; at < matrix.length; at++) {
      sum[node < costs.length ? at / both * size + at % both : at] += matrix[at];
    }
  }

  private void interval(Expansion at, int k, double h) {
    // Each of these gives z at one time by the interval's variables.
    double[] start = new double[both * size];
    double[] end = new double[both * size];
    for (int j = 0; j < both; j++) {
      start[j * size + j] = 1;
      end[j * size + j + controls] = j < states ? 0 : 1;
    }
    moves[k] = move(h, at.slopes[k], at.slopes[k + 1], start, end);
    System.arraycopy(moves[k], 0, end, 0, moves[k].length);
    double[] first = product(at.slopes[k], start);
    double[] second = product(at.slopes[k + 1], end);
    double[] cost = costs[k];
    double[][] inside = at.inside[k];
    if (inside.length == 0) {
      double[] before = throughStates(at.bends[k]);
      double[] after = throughStates(at.bends[k + 1]);
      add(cost, h / 6, before, start);
      add(cost, 2 * h / 3, mean(before, after), middle(h, start, end, first, second));
      add(cost, h / 6, after, end);
    }
    for (int q = 0; q < inside.length; q++) {
      double[] z = Expansion.cubic(at.rule[0][q], h, start, end, first, second);
      add(cost, h * at.rule[1][q], throughStates(inside[q]), z);
    }
    for (int a = states; a < both; a++) {
      int b = a + controls;
      swings[k][a - states] =
          Math.abs(cost[a * size + a] - 2 * cost[a * size + b] + cost[b * size + b]);
    }
    if (inside.length
        == 0) { // The cost takes the controls by the trapezoid rule, and so does this.
      addControls(cost, h / 2, at.bends[k], 0);
      addControls(cost, h / 2, at.bends[k + 1], 1);
    }
    for (int q = 0; q < inside.length; q++) {
      addControls(cost, h * at.rule[1][q], inside[q], at.rule[0][q]);
    }
  }

  /** Adds the block ∂²H/∂u² at a share of the interval. */
  private void addControls(double[] cost, double weight, double[] bends, double share) {
    for (int a = states; a < size; a++) {
      for (int b = states; b < size; b++) {
        double hats = (a < both ? 1 - share : share) * (b < both ? 1 - share : share);
        int at = (a < both ? a : a - controls) * both + (b < both ? b : b - controls);
        cost[a * size + b] += weight * hats * bends[at];
      }
    }
  }

  /** ∂²H/∂z² without its block ∂²H/∂u². */
  private double[] throughStates(double[] bends) {
    double[] rest = bends.clone();
    for (int a = states; a < both; a++) {
      Arrays.fill(rest, a * both + states, (a + 1) * both, 0);
    }
    return rest;
  }

  /** Solves the rule's implicit equation for the states' rows of {@code end}, which come as 0. */
  private double[] move(double h, double[] from, double[] to, double[] start, double[] end) {
    double[] between = mean(from, to);
    double[] first = product(from, start);
    double[] third = product(to, end);
    double[] second = product(between, middle(h, start, end, first, third));
    double[][] left = new double[states][states];
    double[][] right = new double[states][size];
    for (int i = 0; i < states; i++) {
      for (int j = 0; j < size; j++) {
        int at = i * size + j;
        right[i][j] = start[at] + h / 6 * (first[at] + 4 * second[at] + third[at]);
      }
      for (int j = 0; j < states; j++) {
        left[i][j] = (i == j ? 1 : 0) - h / 6 * (2 * between[i * both + j] + to[i * both + j]);
        for (int l = 0; l < states; l++) {
          left[i][j] += h * h / 12 * between[i * both + l] * to[l * both + j];
        }
      }
    }
    // With a threshold of 0, a singular matrix gives NaN, and the Newton step is then passed over.
    RealMatrix solved =
        new LUDecomposition(new Array2DRowRealMatrix(left, false), 0)
            .getSolver()
            .solve(new Array2DRowRealMatrix(right, false));
    double[] move = new double[states * size];
    Arrays.setAll(move, at -> solved.getEntry(at / size, at % size));
    return move;
  }

  private static double[] middle(double h, double[] z0, double[] z1, double[] f0, double[] f1) {
    return Expansion.cubic(0.5, h, z0, z1, f0, f1);
  }

  /** Adds weight·zᵀ·bends·z. */
  private void add(double[] sum, double weight, double[] bends, double[] z) {
    double[] product = product(bends, z);
    for (int l = 0; l < both; l++) {
      for (int i = 0; i < size; i++) {
        double factor = weight * z[l * size + i];
        for (int j = 0; factor != 0 && j < size; j++) {
          sum[i * size + j] += factor * product[l * size + j];
        }
      }
    }
  }

  /** A matrix with a column for each entry of z, times one with a row for each. */
  private double[] product(double[] a, double[] b) {
    int rows = a.length / both;
    int columns = b.length / both;
    double[] product = new double[rows * columns];
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        double sum = 0;
        for (int l = 0; l < both; l++) {
          sum += a[i * both + l] * b[l * columns + j];
        }
        product[i * columns + j] = sum;
      }
    }
    return product;
  }

  private static double[] mean(double[] a, double[] b) {
    double[] mean = new double[a.length];
    for (int i = 0; i < mean.length; i++) {
      mean[i] = (a[i] + b[i]) / 2;
    }
    return mean;
  }

  /** Adds the Hessian of weight·(a control's change across an interval)²/2. */
  void stiffen(int interval, int control, double weight) {
    int a = states + control;
    int b = a + controls;
    costs[interval][a * size + a] += weight;
    costs[interval][b * size + b] += weight;
    costs[interval][a * size + b] -= weight;
    costs[interval][b * size + a] -= weight;
  }

  /** How a change of the controls changes each interval's variables, and then the last states. */
  double[][] moved(double[] change) {
    int intervals = moves.length;
    double[][] v = new double[intervals + 1][size];
    for (int k = 0; k < intervals; k++) {
      System.arraycopy(change, k * controls, v[k], states, 2 * controls);
      for (int i = 0; i < states; i++) {
        for (int j = 0; j < size; j++) {
          v[k + 1][i] += moves[k][i * size + j] * v[k][j];
        }
      }
    }
    System.arraycopy(change, intervals * controls, v[intervals], states, controls);
    return v;
  }

  /** The gradient by the controls of Σ pushes·z, with a push at each node. It uses them up. */
  double[] pulled(double[][] pushes) {
    double[] result = new double[pushes.length * controls];
    for (int k = moves.length; k >= 0; k--) {
      for (int l = 0; k > 0 && l < states; l++) {
        double push = pushes[k][l];
        for (int j = 0; j < both; j++) {
          pushes[k - 1][j] += moves[k - 1][l * size + j] * push;
        }
        for (int j = both; j < size; j++) {
          pushes[k][j - controls] += moves[k - 1][l * size + j] * push;
        }
      }
      System.arraycopy(pushes[k], states, result, k * controls, controls);
    }
    return result;
  }

  /** The Hessian times a change of the controls. */
  double[] times(double[] change) {
    int intervals = moves.length;
    double[][] v = moved(change);
    double[] result = new double[change.length];
    double[] ahead = product(last, Arrays.copyOf(v[intervals], both));
    System.arraycopy(ahead, states, result, intervals * controls, controls);
    for (int k = intervals - 1; k >= 0; k--) {
      double[] back = new double[size];
      for (int l = 0; l < size; l++) {
        for (int j = 0; j < size; j++) {
          back[j] += costs[k][l * size + j] * v[k][l];
          back[j] += l < states ? moves[k][l * size + j] * ahead[l] : 0;
        }
      }
      for (int j = 0; j < 2 * controls; j++) {
        result[k * controls + j] += back[states + j];
      }
      ahead = back;
    }
    return result;
  }
}
