package gliopinn.control;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.Fixtures;
import gliopinn.ode.OdeSolver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Answers that are easily wrong and yet look converged. */
class TrustTest {
  static final String RAMP = "x' = u; x(0) = 0; T = 1; control 0 <= u <= 1; ";
  private static final String DECAY = "x' = -u*x; x(0) = 1e9; T = 1; control 0 <= u <= 100; ";

  @TempDir Path folder;

  static Path file(String name) {
    return Fixtures.RESOURCES.resolve("trust").resolve(name + ".model");
  }

  static Result solve(String text) {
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
}
