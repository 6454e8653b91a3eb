package gliopinn.internal.formula;

import gliopinn.internal.Text;
import org.hipparchus.util.ArithmeticUtils;

/** A number as a person would leave it: 2/3 stays a fraction, and 0.3 times it is 0.2. */
record Ratio(double top, double bottom) {
  static final Ratio ONE = of(1);

  static Ratio of(double number) {
    return new Ratio(number, 1);
  }

  private static Ratio of(double top, double bottom) {
    double a = rounded(bottom < 0 ? -top : top);
    double b = rounded(Math.abs(bottom));
    if (isWhole(a) && isWhole(b) && b > 0) {
      double common = (double) ArithmeticUtils.gcd((long) a, (long) b);
      return new Ratio(a / common, b / common);
    }
    boolean brief = rounded(a / b) == Double.parseDouble(Text.digits(a / b, 8));
    return brief ? of(rounded(a / b)) : new Ratio(a, b);
  }

  /** Without the last digit's noise, as in 0.1 times 3. */
  private static double rounded(double x) {
    return isWhole(x) ? x : Double.parseDouble(Text.digits(x, 15));
  }

  private static boolean isWhole(double x) {
    return x == Math.rint(x) && Math.abs(x) < 1e15;
  }

  boolean isWhole() {
    return bottom == 1 && isWhole(top);
  }

  double value() {
    return top / bottom;
  }

  Ratio plus(Ratio other) {
    double a = top * other.bottom;
    double sum = a + other.top * bottom;
    if (isWhole(sum)) {
      return of(sum, bottom * other.bottom);
    }
    // What is left of a difference has only the digits that did not cancel.
    int digits = 15 - (int) Math.max(0, Math.ceil(Math.log10(Math.abs(a / sum))));
    return of(Double.parseDouble(Text.digits(sum, Math.max(1, digits))), bottom * other.bottom);
  }

  Ratio times(Ratio other) {
    return of(top * other.top, bottom * other.bottom);
  }

  Ratio negate() {
    return new Ratio(-top, bottom);
  }

  Ratio power(double whole) {
    double n = Math.abs(whole);
    return whole < 0
        ? of(Math.pow(bottom, n), Math.pow(top, n))
        : of(Math.pow(top, n), Math.pow(bottom, n));
  }

  Expr formula() {
    return Expr.number(top).over(Expr.number(bottom));
  }
}
