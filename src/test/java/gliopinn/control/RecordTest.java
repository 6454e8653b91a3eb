package gliopinn.control;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.Fixtures;
import gliopinn.internal.Grid;
import gliopinn.internal.Rows;
import gliopinn.model.Glioblastoma;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.Training;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a descent records. {@link RecordFilesTest} has what becomes of it on disk. */
class RecordTest {
  static final Pinn BRIEF = Pinn.soft(2).withTraining(Training.reduced().withEpochs(150));

  private static List<String> terms(Result result) {
    return result.record().iterations().keySet().stream()
        .filter(h -> h.startsWith("term"))
        .toList();
  }

  private static double[] terms(Result result, int k) {
    Map<String, double[]> columns = result.record().iterations();
    return terms(result).stream().mapToDouble(term -> columns.get(term)[k]).toArray();
  }

  /** The record has every iteration, its terms add up, and its last row is the result. */
  static void assertWhole(Result result) {
    Map<String, double[]> columns = result.record().iterations();
    int last = result.iterations();
    assertArrayEquals(result.history(), columns.get("cost"));
    assertEquals(result.verifiedCost(), columns.get("verifiedCost")[last]);
    assertEquals(result.optimalityGap(), columns.get("gap")[last]);
    for (int k = result.record().unrecorded().size(); k <= last; k++) {
      double[] terms = terms(result, k);
      double size = Arrays.stream(terms).map(Math::abs).sum();
      assertEquals(k, columns.get("iteration")[k]);
      assertEquals(result.history()[k], Arrays.stream(terms).sum(), 1e-12 * size);
    }
    if (result.record().kept().contains(last)) {
      result.record().iterate(last).forEach((name, y) -> assertArrayEquals(result.column(name), y));
    }
  }

