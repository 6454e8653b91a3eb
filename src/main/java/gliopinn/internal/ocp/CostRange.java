package gliopinn.internal.ocp;

/**
 * What a descent knows of its cost beforehand, so that a part of it that cannot be changed loosens
 * no tolerance.
 *
 * @param offset what has been subtracted from the user's J, with the user's sign
 * @param low the least that the rest has been under a few trial schedules
 * @param high the most
 */
public record CostRange(double offset, double low, double high) {
  public static final CostRange UNKNOWN =
      new CostRange(0, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  /** A scale is at most so many times the range, since a few trials do not show all of it. */
  private static final double MARGIN = 4;

  /**
   * It is at least this share of |J|, so that tolerances stay above the classical solver's error.
   */
  private static final double LEAST_SHARE = 1e-6;

  /** How far the cost is known to change, if it has also had this value. */
  public double spread(double cost) {
    return Math.max(high, cost) - Math.min(low, cost);
  }

  /** A scale for the tolerances at this cost, lowered if the cost changes by far less. */
  public double limit(double scale, double cost) {
    return Math.min(scale, Math.max(MARGIN * spread(cost), LEAST_SHARE * Math.abs(cost)));
  }
}
