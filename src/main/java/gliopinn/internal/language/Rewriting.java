package gliopinn.internal.language;

import gliopinn.internal.Check;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Fold;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Values;
import gliopinn.internal.language.Model.Control;
import gliopinn.internal.language.Model.State;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * A model with constraints and choices, rewritten with states, controls and a fixed horizon alone.
 *
 * <ul>
 *   <li>A chosen parameter becomes a control, which the descent keeps constant.
 *   <li>A chosen horizon stays at its first value, and sets how fast the clock runs.
 *   <li>An integral in a constraint becomes a state.
 *   <li>What a choice adds to a first value or a dose is kept out of its state, and added in every
 *       formula that has that state.
 *   <li>A bound or a budget that a choice moves becomes a constraint.
 *   <li>Some {@link Corners} become controls, which follow the user's, and constraints, which come
 *       last.
 * </ul>
 */
public final class Rewriting {
  /** How far a choice keeps from an open end of its range, as a share of their distance. */
  private static final double MARGIN = 1e-6;

  public final Model model;

  /** For each of its limits, the same as the user would write it. */
  public final List<Limit> stated;

  /** The user's states, in the new model's terms. */
  public final List<Expr> states;

  /** The corners that have become controls, in the new model's terms. */
  public final List<Expr> corners;

  private final Model given;
  private final Values values;
  private final Map<String, State> added = new LinkedHashMap<>();
  private final Map<String, Expr> shifts = new HashMap<>();
  private final List<Dose> doses;
  private final UnaryOperator<Expr> choosing;
  private final UnaryOperator<Expr> moving = new Moving()::of;

  /** The user's time for each unit of the new. */
  private final Expr pace;

  /** For a model with these parameters changed. Corners become controls if it is to be smooth. */
  public Rewriting(Model given, Map<String, Double> changed, boolean smooth) {
    this.given = given;
    choosing = new Freeing(given::isChosen, changed)::of;
    values = new Values(changed);
    pace = moves(given.horizon()) ? choosing.apply(given.horizon()).over(horizon()) : Expr.ONE;
    doses = new ArrayList<>(given.doses());
    given.states().forEach(state -> shift(state.name(), state.initial(), Expr.ONE));
    given.doses().forEach(this::dose);
    stated = new ArrayList<>(given.limits());
    List<Control> controls = new ArrayList<>();
    given.controls().forEach(c -> controls.add(control(c)));
    given.choices().forEach(c -> controls.add(choice(c)));
    Model.Cost cost = given.cost();
    Corners sharp = new Corners(e -> e.constant && !moves(e) ? values.of(e) : Double.NaN, smooth);
    double sign = cost.maximized() ? -1 : 1;
    Expr running = sharp.without(cost.running(), sign);
    List<Limit> limits = new ArrayList<>(stated);
    limits.replaceAll(sharp::without);
    sharp.taken.forEach(
        (name, corner) -> {
          Control free = new Control(name, Control.LOWEST, Control.HIGHEST, Optional.empty());
          controls.add(controls.size() - given.choices().size(), free);
          List.of(stated, limits).forEach(list -> list.addAll(Corners.limits(name, corner)));
        });
    corners = sharp.taken.values().stream().map(this::of).toList();
    limits.replaceAll(l -> new Limit(of(l.left()), l.relation(), of(l.right()), l.always()));
    Expr whole = perTime(running);
    Expr last = atEnd(of(cost.last()));
    CostTerms terms = cost.terms();
    terms =
        new CostTerms(
            terms.running().stream().map(term -> perTime(sharp.without(term, sign))).toList(),
            terms.last().stream().map(term -> atEnd(of(term))).toList());
    cost = new Model.Cost(whole, last, cost.maximized(), Optional.of(terms));
    states = given.stateNames().stream().map(name -> of(Expr.variable(name))).toList();
    List<State> all = new ArrayList<>();
    given.states().forEach(s -> all.add(new State(s.name(), s.initial(), perTime(s.rate()))));
    all.addAll(added.values());
    model =
        new Model(
            all,
            controls,
            cost,
            doses,
            given.parameters(),
            List.of(),
            limits,
            given.choices(),
            given.labels(),
            List.of());
  }

  /** Whether the time and the states are still the user's own, as a formula in Java needs them. */
  public boolean keepsVariables() {
    return pace.is(1) && shifts.isEmpty();
  }

  /** The user's horizon, in the new model's terms. */
  public Expr end() {
    return of(given.horizon());
  }

  private Expr horizon() {
    return Expr.number(values.of(given.horizon()));
  }

