package gliopinn.internal.language;

import gliopinn.internal.Check;
import gliopinn.internal.Greek;
import gliopinn.internal.Lists;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Fold;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Source;
import gliopinn.internal.formula.Values;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * An optimal control problem as formulas, independent of the values of its parameters.
 *
 * @param parameters by name, in the order of the text; the horizon is {@code T}
 * @param ranges the ranges of parameters that the text states
 * @param constraints the constraints, other than the controls' bounds and budgets
 * @param choices the free parameters, to be optimised between their bounds
 * @param shorthands those that are functions of time, whether or not a formula uses them
 */
public record Model(
    List<State> states,
    List<Control> controls,
    Cost cost,
    List<Dose> doses,
    Map<String, Expr> parameters,
    List<Range> ranges,
    List<ModelConstraint> constraints,
    List<Control> choices,
    Map<String, String> labels,
    List<Expr> shorthands) {

  /** The most states, and the most controls. */
  public static final int MAX_VARIABLES = Statements.MAX_VARIABLES;

  public record State(String name, Expr initial, Expr rate) {}

  /** A control or a choice. A missing bound is an infinite number. */
  public record Control(String name, Expr lower, Expr upper, Optional<Expr> budget) {
    static Control unbounded(String name) {
      return new Control(name, Statements.NO_LOWER, Statements.NO_UPPER, Optional.empty());
    }

    public boolean hasLower() {
      return !lower.is(Double.NEGATIVE_INFINITY);
    }

    public boolean hasUpper() {
      return !upper.is(Double.POSITIVE_INFINITY);
    }

    /** Its bounds, as a range for this formula. */
    Range around(Expr subject) {
      return new Range(
          name, subject, hasLower() ? lower : null, false, hasUpper() ? upper : null, false);
    }

    /** Its budget, as an integral constraint. */
    public Optional<ModelConstraint> budgetConstraint() {
      Expr total = Expr.of(Op.INTEGRAL, Expr.variable(name));
      return budget.map(most -> new ModelConstraint(total, Op.AT_MOST, most, false));
    }
  }

  /**
   * The cost in Bolza form, J = ∫L dt + Φ(x(T)), with running cost L and terminal cost Φ.
   *
   * @param rewritten after a {@link Rewriting}, the user's terms in the new variables
   */
  public record Cost(
      Expr running, Expr terminal, boolean maximized, Optional<CostTerms> rewritten) {
    static final Cost NONE = new Cost(Expr.ZERO, Expr.ZERO, false);

    public Cost(Expr running, Expr terminal, boolean maximized) {
      this(running, terminal, maximized, Optional.empty());
    }

    public CostTerms terms() {
      return rewritten.orElseGet(() -> CostTerms.of(running, terminal));
    }

    public boolean isNone() {
      return running.is(0) && terminal.is(0);
    }
  }

  /** Parses a model. Errors name the file, unless that is empty. */
  public static Model parse(String file, String text) {
    Source source = new Source(file, text);
    return new ModelBuilder(source, new Statements(source)).model();
  }

  /** A model with nothing but a horizon. */
  public static Model over(double horizon) {
    Expr end = Expr.named(Op.PARAMETER, "T", List.of(Expr.number(horizon)), 0);
    return new Model(
        List.of(),
        List.of(),
        Cost.NONE,
        List.of(),
        Map.of("T", end),
        List.of(),
        List.of(),
        List.of(),
        Map.of(),
        List.of());
  }

  public Expr horizon() {
    return parameter("T");
  }

  /** The parameter of this name, however its Greek is spelt. */
  public Expr parameter(String name) {
    Expr exact = parameters.get(name);
    if (exact != null) {
      return exact;
    }
    String spelt = Greek.spelt(Normalizer.normalize(name, Normalizer.Form.NFKC));
    for (Expr parameter : parameters.values()) {
      if (Greek.spelt(parameter.name).equals(spelt)) {
        return parameter;
      }
    }
    String state = Statements.stem(name);
    String advice = "To change a first value, make it one: " + state + "(0) = " + state + "0";
    Check.that(!stateNames().contains(state), name + " is no parameter. " + advice);
    throw Check.unknown("parameter", name, parameters.keySet());
  }

  /**
   * A text that changes with any formula, but not with values, labels, comments or spacing. Stored
   * runs hold its digest.
   */
  public String form() {
    StringBuilder form =
        new StringBuilder(names().toString()).append(cost.maximized).append(formulas());
    List<Expr> named = Lists.filter(Expr.nodes(formulas()), e -> e.op == Op.SHORTHAND);
    named.forEach(e -> form.append(';').append(e.name).append('=').append(e.arg(0)));
    doses.forEach(dose -> form.append(';').append(dose));
    constraints.forEach(limit -> form.append(';').append(limit));
    choices.forEach(choice -> form.append(";choose ").append(choice.name));
    if (!choices.isEmpty()) { // Ranges bound the choices.
      ranges.forEach(range -> form.append(';').append(range));
    }
    return form.toString();
  }

  /** The shorthands that have a label, which results keep as columns. */
  public List<Expr> labelledShorthands() {
    return Lists.filter(shorthands, e -> labels.containsKey(e.name));
  }

  public List<Expr> rates() {
    return states.stream().map(State::rate).toList();
  }

  /** The right-hand side of the ODE with the cost as one more state: the rates, then L. */
  public List<Expr> augmentedRates() {
    return Lists.concat(rates(), List.of(cost.running));
  }

  /** The augmented rates, and then the path constraints. */
  public List<Expr> pathFormulas() {
    List<ModelConstraint> path = Lists.filter(constraints, ModelConstraint::isPath);
    return Lists.concat(augmentedRates(), Lists.map(path, ModelConstraint::function));
  }

  /** Whether a formula is constant, and independent of the choices. */
  public boolean isFixed(Expr formula) {
    return formula.constant && !formula.contains(e -> isChosen(e.name));
  }

  public boolean isChosen(String name) {
    return choices.stream().anyMatch(choice -> choice.name.equals(name));
  }

  /** With these formulas in place of {@link #augmentedRates}. */
  public Model withAugmentedRates(List<Expr> formulas) {
    List<State> changed = new ArrayList<>();
    states.forEach(s -> changed.add(new State(s.name, s.initial, formulas.get(changed.size()))));
    Cost other = new Cost(formulas.get(states.size()), cost.terminal, cost.maximized);
    return copy(changed, other);
  }

  /** The variables that stand for the states' rates of infusion; none if nothing is infused. */
  public List<String> infusionNames() {
    return doses.stream().anyMatch(dose -> dose.clauses().containsKey("over"))
        ? states.stream().map(state -> "infusion of " + state.name).toList()
        : List.of();
  }

  /** With those variables added to the rates. */
  public Model withInfusions() {
    List<Expr> formulas = augmentedRates();
    List<String> infusions = infusionNames();
    for (int j = 0; j < infusions.size(); j++) {
      formulas.set(j, formulas.get(j).plus(Expr.variable(infusions.get(j))));
    }
    return infusions.isEmpty() ? this : withAugmentedRates(formulas);
  }

  public List<String> stateNames() {
    return states.stream().map(State::name).toList();
  }

  public List<String> controlNames() {
    return controls.stream().map(Control::name).toList();
  }

  /** The states, and then the controls. */
  public List<String> names() {
    return Stream.concat(stateNames().stream(), controlNames().stream()).toList();
  }

  /** The rates, costs, horizon, initial values, bounds, budgets, doses and constraints. */
  public List<Expr> formulas() {
    List<Expr> all = Lists.concat(rates(), List.of(cost.running, cost.terminal, horizon()));
    states.forEach(state -> all.add(state.initial));
    for (Control control : controls) {
      all.addAll(List.of(control.lower, control.upper));
      control.budget.ifPresent(all::add);
    }
    doses.forEach(dose -> all.addAll(dose.formulas()));
    constraints.forEach(limit -> all.addAll(List.of(limit.left(), limit.right())));
    choices.forEach(choice -> all.addAll(List.of(choice.lower, choice.upper)));
    return all;
  }

  /** The stated ranges, and then the implied ones, such as a positive horizon. */
  public List<Range> requirements() {
    List<Range> all = new ArrayList<>(ranges);
    all.add(Range.of("T", horizon()).from(Expr.ZERO, true));
    parameters.values().forEach(parameter -> all.add(Range.of(parameter.name, parameter)));
    states.forEach(s -> all.add(Range.of("the initial value of " + s.name, s.initial)));
    controls.forEach(control -> all.addAll(requirements(control)));
    for (Control c : choices) {
      if (isFixed(c.lower) && isFixed(c.upper)) {
        all.add(c.around(parameter(c.name))); // Any other bound is a constraint.
      }
    }
    var fixed = Lists.filter(constraints, limit -> limit.right().constant);
    fixed.forEach(limit -> all.add(Range.of("the limit of " + limit.left(), limit.right())));
    doses.forEach(dose -> all.addAll(dose.requirements()));
    return all;
  }

  private List<Range> requirements(Control c) {
    List<Range> all = new ArrayList<>();
    if (c.hasLower()) {
      all.add(Range.of("the lower bound of " + c.name, c.lower));
    }
    if (c.hasUpper()) {
      Range upper = Range.of("the upper bound of " + c.name, c.upper);
      all.add(c.hasLower() ? upper.from(c.lower, true) : upper);
    }
    if (c.budget.isPresent()) {
      Range budget = Range.of("the budget of " + c.name, c.budget.get());
      boolean fixed = c.hasLower() && choices.isEmpty();
      all.add(fixed ? budget.from(c.lower.times(horizon()), false) : budget);
    }
    return all;
  }

  /** Refuses parameter values that break a requirement, or give too many doses. */
  public void check(Values values) {
    requirements().forEach(range -> range.check(values));
    if (!doses.isEmpty()) {
      Dose.checkCount(doses, values, values.of(horizon()));
    }
  }

  public Model with(State state) {
    return copy(Lists.concat(states, List.of(state)), cost);
  }

  /** With this control in place of the one of its name, or else after the others. */
  public Model with(Control control) {
    Map<String, Control> all = new LinkedHashMap<>();
    Stream.concat(controls.stream(), Stream.of(control)).forEach(c -> all.put(c.name, c));
    return rewritten(states, List.copyOf(all.values()), cost, shorthands);
  }

  public Model with(Cost other) {
    return rewritten(states, controls, other, shorthands);
  }

  /** The first statement that the paper's Algorithm 3 does not cover, if there is one. */
  public Optional<String> firstExtension() {
    var unbounded = Lists.filter(controls, c -> !c.hasLower() || !c.hasUpper());
    List<String> all = new ArrayList<>(Lists.map(constraints, limit -> "the constraint " + limit));
    choices.forEach(choice -> all.add("the choice of " + choice.name));
    unbounded.forEach(c -> all.add("the control " + c.name + ", which lacks a bound"));
    return all.stream().findFirst();
  }

  /** A model with these parts, that keeps the parameters, choices and labels of this one. */
  Model restated(List<State> x, List<Control> u, Cost j, List<Dose> d, List<ModelConstraint> g) {
    return new Model(x, u, j, d, parameters, List.of(), g, choices, labels, List.of());
  }

  Model copy(List<State> x, Cost j) {
    return new Model(
        x, controls, j, doses, parameters, ranges, constraints, choices, labels, shorthands);
  }

  /** With a formula in place of a parameter or shorthand, wherever the rates and costs have it. */
  public Model replacing(String name, Expr formula) {
    Predicate<Expr> named =
        e -> (e.op == Op.PARAMETER || e.op == Op.SHORTHAND) && e.name.equals(name);
    Fold<Expr> replace = Fold.using((e, parts) -> named.test(e) ? formula : e.withArgs(parts));
    return rewritten(
        Lists.map(states, s -> new State(s.name, s.initial, replace.of(s.rate))),
        controls,
        new Cost(replace.of(cost.running), replace.of(cost.terminal), cost.maximized),
        shorthands.stream().filter(e -> !e.name.equals(name)).map(replace::of).toList());
  }

  /**
   * A copy with other states x, controls u, cost J and shorthands. Parameters that the change
   * leaves unused are removed.
   */
  private Model rewritten(List<State> x, List<Control> u, Cost j, List<Expr> newShorthands) {
    Map<String, Expr> left = new LinkedHashMap<>(parameters);
    List<Range> kept = new ArrayList<>(ranges);
    List<Expr> named = new ArrayList<>(newShorthands);
    Model model = new Model(x, u, j, doses, left, kept, constraints, choices, labels, named);
    Set<String> lost = parametersInUse();
    lost.removeAll(model.parametersInUse());
    lost.removeIf(this::isChosen);
    left.keySet().removeAll(lost);
    kept.removeIf(range -> lost.contains(range.name()));
    named.removeIf(e -> e.contains(part -> lost.contains(part.name)));
    return model;
  }

  /**
   * Turns the free parameters into variables, and parameters computed from them into shorthands. A
   * parameter whose value is overridden depends on no other.
   */
  static Fold<Expr> freeParameters(Predicate<String> free, Map<String, Double> changed) {
    return Fold.using(
        (e, parts) -> {
          if (e.op != Op.PARAMETER) {
            return e.withArgs(parts);
          } else if (free.test(e.name)) {
            return Expr.variable(e.name);
          }
          boolean fixed = changed.containsKey(e.name) || parts.get(0).constant;
          return fixed ? e : Expr.named(Op.SHORTHAND, e.name, parts, e.pos);
        });
  }

  private Set<String> parametersInUse() {
    List<Expr> used = Lists.filter(Expr.nodes(formulas()), e -> e.op == Op.PARAMETER);
    return new HashSet<>(Lists.map(used, e -> e.name));
  }
}
