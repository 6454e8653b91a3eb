package gliopinn.internal.language;

import gliopinn.internal.Check;
import gliopinn.internal.Greek;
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
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A control problem as formulas, whatever values its parameters take.
 *
 * @param parameters by name, in the order of the text; the horizon is {@code T}
 * @param ranges those that the text states
 */
public record Model(
    List<State> states,
    List<Control> controls,
    Cost cost,
    List<Dose> doses,
    Map<String, Expr> parameters,
    List<Range> ranges,
    Map<String, String> labels) {

  /** The most states, and the most controls. */
  public static final int MAX_VARIABLES = 100;

  public record State(String name, Expr initial, Expr rate) {}

  public record Control(String name, Expr lower, Expr upper, Optional<Expr> budget) {}

  /** J is the integral of the running cost, plus the last cost, which is of the states at T. */
  public record Cost(Expr running, Expr last, boolean maximized) {
    static final Cost NONE = new Cost(Expr.ZERO, Expr.ZERO, false);

    public boolean isNone() {
      return running.is(0) && last.is(0);
    }
  }

  /** The model in a text. Its errors name the file, unless that is empty. */
  public static Model parse(String file, String text) {
    Source source = new Source(file, text);
    return new Reader(source, new Statements(source)).model();
  }

  /** A model with nothing but a horizon. */
  public static Model over(double horizon) {
    Expr end = Expr.named(Op.PARAMETER, "T", List.of(Expr.number(horizon)), 0);
    return new Model(
        List.of(), List.of(), Cost.NONE, List.of(), Map.of("T", end), List.of(), Map.of());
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
    if (stateNames().contains(Statements.stem(name))) {
      String state = Statements.stem(name);
      throw new IllegalArgumentException(
          name
              + " is no parameter. To change a first value, make it one: "
              + state
              + "(0) = "
              + state
              + "0");
    }
    throw Check.unknown("parameter", name, parameters.keySet());
  }

  /** Changes with the form of any formula, but not with values, labels, comments or spacing. */
  public String form() {
    StringBuilder form =
        new StringBuilder(names().toString()).append(cost.maximized).append(formulas());
    for (Expr e : Expr.nodes(formulas())) {
      if (e.op == Op.SHORTHAND) {
        form.append(';').append(e.name).append('=').append(e.arg(0));
      }
    }
    doses.forEach(dose -> form.append(';').append(dose));
    return form.toString();
  }

  public List<Expr> rates() {
    return states.stream().map(State::rate).toList();
  }

  /** What is evaluated at every moment: the rates, and then the running cost. */
  public List<Expr> momentary() {
    List<Expr> all = new ArrayList<>(rates());
    all.add(cost.running);
    return all;
  }

  /** With these for its {@link #momentary} formulas. */
  public Model withMomentary(List<Expr> formulas) {
    List<State> changed = new ArrayList<>();
    states.forEach(s -> changed.add(new State(s.name, s.initial, formulas.get(changed.size()))));
    Cost other = new Cost(formulas.get(states.size()), cost.last, cost.maximized);
    return new Model(changed, controls, other, doses, parameters, ranges, labels);
  }

  /** The variables that stand for the states' rates of infusion; none if nothing is infused. */
  public List<String> infusionNames() {
    return doses.stream().anyMatch(dose -> dose.clauses().containsKey("over"))
        ? states.stream().map(state -> "infusion of " + state.name).toList()
        : List.of();
  }

  /** With those variables added to the rates. */
  public Model infused() {
    List<Expr> formulas = momentary();
    List<String> infusions = infusionNames();
    for (int j = 0; j < infusions.size(); j++) {
      formulas.set(j, formulas.get(j).plus(Expr.variable(infusions.get(j))));
    }
    return infusions.isEmpty() ? this : withMomentary(formulas);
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

  /** The rates, the costs, the horizon, the first values, the controls' limits and the doses. */
  public List<Expr> formulas() {
    List<Expr> all = new ArrayList<>(rates());
    all.addAll(List.of(cost.running, cost.last, horizon()));
    for (State state : states) {
      all.add(state.initial);
    }
    for (Control control : controls) {
      all.addAll(List.of(control.lower, control.upper));
      control.budget.ifPresent(all::add);
    }
    doses.forEach(dose -> all.addAll(dose.formulas()));
    return all;
  }

  /** The stated ranges, and then those without which there is no problem. */
  public List<Range> requirements() {
    List<Range> all = new ArrayList<>(ranges);
    all.add(Range.of("T", horizon()).from(Expr.ZERO, true));
    for (Expr parameter : parameters.values()) {
      all.add(Range.of(parameter.name, parameter));
    }
    for (State state : states) {
      all.add(Range.of("the initial value of " + state.name, state.initial));
    }
    for (Control c : controls) {
      all.add(Range.of("the lower bound of " + c.name, c.lower));
      all.add(Range.of("the upper bound of " + c.name, c.upper).from(c.lower, true));
      if (c.budget.isPresent()) {
        Expr least = c.lower.times(horizon());
        all.add(Range.of("the budget of " + c.name, c.budget.get()).from(least, false));
      }
    }
    doses.forEach(dose -> all.addAll(dose.requirements()));
    return all;
  }

  /** Refuses values of the parameters that leave no problem, or one past the limits. */
  public void check(Values values) {
    requirements().forEach(range -> range.check(values));
    if (!doses.isEmpty()) {
      Dose.checkCount(doses, values, values.of(horizon()));
    }
  }

  public Model with(State state) {
    List<State> more = Stream.concat(states.stream(), Stream.of(state)).toList();
    return new Model(more, controls, cost, doses, parameters, ranges, labels);
  }

  /** With this control in place of the one of its name, or else after the others. */
  public Model with(Control control) {
    Map<String, Control> all = new LinkedHashMap<>();
    Stream.concat(controls.stream(), Stream.of(control)).forEach(c -> all.put(c.name, c));
    return rewritten(states, List.copyOf(all.values()), cost);
  }

  public Model with(Cost other) {
    return rewritten(states, controls, other);
  }

  public Model withLabel(String name, String label) {
    Map<String, String> all = new LinkedHashMap<>(labels);
    all.put(name, label);
    return new Model(states, controls, cost, doses, parameters, ranges, all);
  }

  /** With a formula in place of a parameter or shorthand, wherever the rates and costs have it. */
  public Model replacing(String name, Expr formula) {
    UnaryOperator<Expr> replace =
        new Fold<Expr>() {
              @Override
              protected Expr combine(Expr e, List<Expr> parts) {
                boolean defined = e.op == Op.PARAMETER || e.op == Op.SHORTHAND;
                return defined && e.name.equals(name) ? formula : e.withArgs(parts);
              }
            }
            ::of;
    return rewritten(
        states.stream().map(s -> new State(s.name, s.initial, replace.apply(s.rate))).toList(),
        controls,
        new Cost(replace.apply(cost.running), replace.apply(cost.last), cost.maximized));
  }

  /** A parameter that a rewriting leaves without effect is no longer there to be changed. */
  private Model rewritten(List<State> newStates, List<Control> newControls, Cost newCost) {
    Map<String, Expr> left = new LinkedHashMap<>(parameters);
    List<Range> kept = new ArrayList<>(ranges);
    Model model = new Model(newStates, newControls, newCost, doses, left, kept, labels);
    Set<String> lost = parametersInUse();
    lost.removeAll(model.parametersInUse());
    left.keySet().removeAll(lost);
    kept.removeIf(range -> lost.contains(range.name()));
    return model;
  }

  private Set<String> parametersInUse() {
    return Expr.nodes(formulas()).stream()
        .filter(e -> e.op == Op.PARAMETER)
        .map(e -> e.name)
        .collect(Collectors.toCollection(HashSet::new));
  }
}
