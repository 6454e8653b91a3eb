package gliopinn.fit;

import gliopinn.internal.Text;

/**
 * What a fit says of one parameter. What it cannot say is NaN, and its warnings give the reason.
 *
 * @param name as it was asked for
 * @param value where the search ended
 * @param standardError from the model's derivatives there
 * @param low the lower end of its 95 % interval
 * @param high the upper end
 */
public record Estimate(String name, double value, double standardError, double low, double high) {
  static Estimate bare(String name, double value, double standardError) {
    return new Estimate(name, value, standardError, Double.NaN, Double.NaN);
  }

  /** Whether the measurements give it an interval. */
  public boolean hasInterval() {
    return !Double.isNaN(low);
  }

  @Override
  public String toString() {
    return (name + " = " + Text.digits(value, 8))
        + (Double.isNaN(standardError) ? "" : ", standard error " + Text.digits(standardError, 4))
        + (hasInterval()
            ? ", 95 % interval " + Text.digits(low, 6) + " to " + Text.digits(high, 6)
            : ", no interval");
  }
}
