package gliopinn.internal.sheet;

import java.util.List;
import java.util.regex.Pattern;

/** Reads a sheet's numbers with the one decimal mark that the sheet itself shows to be in use. */
final class Decimals {
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(?:\\d+(?:[.,]\\d*)?|[.,]\\d+)(?:[eE][+-]?\\d+)?");

  /** 1,250 is one and a quarter to some and over a thousand to others. */
  private static final Pattern GROUPED = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");

  private static final Pattern MISSING = Pattern.compile("(?i)|na|nan|n/a|#n/a|null|none|-|\\.");

  private final Layout sheet;
  private final List<String> names;

  /** The decimal mark, or 0 if no number settles it. */
  private char mark;

  private int settledAt;

  Decimals(Layout sheet) {
    this.sheet = sheet;
    names = sheet.wanted.names();
    for (Layout.Row row : sheet.rows) {
      for (String cell : row.cells()) {
        if (mark == 0 && NUMBER.matcher(cell).matches() && !GROUPED.matcher(cell).matches()) {
          mark = markIn(cell);
          settledAt = row.line();
        }
      }
    }
  }

  private static char markIn(String cell) {
    return cell.indexOf(',') >= 0 ? ',' : cell.indexOf('.') >= 0 ? '.' : 0;
  }

  static boolean isMissing(String cell) {
    return MISSING.matcher(cell).matches();
  }

  double parse(Layout.Row row, int column) {
    String cell = row.cells().get(column);
    String name = names.get(column);
    if (isMissing(cell)) {
      throw sheet.error(
          row.line(),
          "the value of " + name + " is missing" + (cell.isEmpty() ? "" : " (" + cell + ")"));
    }
    String quoted = name + " = '" + (cell.length() > 40 ? cell.substring(0, 40) + "…" : cell) + "'";
    if (cell.equals(Workbook.DATE)) {
      throw sheet.error(row.line(), name + " is " + cell + "; write it as a plain number");
    } else if (!NUMBER.matcher(cell).matches()) {
      throw sheet.error(
          row.line(), quoted + " is not a plain number; leave out units and thousands separators");
    }
    char own = markIn(cell);
    if (own != 0 && mark != 0 && own != mark) {
      throw sheet.error(
          row.line(),
          quoted + " is ambiguous: line " + settledAt + " has '" + mark + "' as its decimal mark");
    } else if (own != 0 && mark == 0 && (own == ',' || sheet.separator == ';')) {
      throw sheet.error(
          row.line(),
          quoted
              + " is ambiguous: '"
              + own
              + "' may be a decimal mark or separate thousands."
              + " Add a trailing 0, or remove the separator");
    }
    double value = Double.parseDouble(cell.replace(',', '.'));
    if (Double.isInfinite(value)) {
      throw sheet.error(row.line(), quoted + " is too large");
    }
    return value;
  }
}
