package gliopinn.internal.language;

import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Fold;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Values;
import gliopinn.internal.language.Model.Control;
import gliopinn.internal.language.Model.Cost;
import gliopinn.internal.language.Model.State;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * A model with constraints and free parameters, reformulated with only states, controls and a fixed
 * horizon. Stored runs hold the names of the added states and controls.
 *
 * <ul>
 *   <li>A free parameter becomes a control, which the descent keeps constant.
 *   <li>A free horizon, and any jump of a limit that a choice moves, are fixed by a {@link
 *       TimeTransformation} t(s). Then dx/ds = (dt/ds)·f.
 *   <li>An integral ∫h dt in a constraint becomes z(T), for a new state with z′ = h and z(0) = 0.
 *   <li>What a free parameter adds to an initial value or a dose is kept out of the state, and
 *       added in every formula that uses that state.
 *   <li>A bound or a budget that depends on a free parameter becomes a constraint.
 *   <li>{@link Epigraph} turns some nonsmooth terms into controls, which follow the user's, and
 *       constraints, which come last.
 * </ul>
 */
public final class Rewriting {
  /** A choice stays this fraction of its starting distance from an open bound; empirical. */
  private static final double MARGIN = 1e-6;

  public final Model model;

  /** For each constraint of the new model, the same in the user's variables. */
  public final List<ModelConstraint> stated;

  /** The user's states, in the new model's terms. */
  public final List<Expr> states;

  /** The nonsmooth terms that have become controls, in the new model's terms. */
  public final List<Expr> nonsmoothTerms;

  private final Model original;
  private final Values values;
  private final Map<String, State> added = new LinkedHashMap<>();
  private final Map<String, Expr> shifts = new HashMap<>();
  private final List<Dose> doses;
  private final Fold<Expr> freeing;
  private final Fold<Expr> transformation = Fold.using(this::transformNode);

  public final TimeTransformation time;

  /** dt/ds: the user's time per unit of transformed time. */
  private final Expr timeScale;

  /** Rewrites a model with these parameter values. */
  public Rewriting(Model original, Map<String, Double> changed) {
    this.original = original;
    freeing = Model.freeParameters(original::isChosen, changed);
    values = new Values(changed);
    Epigraph epigraph = new Epigraph(e -> e.constant && !isFree(e) ? values.of(e) : 0);
    double sign = original.cost().maximized() ? -1 : 1;
    Expr running = epigraph.smooth(original.cost().running(), sign);
    List<ModelConstraint> constraints = new ArrayList<>(original.constraints());
    constraints.replaceAll(epigraph::smooth);
    var limits =
        Lists.map(
            Lists.filter(constraints, ModelConstraint::isPath), l -> freeing.of(l.function()));
    var terms = freeing.ofAll(List.copyOf(epigraph.replaced.values()));
    time = new TimeTransformation(original, changed, freeing.of(original.horizon()), limits, terms);
    timeScale = time.scale;
    doses = new ArrayList<>(original.doses());
    original.states().forEach(state -> shift(state.name(), state.initial(), Expr.ONE));
    original.doses().forEach(this::dose);
    stated = new ArrayList<>(original.constraints());
    List<Control> controls = new ArrayList<>();
    original.controls().forEach(c -> controls.add(control(c)));
    original.choices().forEach(c -> controls.add(choice(c)));
    constraints.addAll(stated.subList(constraints.size(), stated.size()));
    epigraph.replaced.forEach(
        (name, term) -> {
          controls.add(controls.size() - original.choices().size(), Control.unbounded(name));
          stated.addAll(Epigraph.constraints(name, term));
          constraints.addAll(Epigraph.constraints(name, term));
        });
    nonsmoothTerms = epigraph.replaced.values().stream().map(this::transform).toList();
    constraints.replaceAll(l -> l.between(transform(l.left()), transform(l.right())));
    stated.addAll(time.order());
    constraints.addAll(time.order());
    Cost cost = cost(running, term -> epigraph.smooth(term, sign));
    states = original.stateNames().stream().map(name -> transform(Expr.variable(name))).toList();
    var own =
        Lists.map(
            original.states(), s -> new State(s.name(), s.initial(), transformRate(s.rate())));
    List<State> all = Lists.concat(own, added.values());
    model = original.restated(all, controls, cost, doses, constraints);
  }

  /** The transformed cost, given its smooth running cost, and the way to smooth each term. */
  private Cost cost(Expr running, UnaryOperator<Expr> smooth) {
    Cost cost = original.cost();
    Expr whole = transformRate(running);
    Expr terminal = transformTerminal(cost.terminal());
    var parts = Lists.map(cost.terms().running(), smooth.andThen(this::transformRate));
    var terms = new CostTerms(parts, Lists.map(cost.terms().terminal(), this::transformTerminal));
    return new Cost(whole, terminal, cost.maximized(), Optional.of(terms));
  }

  /** Whether the time and the states are still the user's own, as a formula in Java needs them. */
  public boolean keepsVariables() {
    return timeScale.is(1) && shifts.isEmpty();
  }

