package gliopinn.pinn;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.control.Descent;
import gliopinn.control.Problem;
import gliopinn.control.Simulation;
import gliopinn.internal.network.Backend;
import gliopinn.internal.network.Network;
import gliopinn.internal.network.Shape;
import gliopinn.ode.Classical;
import gliopinn.ode.Ode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.hipparchus.analysis.differentiation.Gradient;
import org.hipparchus.analysis.differentiation.UnivariateDerivative2;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The parts of the method that can be swapped. */
class PartsTest {
  private static final Ode STATES = PAPER.equations(PAPER.start("constant"));
  private static final Pinn REDUCED = Pinn.hard().withTraining(Training.reduced());
  private static final Training BRIEF = Training.reduced().withEpochs(40);

  @TempDir Path folder;

  static Stream<Pinn> builtIn() {
    return Stream.of(
        REDUCED.withActivation(Activation.SIN),
        REDUCED.withActivation(Activation.SWISH),
        REDUCED.withSampling(Sampling.CHEBYSHEV),
        REDUCED.withSampling(Sampling.RANDOM),
        REDUCED.withSampling(Sampling.ADAPTIVE),
        REDUCED.withWeighting(Weighting.CAUSAL),
        REDUCED.withWeighting(Weighting.byEquation(3)),
        REDUCED.withTrialFactor(TrialFactor.EXPONENTIAL),
        REDUCED.withOptimizer(Optimizer.ADAM_DECAY),
        REDUCED.withOptimizer(Optimizer.ADAM_LBFGS),
        REDUCED.withWindowEdges(0.3, 0.8, 1.1));
  }

  @ParameterizedTest
  @MethodSource("builtIn")
  void eachChangesTheResultAndItsNameAndIsTheSameOnBothEnginesAndInAFile(Pinn part) {
    Pinn pinn = part.withTraining(BRIEF);
    Pinn plain = Pinn.hard().withTraining(BRIEF);
    TrainedPinn trained = pinn.solve(STATES);
    assertNotEquals(plain.solve(STATES).at(2)[0], trained.at(2)[0]);
    assertNotEquals(plain.solve(STATES).label(), trained.label());
    assertNotEquals(plain.settings(), pinn.settings());
    assertArrayEquals(trained.at(2), pinn.withEngine(Engine.TORCH).solve(STATES).at(2), 1e-6);
    Pinn many = pinn.withTraining(BRIEF.withPoints(100));
    assertArrayEquals(many.solve(STATES).at(2), many.withThreads(3).solve(STATES).at(2));
    trained.save(folder.resolve("pinn.json"));
    for (Engine engine : Engine.values()) {
      assertArrayEquals(
          trained.at(1.7), TrainedPinn.load(folder.resolve("pinn.json"), engine).at(1.7), 1e-12);
    }
  }

  @ParameterizedTest
  @MethodSource("builtIn")
  void eachSolvesADoseAThresholdAndABackwardProblemAndKnowsItsError(Pinn part) {
    Pinn pinn = part.withTraining(Training.reduced().withEpochs(500));
    Ode dosed =
        Problem.parse("x' = -if(x > 2, 2, 1)*x; x(0) = 1; dose 3 into x at 0.7; T = 2").equations();
    double crossing = 0.7 + Math.log((Math.exp(-0.7) + 3) / 2) / 2;
    TrainedPinn trained = pinn.solve(dosed);
    assertEquals(2 * Math.exp(crossing - 2), trained.at(2)[0], 3e-3);
    Ode backward = Ode.of(2, 0, new double[] {1}, (t, y) -> new Gradient[] {y[0].multiply(t)});
    trained = pinn.solve(backward);
    double error = trained.distanceFrom(t -> new double[] {Math.exp(t * t / 2 - 2)});
    assertTrue(error < 3e-3, "" + error);
    assertEquals(1, trained.errorEstimate() / error, 0.05);
  }

