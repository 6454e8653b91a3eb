package gliopinn.control;

import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.Fixtures;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.Training;
import gliopinn.report.Figures;
import gliopinn.report.ScheduleFile;
import gliopinn.report.Tables;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShorthandsTest {
  private static final String TEXT =
      """
      x' = u - x;  y' = x;  x(0) = 1;  y(0) = 0;  k = 2;  T = 2
      control 0 <= u <= 1
      minimize integral((x - 0.7)^2 + u^2/10) + y(T)/10
      n = k*x + y + u*t;  quiet = 3*x
      """;
  private static final String LABEL = "label n \"all n\"\n";

  @TempDir Path folder;

  private static void assertShorthand(Result r, double k) {
    double[] t = r.column("t");
    double[] expected = new double[t.length];
    Arrays.setAll(expected, i -> k * r.column("x")[i] + r.column("y")[i] + r.column("u")[i] * t[i]);
    assertArrayEquals(expected, r.column("n"), 1e-12);
    assertEquals(List.of("n"), r.shorthands());
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "n <= 3.2",
        "x <= 1.1; choose 1 <= T <= 3",
        "choose 1 <= k <= 3; k*x(T) >= 1.5; minimize integral(u^2 + x^2) + k",
        "dose 0.2 into x at 1",
        "maximize -integral((x - 0.7)^2 + u^2)"
      })
  void aLabelledShorthandIsAColumnInEveryForm(String more) throws Exception {
    Problem problem = Problem.parse(TEXT + LABEL).withStatements(more);
    Descent descent = Descent.converged().withIterates().storedIn(folder);
    Result best = descent.solve(problem);
    double k = best.chosen().getOrDefault("k", 2.0);
    assertShorthand(best, k);
    assertShorthand(Result.load(folder), k);
    assertArrayEquals(best.column("n"), Fixtures.column(folder.resolve("trajectory.csv"), "n"));
    assertArrayEquals(best.column("n"), Tables.trajectory(best).doubleColumn("n").asDoubleArray());
    assertTrue(best.record().iterate(1).containsKey("n"));
    assertEquals(1, Figures.columns(Map.of("best", best), "n").panels().size());
    assertEquals("all n", best.label("n"));
    assertRefused(() -> best.column("quiet"), "unknown column 'quiet'", "gives it a label");
    var files = Fixtures.snapshot(folder);
    descent.solve(problem);
    assertEquals(files, Fixtures.snapshot(folder));
    Schedule read = ScheduleFile.read(folder.resolve("trajectory.csv"), problem);
    assertArrayEquals(best.column("u"), read.values(0));
  }

  @Test
  void aPinnsShorthandIsOfItsOwnStates() {
    Problem problem = Problem.parse(TEXT + LABEL);
    var rough = Pinn.soft(2).withTraining(Training.reduced().withEpochs(20));
    assertShorthand(Simulation.using(rough).run(problem, Schedule.constant(problem, 0.5)), 2);
  }

  @Test
  void aStoredRunFollowsItsModelsLabelsAndShorthands() throws Exception {
    Map<String, Function<Problem, Result>> kinds =
        Map.of(
            "one", p -> Descent.converged().storedIn(folder.resolve("one")).solve(p),
            "cut",
                p ->
                    Descent.published()
                        .withMaxIterations(2)
                        .storedIn(folder.resolve("cut"))
                        .solve(p),
            "many",
                p -> Descent.converged().withStarts(2).storedIn(folder.resolve("many")).solve(p),
            "plain",
                p ->
                    Simulation.classical()
                        .storedIn(folder.resolve("plain"))
                        .run(p, Schedule.constant(p, 1)));
    for (var kind : kinds.entrySet()) {
      Path in = folder.resolve(kind.getKey());
      Result first = kind.getValue().apply(Problem.parse(TEXT));
      assertEquals(List.of(), first.shorthands());
      assertShorthand(kind.getValue().apply(Problem.parse(TEXT + LABEL)), 2);
      Result edited = kind.getValue().apply(Problem.parse(TEXT.replace("k*x", "5*x") + LABEL));
      assertShorthand(edited, 5);
      assertShorthand(Result.load(in), 5);
      assertArrayEquals(edited.column("n"), Fixtures.column(in.resolve("trajectory.csv"), "n"));
      assertEquals(Fixtures.json(first), Fixtures.json(kind.getValue().apply(Problem.parse(TEXT))));
    }
  }

  @Test
  void aShorthandMayBeNamedLikeAnAdjointOrAControlOrBeInfinite() {
    String more =
        "p1 = 2*x; U = 3*x; pole = log(y); label p1 \"a\"; label U \"b\"; label pole \"c\"; time = 7*t; label time \"d\"";
    Problem problem = Problem.parse(TEXT + more);
    Result best = Descent.converged().storedIn(folder).solve(problem);
    assertEquals(2, best.column("p1")[0]);
    assertEquals(Double.NEGATIVE_INFINITY, Result.load(folder).column("pole")[0]);
    assertArrayEquals(
        Descent.converged().solve(Problem.parse(TEXT)).column("p1"),
        best.column(best.adjoints().get(0)));
    Schedule read = ScheduleFile.read(folder.resolve("trajectory.csv"), problem);
    assertArrayEquals(best.column("u"), read.values(0));
    assertEquals(10, Tables.trajectory(best).columnCount());
  }
}