  @Test
  void thePapersSixTermsAreThoseOfItsIterates() {
    SplittableRandom random = new SplittableRandom(31);
    for (Descent rules : List.of(Descent.published(), Descent.printed(), Descent.converged())) {
      Glioblastoma p = Fixtures.randomModel(random);
      Result run = rules.withMesh(50).withMaxIterations(6).withIterates().solve(p);
      assertWhole(run);
      for (int k = 0; k <= run.iterations(); k++) {
        Map<String, double[]> at = run.record().iterate(k);
        double[] w = Grid.weights(at.get("t"));
        double[] u = Arrays.stream(at.get("u")).map(x -> x * x / 2).toArray();
        double[] off =
            Arrays.stream(at.get("sigma")).map(x -> Math.pow(x - p.get("sigmaD"), 2) / 2).toArray();
        double[] expected = {
          p.get("k1") * Grid.dot(w, u),
          p.get("k2") * Grid.dot(w, off),
          p.get("k3") * Grid.dot(w, at.get("c")),
          p.get("k4") * Grid.dot(w, at.get("s")),
          p.get("l1") * u[50],
          p.get("l2") * Math.pow(at.get("sigma")[50] - p.get("sigmaDT"), 2) / 2
        };
        assertArrayEquals(expected, terms(run, k), 1e-12);
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      value = {
        "minimize integral(0.5*(x^2 + u^2)) @ integral(0.5*x^2); integral(0.5*u^2)",
        "minimize integral(x^2 - u)/2 - x(T) + 3 @ integral(x^2/2); integral(-u/2); -x(T); 3",
        "maximize -integral(x^2 + u^2) @ integral(-x^2); integral(-u^2)",
        "minimize integral(exp(-t)*(x^2 + u^2)) @ integral(exp(-t)*(x^2 + u^2))",
        "L = x^2 + u^2; minimize integral(L) @ integral(x^2); integral(u^2)",
        "burden = x^2 + x; minimize integral(burden + u^2) @ integral(burden); integral(u^2)",
        "minimize integral(u^2 + u^2) + x(T) @ integral(u^2); integral(u^2); x(T)"
      })
  void aCostIsSplitAsItIsWritten(String cost, String expected) {
    Problem problem = Problem.parse("x' = u; x(0) = 1; T = 1; control -1 <= u <= 1;" + cost);
    Result run = Descent.converged().withIterates().solve(problem);
    assertWhole(run);
    assertEquals(
        List.of(expected.split("; ")),
        terms(run).stream().map(h -> h.replaceFirst("term \\d: ", "")).toList());
  }

  /** Each optimum has a closed form. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '"',
      value = {
        // A chosen horizon and a corner: the cart travels s(T − s) = 1 on fuel 2s, so T = √3/s.
        "x' = v; v' = u; x(0) = 0; v(0) = 0; v(T) = 0; x(T) = 1; control -1 <= u <= 1; T = 3; choose T >= 1; minimize T + integral(abs(u)) @ 1.1547005 @ 2.3094011",
        // A dose that is chosen: d²/2 + (1 − d)²/2.
        "x' = 0; x(0) = 0; T = 1; d = 0.1; choose 0 <= d <= 2; dose d into x at 0.5; minimize integral(x^2) + (1 - x(T))^2/2 @ 0.125 @ 0.125",
        // From t = 1 on x slides on 1, a quarter of the time below it.
        "x' = if(x < 1, 3, -1); x(0) = -2; T = 3; control 1 <= u <= 2; minimize integral(if(x < 1, 1, 0) + u) @ 1.5 @ 3",
        "x' = u; x(0) = 0; T = 1; control 0 <= u <= 9; maximize 4*x(T) - integral(u^2) @ -4 @ 8"
      })
  void theTermsHoldThroughEveryRewriting(String text, double first, double second) {
    for (OdeSolver solver : ConstraintsTest.BOTH) {
      Result run = Descent.converged().using(solver).withIterates().solve(Problem.parse(text));
      assertWhole(run);
      assertArrayEquals(new double[] {first, second}, terms(run, run.iterations()), 5e-3);
      run.chosen()
          .forEach(
              (name, value) ->
                  assertEquals(
                      value, run.record().iterations().get("chosen " + name)[run.iterations()]));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"late-dose", "flat-start"})
  void aRefinementAndASaddleHaveTheirRows(String name) {
    Result run = Descent.converged().withIterates().solve(DosingTest.example(name));
    assertWhole(run);
    assertEquals(run.iterations() + 1, run.record().kept().size());
    double[] steps = run.record().iterations().get("step");
    for (int k = 1; k < steps.length; k++) {
      int nodes = run.record().iterate(k).get("t").length;
      assertEquals(nodes != run.record().iterate(k - 1).get("t").length, steps[k] == 0, "at " + k);
    }
  }

  @Test
  void formulasInJavaAndStepsHaveTermsToo() {
    assertWhole(Descent.converged().withSteps(3).withIterates().solve(PAPER));
    Result varying = Descent.converged().solve(PAPER.with("k3", t -> 1 + t));
    assertWhole(varying);
    assertEquals(6, terms(varying).size());
    Result opaque = Descent.converged().solve(PAPER.withRunningCost(v -> v.get("u").square()));
    assertWhole(opaque);
    assertEquals(3, terms(opaque).size());
  }

  /** Where s is off its bounds, the published rules move it by −γ·w·∂H/∂s. */
  @Test
  void theStepIsArmijosGamma() {
    Result run = Descent.published().withIterates().solve(PAPER);
    double[] steps = run.record().iterations().get("step");
    assertEquals(
        List.of(0.0, 0.25, 0.5, 1.0), Arrays.stream(steps).boxed().distinct().sorted().toList());
    int node = 225;
    for (int k = 1; k < steps.length; k++) {
      Map<String, double[]> from = run.record().iterate(k - 1);
      double gradient = 1 - 0.4 * from.get("u")[node] * from.get("p2")[node];
      double s = run.record().iterate(k).get("s")[node];
      double moved = from.get("s")[node] - steps[k] * 0.008 * gradient;
      assertEquals(Math.max(0, Math.min(1, moved)), s, 1e-12);
    }
  }

  @Test
  void everyIterateOfAPinnIsVerified() {
    Result run = Descent.published().using(BRIEF).withMaxIterations(3).withIterates().solve(PAPER);
    assertWhole(run);
    for (int k = 0; k <= 3; k++) {
      Map<String, double[]> at = run.record().iterate(k);
      Schedule schedule = Schedule.of(at.get("t"), at.get("c"), at.get("s"));
      double verified = run.record().iterations().get("verifiedCost")[k];
      assertEquals(Simulation.classical().run(PAPER, schedule).cost(), verified, 1e-8);
      assertNotEquals(run.history()[k], verified, 1e-4);
    }
  }

  @Test
  void everySolveHasItsLossesAndTheAcceptedOnesAreMarked() {
    List<Double> seen = new ArrayList<>();
    OdeSolver watched =
        (ode, draw, adjoint, warm) -> {
          var pinn = BRIEF.solve(ode, draw, adjoint, warm);
          pinn.losses().stream().filter(l -> l.kept()).forEach(l -> seen.add(l.total()));
          return pinn;
        };
    Result run = Descent.published().using(watched).withMesh(20).solve(PAPER);
    assertArrayEquals(
        seen.stream().mapToDouble(x -> x).toArray(), run.record().losses().get("loss"));
    var rows = Rows.of(run.record().losses()).all();
    double[] steps = run.record().iterations().get("step");
    assertEquals(0, steps[run.iterations()]);
    for (int k = 0; k <= run.iterations(); k++) {
      int iteration = k;
      var own = rows.stream().filter(r -> r.get("iteration") == iteration && r.get("window") == 1);
      List<String> solves =
          own.map(
                  r ->
                      (r.get("adjoint") == 1 ? "adjoint" : "states")
                          + (r.get("accepted") == 1 ? "" : " refused"))
              .toList();
      List<String> expected = new ArrayList<>();
      for (double gamma = 1; k > 0 && gamma > steps[k] && gamma >= 0.25; gamma /= 2) {
        expected.add("states refused");
      }
      expected.addAll(k > 0 && steps[k] == 0 ? List.of("adjoint") : List.of("states", "adjoint"));
      assertEquals(expected, solves, "iteration " + k);
    }
  }

  @Test
  void keepingIteratesChangesNothing() {
    for (OdeSolver solver : List.of(Classical.solver(), Pinn.hard(), BRIEF)) {
      Descent descent = Descent.converged().using(solver).withMaxIterations(3);
      Result plain = descent.solve(PAPER);
      Result kept = descent.withIterates().solve(PAPER);
      assertEquals(plain.settings(), kept.settings());
      assertEquals(Rows.csv(plain.record().iterations()), Rows.csv(kept.record().iterations()));
      assertEquals(
          IntStream.rangeClosed(0, kept.iterations()).boxed().toList(), kept.record().kept());
      assertRefused(() -> plain.record().iterate(0), "withIterates");
      assertRefused(() -> kept.record().iterate(4), "has kept iterations 0 to ", "not 4");
    }
  }

  @Test
  void aSimulationHasItsLossesOverTheEpochs() {
    Result run = Simulation.using(BRIEF).withAdjoints().run(PAPER, PAPER.start("constant"));
    Map<String, double[]> losses = run.record().losses();
    assertEquals(2 * 2 * 150, losses.get("epoch").length);
    assertEquals(4, Arrays.stream(losses.get("kept")).sum());
    assertTrue(
        losses.get("residual of u")[0] > 0
            && Double.isNaN(losses.get("residual of the adjoint of u")[0]));
    assertMentions(
        assertThrows(IllegalStateException.class, () -> run.record().iterations()).getMessage(),
        "simulation");
  }
}