  @Test
  void thePapersPartsAndAUsersCopyOfThemKeepTheBits() {
    Pinn plain = Pinn.hard().withTraining(BRIEF);
    Pinn named =
        plain
            .withActivation(Activation.named("tanh"))
            .withSampling(Sampling.named("even"))
            .withWeighting(Weighting.named("even"))
            .withOptimizer(Optimizer.named("adam"))
            .withTrialFactor(TrialFactor.named("linear"));
    assertEquals(plain.settings(), named.settings());
    double[] expected = plain.solve(STATES).at(2);
    assertArrayEquals(expected, named.solve(STATES).at(2));
    assertArrayEquals(expected, plain.withWindowEdges(0, 0.5, 1, 1.5).solve(STATES).at(2));
    Pinn own =
        plain
            .withActivation(z -> z.tanh())
            .withSampling((n, random, residual) -> Sampling.EVEN.shares(n, random, residual))
            .withWeighting((equation, share, earlier) -> 1)
            .withOptimizer((f, rate) -> Optimizer.ADAM.minimise(f, rate))
            .withTrialFactor(s -> s);
    assertArrayEquals(expected, own.solve(STATES).at(2), 1e-10);
  }

  @Test
  void theGradientMatchesFiniteDifferencesForEveryActivationFactorAndWeight() {
    double[] times = {1, 0.9, 0.8, 0.7, 0.6};
    double[] anchor = {1.2, 1.1};
    double[] ones = {1, 1};
    var settings = new PinnSettings(true, 1);
    settings.weighting = (equation, share, earlier) -> 1 + equation + share;
    for (Activation sigma : List.of(Activation.SIN, Activation.SWISH, z -> z.atan())) {
      Shape shape = new Shape(2, 4, 2, sigma);
      double[] w = shape.randomWeights(new SplittableRandom(1));
      Window window =
          new Window(1, 0.6, true, 0.8, 3, anchor, ones, shape, w)
              .withFactor(TrialFactor.EXPONENTIAL, -1);
      assertEquals(-(1 - Math.exp(-0.3)), window.factor(0.7), 1e-15);
      var task = new TrainingLog.Subproblem(STATES::at, times, anchor, List.of());
      for (Backend backend : List.of(Backend.vector(), Backend.torch())) {
        try (Network network = backend.open(shape, w, window.inputs(times), 1)) {
          double loss =
              network.lossAndGradient(new ResidualLoss(task, window, settings.terms(), 1, ones));
          assertEquals(lossByHand(window, times), loss, 1e-7);
          double[] gradient = network.gradient();
          for (int i = 0; i < w.length; i++) {
            double middle = w[i];
            w[i] = middle + 1e-4;
            double up = lossByHand(window, times);
            w[i] = middle - 1e-4;
            assertEquals((up - lossByHand(window, times)) / 2e-4, gradient[i], 1e-5);
            w[i] = middle;
          }
        }
      }
    }
  }

  private static double lossByHand(Window window, double[] times) {
    double loss = 0;
    double[] rate = new double[2];
    for (int i = 0; i < times.length; i++) {
      STATES.at(times[i]).evaluate(window.at(times[i]), rate, null);
      for (int j = 0; j < 2; j++) {
        double slope = (window.at(times[i] + 1e-5)[j] - window.at(times[i] - 1e-5)[j]) / 2e-5;
        loss += (1 + j + i / 4.0) * Math.pow(slope - rate[j], 2) / times.length;
      }
    }
    return loss;
  }

  @Test
  void theBuiltInFunctionsHaveTheirClosedForms() {
    for (double z : new double[] {-800, -3, 0.4, 800}) {
      var swish = Activation.SWISH.apply(new UnivariateDerivative2(z, 1, 0));
      double logistic = 1 / (1 + Math.exp(-z));
      assertEquals(z * logistic, swish.getValue(), 1e-14);
      assertEquals(logistic * (1 + z * (1 - logistic)), swish.getFirstDerivative(), 1e-14);
    }
    double half = Math.sqrt(0.5) / 2;
    var random = new SplittableRandom(1);
    assertArrayEquals(
        new double[] {0.5 - half, 0.5, 0.5 + half},
        Sampling.CHEBYSHEV.shares(3, random, s -> 1),
        1e-15);
    // With |R| = 2s the density is (2s + 1)/2, whose integral is (s² + s)/2.
    double[] shares = Sampling.ADAPTIVE.shares(49, random, s -> 2 * s);
    for (int i = 0; i < shares.length; i++) {
      assertEquals((i + 1) / 50.0, (shares[i] * shares[i] + shares[i]) / 2, 1e-4);
    }
    assertArrayEquals(new double[] {0.25, 0.5, 0.75}, Sampling.ADAPTIVE.shares(3, random, s -> 0));
    assertEquals(Math.exp(-3), Weighting.CAUSAL.of(0, 0.5, 0.3), 1e-15);
  }

