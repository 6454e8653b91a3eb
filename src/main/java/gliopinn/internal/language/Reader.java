package gliopinn.internal.language;

import gliopinn.internal.Greek;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Fold;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Source;
import gliopinn.internal.formula.Token;
import gliopinn.internal.formula.Values;
import gliopinn.internal.language.Model.Control;
import gliopinn.internal.language.Model.Cost;
import gliopinn.internal.language.Model.State;
import gliopinn.internal.language.Statements.Chain;
import gliopinn.internal.language.Statements.Definition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Makes a model of its statements, and refuses any that do not fit together. */
final class Reader {
  /** The most pairs of an operation and a variable that it depends on: the size of a Jacobian. */
  private static final int MAX_DERIVATIVES = 600_000;

  private final Source source;
  private final Statements statements;
  private final Names names;
  private final Map<String, Expr> parameters = new LinkedHashMap<>();
  private final Map<String, Control> controls = new LinkedHashMap<>();
  private final List<Range> ranges = new ArrayList<>();

  Reader(Source source, Statements statements) {
    this.source = source;
    this.statements = statements;
    names = new Names(source, statements.definitions);
  }

  Model model() {
    if (statements.states.isEmpty()) {
      throw source.error(source.end(), "the model has no state. Add one, as in x' = -x; x(0) = 1");
    } else if (!statements.definitions.containsKey("T")) {
      throw source.error(source.end(), "the model has no horizon. Add one, as in T = 10");
    }
    statements.definitions.values().forEach(this::define);
    List<State> states = statements.states.stream().map(this::state).toList();
    statements.controls.forEach(this::control);
    statements.limits.forEach(this::limit);
    Cost cost =
        statements.cost == null
            ? Cost.NONE
            : new Costs(source, statements).of(names.of(statements.cost));
    List<Dose> doses = statements.doses.stream().map(this::dose).toList();
    Model model =
        new Model(
            states, List.copyOf(controls.values()), cost, doses, parameters, ranges, labels());
    checkTimes(model);
    checkSize(model);
    Values values = new Values(Map.of());
    for (Range range : model.requirements()) {
      try {
        range.check(values);
      } catch (IllegalArgumentException e) {
        throw source.error(range.subject().at, String.valueOf(e.getMessage()));
      }
    }
    try {
      model.check(values);
    } catch (IllegalArgumentException e) { // Only the number of doses is left to fail.
      throw source.error(
          statements.doses.get(doses.size() - 1).state().at(), String.valueOf(e.getMessage()));
    }
    return model;
  }

  private Dose dose(Statements.Dosing written) {
    Token word = written.state();
    String state = names.definition(word.text(), word.at()).name().name;
    if (!statements.definitions.containsKey(Greek.spelt(state + "'"))) {
      throw source.error(
          word.at(),
          state + " is no state. A dose goes into one that has a rate, as x has in x' = -x");
    }
    Dose dose = written.dose();
    Map<String, Expr> clauses = new LinkedHashMap<>();
    dose.clauses()
        .forEach((key, formula) -> clauses.put(key, constant(formula, "a dose's timing")));
    List<Expr> times = dose.times().stream().map(t -> constant(t, "a dose's time")).toList();
    return new Dose(constant(dose.amount(), "a dose's amount"), state, times, clauses);
  }

  private void define(Definition definition) {
    Expr name = definition.name();
    String stem = Statements.stem(name.name);
    if (name.name.endsWith("(0)") && !statements.definitions.containsKey(Greek.spelt(stem + "'"))) {
      throw source.error(
          name.at,
          stem + " has a first value but no rate. Add " + stem + "' = ..., or mend the name");
    }
    Expr linked = name.name.equals("T") ? constant(name, "the horizon") : names.of(name);
    if (linked.op == Op.PARAMETER) {
      parameters.put(linked.name, linked);
    }
  }

  private Expr constant(Expr written, String what) {
    Expr linked = names.of(written);
    if (!linked.constant) {
      throw source.error(written.at, what + " must be constant. Use numbers and parameters alone");
    }
    return linked;
  }

  private State state(Definition rate) {
    String name = Statements.stem(rate.name().name);
    Definition first = statements.definitions.get(Greek.spelt(name + "(0)"));
    if (first == null) {
      throw source.error(
          rate.name().at, "the state " + name + " has no first value. Add " + name + "(0) = ...");
    }
    return new State(name, constant(first.formula(), "a first value"), names.of(rate.formula()));
  }

