package gliopinn.fit;

import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import gliopinn.ode.SolveException;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Searches by powers of ten, for what no local step can find: the size at which a parameter begins
 * to have an effect, and the limit of the fit as a parameter goes to infinity.
 */
record Magnitudes(Budget budget) {
  /** The powers of ten that are tried either way: enough for a rate constant in any units. */
  private static final int POWERS = 30;

  /** The same on the way to a limit, where an effect falls tenfold with each. */
  private static final int POWERS_TO_LIMIT = 8;

  /** A change of the sum of squares by under this share is none; well above the solvers' errors. */
  private static final double UNCHANGED = 1e-5;

  /** On the way to a limit, each power of ten leaves at most this share of a parameter's effect. */
  private static final double FADING = 0.5;

  /** The relative offset of the fits on that way, and of a rough one that may rule it out. */
  private static final double TOLERANCE = 1e-4, ROUGH_TOLERANCE = 0.1;

  /** A better start, with other sizes of the parameters that have next to no effect at this one. */
  Optional<Evaluation> rescaled(Evaluation start) {
    List<Integer> weak = Lists.indices(start.values.length, k -> isNegligible(start, List.of(k)));
    Evaluation best = start;
    for (int k : weak) {
      best = scan(best, List.of(k));
    }
    // Rates in a chain may have an effect only together.
    best = best == start && weak.size() > 1 ? scan(best, weak) : best;
    return Optional.of(best).filter(at -> at != start);
  }

  private static boolean isNegligible(Evaluation at, List<Integer> scaled) {
    return effect(at, scaled) < LevenbergMarquardt.DIVERGENCE_SENSITIVITY * at.residualNorm();
  }

  /** The norm of the derivative of the residuals by the logarithm of a common factor. */
  private static double effect(Evaluation at, List<Integer> scaled) {
    double[][] columns = at.jacobian().columns;
    double[] slope =
        Vectors.of(
            at.residuals.length,
            i -> scaled.stream().mapToDouble(k -> columns[k][i] * size(at.values[k])).sum());
    return Math.sqrt(Grid.dot(slope, slope));
  }

  private static double size(double value) {
    return value == 0 ? 1 : value;
  }

  /** The best of ever larger and ever smaller values. A direction ends where the fit gets worse. */
  private Evaluation scan(Evaluation start, List<Integer> scaled) {
    Evaluation best = start;
    boolean[] ended = new boolean[2];
    for (int power = 1; power <= POWERS; power++) {
      for (int side : Lists.indices(2, each -> !ended[each])) {
        var at = scaled(start, scaled, Math.pow(10, side == 0 ? power : -power));
        double ratio =
            at.isEmpty() ? Double.POSITIVE_INFINITY : at.get().sumOfSquares / best.sumOfSquares;
        ended[side] = ratio > 1 + UNCHANGED;
        best = ratio < 1 - UNCHANGED ? at.orElseThrow() : best;
      }
    }
    return best;
  }

  /** With some parameters times a factor; empty if that is out of range or cannot be solved. */
  private Optional<Evaluation> scaled(Evaluation from, List<Integer> scaled, double factor) {
    double[] values = from.values.clone();
    scaled.forEach(k -> values[k] = factor * size(values[k]));
    try {
      return budget.isSpent() ? Optional.empty() : Optional.of(budget.evaluate(from, values));
    } catch (SolveException | IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /**
   * The fit with some parameters so large together that their common size has no effect left, if
   * that is no worse. A rate that is too fast to be seen acts only through a small term, which
   * another parameter can make up for, so the search stops on the way with columns dependent. If
   * they are so at any size, as in a product, there is no such limit.
   */
  Optional<Evaluation> limit(Evaluation from, List<Integer> growing) {
    try {
      Evaluation at = from;
      for (int i = 0; i < POWERS_TO_LIMIT && !isNegligible(at, growing); i++) {
        Optional<Evaluation> next =
            scaled(at, growing, 10)
                .map(
                    start -> new LevenbergMarquardt(start, j -> j == growing.get(0), false, budget))
                .filter(
                    run -> run.minimize(ROUGH_TOLERANCE).best.sumOfSquares < 2 * from.sumOfSquares)
                .map(run -> run.minimize(TOLERANCE).polish().best);
        if (next.isEmpty()
            || next.get().sumOfSquares > (1 + UNCHANGED) * from.sumOfSquares
            || effect(next.get(), growing) > FADING * effect(at, growing)) {
          return Optional.empty();
        }
        at = next.get();
      }
      return Optional.of(at)
          .filter(end -> isNegligible(end, growing) && hasFullerRankBelow(from, growing));
    } catch (SolveException e) {
      return Optional.empty(); // The sensitivities cannot be solved there.
    }
  }

  private boolean hasFullerRankBelow(Evaluation from, List<Integer> growing) {
    return IntStream.rangeClosed(1, POWERS_TO_LIMIT)
        .mapToObj(power -> scaled(from, growing, Math.pow(10, -power)))
        .anyMatch(below -> below.isPresent() && below.get().jacobian().rank > from.jacobian().rank);
  }
}
