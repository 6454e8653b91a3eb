package gliopinn.internal.display;

import gliopinn.internal.label.Label;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A table that fits a page of LaTeX's article class, unscaled. Headings wrap first, and then text.
 * If that is not enough the type is one or two sizes smaller, and then the table goes on in
 * another.
 */
final class LatexTable {
  /** The text width in ems, the least at 10, 11 and 12 pt, and the same at each smaller size. */
  private static final double[] ROOM = {32.8, 35.4, 38.6};

  private static final String[] SIZES = {"", "\\small\n", "\\footnotesize\n"};
  private static final double GAP = 0.8;
  private static final int[] MOST_LINES = {32, 34, 39};

  /** A column that lacks no more than this is served first, so that it need not wrap at all. */
  private static final double NEARLY = 3.5;

  private final StringBuilder latex = new StringBuilder();
  private final String caption;
  private final String label;
  private int floats;

  LatexTable(List<Cells> cells, String caption, String name) {
    this.caption = Label.of(caption.replaceFirst("^Table \\d+[.:] ", "")).latex();
    label = "tab:" + name.replaceAll("[^A-Za-z0-9.]+", "-");
    List<LatexColumn> part = new ArrayList<>();
    for (LatexColumn column : cells.stream().map(LatexColumn::new).toList()) {
      if (part.size() > 1 && width(part, c -> c.least) + GAP + column.least > ROOM[2]) {
        write(part);
        part = new ArrayList<>(part.subList(0, 1));
      }
      part.add(column);
    }
    write(part);
  }

  private static double width(List<LatexColumn> columns, ToDoubleFunction<LatexColumn> each) {
    return columns.stream().mapToDouble(each).sum() + GAP * (columns.size() - 1);
  }

  private void write(List<LatexColumn> columns) {
    int size = 0;
    while (size < 2 && width(columns, LatexColumn::readable) > ROOM[size]) {
      size++;
    }
    double[] widths = widths(columns, ROOM[size]);
    int rows = columns.isEmpty() ? 0 : columns.get(0).rows();
    int from = 0;
    do {
      int to = from;
      for (double lines = height(columns, widths, -1); to < rows; to++) {
        lines += height(columns, widths, to) + (wraps(columns, widths) ? 0.3 : 0);
        if (lines > MOST_LINES[size] && to > from) {
          break;
        }
      }
      write(columns, widths, size, from, to);
      from = to;
    } while (from < rows);
  }

  /** Each column gets its least width. What is left goes to the cells, and then to the headings. */
  private static double[] widths(List<LatexColumn> columns, double room) {
    double[] widths = columns.stream().mapToDouble(c -> c.least).toArray();
    double spare = room - width(columns, c -> c.least);
    for (var wish : List.<ToDoubleFunction<LatexColumn>>of(c -> c.body, c -> c.full)) {
      IntToDoubleFunction lack = j -> wish.applyAsDouble(columns.get(j)) - widths[j];
      List<Integer> order =
          IntStream.range(0, widths.length)
              .boxed()
              .sorted(Comparator.comparingDouble(lack::applyAsDouble))
              .toList();
      for (int k = 0; k < order.size() && spare > 0; k++) {
        int j = order.get(k);
        double fair = spare / (order.size() - k);
        boolean whole = lack.applyAsDouble(j) <= Math.max(fair, Math.min(NEARLY, spare));
        spare -= whole ? lack.applyAsDouble(j) : fair;
        widths[j] = whole ? wish.applyAsDouble(columns.get(j)) : widths[j] + fair;
      }
    }
    return widths;
  }

  private static boolean wraps(List<LatexColumn> columns, double[] widths) {
    return IntStream.range(0, widths.length).anyMatch(j -> widths[j] < columns.get(j).body);
  }

  private static int height(List<LatexColumn> columns, double[] widths, int row) {
    return IntStream.range(0, widths.length)
        .map(j -> columns.get(j).height(row, widths[j]))
        .reduce(1, Math::max);
  }

  private void write(List<LatexColumn> columns, double[] widths, int size, int from, int to) {
    int n = widths.length;
    latex.append(floats > 0 && floats % 8 == 0 ? "\\clearpage\n" : "");
    latex.append("\\begin{table}[htbp]\n\\centering\n");
    latex.append(
        floats++ == 0
            ? "\\caption{" + caption + "}\n\\label{" + label + "}\n"
            : "\\tablename~\\ref{" + label + "}, continued\\par\n");
    latex.append("\\smallskip\n").append(SIZES[size]).append("\\setlength{\\tabcolsep}{0.4em}\n");
    // Without booktabs the rules are plain ones.
    for (String rule : List.of("top", "mid", "bottom")) {
      latex.append("\\providecommand{\\").append(rule).append("rule}{\\hline}");
    }
    String format = n == 0 ? "l" : join(n, "", j -> columns.get(j).format(widths[j]));
    latex.append("\n\\begin{tabular}{@{}").append(format).append("@{}}\n\\toprule\n");
    latex
        .append(join(n, " & ", j -> columns.get(j).heading(widths[j])))
        .append(" \\\\\n\\midrule\n");
    String end = wraps(columns, widths) ? " \\tabularnewline\\noalign{\\vskip0.3em}\n" : " \\\\\n";
    for (int i = from; i < to; i++) {
      int row = i;
      latex.append(join(n, " & ", j -> columns.get(j).cell(row, widths[j]))).append(end);
    }
    latex.append("\\bottomrule\n\\end{tabular}\n\\end{table}\n");
  }

  private static String join(int count, String between, IntFunction<String> each) {
    return IntStream.range(0, count).mapToObj(each).collect(Collectors.joining(between));
  }

  @Override
  public String toString() {
    return latex.toString();
  }
}