  private void control(Chain chain) {
    String name = Statements.bare(chain.sides().get(1)).name;
    Expr lower = constant(chain.sides().get(0), "a control's bound");
    Expr upper = constant(chain.sides().get(2), "a control's bound");
    controls.put(name, new Control(name, lower, upper, Optional.empty()));
  }

  /** A budget, or the range of a parameter. */
  private void limit(Chain chain) {
    List<Expr> sides = names.ofAll(chain.sides());
    Expr total = sides.get(0);
    while (total.op == Op.SHORTHAND) {
      total = total.arg(0);
    }
    Control spent =
        total.op == Op.INTEGRAL && total.arg(0).op == Op.NAME
            ? controls.get(total.arg(0).name)
            : null;
    if (spent != null && chain.strict().equals(List.of(false))) {
      if (spent.budget().isPresent()) {
        throw source.error(
            chain.at(), "the budget of " + spent.name() + " is set twice. Remove one");
      }
      Optional<Expr> budget = Optional.of(constant(chain.sides().get(1), "a budget"));
      controls.put(spent.name(), new Control(spent.name(), spent.lower(), spent.upper(), budget));
    } else if (sides.stream().allMatch(side -> side.constant)) {
      boolean lastIsNamed = sides.get(1).op == Op.PARAMETER && sides.get(0).op != Op.PARAMETER;
      int k = sides.size() == 3 || lastIsNamed ? 1 : 0;
      Range range = Range.of(sides.get(k).toString(), sides.get(k));
      range = k > 0 ? range.from(sides.get(0), chain.strict().get(0)) : range;
      ranges.add(k + 1 < sides.size() ? range.to(sides.get(k + 1), chain.strict().get(k)) : range);
    } else {
      throw source.error(
          chain.at(),
          "this limit is not supported. Write control 0 <= u <= 1 for a control's bounds and"
              + " integral(u) <= 1 for its budget; for any other, put a penalty in the cost");
    }
  }

  private Map<String, String> labels() {
    Map<String, String> labels = new LinkedHashMap<>();
    for (Map.Entry<Token, String> label : statements.labels.entrySet()) {
      Token word = label.getKey();
      String name = names.definition(word.text(), word.at()).name().name;
      if (labels.put(name, label.getValue()) != null) {
        throw source.error(word.at(), "the label of " + name + " is set twice. Remove one");
      }
    }
    return labels;
  }

  /** Rates and integrands are of the present moment, and the rest of the cost is of the end. */
  private void checkTimes(Model model) {
    List<Expr> momentary = model.momentary();
    List<Expr> atEnd = new ArrayList<>();
    new Fold<Boolean>() {
      @Override
      protected List<Expr> parts(Expr e) {
        return e.op == Op.END ? List.of() : e.args;
      }

      @Override
      protected Boolean combine(Expr e, List<Boolean> parts) {
        if (e.op == Op.NAME) {
          String end =
              controls.containsKey(e.name)
                  ? ""
                  : e.name.equals("t") ? "T, or " : e.name + "(T), or ";
          throw source.error(
              e.at,
              ("the cost must say when " + e.name + " counts. ")
                  + ("Write " + end + "integral(" + e.name + ")"));
        }
        return e.op == Op.END && atEnd.add(e.arg(0));
      }
    }.of(model.cost().last());
    for (Expr e : Expr.nodes(atEnd)) {
      if (e.op == Op.NAME && controls.containsKey(e.name)) {
        throw source.error(
            e.at, "the control " + e.name + " cannot count at T alone. Put it in an integral(...)");
      }
    }
    momentary.addAll(atEnd);
    for (Expr e : Expr.nodes(momentary)) {
      if (e.op == Op.END || e.op == Op.INTEGRAL) {
        throw source.error(
            e.at,
            e.op == Op.END
                ? "a value at T is not known before then. Use it in the cost, outside the integrals"
                : "an integral cannot stand here. Make it a state: z' = its integrand; z(0) = 0");
      }
    }
  }

  private void checkSize(Model model) {
    List<String> variables = model.names();
    new Fold<BitSet>() {
      private int count;

      @Override
      protected BitSet combine(Expr e, List<BitSet> parts) {
        BitSet uses = new BitSet();
        parts.forEach(uses::or);
        if (e.op == Op.NAME && variables.contains(e.name)) {
          uses.set(variables.indexOf(e.name));
        }
        count += uses.cardinality();
        if (count > MAX_DERIVATIVES) {
          throw source.error(
              e.at, "the model is past the limit of " + MAX_DERIVATIVES + " partial derivatives");
        }
        return uses;
      }
    }.ofAll(model.formulas());
  }
}
