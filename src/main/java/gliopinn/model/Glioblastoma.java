package gliopinn.model;

import gliopinn.control.Descent;
import gliopinn.control.Problem;
import gliopinn.control.Schedule;
import gliopinn.control.Variables;
import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import org.hipparchus.analysis.differentiation.Gradient;

/**
 * The control problem of arXiv 2608.18974: tumour density u and oxygen σ (named {@code sigma})
 * under chemotherapy c and antiangiogenic therapy s. A research model, not for clinical use.
 * Immutable.
 *
 * <pre>
 * u′ = ρ(σ)·u·(α − u) − κ·c·u·σ
 * σ′ = PerSv·(β − σ) − Aox·u·σ/(kox + σ) + (1 − s)·Sc·u
 * J  = ∫ k1·u²/2 + k2·(σ − σd)²/2 + k3·c + k4·s dt + l1·u(T)²/2 + l2·(σ(T) − σdT)²/2
 * </pre>
 */
public final class Glioblastoma extends Problem {
  /** The names of the paper's three starting controls. */
  public static final List<String> STARTS = List.of("constant", "early", "sinusoidal");

  private final Parameters values;

  private Glioblastoma(Parameters values) {
    super(statement(values), values.describe());
    this.values = values;
  }

  /** The problem with the values of the paper's Tables 1 and 2. */
  public static Glioblastoma paper() {
    return new Glioblastoma(Parameters.paper());
  }

  private static Problem statement(Parameters p) {
    double l1 = p.get("l1");
    double l2 = p.get("l2");
    double target = p.get("sigmaDT");
    return Problem.over(p.get("T"))
        .withState("u", p.get("u0"), tumour(p))
        .withState("sigma", p.get("sigma0"), oxygen(p))
        .withControl("c", 0, 1)
        .withControl("s", 0, 1)
        .withBudget("c", p.get("cMax"))
        .withRunningCost(runningCost(p))
        .withFinalCost(v -> miss(v, "u", 0, l1).add(miss(v, "sigma", target, l2)))
        .withLabel("u", "tumour density u")
        .withLabel("sigma", "oxygen σ")
        .withLabel("c", "chemotherapy c")
        .withLabel("s", "antiangiogenic therapy s")
        .withoutScaling();
  }

  private static Formula tumour(Parameters p) {
    double alpha = p.get("alpha");
    double kappa = p.get("kappa");
    UnaryOperator<Gradient> rho = p.growthLaw();
    return v -> {
      Gradient u = v.get("u");
      Gradient sigma = v.get("sigma");
      Gradient growth = rho.apply(sigma).multiply(u.negate().add(alpha));
      return u.multiply(growth.subtract(v.get("c").multiply(kappa).multiply(sigma)));
    };
  }

  private static Formula oxygen(Parameters p) {
    double perSv = p.get("perSv");
    double beta = p.get("beta");
    double aOx = p.get("aOx");
    double kOx = p.get("kOx");
    double sC = p.get("sC");
    return v -> {
      Gradient sigma = v.get("sigma");
      Gradient supply = sigma.subtract(beta).multiply(-perSv);
      Gradient uptake = sigma.multiply(aOx).divide(sigma.add(kOx));
      Gradient vessels = v.get("s").subtract(1).multiply(-sC);
      return supply.add(v.get("u").multiply(vessels.subtract(uptake)));
    };
  }

  private static Formula runningCost(Parameters p) {
    DoubleUnaryOperator k1 = p.overTime("k1");
    DoubleUnaryOperator k2 = p.overTime("k2");
    DoubleUnaryOperator k3 = p.overTime("k3");
    DoubleUnaryOperator k4 = p.overTime("k4");
    DoubleUnaryOperator target = p.overTime("sigmaD");
    return v ->
        miss(v, "u", 0, k1.applyAsDouble(v.t()))
            .add(miss(v, "sigma", target.applyAsDouble(v.t()), k2.applyAsDouble(v.t())))
            .add(v.get("c").multiply(k3.applyAsDouble(v.t())))
            .add(v.get("s").multiply(k4.applyAsDouble(v.t())));
  }

  private static Gradient miss(Variables v, String state, double target, double weight) {
    return v.get(state).subtract(target).square().multiply(weight / 2);
  }

  /** The names of the parameters, as {@link #with} and the command line take them. */
  public static List<String> parameterNames() {
    return Parameters.names();
  }

  /** The value of a parameter that is constant in time. */
  public double get(String name) {
    return values.get(name);
  }

  /** The problem with one parameter changed. */
  public Glioblastoma with(String name, double value) {
    return new Glioblastoma(values.with(name, value));
  }

  /** The problem with a weight k1 to k4, or the target sigmaD, that varies in time. */
  public Glioblastoma with(String name, DoubleUnaryOperator overTime) {
    return new Glioblastoma(values.with(name, overTime));
  }

  /** The problem with another limit on the total chemotherapy, cMax. */
  public Glioblastoma withDoseBudget(double total) {
    return with("cMax", total);
  }

  /** The problem with another ρ(σ), in place of (rhoHat/α)·(σ/β + b·(1 − σ/β)). */
  public Glioblastoma withGrowthLaw(UnaryOperator<Gradient> rho) {
    return new Glioblastoma(values.withGrowthLaw(rho));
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
    for (int i = 0; i < c.length && left > Grid.SAME * get("cMax"); i++) {
      c[i] = Math.min(1, left / weights[i]);
      left -= weights[i] * c[i];
    }
    return Schedule.of(times, c, Arrays.stream(c).map(Math::signum).toArray());
  }

  @Override
  public String toString() {
    return "Glioblastoma" + values.describe();
  }
}
