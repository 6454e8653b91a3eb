package gliopinn.internal.drawing;

import gliopinn.internal.Grid;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;

/** The curves on which a function changes its sign by passing through 0, by marching squares. */
public final class Contour {
  private static final int CELLS = 120;

  private final DoubleBinaryOperator f;
  private final double[] x;
  private final double[] y;
  private final double[][] values = new double[CELLS + 1][CELLS + 1];

  /** By the number of a cell's side: where the curve crosses it, and the sides that it leads to. */
  private final Map<Integer, double[]> crossings = new LinkedHashMap<>();

  private final Map<Integer, List<Integer>> links = new LinkedHashMap<>();

  private Contour(DoubleBinaryOperator f, double[] x, double[] y) {
    this.f = f;
    this.x = x;
    this.y = y;
  }

  /** The x and the y of the curves within a box, with NaN between one curve and the next. */
  public static double[][] of(DoubleBinaryOperator f, double[] across, double[] up) {
    Contour contour =
        new Contour(
            f, Grid.uniform(across[0], across[1], CELLS), Grid.uniform(up[0], up[1], CELLS));
    for (int i = 0; i <= CELLS; i++) {
      for (int j = 0; j <= CELLS; j++) {
        contour.values[i][j] = f.applyAsDouble(contour.x[i], contour.y[j]);
      }
    }
    for (int cell = 0; cell < CELLS * CELLS; cell++) {
      contour.link(cell / CELLS, cell % CELLS);
    }
    return contour.curves();
  }

  private void link(int i, int j) {
    List<Integer> sides = new ArrayList<>();
    int[][] around = {{i, j, 1}, {i + 1, j, 0}, {i, j + 1, 1}, {i, j, 0}};
    for (int[] side : around) {
      int number = 2 * (side[0] * (CELLS + 1) + side[1]) + side[2];
      if (crossings.computeIfAbsent(number, n -> crossing(side[0], side[1], side[2])).length > 0) {
        sides.add(number);
      }
    }
    // Where two curves meet, each goes straight on.
    for (int k = 0, half = sides.size() / 2; k < half; k++) {
      links.computeIfAbsent(sides.get(k), n -> new ArrayList<>()).add(sides.get(k + half));
      links.computeIfAbsent(sides.get(k + half), n -> new ArrayList<>()).add(sides.get(k));
    }
  }

  /** By bisection; empty if the sign stays, or changes at a pole or a jump. */
  private double[] crossing(int i, int j, int level) {
    double first = values[i][j];
    double last = values[i + level][j + 1 - level];
    if (Double.isNaN(first + last) || (first > 0) == (last > 0)) {
      return new double[0];
    }
    double[] from = {x[i], y[j]};
    double[] to = {x[i + level], y[j + 1 - level]};
    double value = first;
    for (int k = 0; k < 30; k++) {
      double[] middle = {(from[0] + to[0]) / 2, (from[1] + to[1]) / 2};
      value = f.applyAsDouble(middle[0], middle[1]);
      from = (value > 0) == (first > 0) ? middle : from;
      to = (value > 0) == (first > 0) ? to : middle;
    }
    return Math.abs(value) <= 1e-3 * Math.abs(last - first) ? from : new double[0];
  }

  private double[][] curves() {
    List<double[]> points = new ArrayList<>();
    while (!links.isEmpty()) {
      Deque<Integer> chain = new ArrayDeque<>(List.of(links.keySet().iterator().next()));
      for (boolean forward : new boolean[] {true, false}) {
        for (Integer at = forward ? chain.getLast() : chain.getFirst(); ; ) {
          List<Integer> ahead = links.getOrDefault(at, new ArrayList<>());
          if (ahead.isEmpty()) {
            break;
          }
          Integer next = ahead.remove(0);
          links.getOrDefault(next, new ArrayList<>()).remove(at);
          if (forward) {
            chain.addLast(next);
          } else {
            chain.addFirst(next);
          }
          at = next;
        }
      }
      chain.forEach(side -> points.add(crossings.getOrDefault(side, new double[2])));
      links.values().removeIf(List::isEmpty);
      points.add(new double[] {Double.NaN, Double.NaN});
    }
    return points.isEmpty() ? new double[2][0] : Grid.curves(points.toArray(double[][]::new));
  }
}
