package gliopinn.fit;

import gliopinn.internal.Grid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;

/**
 * The residuals as linear in the parameters. Each column of their Jacobian is brought to unit
 * length, so that no answer depends on a parameter's units. A combination of the columns that is no
 * longer than their error is <em>blind</em>: the measurements cannot see it.
 */
final class Tangent {
  /** For each parameter, the rise of the model at each measurement, in the residuals' units. */
  final double[][] columns;

  final double[] lengths;

  /** How many combinations are not blind. */
  final int rank;

  private final Misfit at;
  private final List<Integer> felt;
  private final double cut;
  private final double[] singular;

  /** The combinations, a row for each singular value. */
  private final double[][] directions;

  /** The unit columns and the residuals, in coordinates on the plane that the columns span. */
  private final RealMatrix small;

  private final double[] residuals;

  /** The decompositions of some of those columns. */
  private final Map<List<Integer>, SingularValueDecomposition> parts = new HashMap<>();

  Tangent(Misfit at, double[][] columns) {
    this.at = at;
    this.columns = columns;
    lengths = Arrays.stream(columns).mapToDouble(c -> Math.sqrt(Grid.dot(c, c))).toArray();
    felt = IntStream.range(0, columns.length).filter(k -> lengths[k] > 0).boxed().toList();
    cut = Math.min(100 * at.task.noise(), 1e-6);
    double[][] unit = new double[at.residuals.length][columns.length];
    for (int k : felt) {
      for (int i = 0; i < unit.length; i++) {
        unit[i][k] = columns[k][i] / lengths[k];
      }
    }
    var svd = new SingularValueDecomposition(new Array2DRowRealMatrix(unit, false));
    singular = svd.getSingularValues();
    directions = svd.getVT().getData();
    rank = (int) Arrays.stream(singular).filter(value -> value > cut).count();
    small = svd.getS().multiply(svd.getVT());
    residuals = svd.getU().preMultiply(at.residuals);
  }

  boolean isFelt(int k) {
    return lengths[k] > 0;
  }

  /** Above 0 if the fit improves as parameter k rises. */
  double pull(int k) {
    return Grid.dot(columns[k], at.residuals);
  }

  /**
   * The parameters that a step should move: none that is held or presses on its bound, and none
   * whose effect those before it can make.
   */
  List<Integer> movable(IntPredicate held) {
    List<Integer> free = new ArrayList<>();
    for (int k : felt) {
      boolean presses = at.values[k] == (pull(k) > 0 ? at.task.upper() : at.task.lower())[k];
      if (!held.test(k) && !presses) {
        free.add(k);
        if (rank < felt.size() && of(free).getSingularValues()[free.size() - 1] <= cut) {
          free.remove(free.size() - 1);
        }
      }
    }
    return free;
  }

  private synchronized SingularValueDecomposition of(List<Integer> some) {
    int[] rows = IntStream.range(0, columns.length).toArray();
    return parts.computeIfAbsent(
        List.copyOf(some),
        key ->
            new SingularValueDecomposition(
                small.getSubMatrix(rows, key.stream().mapToInt(k -> k).toArray())));
  }

  /** The length of that part of the residuals which these parameters could still remove. */
  double offset(List<Integer> free) {
    double[] part = free.isEmpty() ? new double[0] : of(free).getU().preMultiply(residuals);
    return Math.sqrt(Grid.dot(part, part));
  }

  /** The Gauss–Newton step of these parameters, which must not be none, and 0 for the others. */
  double[] step(List<Integer> free) {
    double[] unit = of(free).getSolver().solve(new ArrayRealVector(residuals)).toArray();
    double[] step = new double[columns.length];
    for (int j = 0; j < unit.length; j++) {
      step[free.get(j)] = unit[j] / lengths[free.get(j)];
    }
    return step;
  }

  /** The covariance of each parameter with parameter k, for measurements of unit variance. */
  double[] covariance(int k) {
    double[] row = new double[columns.length];
    for (int m = 0; m < rank; m++) {
      for (int j : felt) {
        row[j] +=
            directions[m][j]
                / (singular[m] * lengths[j])
                * directions[m][k]
                / (singular[m] * lengths[k]);
      }
    }
    return row;
  }

  /**
   * The standard error of a quantity with this gradient, for measurements of unit variance. It is
   * NaN if a blind combination moves the quantity.
   */
  double spread(double[] gradient) {
    double[] unit = new double[gradient.length];
    felt.forEach(k -> unit[k] = gradient[k] / lengths[k]);
    double seen = 0;
    double blind = 0;
    for (int m = 0; m < singular.length; m++) {
      double part = Grid.dot(directions[m], unit);
      seen += m < rank ? Math.pow(part / singular[m], 2) : 0;
      blind += m < rank ? 0 : part * part;
    }
    // The columns' own error tilts a blind combination by this much.
    double tilt = rank == 0 ? 0 : Math.min(1e-3, cut / singular[rank - 1]);
    return blind > tilt * tilt * Grid.dot(unit, unit) ? Double.NaN : Math.sqrt(seen);
  }

  /** That of parameter k. */
  double spread(int k) {
    double[] gradient = new double[columns.length];
    gradient[k] = 1;
    return isFelt(k) ? spread(gradient) : Double.NaN;
  }
}
