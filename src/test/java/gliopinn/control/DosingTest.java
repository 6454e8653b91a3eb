package gliopinn.control;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.Fixtures;
import gliopinn.internal.Grid;
import gliopinn.internal.hybrid.StateSystem;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import gliopinn.ode.Trajectory;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.TrainedPinn;
import gliopinn.pinn.Training;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Problems that solvers are known to get wrong in silence, and what "converged" stands for. */
class DosingTest {
  private static final List<OdeSolver> BOTH = List.of(Classical.solver(), Pinn.hard());

  @TempDir Path folder;

  static Problem example(String name) {
    return Problem.read(Fixtures.RESOURCES.resolve("dosing").resolve(name + ".model"));
  }

  /** Closed forms; Robertson's value is from the Test Set for IVP Solvers. */
  @ParameterizedTest
  @CsvSource({
    "daily-boluses, x, 65.514271",
    "daily-pulses, x, 65.711207",
    "infusion, x, 2.0085205",
    "regrowth, N, 9.999367e9",
    "robertson, y1, 2.0833401e-8",
    "transit, exposure, 52.631579"
  })
  void endsWhereItShould(String name, String state, double expected) {
    Problem problem = example(name);
    for (OdeSolver solver : BOTH) {
      Result result = Simulation.using(solver).run(problem, Schedule.constant(problem));
      assertEquals(1, result.finalStates().get(state) / expected, 1e-4);
      assertEquals(List.of(), result.warnings());
    }
  }

  /** From closed forms, Lenhart and Workman's book, and SciPy or CasADi on fine meshes. */
  @ParameterizedTest
  @CsvSource({
    "capped-epidemic, 29.419, true",
    "daily-rhythm, 75.060, true",
    "fast-clearing, 50, true",
    "flat-start, 0.26018, false",
    "late-dose, 97.38, true",
    "sharp-peak, 2.0461, true",
    "stiff-binding, 2.720, true",
    "wide-bounds, 20.5733, false"
  })
  @Tag("slow")
  void findsItsOptimum(String name, double expected, boolean refined) {
    for (OdeSolver solver : BOTH) {
      Result best = Descent.converged().using(solver).solve(example(name));
      assertEquals(1, best.exactCost() / expected, 1e-3);
      assertEquals(1, best.cost() / best.exactCost(), 5e-4);
      assertEquals(Stop.CONVERGED, best.stop());
      assertEquals(List.of(), best.warnings());
      assertEquals(refined, best.column("t").length != 251);
    }
  }

