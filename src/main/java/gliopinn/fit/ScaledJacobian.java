package gliopinn.fit;

import com.google.common.primitives.Ints;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;

/**
 * The linear model r(θ + δ) ≈ r − Jδ, by the singular value decomposition JD⁻¹ = UΣVᵀ. D holds the
 * norms of J's columns, so no result depends on a parameter's units. Singular values within J's
 * error count as 0, and the covariance is D⁻¹V(Σ⁺)²VᵀD⁻¹. Ceres Solver's manual describes the
 * pseudoinverse under "Covariance Estimation".
 */
final class ScaledJacobian {
  /** The rank tolerance as a multiple of the solver's error; empirical. */
  private static final double RANK_TOLERANCE_FACTOR = 100;

  /** Caps that tolerance, so that a PINN still resolves ill-conditioned fits; empirical. */
  private static final double MAX_RANK_TOLERANCE = 1e-6;

  /** The largest angle by which J's error is assumed to rotate its null space; empirical. */
  private static final double MAX_NULL_SPACE_ANGLE = 1e-3;

  /** The columns of J, unscaled. */
  final double[][] columns;

  final double[] columnNorms;
  final int rank;

  private final List<Integer> nonzeroColumns;
  private final double rankTolerance;
  private final double[] singularValues;

  /** Vᵀ: a row for each singular value. */
  private final double[][] rightVectors;

  /** ΣVᵀ and Uᵀr: the scaled columns and the residuals, in the basis U. */
  private final RealMatrix reducedColumns;

  private final double[] reducedResiduals;
  private final Map<List<Integer>, SingularValueDecomposition> subsetCache = new HashMap<>();

  ScaledJacobian(double[][] columns, double[] residuals, double solverError) {
    this.columns = columns;
    columnNorms = Arrays.stream(columns).mapToDouble(c -> Math.sqrt(Grid.dot(c, c))).toArray();
    nonzeroColumns = IntStream.range(0, columns.length).filter(this::hasEffect).boxed().toList();
    rankTolerance = Math.min(RANK_TOLERANCE_FACTOR * solverError, MAX_RANK_TOLERANCE);
    RealMatrix scaled = new Array2DRowRealMatrix(residuals.length, columns.length);
    for (int k : nonzeroColumns) {
      scaled.setColumn(k, Arrays.stream(columns[k]).map(x -> x / columnNorms[k]).toArray());
    }
    var svd = new SingularValueDecomposition(scaled);
    singularValues = svd.getSingularValues();
    rightVectors = svd.getVT().getData();
    rank = (int) Arrays.stream(singularValues).filter(value -> value > rankTolerance).count();
    reducedColumns = svd.getS().multiply(svd.getVT());
    reducedResiduals = svd.getU().preMultiply(residuals);
  }

  boolean hasEffect(int k) {
    return columnNorms[k] > 0;
  }

  /** The candidates whose columns are linearly independent of those chosen before them. */
  List<Integer> independentColumns(List<Integer> candidates) {
    List<Integer> chosen = new ArrayList<>();
    for (int k : Lists.filter(candidates, this::hasEffect)) {
      chosen.add(k);
      if (hasDependentColumns()
          && decompose(chosen).getSingularValues()[chosen.size() - 1] <= rankTolerance) {
        chosen.remove(chosen.size() - 1);
      }
    }
    return chosen;
  }

  /** Whether some columns that are not zero are linearly dependent. */
  boolean hasDependentColumns() {
    return rank < nonzeroColumns.size();
  }

  private synchronized SingularValueDecomposition decompose(List<Integer> subset) {
    int[] rows = IntStream.range(0, columns.length).toArray();
    int[] chosen = Ints.toArray(subset);
    return subsetCache.computeIfAbsent(
        List.copyOf(subset),
        key -> new SingularValueDecomposition(reducedColumns.getSubMatrix(rows, chosen)));
  }

  /** The norm of the projection of r onto these columns; it is 0 at a stationary point. */
  double offset(List<Integer> free) {
    double[] projection =
        free.isEmpty() ? new double[0] : decompose(free).getU().preMultiply(reducedResiduals);
    return Math.sqrt(Grid.dot(projection, projection));
  }

  /** The step in these parameters, of which there must be at least one, and 0 in the others. */
  double[] gaussNewtonStep(List<Integer> free) {
    var scaled = decompose(free).getSolver().solve(new ArrayRealVector(reducedResiduals));
    double[] step = new double[columns.length];
    free.forEach(k -> step[k] = scaled.getEntry(free.indexOf(k)) / columnNorms[k]);
    return step;
  }

  /** The covariance of each parameter with parameter k, for measurements of unit variance. */
  double[] covariance(int k) {
    double[] row = new double[columns.length];
    for (int m = 0; m < rank; m++) {
      double[] v = rightVectors[m];
      double sigma = singularValues[m];
      for (int j : nonzeroColumns) {
        row[j] += v[j] / (sigma * columnNorms[j]) * v[k] / (sigma * columnNorms[k]);
      }
    }
    return row;
  }

  /** Row k of the pseudoinverse of J: how estimate k changes with each residual. */
  double[] influence(int k) {
    double[] row = covariance(k);
    return Vectors.of(columns[k].length, i -> Vectors.sum(row.length, j -> row[j] * columns[j][i]));
  }

  /**
   * The standard error of a quantity with this gradient, by the delta method, for measurements of
   * unit variance. Empty if the quantity varies along the null space, and so is not estimable.
   */
  OptionalDouble standardError(double[] gradient) {
    double[] scaled = new double[gradient.length];
    nonzeroColumns.forEach(k -> scaled[k] = gradient[k] / columnNorms[k]);
    double variance = 0;
    double nullSquares = 0;
    for (int m = 0; m < singularValues.length; m++) {
      double component = Grid.dot(rightVectors[m], scaled);
      variance += m < rank ? Math.pow(component / singularValues[m], 2) : 0;
      nullSquares += m < rank ? 0 : component * component;
    }
    // The error of J can rotate its null space by this angle.
    double angle =
        rank == 0 ? 0 : Math.min(MAX_NULL_SPACE_ANGLE, rankTolerance / singularValues[rank - 1]);
    boolean variesInNullSpace = nullSquares > angle * angle * Grid.dot(scaled, scaled);
    return variesInNullSpace ? OptionalDouble.empty() : OptionalDouble.of(Math.sqrt(variance));
  }

  /** That of parameter k; empty if it is not identifiable. */
  OptionalDouble standardError(int k) {
    double[] gradient = new double[columns.length];
    gradient[k] = 1;
    return hasEffect(k) ? standardError(gradient) : OptionalDouble.empty();
  }
}
