package gliopinn.internal.language;

import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Fold;
import gliopinn.internal.formula.Op;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Makes variables of some parameters, and shorthands of those that follow them. */
final class Freeing extends Fold<Expr> {
  private final Predicate<String> free;
  private final Map<String, Double> changed;

  /** A parameter that has been changed follows no other. */
  Freeing(Predicate<String> free, Map<String, Double> changed) {
    this.free = free;
    this.changed = changed;
  }

  @Override
  protected Expr combine(Expr e, List<Expr> parts) {
    if (e.op != Op.PARAMETER) {
      return e.withArgs(parts);
    } else if (free.test(e.name)) {
      return Expr.variable(e.name);
    }
    boolean fixed = changed.containsKey(e.name) || parts.get(0).constant;
    return fixed ? e : Expr.named(Op.SHORTHAND, e.name, parts, e.at);
  }
}