  @Test
  void aWeightingSeesTheLossBeforeEachPointAndASamplingSeesTheResidual() {
    Ode ode = Ode.of(0, 1, new double[] {1}, (t, y) -> new Gradient[] {y[0].negate()});
    Pinn pinn = Pinn.hard(1).withTraining(BRIEF.withPoints(6));
    List<Double> earliers = new ArrayList<>();
    List<Double> losses = new ArrayList<>();
    double[] squares = new double[6];
    pinn.withWeighting((equation, share, earlier) -> earliers.add(earlier) ? 1 : 0)
        .withSampling(
            (n, random, residual) -> {
              Arrays.setAll(squares, i -> Math.pow(residual.applyAsDouble(i / 5.0), 2));
              return Sampling.EVEN.shares(n, random, residual);
            })
        .withOptimizer((f, rate) -> assertTrue(f.next() && f.next() && losses.add(f.loss())))
        .solve(ode);
    assertEquals(Arrays.stream(squares).average().orElseThrow(), losses.get(0), 1e-12);
    for (int i = 0; i < 6; i++) {
      double before = Arrays.stream(squares, 0, i).sum() / 6;
      assertEquals(before, earliers.get(earliers.size() - 6 + i), 1e-12);
    }
  }

  @Test
  void lbfgsGoesFarBeyondAdamOnASmoothProblemInTheSameEpochs() {
    var exact = Classical.solver().solve(STATES);
    TrainedPinn trained = REDUCED.withOptimizer(Optimizer.ADAM_LBFGS).solve(STATES);
    assertTrue(trained.distanceFrom(exact) < REDUCED.solve(STATES).distanceFrom(exact) / 20);
    assertTrue(trained.losses().stream().allMatch(loss -> loss.epoch() < 1500));
  }

  @Test
  void aUsersOptimizerMovesTheWeightsOnBothEngines() {
    Optimizer descent =
        (f, rate) -> {
          while (f.next()) {
            double[] w = f.weights();
            double[] g = f.gradient();
            Arrays.setAll(w, i -> w[i] - rate * g[i]);
            f.setWeights(w);
          }
        };
    Pinn pinn = Pinn.soft(1).withTraining(BRIEF.withLearningRate(1e-3)).withOptimizer(descent);
    double[] losses = pinn.solve(STATES).lossCurve()[1];
    for (int epoch = 1; epoch < 40; epoch++) {
      assertTrue(losses[epoch] < losses[epoch - 1]);
    }
    assertArrayEquals(losses, pinn.withEngine(Engine.TORCH).solve(STATES).lossCurve()[1], 1e-10);
  }

  @Test
  void aUsersPartIsNeitherStoredNorSaved() {
    Pinn brief = Pinn.hard().withTraining(BRIEF);
    Path run = folder.resolve("run");
    for (Pinn own :
        List.of(
            brief.withActivation(z -> z.atan()),
            brief.withSampling((n, random, residual) -> random.doubles(n).toArray()),
            brief.withWeighting((equation, share, earlier) -> 2 - share),
            brief.withOptimizer((f, rate) -> Optimizer.ADAM.minimise(f, rate / 2)),
            brief.withTrialFactor(s -> s.tanh()))) {
      assertMentions(own.label(), "user's");
      assertRefused(
          () -> Descent.published().using(own).storedIn(run).solve(PAPER),
          "user's",
          "cannot be stored");
      assertRefused(
          () -> Simulation.using(own).storedIn(run).run(PAPER, PAPER.start("early")), "user's");
      assertFalse(Files.exists(run));
    }
    assertRefused(
        () -> brief.withActivation(z -> z.atan()).solve(STATES).save(run), "cannot be saved");
  }

