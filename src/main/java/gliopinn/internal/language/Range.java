package gliopinn.internal.language;

import gliopinn.internal.Check;
import gliopinn.internal.Text;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Values;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The values that a constant may take. It is always finite.
 *
 * @param above whether the lower end is left out
 * @param below whether the upper end is
 */
public record Range(
    String name,
    Expr subject,
    @Nullable Expr lower,
    boolean above,
    @Nullable Expr upper,
    boolean below) {

  static Range of(String name, Expr subject) {
    return new Range(name, subject, null, false, null, false);
  }

  Range from(Expr end, boolean open) {
    return new Range(name, subject, end, open, upper, below);
  }

  Range to(Expr end, boolean open) {
    return new Range(name, subject, lower, above, end, open);
  }

  /** Refuses a value outside it, by name. */
  public void check(Values values) {
    double value = values.of(subject);
    double least = lower == null ? Double.NEGATIVE_INFINITY : values.of(lower);
    double most = upper == null ? Double.POSITIVE_INFINITY : values.of(upper);
    if (!(above ? value > least : value >= least)
        || !(below ? value < most : value <= most)
        || !Double.isFinite(value)) {
      List<String> ends = new ArrayList<>();
      if (lower != null) {
        ends.add((above ? "above " : "at least ") + Text.exact(least));
      }
      if (upper != null) {
        ends.add((below ? "below " : "at most ") + Text.exact(most));
      }
      String finite = Double.isFinite(value) ? "" : "a finite number ";
      Check.allowed(name, value, false, (finite + String.join(" and ", ends)).strip());
    }
  }

  /** As a model's text has it. */
  @Override
  public String toString() {
    if (upper == null) {
      return lower == null
          ? subject.toString()
          : subject + " " + (above ? Op.GREATER : Op.AT_LEAST).symbol + " " + lower;
    }
    return (lower == null ? "" : lower + sign(above)) + subject + sign(below) + upper;
  }

  private static String sign(boolean open) {
    return " " + (open ? Op.LESS : Op.AT_MOST).symbol + " ";
  }
}
