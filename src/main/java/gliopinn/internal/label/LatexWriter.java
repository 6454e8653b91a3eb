package gliopinn.internal.label;

import gliopinn.internal.Lists;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A label as LaTeX. Formulas are written from their parse tree, never copied from the input. */
final class LatexWriter {
  /** A character with its accents. */
  private static final Pattern LETTER = Pattern.compile("(?s).\\p{M}*");

  private LatexWriter() {}

  static String text(String text) {
    String latex =
        LETTER
            .matcher(text)
            .replaceAll(m -> Matcher.quoteReplacement(LatexCharacters.of(m.group())));
    return latex.replaceAll("-(?=-)", "-{}");
  }

  static String formula(Node node) {
    String text = node.text();
    return switch (node.kind()) {
      case TEXT -> "\\textrm{" + text(text) + "}";
      case UPRIGHT ->
          Symbols.FUNCTIONS.contains(text)
              ? "{\\" + text + "}"
              : text.matches("[a-zA-Z]") ? "\\mathrm{" + text + "}" : mathCharacters(text);
      case ITALIC, OPERATOR -> mathCharacters(text);
      case BOLD -> "\\mathbf{" + mathCharacters(text) + "}";
      case ROW -> Lists.join(node.parts(), "", LatexWriter::formula).replace(",\\,", ",");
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

  private static String mathCharacters(String text) {
    StringBuilder latex = new StringBuilder();
    for (int c : text.codePoints().toArray()) {
      String command = "|*".indexOf(c) >= 0 ? "" : c == ' ' ? ";" : Symbols.command(c);
      if (c == '−' || c == '′' || c == '\'') {
        latex.append(c == '−' ? "-" : "{}'");
      } else if (command.isEmpty()) {
        latex.append(
            c < 128 ? Character.toString(c) : "\\textrm{" + text(Character.toString(c)) + "}");
      } else {
        latex.append('\\').append(command).append(command.matches("[a-zA-Z]+") ? " " : "");
      }
    }
    return latex.toString();
  }
}
