package gliopinn.report;

import gliopinn.internal.Greek;
import gliopinn.internal.formula.Latex;
import gliopinn.internal.label.Label;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the ready-made figures and tables call variables and solvers. */
final class Wording {
  private Wording() {}

  /** A name as a formula, such as $k_{el}$ for kEl. A word stays a word. */
  static String symbol(String name) {
    String latex = new Latex(Map.of()).name(name);
    boolean word = latex.startsWith("\\mathit") || !name.matches("\\p{L}[\\p{L}\\p{M}\\w]*");
    return word ? name : "$" + latex + "$";
  }

  /** A column's label. If it has no formula, the column's own name in it becomes one. */
  static String axis(String given, String name) {
    String label = Greek.letters(given);
    if (Label.of(label).hasFormula()) {
      return label;
    }
    String either = Pattern.quote(name) + "|" + Pattern.quote(Greek.letters(name));
    return label.replaceFirst(
        "(?<!\\S)(" + either + ")(?= *$| [(\\[]|,)", Matcher.quoteReplacement(symbol(name)));
  }

  /** A solver's label, for a reader who has not met it. */
  static String solver(String label) {
    return label.equals("classical")
        ? "classical ODE solver"
        : label
            .replaceFirst("^(hard|soft), ", "PINN with $1 constraints, ")
            .replaceFirst("altered (.*)", "$1 (altered)")
            .replace("reduced budget", "short training")
            .replace("paper budget", "the paper's training");
  }
}
