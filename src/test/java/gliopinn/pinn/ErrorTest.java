package gliopinn.pinn;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.Fixtures;
import gliopinn.model.Glioblastoma;
import gliopinn.ode.Classical;
import gliopinn.ode.Ode;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.hipparchus.analysis.differentiation.Gradient;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ErrorTest {
  private static final List<Training> TRAININGS =
      List.of(
          Training.reduced().withEpochs(1),
          Training.reduced().withEpochs(40),
          Training.reduced().withEpochs(600),
          Training.paper().withNetwork(2, 20).withEpochs(300),
          Training.fast().withTolerance(1e-3),
          Training.fast().withTolerance(1e-5));

  static IntStream seeds() {
    return IntStream.range(0, 36);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  @Tag("slow")
  void theBoundIsSafeAndTheEstimateIsClose(int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Glioblastoma model = Fixtures.randomModel(random);
    Ode ode = model.equations(Fixtures.randomSchedule(model, random.nextInt(1, 6), random));
    int windows = random.nextInt(1, 5);
    Pinn pinn = seed / 6 % 2 == 0 ? Pinn.hard(windows) : Pinn.soft(windows);
    TrainedPinn trained = pinn.withTraining(TRAININGS.get(seed % 6)).withSeed(seed).solve(ode);
    double truth = trained.distanceFrom(Classical.solver().solve(ode));
    assertEquals(1, trained.errorEstimate() / truth, 0.1);
    ErrorBound bound = trained.errorBound();
    assertTrue(bound.theorem() >= truth);
    assertTrue(bound.corollary() >= bound.theorem() * (1 - 1e-12));
    assertTrue(trained.errorBound(new double[2], model.upperBounds()).theorem() >= bound.theorem());
  }

  @Test
  void theBoundHasTheTheoremsConstants() {
    Ode decay = Ode.of(0, 2, new double[] {1}, (t, y) -> new Gradient[] {y[0].multiply(-3)});
    TrainedPinn pinn = Pinn.soft(2).withTraining(Training.reduced().withEpochs(50)).solve(decay);
    double jumps =
        Math.abs(pinn.at(0)[0] - 1) + Math.abs(pinn.at(1)[0] - pinn.at(Math.nextDown(1.0))[0]);
    double squares = 0;
    for (int i = 0; i < 2000; i++) {
      double t = (i + 0.5) / 1000;
      double slope = (pinn.at(t + 1e-6)[0] - pinn.at(t - 1e-6)[0]) / 2e-6;
      squares += Math.pow(slope + 3 * pinn.at(t)[0], 2) / 1000;
    }
    assertEquals(3, pinn.errorBound().lipschitz(), 1e-12);
    double byHand = Math.sqrt(2) * Math.exp(6) * (jumps + Math.sqrt(2 * squares));
    assertEquals(1, pinn.errorBound().theorem() / byHand, 1e-4);
  }

  @Test
  void theSlideToZeroIsFlaggedDespiteItsLowLoss() {
    Ode ode = PAPER.with("u0", 0.02).equations(PAPER.start("constant"));
    Training small =
        Training.paper().withNetwork(3, 24).withPoints(50).withEpochs(1500).withLearningRate(1e-2);
    TrainedPinn slid = Pinn.soft(1).withTraining(small).solve(ode);
    assertTrue(slid.at(2)[0] < 0.1);
    assertTrue(Arrays.stream(slid.lossCurve()[1]).min().orElseThrow() < 0.01);
    assertEquals(1, slid.errorEstimate() / slid.distanceFrom(Classical.solver().solve(ode)), 0.01);
    assertMentions(slid.warnings().toString(), "cannot be trusted", "hard constraints");
  }

  @Test
  void aPinnThatMissesABlowUpIsFlagged() {
    Ode ode = Ode.of(0, 2, new double[] {1}, (t, y) -> new Gradient[] {y[0].square()});
    TrainedPinn pinn = Pinn.hard(1).withTraining(Training.reduced().withEpochs(100)).solve(ode);
    assertEquals(Double.POSITIVE_INFINITY, pinn.errorEstimate());
    assertMentions(pinn.warnings().toString(), "near t = 1 ", "blow up");
  }
}
