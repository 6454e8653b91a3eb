package gliopinn.control;

import static gliopinn.Fixtures.assertMentions;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Constrained problems whose optimum rests on a corner of abs, max or min. */
class CornersTest {
  private static final String CART =
      "x' = v; v' = u; x(0) = 0; v(0) = 0; v(T) = 0; control -1 <= u <= 1; ";
  private static final String FUEL = CART + "x(T) = 1; T = 3; minimize integral(abs(u))";
  private static final String TANK = CART + "T = 4; integral(abs(u)) <= 1; maximize x(T)";

  /** The cart pushes for a time s, coasts, and brakes for as long: it travels s(T − s). */
  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '"',
      value = {
        FUEL + " @ 0 @ 0.76393202",
        FUEL + " @ 6 @ 0.8",
        TANK + " @ 0 @ 1.75",
        TANK + " @ 6 @ 1.6666667",
        CART + "x(T) = 1; T = 3; choose T >= 1; minimize T + integral(abs(u)) @ 0 @ 3.4641016",
        CART + "x(T) = 1; T = 3; choose T >= 1; integral(abs(u)) <= 1; minimize T @ 0 @ 2.5",
        CART + "x(T) = 1; T = 3; minimize integral(max(u, 0)) @ 0 @ 0.38196601",
        CART + "x(T) = 1; T = 3; maximize integral(min(u, 0)) @ 0 @ -0.38196601",
        CART + "x(T) = 1; T = 3; fuel = abs(u); maximize integral(-2*fuel) @ 0 @ -1.5278640",
        "x' = u; x(0) = 0; x(T) = 1; T = 2; control u; integral(abs(x)) <= 0.1; minimize integral(u^2) @ 0 @ 4.4444444"
      })
  @Tag("slow")
  void agreesWithAClosedForm(String text, int steps, double expected) {
    for (OdeSolver solver : ConstraintsTest.BOTH) {
      Descent descent = Descent.converged().using(solver);
      Result best =
          ConstraintsTest.solved(
              steps == 0 ? descent : descent.withSteps(steps), Problem.parse(text));
      assertEquals(1, best.exactCost() / expected, 2e-5);
    }
  }

  /** With fuel f the cart travels f(T − f/2)/2, whose slope is (T − f)/2. */
  @Test
  void showsOnlyTheUsersOwnControlsAndConstraints() {
    Result best = Descent.converged().withStarts(3).solve(Problem.parse(TANK));
    assertEquals(1, best.schedule().at(0).length);
    assertEquals(2, best.constraints().size());
    assertEquals(1.5, best.constraints().get(1).price(), 2e-3);
    assertEquals(1, best.optima().size());
  }

  @Test
  void tooLittleFuelIsNamedInTheUsersWords() {
    Problem far = Problem.parse(TANK + "; x(T) >= 3");
    String message =
        assertThrows(SolveException.class, () -> Descent.converged().solve(far)).getMessage();
    assertMentions(message, "is missed by");
    assertEquals(-1, message.indexOf("the term"), message);
  }

  @Test
  void aRunThatWasCutShortResumes(@TempDir Path folder) {
    Problem problem = Problem.parse(FUEL);
    Descent stored = Descent.converged().storedIn(folder);
    assertEquals(Stop.MAX_ITERATIONS, stored.withMaxIterations(3).solve(problem).stop());
    Result resumed = stored.solve(problem);
    assertEquals(Descent.converged().solve(problem).cost(), resumed.cost());
    assertEquals(List.of(), resumed.warnings());
  }
}
