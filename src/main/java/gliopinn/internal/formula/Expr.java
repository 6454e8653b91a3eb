package gliopinn.internal.formula;

import java.util.ArrayList;
import java.util.List;

/**
 * A formula: an operation on other formulas. Immutable.
 *
 * <p>All the uses of a shorthand are one node, and a {@link Fold} visits each node once. So
 * shorthands that nest cost only their own length, in a formula and in its derivatives.
 */
public final class Expr {
  public static final Expr ZERO = number(0);
  public static final Expr ONE = number(1);

  public final Op op;
  public final List<Expr> args;
  public final String name;

  /** The variable by which a shorthand or a given function is differentiated; empty if none. */
  public final String by;

  final double value;

  /** Where it stands in its {@link Source}. */
  public final int at;

  /** Whether numbers and parameters alone decide it. */
  public final boolean constant;

  /** The longest chain of operations down to a name or a number. */
  final int depth;

  Expr(Op op, List<Expr> args, String name, String by, double value, int at) {
    this.op = op;
    this.args = List.copyOf(args);
    this.name = name;
    this.by = by;
    this.value = value;
    this.at = at;
    boolean fixed = op != Op.NAME && op != Op.GIVEN && op != Op.INTEGRAL;
    int deepest = 0;
    for (Expr arg : args) {
      fixed &= arg.constant;
      deepest = Math.max(deepest, arg.depth + 1);
    }
    constant = fixed;
    depth = op.isNamed() ? 0 : deepest;
  }

  public static Expr number(double value) {
    return new Expr(Op.NUMBER, List.of(), "", "", value, 0);
  }

  public static Expr variable(String name) {
    return named(Op.NAME, name, List.of(), 0);
  }

  public static Expr named(Op op, String name, List<Expr> args, int at) {
    return new Expr(op, args, name, "", 0, at);
  }

  /** Stands for a derivative, on the left of an equation. */
  public static Expr partial(String of, String by) {
    return new Expr(Op.NAME, List.of(), of, by, 0, 0);
  }

  /** The operation just as it is given. */
  public static Expr of(Op op, Expr... args) {
    return named(op, "", List.of(args), args[0].at);
  }

  public Expr arg(int i) {
    return args.get(i);
  }

  public Expr withArgs(List<Expr> others) {
    return others.equals(args) ? this : new Expr(op, others, name, by, value, at);
  }

  public boolean is(double number) {
    return op == Op.NUMBER && value == number;
  }

  // Unlike of(), these leave out the zeros and ones that derivatives are full of.

  public Expr plus(Expr b) {
    if (is(0) || b.is(0)) {
      return is(0) ? b : this;
    }
    return b.op == Op.NEGATE ? of(Op.MINUS, this, b.arg(0)) : of(Op.PLUS, this, b);
  }

  public Expr minus(Expr b) {
    return plus(b.negate());
  }

  public Expr negate() {
    return is(0) ? this : op == Op.NEGATE ? arg(0) : of(Op.NEGATE, this);
  }

  public Expr times(Expr b) {
    return product(Op.TIMES, b);
  }

  Expr product(Op kind, Expr b) {
    if (op == Op.NEGATE || b.op == Op.NEGATE) {
      return (op == Op.NEGATE ? arg(0).product(kind, b) : product(kind, b.arg(0))).negate();
    }
    return is(0) || b.is(1) ? this : b.is(0) || is(1) ? b : of(kind, this, b);
  }

  public Expr over(Expr b) {
    return is(0) || b.is(1)
        ? this
        : op == Op.NEGATE ? arg(0).over(b).negate() : of(Op.OVER, this, b);
  }

  Expr power(Expr b) {
    return b.is(0) ? ONE : b.is(1) ? this : of(Op.POWER, this, b);
  }

  /** Every node that these formulas reach, once, and each after those that it is made of. */
  public static List<Expr> nodes(List<Expr> formulas) {
    List<Expr> nodes = new ArrayList<>();
    new Fold<Boolean>() {
      @Override
      protected Boolean combine(Expr e, List<Boolean> parts) {
        return nodes.add(e);
      }
    }.ofAll(formulas);
    return nodes;
  }

  /** The formula as text that parses back to it. */
  @Override
  public String toString() {
    return Plain.of(this);
  }
}
