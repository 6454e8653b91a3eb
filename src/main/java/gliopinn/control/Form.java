package gliopinn.control;

import gliopinn.internal.formula.Derivative;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Fold;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Switch;
import gliopinn.internal.formula.Tape;
import gliopinn.internal.language.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A model rewritten with each switch of the states or controls held in its mode, which becomes a
 * parameter. Some switches may <em>slide</em>: the rates on both sides drive the states back to the
 * threshold, so they follow the mix of the two that keeps them on it (Filippov's rule).
 */
final class Form {
  final Model model;
  final Map<Part, Tape> tapes = new ConcurrentHashMap<>();

  /**
   * The gap of each switch. Then, for each that slides, how fast the gap would change below the
   * threshold, and how fast above.
   */
  final Tape guards;

  private final Problem problem;
  private final List<Expr> gaps;
  private final Map<Integer, Tape> slopes = new ConcurrentHashMap<>();

  Form(Problem problem, List<Switch> switches, List<Integer> sliding) {
    this.problem = problem;
    Model plain = problem.model.infused();
    List<Expr> all = plain.momentary();
    int firstTerm = all.size();
    all.addAll(problem.model.cost().terms().running());
    int first = all.size();
    switches.forEach(each -> all.add(each.gap()));
    List<Expr> held = Switch.holding(switches).ofAll(all);
    for (int k : sliding) {
      held = slide(held, k, held.get(first + k));
    }
    model = plain.withMomentary(held);
    tapes.put(Part.RUNNING_TERMS, new Tape(problem.variables(), held.subList(firstTerm, first)));
    gaps = held.subList(first, held.size());
    guards = new Tape(problem.variables(), gaps);
  }

  /** The derivatives of switch k's gap by the time, the states and the controls. */
  Tape slopes(int k) {
    List<String> by = problem.variables().subList(0, 1 + problem.names().size());
    return slopes.computeIfAbsent(
        k, key -> new Tape(problem.variables(), Derivative.jacobian(List.of(gaps.get(k)), by)));
  }

  private List<Expr> slide(List<Expr> formulas, int k, Expr gap) {
    List<Expr> below = inMode(formulas, k, -1);
    List<Expr> above = inMode(formulas, k, 1);
    Expr rising = speed(gap, problem.stateNames(), below);
    Expr falling = speed(gap, problem.stateNames(), above);
    Expr share = rising.over(rising.minus(falling));
    List<Expr> mixed = new ArrayList<>();
    for (int i = 0; i < formulas.size(); i++) {
      Expr low = below.get(i);
      mixed.add(low == above.get(i) ? low : low.plus(share.times(above.get(i).minus(low))));
    }
    mixed.addAll(List.of(rising, falling));
    return mixed;
  }

  /** How fast a formula changes while the states follow these rates. */
  static Expr speed(Expr gap, List<String> states, List<Expr> rates) {
    Expr speed = new Derivative("t").of(gap);
    for (int j = 0; j < states.size(); j++) {
      speed = speed.plus(new Derivative(states.get(j)).of(gap).times(rates.get(j)));
    }
    return speed;
  }

  private static List<Expr> inMode(List<Expr> formulas, int k, double mode) {
    return new Fold<Expr>() {
      @Override
      protected Expr combine(Expr e, List<Expr> parts) {
        boolean own = e.op == Op.PARAMETER && e.name.equals(Switch.modeName(k));
        return own ? Expr.number(mode) : e.withArgs(parts);
      }
    }.ofAll(formulas);
  }
}
