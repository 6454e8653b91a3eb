package gliopinn.model;

import gliopinn.control.Descent;
import gliopinn.control.Problem;
import gliopinn.control.Schedule;
import gliopinn.internal.Check;
import gliopinn.internal.Greek;
import gliopinn.internal.Grid;
import gliopinn.internal.Io;
import gliopinn.internal.Text;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import org.hipparchus.analysis.differentiation.Gradient;

/**
 * The control problem of arXiv 2608.18974: tumour density u and oxygen σ (named {@code sigma})
 * under chemotherapy c and antiangiogenic therapy s. A research model, not for clinical use.
 * Immutable.
 *
 * <p>Its equations and parameters are those of {@code models/glioblastoma.model}, from a copy in
 * the library, so that they stay the paper's when a reader edits that file. This class adds the
 * paper's starts, Theorem 2.1's bounds, and weights or a growth law written in Java.
 */
public final class Glioblastoma extends Problem {
  /** The names of the paper's three starting controls. */
  public static final List<String> STARTS = List.of("constant", "early", "sinusoidal");

  private static final List<String> MAY_VARY = List.of("k1", "k2", "k3", "k4", "sigmaD");
  private static final String GROWTH = "rho";
  private static final Glioblastoma PAPER =
      new Glioblastoma(
          parse(Io.resource(Glioblastoma.class, "glioblastoma.model")).withoutScaling(), Map.of());

  /** The problem as its text has it, and what Java formulas replace in that. */
  private final Problem stated;

  private final Map<String, Formula> replaced;

  private Glioblastoma(Problem stated, Map<String, Formula> replaced) {
    super(combined(stated, replaced), replaced.isEmpty() ? Map.of() : describe(stated, replaced));
    this.stated = stated;
    this.replaced = replaced;
  }

  /** The problem with the values of the paper's Tables 1 and 2. */
  public static Glioblastoma paper() {
    return PAPER;
  }

  private static Problem combined(Problem stated, Map<String, Formula> replaced) {
    Problem problem = stated;
    for (Map.Entry<String, Formula> each : replaced.entrySet()) {
      String variable = each.getKey().equals(GROWTH) ? "sigma" : "t";
      problem = replacing(problem, each.getKey(), variable, each.getValue());
    }
    return problem;
  }

  private static Map<String, String> describe(Problem stated, Map<String, Formula> replaced) {
    Map<String, String> text = new LinkedHashMap<>();
    stated.parameters().forEach(p -> text.put(p.name(), Text.exact(p.value())));
    replaced.keySet().forEach(name -> text.replace(name, "varying"));
    if (replaced.containsKey(GROWTH)) {
      text.put("growthLaw", "user's");
    }
    return text;
  }

  /** The names of the parameters, as {@link #with} and the command line take them. */
  public static List<String> parameterNames() {
    return PAPER.parameters().stream().map(Parameter::name).toList();
  }

  /** The value of a parameter that is constant in time. */
  @Override
  public double get(String name) {
    double value = stated.get(name);
    Check.that(
        !replaced.containsKey(Greek.spelt(name)),
        name + " varies in time, so it has no single value");
    return value;
  }

  @Override
  public Glioblastoma with(String name, double value) {
    return with(Map.of(name, value));
  }

  @Override
  public Glioblastoma with(Map<String, Double> values) {
    Map<String, Formula> others = new LinkedHashMap<>(replaced);
    values.keySet().forEach(name -> others.remove(Greek.spelt(name)));
    return new Glioblastoma(stated.with(values), others);
  }

  /** The problem with a weight k1 to k4, or the target sigmaD, that varies in time. */
  public Glioblastoma with(String name, DoubleUnaryOperator overTime) {
    Check.known("time-varying parameter", name, MAY_VARY);
    String function = name + "(t)";
    return replace(
        name, v -> v.constant(Check.nonNegative(function, overTime.applyAsDouble(v.t()))));
  }

  private Glioblastoma replace(String name, Formula formula) {
    Map<String, Formula> all = new LinkedHashMap<>(replaced);
    all.put(name, formula);
    return new Glioblastoma(stated, all);
  }

  /** The paper poses its own problem on its mesh, with the trapezoid rule. */
  @Override
  protected boolean isPosedOnMesh() {
    return this == PAPER
        || (replaced.isEmpty() && stated.parameters().equals(PAPER.stated.parameters()));
  }

  /** The problem with another limit on the total chemotherapy, cMax. */
  public Glioblastoma withDoseBudget(double total) {
    return with("cMax", total);
  }

  /** The problem with another ρ(σ), in place of the paper's. */
  public Glioblastoma withGrowthLaw(UnaryOperator<Gradient> rho) {
    return replace(GROWTH, v -> rho.apply(v.get("sigma")));
  }

  /**
   * Theorem 2.1's upper bounds on u and σ under any schedule: α, and β + Sc·α/PerSv. Both states
   * also stay at or above 0. A state that starts above the theorem's bound raises it accordingly.
   * The growth law must be positive.
   */
  public double[] upperBounds() {
    double tumour = Math.max(get("alpha"), get("u0"));
    double vessels = get("sC") * tumour;
    double oxygen = get("beta") + (vessels == 0 ? 0 : vessels / get("perSv"));
    return new double[] {tumour, Math.max(oxygen, get("sigma0"))};
  }

  /** One of the paper's {@link #STARTS}, on its mesh of 250 intervals. */
  public Schedule start(String name) {
    return start(name, 250);
  }

  /**
   * One of the paper's {@link #STARTS}. {@code constant} spreads the chemotherapy evenly; {@code
   * early} gives both therapies in full until the budget is spent; {@code sinusoidal} is one period
   * of a sine and a cosine, lowered to the budget.
   */
  public Schedule start(String name, int mesh) {
    Schedule start =
        switch (name) {
          case "constant" -> Schedule.constant(this);
          case "early" -> early(Check.range("mesh", mesh, 1, Check.MAX_MESH));
          case "sinusoidal" ->
              Descent.published()
                  .withMesh(mesh)
                  .project(this, Schedule.sampled(this, mesh, this::waves));
          default -> throw Check.unknown("start", name, STARTS);
        };
    return start.withName(name);
  }

  private double[] waves(double t) {
    double angle = 2 * Math.PI * t / horizon();
    return new double[] {(1 + StrictMath.sin(angle)) / 2, (1 + StrictMath.cos(angle)) / 2};
  }

  private Schedule early(int mesh) {
    double[] times = Grid.uniform(0, horizon(), mesh);
    double[] weights = Grid.weights(times);
    double[] c = new double[times.length];
    double left = get("cMax");
    for (int i = 0; i < c.length && left > Grid.TIME_TOLERANCE * get("cMax"); i++) {
      c[i] = Math.min(1, left / weights[i]);
      left -= weights[i] * c[i];
    }
    return Schedule.of(times, c, Arrays.stream(c).map(Math::signum).toArray());
  }

  @Override
  public String toString() {
    return "Glioblastoma" + describe(stated, replaced);
  }
}
