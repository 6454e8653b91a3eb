package gliopinn.internal.language;

import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Fold;
import gliopinn.internal.formula.Op;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * Takes corners out of a sum that is to be kept small. A term abs(g) becomes a new control w, with
 * w ≥ g and w ≥ −g at all times, and max and min go likewise. Where the sum counts, w comes to rest
 * on the corner's value. Newton's method can then stop on a corner, and need not hop across it.
 */
final class Corners {
  /** The corners that have been taken out, by the names of their controls. */
  final Map<String, Expr> taken = new LinkedHashMap<>();

  private final Map<String, Expr> seen = new LinkedHashMap<>();
  private final ToDoubleFunction<Expr> values;
  private final boolean asControls;
  private final Terms terms = new Terms();

  /** A formula without corners that is at least a given one, and another that is at most. */
  private record Sides(Expr above, Expr below) {
    Expr side(double sign) {
      return sign > 0 ? above : below;
    }
  }

  /**
   * Given the value of any formula that is one fixed number, and NaN for others. Unless the corners
   * are to become controls, they keep their values and are only {@link #unwatched}.
   */
  Corners(ToDoubleFunction<Expr> values, boolean asControls) {
    this.asControls = asControls;
    this.values = values;
  }

  /** What to keep small in place of a formula or, with a sign of −1, large. */
  Expr without(Expr formula, double sign) {
    Expr smooth = terms.of(formula).side(sign);
    for (Expr e : Expr.nodes(List.of(smooth))) {
      if (e.op == Op.NAME && seen.containsKey(e.name)) {
        taken.put(e.name, seen.get(e.name));
      }
    }
    return smooth;
  }

  /** The same for a constraint, if it limits integrals from one side. */
  Limit without(Limit l) {
    double sign = l.relation() == Op.AT_MOST ? 1 : -1;
    return l.always() || l.isEquation()
        ? l
        : new Limit(without(l.left(), sign), l.relation(), without(l.right(), -sign), false);
  }

  /** What holds a corner's control on the right side of both its branches. */
  static List<Limit> limits(String name, Expr corner) {
    Expr other = corner.op == Op.ABS ? corner.arg(0).negate() : corner.arg(1);
    Op relation = corner.op == Op.MIN ? Op.AT_MOST : Op.AT_LEAST;
    return List.of(
        new Limit(Expr.variable(name), relation, corner.arg(0), true),
        new Limit(Expr.variable(name), relation, other, true));
  }

  /**
   * The same value, written so that no solver looks for its turns. At an optimum a state can ride
   * on the corner, and would turn there without end.
   */
  private static Expr unwatched(Expr corner) {
    Expr g = corner.op == Op.ABS ? corner.arg(0) : corner.arg(0).minus(corner.arg(1));
    Expr size = Expr.of(Op.SQRT, g.times(g));
    if (corner.op == Op.ABS) {
      return size;
    }
    Expr twice = corner.op == Op.MAX ? g.plus(size) : g.minus(size);
    return corner.arg(1).plus(twice.over(Expr.number(2)));
  }

  /** 1 or −1 if a factor always has that sign, and else 0 or NaN. */
  private double sign(Expr factor) {
    return factor.op == Op.EXP ? 1 : Math.signum(values.applyAsDouble(factor));
  }

  private final class Terms extends Fold<Sides> {
    @Override
    protected Sides combine(Expr e, List<Sides> parts) {
      return new Sides(side(e, parts, 1), side(e, parts, -1));
    }

    private Expr side(Expr e, List<Sides> parts, double sign) {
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

    /** With each argument on the side of its sign, or as it is if it has none. */
    private Expr with(Expr e, List<Sides> parts, double... signs) {
      Expr[] args = e.args.toArray(Expr[]::new);
      for (int k = 0; k < args.length; k++) {
        args[k] = Math.abs(signs[k]) == 1 ? parts.get(k).side(signs[k]) : args[k];
      }
      boolean same = List.of(args).equals(e.args);
      return same ? e : e.op == Op.SHORTHAND ? args[0] : e.withArgs(List.of(args));
    }

    private Expr control(Expr corner) {
      if (Limits.ofTheMoment(List.of(corner)).stream().allMatch(e -> e.name.equals("t"))) {
        return corner;
      } else if (!asControls) {
        return unwatched(corner);
      }
      String name = "the term " + corner;
      seen.putIfAbsent(name, corner);
      return Expr.variable(name);
    }
  }
}
