package gliopinn.internal.newton;

import gliopinn.internal.Grid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * The change of the controls along which the cost curves downward the most, by inverse iteration.
 *
 * @param direction a row for each control; its largest entry is that control's reach
 * @param bend the cost's second derivative along it, which is below 0
 */
@SuppressWarnings("ArrayRecordComponent")
public record Saddle(double[][] direction, double bend) {
  /**
   * Empty if no such change could gain a given amount.
   *
   * @param reach how far each control may move at each node; 0 where it is held
   * @param spent for each control, whether its integral has to stay as it is
   */
  public static Optional<Saddle> at(
      Limits limits,
      Point.Derivatives derivatives,
      Point point,
      double[][] reach,
      boolean[] spent,
      double amount) {
    int m = reach.length;
    var expansion = new Expansion(limits, derivatives, point);
    Hessian hessian = new Hessian(expansion, limits.times, point.states().length, m);
    for (Point.Row row : point.constraints().rows()) {
      double[] wall = new double[row.slope().length * row.slope().length];
      Walls.addSquare(wall, row.price() > 0 ? row.weight() * row.stiffness() : 0, row.slope());
      hessian.addAt(row.node(), wall);
    }
    Riccati riccati = new Riccati(hessian);
    double[] metric = new double[m * limits.times.length];
    Arrays.setAll(metric, k -> limits.weights[k / m] / Math.pow(reach[k % m][k / m], 2));
    // The least shift that makes the Hessian convex is found to a few per cent, by its logarithm.
    double low = 2 * amount / limits.horizon() + 1e-150;
    double high = 1e150;
    if (riccati.factor(shifted(metric, low), 0) == 0) {
      return Optional.empty();
    }
    while (high > 1.05 * low) {
      double middle = Math.sqrt(low * high);
      boolean convex = riccati.factor(shifted(metric, middle), 0) == 0;
      low = convex ? low : middle;
      high = convex ? middle : high;
    }
    if (riccati.factor(shifted(metric, 1.05 * high), 0) > 0) {
      return Optional.empty();
    }
    double[] d = lowestMode(riccati, metric, doses(limits, spent));
    double largest = 0;
    for (int k = 0; k < d.length; k++) {
      largest = Math.max(largest, d[k] == 0 ? 0 : Math.abs(d[k]) / reach[k % m][k / m]);
    }
    double[][] direction = new double[m][d.length / m];
    for (int k = 0; k < d.length; k++) {
      d[k] /= largest;
      direction[k % m][k / m] = d[k];
    }
    double bend = Grid.dot(d, hessian.times(d));
    return bend < -2 * amount ? Optional.of(new Saddle(direction, bend)) : Optional.empty();
  }

  private static double[] shifted(double[] metric, double shift) {
    return Arrays.stream(metric).map(entry -> entry * shift).toArray();
  }

  /** For each budget that is spent, the weights that give its dose. */
  private static List<double[]> doses(Limits limits, boolean[] spent) {
    List<double[]> doses = new ArrayList<>();
    int m = spent.length;
    for (int j = 0; j < m; j++) {
      double[] dose = new double[m * limits.times.length];
      for (int k = j; spent[j] && k < dose.length; k += m) {
        dose[k] = limits.weights[k / m];
      }
      doses.add(dose);
    }
    return doses;
  }

  private static double[] lowestMode(Riccati riccati, double[] metric, List<double[]> doses) {
    List<double[]> responses = doses.stream().map(riccati::solve).toList();
    // Nearly level, so that of many equal directions the plainest is found.
    double[] d = new SplittableRandom(0).doubles(metric.length, -1e-3, 1e-3).toArray();
    for (int k = 0; k < d.length; k++) {
      d[k] += 1.0 / (1 + k % doses.size());
    }
    for (int pass = 0; pass < 40; pass++) {
      double norm = Math.sqrt(Grid.dot(d, d));
      for (int k = 0; k < d.length; k++) {
        d[k] = Double.isFinite(metric[k]) ? metric[k] * d[k] / norm : 0;
      }
      d = riccati.solve(d);
      for (int b = 0; b < doses.size(); b++) {
        double share = Grid.dot(doses.get(b), d) / Grid.dot(doses.get(b), responses.get(b));
        for (int k = 0; Double.isFinite(share) && k < d.length; k++) {
          d[k] -= share * responses.get(b)[k];
        }
      }
    }
    return d;
  }
}
