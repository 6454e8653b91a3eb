package gliopinn.internal.language;

import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Op;

/**
 * A constraint, with its limit on the right.
 *
 * @param relation at most, at least, or equal
 * @param always whether it holds at all times; if not, it is of integrals and values at the end
 */
public record Limit(Expr left, Op relation, Expr right, boolean always) {

  /** By how much it is broken; below 0 where it has room. An equation can miss either way. */
  public Expr excess() {
    return relation == Op.AT_LEAST ? right.minus(left) : left.minus(right);
  }

  /** What a figure draws against a level: the left side, or else the difference of the sides. */
  public Expr curve() {
    return right.constant ? left : left.minus(right);
  }

  /** The name of that curve; empty unless it is of all times, or one state at the end. */
  public String column() {
    boolean ofState = curve().op == Op.END && left.arg(0).op == Op.NAME;
    return always ? curve().toString() : ofState ? left.arg(0).name : "";
  }

  public boolean isEquation() {
    return relation == Op.EQUAL;
  }

  /** As a model's text has it. */
  @Override
  public String toString() {
    return left + " " + (isEquation() ? "=" : relation.symbol) + " " + right;
  }
}
