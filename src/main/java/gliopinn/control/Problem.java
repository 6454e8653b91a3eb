package gliopinn.control;

import gliopinn.algorithm.Control;
import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.TextFile;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Values;
import gliopinn.internal.hybrid.StateSystem;
import gliopinn.internal.language.Model;
import gliopinn.internal.language.ModelEditor;
import gliopinn.internal.language.ModelPrinter;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.Derivation;
import gliopinn.internal.timeline.Timeline;
import gliopinn.ode.Ode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.hipparchus.analysis.differentiation.Gradient;

/**
 * An optimal control problem on the times from 0 to T: the integral of a running cost plus a final
 * cost, over controls and any chosen parameters, within bounds, budgets and constraints. Immutable.
 *
 * <pre>{@code
 * var problem = Problem.parse("""
 *     x' = u;  x(0) = 1;  T = 1
 *     control -1 <= u <= 1
 *     minimize integral(x^2 + u^2)
 *     """);
 * }</pre>
 *
 * <p>What text cannot say can be added as a {@link Formula} in Java.
 */
public class Problem {

  /**
   * A rate of change or a cost, written on Hipparchus's {@link Gradient}. It must have no side
   * effects, and a descent needs it smooth in the states and controls. It may jump in time.
   */
  @FunctionalInterface
  public interface Formula {
    /** The value at these variables. */
    Gradient at(Variables v);
  }

  /**
   * A constant that {@link #with} can change.
   *
   * @param name its name
   * @param symbol how it is typeset, in plain letters
   * @param value its value
   * @param range the statements that limit it; empty if none does
   * @param meaning its label; empty if it has none
   */
  public record Parameter(String name, String symbol, double value, String range, String meaning) {}

  final ControlProblem ocp;

  /** What a subclass asks its runs to record. */
  final Map<String, String> recorded;

  Problem(ControlProblem ocp) {
    this.ocp = ocp;
    recorded = Map.of();
  }

  /** A copy for a named model to build on, with the parameters that its runs should record. */
  protected Problem(Problem statement, Map<String, String> parameters) {
    ocp = statement.ocp;
    recorded = new LinkedHashMap<>(parameters);
  }

  private static Problem of(Model model) {
    return new Problem(new ControlProblem(model));
  }

  /** The problem that a text states. A mistake is refused with its line, column and cure. */
  public static Problem parse(String text) {
    return of(Model.parse("", text));
  }

  /** The problem that a file states, in any usual encoding. */
  public static Problem read(Path file) {
    return of(Model.parse(file.toString(), TextFile.read(file, 1, "plain text")));
  }

  /** An empty problem on the times from 0 to T, to be stated in Java. */
  public static Problem over(double horizon) {
    return of(Model.over(horizon));
  }

  /** The parameters, in the order of the text. The horizon is among them, as T. */
  public List<Parameter> parameters() {
    Values values = new Values(ocp.changed);
    ModelPrinter text = new ModelPrinter(ocp.model);
    Function<Expr, Parameter> described =
        p ->
            new Parameter(
                p.name, text.symbol(p.name), values.of(p), text.range(p), text.meaning(p.name));
    return Lists.map(ocp.model.parameters().values(), described);
  }

  /** The value of a parameter. */
  public double get(String name) {
    return ocp.parameter(name);
  }

  /** The problem with one parameter changed, and with it any that are computed from that one. */
  public Problem with(String name, double value) {
    return with(Map.of(name, value));
  }

  /**
   * The problem with several parameters changed at once, so that only the outcome must be valid.
   */
  public Problem with(Map<String, Double> values) {
    return new Problem(ocp.with(values));
  }

  /**
   * The problem with more statements of the model language, such as {@code u <= 3} or {@code choose
   * 1 <= T <= 4}. A cost or a label among them takes the place of its own.
   */
  public final Problem withStatements(String text) {
    return of(ModelEditor.extended(editableText(), text)).with(ocp.scaled, ocp.kinks);
  }

  /**
   * The problem with these equations, such as {@code u' = -u}, in place of its own for the same
   * names. They can be rates, first values, shorthands, parameters and bounds of controls. A name
   * that the problem lacks is refused, so add any new one first, by {@link #withStatements}.
   */
  public final Problem withReplaced(String text) {
    return of(ModelEditor.replaced(editableText(), text)).with(ocp.scaled, ocp.kinks);
  }

  private String editableText() {
    Check.that(
        ocp.javaFormulas.isEmpty(),
        "a problem with a formula in Java takes no more text; add it first");
    return statement().toString();
  }

  Problem with(boolean scaled, double[] kinks) {
    return new Problem(ocp.with(scaled, kinks));
  }

  Problem with(Model other) {
    return new Problem(ocp.with(other));
  }

  /** With a model that has a Java formula in it, under the name of this node. */
  private Problem with(Model other, Expr node, Formula formula) {
    var all = new HashMap<>(ocp.javaFormulas);
    all.put(node.name, at -> formula.at(new Variables(at)));
    return new Problem(ocp.with(other, all));
  }

