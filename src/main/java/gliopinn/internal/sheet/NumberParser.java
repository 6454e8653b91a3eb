package gliopinn.internal.sheet;

import java.util.List;
import java.util.regex.Pattern;

/** Parses a table's numbers. The first unambiguous one sets the decimal mark for all. */
final class NumberParser {
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(?:\\d+(?:[.,]\\d*)?|[.,]\\d+)(?:[eE][+-]?\\d+)?");

  /** Numbers such as 1,250, whose mark may be a decimal mark or a thousands separator. */
  private static final Pattern GROUPED = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");

  private static final Pattern MISSING = Pattern.compile("(?i)|na|nan|n/a|#n/a|null|none|-|\\.");

  private static final Pattern DATE = Pattern.compile("\\d{4,}-\\d\\d-\\d\\d.*|T?\\d+:\\d\\d.*");

  /** What laboratories write for a value that is too small to measure. */
  private static final Pattern BELOW_LIMIT =
      Pattern.compile(
          "(?i)[<≤＜].*|(BL?LO?Q|BQL|BL?LO?D|BDL|L?LO[DQ]|N\\.?D|below|not"
              + " detect\\w*|undetect\\w*)\\b.*");

  /** With the cell's address, what a formula reads as that has no value and cannot be given one. */
  static final String UNCALCULATED = "an uncalculated formula in ";

  /** A longer cell is shortened in an error, to keep the message readable. */
  private static final int MAX_QUOTED = 40;

  private final TableParser table;
  private final List<String> names;

  /** The decimal mark, or 0 if no number determines it. */
  private char mark;

  private int markLine;

  NumberParser(TableParser table) {
    this.table = table;
    names = table.wanted.names();
    for (TableParser.Row row : table.rows) {
      for (String cell : row.cells()) {
        if (mark == 0 && NUMBER.matcher(cell).matches() && !GROUPED.matcher(cell).matches()) {
          mark = markIn(cell);
          markLine = row.line();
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

  double parse(TableParser.Row row, int column) {
    String cell = row.cells().get(column);
    String name = names.get(column);
    String shown = cell.length() > MAX_QUOTED ? cell.substring(0, MAX_QUOTED) + "…" : cell;
    String quoted = name + " = '" + shown + "'";
    char own = markIn(cell);
    String cause;
    if (isMissing(cell)) {
      cause = "the value of " + name + " is missing" + (cell.isEmpty() ? "" : " (" + cell + ")");
    } else if (DATE.matcher(cell).matches()) {
      cause = name + " is a date or a time of day; write it as a plain number";
    } else if (cell.startsWith(UNCALCULATED)) {
      cause =
          name
              + " is "
              + cell
              + ", which cannot be calculated here. Recalculate the workbook in a spreadsheet, and"
              + " save it";
    } else if (BELOW_LIMIT.matcher(cell).matches()) {
      cause =
          (quoted + " is a value below the limit of detection, which least squares cannot use.")
              + " Leave the cell empty, or write a number such as half the limit. Either can bias a"
              + " fit, so compare the two";
    } else if (!NUMBER.matcher(cell).matches()) {
      cause = quoted + " is not a plain number; leave out units and thousands separators";
    } else if (own != 0 && mark != 0 && own != mark) {
      cause =
          quoted + " is ambiguous: line " + markLine + " has '" + mark + "' as its decimal mark";
    } else if (own != 0 && mark == 0 && (own == ',' || table.separator == ';')) {
      cause =
          (quoted + " is ambiguous: '" + own + "' may be a decimal mark or separate thousands.")
              + " Add a trailing 0, or remove the separator";
    } else {
      double value = Double.parseDouble(cell.replace(',', '.'));
      if (Double.isFinite(value)) {
        return value;
      }
      cause = quoted + " is too large";
    }
    throw table.error(row.line(), cause);
  }
}
