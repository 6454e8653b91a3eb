package gliopinn.internal.display;

import gliopinn.internal.Csv;
import gliopinn.internal.Lists;
import gliopinn.internal.label.Label;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * A column of a table with its numbers rounded for display. Its heading and any text are labels.
 */
record FormattedColumn(String heading, List<String> values, boolean numeric) {

  static List<FormattedColumn> of(Table table) {
    return table.columns().stream().map(FormattedColumn::of).toList();
  }

  private static FormattedColumn of(Column<?> column) {
    // Programs look columns and symbols up by name, so dollar signs are added only for display.
    String name = column.name();
    String heading =
        name.matches("[a-zA-Z]")
            ? "$" + name + "$"
            : name.contains("$") ? name : name.replaceAll("(?<!\\S)J(?!\\S)", "\\$J\\$");
    if (column instanceof NumericColumn<?> numbers) {
      return new FormattedColumn(heading, numbers(numbers), true);
    }
    List<String> texts = Lists.of(column.size(), column::getString);
    List<String> filled = Lists.filter(texts, text -> !text.isEmpty());
    if (!filled.isEmpty() && filled.stream().allMatch(Csv::isNumber)) {
      return new FormattedColumn(heading, Lists.map(texts, FormattedColumn::shortExponent), true);
    }
    UnaryOperator<String> label =
        name.equals("symbol") ? Label::symbol : FormattedColumn::withMinus;
    return new FormattedColumn(heading, Lists.map(texts, label), false);
  }

  /** 1.5e7 for 1.5E+07. */
  private static String shortExponent(String number) {
    return number.replaceFirst("[eE]\\+?(-?)0*(\\d)", "e$1$2");
  }

  private static String withMinus(String text) {
    return Csv.isNumber(text) ? text.replace('-', '−') : text;
  }

  private static List<String> numbers(NumericColumn<?> column) {
    double[] values = column.asDoubleArray();
    Decimals decimals = Decimals.setIn(column).orElseGet(() -> Decimals.suiting(values));
    return Arrays.stream(values).mapToObj(decimals::format).toList();
  }
}
