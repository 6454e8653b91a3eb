package gliopinn.internal.language;

import gliopinn.internal.Lists;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Fold;
import gliopinn.internal.formula.Op;
import java.util.List;
import java.util.stream.Stream;

/**
 * The terms of J = Σ ∫Lᵢ dt + Σ Φⱼ, in the order of the text and with their signs. A constant
 * factor is multiplied into a sum. A shorthand is one term, unless it is the whole of L or of Φ.
 *
 * @param running the Lᵢ
 * @param terminal the Φⱼ, which are functions of the states at T
 */
public record CostTerms(List<Expr> running, List<Expr> terminal) {

  static CostTerms of(Expr running, Expr terminal) {
    return new CostTerms(terms(running), terms(terminal));
  }

  /** Each term as the model language writes it. */
  public List<String> texts() {
    List<Expr> integrals = Lists.map(running, e -> Expr.of(Op.INTEGRAL, e));
    return Lists.map(Lists.concat(integrals, terminal), Expr::toString);
  }

  /** The summands of a formula. */
  static List<Expr> terms(Expr whole) {
    Expr sum = whole;
    while (sum.op == Op.SHORTHAND) {
      sum = sum.arg(0);
    }
    List<Expr> terms = Fold.using(CostTerms::isArithmetic, CostTerms::summands).of(sum);
    return sum.is(0) ? List.of() : terms.size() == 1 ? List.of(whole) : terms;
  }

  private static boolean isArithmetic(Expr e) {
    return List.of(Op.PLUS, Op.MINUS, Op.NEGATE, Op.TIMES, Op.OVER).contains(e.op);
  }

  private static List<Expr> summands(Expr e, List<List<Expr>> parts) {
    if (parts.isEmpty()) {
      return List.of(e);
    }
    List<Expr> left = parts.get(0);
    List<Expr> right = parts.get(parts.size() - 1);
    if (e.op == Op.PLUS || e.op == Op.MINUS) {
      List<Expr> signed = e.op == Op.PLUS ? right : Lists.map(right, Expr::negate);
      return Stream.concat(left.stream(), signed.stream()).toList();
    } else if (e.op == Op.NEGATE) {
      return Lists.map(left, Expr::negate);
    } else if (e.arg(0).constant
        && e.op == Op.TIMES
        && right.size() > 1
        && (left.size() == 1 || !e.constant)) {
      return Lists.map(right, e.arg(0)::times);
    } else if (e.arg(1).constant) {
      return Lists.map(left, term -> e.withArgs(List.of(term, e.arg(1))));
    }
    return List.of(e);
  }
}
