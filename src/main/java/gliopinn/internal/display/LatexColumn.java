package gliopinn.internal.display;

import gliopinn.internal.Text;
import gliopinn.internal.label.Label;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One column of a LaTeX table. Widths are in ems of Computer Modern, and err on the wide side. */
final class LatexColumn {
  /** A word wider than this may break anywhere. */
  private static final double LONGEST_WORD = 11;

  /** Text is hard to read in a column narrower than this. */
  private static final double READABLE = 8.5;

  private static final Pattern NUMBER = Pattern.compile("(-?\\w*?)(\\.\\d+)?(?:e(-?\\d+))?");

  private final Cells cells;

  /** The widest of all that follows the units of a number, and how wide that is. */
  private String tail = "";

  private double tailWidth;

  /** Its width with nothing wrapped, with only its heading wrapped, and with all it can be. */
  final double full;

  final double body;
  final double least;

  LatexColumn(Cells cells) {
    this.cells = cells;
    double widest = 0;
    for (String value : cells.values()) {
      Matcher number = NUMBER.matcher(value);
      if (cells.numeric() && number.matches()) {
        if (tailWidth(number) > tailWidth) {
          tail = tail(number);
          tailWidth = tailWidth(number);
        }
        widest = Math.max(widest, width(number.group(1).replace('-', '−')));
      } else {
        widest = Math.max(widest, width(value));
      }
    }
    widest += tailWidth;
    double word = longestWord(cells.numeric() ? Stream.empty() : cells.values().stream());
    body = Math.max(widest, word);
    full = Math.max(body, width(cells.heading()));
    least = cells.numeric() ? body : word;
  }

  private double longestWord(Stream<String> values) {
    return Stream.concat(Stream.of(cells.heading()), values)
        .flatMap(text -> Label.words(text).stream())
        .mapToDouble(
            word -> Label.of(word).hasFormula() ? width(word) : Math.min(width(word), LONGEST_WORD))
        .reduce(1, Math::max);
  }

  double readable() {
    return Math.max(least, Math.min(body, READABLE));
  }

  private static double width(String text) {
    Label label = Label.of(text);
    return label.plain().codePoints().mapToDouble(LatexColumn::width).sum()
        * (label.hasFormula() ? 1.1 : 1);
  }

  private static double width(int c) {
    String[] classes = {"fijl.,:;!'|[]", "rstI()- ", "acegoz0123456789/*$\"?", "mw%#", "MW"};
    double[] widths = {0.31, 0.4, 0.5, 0.84, 1.03};
    for (int k = 0; k < classes.length; k++) {
      if (classes[k].indexOf(c) >= 0) {
        return widths[k];
      }
    }
    return c >= 'a' && c <= 'z' ? 0.56 : c < 0x2100 || c == '−' ? 0.79 : 1.1;
  }

  String format(double width) {
    return cells.numeric() ? "r" : width >= body ? "l" : "p{" + Text.fixed(width - 0.05, 1) + "em}";
  }

  /** In as many lines as this width needs, with the last on the rule. */
  String heading(double width) {
    List<String> lines = lines(cells.heading(), width);
    String stacked =
        lines.stream().map(line -> Label.of(line).latex()).collect(Collectors.joining("\\\\"));
    String side = cells.numeric() ? "r" : "l";
    return lines.size() < 2
        ? stacked
        : "\\begin{tabular}[b]{@{}" + side + "@{}}" + stacked + "\\end{tabular}";
  }

  /** How many lines a row takes; −1 is the heading. */
  int height(int row, double width) {
    String text = row < 0 ? cells.heading() : cells.values().get(row);
    return row >= 0 && width >= body ? 1 : Math.max(1, lines(text, width).size());
  }

  private static List<String> lines(String text, double width) {
    return Label.lines(text, line -> width(line) <= width, word -> pieces(word, width));
  }

  /** A word in pieces that fit, unless it has a formula. */
  private static List<String> pieces(String word, double width) {
    List<String> pieces = new ArrayList<>();
    String rest = word;
    while (width(rest) > width + 1e-9 && !Label.of(word).hasFormula()) {
      int end = rest.offsetByCodePoints(0, 1);
      while (end < rest.length()
          && width(rest.substring(0, rest.offsetByCodePoints(end, 1))) <= width) {
        end = rest.offsetByCodePoints(end, 1);
      }
      pieces.add(rest.substring(0, end));
      rest = rest.substring(end);
    }
    pieces.add(rest);
    return pieces;
  }

  String cell(int row, double width) {
    String value = cells.values().get(row);
    if (cells.numeric()) {
      return number(value);
    } else if (width >= body) {
      return Label.of(value).latex();
    }
    return "\\raggedright "
        + Label.words(value).stream()
            .map(
                word ->
                    pieces(word, width).stream()
                        .map(piece -> Label.of(piece).latex())
                        .collect(Collectors.joining("\\allowbreak{}")))
            .collect(Collectors.joining(" "))
            .replaceAll(
                "(, \\d+) ", "$1\\\\nolinebreak[1] "); // "hard, 4 windows" breaks at its comma.
  }

  /** With as much blank on its right as puts its decimal point in line with the others. */
  private String number(String value) {
    Matcher number = NUMBER.matcher(value);
    if (value.isEmpty() || !number.matches()) {
      return value;
    }
    String units = number.group(1).replace("Infinity", "\\infty");
    String own = tail(number);
    if (tail.contains("^") && !own.equals(tail)) {
      return "$" + units + "\\makebox[0pt][l]{$" + own + "$}" + phantom(tail) + "$";
    }
    return "$" + units + own + phantom(tail.substring(own.length())) + "$";
  }

  private static String tail(Matcher number) {
    return (number.group(2) == null ? "" : number.group(2))
        + (number.group(3) == null ? "" : "{\\times}10^{" + number.group(3) + "}");
  }

  private static double tailWidth(Matcher number) {
    return (number.group(2) == null ? 0 : width(number.group(2)))
        + (number.group(3) == null ? 0 : 1.85 + 0.88 * width(number.group(3).replace('-', '−')));
  }

  private static String phantom(String latex) {
    return latex.isEmpty() ? "" : "\\phantom{" + latex + "}";
  }

  int rows() {
    return cells.values().size();
  }
}
