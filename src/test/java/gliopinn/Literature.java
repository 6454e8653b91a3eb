package gliopinn;

import gliopinn.control.Problem;
import gliopinn.ode.Ode;
import org.hipparchus.analysis.differentiation.Gradient;

/** Published problems, stated as a user would, with the values that their sources give. */
public final class Literature {
  /** Hahnfeldt's model in Ledzewicz and Schättler's problem, with T = 1.2. */
  public static final double ANGIOGENESIS_OPTIMUM = 7571.6805;

  /** From COPS, as in the tests of COPSBenchmark.jl. */
  public static final double CATALYST_OPTIMUM = -0.0480556;

  /** From the manual of PROPT. */
  public static final double VAN_DER_POL_OPTIMUM = 2.86726;

  /** At t = 50, by DOP853 at 1e-13. */
  public static final double[] LOTKA_VOLTERRA_END = {1.18146959209, 0.63308735677};

  /** From the Test Set for IVP Solvers. */
  public static final double[] HIRES_END = {
    7.371312573e-4, 1.442485726e-4, 5.888729741e-5, 1.175651343e-3,
    2.386356199e-3, 6.238968253e-3, 2.849998395e-3, 2.850001605e-3
  };

  private Literature() {}

  public static Problem angiogenesis() {
    double size = Math.pow(5.83 / 0.00873, 1.5);
    return Problem.over(1.2)
        .withState(
            "p",
            size / 2,
            v -> v.get("p").multiply(-0.084).multiply(v.get("p").divide(v.get("q")).log()))
        .withState(
            "q",
            size / 4,
            v ->
                v.get("q")
                    .multiply(
                        v.constant(5.83)
                            .subtract(v.get("p").pow(2.0 / 3).multiply(0.00873))
                            .subtract(v.get("u").multiply(0.15))))
        .withControl("u", 0, 75)
        .withBudget("u", 15)
        .withFinalCost(v -> v.get("p"));
  }

  public static Problem catalyst() {
    Problem.Formula flow = v -> v.get("u").multiply(v.get("y").multiply(10).subtract(v.get("x")));
    return Problem.over(1)
        .withState("x", 1, flow)
        .withState("y", 0, v -> v.get("u").subtract(1).multiply(v.get("y")).subtract(flow.at(v)))
        .withControl("u", 0, 1)
        .withFinalCost(v -> v.get("x").add(v.get("y")).subtract(1));
  }

  public static Problem vanDerPol() {
    return Problem.over(5)
        .withState(
            "x",
            0,
            v ->
                v.constant(1)
                    .subtract(v.get("y").square())
                    .multiply(v.get("x"))
                    .subtract(v.get("y"))
                    .add(v.get("u")))
        .withState("y", 1, v -> v.get("x"))
        .withControl("u", -0.3, 1)
        .withRunningCost(
            v -> v.get("x").square().add(v.get("y").square()).add(v.get("u").square()));
  }

  public static Ode lotkaVolterra() {
    return Ode.of(
        0,
        50,
        new double[] {1, 1},
        (t, y) ->
            new Gradient[] {
              y[0].multiply(y[1].negate().add(1.5)), y[1].multiply(y[0].subtract(3))
            });
  }

  public static Ode hires() {
    return Ode.of(
        0,
        321.8122,
        new double[] {1, 0, 0, 0, 0, 0, 0, 0.0057},
        (t, y) -> {
          Gradient r = y[5].multiply(y[7]).multiply(280);
          Gradient seventh = r.subtract(y[6].multiply(1.81));
          return new Gradient[] {
            mix(y, -1.71, 0.43, 8.32).add(0.0007),
            mix(y, 1.71, -8.75),
            mix(y, 0, 0, -10.03, 0.43, 0.035),
            mix(y, 0, 8.32, 1.71, -1.12),
            mix(y, 0, 0, 0, 0, -1.745, 0.43, 0.43),
            mix(y, 0, 0, 0, 0.69, 1.71, -0.43, 0.69).subtract(r),
            seventh,
            seventh.negate()
          };
        });
  }

  private static Gradient mix(Gradient[] y, double... factors) {
    Gradient sum = y[0].newInstance(0);
    for (int i = 0; i < factors.length; i++) {
      sum = sum.add(y[i].multiply(factors[i]));
    }
    return sum;
  }
}