  /** A function of these variables or, with none named, of all. */
  private static Expr inJava(String name, String... variables) {
    return Expr.named(Op.EXTERNAL, name, Lists.map(List.of(variables), Expr::variable), 0);
  }

  /** For a named model: a Java formula of one variable, in place of a parameter or shorthand. */
  protected static Problem replacing(Problem problem, String name, String variable, Formula by) {
    Expr node = inJava(name, variable);
    return problem.with(problem.ocp.model.replacing(name, node), node, by);
  }

  /** Adds a state, with its value at t = 0 and its rate of change. */
  public final Problem withState(String name, double initial, Formula rate) {
    checkNew(name);
    int number =
        Check.range("the number of states", ocp.initial.length + 1, 1, Model.MAX_VARIABLES);
    Expr node = inJava("f" + number);
    return with(ocp.model.with(new Model.State(name, Expr.number(initial), node)), node, rate);
  }

  /** Adds a control. A bound that it does not have is infinite. */
  public final Problem withControl(String name, double lower, double upper) {
    checkNew(name);
    return with(
        ocp.model.with(
            new Model.Control(name, Expr.number(lower), Expr.number(upper), Optional.empty())));
  }

  private void checkNew(String name) {
    Check.that(!name.isBlank(), "a state or control needs a name");
    Check.that(!ocp.model.names().contains(name), "the name '" + name + "' is used twice");
    Check.that(
        !name.equals("t") && !name.toLowerCase(Locale.ROOT).equals("time"),
        "the name '" + name + "' is kept for time");
  }

  /** Limits the integral of a control over the whole horizon. */
  public final Problem withBudget(String control, double total) {
    Model.Control old = ocp.model.controls().get(index(control));
    return with(
        ocp.model.with(
            new Model.Control(control, old.lower(), old.upper(), Optional.of(Expr.number(total)))));
  }

  /** The cost per unit of time, in place of any other; 0 unless set. */
  public final Problem withRunningCost(Formula cost) {
    Expr node = inJava("L");
    Model.Cost old = ocp.model.cost();
    return with(ocp.model.with(new Model.Cost(node, old.terminal(), old.maximized())), node, cost);
  }

  /** The cost of the states at T, in place of any other; 0 unless set. */
  public final Problem withFinalCost(Formula cost) {
    Expr node = inJava(ControlProblem.FINAL_COST);
    Model.Cost old = ocp.model.cost();
    return with(ocp.model.with(new Model.Cost(old.running(), node, old.maximized())), node, cost);
  }

  /**
   * Names the times at which a formula in Java jumps or bends, in place of any named before.
   * Solvers do not step across them, and take each side with its own rate. A text needs none.
   */
  public final Problem withKinks(double... times) {
    Check.range("the number of kinks", times.length, 0, Timeline.MAX_JUMPS);
    Arrays.stream(times).forEach(t -> Check.finite("the time of a kink", t));
    return with(ocp.scaled, times.clone());
  }

  /** Makes training by Adam measure states and residuals in their raw units, as the paper does. */
  public final Problem withoutScaling() {
    return with(false, ocp.kinks);
  }

  /** The final time T. */
  public final double horizon() {
    return ocp.horizon;
  }

  /**
   * Whether the optimum on the default mesh is what is sought, and is shown with all its digits.
   */
  protected boolean isPosedOnMesh() {
    return false;
  }

  /** The names of the parameters that a descent chooses. */
  public final List<String> choices() {
    return Lists.map(ocp.model.choices(), Model.Control::name);
  }

  /** The names of the controls, in the order they were added. */
  public final List<String> controls() {
    return List.copyOf(ocp.model.controlNames());
  }

  /** A control's lower bound and its upper one, which may be infinite. */
  public final double[] bounds(String control) {
    Control limits = ocp.controls.get(index(control));
    return new double[] {limits.lower(), limits.upper()};
  }

  private int index(String control) {
    return Check.known("control", control, controls());
  }

  /** The state equations under a schedule, for any solver. */
  public final Ode equations(Schedule schedule) {
    return new StateSystem(ocp).under(schedule.nodal.checkedFor(ocp), ocp.horizon);
  }

  /** The state equations of a problem that has no controls. */
  public final Ode equations() {
    Check.that(
        ocp.controls.isEmpty(), "this problem has controls, so its equations need a schedule");
    return equations(Schedule.constant(this));
  }

  /** The equations, cost and limits. Unless a formula is in Java, their text parses back. */
  public Equations statement() {
    return new Equations(ocp.statement());
  }

  /** H = L + p·f, of the running cost L, the rates f, and an adjoint for each state. */
  public Equations hamiltonian() {
    return new Equations(new Derivation(ocp.model).hamiltonian());
  }

  /** −p′ = ∂H/∂x for each state x, and the values of p at T. */
  public Equations adjointSystem() {
    return new Equations(new Derivation(ocp.model).adjointSystem());
  }

  /** ∂H/∂u for each control u, which is the gradient of J. */
  public Equations gradient() {
    Check.that(!ocp.controls.isEmpty(), "this problem has no controls, so it has no gradient");
    return new Equations(new Derivation(ocp.model).gradient());
  }

  @Override
  public String toString() {
    return statement().toString();
  }
}
