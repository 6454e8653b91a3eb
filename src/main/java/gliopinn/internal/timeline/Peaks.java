package gliopinn.internal.timeline;

import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Switch;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Peaks and steps that are placed by a state, as in exp(−((x − 5)/w)²). Each sits where a
 * difference is 0. A switch there, though it changes nothing, makes a solver end a step on the very
 * spot.
 */
final class Peaks {
  private Peaks() {}

  static List<Switch> in(List<Expr> formulas, Terms terms) {
    List<Expr> centres = new ArrayList<>();
    for (Expr e : Expr.nodes(formulas)) {
      if (e.op == Op.EXP || e.op == Op.TANH || e.op == Op.OVER) {
        Expr inner = e.arg(e.args.size() - 1);
        addCentres(inner, e.op != Op.OVER, centres, new HashSet<>());
      }
    }
    centres.removeIf(e -> !terms.of(e).hasVariables() || terms.of(e).hasJava());
    return Switch.in(centres.stream().map(e -> Expr.of(Op.ABS, e)).toList()).stream()
        .filter(each -> centres.contains(each.node().arg(0)))
        .toList();
  }

  /** In a denominator, only a difference under a power counts. */
  private static void addCentres(Expr e, boolean counts, List<Expr> centres, Set<Expr> seen) {
    if (e.constant || seen.size() > 100 || !seen.add(e)) {
      return;
    }
    boolean sum = e.op == Op.PLUS || e.op == Op.MINUS;
    if (sum && counts) {
      centres.add(e);
    }
    if (sum || e.op == Op.TIMES || e.op == Op.NEGATE || e.op == Op.SHORTHAND) {
      e.args.forEach(arg -> addCentres(arg, counts, centres, seen));
    } else if (e.op == Op.POWER || e.op == Op.OVER) {
      addCentres(e.arg(0), counts || e.op == Op.POWER, centres, seen);
    }
  }
}
