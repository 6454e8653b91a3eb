package gliopinn.internal.language;

import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Values;
import java.util.Arrays;
import java.util.function.Predicate;

/**
 * A constraint, with its limit on the right.
 *
 * @param relation at most, at least, or equal
 * @param isPath whether it is a path constraint; if not, it is on integrals and values at T
 */
public record ModelConstraint(Expr left, Op relation, Expr right, boolean isPath) {

  /** The constraint function g, in the form g ≤ 0 or g = 0. */
  public Expr function() {
    return relation == Op.AT_LEAST ? right.minus(left) : left.minus(right);
  }

  /**
   * The sum of some constant terms of g. Those that no choice changes are its limit, but for the
   * sign.
   */
  public double sumOfTerms(Predicate<Expr> which, Values values) {
    return Arrays.stream(Vectors.map(Lists.filter(CostTerms.terms(function()), which), values::of))
        .sum();
  }

  /** What a figure plots: the left side if the right is constant, or else their difference. */
  public Expr curve() {
    return right.constant ? left : left.minus(right);
  }

  /** The name of that curve; empty unless this is a path constraint, or on one state at T. */
  public String column() {
    boolean ofState = curve().op == Op.TERMINAL && left.arg(0).op == Op.NAME;
    return isPath ? curve().toString() : ofState ? left.arg(0).name : "";
  }

  ModelConstraint between(Expr newLeft, Expr newRight) {
    return new ModelConstraint(newLeft, relation, newRight, isPath);
  }

  public boolean isEquation() {
    return relation == Op.EQUAL;
  }

  /** In the model language. */
  @Override
  public String toString() {
    return left + " " + (isEquation() ? "=" : relation.symbol) + " " + right;
  }
}
