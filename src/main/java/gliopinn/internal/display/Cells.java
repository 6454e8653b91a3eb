package gliopinn.internal.display;

import gliopinn.internal.Text;
import gliopinn.internal.label.Typeset;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** A column as people read it, with its heading and any text as labels. */
record Cells(String heading, List<String> values, boolean numeric) {

  static List<Cells> of(Table table) {
    return table.columns().stream().map(Cells::of).toList();
  }

  private static Cells of(Column<?> column) {
    // Programs look up headings and symbols, so ours get their dollar signs only here.
    String name = column.name();
    String heading =
        name.matches("[a-zA-Z]")
            ? "$" + name + "$"
            : name.contains("$") ? name : name.replaceAll("(?<!\\S)J(?!\\S)", "\\$J\\$");
    return column instanceof NumericColumn<?> numbers
        ? new Cells(heading, numbers(numbers.asDoubleArray()), true)
        : new Cells(
            heading,
            IntStream.range(0, column.size())
                .mapToObj(column::getString)
                .map(text -> name.equals("symbol") ? Typeset.parameter(text) : text)
                .toList(),
            false);
  }

  /** Eight digits at most. A column of long numbers of like size has six decimals throughout. */
  private static List<String> numbers(double[] values) {
    List<String> cells =
        Arrays.stream(values).mapToObj(x -> Double.isNaN(x) ? "" : Text.digits(x, 8)).toList();
    long filled = cells.stream().filter(cell -> !cell.isEmpty()).count();
    if (2 * cells.stream().filter(c -> c.matches("-?[1-9]\\d?\\.\\d{6,7}")).count() < filled
        || cells.stream().anyMatch(c -> !c.matches("|0|-?[1-9][\\d.]*"))) {
      return cells;
    }
    return Arrays.stream(values).mapToObj(x -> Double.isNaN(x) ? "" : Text.fixed(x, 6)).toList();
  }
}