  private Expr fixedHorizon() {
    return Expr.number(values.of(original.horizon()));
  }

  private boolean isFree(Expr constant) {
    return !freeing.of(constant).constant;
  }

  private Expr transform(Expr formula) {
    return transformation.of(freeing.of(formula));
  }

  private Expr transformRate(Expr rate) {
    return timeScale.times(transform(rate));
  }

  /** Adds a state that starts from 0. Its name must be one that no text can declare. */
  private Expr addState(String name, Expr rate) {
    added.putIfAbsent(name, new State(name, Expr.ZERO, rate));
    return Expr.variable(name);
  }

  private void shift(String state, Expr amount, Expr times) {
    if (isFree(amount)) {
      Expr more = freeing.of(amount).minus(Expr.number(values.of(amount)));
      shifts.merge(state, more.times(times), Expr::plus);
    }
  }

  private void dose(Dose dose) {
    boolean atStart =
        dose.clauses().isEmpty() && dose.times().stream().allMatch(t -> values.of(t) == 0);
    Check.that(
        (atStart || timeScale.is(1)) && dose.formulas().stream().skip(1).noneMatch(this::isFree),
        ("a descent cannot give '" + dose + "' if a choice moves its times, T, or the jump of a")
            + " limit. Fix that parameter, and compare several of its values");
    if (isFree(dose.amount())) {
      Expr count = addState("the count of dose " + (added.size() + 1), Expr.ZERO);
      doses.add(new Dose(Expr.ONE, count.name, dose.times(), dose.clauses()));
      shift(dose.state(), dose.amount(), count);
    }
  }

  private Control control(Control c) {
    Control fixed = fixed(c, Expr.variable(c.name()), true);
    // The projection enforces a budget only if it is fixed, and can be met at the lower bound.
    Expr least = c.lower().times(fixedHorizon());
    Predicate<Expr> feasible = budget -> !isFree(budget) && values.of(budget) >= values.of(least);
    boolean projected =
        timeScale.is(1) && fixed.hasLower() && c.budget().stream().allMatch(feasible);
    c.budgetConstraint().filter(limit -> !projected).ifPresent(stated::add);
    return new Control(
        c.name(), fixed.lower(), fixed.upper(), c.budget().filter(budget -> projected));
  }

  /** Without the bounds that depend on a choice, which become constraints. */
  private Control fixed(Control c, Expr subject, boolean always) {
    if (isFree(c.lower())) {
      stated.add(new ModelConstraint(subject, Op.AT_LEAST, c.lower(), always));
    }
    if (isFree(c.upper())) {
      stated.add(new ModelConstraint(subject, Op.AT_MOST, c.upper(), always));
    }
    Expr lower = isFree(c.lower()) ? Statements.NO_LOWER : c.lower();
    Expr upper = isFree(c.upper()) ? Statements.NO_UPPER : c.upper();
    return new Control(c.name(), lower, upper, Optional.empty());
  }

  /** The control for a choice, bounded by its parameter's ranges too. */
  private Control choice(Control c) {
    Expr parameter = original.parameter(c.name());
    Control fixed = fixed(c, parameter, false);
    double start = values.of(parameter);
    double lower = values.of(fixed.lower());
    double upper = values.of(fixed.upper());
    Range positive = Range.of("T", original.horizon()).from(Expr.ZERO, true);
    for (Range range : Lists.concat(original.ranges(), List.of(positive))) {
      if (range.subject() == parameter && range.lower() != null) {
        lower = Math.max(lower, inside(values.of(range.lower()), start, range.openLower()));
      }
      if (range.subject() == parameter && range.upper() != null) {
        upper = Math.min(upper, inside(values.of(range.upper()), start, range.openUpper()));
      }
    }
    Check.that(lower < upper, "the bounds of " + c.name() + " leave nothing to choose");
    return new Control(c.name(), Expr.number(lower), Expr.number(upper), Optional.empty());
  }

  private static double inside(double end, double start, boolean open) {
    return open ? end + MARGIN * (start - end) : end;
  }

  /** A terminal cost may use states only, so a choice p becomes z(T₀), with z′ = p/T₀. */
  private Expr transformTerminal(Expr terminal) {
    Fold<Expr> asStates =
        Fold.using(
            (e, parts) ->
                e.op == Op.NAME && original.isChosen(e.name)
                    ? addState("the choice of " + e.name, e.over(fixedHorizon()))
                    : e.withArgs(parts));
    return asStates.of(transform(terminal));
  }

  /** Substitutes the transformed time, the shifted states, and states for integrals. */
  private Expr transformNode(Expr e, List<Expr> parts) {
    return switch (e.op) {
      case NAME -> e.name.equals("t") ? time.time : e.plus(shifts.getOrDefault(e.name, Expr.ZERO));
      case INTEGRAL -> addState(e.toString(), timeScale.times(parts.get(0)));
      default -> time.condition(e).orElseGet(() -> e.withArgs(parts));
    };
  }
}
