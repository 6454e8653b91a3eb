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
import gliopinn.internal.Text;
import gliopinn.ode.Classical;
import gliopinn.ode.Ode;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import gliopinn.ode.Trajectory;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.Training;
import gliopinn.report.Figures;
import gliopinn.report.Tables;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.analysis.differentiation.Gradient;
import org.hipparchus.util.MathArrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Answers that are easily wrong and yet look converged. */
class TrustTest {
  private static final String RAMP = "x' = u; x(0) = 0; T = 1; control 0 <= u <= 1; ";
  private static final String DECAY = "x' = -u*x; x(0) = 1e9; T = 1; control 0 <= u <= 100; ";
  private static final Pinn ADAM = Pinn.hard(4).withTraining(Training.reduced());

  @TempDir Path folder;

  private static Path file(String name) {
    return Fixtures.RESOURCES.resolve("trust").resolve(name + ".model");
  }

  private static Result solve(String text) {
    return ConstraintsTest.solved(Descent.converged(), Problem.parse(text));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "dose-at-end",
        "fixed-cost",
        "floor-of-one",
        "huge-for-none",
        "large-bystander",
        "last-cell",
        "moving-ceiling",
        "moving-rest",
        "rest-and-horizon",
        "turning"
      })
  @Tag("slow")
  void reachesTheRightAnswer(String name) throws IOException {
    String line = Files.readAllLines(file(name)).get(1);
    // A PINN's tolerance is a share of a state's largest size, which that floor is far below.
    for (OdeSolver solver : ConstraintsTest.BOTH.subList(0, name.equals("floor-of-one") ? 1 : 2)) {
      Result best =
          ConstraintsTest.solved(Descent.converged().using(solver), Problem.read(file(name)));
      for (String pair : line.replace("# expect: ", "").split(", ")) {
        String[] sides = pair.split(" = ");
        double found = sides[0].equals("J") ? best.exactCost() : best.chosen().get(sides[0]);
        assertEquals(1, found / Double.parseDouble(sides[1]), 1e-5, pair + " by " + solver.label());
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "u <= if(t < h, 0, 1); h = 0.8; choose 0 <= h <= 1; maximize x(T) | 1",
        "u <= if(h - t > 0, 1, 0); h = 0; choose 0 <= h <= 1; maximize x(T) | 1",
        "u <= if(t < T/2, 0, 1); choose 0.1 <= T <= 5; maximize x(T) - T^2/4 | 0.25",
        "u <= if(t < 0.6, 0, 1); choose 0.1 <= T <= 5; maximize x(T) - T^2/4 | 0.4",
        "u <= if(0 <= t < 2*h, 0, 1); h = 0.4; choose 0.1 <= h <= 0.45; maximize x(T) | 0.8",
        "u <= if(a < t < a + 0.2, 0, 1); a = 0.2; choose 0.05 <= a <= 0.75; maximize integral(u*(1 + (t - 0.5)^2)) | 0.88266667"
      })
  @Tag("slow")
  void followsALimitWhoseJumpMoves(String more, double cost) {
    assertEquals(cost, solve(RAMP + more).exactCost(), 1e-7);
  }

  @Test
  void refusesAMovingJumpThatItCannotFollow() {
    String h = "; h = 0.1; choose 0.05 <= h <= 0.15; maximize x(T)";
    assertRefused(
        () -> solve(RAMP + "u <= if(mod(t, 0.2) < h, 0, 1)" + h), "mod(t, 0.2)", "choice");
    assertRefused(() -> solve(RAMP + "u <= if(x > 0.5, 0.2, 1)" + h), "x > 0.5", "state");
    assertRefused(() -> solve(RAMP + "u <= if(t < 20*h, 0, 1)" + h), "outside the horizon");
    assertRefused(() -> solve(RAMP + "u <= if(t < h, 0, 1); dose 1 into x at 0.5" + h), "dose 1");
    Problem rest = Problem.parse(RAMP + "u <= if(t < h, 0, 1)" + h);
    assertRefused(() -> Descent.converged().withSteps(4).solve(rest), "steps");
    Result past =
        Descent.converged()
            .solve(Problem.parse(RAMP + "u <= if(t < h, 1, 0); h = 0.5; choose h; maximize x(T)"));
    assertEquals(Stop.STALLED, past.stop());
    assertMentions(past.warnings().toString(), "out of the horizon");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "y' = 0; y(0) = 1; x(T) <= y(T) | 1",
        "1e-9 >= x(T)/1e9 | 1",
        "x <= if(t < 0.9, 1e10, 1) | 0.9"
      })
  @Tag("slow")
  void measuresAConstraintWhereItApplies(String limit, double time) {
    double cost = Math.pow(Math.log(1e9), 2) / time;
    assertEquals(cost, solve(DECAY + "minimize integral(u^2); " + limit).exactCost(), 1e-6 * cost);
    Problem problem = Problem.parse(DECAY + limit);
    assertFalse(
        Simulation.classical()
            .run(problem, Schedule.constant(problem, 20))
            .constraints()
            .get(0)
            .met());
  }

  @Test
  void aShiftedLimitIsBrokenByTheSameAmount() {
    Problem problem = Problem.parse("x' = 1; x(0) = 1e6; T = 1; x <= 1e6 + 0.99");
    assertFalse(
        Simulation.classical().run(problem, Schedule.constant(problem)).constraints().get(0).met());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "h' = 0; h(0) = 1e15; minimize h(T) + miss(T)",
        "minimize 2*(miss(T) + k - k + 1e15)",
        "h' = -h; h(0) = 1e5; minimize integral(h) + miss(T)",
        "h' = 1e5 - 2*k*x*(x - 0.5); h(0) = 0; minimize h(T)"
      })
  void aLargeFixedPartOfTheCostMovesNoChoice(String cost) {
    String model = "x' = -k*x; x(0) = 1; T = 1; k = 0.1; choose 0 <= k <= 5; miss = (x - 0.5)^2; ";
    assertEquals(Math.log(2), solve(model + cost).chosen().get("k"), 1e-4);
  }

  @Test
  void aCostThatHardlyChangesIsNotConfirmed() {
    Result best =
        Descent.converged()
            .solve(
                Problem.parse(
                    "x' = (u - 0.3)^2; x(0) = 1e13; T = 1; control 0 <= u <= 1; minimize x(T)"));
    assertEquals(Stop.STALLED, best.stop());
    assertMentions(best.warnings().toString(), "large constant");
  }

  @Test
  @Tag("slow")
  void resumesWithAConstantAndAMovingJump() throws IOException {
    Problem problem =
        Problem.parse(
            RAMP + "u <= if(t < 0.6, 0, 1); choose 0.8 <= T <= 5; maximize x(T) - T^2/4 + 1e9");
    Result whole = Descent.converged().solve(problem);
    Descent stored = Descent.converged().storedIn(folder);
    stored.withMaxIterations(3).solve(problem);
    Result resumed = stored.solve(problem);
    assertArrayEquals(whole.history(), resumed.history());
    assertEquals(whole.chosen(), resumed.chosen());
    assertEquals(5, Result.load(folder).starts());
    var before = Fixtures.snapshot(folder);
    assertEquals(Fixtures.json(resumed), Fixtures.json(stored.solve(problem)));
    assertEquals(before, Fixtures.snapshot(folder));
  }

  @Test
  @Tag("slow")
  void keepsTheFirstStartWhenAnotherIsBetter() {
    Problem late = Problem.read(file("turning")).with("T", 20);
    Result best = Descent.converged().storedIn(folder).solve(late);
    assertMentions(best.toString(), "J = 4.32117", "the best of 5 starts");
    assertTrue(Result.load(folder.resolve("first")).cost() > 5);
    assertEquals(1, Descent.converged().withStarts(1).solve(late).starts());
  }

  @Test
  @Tag("slow")
  void aLimitThatNeverBindsChangesNoDigit() {
    Result best = Descent.converged().solve(PAPER.withStatements("u <= 100"));
    assertEquals(Descent.converged().solve(PAPER).cost(), best.cost());
    assertEquals(0, best.constraints().get(0).price());
  }

  @Test
  void aSimulationRefinesUnlessItsMeshIsFixed() {
    Problem problem = Problem.read(file("fast-decay"));
    Schedule none = Schedule.constant(problem);
    for (OdeSolver solver : ConstraintsTest.BOTH) {
      Result refined = Simulation.using(solver).run(problem, none);
      assertEquals(2, refined.cost(), 1e-6);
      assertEquals(2, refined.verifiedCost(), 1e-9);
      assertEquals(List.of(), refined.warnings());
    }
    Simulation stored = Simulation.classical().storedIn(folder);
    Result fixed = stored.withMesh(250).run(problem, none);
    assertEquals(6.0298, fixed.cost(), 1e-4);
    assertMentions(fixed.warnings().toString(), "too coarse");
    assertEquals(2, stored.run(problem, none).cost(), 1e-9);
    assertRefused(() -> stored.withMesh(250).run(problem, none), "refined mesh");
  }

  @Test
  @Tag("slow")
  void showsOnlyDigitsThatHold() {
    Result ripple = Descent.converged().solve(Problem.read(file("ripple")));
    assertEquals(1.18018, ripple.shownCost());
    assertMentions(ripple.toString(), "J = 1.18018 (");
    assertEquals(1.18018, Tables.results("", Map.of("ripple", ripple)).doubleColumn("J").get(0));
    Result paper = Descent.converged().solve(PAPER);
    assertEquals(paper.cost(), paper.shownCost());
    // J = tanh(T), and each digit that is shown has to be one of its.
    for (double horizon : new double[] {0.3, 1, 4, 20}) {
      String text = "x' = u; x(0) = 1; control -2 <= u <= 2; minimize integral(x^2 + u^2); T = ";
      var shown = BigDecimal.valueOf(solve(text + horizon).shownCost());
      assertEquals(
          Math.tanh(horizon), shown.doubleValue(), Math.min(1e-3, shown.ulp().doubleValue() / 2));
    }
  }

  @Test
  void aFailedTrainingLeadsWithTheVerifiedCost() {
    Result failed = Result.load(Path.of("data/runs/scs1-constant"));
    Result other = Result.load(Path.of("data/runs/hcs4-constant"));
    assertTrue(failed.failedTraining() && !other.failedTraining());
    assertTrue(failed.toString().startsWith("J = " + Text.digits(failed.verifiedCost(), 8)));
    assertMentions(failed.toString(), "training failed");
    assertMentions(Fixtures.json(failed), "\"failedTraining\": true");
    assertMentions(Figures.schedule(failed).caption(), "training failed");
    var table = Tables.results("", new TreeMap<>(Map.of("a", failed, "b", other)));
    assertEquals(List.of(failed.verifiedCost(), other.cost()), table.doubleColumn("J").asList());
    assertEquals(List.of("failed", ""), table.stringColumn("training").asList());
  }

  private static Problem inJava(DoubleUnaryOperator rate) {
    return Problem.parse("y' = k; y(0) = 0; k = 1; T = 2; control 0 <= u <= 1")
        .withState("x", 0, v -> v.get("u").add(rate.applyAsDouble(v.get("x").getValue())))
        .withRunningCost(v -> v.get("u").square())
        .withFinalCost(v -> v.get("x").negate());
  }

  @Test
  @Tag("slow")
  void catchesAThresholdInJava() {
    Problem problem = inJava(x -> x > 1 ? 2 : 1);
    Result best = Descent.converged().solve(problem);
    assertEquals(Stop.STALLED, best.stop());
    assertMentions(best.warnings().toString(), "jumps at a threshold", "if(x > 1, a, b)");
    Schedule none = Schedule.constant(problem);
    assertEquals(3, Simulation.classical().run(problem, none).finalStates().get("x"), 1e-9);
    assertRefused(() -> Simulation.classical().withAdjoints().run(problem, none), "threshold");
    var response = Response.of(problem, none, List.of("k"), Classical.solver(), 2);
    assertRefused(() -> response.derivatives("x", 2), "threshold");
  }

  @Test
  void noticesAnEditOfAJavaFormulaAlongTheRun() {
    Descent stored = Descent.converged().storedIn(folder);
    Result first = stored.solve(inJava(x -> 50));
    assertEquals(first.cost(), stored.solve(inJava(x -> 50)).cost());
    assertRefused(() -> stored.solve(inJava(x -> x > 60 ? 51 : 50)), "other formulas in Java");
    assertEquals(first.cost(), stored.solve(inJava(x -> 50)).cost());
  }

  @Test
  void tellsLambdasApart() {
    DoubleFunction<OdeSolver> off =
        by ->
            (ode, draw, adjoint, warm) -> {
              Trajectory x = Classical.solver().solve(ode);
              return t -> MathArrays.scale(1 + by, x.at(t));
            };
    Schedule start = PAPER.start("constant");
    double cost = Simulation.using(off.apply(0)).storedIn(folder).run(PAPER, start).cost();
    assertRefused(
        () -> Simulation.using(off.apply(1e-6)).storedIn(folder).run(PAPER, start), "solution");
    assertEquals(cost, Simulation.using(off.apply(0)).storedIn(folder).run(PAPER, start).cost());
  }

  @Test
  @Tag("slow")
  void adamKeepsTheJumps() {
    Problem dosed =
        Problem.parse(
            "x' = -x; x(0) = 1; D = 1; dose D into x at 1; dose D into x at 2 over 1; T = 4");
    Problem step =
        Problem.parse(
            "x' = u + if(x > h, 2, 1); x(0) = 0; h = 1; T = 2.2; control 0 <= u <= 1; minimize x(T)");
    for (Pinn pinn : List.of(ADAM, Pinn.soft(4).withTraining(Training.reduced()))) {
      var response = Response.of(dosed, Schedule.constant(dosed), List.of("D"), pinn, 4);
      double exact = Math.exp(-2.5) + Math.exp(-0.5) - Math.exp(-1.5);
      assertEquals(exact, response.derivatives("x", 3.5)[0], 5e-3);
      double[] gradient =
          Simulation.using(pinn)
              .withAdjoints()
              .run(step, Schedule.constant(step))
              .column("gradient_u");
      assertEquals(2, gradient[10], 0.02);
      assertEquals(1, gradient[240], 0.02);
      assertEquals(
          -1,
          Response.of(step, Schedule.constant(step), List.of("h"), pinn, 2).derivatives("x", 2)[0],
          0.02);
    }
    OdeSolver blind = (ode, draw, adjoint, warm) -> Classical.solver().solve(ode)::at;
    assertRefused(() -> Descent.converged().using(blind).solve(step), "stretches()");
  }

  @Test
  @Tag("slow")
  void givesNoBoundWhereTheRatesJump() {
    Problem jump = Problem.parse("x' = if(x > 1, 20, 1); x(0) = 0; T = 2");
    Ode java =
        Ode.of(
            0,
            2,
            new double[1],
            (t, y) -> new Gradient[] {y[0].newInstance(y[0].getValue() > 1 ? 20 : 1)});
    assertTrue(ADAM.solve(java).errorBound().failedAssumption().isPresent());
    for (Pinn pinn : List.of(ADAM, Pinn.hard())) {
      Result result = Simulation.using(pinn).run(jump, Schedule.constant(jump));
      assertEquals(21, result.finalStates().get("x"), 0.05);
      assertTrue(result.errorBound().isEmpty());
      assertMentions(result.toString(), "no bound", "Lipschitz");
      Ode kink = Problem.parse("x' = 1 + abs(x - 1); x(0) = 0; T = 2").equations();
      assertEquals(1, pinn.solve(kink).errorBound().lipschitz());
    }
  }

  @Test
  void projectsAControlThatLacksABound() {
    BiFunction<String, Double, Double> projected =
        (control, value) -> {
          Problem problem = Problem.parse("x' = u; x(0) = 0; T = 2; " + control);
          return Descent.converged().project(problem, Schedule.constant(problem, value)).at(1)[0];
        };
    assertEquals(5, projected.apply("control u >= 0", 5.0));
    assertEquals(0, projected.apply("control u >= 0", -5.0));
    assertEquals(-70, projected.apply("control u", -70.0));
    assertEquals(-50, projected.apply("control u; integral(u) <= -100", 5.0), 1e-9);
  }

  @Test
  void varyingAFirstValueKeepsScalingAndKinks() {
    Problem problem = Problem.parse("x' = -x; x(0) = 1; T = 2").withoutScaling().withKinks(0.7);
    Ode ode =
        Response.of(problem, Schedule.constant(problem), List.of("x(0)"), Classical.solver(), 2)
            .problem()
            .equations();
    assertFalse(ode.scaled());
    assertArrayEquals(new double[] {0, 0.7, 2}, ode.breakpoints());
  }

  @Test
  @Tag("slow")
  void tellsCloseOptimaApart() {
    Problem wells =
        Problem.parse(
            "x' = u; x(0) = 0.1; T = 1; control -2 <= u <= 2; minimize sqrt(1 + 2*(x(T)^2 - 1)^2) + 1e-4*x(T)");
    List<Optimum> optima = Descent.converged().withStarts(8).solve(wells).optima();
    assertEquals(2, optima.size());
    assertEquals(2e-4, optima.get(1).cost() - optima.get(0).cost(), 1e-6);
  }

  @Test
  @Tag("slow")
  void givesTheCleanSwitchBesideASingularArc() {
    Problem problem = PAPER.with("kappa", 2.4);
    Result best = Descent.converged().solve(problem);
    Switching found = best.switching().orElseThrow();
    assertEquals(Set.of("c"), found.singular().keySet());
    assertMentions(best.toString(), "c has a singular arc", "s switches at");
    Result fine = Descent.converged().withMesh(4000).solve(problem);
    assertEquals(problem.horizon() - fine.schedule().dose(1), found.times().get("s").get(0), 1e-3);
    var random = new SplittableRandom(1);
    for (int k = 0; k < 20; k++) {
      for (String name :
          List.of(
              "alpha", "rhoHat", "kappa", "aOx", "beta", "sC", "k1", "k2", "k3", "k4", "cMax")) {
        problem = problem.with(name, PAPER.get(name) * random.nextDouble(0.8, 1.2));
      }
      Switching each = Descent.converged().solve(problem).switching().orElseThrow();
      assertEquals(
          each.cost(), Simulation.classical().run(problem, each.schedule()).exactCost(), 1e-8);
    }
  }

  @Test
  @Tag("slow")
  void namesTheTrueCause() {
    Problem target =
        Problem.parse("x' = u; x(0) = 0; T = 1; control u; x(T) = 1; minimize integral(u^2)");
    Descent rough =
        Descent.converged().using(Pinn.hard(2).withTraining(Training.reduced().withEpochs(50)));
    String why = assertThrows(SolveException.class, () -> rough.solve(target)).getMessage();
    assertMentions(why, "not accurate enough", "fast training");
    assertFalse(why.contains("could not be met"));
  }

  @Test
  @Tag("slow")
  void theCuresInMessagesWork() {
    String model = "x' = u - x; x(0) = 2; T = 3; control 0 <= u <= 2; ";
    assertRefused(() -> Problem.parse(model + "x(2) >= 1"), "z' = if(t < 2, x', 0); z(0) = x(0)");
    Result kept =
        solve(model + "z' = if(t < 2, x', 0); z(0) = x(0); z(T) >= 1; minimize integral(u^2)");
    assertEquals(
        2 * Math.pow(1 - 2 * Math.exp(-2), 2) / (1 - Math.exp(-4)), kept.exactCost(), 1e-5);
    assertRefused(() -> Problem.parse(model + "minimize max(x)"), "m = 1; choose m; x <= m");
    assertEquals(2, solve(model + "m = 1; choose m; x <= m; minimize m").exactCost(), 1e-5);
  }
}
