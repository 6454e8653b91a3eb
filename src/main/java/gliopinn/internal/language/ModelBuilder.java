package gliopinn.internal.language;

import gliopinn.internal.Greek;
import gliopinn.internal.Lists;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Fold;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Source;
import gliopinn.internal.formula.Token;
import gliopinn.internal.formula.Values;
import gliopinn.internal.language.Model.Control;
import gliopinn.internal.language.Model.Cost;
import gliopinn.internal.language.Model.State;
import gliopinn.internal.language.Statements.Bounded;
import gliopinn.internal.language.Statements.Definition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Semantic analysis: builds a model from its statements, and refuses inconsistent ones. */
final class ModelBuilder {
  /** The most pairs of a node and a variable that it depends on; it bounds derivatives' memory. */
  private static final int MAX_DERIVATIVES = 600_000;

  private final Source source;
  private final Statements statements;
  private final NameResolver names;
  private final Map<String, Expr> parameters = new LinkedHashMap<>();
  private final List<Expr> shorthands = new ArrayList<>();
  private final Map<String, Control> controls = new LinkedHashMap<>();
  private final Map<String, Control> choices = new LinkedHashMap<>();

  /** Whether a formula contains an integral or a value at T. */
  private final Fold<Boolean> hasFunctional =
      Fold.using((e, parts) -> e.op.isFunctional() || parts.contains(true));

  ModelBuilder(Source source, Statements statements) {
    this.source = source;
    this.statements = statements;
    names = new NameResolver(source, statements.definitions);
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
    statements.choices.forEach(this::choice);
    ConstraintClassifier classifier = new ConstraintClassifier(source, controls, choices.keySet());
    statements.comparisons.forEach(c -> classifier.add(c, names.ofAll(c.sides())));
    var splitter = new CostSplitter(source, statements, classifier.constraints);
    Cost cost = statements.cost == null ? Cost.NONE : splitter.of(names.of(statements.cost));
    List<Dose> doses = statements.doses.stream().map(this::dose).toList();
    List<Control> u = List.copyOf(controls.values());
    List<Control> free = List.copyOf(choices.values());
    List<Range> ranges = classifier.ranges;
    List<ModelConstraint> limits = classifier.constraints;
    Model model =
        new Model(states, u, cost, doses, parameters, ranges, limits, free, labels(), shorthands);
    checkTerminalCost(cost.terminal());
    checkFunctionals(model);
    checkSize(model);
    checkValues(model);
    return model;
  }

  /** Checks the default values of the parameters, and reports an error at its place in the text. */
  private void checkValues(Model model) {
    Values values = new Values(Map.of());
    for (Range range : model.requirements()) {
      try {
        range.check(values);
      } catch (IllegalArgumentException e) {
        throw source.error(range.subject().pos, String.valueOf(e.getMessage()));
      }
    }
    try {
      model.check(values);
    } catch (IllegalArgumentException e) { // Only the number of doses is left to fail.
      Token last = statements.doses.get(statements.doses.size() - 1).state();
      throw source.error(last.pos(), String.valueOf(e.getMessage()));
    }
  }

  private Dose dose(Statements.Dosing written) {
    Token word = written.state();
    String state = names.definition(word.text(), word.pos()).name().name;
    if (!statements.definitions.containsKey(Greek.spelt(state + "'"))) {
      throw source.error(
          word.pos(),
          state + " is no state. A dose goes into one that has a rate, as x has in x' = -x");
    }
    Dose dose = written.dose();
    Map<String, Expr> clauses = new LinkedHashMap<>(dose.clauses());
    clauses.replaceAll((key, formula) -> constant(formula, "a dose's timing"));
    List<Expr> times = dose.times().stream().map(t -> constant(t, "a dose's time")).toList();
    return new Dose(constant(dose.amount(), "a dose's amount"), state, times, clauses);
  }

  private void define(Definition definition) {
    Expr name = definition.name();
    String stem = Statements.stem(name.name);
    if (name.name.endsWith("(0)") && !statements.definitions.containsKey(Greek.spelt(stem + "'"))) {
      throw source.error(
          name.pos,
          stem + " has a first value but no rate. Add " + stem + "' = ..., or mend the name");
    }
    Expr resolved = name.name.equals("T") ? constant(name, "the horizon") : names.of(name);
    if (resolved.op == Op.PARAMETER) {
      parameters.put(resolved.name, resolved);
    } else if (resolved.op == Op.SHORTHAND
        && stem.equals(name.name)
        && !hasFunctional.of(resolved)) {
      shorthands.add(resolved);
    }
  }

