package gliopinn.internal.language;

import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import gliopinn.internal.formula.Derivative;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Fold;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Switch;
import gliopinn.internal.formula.Values;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A change of time t(s), with s in [0, T₀], under which the horizon and the jumps of the path
 * constraints stand still while the choices θ move them. The jumps τ₁(θ) ≤ … ≤ τₙ(θ) cut the time
 * into phases, and t(s) is linear in each, with t(sₖ) = τₖ. A condition such as t &lt; τₖ becomes s
 * &lt; sₖ. With no jumps, t = (T/T₀)·s. This is the usual treatment of phases with free ends; see
 * Betts, Practical Methods for Optimal Control and Estimation Using Nonlinear Programming, 2010.
 */
public final class TimeTransformation {
  /** Times within this share of the horizon differ only by rounding. */
  private static final double SAME = 1e-12;

  /** This share of s is spread evenly over the phases, so that one that starts empty has nodes. */
  private static final double EVEN_SHARE = 0.1;

  /**
   * A phase may end this share of T₀ before it begins, which shows that the order should change.
   */
  private static final double OVERLAP = 1e-3;

  /** The sₖ and the τₖ, with 0 first and the horizon last. */
  public final double[] knots;

  public final List<Expr> times;

  /** t(s), and dt/ds. Both call s by the name t. */
  final Expr time;

  final Expr scale;

  private final boolean hasJumps;
  private final Model model;

  /** At the first values of the choices, and at others, to tell times apart that start equal. */
  private final Values start;

  private final Values elsewhere;

  /**
   * For formulas in which the choices are variables.
   *
   * @param limits the path constraints, whose jumps have to stand still
   * @param terms those that {@link Epigraph} has added; a jump of theirs may also be left to move
   */
  TimeTransformation(
      Model model, Map<String, Double> changed, Expr horizon, List<Expr> limits, List<Expr> terms) {
    this.model = model;
    start = values(changed, k -> 0);
    elsewhere = values(changed, k -> Math.sqrt(2.5 + k));
    List<Expr> jumps = Lists.filter(Expr.nodes(Lists.concat(limits, terms)), this::isJumpInTime);
    boolean moving = !horizon.constant || jumps.stream().anyMatch(this::hasChoice);
    for (Expr e : Expr.nodes(limits)) {
      refuse(
          isJump(e) && e.contains(this::isVariable),
          e,
          "a state or a control. Smooth it, with tanh in place of the switch");
      refuse(
          moving && isJumpInTime(e) && timeOf(e).isEmpty(),
          e,
          "a choice, or in a time that a choice stretches. Write each jump as t < a formula");
    }
    Map<Expr, Expr> timed = new LinkedHashMap<>();
    jumps.stream().filter(e -> moving).forEach(e -> timeOf(e).ifPresent(tau -> timed.put(e, tau)));
    times = inOrder(timed, horizon);
    int n = times.size() - 1;
    double end = start.of(horizon);
    knots =
        Vectors.of(
            n + 1, k -> (1 - EVEN_SHARE) * start.of(times.get(k)) + EVEN_SHARE * end * k / n);
    knots[n] = end;
    hasJumps = !timed.isEmpty();
    Expr s = Expr.variable("t");
    IntFunction<Expr> slope =
        k -> times.get(k + 1).minus(times.get(k)).over(Expr.number(knots[k + 1] - knots[k]));
    scale = n == 1 && horizon.constant ? Expr.ONE : byPhase(slope);
    IntFunction<Expr> line =
        k -> times.get(k).plus(s.minus(Expr.number(knots[k])).times(slope.apply(k)));
    time = scale.is(1) ? s : byPhase(line);
  }

  /** With each choice k raised by so many times its size. */
  private Values values(Map<String, Double> changed, IntToDoubleFunction rise) {
    Map<String, Double> all = new HashMap<>(changed);
    for (int k = 0; k < model.choices().size(); k++) {
      String name = model.choices().get(k).name();
      double first = new Values(changed).of(model.parameter(name));
      all.put(name, first + rise.applyAsDouble(k) * (first == 0 ? 1 : Math.abs(first)));
    }
    return new Values(all);
  }

  private static void refuse(boolean unsupported, Expr jump, String cause) {
    Check.that(
        !unsupported,
        "a descent cannot follow a limit that jumps at " + jump + ", which is moved by " + cause);
  }

