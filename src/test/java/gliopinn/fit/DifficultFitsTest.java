package gliopinn.fit;

import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.control.Problem;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.pinn.Pinn;
import gliopinn.report.Figures;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The expected values are SciPy's, or from closed forms. */
class DifficultFitsTest {
  static List<OdeSolver> solvers() {
    return List.of(Classical.solver(), Pinn.hard());
  }

  private static Fit fit(String name, OdeSolver solver, String... parameters) {
    return Fitting.of(parameters)
        .using(solver)
        .solve(Samples.model(name), Samples.file(name + ".csv"));
  }

  private static void assertInterval(double low, double high, Estimate estimate, double share) {
    assertEquals(low, estimate.low(), share * low);
    assertEquals(high, estimate.high(), share * high);
  }

  private static double lowerLimit(Fit fit, String name) {
    assertFalse(fit.estimate(name).hasInterval());
    var found =
        Pattern.compile("(?m)\\b" + name + "\\b.*only a lower limit, ([\\d.]+)\\.")
            .matcher(fit.toString());
    assertTrue(found.find(), fit::toString);
    return Double.parseDouble(found.group(1));
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void bothEndsOfAnIntervalAreOnTheProfile(OdeSolver solver) {
    Fit fit = fit("oxygen-demand", solver, "A", "k");
    assertInterval(14.0494, 38.4562, fit.estimate("A"), 1e-5);
    assertInterval(0.131398, 1.80817, fit.estimate("k"), 1e-5);
    // With k fixed the model is linear in A, so the profile of k has a closed form.
    Curve curve = fit.curves().get(0);
    Profile profile = fit.profiles().get(1);
    assertTrue(profile.values().length > 8);
    for (int i = 0; i < profile.values().length; i++) {
      double yy = 0, fy = 0, ff = 0;
      for (int j = 0; j < curve.times().length; j++) {
        double f = 1 - Math.exp(-profile.values()[i] * curve.times()[j]), y = curve.measured()[j];
        yy += y * y;
        fy += f * y;
        ff += f * f;
      }
      double rise = Math.max(0, (yy - fy * fy / ff) / fit.sumOfSquares() - 1);
      assertEquals(Math.sqrt(4 * rise), profile.tau()[i], 1e-3);
    }
    assertEquals(2, Figures.profiles(fit).panels().size());
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void triesOtherMagnitudesBeforeItSaysThatThereIsNoEffect(OdeSolver solver) {
    assertEquals(7.824288e8, fit("ageing", solver, "A").estimate("A").value(), 1e3);
    Measurements data = Samples.of(t -> Math.exp(-0.2 * t) - Math.exp(-0.8 * t), 10, 10, 0, 0);
    String chain = "x' = -k*x; y' = k*x - m*y; x(0) = 0.75; y(0) = 0; T = 10; ";
    for (String start : List.of("k = 1e-15; m = 1e-12", "k = 1; m = 1e-20")) {
      Fit fit = Fitting.of("k", "m").using(solver).solve(Problem.parse(chain + start), data);
      assertEquals(0.8, fit.estimate("k").value(), 1e-6);
      assertEquals(0.2, fit.estimate("m").value(), 1e-6);
    }
  }

  @ParameterizedTest
  @MethodSource("solvers")
  @Tag("slow")
  void takesTheLimitAtARemovableSingularity(OdeSolver solver) {
    Fit hill = fit("hill", solver, "n", "K");
    assertEquals(3.062652, hill.estimate("n").value(), 1e-6);
    assertEquals(0.6008314, hill.estimate("K").value(), 1e-7);
    // Each has y = t^1.8/1.8 at the right n.
    Measurements data = Samples.of(t -> Math.pow(t, 1.8) / 1.8, 2, 8, 0, 0);
    for (String rates :
        List.of("x' = 2*t; y' = x^n", "x' = 1; y' = 1/(1/x)^(2*n)", "x' = 0; y' = t^(2*n)")) {
      Problem problem = Problem.parse(rates + "; x(0) = 0; y(0) = 0; n = 0.3; T = 2");
      Fit fit = Fitting.of("n").using(solver).solve(problem, data);
      assertEquals(0.4, fit.estimate("n").value(), 1e-6, rates);
      assertTrue(fit.estimate("n").hasInterval(), fit::toString);
    }
  }

  @ParameterizedTest
  @MethodSource("solvers")
  @Tag("slow")
  void aRateThatGoesToInfinityLeavesTheOthersTheirIntervals(OdeSolver solver) {
    Fit fit = fit("absorption", solver, "ka", "ke", "V");
    assertEquals(0.106281, fit.estimate("ke").value(), 1e-6);
    assertEquals(28.5636, fit.estimate("V").value(), 2e-4);
    assertInterval(0.0901085, 0.124185, fit.estimate("ke"), 1e-4);
    assertInterval(26.552, 31.1795, fit.estimate("V"), 1e-4);
    assertEquals(2.9633, lowerLimit(fit, "ka"), 1e-3);
  }

  @Test
  @Tag("slow")
  void soDoTwoThatGoThereTogether() {
    Fit fit = fit("equilibrium", Classical.solver(), "kf", "kr", "k");
    assertInterval(0.299340, 0.320217, fit.estimate("k"), 1e-4);
    assertEquals(2.87505, lowerLimit(fit, "kf"), 1e-3);
    assertEquals(1.46663, lowerLimit(fit, "kr"), 1e-3);
  }

  /** The fit improves as w rises, and each solve takes more steps than the last. */
  @Test
  @Tag("slow")
  void aSearchEndsWithinItsBudgetAndSaysHowFarItCame() {
    Problem problem =
        Problem.parse("y' = 1/log(w); z' = sin(w*t); y(0) = 0; z(0) = 0; w = 100; w > 1; T = 1");
    Fit fit = Fitting.of("w").solve(problem, Samples.of(t -> 0.01 * t, 1, 6, 1e-4, 1));
    assertFalse(fit.estimate("w").hasInterval());
    assertMentions(fit.toString(), "stopped short", "at a sum of squares of", "its budget of");
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void columnsOfUnlikeSizeGetTheirOwnLevelsOfNoise(OdeSolver solver) {
    Fit fit = fit("unlike", solver, "k", "m");
    assertEquals(0.305006, fit.estimate("k").value(), 1e-6);
    assertEquals(0.100936, fit.estimate("m").value(), 1e-6);
    assertInterval(0.293, 0.317, fit.estimate("k"), 0.01);
    assertInterval(0.0946, 0.1073, fit.estimate("m"), 0.01);
    assertEquals(2, fit.noiseLevels().size());
    Fitting plain = Fitting.of("k", "m").withError(Residual.ABSOLUTE);
    Fit drowned = plain.solve(Samples.model("unlike"), Samples.file("unlike.csv"));
    assertTrue(drowned.noiseLevels().isEmpty() && !drowned.estimate("m").hasInterval());
  }

  @Test
  void aFitWithoutNoiseHasNoProfilesToDraw() {
    Fit fit =
        Fitting.of("v")
            .solve(Problem.parse("y' = v; y(0) = 0; v = 2; T = 1"), Samples.of(t -> t, 1, 4, 0, 0));
    assertRefused(() -> Figures.profiles(fit), "no profiles");
  }
}
