package gliopinn.algorithm;

/** The limits of one control u: lower ≤ u(t) ≤ upper, and ∫u dt ≤ budget. Each may be infinite. */
public record Control(String name, double lower, double upper, double budget) {
  public double clip(double value) {
    return value < lower ? lower : Math.min(value, upper);
  }

  public double range() {
    return upper - lower;
  }

  public boolean isBounded() {
    return Double.isFinite(range());
  }

  /** With its bounds intersected with [−radius, radius]. */
  public Control within(double radius) {
    return new Control(name, clip(-radius), clip(radius), budget);
  }

  /** With each infinite bound replaced by a finite one that leaves a range of at least 1. */
  public Control finite() {
    return finite(0);
  }

  /** The same, and so much further out. */
  public Control finite(double further) {
    Control near = within(1 + 2 * Math.abs(clip(0)) + further);
    double low = Double.isFinite(lower) ? lower : near.lower;
    return new Control(name, low, Double.isFinite(upper) ? upper : near.upper, budget);
  }
}
