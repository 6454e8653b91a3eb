package gliopinn.internal.ocp;

import gliopinn.algorithm.Control;
import gliopinn.internal.Lists;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Tape;
import gliopinn.internal.formula.Values;
import gliopinn.internal.language.Model;
import gliopinn.internal.language.ModelPrinter;
import gliopinn.internal.timeline.Timeline;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.hipparchus.analysis.differentiation.Gradient;
import org.jspecify.annotations.Nullable;

/**
 * An optimal control problem with a value for each parameter: to minimise ∫L dt + Φ(x(T)), where x′
 * = f(t, x, u). It is what a user's {@code Problem} holds. Immutable.
 */
public final class ControlProblem {
  /** The name under which a model knows a final cost in Java. */
  public static final String FINAL_COST = "Phi";

  public final Model model;

  /** The parameters that no longer have the values of the text. */
  public final Map<String, Double> changed;

  /** The formulas in Java, by the names that the model knows them by. */
  public final Map<String, Function<Arguments, Gradient>> javaFormulas;

  /** Whether training by Adam may bring time and states to unit size. */
  public final boolean scaled;

  /** The times at which a user has said that a formula in Java is not smooth. */
  public final double[] kinks;

  public final double[] initial;
  public final double horizon;
  public final List<Control> controls = new ArrayList<>();

  /** Only a descent's own copy of a problem knows it. */
  public CostRange costRange = CostRange.UNKNOWN;

  /** Shared by the problems that differ only in their parameters. */
  final Map<DerivativeBlock, Tape> tapes;

  private volatile @Nullable Timeline timeline;

  public ControlProblem(Model model) {
    this(model, Map.of(), Map.of(), new ConcurrentHashMap<>(), true, new double[0]);
  }

  private ControlProblem(
      Model model,
      Map<String, Double> changed,
      Map<String, Function<Arguments, Gradient>> javaFormulas,
      Map<DerivativeBlock, Tape> tapes,
      boolean scaled,
      double[] kinks) {
    this.model = model;
    this.changed = changed;
    this.javaFormulas = javaFormulas;
    this.tapes = tapes;
    this.scaled = scaled;
    this.kinks = kinks;
    Values values = new Values(changed);
    model.check(values);
    horizon = values.of(model.horizon());
    initial = model.states().stream().mapToDouble(state -> values.of(state.initial())).toArray();
    for (Model.Control c : model.controls()) {
      double budget = c.budget().map(values::of).orElse(Double.POSITIVE_INFINITY);
      controls.add(new Control(c.name(), values.of(c.lower()), values.of(c.upper()), budget));
    }
  }

  public double parameter(String name) {
    return new Values(changed).of(model.parameter(name));
  }

  /** With other values of some parameters. */
  public ControlProblem with(Map<String, Double> values) {
    Map<String, Double> all = new HashMap<>(changed);
    values.forEach((name, value) -> all.put(model.parameter(name).name, value));
    ControlProblem other = new ControlProblem(model, all, javaFormulas, tapes, scaled, kinks);
    Timeline known = timeline;
    other.timeline =
        known != null && known.parameterIndependent && other.horizon == horizon ? known : null;
    return other;
  }

  public ControlProblem with(Model other) {
    return with(other, costRange);
  }

  public ControlProblem with(Model other, CostRange range) {
    var copy = with(other, javaFormulas);
    copy.costRange = range;
    return copy;
  }

  public ControlProblem with(Model other, Map<String, Function<Arguments, Gradient>> formulas) {
    return new ControlProblem(other, changed, formulas, new ConcurrentHashMap<>(), scaled, kinks);
  }

  public ControlProblem with(boolean mayScale, double[] kinkTimes) {
    return new ControlProblem(model, changed, javaFormulas, tapes, mayScale, kinkTimes);
  }

  /** 1, or −1 if J is to be maximised. Solvers minimise J times this. */
  public double sign() {
    return model.cost().maximized() ? -1 : 1;
  }

  /** The user's J, given the cost that solvers minimise. */
  public double reported(double cost) {
    return costRange.offset() == 0 ? sign() * cost : sign() * cost + costRange.offset();
  }

  /** It is computed when it is first needed. */
  public Timeline timeline() {
    Timeline known = timeline;
    if (known == null) {
      known = new TypicalPoint(this).timeline();
      timeline = known;
    }
    return known;
  }

  /** Whether a choice moves T. */
  public boolean hasFreeHorizon() {
    return !model.isFixed(model.horizon());
  }

  /** Whether a formula switches at a threshold of the states or the controls. */
  public boolean isHybrid() {
    return !timeline().stateSwitches.isEmpty();
  }

  /** The equations, cost and limits, written out. */
  public ModelPrinter statement() {
    return new ModelPrinter(model).formulas().parameters(changed);
  }

  /** A tape for formulas in t, the states, the controls, the adjoints and any rates of infusion. */
  public Tape tape(List<Expr> formulas) {
    return new Tape(
        Lists.concat(List.of("t"), model.names(), adjointNames(), model.infusionNames()), formulas);
  }

  /** How many controls vary in time. In a rewritten problem, the chosen parameters follow them. */
  public int varyingControls() {
    return (int) model.controlNames().stream().filter(name -> !model.isChosen(name)).count();
  }

  /** p1, p2 and so on. */
  public List<String> adjointNames() {
    return IntStream.rangeClosed(1, initial.length).mapToObj(j -> unused("p" + j)).toList();
  }

  public List<String> gradientNames() {
    return model.controlNames().stream().map(control -> unused("gradient_" + control)).toList();
  }

  /** The name, with underscores in front if the user has taken it. */
  private String unused(String name) {
    boolean shorthand = model.labelledShorthands().stream().anyMatch(e -> e.name.equals(name));
    return shorthand || model.names().contains(name) ? unused("_" + name) : name;
  }
}
