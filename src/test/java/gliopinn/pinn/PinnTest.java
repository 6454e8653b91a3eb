package gliopinn.pinn;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.Fixtures;
import gliopinn.Literature;
import gliopinn.control.Schedule;
import gliopinn.internal.network.Backend;
import gliopinn.internal.network.Network;
import gliopinn.internal.network.Shape;
import gliopinn.ode.Classical;
import gliopinn.ode.Ode;
import gliopinn.ode.Trajectory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.hipparchus.analysis.differentiation.Gradient;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PinnTest {
  private static final Ode STATES = PAPER.equations(PAPER.start("constant"));
  private static final Training BRIEF = Training.reduced().withEpochs(60);

  @Test
  void thePaperBudgetIsTables4And5() {
    assertEquals(
        "{solver=scs, windows=4, training=paper, network=4x100, adjointNetwork=5x150, points=250,"
            + " epochs=10000, learningRate=0.001, penalty=5, engine=vector, seed=0}",
        Pinn.soft(4).withTraining(Training.paper()).settings().toString());
    assertEquals("40000", Pinn.hard(1).withTraining(Training.paper()).settings().get("epochs"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theLossIsThePapersAndItsGradientMatchesFiniteDifferences(boolean hard) {
    Shape shape = new Shape(2, 4, 2);
    double[] weights = shape.randomWeights(new SplittableRandom(1));
    double[] anchor = {1.2, 1.1};
    double[] times = {1, 0.9, 0.8, 0.7, 0.6};
    double[] ones = {1, 1};
    Window window =
        new Window(1, 0.6, hard, 0.8, 3, hard ? anchor : new double[2], ones, shape, weights);
    try (Network network = Backend.vector().open(shape, weights, window.inputs(times), 1)) {
      var task = new TrainingLog.Subproblem(STATES::at, times, anchor, List.of());
      double loss =
          network.lossAndGradient(
              new ResidualLoss(task, window, new PinnSettings(hard, 1).terms(), 1, ones));
      assertEquals(lossByHand(window, times, anchor), loss, 1e-7);
      for (int i = 0; i < weights.length; i++) {
        weights[i] += 1e-4;
        double up = lossByHand(window, times, anchor);
        weights[i] -= 2e-4;
        double down = lossByHand(window, times, anchor);
        weights[i] += 1e-4;
        assertEquals((up - down) / 2e-4, network.gradient()[i], 1e-5);
      }
    }
  }

  private static double lossByHand(Window window, double[] times, double[] anchor) {
    Backend backend = Backend.vector();
    double loss = 0;
    double[] rate = new double[2];
    for (int j = 0; j < 2; j++) {
      loss += 5 * Math.pow(window.at(backend, times[0])[j] - anchor[j], 2);
      for (double t : times) {
        STATES.at(t).evaluate(window.at(backend, t), rate, null);
        double slope = (window.at(backend, t + 1e-5)[j] - window.at(backend, t - 1e-5)[j]) / 2e-5;
        loss += Math.pow(slope - rate[j], 2) / times.length;
      }
    }
    return loss;
  }

  @Test
  void aSeedDecidesTheResult() {
    for (Training training : List.of(BRIEF, Training.fast())) {
      Pinn pinn = Pinn.hard(2).withTraining(training);
      assertArrayEquals(
          pinn.withSeed(7).solve(STATES).at(1.3), pinn.withSeed(7).solve(STATES).at(1.3));
      assertNotEquals(
          pinn.withSeed(7).solve(STATES).at(1.3)[0], pinn.withSeed(8).solve(STATES).at(1.3)[0]);
      assertNotEquals(
          pinn.solve(STATES).at(1.3)[0], pinn.solve(STATES, 1, false, new double[0]).at(1.3)[0]);
    }
  }

  @Test
  void hardWindowsJoinAndSoftOnesDoNot() {
    SplittableRandom random = new SplittableRandom(2);
    for (int trial = 0; trial < 8; trial++) {
      int windows = random.nextInt(2, 8);
      Ode ode =
          Ode.of(
              0,
              trial % 2 == 0 ? 2 : -2,
              new double[] {0.5},
              (t, y) -> new Gradient[] {y[0].cos()});
      TrainedPinn hard = Pinn.hard(windows).withTraining(BRIEF).withSeed(trial).solve(ode);
      assertEquals(0.5, hard.at(0)[0]);
      assertEquals(windows + 1, hard.windows().length);
      for (double t : Arrays.copyOfRange(hard.windows(), 1, windows)) {
        assertEquals(hard.at(Math.nextDown(t))[0], hard.at(Math.nextUp(t))[0], 1e-14);
      }
      assertEquals(0, hard.errorBound().jumps());
      assertTrue(Pinn.soft(windows).withTraining(BRIEF).solve(ode).errorBound().jumps() > 1e-6);
    }
  }

  @Test
  void keepsTheBestWeightsNotTheLast() {
    Training wild = Training.reduced().withEpochs(200).withLearningRate(3);
    TrainedPinn pinn = Pinn.hard(1).withTraining(wild).solve(STATES);
    double[] losses = pinn.lossCurve()[1];
    int best = 0;
    for (int epoch = 0; epoch < losses.length; epoch++) {
      best = losses[epoch] < losses[best] ? epoch : best;
    }
    assertTrue(best < losses.length - 1);
    assertArrayEquals(
        Pinn.hard(1).withTraining(wild.withEpochs(best + 1)).solve(STATES).at(2), pinn.at(2));
  }

  @Test
  void adamScalesTheStatesByItself() {
    Ode ode =
        Ode.of(
            100,
            1100,
            new double[] {1e6, 1e-6},
            (t, y) -> new Gradient[] {y[0].divide(-1e3), y[0].multiply(1e-15)});
    for (Pinn pinn : List.of(Pinn.hard(2), Pinn.soft(2))) {
      double[] end = pinn.withTraining(Training.reduced()).solve(ode).at(1100);
      assertEquals(Math.exp(-1), end[0] / 1e6, 2e-3);
      assertEquals(2 - Math.exp(-1), end[1] / 1e-6, 2e-3);
    }
  }

  @Test
  @Tag("slow")
  void adamRecoversFromLeavingTheDomain() {
    var problem = Literature.angiogenesis();
    Ode ode =
        problem.equations(
            Schedule.of(new double[] {0, 0.2, 0.21, 1.2}, new double[] {75, 75, 0, 0}));
    double[] exact = Classical.solver().solve(ode).at(1.2);
    for (int seed = 0; seed < 4; seed++) {
      for (Pinn pinn : List.of(Pinn.hard(6), Pinn.soft(6))) {
        TrainedPinn trained = pinn.withTraining(Training.reduced()).withSeed(seed).solve(ode);
        assertEquals(1, trained.at(1.2)[0] / exact[0], 0.02);
      }
    }
  }

  @Test
  void fastTrainingMeetsItsToleranceOrSaysSo() {
    Trajectory exact = Classical.solver().solve(STATES);
    for (Pinn pinn : List.of(Pinn.hard(), Pinn.soft(4))) {
      for (double tolerance : new double[] {1e-3, 1e-6, 1e-9, 1e-11}) {
        TrainedPinn trained =
            pinn.withTraining(Training.fast().withTolerance(tolerance)).solve(STATES);
        assertTrue(trained.distanceFrom(exact) < tolerance);
        assertEquals(List.of(), trained.warnings());
      }
      TrainedPinn hopeless = pinn.withTraining(Training.fast().withTolerance(1e-17)).solve(STATES);
      assertMentions(hopeless.warnings().toString(), "tolerance 1e-17 was not met");
    }
  }

  @Test
  void aStateDrivenByNoiseDoesNotHoldUpTheOthers() {
    Ode ode =
        Ode.of(
            0,
            2,
            new double[] {1, 1e-20},
            (t, y) -> new Gradient[] {y[0].negate(), y[1].newInstance(1e-25 * Math.sin(1e13 * t))});
    assertEquals(Math.exp(-2), Pinn.hard().solve(ode).at(2)[0], 1e-9);
  }

  @Test
  void fastTrainingCutsAtKinksAndStartsWarm() {
    Ode ode = PAPER.equations(PAPER.start("early"));
    TrainedPinn cold = Pinn.hard().solve(ode);
    for (double kink : ode.breakpoints()) {
      assertTrue(Arrays.binarySearch(cold.windows(), kink) >= 0);
    }
    TrainedPinn warm = Pinn.hard().solve(ode, 1, false, cold.warmStart());
    assertTrue(steps(warm) < steps(cold) / 2, steps(warm) + " against " + steps(cold));
  }

  private static double steps(TrainedPinn pinn) {
    return Arrays.stream(pinn.lossCurve()[0]).max().orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void trainingTheHiddenLayerGoesBeyondTheOutputLayer(boolean hard) {
    Shape shape = new Shape(1, 4, 2);
    double[] weights =
        Arrays.copyOf(new double[] {0.5, 0.6, 0.4, 0.5, -1, -0.3, 0.3, 1}, shape.size());
    Window window =
        Window.scaled(0, 1, hard, STATES.initial(), new double[] {2, 1}, shape, weights);
    var optimizer = new LevenbergMarquardt(STATES::at, window, 30, 5, Backend.vector());
    optimizer.trainOutputLayer(0, 20);
    double outputsAlone = optimizer.norm();
    optimizer.trainAll(0, 100);
    assertTrue(optimizer.norm() < outputsAlone / 5, optimizer.norm() + " against " + outputsAlone);
  }

  @Test
  void theTorchEngineDoesEveryTraining() {
    for (Training training : List.of(BRIEF, Training.fast())) {
      Pinn pinn = Pinn.soft(2).withTraining(training);
      assertArrayEquals(
          pinn.solve(STATES).at(2), pinn.withEngine(Engine.TORCH).solve(STATES).at(2), 1e-8);
    }
  }

  @Test
  void savedNetworksLoadOnEitherEngine(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("pinn.json");
    for (Pinn pinn : List.of(Pinn.hard(3).withTraining(BRIEF), Pinn.soft())) {
      TrainedPinn trained = pinn.solve(STATES);
      trained.save(file);
      for (double t : new double[] {0, 0.123, 1.7, 2}) {
        assertArrayEquals(trained.at(t), TrainedPinn.load(file, Engine.VECTOR).at(t));
        assertArrayEquals(trained.at(t), TrainedPinn.load(file, Engine.TORCH).at(t), 1e-10);
      }
    }
    Files.writeString(file, Files.readString(file).replace("\"hard\": false", "\"hard\": true"));
    assertRefused(() -> TrainedPinn.load(file, Engine.VECTOR), "pinn.json", "damaged");
  }

  @Test
  void format1Opens() {
    Trajectory stored =
        TrainedPinn.load(Fixtures.RESOURCES.resolve("format-1/pinn.json"), Engine.VECTOR);
    assertArrayEquals(Classical.solver().solve(STATES).at(1.234), stored.at(1.234), 1e-8);
  }

  @Test
  void refusesSizesPastItsLimits() {
    assertRefused(() -> Pinn.hard(10_001), "windows", "1 to 10000");
    assertRefused(() -> Training.paper().withNetwork(50, 2000), "at most 5000000");
    assertRefused(() -> Training.paper().withTolerance(1e-3), "tolerance", "fast");
    assertRefused(
        () -> Pinn.hard(10_000).withTraining(Training.paper()).solve(STATES), "at most 100000000");
    assertRefused(() -> Training.named("papr"), "Did you mean paper");
  }
}
