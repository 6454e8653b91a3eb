package gliopinn.internal.display;

import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.label.Label;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One column of a LaTeX table. Widths are in ems of Computer Modern, and err on the wide side. */
final class LatexColumn {
  /** A word wider than this may break anywhere. */
  private static final double LONGEST_WORD = 11;

  /** Text is hard to read in a column narrower than this. */
  private static final double READABLE_WIDTH = 8.5;

  /** A sum of widths may exceed the same sum in another order by rounding. */
  private static final double TOLERANCE = 1e-9;

  /** The groups are the integer part, the decimals and the exponent. */
  private static final Pattern NUMBER = Pattern.compile("([-+]?\\w*?)(\\.\\d+)?(?:e(-?\\d+))?");

  private final FormattedColumn column;

  /** The widest suffix (decimals and exponent) of any number, as LaTeX, and its width. */
  private String suffix = "";

  private double suffixWidth;

  /** Its width with nothing wrapped, with only its heading wrapped, and with all text wrapped. */
  final double fullWidth;

  final double bodyWidth;
  final double minWidth;

  LatexColumn(FormattedColumn column) {
    this.column = column;
    double widest = 0;
    for (String value : column.values()) {
      Matcher number = NUMBER.matcher(value);
      if (column.numeric() && number.matches()) {
        if (suffixWidth(number) > suffixWidth) {
          suffix = suffix(number);
          suffixWidth = suffixWidth(number);
        }
        widest = Math.max(widest, width(number.group(1).replace('-', '−')));
      } else {
        widest = Math.max(widest, width(value));
      }
    }
    widest += suffixWidth;
    double word = longestWord(column.numeric() ? Stream.empty() : column.values().stream());
    bodyWidth = Math.max(widest, word);
    fullWidth = Math.max(bodyWidth, width(column.heading()));
    minWidth = column.numeric() ? bodyWidth : word;
  }

  private double longestWord(Stream<String> values) {
    return Stream.concat(Stream.of(column.heading()), values)
        .flatMap(text -> Label.words(text).stream())
        .mapToDouble(
            word -> Label.of(word).hasFormula() ? width(word) : Math.min(width(word), LONGEST_WORD))
        .reduce(1, Math::max);
  }

  double readableWidth() {
    return Math.max(minWidth, Math.min(bodyWidth, READABLE_WIDTH));
  }

  /** Mathematics takes a tenth more, for the spaces around its operators. */
  private static double width(String text) {
    Label label = Label.of(text);
    return label.plain().codePoints().mapToDouble(LatexColumn::width).sum()
        * (label.hasFormula() ? 1.1 : 1);
  }

  /** By classes of like width. Characters from U+2100 on are symbols or full-width letters. */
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

  /** The column specifier. A paragraph column is rounded down, to stay within its width. */
  String format(double width) {
    return column.numeric()
        ? "r"
        : width >= bodyWidth ? "l" : "p{" + Text.fixed(width - 0.05, 1) + "em}";
  }

  /** Wrapped to this width, and aligned at the bottom. */
  String heading(double width) {
    List<String> lines = lines(column.heading(), width);
    String stacked = latex(lines, "\\\\");
    String side = column.numeric() ? "r" : "l";
    return lines.size() < 2
        ? stacked
        : "\\begin{tabular}[b]{@{}" + side + "@{}}" + stacked + "\\end{tabular}";
  }

  /** How many lines a row takes; −1 is the heading. */
  int height(int row, double width) {
    String text = row < 0 ? column.heading() : column.values().get(row);
    return row >= 0 && width >= bodyWidth ? 1 : Math.max(1, lines(text, width).size());
  }

  private static List<String> lines(String text, double width) {
    return Label.lines(text, line -> width(line) <= width, word -> pieces(word, width));
  }

  /** A word in pieces that fit, unless it has a formula. */
  private static List<String> pieces(String word, double width) {
    List<String> pieces = new ArrayList<>();
    String rest = word;
    while (width(rest) > width + TOLERANCE && !Label.of(word).hasFormula()) {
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
    String value = column.values().get(row);
    if (column.numeric()) {
      return number(value);
    } else if (width >= bodyWidth) {
      return Label.of(value).latex();
    }
    var words = Lists.map(Label.words(value), word -> latex(pieces(word, width), "\\allowbreak{}"));
    // "hard, 4 windows" breaks at its comma.
    return "\\raggedright "
        + String.join(" ", words).replaceAll("(, \\d+) ", "$1\\\\nolinebreak[1] ");
  }

  private static String latex(List<String> labels, String separator) {
    return Lists.join(labels, separator, text -> Label.of(text).latex());
  }

  /** Padded on its right, so that its decimal point is aligned with the others. */
  private String number(String value) {
    Matcher number = NUMBER.matcher(value);
    if (value.isEmpty() || !number.matches()) {
      return value;
    }
    String integerPart = number.group(1).replace("Infinity", "\\infty");
    String own = suffix(number);
    if (suffix.contains("^") && !own.equals(suffix)) {
      return "$" + integerPart + "\\makebox[0pt][l]{$" + own + "$}" + phantom(suffix) + "$";
    }
    return "$" + integerPart + own + phantom(suffix.substring(own.length())) + "$";
  }

  private static String suffix(Matcher number) {
    return (number.group(2) == null ? "" : number.group(2))
        + (number.group(3) == null ? "" : "{\\times}10^{" + number.group(3) + "}");
  }

  /** "×10" is 1.85 em wide, and an exponent is set smaller. */
  private static double suffixWidth(Matcher number) {
    return (number.group(2) == null ? 0 : width(number.group(2)))
        + (number.group(3) == null ? 0 : 1.85 + 0.88 * width(number.group(3).replace('-', '−')));
  }

  private static String phantom(String latex) {
    return latex.isEmpty() ? "" : "\\phantom{" + latex + "}";
  }

  int rows() {
    return column.values().size();
  }
}