  @Test
  void aStoredRunNoticesAnotherPart() {
    Descent descent = Descent.published().withMesh(20).withMaxIterations(0).storedIn(folder);
    Pinn pinn = Pinn.hard().withTraining(BRIEF).withWeighting(Weighting.causal(2));
    descent.using(pinn).solve(PAPER);
    Stream.concat(
            builtIn(), Stream.of(pinn.withWeighting(Weighting.causal(3)), pinn.withWarmStart()))
        .forEach(
            other ->
                assertRefused(
                    () -> descent.using(other.withTraining(BRIEF)).solve(PAPER), " was "));
  }

  @Test
  void labelsCountTheWindowsThatWereUsed() {
    var early = PAPER.start("early");
    TrainedPinn trained = Pinn.hard(4).solve(PAPER.equations(early));
    int used = trained.windows().length - 1;
    assertTrue(used > 4);
    assertEquals("hard, at least 4 windows, fast training", Pinn.hard(4).label());
    assertEquals("hard, " + used + " windows, fast training", trained.label());
    String label = Simulation.using(Pinn.hard(4)).run(PAPER, early).label();
    assertTrue(Integer.parseInt(label.split(" ", -1)[1]) > 4, label);
    Ode dosed = Problem.parse("x' = -x; x(0) = 1; dose 1 into x at 0.3; T = 2").equations();
    assertMentions(Pinn.hard(2).withTraining(BRIEF).solve(dosed).label(), "3 windows");
  }

  @Test
  void fastTrainingKeepsGivenEdgesAndRefusesTheOtherPartsByName() {
    double[] windows = Pinn.hard().withWindowEdges(0.123).solve(STATES).windows();
    assertTrue(Arrays.binarySearch(windows, 0.123) > 0);
    Pinn fast = Pinn.hard();
    assertRefused(() -> fast.withActivation(Activation.SIN).solve(STATES), "activation", "sin");
    assertRefused(() -> fast.withSampling(Sampling.RANDOM).solve(STATES), "sampling", "random");
    assertRefused(() -> fast.withWeighting(Weighting.CAUSAL).solve(STATES), "weighting", "causal");
    assertRefused(() -> fast.withOptimizer(Optimizer.ADAM).solve(STATES), "optimizer", "adam");
    assertRefused(
        () -> fast.withTrialFactor(TrialFactor.EXPONENTIAL).solve(STATES), "trial factor");
  }

  @Test
  void badPartsAreRefusedByCause() {
    assertRefused(() -> Activation.named("sine"), "Did you mean sin");
    assertRefused(() -> REDUCED.withWindowEdges(1, 0.5), "after the one before");
    assertRefused(() -> REDUCED.withWindowEdges(Double.NaN), "finite");
    assertRefused(() -> REDUCED.withWindowEdges(3).solve(STATES), "from 0 to 2");
    assertRefused(() -> Pinn.hard(4).withWindowEdges(1).solve(STATES), "make 2 windows");
    assertRefused(() -> REDUCED.withTrialFactor(s -> s.exp()), "at 0");
    assertRefused(() -> REDUCED.withTrialFactor(s -> s.square()), "derivative");
    assertRefused(() -> Pinn.soft().withTrialFactor(TrialFactor.EXPONENTIAL), "hard");
    assertRefused(
        () -> REDUCED.withWeighting(Weighting.byEquation(1, 2, 3)).solve(STATES), "3 weights");
    assertRefused(() -> REDUCED.withWeighting((j, s, e) -> -1).solve(STATES), "a weight");
    assertRefused(
        () -> REDUCED.withSampling((n, random, r) -> new double[1]).solve(STATES), "30 shares");
    assertRefused(() -> REDUCED.withOptimizer((f, rate) -> {}).solve(STATES), "next()");
    assertRefused(
        () -> REDUCED.withOptimizer((f, rate) -> f.setWeights(new double[1])).solve(STATES),
        "weights");
  }

  @Test
  void partsThatTrainNothingEndInAWarningAndNotInSilence() {
    for (Pinn pinn :
        List.of(
            REDUCED.withWeighting((equation, share, earlier) -> 0),
            REDUCED.withActivation(z -> z.multiply(0)),
            REDUCED.withSampling((n, random, residual) -> new double[n]))) {
      assertFalse(
          pinn.withTraining(Training.reduced().withEpochs(200)).solve(STATES).warnings().isEmpty(),
          pinn.label());
    }
  }
}
