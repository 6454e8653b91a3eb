package gliopinn.internal.language;

import gliopinn.internal.Greek;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Fold;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Source;
import gliopinn.internal.language.Model.Cost;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Splits a cost into what stands under its integrals and what does not. */
final class Costs extends Fold<Cost> {
  private final Source source;
  private final boolean maximized;
  private final Set<String> taken;

  /** The parts of the constraints, in which a shorthand keeps its whole meaning. */
  private final Set<Expr> limited;

  Costs(Source source, Statements statements, List<Limit> limits) {
    limited = new HashSet<>(Expr.nodes(limits.stream().map(Limit::excess).toList()));
    this.source = source;
    maximized = statements.maximized;
    taken = new HashSet<>(statements.definitions.keySet());
  }

  @Override
  protected List<Expr> parts(Expr e) {
    return e.op == Op.INTEGRAL || e.op == Op.END ? List.of() : e.args;
  }

  @Override
  protected Cost combine(Expr e, List<Cost> parts) {
    if (e.op == Op.INTEGRAL) {
      return cost(e.arg(0), Expr.ZERO);
    } else if (parts.stream().allMatch(part -> part.running().is(0))) {
      return cost(
          Expr.ZERO,
          e.withArgs(parts.isEmpty() ? e.args : parts.stream().map(Cost::last).toList()));
    }
    Cost a = parts.get(0);
    Cost b = parts.get(parts.size() - 1);
    Expr left = e.arg(0);
    Expr right = e.arg(parts.size() - 1);
    if (e.op == Op.SHORTHAND) {
      // Each part keeps a name, or shorthands that nest would have to be written out in full.
      boolean both = !a.last().is(0);
      String rate = limited.contains(e) ? "Rate" : "";
      return cost(named(e, rate, a.running()), both ? named(e, "End", a.last()) : Expr.ZERO);
    } else if (e.op == Op.PLUS) {
      return cost(a.running().plus(b.running()), a.last().plus(b.last()));
    } else if (e.op == Op.MINUS) {
      return cost(a.running().minus(b.running()), a.last().minus(b.last()));
    } else if (e.op == Op.NEGATE) {
      return cost(a.running().negate(), a.last().negate());
    } else if (e.op == Op.TIMES && left.constant) {
      return cost(left.times(b.running()), left.times(b.last()));
    } else if (e.op == Op.TIMES && right.constant) {
      return cost(a.running().times(right), a.last().times(right));
    } else if (e.op == Op.OVER && right.constant) {
      return cost(a.running().over(right), a.last().over(right));
    }
    throw source.error(
        e.at,
        "integrals can only be added, and multiplied by constants. For more, make one a state:"
            + " z' = its integrand; z(0) = 0, and use z(T)");
  }

  private Expr named(Expr shorthand, String suffix, Expr part) {
    String name = shorthand.name + suffix;
    while (!suffix.isEmpty() && !taken.add(Greek.spelt(name))) {
      name += "_";
    }
    return Expr.named(Op.SHORTHAND, name, List.of(part), shorthand.at);
  }

  private Cost cost(Expr running, Expr last) {
    return new Cost(running, last, maximized);
  }
}
