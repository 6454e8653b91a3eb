package gliopinn.control;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static gliopinn.control.TrustTest.file;
import static gliopinn.control.TrustTest.solve;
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
import java.math.BigDecimal;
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

/** Under default settings a number is right, or it is refused by its true cause. */
class DefaultsTest {
  private static final Pinn ADAM = Pinn.hard(4).withTraining(Training.reduced());

  @TempDir Path folder;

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
