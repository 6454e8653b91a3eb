package gliopinn.control;

import gliopinn.internal.Check;
import gliopinn.internal.Text;
import gliopinn.ode.Ode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.analysis.differentiation.Gradient;

/**
 * An optimal control problem on the times from 0 to T: minimise the integral of a running cost plus
 * a final cost, over controls with bounds and, perhaps, budgets. Immutable.
 *
 * <p>Formulas are written on Hipparchus's {@link Gradient}, from which the adjoint equations and
 * the gradient follow. They must be smooth in the states and controls, and have no side effects.
 *
 * <pre>{@code
 * var problem = Problem.over(1)
 *     .withState("x", 1, v -> v.get("u"))
 *     .withControl("u", -1, 1)
 *     .withRunningCost(v -> v.get("x").square().add(v.get("u").square()));
 * }</pre>
 */
public class Problem {

  /** A rate of change or a cost. */
  @FunctionalInterface
  public interface Formula {
    /** The value at these variables. */
    Gradient at(Variables v);
  }

  record State(String name, double initial, Formula rate) {}

  /**
   * A control and its limits.
   *
   * @param name its name
   * @param lower its smallest value
   * @param upper its largest value
   * @param budget the most that its integral may be; infinite if there is no such limit
   */
  public record Control(String name, double lower, double upper, double budget) {}

  private final double horizon;
  final List<State> states = new ArrayList<>();
  private final List<Control> controls = new ArrayList<>();
  final Map<String, String> labels = new LinkedHashMap<>();
  final Map<String, String> parameters = new LinkedHashMap<>();
  Formula runningCost = v -> v.constant(0);
  Formula finalCost = v -> v.constant(0);
  boolean scaled = true;

  private Problem(double horizon) {
    this.horizon = Check.positive("T", horizon);
  }

  /** A copy for a named model to build on, with the parameters that its runs should record. */
  protected Problem(Problem statement, Map<String, String> parameters) {
    this(statement.horizon);
    states.addAll(statement.states);
    controls.addAll(statement.controls);
    labels.putAll(statement.labels);
    this.parameters.putAll(parameters);
    runningCost = statement.runningCost;
    finalCost = statement.finalCost;
    scaled = statement.scaled;
  }

  /** An empty problem on the times from 0 to T. */
  public static Problem over(double horizon) {
    return new Problem(horizon);
  }

  private Problem copy() {
    return new Problem(this, Map.of());
  }

  /** Adds a state, with its value at t = 0 and its rate of change. */
  public final Problem withState(String name, double initial, Formula rate) {
    checkNew(name);
    Check.range("the number of states", states.size() + 1, 1, 100);
    Problem copy = copy();
    copy.states.add(new State(name, Check.finite("the initial value of " + name, initial), rate));
    return copy;
  }

  /** Adds a control, with finite bounds. */
  public final Problem withControl(String name, double lower, double upper) {
    checkNew(name);
    Check.finite("the lower bound of " + name, lower);
    Check.allowed("the upper bound of " + name, upper, upper > lower, "finite and above the lower");
    Problem copy = copy();
    copy.controls.add(new Control(name, lower, upper, Double.POSITIVE_INFINITY));
    return copy;
  }

  private void checkNew(String name) {
    Check.that(!name.isBlank(), "a state or control needs a name");
    Check.that(!names().contains(name), "the name '" + name + "' is used twice");
    Check.that(
        !name.equals("t") && !name.toLowerCase(Locale.ROOT).equals("time"),
        "the name '" + name + "' is kept for time");
  }

  /** Limits the integral of a control over the whole horizon. */
  public final Problem withBudget(String control, double total) {
    int j = controlNames().indexOf(control);
    if (j < 0) {
      throw Check.unknown("control", control, controlNames());
    }
    Control old = controls.get(j);
    double least = old.lower * horizon;
    Check.allowed(
        "the budget of " + control, total, total >= least, "at least " + Text.exact(least));
    Problem copy = copy();
    copy.controls.set(j, new Control(control, old.lower, old.upper, total));
    return copy;
  }

  /** The cost per unit of time; 0 unless set. */
  public final Problem withRunningCost(Formula cost) {
    Problem copy = copy();
    copy.runningCost = cost;
    return copy;
  }

  /** The cost of the states at T; 0 unless set. */
  public final Problem withFinalCost(Formula cost) {
    Problem copy = copy();
    copy.finalCost = cost;
    return copy;
  }

  /** What figures call a state or a control. */
  public final Problem withLabel(String name, String label) {
    if (!names().contains(name)) {
      throw Check.unknown("variable", name, names());
    }
    Problem copy = copy();
    copy.labels.put(name, label);
    return copy;
  }

  /** Makes training by Adam measure states and residuals in their raw units, as the paper does. */
  public final Problem withoutScaling() {
    Problem copy = copy();
    copy.scaled = false;
    return copy;
  }

  /** The final time T. */
  public final double horizon() {
    return horizon;
  }

  /** The controls, in the order they were added. */
  public final List<Control> controls() {
    return List.copyOf(controls);
  }

  /** The state equations under a schedule, for any solver. */
  public final Ode equations(Schedule schedule) {
    return new Formulas(this).stateSystem(schedule.checkedFor(this));
  }

  /** The state equations of a problem that has no controls. */
  public final Ode equations() {
    Check.that(controls.isEmpty(), "this problem has controls, so its equations need a schedule");
    return equations(Schedule.constant(this));
  }

  List<String> stateNames() {
    return states.stream().map(State::name).toList();
  }

  List<String> controlNames() {
    return controls.stream().map(Control::name).toList();
  }

  /** p1, p2 and so on. */
  List<String> adjointNames() {
    return IntStream.rangeClosed(1, states.size()).mapToObj(j -> unused("p" + j)).toList();
  }

  List<String> gradientNames() {
    return controlNames().stream().map(control -> unused("gradient_" + control)).toList();
  }

  /** The name, with underscores in front if the user has taken it. */
  private String unused(String name) {
    return names().contains(name) ? unused("_" + name) : name;
  }

  List<String> names() {
    return Stream.concat(stateNames().stream(), controlNames().stream()).toList();
  }
}
