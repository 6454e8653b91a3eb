package gliopinn.internal.display;

import gliopinn.internal.Greek;
import gliopinn.internal.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** A table as HTML, LaTeX or CSV. Names stay text in each, and no locale changes a number. */
public final class TableText {
  private static final Map<Character, String> LATEX =
      Map.ofEntries(
          Map.entry('\\', "\\textbackslash{}"),
          Map.entry('~', "\\textasciitilde{}"),
          Map.entry('^', "\\textasciicircum{}"),
          Map.entry('<', "\\textless{}"),
          Map.entry('>', "\\textgreater{}"),
          Map.entry('|', "\\textbar{}"),
          Map.entry('[', "{[}"),
          Map.entry('*', "{*}"),
          Map.entry('\n', " "),
          Map.entry('\r', " "),
          Map.entry('−', "$-$"),
          Map.entry('×', "$\\times$"),
          Map.entry('²', "$^2$"));

  private TableText() {}

  public static String csv(Table table) {
    return rows(table, Text::csv, UnaryOperator.identity(), true).stream()
        .map(row -> String.join(",", row) + "\n")
        .collect(Collectors.joining());
  }

  public static String html(Table table) {
    StringBuilder html =
        new StringBuilder("<table>\n<caption style=\"caption-side:top;text-align:left\">");
    html.append(Text.xml(String.valueOf(table.name()))).append("</caption>\n");
    List<List<String>> rows = rows(table, Text::xml, UnaryOperator.identity(), false);
    for (int i = 0; i < rows.size(); i++) {
      String tag = i == 0 ? "th" : "td";
      html.append(i == 0 ? "<thead><tr>" : "<tr>");
      for (int j = 0; j < table.columnCount(); j++) {
        String side = table.column(j) instanceof NumericColumn ? "right" : "left";
        html.append(
            "<"
                + tag
                + " style=\"text-align:"
                + side
                + "\">"
                + rows.get(i).get(j)
                + "</"
                + tag
                + ">");
      }
      html.append(i == 0 ? "</tr></thead>\n" : "</tr>\n");
    }
    // MathJax would read text between dollar signs as a formula.
    return "<div class=\"tex2jax_ignore mathjax_ignore\">" + html.append("</table></div>");
  }

  public static String plain(Table table) {
    return table.name()
        + "\n"
        + rows(table, UnaryOperator.identity(), UnaryOperator.identity(), false).stream()
            .map(row -> String.join(" | ", row))
            .collect(Collectors.joining("\n"));
  }

  public static String latex(Table table) {
    UnaryOperator<String> number =
        n ->
            n.isEmpty()
                ? n
                : "$"
                    + n.replaceFirst("e(.*)", " \\\\times 10^{$1}").replace("Infinity", "\\infty")
                    + "$";
    List<String> lines = new ArrayList<>();
    lines.add(
        "\\begin{table}\n\\centering\n\\caption{" + escape(String.valueOf(table.name())) + "}");
    String sides =
        table.columns().stream()
            .map(c -> c instanceof NumericColumn ? "r" : "l")
            .collect(Collectors.joining());
    lines.add("\\begin{tabular}{" + sides + "}\n\\hline");
    rows(table, TableText::escape, number, false)
        .forEach(row -> lines.add(String.join(" & ", row) + " \\\\"));
    lines.add(3, "\\hline");
    lines.add("\\hline\n\\end{tabular}\n\\end{table}\n");
    return String.join("\n", lines);
  }

  private static String escape(String text) {
    StringBuilder latex = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (!Greek.name(c).isEmpty()) {
        latex.append("$\\").append(Greek.name(c)).append('$');
      } else {
        latex.append(
            "&%$#_{}".indexOf(c) >= 0 ? "\\" + c : LATEX.getOrDefault(c, String.valueOf(c)));
      }
    }
    return latex.toString().replace("$\\rho$\u0302", "$\\hat\\rho$");
  }

  /** The headings, then the rows, with each text and each number made safe by a function. */
  private static List<List<String>> rows(
      Table table, UnaryOperator<String> text, UnaryOperator<String> number, boolean exact) {
    List<List<String>> rows = new ArrayList<>();
    IntStream.rangeClosed(0, table.rowCount()).forEach(i -> rows.add(new ArrayList<>()));
    for (Column<?> column : table.columns()) {
      rows.get(0).add(text.apply(column.name()));
      List<String> cells =
          column instanceof NumericColumn<?> numeric
              ? numbers(numeric.asDoubleArray(), exact).stream().map(number).toList()
              : IntStream.range(0, column.size()).mapToObj(column::getString).map(text).toList();
      for (int i = 0; i < cells.size(); i++) {
        rows.get(i + 1).add(cells.get(i));
      }
    }
    return rows;
  }

  /**
   * Eight digits at most. A column of long numbers of like size gets its decimal points in line.
   */
  private static List<String> numbers(double[] values, boolean exact) {
    List<String> cells =
        Arrays.stream(values)
            .mapToObj(x -> Double.isNaN(x) ? "" : exact ? Text.exact(x) : Text.digits(x, 8))
            .toList();
    if (exact
        || cells.stream().noneMatch(c -> c.matches("-?[1-9]\\d?\\.\\d{6,7}"))
        || cells.stream().anyMatch(c -> !c.matches("|-?[\\d.]+"))) {
      return cells;
    }
    return Arrays.stream(values).mapToObj(x -> Double.isNaN(x) ? "" : Text.fixed(x, 6)).toList();
  }
}
