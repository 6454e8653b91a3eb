package gliopinn.control;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.fit.Fitting;
import gliopinn.fit.Measurements;
import gliopinn.ode.Classical;
import gliopinn.ode.Ode;
import gliopinn.ode.SolveException;
import gliopinn.pinn.Activation;
import gliopinn.pinn.Engine;
import gliopinn.pinn.Optimizer;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.Sampling;
import gliopinn.pinn.TrainedPinn;
import gliopinn.pinn.Training;
import gliopinn.pinn.Weighting;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/** Adam with the weights of an earlier solve. */
class WarmStartTest {
  private static final Pinn WARM = Pinn.hard(4).withTraining(Training.reduced()).withWarmStart();

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4})
  @Tag("slow")
  void theDescentEndsBesideTheClassicalOne(int seed) {
    Result result = Descent.published().using(WARM.withSeed(seed)).solve(PAPER);
    assertTrue(result.verifiedCost() <= 15.37, "" + result.verifiedCost());
    assertEquals(result.verifiedCost(), result.cost(), 0.01);
    assertMentions(result.label(), "warm start");
  }

  @Test
  void aSmallChangeTakesFewEpochsAndALargeOneAsManyAsItNeeds() {
    double[] kept = WARM.solve(PAPER.equations(Schedule.constant(PAPER, 0.3, 0))).warmStart();
    double[] epochs = new double[2];
    for (int k = 0; k < 2; k++) {
      Ode ode = PAPER.equations(Schedule.constant(PAPER, k == 0 ? 0.301 : 1, k));
      TrainedPinn trained = WARM.solve(ode, 1, false, kept);
      epochs[k] = Arrays.stream(trained.lossCurve()[0]).max().orElseThrow();
      assertTrue(trained.distanceFrom(Classical.solver().solve(ode)) < 3e-3);
      assertArrayEquals(
          trained.at(2), WARM.withEngine(Engine.TORCH).solve(ode, 1, false, kept).at(2), 1e-4);
    }
    assertTrue(epochs[0] < 1500 && epochs[1] > epochs[0], Arrays.toString(epochs));
  }

  @Test
  void withoutItAdamIgnoresEarlierWeights() {
    Pinn cold = Pinn.hard(4).withTraining(Training.reduced().withEpochs(20));
    Ode ode = PAPER.equations(PAPER.start("constant"));
    double[] kept = cold.withWarmStart().solve(ode).warmStart();
    assertArrayEquals(cold.solve(ode).at(2), cold.solve(ode, 0, false, kept).at(2));
    assertEquals(0, cold.solve(ode).warmStart().length);
    assertRefused(() -> Pinn.hard().withWarmStart(10, 1e-3).solve(ode), "reduced or paper");
  }

  @Test
  @Tag("slow")
  void aRunCutOffAtEverySolveEndsLikeAnUnbrokenOne() {
    Training brief = Training.reduced().withEpochs(200);
    Pinn hard = Pinn.hard(2).withTraining(brief).withWarmStart(40, 2e-3);
    Pinn changed =
        Pinn.soft()
            .withTraining(brief)
            .withWarmStart(40, 2e-3)
            .withWindowEdges(0.7)
            .withActivation(Activation.SIN)
            .withSampling(Sampling.ADAPTIVE)
            .withWeighting(Weighting.CAUSAL)
            .withOptimizer(Optimizer.ADAM_LBFGS);
    int count = 0;
    for (Pinn pinn : List.of(hard, changed, hard.withSampling(Sampling.RANDOM))) {
      for (Descent rules : List.of(Descent.converged(), Descent.published())) {
        Descent descent = rules.withMesh(40).withMaxIterations(5);
        RunFolderTest.assertResumes(descent, pinn, PAPER, folder.resolve("run" + count++));
      }
    }
  }

  @Test
  @Tag("slow")
  void theWeightsStayInTheCheckpointOnlyWhileTheRunCanGoOn() throws Exception {
    Descent descent = Descent.published().using(WARM).withMesh(20).storedIn(folder);
    Problem easy =
        Problem.parse("x' = u - x; x(0) = 1; control 0 <= u <= 1; minimize integral(100*x); T = 1");
    descent.withMaxIterations(0).solve(easy);
    assertTrue(
        Files.readString(folder.resolve("checkpoint.json"))
            .matches("(?s).*\"stateWarmStart\": \"[^\"].*"));
    Result done = descent.solve(easy);
    assertMentions(Files.readString(folder.resolve("checkpoint.json")), "\"stateWarmStart\": \"\"");
    assertArrayEquals(done.history(), descent.solve(easy).history());
  }

  @Test
  @Tag("slow")
  void dosesThresholdsAndChoicesEndNearTheClassicalOptimum() {
    String base = "x(0) = 1; control 0 <= u <= 1; minimize integral((x - 1)^2 + u^2/4)";
    for (String text :
        List.of(
            "x' = u - x; dose 0.5 into x at 0.6; T = 2; " + base,
            "x' = u - if(x > 0.9, 2, 1)*x; T = 2; " + base,
            "x' = u - k*x; choose 0.5 <= k <= 2; k = 1.5; T = 2; " + base + " + (k - 1)^2")) {
      Problem problem = Problem.parse(text);
      Descent descent = Descent.converged().withMesh(40).withMaxIterations(25);
      Result result = descent.using(WARM).solve(problem);
      assertEquals(1, result.verifiedCost() / descent.solve(problem).cost(), 5e-3, text);
    }
  }

  @Test
  @Tag("slow")
  void aConstraintIsMetOrTheSolverIsNamedAsTheCause() {
    String model =
        "x' = u - x; x(0) = 1; control 0 <= u <= 1; minimize integral((x - 1)^2 + u^2/4); T = 2; ";
    Descent descent = Descent.converged().withMesh(40).withMaxIterations(25);
    Problem end = Problem.parse(model + "x(T) = 0.85");
    assertEquals(descent.solve(end).cost(), descent.using(WARM).solve(end).verifiedCost(), 1e-3);
    Problem floor = Problem.parse(model + "x >= 0.85");
    var refusal = assertThrows(SolveException.class, () -> descent.using(WARM).solve(floor));
    assertMentions(
        refusal.getMessage(), "x >= 0.85 is missed", "the solver is not accurate enough");
  }

  @Test
  @Tag("slow")
  void aFitFindsTheRate() {
    double[] t = {0.5, 1, 1.5, 2, 2.5, 3};
    double[] y =
        Arrays.stream(t).map(at -> Math.exp(-0.8 * at) + 0.01 * Math.cos(20 * at)).toArray();
    var data =
        Measurements.in(
            Table.create("data", DoubleColumn.create("t", t), DoubleColumn.create("y", y)));
    Problem decay = Problem.parse("y' = -k*y; y(0) = 1; k = 0.5; T = 3");
    assertEquals(
        Fitting.of("k").solve(decay, data).problem().get("k"),
        Fitting.of("k").using(WARM).solve(decay, data).problem().get("k"),
        2e-3);
  }
}
