package gliopinn.internal.newton;

import gliopinn.internal.newton.Point.Row;
import java.util.Arrays;
import java.util.List;

/**
 * The rows of an {@link InteriorPoint}. Each is a wall that gives way by its price over its
 * stiffness: value + slope·δz + room = price/stiffness, with room·price driven to 0. That is the
 * least of its charge, and no set of walls can contradict itself.
 */
final class Walls {
  final double[] price;

  private final Row[] rows;
  private final Hessian hessian;
  private final int both;
  private final double[] room;

  /** Each row's value at the present change of the controls. */
  private final double[] value;

  private final double[][] curvature;
  private final double[][] pushes;

  /** The share of the way that the rooms still lack to meet their equations. */
  double lag;

  /** Starts at the rows' own prices, with room·price at least the barrier. */
  Walls(List<Row> given, Hessian hessian, double[] change, double barrier) {
    rows = given.toArray(new Row[0]);
    this.hessian = hessian;
    both = hessian.states + hessian.controls;
    int nodes = rows.length == 0 ? 0 : hessian.moves.length + 1;
    curvature = new double[nodes][both * both];
    pushes = new double[nodes][both];
    lag = rows.length == 0 ? 0 : 1;
    price = new double[rows.length];
    room = new double[rows.length];
    value = rises(given, hessian, change);
    for (int k = 0; k < rows.length; k++) {
      Row row = rows[k];
      value[k] += row.value();
      double away = Math.min(0.1 * row.size(), barrier / row.price());
      room[k] = Math.max(away, row.price() / row.stiffness() - value[k]);
      price[k] = Math.max(barrier / room[k], row.price());
    }
  }

  /** By how much a change of the controls raises each row. */
  static double[] rises(List<Row> rows, Hessian hessian, double[] change) {
    double[] rises = new double[rows.size()];
    double[][] z = rows.isEmpty() ? new double[0][] : hessian.moved(change);
    for (int k = 0; k < rises.length; k++) {
      Row row = rows.get(k);
      for (int j = 0; j < row.slope().length; j++) {
        rises[k] += row.slope()[j] * z[row.node()][j];
      }
    }
    return rises;
  }

  /** Adds factor·slope·slopeᵀ. */
  static void addSquare(double[] matrix, double factor, double[] slope) {
    for (int i = 0; i < slope.length; i++) {
      for (int j = 0; slope[i] != 0 && j < slope.length; j++) {
        matrix[i * slope.length + j] += factor * slope[i] * slope[j];
      }
    }
  }

  boolean isEmpty() {
    return rows.length == 0;
  }

  double weight() {
    double sum = 0;
    for (Row row : rows) {
      sum += row.weight();
    }
    return sum;
  }

  /** Their share of how far above its minimum the model may still be. */
  double left() {
    double sum = 0;
    for (int k = 0; k < rows.length; k++) {
      sum += rows[k].weight() * room[k] * price[k];
    }
    return sum;
  }

  /** How far row k gives for a unit more of its price. */
  private double give(int k) {
    return room[k] / price[k] + 1 / rows[k].stiffness();
  }

  /** What they add to the Hessian at each node. */
  double[][] curvature() {
    for (double[] matrix : curvature) {
      Arrays.fill(matrix, 0);
    }
    for (int k = 0; k < rows.length; k++) {
      addSquare(curvature[rows[k].node()], rows[k].weight() / give(k), rows[k].slope());
    }
    return curvature;
  }

  /** The prices at the end, with 0 for the rows that have room. */
  double[] prices() {
    double[] prices = new double[rows.length];
    Arrays.setAll(prices, k -> price[k] > 1e-6 * rows[k].stiffness() * room[k] ? price[k] : 0);
    return prices;
  }

  /** Their part of Newton's direction to room·price = aim. */
  final class Response {
    final double[] rooms = new double[rows.length];
    final double[] prices = new double[rows.length];
    private final double[] aims;
    private double[] rises = {};

    /** Takes their push from the right side, whose gradient has them at the rows' own prices. */
    Response(double[] aims, double[] right) {
      this.aims = aims;
      for (double[] push : pushes) {
        Arrays.fill(push, 0);
      }
      for (int k = 0; k < rows.length; k++) {
        Row row = rows[k];
        prices[k] = (aims[k] / price[k] + value[k] - price[k] / row.stiffness()) / give(k);
        double force = row.weight() * (price[k] + prices[k] - row.price());
        for (int j = 0; j < both; j++) {
          pushes[row.node()][j] += force * row.slope()[j];
        }
      }
      double[] pull = isEmpty() ? new double[0] : hessian.pulled(pushes);
      for (int k = 0; k < pull.length; k++) {
        right[k] -= pull[k];
      }
    }

    /** Completes it from that of the controls, and gives the share that keeps all above 0. */
    double follow(double[] change) {
      rises = rises(Arrays.asList(rows), hessian, change);
      for (int k = 0; k < rows.length; k++) {
        prices[k] += rises[k] / give(k);
        rooms[k] = (aims[k] - room[k] * prices[k]) / price[k] - room[k];
      }
      return Math.min(InteriorPoint.reach(room, rooms), InteriorPoint.reach(price, prices));
    }

    /** What would be left after a share of the way. */
    double leftAfter(double share) {
      double sum = 0;
      for (int k = 0; k < rows.length; k++) {
        sum += rows[k].weight() * (room[k] + share * rooms[k]) * (price[k] + share * prices[k]);
      }
      return sum;
    }

    void take(double share) {
      lag *= 1 - share;
      for (int k = 0; k < rows.length; k++) {
        value[k] += share * rises[k];
        room[k] += share * rooms[k];
        price[k] += share * prices[k];
      }
    }
  }
}
