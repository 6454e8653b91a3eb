package gliopinn.internal.label;

import java.text.Normalizer;
import java.util.Map;
import java.util.stream.Collectors;

/** A label as LaTeX. Formulas are written anew from what was understood, never passed through. */
final class Tex {
  private static final Map<Integer, String> ESCAPES =
      Map.ofEntries(
          Map.entry((int) '\\', "\\textbackslash{}"),
          Map.entry((int) '~', "\\textasciitilde{}"),
          Map.entry((int) '^', "\\textasciicircum{}"),
          Map.entry((int) '<', "\\textless{}"),
          Map.entry((int) '>', "\\textgreater{}"),
          Map.entry((int) '|', "\\textbar{}"),
          Map.entry((int) '[', "{[}"),
          Map.entry((int) '*', "{*}"),
          Map.entry((int) '`', "{`}"),
          Map.entry((int) '−', "$-$"),
          Map.entry((int) '′', "$'$"),
          Map.entry((int) '√', "$\\surd$"));

  private Tex() {}

  static String text(String text) {
    String latex = text.codePoints().mapToObj(Tex::letter).collect(Collectors.joining());
    return latex
        .replaceAll("(\\$\\\\\\w+\\$|\\w)\u0302", "\\$\\\\hat{$1}\\$")
        .replaceAll("\\{\\$(\\\\\\w+)\\$}", "{$1}")
        .replaceAll("-(?=-)", "-{}");
  }

  private static String letter(int c) {
    String text = Character.toString(c);
    String plain = Normalizer.normalize(text, Normalizer.Form.NFKC).replace('−', '-');
    if ("&%$#_{}".indexOf(c) >= 0) {
      return "\\" + text;
    } else if (c < 128 || ESCAPES.containsKey(c)) {
      return ESCAPES.getOrDefault(c, text);
    } else if (text.matches("[¹²³⁰-₎]") && plain.matches("[-+\\w]")) {
      return (c < '₀' ? "$^{" : "$_{") + plain + "}$";
    }
    return Symbols.command(c).isEmpty() ? text : "$\\" + Symbols.command(c) + "$";
  }

  static String formula(Node node) {
    String text = node.text();
    return switch (node.kind()) {
      case PROSE -> "\\textrm{" + text(text) + "}";
      case UPRIGHT ->
          Symbols.FUNCTIONS.contains(text)
              ? "{\\" + text + "}"
              : text.matches("[a-zA-Z]") ? "\\mathrm{" + text + "}" : signs(text);
      case ITALIC, OPERATOR -> signs(text);
      case BOLD -> "\\mathbf{" + signs(text) + "}";
      case ROW ->
          node.parts().stream()
              .map(Tex::formula)
              .collect(Collectors.joining())
              .replace(",\\,", ",");
      case SCRIPTS -> base(node.part(0)) + script("_", node.part(1)) + script("^", node.part(2));
      case ACCENT -> "\\" + text + group(node.part(0));
      case FRACTION -> "\\frac" + group(node.part(0)) + group(node.part(1));
      case ROOT -> "\\sqrt" + group(node.part(0));
    };
  }

  private static String base(Node node) {
    return node.text().isEmpty() ? group(node) : formula(node);
  }

  private static String script(String sign, Node node) {
    return node.isEmpty() ? "" : sign + group(node);
  }

  private static String group(Node node) {
    return "{" + formula(node).strip() + "}";
  }

  private static String signs(String text) {
    StringBuilder latex = new StringBuilder();
    for (int c : text.codePoints().toArray()) {
      String command = "|*".indexOf(c) >= 0 ? "" : c == ' ' ? ";" : Symbols.command(c);
      if (c == '−' || c == '′' || c == '\'') {
        latex.append(c == '−' ? "-" : "{}'");
      } else if (command.isEmpty()) {
        latex.append(c < 128 ? Character.toString(c) : "\\textrm{" + letter(c) + "}");
      } else {
        latex.append('\\').append(command).append(command.matches("[a-zA-Z]+") ? " " : "");
      }
    }
    return latex.toString();
  }
}
