package gliopinn.internal.language;

import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Fold;
import gliopinn.internal.formula.Op;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * The epigraph reformulation of nonsmooth terms in a sum that is minimized or bounded. A term
 * abs(g) becomes a new control w, with the path constraints w ≥ g and w ≥ −g; max and min are
 * treated likewise. Where the sum is minimized or its bound is active, w = |g| at the optimum.
 * Newton's method can then converge to a kink, and does not oscillate across it. See Boyd and
 * Vandenberghe, <i>Convex Optimization</i>, 2004.
 */
final class Epigraph {
  /** The replaced terms, by the names of their controls. */
  final Map<String, Expr> replaced = new LinkedHashMap<>();

  private final Map<String, Expr> seen = new LinkedHashMap<>();
  private final ToDoubleFunction<Expr> values;

  private final Fold<Bounds> bounds =
      Fold.using((e, parts) -> new Bounds(bound(e, parts, 1), bound(e, parts, -1)));

  /** An upper and a lower bound of a formula, in which nonsmooth terms are replaced. */
  private record Bounds(Expr upper, Expr lower) {
    Expr get(double sign) {
      return sign > 0 ? upper : lower;
    }
  }

  /** Starts with no term replaced, given the value of each fixed formula, and 0 for any other. */
  Epigraph(ToDoubleFunction<Expr> values) {
    this.values = values;
  }

  /** The formula to minimize in place of this one or, with a sign of −1, to maximize. */
  Expr smooth(Expr formula, double sign) {
    Expr result = bounds.of(formula).get(sign);
    for (Expr e : Expr.nodes(List.of(result))) {
      if (e.op == Op.NAME && seen.containsKey(e.name)) {
        replaced.put(e.name, seen.get(e.name));
      }
    }
    return result;
  }

  /** The same for a constraint, if it is an inequality and no path constraint. */
  ModelConstraint smooth(ModelConstraint l) {
    double sign = l.relation() == Op.AT_MOST ? 1 : -1;
    boolean kept = l.isPath() || l.isEquation();
    return kept ? l : l.between(smooth(l.left(), sign), smooth(l.right(), -sign));
  }

  /** The two path constraints that bound a term's control by the term's branches. */
  static List<ModelConstraint> constraints(String name, Expr term) {
    Expr other = term.op == Op.ABS ? term.arg(0).negate() : term.arg(1);
    Op relation = term.op == Op.MIN ? Op.AT_MOST : Op.AT_LEAST;
    return List.of(
        new ModelConstraint(Expr.variable(name), relation, term.arg(0), true),
        new ModelConstraint(Expr.variable(name), relation, other, true));
  }

  /** 1 or −1 if a factor always has that sign, and else 0 or NaN. */
  private double sign(Expr factor) {
    return factor.op == Op.EXP ? 1 : Math.signum(values.applyAsDouble(factor));
  }

  private Expr bound(Expr e, List<Bounds> parts, double sign) {
    return switch (e.op) {
      case SHORTHAND, INTEGRAL -> with(e, parts, sign);
      case NEGATE -> with(e, parts, -sign);
      case PLUS -> with(e, parts, sign, sign);
      case MINUS -> with(e, parts, sign, -sign);
      case TIMES -> with(e, parts, sign * sign(e.arg(1)), sign * sign(e.arg(0)));
      case OVER -> with(e, parts, sign * sign(e.arg(1)), 0);
      case ABS, MAX -> sign > 0 ? control(e) : e;
      case MIN -> sign < 0 ? control(e) : e;
      default -> e;
    };
  }

  /** With each argument replaced by its upper (1) or lower (−1) bound, or else unchanged. */
  private Expr with(Expr e, List<Bounds> parts, double... signs) {
    Expr[] args = e.args.toArray(Expr[]::new);
    for (int k = 0; k < args.length; k++) {
      args[k] = Math.abs(signs[k]) == 1 ? parts.get(k).get(signs[k]) : args[k];
    }
    boolean same = List.of(args).equals(e.args);
    return same ? e : e.op == Op.SHORTHAND ? args[0] : e.withArgs(List.of(args));
  }

  private Expr control(Expr term) {
    if (ConstraintClassifier.pathVariables(List.of(term)).stream()
        .allMatch(e -> e.name.equals("t"))) {
      return term;
    }
    String name = "the term " + term;
    seen.putIfAbsent(name, term);
    return Expr.variable(name);
  }
}