  /** The second column is the optimal J in closed form. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          x' = u; x(0) = 0; control -1 <= u <= 1; minimize -x(T)^2; T = 1 @ -1
          x' = u*v; x(0) = 0; control -1 <= u <= 1; control -1 <= v <= 1; minimize x(T) + integral(0.1*u^2 + 0.1*v^2); T = 1 @ -0.8
          x' = u^4; x(0) = 0; control 0 <= u <= 2; maximize x(T) - integral(u^2); T = 1 @ 12
          x' = u; x(0) = 0; control 0 <= u <= 2; integral(u) <= 1; maximize integral(u^2); T = 1 @ 2
          x' = u; x(0) = 1; control -1e9 <= u <= 1e9; minimize integral(x^2 + u^2); T = 1 @ tanh(1)
          x' = u; x(0) = 1; control -100 <= u <= 100; minimize integral(x^2 + u^2); T = 1000 @ 1
          N' = (0.1 - u)*N; N(0) = 1e9; control 0 <= u <= 2; minimize log(N(T)) + integral(u^2/4); T = 40 @ log(1e9) - 36
          N' = (1 - u)*N; N(0) = 1; control 0 <= u <= 3; minimize N(T) + integral(u^2/2); T = 40 @ 21
          x' = -u*x*if(50.1 < t < 50.2, 10, 0); x(0) = 1; control 0 <= u <= 1; minimize x(T) + integral(0.1*u); T = 100 @ exp(-1) + 0.01
          x' = 0; x(0) = 0; control -2 <= u <= 2; minimize integral(1 + (u - sin(2*pi*t))^2); T = 250 @ 250
          """)
  @Tag("slow")
  void isNotFooled(String model, String optimum) {
    Problem problem = Problem.parse(model + "; expected = " + optimum);
    for (OdeSolver solver : BOTH) {
      Result best = Descent.converged().using(solver).solve(problem);
      assertEquals(1, best.exactCost() / problem.get("expected"), 1e-3);
      assertEquals(Stop.CONVERGED, best.stop());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x' = -u*x^2; x(0) = 0; dose 2 into x every 0.7; dose 1 into x at 1 over 0.3; minimize integral(x + u^2)",
        "x' = if(x > 1, 0.2, 1 + t)*(1 + u); x(0) = 0; minimize x(T)^2 + integral(if(x > 1.1, u, 0))",
        "x' = u + 1 - if(x > 1, 5*x, 0); x(0) = 0; y' = if(x > 1, u, -y); y(0) = 1; minimize y(T) + integral(x*u)",
        "x' = 2*u - min(x, 0.5); x(0) = 0; minimize integral(abs(x - 1) + u*exp(-((t - 1.51)/0.01)^2))"
      })
  void theAdjointsGiveTheGradientOfTheExactCost(String model) {
    Problem problem = Problem.parse(model + "; control 0 <= u <= 1; T = 3");
    SplittableRandom random = new SplittableRandom(5);
    NodalControls u =
        Schedule.sampled(problem, 12, t -> new double[] {random.nextDouble(0.3, 0.7)}).nodal;
    double[][] way = {random.doubles(13, -1, 1).toArray()};
    for (OdeSolver solver : BOTH) {
      var solve = new ReducedProblem(new StateSystem(problem.ocp), solver);
      solve.discretization = ReducedProblem.Discretization.EXACT;
      Iterate at = solve.states(u);
      double slope = Grid.inner(Grid.weights(u.times), solve.adjoints(at).gradient(), way);
      double up = solve.trial(at, Grid.plus(u.values, 1e-4, way)).orElseThrow().cost;
      double down = solve.trial(at, Grid.plus(u.values, -1e-4, way)).orElseThrow().cost;
      assertEquals((up - down) / 2e-4, slope, 1e-5 * Math.abs(slope));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x' = -x^2; x(0) = 1; dose 2 into x every 0.7; dose 1 into x at 1 over 0.3; T = 3",
        "x' = if(x > 1, 5, 0.5 + sin(3*t)^2)*x; x(0) = 0.1; T = 3"
      })
  void theErrorEstimateFollowsJumps(String model) {
    var ode = Problem.parse(model).equations();
    Trajectory exact = Classical.solver().solve(ode);
    for (Pinn pinn :
        List.of(
            Pinn.hard().withTraining(Training.fast().withNetwork(1, 4).withTolerance(1e-2)),
            Pinn.soft(2).withTraining(Training.reduced().withEpochs(300)))) {
      TrainedPinn trained = pinn.solve(ode);
      double error = trained.distanceFrom(exact);
      assertEquals(1, trained.errorEstimate() / error, 0.1);
      assertTrue(trained.errorBound().theorem() > error);
    }
  }

  @Test
  void aFixedMeshIsWarnedInstead() {
    Problem clearing = example("fast-clearing");
    for (Result result :
        List.of(
            Descent.converged().withMesh(250).solve(clearing),
            Descent.published().solve(clearing),
            Simulation.classical().withMesh(250).run(clearing, Schedule.constant(clearing)))) {
      assertEquals(251, result.column("t").length);
      assertEquals(135.6, result.cost(), 0.1);
      assertEquals(50, result.exactCost(), 1e-7);
      assertMentions(result.warnings().toString(), "too coarse for the cost", "costs 50 exactly");
    }
    Result coarse =
        Descent.converged()
            .withMesh(4)
            .solve(
                Problem.parse(
                    "x' = u*sin(2*pi*t); x(0) = 0; control -2 <= u <= 2; minimize x(T); T = 3"));
    assertEquals(5, coarse.column("t").length);
    assertMentions(coarse.warnings().toString(), "too coarse for the best schedule");
  }

  @Test
  void thePapersProblemKeepsItsMesh() {
    Result best = Descent.converged().solve(PAPER);
    assertEquals(251, best.column("t").length);
    assertEquals(15.034027, best.cost(), 1e-6);
    Result fine = Simulation.classical().withMesh(50_000).run(PAPER, best.schedule());
    assertEquals(fine.cost(), best.exactCost(), 1e-8);
  }

  @Test
  void convergedNeedsTheClassicalSolverToAgree() {
    Problem problem =
        Problem.parse(
            "x' = u; x(0) = 1; control -5 <= u <= 5; minimize integral(x^2 + u^2); T = 1");
    OdeSolver blind =
        (ode, draw, adjoint, warm) -> adjoint ? t -> new double[1] : Classical.solver().solve(ode);
    Result result =
        Descent.converged().using(blind).from(Schedule.constant(problem)).solve(problem);
    assertEquals(Stop.STALLED, result.stop());
    OdeSolver slow = (ode, draw, adjoint, warm) -> t -> new double[] {adjoint ? 0 : 0.5};
    result = Descent.converged().using(slow).solve(problem);
    assertEquals(Stop.STALLED, result.stop());
    assertMentions(result.warnings().toString(), "classical solver does not confirm");
  }

  @Test
  @Tag("slow")
  void whatTheGradientCannotSeeIsNotCalledConverged() {
    String pinned =
        "x' = -u; x(0) = 2; control 0 <= u <= 10; minimize integral(u^2 + if(x > 1, 4, 0)); T = 3";
    Result result = Descent.converged().solve(Problem.parse(pinned));
    assertTrue(result.stop() != Stop.CONVERGED || Math.abs(result.exactCost() - 4) < 4e-3);
    Problem hidden =
        Problem.over(3)
            .withState("x", 2, v -> v.get("u").negate())
            .withControl("u", 0, 10)
            .withRunningCost(v -> v.get("u").square().add(v.get("x").getValue() > 1 ? 4 : 0));
    assertEquals(Stop.STALLED, Descent.converged().solve(hidden).stop());
  }

  @Test
  void theIterationLimitIsAWarning() {
    Result cut = Descent.converged().withMaxIterations(2).solve(PAPER);
    assertMentions(cut.warnings().toString(), "limit of 2 iterations");
    Result flat = Descent.converged().withMaxIterations(0).solve(example("flat-start"));
    assertEquals(Stop.MAX_ITERATIONS, flat.stop());
  }

  /** Luus's reactor has two minima, both published. */
  @Test
  @Tag("slow")
  void severalStartsListTheDistinctOptima() {
    Problem reactor = example("two-minima");
    assertEquals(0.2444, Descent.converged().solve(reactor).exactCost(), 1e-4);
    for (OdeSolver solver : BOTH) {
      Result best = Descent.converged().using(solver).withStarts(20).solve(reactor);
      assertEquals(0.133094, best.exactCost(), 1e-5);
      assertArrayEquals(
          new double[] {0.133094, 0.2444},
          best.optima().stream().mapToDouble(Optimum::cost).toArray(),
          1e-4);
      assertEquals(20, best.optima().stream().mapToInt(Optimum::starts).sum());
    }
  }

