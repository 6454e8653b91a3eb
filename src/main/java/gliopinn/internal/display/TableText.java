package gliopinn.internal.display;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Csv;
import gliopinn.internal.Lists;
import gliopinn.internal.Warnings;
import gliopinn.internal.label.Label;
import gliopinn.internal.label.LatexCharacters;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** A table as HTML, LaTeX or CSV. Text is escaped in each, and no locale changes a number. */
public final class TableText {
  private TableText() {}

  public static String csv(Table table) {
    return Csv.of(table.columnNames(), table.columns().stream().map(TableText::values).toList());
  }

  private static List<?> values(Column<?> column) {
    return column instanceof NumericColumn<?> numbers
        ? Doubles.asList(numbers.asDoubleArray())
        : IntStream.range(0, column.size()).mapToObj(column::getString).toList();
  }

  public static String html(Table table) {
    List<FormattedColumn> columns = FormattedColumn.of(table);
    StringBuilder html =
        new StringBuilder("<table>\n<caption style=\"caption-side:top;text-align:left\">");
    html.append(Label.of(String.valueOf(table.name())).html()).append("</caption>\n<thead><tr>");
    html.append(Lists.join(columns, "", c -> cell("th", c, Label.of(c.heading()).html())));
    html.append("</tr></thead>\n");
    for (int i = 0; i < table.rowCount(); i++) {
      int row = i;
      String cells = Lists.join(columns, "", c -> cell("td", c, html(c, row)));
      html.append("<tr>").append(cells).append("</tr>\n");
    }
    return withoutMathJax(html + "</table>");
  }

  /** MathJax would read text between dollar signs as a formula. */
  public static String withoutMathJax(String html) {
    return "<div class=\"tex2jax_ignore mathjax_ignore\">" + html + "</div>";
  }

  private static String html(FormattedColumn column, int row) {
    String value = column.values().get(row);
    return column.numeric()
        ? value.replace('-', '−').replaceFirst("e(.*)", "×10<sup>$1</sup>").replace("Infinity", "∞")
        : Label.of(value).html();
  }

  private static String cell(String tag, FormattedColumn column, String html) {
    String side = column.numeric() ? "right" : "left";
    return "<" + tag + " style=\"text-align:" + side + "\">" + html + "</" + tag + ">";
  }

  public static String plain(Table table) {
    List<FormattedColumn> columns = FormattedColumn.of(table);
    return (Label.of(String.valueOf(table.name())).plain() + "\n")
        + Lists.join(columns, " | ", c -> Label.of(c.heading()).plain())
        + IntStream.range(0, table.rowCount())
            .mapToObj(
                i -> "\n" + Lists.join(columns, " | ", c -> Label.of(c.values().get(i)).plain()))
            .collect(Collectors.joining());
  }

  /** With the label tab:name. */
  public static String latex(Table table, String name) {
    String latex =
        new LatexTable(FormattedColumn.of(table), String.valueOf(table.name()), name).toString();
    String missing = LatexCharacters.missing(latex);
    if (!missing.isEmpty()) {
      Warnings.print(
          "pdflatex has no "
              + missing
              + ", so the table "
              + name
              + " shows stand-ins there. For the real characters, load a package for them, or use LuaLaTeX with a font that has them");
    }
    return LatexCharacters.standIns(missing) + latex;
  }
}
