package gliopinn.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.QuoteMode;
import org.jspecify.annotations.Nullable;

/**
 * Writes CSV, with every number in full and nothing for NaN. Stored runs hold digests of these
 * files, so their bytes must not change.
 */
public final class Csv {
  // The minimal quoting of Commons CSV would quote an empty first field, and not a ; or a tab.
  private static final CSVFormat BARE = CSVFormat.DEFAULT.builder().setQuote(null).get();
  private static final CSVFormat QUOTED =
      CSVFormat.DEFAULT.builder().setQuoteMode(QuoteMode.ALL).get();
  private static final Pattern SPECIAL = Pattern.compile("[,;\t\"\r\n]");

  /** An exponent needs a decimal point before it, since 2E3 may well be a name. */
  private static final Pattern NUMBER = Pattern.compile("[-+]?\\d+(\\.\\d+([eE][-+]?\\d+)?)?");

  private Csv() {}

  /** Whether a text is one decimal number, as {@code String.format} writes it. */
  public static boolean isNumber(String text) {
    return NUMBER.matcher(text).matches();
  }

  /** A column that is shorter than the others ends in empty fields. */
  public static String of(List<String> headings, List<? extends List<?>> columns) {
    StringBuilder csv = new StringBuilder();
    int rows = columns.stream().mapToInt(List::size).max().orElse(0);
    try {
      for (int i = -1; i < rows; i++) {
        for (int j = 0; j < columns.size(); j++) {
          List<?> column = columns.get(j);
          String field = field(i < 0 ? headings.get(j) : i < column.size() ? column.get(i) : null);
          (SPECIAL.matcher(field).find() ? QUOTED : BARE).print(field, csv, j == 0);
        }
        csv.append('\n');
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return csv.toString();
  }

  /** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
  private static String field(@Nullable Object value) {
    if (value instanceof Number number) {
      return Double.isNaN(number.doubleValue()) ? "" : Text.exact(number.doubleValue());
    }
    String text = value == null ? "" : value.toString();
    boolean formula = !text.isEmpty() && "=+-@\t\r".indexOf(text.charAt(0)) >= 0;
    return formula && !isNumber(text) ? "'" + text : text;
  }
}