  @Test
  void startsAreStoredAndDoNotDependOnTheThreads() {
    Problem problem =
        Problem.parse("x' = u; x(0) = 0; control -1 <= u <= 2; maximize x(T)^2; T = 1");
    Result stored = Descent.converged().withStarts(6, 1).storedIn(folder).solve(problem);
    assertArrayEquals(
        new double[] {4, 1}, stored.optima().stream().mapToDouble(Optimum::cost).toArray(), 1e-9);
    assertEquals(stored.optima(), Descent.converged().withStarts(6, 3).solve(problem).optima());
    assertEquals(Fixtures.json(stored), Fixtures.json(Result.load(folder)));
    assertEquals(
        Fixtures.json(stored),
        Fixtures.json(Descent.converged().withStarts(6).storedIn(folder).solve(problem)));
    assertRefused(() -> Descent.converged().storedIn(folder).solve(problem), "starts was 6");
    assertRefused(() -> Descent.converged().withStarts(0), "starts");
  }

  @Test
  void aStartThatFailsCostsTheOthersNothing() {
    Problem risky =
        Problem.parse(
            "x' = u*x^2; x(0) = 1; control 0 <= u <= 4; minimize (x(T) - 2)^2 + 1; T = 1");
    Result best = Descent.converged().withStarts(6).solve(risky);
    assertEquals(1, best.exactCost(), 1e-8);
    assertMentions(best.warnings().toString(), "of the 6 starts", "x blows up");
  }

  @Test
  void tooManyDosesAreRefusedAtOnce() {
    String daily = "x' = -x; x(0) = 0; dose 1 into x every 1; T = ";
    assertRefused(() -> Problem.parse(daily + "1e15"), "line 1", "limit of 20000");
    assertRefused(() -> Problem.parse(daily + "20000").with("T", 20001), "20001 doses");
    assertRefused(
        () -> Problem.parse("x' = mod(t, 1e-9); x(0) = 0; T = 1").equations(), "limit of 40000");
  }

  @Test
  void dosesAreWrittenBackAndBelongToARunsModel() {
    Problem problem =
        Problem.parse(
            "σ' = -σ; σ(0) = 0; D = 2; T = 9; dose D/2 into sigma over 0.1 every 2 to 6; dose -1 into σ at 1,2,3");
    assertMentions(problem.toString(), "dose D/2 into σ over 0.1 every 2 to 6", "at 1, 2, 3");
    assertEquals(problem.toString(), Problem.parse(problem.toString()).toString());
    assertMentions(problem.statement().latex(), "\\text{ into } \\sigma");
    Simulation stored = Simulation.classical().storedIn(folder);
    stored.run(problem, Schedule.constant(problem));
    Problem other = Problem.parse(problem.toString().replace("every", "from 1 every"));
    assertRefused(() -> stored.run(other, Schedule.constant(other)), "model was");
  }

  @Test
  @Tag("slow")
  void aMessageHasTheUsersNamesAndNoIdleAdvice() {
    Problem root =
        Problem.parse(
            "tumour' = u; tumour(0) = 0; control 0 <= u <= 1; minimize integral(sqrt(tumour)); T = 1");
    Problem relay =
        Problem.over(3)
            .withState("heat", 0, v -> v.constant(v.get("heat").getValue() > 1 ? -1 : 2));
    for (OdeSolver solver : BOTH) {
      assertMentions(
          assertThrows(SolveException.class, () -> Descent.converged().using(solver).solve(root))
              .getMessage(),
          "the adjoint of tumour");
      assertMentions(
          assertThrows(SolveException.class, () -> solver.solve(relay.equations())).getMessage(),
          "the rate of heat jumps back and forth");
      Problem fast =
          Problem.over(1).withState("z", 1, v -> v.get("z").multiply(1e8 * Math.cos(1e8 * v.t())));
      String advice =
          assertThrows(SolveException.class, () -> solver.solve(fast.equations())).getMessage();
      assertFalse(advice.contains(solver instanceof Classical ? "classical" : "fast training"));
    }
  }
}
