package gliopinn.internal.newton;

import java.util.Arrays;

/**
 * Solves (Hessian + diagonal)·x = right for the nodal controls, by eliminating them from the last
 * node back to the first. Vectors hold node after node, and within a node control after control.
 */
final class Riccati {
  private final Hessian hessian;
  private final int d;
  private final int m;
  private final int both;
  private final int size;
  private final int nodes;

  /** For each unknown, its row of the interval's matrix when it was eliminated, over its pivot. */
  private final double[] rows;

  final double[] pivots;

  Riccati(Hessian hessian) {
    this.hessian = hessian;
    d = hessian.states;
    m = hessian.controls;
    both = d + m;
    size = both + m;
    nodes = hessian.moves.length + 1;
    rows = new double[nodes * m * size];
    pivots = new double[nodes * m];
  }

  /** Factors the matrix and counts its negative eigenvalues, but gives up past {@code most}. */
  int factor(double[] diagonal, int most) {
    return factor(diagonal, new double[0][], most);
  }

  /** The same with a matrix by the states and controls added at each node, if there are any. */
  int factor(double[] diagonal, double[][] nodal, int most) {
    int negative = 0;
    double[] ahead = hessian.last.clone();
    double[] product = new double[both * size];
    double[] matrix = new double[size * size];
    double[] none = new double[size * size];
    for (int node = nodes - 1; node >= 0; node--) {
      for (int at = 0; nodal.length > 0 && at < ahead.length; at++) {
        ahead[at] += nodal[node][at];
      }
      double[] move = node == 0 ? none : hessian.moves[node - 1];
      double[] cost = node == 0 ? none : hessian.costs[node - 1];
      for (int i = 0; i < both; i++) {
        for (int j = 0; j < size; j++) {
          double sum = j < both ? 0 : ahead[i * both + j - m];
          for (int l = 0; l < d; l++) {
            sum += ahead[i * both + l] * move[l * size + j];
          }
          product[i * size + j] = sum;
        }
      }
      for (int i = 0; i < size; i++) {
        for (int j = 0; j <= i; j++) {
          double sum = cost[i * size + j] + (i < both ? 0 : product[(i - m) * size + j]);
          for (int l = 0; l < d; l++) {
            sum += move[l * size + i] * product[l * size + j];
          }
          matrix[i * size + j] = sum;
        }
      }
      for (int e = size - 1; e >= both; e--) {
        int unknown = node * m + e - both;
        double pivot = matrix[e * size + e] + diagonal[unknown];
        if (hessian.tied[unknown]) {
          tie(matrix, e, pivot, unknown);
          continue;
        } else if (!(pivot > 0) && ++negative > most) {
          return negative;
        }
        pivots[unknown] = pivot;
        for (int i = 0; i < e; i++) {
          double factor = matrix[e * size + i] / pivot;
          rows[unknown * size + i] = factor;
          for (int j = 0; j <= i; j++) {
            matrix[i * size + j] -= factor * matrix[e * size + j];
          }
        }
      }
      for (int i = 0; i < both; i++) {
        for (int j = 0; j <= i; j++) {
          ahead[i * both + j] = matrix[i * size + j];
          ahead[j * both + i] = matrix[i * size + j];
        }
      }
    }
    return negative;
  }

  /** An unknown that follows the one at the node before hands its row on to that one. */
  private void tie(double[] matrix, int e, double pivot, int unknown) {
    int a = e - m;
    for (int i = 0; i < e; i++) {
      matrix[Math.max(a, i) * size + Math.min(a, i)] += matrix[e * size + i];
    }
    matrix[a * size + a] += matrix[e * size + a] + pivot;
    pivots[unknown] = Double.POSITIVE_INFINITY;
    rows[unknown * size + a] = -1;
  }

  double[] solve(double[] right) {
    double[] x = new double[right.length];
    double[] v = new double[size];
    double[] carried = new double[both];
    for (int node = nodes - 1; node >= 0; node--) {
      for (int j = 0; j < size; j++) {
        double sum = j < both ? 0 : carried[j - m] + right[node * m + j - both];
        for (int l = 0; node > 0 && l < d; l++) {
          sum += hessian.moves[node - 1][l * size + j] * carried[l];
        }
        v[j] = sum;
      }
      for (int e = size - 1; e >= both; e--) {
        int unknown = node * m + e - both;
        x[unknown] = v[e] / pivots[unknown];
        for (int i = 0; i < e; i++) {
          v[i] -= rows[unknown * size + i] * v[e];
        }
      }
      System.arraycopy(v, 0, carried, 0, both);
    }
    Arrays.fill(v, 0);
    for (int node = 0; node < nodes; node++) {
      for (int e = both; e < size; e++) {
        int unknown = node * m + e - both;
        for (int i = 0; i < e; i++) {
          x[unknown] -= rows[unknown * size + i] * v[i];
        }
        v[e] = x[unknown];
      }
      for (int l = 0; l < d; l++) {
        carried[l] = 0;
        for (int j = 0; node > 0 && j < size; j++) {
          carried[l] += hessian.moves[node - 1][l * size + j] * v[j];
        }
      }
      System.arraycopy(carried, 0, v, 0, d);
      System.arraycopy(v, both, v, d, m);
    }
    return x;
  }
}
