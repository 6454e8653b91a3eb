package gliopinn.internal.display;

import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import tech.tablesaw.api.NumberColumn;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;
import tech.tablesaw.columns.numbers.NumberColumnFormatter;

/**
 * The decimals with which a column of numbers is shown. It is a formatter of Tablesaw's, so that it
 * stays with its column when a table is sorted or filtered.
 */
public final class Decimals extends NumberColumnFormatter {
  /** The significant digits of a number whose decimals are not set. */
  private static final int DIGITS = 8;

  /** The significant digits of an error. No number is cut to fewer for its column's sake. */
  public static final int ROUGH_DIGITS = 3;

  /** For unlike quantities, and for numbers that were each rounded to the digits that hold. */
  public static final Decimals OWN = new Decimals(-1);

  private final int count;

  public Decimals(int count) {
    this.count = count;
  }

  /** A copy of a table with these decimals in the named columns, or in all those of numbers. */
  public Table applyTo(Table table, String... names) {
    Table copy = table.copy();
    var numbers = Lists.filter(copy.columns(), NumberColumn.class::isInstance);
    List<String> known = Lists.map(numbers, Column::name);
    for (String name : names.length == 0 ? known : List.of(names)) {
      var column = (NumberColumn<?, ?>) numbers.get(Check.known("column of numbers", name, known));
      column.setPrintFormatter(this);
    }
    return copy;
  }

  /** Those that a column has been given. Tablesaw has no public way to read a formatter back. */
  static Optional<Decimals> setIn(NumericColumn<?> column) {
    try {
      Method getter = NumberColumn.class.getDeclaredMethod("getPrintFormatter");
      getter.setAccessible(true);
      return column instanceof NumberColumn<?, ?> && getter.invoke(column) instanceof Decimals set
          ? Optional.of(set)
          : Optional.empty();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this is not the Tablesaw that GlioPINN was made for: " + e, e);
    }
  }

  /**
   * As many as any of these numbers needs, up to eight digits of the largest. Each keeps its own if
   * one needs an exponent or would lose its leading digits, or would be padded to more digits than
   * any has: such numbers were rounded, as errors are.
   */
  static Decimals suiting(double[] values) {
    List<String> own =
        Arrays.stream(values).filter(Double::isFinite).mapToObj(OWN::format).toList();
    List<BigDecimal> numbers = own.stream().map(BigDecimal::new).toList();
    int needed = numbers.stream().mapToInt(BigDecimal::scale).max().orElse(0);
    int leading =
        numbers.stream()
            .filter(x -> x.signum() != 0)
            .mapToInt(x -> x.precision() - x.scale())
            .max()
            .orElse(0);
    int count = Math.max(0, Math.min(needed, DIGITS - leading));
    boolean cut =
        numbers.stream()
            .anyMatch(x -> x.scale() > count && x.precision() - x.scale() + count < ROUGH_DIGITS);
    int longest =
        numbers.stream()
            .map(BigDecimal::stripTrailingZeros)
            .mapToInt(BigDecimal::precision)
            .max()
            .orElse(0);
    boolean rounded =
        numbers.stream()
            .anyMatch(
                x ->
                    x.stripTrailingZeros().precision() >= ROUGH_DIGITS
                        && x.precision() - x.scale() + count > longest);
    boolean exponent = own.stream().anyMatch(text -> text.contains("e"));
    return exponent || cut || rounded ? OWN : new Decimals(count);
  }

  /** NaN is an empty cell, and what rounds to 0 has no sign. */
  @Override
  public String format(double x) {
    if (count < 0 || !Double.isFinite(x)) {
      return Double.isNaN(x) ? "" : Text.digits(x, DIGITS);
    }
    return new BigDecimal(Text.exact(x)).setScale(count, RoundingMode.HALF_UP).toPlainString();
  }
}
