package gliopinn.control;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.Fixtures;
import gliopinn.Literature;
import gliopinn.model.Glioblastoma;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.Training;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class DescentTest {
  static Stream<OdeSolver> solvers() {
    return Stream.of(Classical.solver(), Pinn.hard());
  }

  @ParameterizedTest
  @CsvSource({
    "constant,15.350898,118,15.246490",
    "early,15.364730,162,15.052934",
    "sinusoidal,15.349983,116,15.052819"
  })
  void reproducesThePaper(String start, double published, int stop, double printed) {
    Result result = Descent.published().from(PAPER.start(start)).solve(PAPER);
    assertEquals(published, result.cost(), 2e-5);
    assertEquals(stop, result.iterations());
    assertEquals(Stop.STABLE_COST, result.stop());
    assertEquals(printed, Descent.printed().from(PAPER.start(start)).solve(PAPER).cost(), 2e-6);
  }

  @Test
  void followsThePublishedCurveToAStall() throws Exception {
    Result result = Descent.published().solve(PAPER);
    assertArrayEquals(
        Fixtures.column(Path.of("data/published/cost-history.csv"), "classical"),
        result.history(),
        2e-5);
    assertEquals(0.35, result.optimalityGap(), 0.005);
  }

  @Test
  void everySolverFindsTheOptimumFromEveryStart() {
    Result classical = Descent.converged().solve(PAPER);
    for (OdeSolver solver : List.of(Classical.solver(), Pinn.hard(), Pinn.soft(4))) {
      for (String start : Glioblastoma.STARTS) {
        Result best = Descent.converged().using(solver).from(PAPER.start(start)).solve(PAPER);
        assertEquals(15.034027, best.cost(), 1e-6);
        assertEquals(15.034027, best.verifiedCost(), 1e-6);
        assertEquals(Stop.CONVERGED, best.stop());
        assertEquals(List.of(), best.warnings());
        // A hundredth of the best entries of the paper's Table 7.
        assertTrue(best.distanceFrom(classical, "c") < 2.42e-4);
        assertTrue(best.distanceFrom(classical, "s") < 1.135e-3);
        assertTrue(best.distanceFrom(classical, "u") < 1.03e-4);
        assertTrue(best.distanceFrom(classical, "sigma") < 1.12e-4);
        Switching exact = best.switching().orElseThrow();
        assertEquals(1.25, exact.times().get("c").get(0), 1e-7);
        assertEquals(1.583422, exact.times().get("s").get(0), 1e-6);
        assertEquals(15.033811, exact.cost(), 1e-6);
      }
    }
  }

  @Test
  @Tag("slow")
  void pinnsAgreeWithTheClassicalOptimumOnOtherParameters() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 6; trial++) {
      Glioblastoma model = Fixtures.randomModel(random);
      Result pinn = Descent.converged().using(Pinn.hard()).solve(model);
      assertEquals(1, pinn.cost() / Descent.converged().solve(model).cost(), 5e-7);
      assertEquals(1, pinn.cost() / pinn.verifiedCost(), 1e-8);
      assertEquals(Stop.CONVERGED, pinn.stop());
    }
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void followsASingularArcWithoutChatter(OdeSolver solver) {
    Result best =
        Descent.converged()
            .using(solver)
            .withMaxIterations(300)
            .solve(PAPER.with("l1", 1).with("l2", 1));
    assertTrue(best.verifiedCost() <= 7.03607);
    assertEquals(Stop.CONVERGED, best.stop());
    assertTrue(best.switching().orElseThrow().singular().containsKey("c"));
    double[] c = best.column("c");
    double variation = 0;
    for (int i = 1; i < c.length; i++) {
      variation += Math.abs(c[i] - c[i - 1]);
    }
    assertTrue(variation < 1.3, "total variation " + variation);
    double[] history = best.history();
    for (int k = 1; k < history.length; k++) {
      assertTrue(history[k] < history[k - 1]);
    }
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void reachesPublishedOptima(OdeSolver solver) {
    Descent descent = Descent.converged().using(solver);
    Result angiogenesis = descent.solve(Literature.angiogenesis());
    assertEquals(1, angiogenesis.cost() / Literature.ANGIOGENESIS_OPTIMUM, 1e-5);
    assertEquals(
        Literature.ANGIOGENESIS_OPTIMUM, angiogenesis.switching().orElseThrow().cost(), 1e-4);
    assertEquals(
        1, descent.solve(Literature.catalyst()).cost() / Literature.CATALYST_OPTIMUM, 1e-5);
    assertEquals(
        1, descent.solve(Literature.vanDerPol()).cost() / Literature.VAN_DER_POL_OPTIMUM, 1e-4);
  }

  /** Two copies of min ∫ x² + u² with x′ = u, x(0) = 1, whose cost is tanh 1, in wild units. */
  @ParameterizedTest
  @MethodSource("solvers")
  void needsNoScalingByHand(OdeSolver solver) {
    Problem problem =
        Problem.over(1e3)
            .withState("big", 1e9, v -> v.get("small dose").multiply(1e12))
            .withState("small", 1e-9, v -> v.get("big dose").multiply(1e-18))
            .withControl("small dose", -2e-6, 2e-6)
            .withControl("big dose", -1e9, 1e9)
            .withRunningCost(
                v ->
                    v.get("big")
                        .divide(1e9)
                        .square()
                        .add(v.get("small").multiply(1e9).square())
                        .add(v.get("small dose").multiply(1e6).square())
                        .add(v.get("big dose").divide(1e6).square())
                        .multiply(1e-12));
    assertEquals(
        2 * Math.tanh(1), Descent.converged().using(solver).solve(problem).cost() * 1e9, 2e-5);
  }

  /** The least ∫ x² + u² with x′ = u and x(0) = 1 is tanh 1, and it needs only |u| < 1. */
  @ParameterizedTest
  @MethodSource("solvers")
  @Tag("slow")
  void boundsFarAwayAreNoStallButAWrongGradientIs(OdeSolver solver) {
    OdeSolver biased =
        (ode, draw, adjoint, warm) -> {
          var solved = solver.solve(ode, draw, adjoint, new double[0]);
          return adjoint ? t -> new double[] {solved.at(t)[0] + 0.3 * Math.cos(9 * t)} : solved;
        };
    for (double bound : new double[] {1, 1e2, 1e6}) {
      Problem problem =
          Problem.over(1)
              .withState("x", 1, v -> v.get("u"))
              .withControl("u", -bound, bound)
              .withRunningCost(v -> v.get("x").square().add(v.get("u").square()));
      Result best = Descent.converged().using(solver).solve(problem);
      assertEquals(Math.tanh(1), best.cost(), 1e-5);
      assertEquals(Stop.CONVERGED, best.stop());
      assertEquals(List.of(), best.warnings());
      assertEquals(Stop.STALLED, Descent.converged().using(biased).solve(problem).stop());
    }
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void backsAwayFromATrialThatBlowsUp(OdeSolver solver) {
    Problem problem =
        Problem.over(1)
            .withState("x", 1, v -> v.get("u").multiply(v.get("x").square()))
            .withControl("u", 0, 10)
            .withFinalCost(v -> v.get("x").subtract(2).square());
    Result best = Descent.converged().using(solver).withMesh(20).solve(problem);
    assertEquals(0, best.cost(), 1e-10);
    assertTrue(best.warnings().stream().noneMatch(warning -> warning.contains("reports J")));
  }

  @Test
  void whyATrialFailedIsToldForTheLastIterationOnly() {
    OdeSolver failsOnce =
        (ode, draw, adjoint, warm) -> {
          if (draw == 2) {
            throw new SolveException("too stiff");
          }
          return Classical.solver().solve(ode, draw, adjoint, warm);
        };
    Descent descent = Descent.published().using(failsOnce);
    assertMentions(descent.withMaxIterations(1).solve(PAPER).warnings().toString(), "too stiff");
    List<String> later = descent.withMaxIterations(2).solve(PAPER).warnings();
    assertEquals(1, later.size());
    assertMentions(later.get(0), "limit of 2 iterations");
  }

  @Test
  void warnsOfAFalseCureAndIsNotSteeredByTheCheck() {
    OdeSolver cure =
        (ode, draw, adjoint, warm) -> t -> adjoint ? new double[2] : new double[] {0, 1};
    Result fooled = Descent.converged().using(cure).solve(PAPER);
    assertEquals(0, fooled.cost());
    assertEquals(
        Simulation.classical().run(PAPER, Schedule.constant(PAPER, 0, 0)).cost(),
        fooled.verifiedCost(),
        1e-9);
    assertTrue(fooled.verifiedOptimalityGap() > 10);
    assertMentions(fooled.warnings().toString(), "reports J = 0,", "use a more accurate solver");
  }

  @Test
  void theReducedBudgetFollowsThePublishedDescent() {
    Pinn pinn = Pinn.hard(4).withTraining(Training.reduced());
    Result result = Descent.published().using(pinn).withMaxIterations(3).solve(PAPER);
    assertEquals(17.243111, result.cost(), 0.1);
    assertEquals(Stop.MAX_ITERATIONS, result.stop());
    assertMentions(result.label(), "reduced budget");
  }

  @Test
  void handlesEdgesOfTheParameters() {
    assertEquals(0, Descent.converged().solve(PAPER.withDoseBudget(0)).schedule().dose(0), 1e-12);
    assertEquals(0, Descent.converged().using(Pinn.hard()).solve(PAPER.with("u0", 0)).cost(), 1e-9);
    assertEquals(Stop.CONVERGED, Descent.converged().solve(PAPER.withDoseBudget(5)).stop());
    Result lowered =
        Descent.converged().from(Schedule.constant(PAPER, 1, 0)).withMaxIterations(0).solve(PAPER);
    assertEquals(40.303177, lowered.cost(), 1e-6);
    assertMentions(lowered.warnings().toString(), "over its budget");
  }

  @Test
  void namesWhatIsWrongWithAProblem() {
    Problem problem = Problem.over(1).withState("x", 0, v -> v.get("u")).withControl("u", 0, 1);
    assertRefused(() -> problem.withControl("x", 0, 1), "'x' is used twice");
    assertRefused(() -> problem.withBudget("v", 1), "Did you mean u");
    assertRefused(() -> problem.withBudget("u", -1), "budget of u");
    assertRefused(
        () -> Descent.converged().solve(problem.withFinalCost(v -> v.get("X"))), "Did you mean x");
    assertRefused(
        () -> Simulation.classical().run(problem, Schedule.constant(problem, 2)),
        "u at t = 0",
        "from 0 to 1");
    Problem root = problem.withRunningCost(v -> v.get("u").sqrt());
    assertMentions(
        assertThrows(SolveException.class, () -> Descent.converged().solve(root)).getMessage(),
        "NaN",
        "t = ");
  }
}
