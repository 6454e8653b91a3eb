package gliopinn.control;

import gliopinn.control.Excesses.Measure;
import gliopinn.internal.Grid;
import gliopinn.internal.language.Limit;
import gliopinn.internal.newton.Point;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The term that constraints add to the cost, as an augmented Lagrangian: Σ w·ρ·max(0, g + λ/ρ)²/2.
 * Its least value moves to g ≤ 0 as the centres λ approach the constraints' prices.
 *
 * <p>The sum is over <em>rows</em>. A condition at the end has one, or two if it is an equation. A
 * limit on the states has g − h·g′/3 and g + h·g′/3 at each node, with h the interval on that side.
 * Those are the inner Bézier points of the cubic through g, which therefore stays below 0 between
 * the nodes too. Any other limit has g itself at each node.
 */
final class Penalty {
  /** ρ at the start and at most, in units of the cost over the square of a scale or a size. */
  private static final double FIRST = 300;

  private static final double MOST = 1e13;

  /** A row is sign·g + lever·g′. The rows of a constraint on one side are in the nodes' order. */
  record Site(int limit, int node, double sign, double lever, double weight) {}

  final List<Site> sites = new ArrayList<>();

  /** For each row and each unit of its weight: the latest price, and λ. */
  final double[] prices;

  private final double[] centres;

  /** For each constraint: ρ, how far the controls can move it, its scale, and its last miss. */
  private final double[] stiffness;

  private final double[] spreads;
  private final double[] scales;
  private final double[] missed;

  private final Excesses excesses;
  private final double[] times;
  private final List<List<Integer>> atNode = new ArrayList<>();

  Penalty(Excesses excesses, double[] times) {
    this.excesses = excesses;
    this.times = times;
    int count = excesses.limits.size();
    for (int c = 0; c < count; c++) {
      Limit limit = excesses.limits.get(c);
      for (int side = 1; side >= (limit.isEquation() || excesses.smooth[c] ? -1 : 1); side -= 2) {
        addSites(c, side);
      }
    }
    Arrays.stream(times).forEach(t -> atNode.add(new ArrayList<>()));
    for (int k = 0; k < sites.size(); k++) {
      atNode.get(sites.get(k).node).add(k);
    }
    prices = new double[sites.size()];
    centres = new double[sites.size()];
    stiffness = new double[count];
    spreads = new double[count];
    scales = new double[count];
    missed = new double[count];
    Arrays.fill(missed, Double.POSITIVE_INFINITY);
  }

  private void addSites(int c, int side) {
    int last = times.length - 1;
    if (!excesses.limits.get(c).always()) {
      sites.add(new Site(c, last, side, 0, times[last]));
      return;
    }
    double[] w = Grid.weights(times);
    for (int i = 0; i <= last; i++) {
      double h = times[Math.max(0, Math.min(last, i + side))] - times[i];
      sites.add(new Site(c, i, 1, excesses.smooth[c] ? h / 3 : 0, w[i]));
    }
  }

  /** The same on a finer mesh. */
  Penalty on(double[] finer) {
    Penalty next = new Penalty(excesses, finer);
    for (int k = 0, from = 0; k < next.prices.length; ) {
      boolean always = excesses.limits.get(sites.get(from).limit).always();
      double[][] old = {Arrays.copyOfRange(prices, from, from + (always ? times.length : 1))};
      for (int i = 0; i < (always ? finer.length : 1); i++, k++) {
        next.prices[k] = always ? Grid.interpolate(times, old, finer[i])[0] : old[0][0];
        next.centres[k] = next.prices[k];
      }
      from += old[0].length;
    }
    System.arraycopy(stiffness, 0, next.stiffness, 0, scales.length);
    System.arraycopy(spreads, 0, next.spreads, 0, scales.length);
    System.arraycopy(scales, 0, next.scales, 0, scales.length);
    return next;
  }

  /** Sets ρ, by the size of the cost and how far the controls can move each constraint. */
  void begin(double size, List<Measure> measures, double[] moved) {
    System.arraycopy(moved, 0, spreads, 0, spreads.length);
    Arrays.setAll(stiffness, c -> FIRST * unit(c, size, measures));
  }

  private double unit(int c, double size, List<Measure> measures) {
    double scale = Math.max(measures.get(c).scale(), 0.3 * spreads[c]);
    scales[c] = scale > 0 ? scale : 1;
    return size / (scales[c] * scales[c] * times[times.length - 1]);
  }

  /** Lowers ρ where a constraint's terms have outgrown its scale, as they do from a start at 0. */
  void relax(List<Measure> measures) {
    for (int c = 0; c < scales.length; c++) {
      double growth = measures.get(c).scale() / scales[c];
      if (growth > 1.5) {
        scales[c] *= growth;
        stiffness[c] /= growth * growth;
        for (int k = 0; k < centres.length; k++) {
          centres[k] /= sites.get(k).limit == c ? growth * growth : 1;
        }
      }
    }
  }

  private double stiffness(int k) {
    return stiffness[sites.get(k).limit];
  }