  private static boolean isJump(Expr e) {
    return Switch.isNonsmooth(e) && Switch.of(e).jumps();
  }

  private static boolean isTime(Expr e) {
    return e.op == Op.NAME && e.name.equals("t");
  }

  private boolean isVariable(Expr e) {
    return e.op == Op.NAME && !isTime(e) && !model.isChosen(e.name);
  }

  private boolean hasChoice(Expr e) {
    return e.contains(part -> part.op == Op.NAME && model.isChosen(part.name));
  }

  private boolean isJumpInTime(Expr e) {
    return isJump(e) && e.contains(TimeTransformation::isTime) && !e.contains(this::isVariable);
  }

  private static Expr slope(Expr jump) {
    return new Derivative("t").of(Switch.of(jump).switchingFunction());
  }

  /** τ = −b/a, if the jump is where a·t + b changes its sign. */
  private static Optional<Expr> timeOf(Expr jump) {
    Expr g = Switch.of(jump).switchingFunction();
    Predicate<Expr> timed = e -> e.contains(TimeTransformation::isTime);
    if (jump.op == Op.MOD
        || timed.test(slope(jump))
        || g.contains(e -> Switch.isNonsmooth(e) && timed.test(e))) {
      return Optional.empty();
    }
    Fold<Expr> atZero = Fold.using((e, parts) -> isTime(e) ? Expr.ZERO : e.withArgs(parts));
    return Optional.of(atZero.of(g).negate().over(slope(jump)));
  }

  /** 0, the distinct times of the jumps as they lie at the start, and the horizon. */
  private List<Expr> inOrder(Map<Expr, Expr> timed, Expr horizon) {
    List<Expr> all = new ArrayList<>(List.of(Expr.ZERO, horizon));
    timed.forEach(
        (jump, tau) -> {
          Check.that(
              start.of(tau) >= 0 && start.of(tau) <= start.of(horizon),
              ("a limit jumps at " + jump + ", which is outside the horizon at the first values of")
                  + " the choices. Start from values that put it inside, or leave it out");
          if (indexOf(tau, all) < 0) {
            all.add(all.size() - 1, tau);
          }
        });
    all.sort(Comparator.comparingDouble(tau -> 0 + start.of(tau))); // The sum turns −0 into 0.
    return all;
  }

  private int indexOf(Expr tau, List<Expr> known) {
    double rounding = SAME * Math.abs(start.of(model.horizon()));
    IntPredicate same =
        k ->
            Stream.of(start, elsewhere)
                .allMatch(at -> Math.abs(at.of(tau) - at.of(known.get(k))) <= rounding);
    return IntStream.range(0, known.size()).filter(same).findFirst().orElse(-1);
  }

  /** The same condition on s, with its jump at a knot. */
  private Expr fixed(Expr jump, double knot) {
    Expr s = Expr.variable("t");
    return start.of(slope(jump)) > 0
        ? Expr.of(jump.op, s, Expr.number(knot))
        : Expr.of(jump.op, Expr.number(knot), s);
  }

  private Expr byPhase(IntFunction<Expr> formula) {
    Expr all = formula.apply(knots.length - 2);
    for (int k = knots.length - 3; k >= 0; k--) {
      Expr before = Expr.of(Op.LESS, Expr.variable("t"), Expr.number(knots[k + 1]));
      all = Expr.of(Op.IF, before, formula.apply(k), all);
    }
    return all;
  }

  /** A condition of any formula in terms of s, if it jumps with one of a limit's. */
  Optional<Expr> condition(Expr e) {
    if (!hasJumps || !isJumpInTime(e)) {
      return Optional.empty();
    }
    return timeOf(e)
        .map(tau -> indexOf(tau, times))
        .filter(k -> k >= 0)
        .map(k -> fixed(e, knots[k]));
  }

  /** The constraints that keep the jumps all but in order. */
  List<ModelConstraint> order() {
    Expr overlap = Expr.number(OVERLAP * knots[knots.length - 1]);
    return Lists.of(
        hasPhases() ? knots.length - 1 : 0,
        k -> new ModelConstraint(times.get(k).minus(times.get(k + 1)), Op.AT_MOST, overlap, false));
  }

  public boolean hasPhases() {
    return knots.length > 2;
  }
}
