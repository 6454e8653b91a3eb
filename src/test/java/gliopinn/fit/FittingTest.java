package gliopinn.fit;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.control.Descent;
import gliopinn.control.Problem;
import gliopinn.control.Schedule;
import gliopinn.control.Simulation;
import gliopinn.model.Glioblastoma;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import gliopinn.pinn.Pinn;
import gliopinn.report.Tables;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.Table;

class FittingTest {
  private static final Problem LOGISTIC =
      Problem.parse("y' = r*y*(1 - y/K); y(0) = y0; r = 0.3; K = 10; y0 = 1; T = 8");

  private static final List<OdeSolver> SOLVERS = List.of(Classical.solver(), Pinn.hard());

  private static double[] values(Fit fit) {
    return fit.estimates().stream().mapToDouble(Estimate::value).toArray();
  }

  /** Under the log error, exponential growth is a straight line, whose fit has a closed form. */
  @Test
  void agreesWithLinearRegression() {
    Table table = Samples.table(t -> 2 * Math.exp(0.3 * t), 5, 12, 0.2, 1);
    double[] t = table.doubleColumn("t").asDoubleArray();
    double[] y = table.doubleColumn("y").logN().asDoubleArray();
    double mean = Arrays.stream(t).average().orElseThrow();
    double stt = Arrays.stream(t).map(v -> (v - mean) * (v - mean)).sum();
    double slope = IntStream.range(0, 12).mapToDouble(i -> (t[i] - mean) * y[i]).sum() / stt;
    double first = Arrays.stream(y).average().orElseThrow() - slope * mean;
    double ss =
        IntStream.range(0, 12).mapToDouble(i -> Math.pow(y[i] - first - slope * t[i], 2)).sum();
    double error = Math.sqrt(ss / 10 / stt);
    double student = 2.228138852;
    Problem problem = Problem.parse("y' = r*y; y(0) = exp(a); r = 1; a = 0; T = 5");
    for (OdeSolver solver : List.of(Classical.solver(), Pinn.hard(), Pinn.soft())) {
      Fit fit =
          Fitting.of("r", "a")
              .using(solver)
              .withError(Residual.LOG)
              .solve(problem, Measurements.in(table));
      assertArrayEquals(new double[] {slope, first}, values(fit), 1e-7);
      assertEquals(error, fit.estimate("r").standardError(), 1e-6 * error);
      assertEquals(slope + student * error, fit.estimate("r").high(), 1e-7);
      assertEquals(ss, fit.sumOfSquares(), 1e-6 * ss);
      assertEquals(12 * Math.log(2 * Math.PI * ss / 12) + 12 + 6, fit.aic(), 1e-5);
      assertEquals(List.of(), fit.warnings());
      Curve curve = fit.curves().get(0);
      for (int i = 0; i < curve.grid().length; i += 40) {
        double at = curve.grid()[i];
        double half = student * Math.sqrt(ss / 10 * (1.0 / 12 + Math.pow(at - mean, 2) / stt));
        assertEquals(first + slope * at - half, Math.log(curve.low()[i]), 1e-6);
      }
      assertEquals(y[3] - first - slope * t[3], curve.residuals()[3], 1e-6);
    }
  }

  @Test
  void theRelativeErrorWeighsByTheMeasurement() {
    Table table = Samples.table(t -> -3 * t, 4, 9, 0.3, 2);
    double[] q = table.doubleColumn("t").divide(table.doubleColumn("y")).asDoubleArray();
    double expected = Arrays.stream(q).sum() / Arrays.stream(q).map(v -> v * v).sum();
    Fit fit =
        Fitting.of("v")
            .withError(Residual.RELATIVE)
            .solve(Problem.parse("y' = v; y(0) = 0; v = 0; T = 4"), Measurements.in(table));
    assertEquals(expected, fit.estimate("v").value(), 1e-9);
  }

  @Test
  void noAnswerDependsOnTheUnits() {
    Fit plain =
        Fitting.of("r", "K", "y0").solve(LOGISTIC, Samples.of(Samples::logistic, 8, 15, 0.1, 3));
    SplittableRandom random = new SplittableRandom(5);
    for (int i = 0; i < 8; i++) {
      double size = Math.pow(10, random.nextDouble(-14, 14));
      double time = Math.pow(10, random.nextDouble(-8, 8));
      Problem problem =
          LOGISTIC.with(Map.of("r", 0.3 / time, "K", 10 * size, "y0", size, "T", 8 * time));
      Measurements data =
          Samples.of(t -> size * Samples.logistic(t / time), 8 * time, 15, 0.1 * size, 3);
      Fit fit = Fitting.of("r", "K", "y0").using(SOLVERS.get(i % 2)).solve(problem, data);
      double[] units = {1 / time, size, size};
      for (int k = 0; k < 3; k++) {
        Estimate expected = plain.estimates().get(k);
        assertEquals(1, fit.estimates().get(k).value() / units[k] / expected.value(), 1e-6);
        assertEquals(1, fit.estimates().get(k).high() / units[k] / expected.high(), 1e-5);
      }
    }
  }

