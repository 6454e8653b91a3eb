package gliopinn.fit;

import gliopinn.ode.SolveException;
import org.hipparchus.util.MathArrays;

/**
 * Tests an interval that takes the model as linear in its parameters. The <em>profile</em> is how
 * much worse the fit gets with one parameter held at a value and the others fitted again. In units
 * of the measurements' scatter, it should reach Student's quantile at each end of the interval.
 */
final class Profile {
  /** An end stands if the profile has reached this share of the quantile there. */
  private static final double ENOUGH = 2.0 / 3;

  /** The search for an end gives up at 4 to this power times the linear half-width. */
  private static final int FURTHEST = 6;

  /** The best fit that it has come across. */
  Misfit lowest;

  private final Misfit best;

  /** The quantile times the scatter. */
  private final double reach;

  /** The last fit with the parameter held that was still within the interval. */
  private Misfit inside;

  Profile(Misfit best, double reach) {
    this.best = best;
    this.reach = reach;
    lowest = best;
    inside = best;
  }

  /**
   * The end on one side of parameter k, given the linear one: that, if it stands, or else where the
   * profile reaches the quantile. It is infinite if that never happens.
   */
  double end(int k, double linear) {
    double near = best.task.within(k, linear);
    inside = best;
    if (near != linear) { // The linear end is out of range. The true one may be well inside.
      double almost = near + 1e-3 * (best.values[k] - near);
      return height(k, almost, false) < 1 ? near : between(k, best.values[k], almost);
    } else if (height(k, near, true) >= ENOUGH) {
      return near;
    }
    double far = near;
    for (int i = 0; i == 0 || height(k, far, false) < 1; i++) {
      near = far;
      far = best.task.within(k, best.values[k] + 4 * (near - best.values[k]));
      if (far == near || i == FURTHEST) {
        return best.task.within(k, (linear - best.values[k]) * Double.POSITIVE_INFINITY);
      }
    }
    return between(k, near, far);
  }

  /** Where the profile reaches the quantile, or a little beyond. */
  private double between(int k, double near, double far) {
    for (int i = 0; i < 8; i++) {
      double middle = (near + far) / 2;
      boolean within = height(k, middle, false) < 1;
      near = within ? middle : near;
      far = within ? far : middle;
    }
    return far;
  }

  /**
   * The profile at a value, as a share of the quantile; infinite if the model cannot be solved
   * there. If it may be rough, the others are not fitted again where the linear model holds.
   */
  private double height(int k, double value, boolean rough) {
    double[] along = best.tangent().covariance(k);
    double[] from = inside.values;
    double[] values = from.clone();
    double way =
        best.task.isScale(k) ? best.values[k] * Math.log(value / from[k]) : value - from[k];
    double height = Double.POSITIVE_INFINITY;
    // The others follow it as the linear model says. If that goes badly, they start where they are.
    for (double share = way / along[k], pass = 0; pass < 2 && height > 1.5; share = 0, pass++) {
      for (int j = 0; j < values.length; j++) {
        double step = share * along[j];
        double next =
            best.task.isScale(j) ? from[j] * Math.exp(step / best.values[j]) : from[j] + step;
        values[j] = j == k ? value : best.task.toward(j, from[j], next);
      }
      try {
        Misfit at = inside.at(values);
        if (!rough || !isAsPredicted(at, along, (value - best.values[k]) / along[k])) {
          at =
              new Search(at, j -> j == k, false)
                  .descend(0.1 * reach / Math.sqrt(best.sumOfSquares))
                  .best;
        }
        lowest = at.sumOfSquares < lowest.sumOfSquares ? at : lowest;
        inside = height(at) < 1 ? at : inside;
        height = Math.min(height, height(at));
      } catch (SolveException | IllegalArgumentException e) {
        // The model cannot be solved there, so this pass finds no fit.
      }
    }
    return height;
  }

  /** Whether the residuals are near to where a linear step along these covariances takes them. */
  private boolean isAsPredicted(Misfit at, double[] along, double share) {
    double[] predicted = best.residuals;
    for (int j = 0; j < along.length; j++) {
      predicted =
          MathArrays.ebeSubtract(
              predicted, MathArrays.scale(share * along[j], best.tangent().columns[j]));
    }
    return MathArrays.distance(predicted, at.residuals) < (1 - ENOUGH) * reach
        && height(at) >= ENOUGH;
  }

  private double height(Misfit at) {
    return Math.sqrt(Math.max(0, at.sumOfSquares - best.sumOfSquares)) / reach;
  }
}