  /** Each row at an iterate. */
  double[] values(Iterate at) {
    double[] values = new double[sites.size()];
    for (int i = 0; i < times.length; i++) {
      double[] g = atNode.get(i).isEmpty() ? new double[0] : excesses.at(times[i], at.at(i));
      for (int k : atNode.get(i)) {
        Site site = sites.get(k);
        values[k] = site.sign * g[site.limit] + site.lever * g[scales.length + site.limit];
      }
    }
    return values;
  }

  /** The term itself, where the rows have these values. */
  double of(double[] values) {
    double sum = 0;
    for (int k = 0; k < values.length; k++) {
      double over = Math.max(0, values[k] + centres[k] / stiffness(k));
      sum += sites.get(k).weight * stiffness(k) * over * over / 2;
    }
    return sum;
  }

  private double[] slope(Site site, double[] slopes, int n) {
    double[] slope = new double[n];
    for (int j = 0; j < n; j++) {
      slope[j] =
          site.sign * slopes[site.limit * n + j]
              + site.lever * slopes[(scales.length + site.limit) * n + j];
    }
    return slope;
  }

  /** The rows as a Newton step takes them. */
  List<Point.Row> rows(Iterate at, double[] values) {
    Point.Row[] rows = new Point.Row[values.length];
    for (int i = 0; i < times.length; i++) {
      double[] z = at.at(i);
      double[] slopes = atNode.get(i).isEmpty() ? z : excesses.slopes(times[i], z);
      for (int k : atNode.get(i)) {
        Site site = sites.get(k);
        double value = values[k] + centres[k] / stiffness(k);
        rows[k] =
            new Point.Row(
                i,
                value,
                slope(site, slopes, z.length),
                prices[k],
                site.weight,
                stiffness(k),
                scales[site.limit]);
      }
    }
    return List.of(rows);
  }

  /** The gradient by z of node i's rows at their prices. */
  double[] push(int i, double[] z) {
    double[] push = new double[z.length];
    double[] slopes = {};
    for (int k : atNode.get(i)) {
      if (prices[k] > 0) {
        slopes = slopes.length > 0 ? slopes : excesses.slopes(times[i], z);
        double[] slope = slope(sites.get(k), slopes, z.length);
        for (int j = 0; j < z.length; j++) {
          push[j] += sites.get(k).weight * prices[k] * slope[j];
        }
      }
    }
    return push;
  }

  /** An iterate whose adjoints will have the constraints at their prices. */
  Iterate priced(Iterate at) {
    double[][] pushes = new double[times.length][];
    Arrays.setAll(pushes, i -> push(i, at.at(i)));
    return at.pushed(pushes);
  }

  /** What these rises of the rows cost at their prices. */
  double worth(double[] rises) {
    double sum = 0;
    for (int k = 0; k < rises.length; k++) {
      sum += sites.get(k).weight * prices[k] * rises[k];
    }
    return sum;
  }

  /** How far the prices are from fitting these values, as a cost. */
  double gap(double[] values) {
    double sum = 0;
    for (int k = 0; k < values.length; k++) {
      double off = values[k] + (centres[k] - prices[k]) / stiffness(k);
      sum +=
          sites.get(k).weight
              * (prices[k] * Math.abs(off) + (off > 0 ? stiffness(k) * off * off / 2 : 0));
    }
    return sum;
  }

  /** By how much the least cost would change if the centres moved to the prices. */
  double unsettled() {
    double sum = 0;
    for (int k = 0; k < prices.length; k++) {
      double move = prices[k] - centres[k];
      sum += sites.get(k).weight * move * move / (2 * stiffness(k));
    }
    return sum;
  }

  /** For each constraint, how far a row is over 0, or under it in spite of a price, by its size. */
  double[] misses(double[] values, List<Measure> measures) {
    double[] misses = new double[scales.length];
    for (int k = 0; k < values.length; k++) {
      int c = sites.get(k).limit;
      double miss = Math.abs(Math.max(values[k], -centres[k] / stiffness(k)));
      misses[c] = Math.max(misses[c], miss / measures.get(c).size());
    }
    return misses;
  }

  /**
   * Moves the centres to the prices, and raises ρ where a miss is over its aim and falls slowly, or
   * where all are so small that no long step is left for a stiff ρ to spoil. False if no miss can
   * be expected to fall.
   */
  boolean update(double[] misses, double aim, double size, List<Measure> measures) {
    System.arraycopy(prices, 0, centres, 0, prices.length);
    boolean hope = false;
    for (int c = 0; c < misses.length; c++) {
      boolean slow = misses[c] > aim && misses[c] > 0.03 * missed[c];
      boolean close = misses[c] > aim && Arrays.stream(misses).allMatch(miss -> miss < 0.01);
      double unit = unit(c, size, measures);
      double most = MOST * unit * Math.pow(scales[c] / measures.get(c).size(), 2);
      hope |= misses[c] > aim && (!slow || stiffness[c] < most);
      stiffness[c] =
          Math.max(FIRST * unit, Math.min(most, stiffness[c] * (slow || close ? 100 : 1)));
      missed[c] = misses[c];
    }
    return hope;
  }

  /** Constraint c's price. */
  double price(int c) {
    return worth(sites.stream().mapToDouble(site -> site.limit == c ? site.sign : 0).toArray());
  }

  /** The arrays that a checkpoint has to keep. */
  List<double[]> memory() {
    return List.of(stiffness, spreads, scales, missed, prices, centres);
  }
}