  private Expr constant(Expr written, String what) {
    Expr resolved = names.of(written);
    if (!resolved.constant) {
      throw source.error(written.pos, what + " must be constant. Use numbers and parameters alone");
    }
    return resolved;
  }

  private State state(Definition rate) {
    String name = Statements.stem(rate.name().name);
    Definition initial = statements.definitions.get(Greek.spelt(name + "(0)"));
    if (initial == null) {
      throw source.error(
          rate.name().pos, "the state " + name + " has no first value. Add " + name + "(0) = ...");
    }
    return new State(name, constant(initial.formula(), "a first value"), names.of(rate.formula()));
  }

  private void control(Bounded written) {
    controls.put(written.name().name, bounded(written.name(), written, "a control's bound"));
  }

  private void choice(Bounded written) {
    Expr name = names.of(written.name());
    if (name.op != Op.PARAMETER) {
      throw source.error(
          written.name().pos,
          name + " is no parameter. Only one that is set to a number, as in k = 1, can be chosen");
    } else if (choices.put(name.name, bounded(name, written, "a choice's bound")) != null) {
      throw source.error(written.name().pos, name + " is chosen twice. Remove one");
    } else if (choices.size() + controls.size() > Model.MAX_VARIABLES) {
      throw source.error(
          written.name().pos,
          "this is past the limit of " + Model.MAX_VARIABLES + " controls and choices");
    }
  }

  private Control bounded(Expr name, Bounded written, String what) {
    Expr lower = constant(written.lower(), what);
    return new Control(name.name, lower, constant(written.upper(), what), Optional.empty());
  }

  private Map<String, String> labels() {
    Map<String, String> labels = new LinkedHashMap<>();
    for (Statements.Label label : statements.labels) {
      Token word = label.name();
      String name = names.definition(word.text(), word.pos()).name().name;
      if (labels.put(name, label.text()) != null) {
        throw source.error(word.pos(), "the label of " + name + " is set twice. Remove one");
      }
    }
    return labels;
  }

  /** Outside its integrals, the cost may use variables only at T. */
  private void checkTerminalCost(Expr terminal) {
    List<Expr> untimed = ConstraintClassifier.pathVariables(List.of(terminal));
    if (!untimed.isEmpty()) {
      Expr e = untimed.get(0);
      String end =
          controls.containsKey(e.name) ? "" : e.name.equals("t") ? "T, or " : e.name + "(T), or ";
      String advice = "Write " + end + "integral(" + e.name + ")";
      throw source.error(e.pos, "the cost must say when " + e.name + " counts. " + advice);
    }
  }

  /** No integral or value at T may occur in a rate, a path constraint, or another of its kind. */
  private void checkFunctionals(Model model) {
    var terminal = Lists.filter(model.constraints(), limit -> !limit.isPath());
    var ends =
        Lists.concat(List.of(model.cost().terminal()), Lists.map(terminal, l -> l.function()));
    List<Expr> path = model.pathFormulas();
    List<Expr> atEnd = new ArrayList<>();
    for (Expr e :
        ConstraintClassifier.outermost(ends).stream().filter(e -> e.op.isFunctional()).toList()) {
      (e.op == Op.TERMINAL ? atEnd : path).add(e.arg(0));
    }
    for (Expr e : Expr.nodes(atEnd)) {
      if (e.op == Op.NAME && controls.containsKey(e.name)) {
        throw source.error(
            e.pos,
            "the control " + e.name + " cannot count at T alone. Put it in an integral(...)");
      }
    }
    path.addAll(atEnd);
    for (Expr e : Expr.nodes(path)) {
      if (e.op.isFunctional()) {
        throw source.error(
            e.pos,
            e.op == Op.TERMINAL
                ? "a value at T is not known before then. Use it in the cost, outside the integrals,"
                    + " or in a condition at the end"
                : "an integral cannot stand here. Make it a state: z' = its integrand; z(0) = 0");
      }
    }
  }

  private void checkSize(Model model) {
    List<String> variables = model.names();
    new Fold<BitSet>(e -> true) {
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
              e.pos, "the model is past the limit of " + MAX_DERIVATIVES + " partial derivatives");
        }
        return uses;
      }
    }.ofAll(model.formulas());
  }
}
