package gliopinn.fit;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.control.Problem;
import gliopinn.control.Schedule;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.Training;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tech.tablesaw.api.Table;

class IdentifiabilityTest {
  private static final Measurements DECAY = Samples.of(t -> 2 * Math.exp(-0.6 * t), 5, 20, 0.02, 1);

  static List<OdeSolver> solvers() {
    return List.of(Classical.solver(), Pinn.hard());
  }

  private static void assertNoInterval(Fit fit, String why, String... names) {
    for (String name : names) {
      assertFalse(fit.estimate(name).hasInterval(), fit::toString);
      assertTrue(
          fit.warnings().stream()
              .anyMatch(w -> w.contains(why) && w.matches(".*\\b" + name + "\\b.*")),
          fit::toString);
    }
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void withoutTherapyTheTumourSaysNothingOfOxygen(OdeSolver solver) {
    Table table = Samples.table(t -> 4 / (1 + 3.4 / 0.6 * Math.exp(-3.5 * t)), 2, 20, 0.02, 1);
    Measurements data = Measurements.in(table).withColumn("u", "y");
    Fitting fitting =
        Fitting.of("rhoHat", "aOx", "beta", "sigma0", "kappa", "k1")
            .using(solver)
            .under(Schedule.constant(PAPER, 0, 0));
    Fit fit = fitting.solve(PAPER.with("rhoHat", 2).with("beta", 0.7), data);
    assertNoInterval(fit, "no effect", "aOx", "beta", "sigma0", "kappa", "k1");
    assertEquals(0.7, fit.estimate("beta").value());
    Estimate alone = Fitting.of("rhoHat").solve(PAPER.with("cMax", 0), data).estimate("rhoHat");
    assertEquals(alone.low(), fit.estimate("rhoHat").low(), 1e-6);
    assertNoInterval(
        Fitting.of("aOx").using(solver).solve(PAPER.with("cMax", 0), data), "no effect", "aOx");
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void namesParametersThatActOnlyTogether(OdeSolver solver) {
    String rest = "; y(0) = c; a = 0.5; b = 0.5; c = 1; T = 5";
    Fit whole = Fitting.of("a", "c").solve(Problem.parse("y' = -a*y" + rest), DECAY);
    for (String rate : List.of("a*b*y", "(a + b)*y", "a*y/b", "a*y + 1e-4*exp(b)*y")) {
      Fit fit =
          Fitting.of("a", "b", "c")
              .using(solver)
              .solve(Problem.parse("y' = -(" + rate + ")" + rest), DECAY);
      assertNoInterval(fit, "cannot tell a and b apart", "a", "b");
      assertEquals(1, fit.warnings().size(), fit::toString);
      assertEquals(whole.estimate("c").high(), fit.estimate("c").high(), 1e-6);
      assertEquals(whole.curves().get(0).high()[0], fit.curves().get(0).high()[0], 1e-6);
    }
    Problem scaled =
        Problem.parse(
            "m' = -k*m; m(0) = 0; dose F into m at 0; y = m/V; k = 1; F = 1; V = 3; T = 5");
    Fit fit = Fitting.of("F", "k", "V").using(solver).solve(scaled, DECAY);
    assertNoInterval(fit, "cannot tell", "F", "V");
    assertEquals(whole.estimate("a").low(), fit.estimate("k").low(), 1e-6);
  }

  @Test
  void leavesAStartWhereTheJacobianIsRankDeficient() {
    Problem problem =
        Problem.parse(
            "p' = -a*p; q' = -b*q; p(0) = A; q(0) = B; y = p + q; a = 1; b = 1; A = 1; B = 0; T = 8");
    Measurements data = Samples.of(t -> 2 * Math.exp(-3 * t) + Math.exp(-0.3 * t), 8, 40, 0.005, 2);
    Fit fit = Fitting.of("a", "b", "A", "B").solve(problem, data);
    assertEquals(List.of(), fit.warnings());
    assertEquals(0.9, fit.estimate("a").value() * fit.estimate("b").value(), 0.03);
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void aParameterOnItsBoundHasNoInterval(OdeSolver solver) {
    for (String range : List.of("0 <= k <= 0.5", "k < 0.5", "k >= 0.7", "k > 0.7")) {
      boolean below = range.contains("0.5");
      Problem problem =
          Problem.parse(
              "y' = -k*y; y(0) = c; c = 1; T = 5; " + range + "; k = " + (below ? 0.1 : 2));
      Fit fit = Fitting.of("k", "c").using(solver).solve(problem, DECAY);
      assertNoInterval(fit, (below ? "upper" : "lower") + " bound", "k");
      Fit fixed = Fitting.of("c").solve(fit.problem(), DECAY);
      assertEquals(below ? 0.5 : 0.7, fit.estimate("k").value(), 1e-11);
      assertEquals(fixed.estimate("c").value(), fit.estimate("c").value(), 1e-7);
      assertTrue(fit.estimate("c").standardError() > fixed.estimate("c").standardError());
    }
  }

  @Test
  void anOpenBoundAtZeroIsReachedOnlyIfTheFitIsBestThere() {
    Problem growing = Problem.parse("y' = k*y; y(0) = c; c = 1; k = 1; k > 0; c > 0; T = 5");
    Fit flat = Fitting.of("k", "c").solve(growing, DECAY);
    assertNoInterval(flat, "lower bound", "k");
    assertTrue(flat.problem().get("k") > 0 && flat.problem().get("k") < 1e-50);
    Measurements late = Samples.of(t -> 1e-20 * Math.exp(3 * t), 5, 10, 0, 0);
    Fit small = Fitting.of("k", "c").withError(Residual.LOG).solve(growing, late);
    assertEquals(1e-20, small.estimate("c").value(), 1e-28);
  }

  @Test
  void aStartOnABoundLeavesIt() {
    Problem problem = Problem.parse("y' = -k*y; y(0) = c; c = 0; k = 0; k >= 0; c >= 0; T = 5");
    Fit fit = Fitting.of("k", "c").solve(problem, DECAY);
    assertEquals(0.6, fit.estimate("k").value(), 0.02);
    assertEquals(List.of(), fit.warnings());
    Fit near =
        Fitting.of("k", "c")
            .solve(
                fit.problem().withStatements("k <= " + (fit.estimate("k").value() + 1e-3)), DECAY);
    assertEquals(fit.estimate("k").value() + 1e-3, near.estimate("k").high(), 1e-12);
    assertMentions(near.warnings().toString(), "k is cut off at its upper bound");
  }

  @Test
  void aRangeBetweenEstimatesIsKept() {
    Problem problem = Problem.parse("y' = -k*y; y(0) = c; c = 1; k = 0.1; k + c <= 2.3; T = 5");
    Fit fit = Fitting.of("k", "c").solve(problem, DECAY);
    assertTrue(fit.estimate("k").value() + fit.estimate("c").value() <= 2.3);
    assertNoInterval(fit, "k + c must be at most 2.3", "k", "c");
  }

  /**
   * Growth that has hardly slowed. Intervals from the standard error alone miss K far too often.
   */
  @Test
  @Tag("slow")
  void aCapacityThatIsNotInSightGetsNoFalseInterval() {
    Problem problem = Problem.parse("y' = r*y*(1 - y/K); y(0) = 1; r = 0.3; K = 20; K > 0; T = 4");
    List<Fit> fits =
        IntStream.range(0, 100)
            .parallel()
            .mapToObj(
                seed ->
                    Fitting.of("r", "K")
                        .solve(
                            problem,
                            Samples.of(
                                t -> 100 / (1 + 99 * Math.exp(-0.5 * t)), 4, 12, 0.15, seed)))
            .toList();
    double[] truth = {0.5, 100};
    for (int k = 0; k < 2; k++) {
      int own = k;
      long wrong =
          fits.stream()
              .map(fit -> fit.estimates().get(own))
              .filter(e -> e.low() > truth[own] || e.high() < truth[own])
              .count();
      assertTrue(wrong <= 8, wrong + " false intervals for parameter " + k);
    }
    List<Fit> unbounded = fits.stream().filter(fit -> !fit.estimate("K").hasInterval()).toList();
    assertTrue(unbounded.size() > 40);
    unbounded.forEach(fit -> assertNoInterval(fit, "no interval", "K"));
    assertTrue(fits.stream().allMatch(fit -> fit.estimate("r").hasInterval()));
  }

  /** Gompertz growth is exponential in the limit where K is infinite and r is 0. */
  @Test
  @Tag("slow")
  void aRidgeWithoutEndGivesNoIntervalAlongIt() {
    Problem problem = Problem.parse("y' = r*y*log(K/y); y(0) = 1; r = 0.1; K = 100; K > 0; T = 5");
    Measurements data = Samples.of(t -> Math.exp(0.5 * t + 0.01 * t * t), 5, 8, 0.02, 1);
    assertNoInterval(Fitting.of("r", "K").solve(problem, data), "no intervals", "r", "K");
  }

  /** The model is linear in log k, so the right end is that of log k. */
  @Test
  void anEndThatTheLinearModelMisplacesComesFromTheProfile() {
    Measurements data = Samples.of(t -> t, 1, 8, 4, 1);
    Fit line = Fitting.of("v").solve(Problem.parse("y' = v; y(0) = 0; v = 1; T = 1"), data);
    Fit fit =
        Fitting.of("k").solve(Problem.parse("y' = log(k); y(0) = 0; k = 1; k > 0; T = 1"), data);
    assertMentions(
        fit.warnings().toString(), "standard error of k is a poor guide", "lower and upper end");
    assertEquals(line.estimate("v").low(), Math.log(fit.estimate("k").low()), 1e-4);
    assertEquals(line.estimate("v").high(), Math.log(fit.estimate("k").high()), 1e-4);
  }

  @Test
  @Tag("slow")
  void twoAnswersThatFitAlikeAreBothNamed() {
    Problem problem =
        Problem.parse(
            "g' = -a*g; y' = c*g - b*y; g(0) = 1; y(0) = 0; a = 1; b = 0.5; c = 1; T = 8");
    Measurements data = Samples.of(t -> Math.exp(-0.3 * t) - Math.exp(-2 * t), 8, 30, 0.01, 3);
    Fit fit = Fitting.of("a", "b", "c").withStarts(12).solve(problem, data);
    assertNoInterval(fit, "fits about as well", "a", "b");
    assertTrue(fit.estimate("c").hasInterval());
    assertEquals(2, fit.estimate("a").value(), 0.1);
    Fit ranged =
        Fitting.of("a", "b", "c").withStarts(12).solve(problem.withStatements("b <= 0.6"), data);
    assertTrue(ranged.estimates().stream().allMatch(Estimate::hasInterval), ranged::toString);
  }

  @Test
  void aFitWithNoResidualAtAllHasItsInterval() {
    Problem problem = Problem.parse("y' = v; y(0) = 0; v = 0; T = 1");
    Fit fit = Fitting.of("v").solve(problem, Samples.of(t -> 0, 1, 4, 0, 0));
    assertEquals(List.of(), fit.warnings());
    assertEquals(0, fit.estimate("v").high());
  }

  @Test
  @Tag("slow")
  void aPoorPinnGivesNoIntervals() {
    Problem problem = Problem.parse("y' = -k*y; y(0) = 2; k = 1; T = 5");
    Pinn poor = Pinn.soft(1).withTraining(Training.reduced().withEpochs(20));
    Fit fit = Fitting.of("k").using(poor).solve(problem, DECAY);
    assertFalse(fit.estimate("k").hasInterval());
    assertMentions(fit.warnings().toString(), "classical solver does not confirm");
    assertTrue(Arrays.stream(fit.curves().get(0).low()).allMatch(Double::isNaN));
  }

  @Test
  void saysWhenTheResidualsAreNotNoiseOfOneSize() {
    Fit line =
        Fitting.of("v", "y(0)")
            .solve(
                Problem.parse("y' = v; y(0) = 1; v = 0; T = 5"),
                Samples.of(t -> t * t, 5, 40, 0.1, 1));
    assertMentions(line.warnings().toString(), "stretches of one sign");
    Table table = Samples.table(t -> t, 5, 12, 0.01, 1);
    table.addColumns(Samples.table(t -> 1e3 * t, 5, 12, 10, 2).column("y").setName("z"));
    Fit both =
        Fitting.of("v", "w")
            .withError(Residual.ABSOLUTE)
            .solve(
                Problem.parse("y' = v; z' = w; y(0) = 0; z(0) = 0; v = 2; w = 2; T = 5"),
                Measurements.in(table));
    assertMentions(both.warnings().toString(), "the residuals of z are", "times those of y");
  }
}