  private boolean moves(Expr constant) {
    return !choosing.apply(constant).constant;
  }

  private Expr of(Expr formula) {
    return moving.apply(choosing.apply(formula));
  }

  private Expr perTime(Expr rate) {
    return pace.times(of(rate));
  }

  /** Adds a state that starts from 0. Its name is one that no text can have. */
  private Expr state(String name, Expr rate) {
    added.putIfAbsent(name, new State(name, Expr.ZERO, rate));
    return Expr.variable(name);
  }

  private void shift(String state, Expr amount, Expr times) {
    if (moves(amount)) {
      Expr more = choosing.apply(amount).minus(Expr.number(values.of(amount)));
      shifts.merge(state, more.times(times), Expr::plus);
    }
  }

  private void dose(Dose dose) {
    boolean atStart =
        dose.clauses().isEmpty() && dose.times().stream().allMatch(t -> values.of(t) == 0);
    Check.that(
        (atStart || pace.is(1)) && dose.formulas().stream().skip(1).noneMatch(this::moves),
        ("a choice would move the times of '" + dose + "'. Fix those and T, or give the dose as")
            + " a rate, as in x' = ... + if(t < until, rate, 0)");
    if (moves(dose.amount())) {
      Expr count = state("the count of dose " + (added.size() + 1), Expr.ZERO);
      doses.add(new Dose(Expr.ONE, count.name, dose.times(), dose.clauses()));
      shift(dose.state(), dose.amount(), count);
    }
  }

  private Control control(Control c) {
    Control fixed = fixed(c, Expr.variable(c.name()), true);
    boolean projected =
        pace.is(1)
            && fixed.hasLower()
            && c.budget().stream()
                .allMatch(b -> !moves(b) && values.of(b) >= values.of(c.lower().times(horizon())));
    c.budgetLimit().filter(limit -> !projected).ifPresent(stated::add);
    return new Control(
        c.name(), fixed.lower(), fixed.upper(), c.budget().filter(budget -> projected));
  }

  /** Without the bounds that move, which become constraints. */
  private Control fixed(Control c, Expr subject, boolean always) {
    if (moves(c.lower())) {
      stated.add(new Limit(subject, Op.AT_LEAST, c.lower(), always));
    }
    if (moves(c.upper())) {
      stated.add(new Limit(subject, Op.AT_MOST, c.upper(), always));
    }
    return new Control(
        c.name(),
        moves(c.lower()) ? Control.LOWEST : c.lower(),
        moves(c.upper()) ? Control.HIGHEST : c.upper(),
        Optional.empty());
  }

  /** A choice keeps its parameter's ranges too. */
  private Control choice(Control c) {
    Expr parameter = given.parameter(c.name());
    Control fixed = fixed(c, parameter, false);
    double start = values.of(parameter);
    double lower = values.of(fixed.lower());
    double upper = values.of(fixed.upper());
    List<Range> ranges = new ArrayList<>(given.ranges());
    ranges.add(Range.of("T", given.horizon()).from(Expr.ZERO, true));
    for (Range range : ranges) {
      if (range.subject() == parameter && range.lower() != null) {
        lower = Math.max(lower, inside(values.of(range.lower()), start, range.above()));
      }
      if (range.subject() == parameter && range.upper() != null) {
        upper = Math.min(upper, inside(values.of(range.upper()), start, range.below()));
      }
    }
    Check.that(lower < upper, "the bounds of " + c.name() + " leave nothing to choose");
    return new Control(c.name(), Expr.number(lower), Expr.number(upper), Optional.empty());
  }

  private static double inside(double end, double start, boolean open) {
    return open ? end + MARGIN * (start - end) : end;
  }

  /** The final cost sees states alone, so a state carries each choice that it has to the end. */
  private Expr atEnd(Expr last) {
    return new Fold<Expr>() {
      @Override
      protected Expr combine(Expr e, List<Expr> parts) {
        return e.op == Op.NAME && given.isChosen(e.name)
            ? state("the choice of " + e.name, e.over(horizon()))
            : e.withArgs(parts);
      }
    }.of(last);
  }

  /** Puts in the new time, the shifted states, and states for integrals. */
  private final class Moving extends Fold<Expr> {
    @Override
    protected Expr combine(Expr e, List<Expr> parts) {
      return switch (e.op) {
        case NAME ->
            e.name.equals("t") ? e.times(pace) : e.plus(shifts.getOrDefault(e.name, Expr.ZERO));
        case INTEGRAL -> state(e.toString(), pace.times(parts.get(0)));
        default -> e.withArgs(parts);
      };
    }
  }
}