  @Test
  @Tag("slow")
  void findsAParameterFromAStartOfAnotherSize() {
    Problem problem = Problem.parse("y' = -k*y; y(0) = 1; k = 1; T = 8");
    Measurements data = Samples.of(t -> 3e9 * Math.exp(-0.5 * t), 8, 10, 0, 0);
    for (double start : new double[] {0, 1e-9, 10}) {
      Fit fit = Fitting.of("k", "y(0)").solve(problem.with("k", start), data);
      assertEquals(0.5, fit.estimate("k").value(), 1e-8);
      assertEquals(3e9, fit.problem().get("y0"), 30);
    }
  }

  @Test
  void recoversThePapersParametersUnderASchedule() {
    Schedule schedule = PAPER.start("early", 20);
    Table table = Tables.trajectory(Simulation.classical().withMesh(20).run(PAPER, schedule));
    Problem wrong = PAPER.with(Map.of("kappa", 0.5, "rhoHat", 2.0, "aOx", 0.5, "u0", 1.0));
    for (OdeSolver solver : SOLVERS) {
      Fitting fitting = Fitting.of("kappa", "rhoHat", "aOx", "u(0)").using(solver);
      Fit fit = fitting.under(schedule).solve(wrong, Measurements.in(table));
      assertArrayEquals(new double[] {2, 3.5, 0.15, 0.6}, values(fit), 1e-6);
      assertEquals(List.of(), fit.warnings());
      assertTrue(fit.estimate("kappa").low() < 2 && 2 < fit.estimate("kappa").high());
      assertInstanceOf(Glioblastoma.class, fit.problem());
      assertEquals(15.034027, Descent.converged().solve(fit.problem()).cost(), 1e-5);
    }
    assertRefused(
        () -> Fitting.of("kappa").solve(wrong, Measurements.in(table)),
        "the table has c = 1 at t = 0",
        "--schedule");
    Fitting other = Fitting.of("kappa").under(PAPER.start("constant"));
    assertMentions(
        other.solve(wrong, Measurements.in(table)).warnings().toString(), "The schedule counts");
    assertMentions(
        Fitting.of("kappa")
            .solve(wrong, Measurements.in(table.removeColumns("c", "s")))
            .warnings()
            .toString(),
        "no schedule was given, so c is taken as 0.375");
  }

  @Test
  void fitsALagAndAVolumeThroughRepeatedDoses() {
    Problem problem =
        Problem.parse(
            "g' = -ka*g; m' = ka*g - k*m; g(0) = 0; m(0) = 0; y = m/V; dose 10 into g every 4 from lag;"
                + " ka = 1; k = 0.2; V = 1; lag = 0; T = 12");
    Measurements data =
        Samples.of(
            t ->
                IntStream.range(0, 3)
                    .mapToDouble(i -> Math.max(0, t - 0.6 - 4 * i))
                    .map(s -> 5 * 2 / 1.7 * (Math.exp(-0.3 * s) - Math.exp(-2 * s)))
                    .sum(),
            12,
            48,
            0,
            0);
    for (OdeSolver solver : SOLVERS) {
      Fit fit = Fitting.of("ka", "k", "V", "lag").using(solver).solve(problem, data);
      assertArrayEquals(new double[] {2, 0.3, 2, 0.6}, values(fit), 1e-6);
    }
  }

  @Test
  @Tag("slow")
  void startsFindTheBestOfSeveralMinima() {
    Problem problem =
        Problem.parse("y' = v; v' = -w^2*y; y(0) = 1; v(0) = 0; w = 1; 0.5 <= w <= 6; T = 10");
    Measurements data = Samples.of(t -> Math.cos(3 * t), 10, 60, 0.05, 4);
    assertMentions(Fitting.of("w").solve(problem, data).warnings().toString(), "local minimum");
    Fit fit = Fitting.of("w").withStarts(20).solve(problem, data);
    assertEquals(3, fit.estimate("w").value(), 0.01);
    assertEquals(List.of(), fit.warnings());
    assertTrue(fit.optima().size() > 2);
    assertEquals(fit.sumOfSquares(), fit.optima().get(0).cost(), 1e-9);
    Fit alone = Fitting.of("w").withStarts(20).withThreads(1).solve(problem, data);
    assertEquals(fit.toString(), alone.toString());
  }

  @Test
  void stepsAroundValuesThatBlowUp() {
    Problem problem = Problem.parse("y' = k*y^2; y(0) = 1; k = 0.1; T = 1");
    Measurements data = Samples.of(t -> 1 / (1 - 0.95 * t), 1, 10, 0, 0);
    assertEquals(0.95, Fitting.of("k").solve(problem, data).estimate("k").value(), 1e-9);
    assertMentions(
        assertThrows(SolveException.class, () -> Fitting.of("k").solve(problem.with("k", 2), data))
            .getMessage(),
        "at the starting values",
        "blows up");
    Fit rescued = Fitting.of("k").withStarts(8).solve(problem.with("k", 2), data);
    assertEquals(0.95, rescued.estimate("k").value(), 1e-9);
    assertRefused(() -> rescued.estimate("q"), "unknown estimate");
  }
}
