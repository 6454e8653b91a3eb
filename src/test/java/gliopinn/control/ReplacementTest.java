package gliopinn.control;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplacementTest {
  private static double cost(Problem problem) {
    return Simulation.classical().run(problem, Schedule.constant(problem, 0.3, 0.2)).cost();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "u' = |u' = u*(1 - u) - c*u|du/dt = u*(1 - u) - c*u",
        "sigma' = |sigma' = -s*sigma|σ' = -s*σ",
        "rho = |rho = sigma/2|ρ = σ/2",
        "u(0) = |u(0) = 2*u0|u(0) = 2*u0",
        "kappa = |kappa = alpha/3|kappa = alpha/3",
        "control 0 <= c|control 0.1 <= c <= 2|control 0.1 <= c <= 2",
        "T = |T = 1|T = 1"
      })
  void itIsTheSameAsEditingTheText(String start, String line, String written) {
    Problem problem = PAPER.with("b", 0.5).withStatements("dose 0.1 into u at 0.5; u <= 5");
    String text = problem.statement().toString();
    var lines = text.lines().map(old -> old.startsWith(start) ? line : old);
    Problem edited = Problem.parse(String.join("\n", lines.toList()));
    Problem replaced = problem.withReplaced(written);
    assertEquals(edited.toString(), replaced.toString());
    assertEquals(cost(edited), cost(replaced));
    assertFalse(text.equals(replaced.toString()));
  }

  @Test
  void theNewEquationIsSolved() {
    Problem decay = PAPER.withStatements("k = 3").withReplaced("u' = -k*u");
    Result run = Simulation.classical().run(decay, Schedule.constant(decay));
    assertEquals(List.of("u", "sigma"), run.states());
    assertEquals(0.6 * Math.exp(-6), run.finalStates().get("u"), 1e-10);
  }

  @Test
  void aParameterThatVariesInTimeLosesItsRangeAndGainsNoConstraint() {
    Problem text = PAPER.withReplaced("k3 = 1 + t");
    assertEquals(cost(PAPER.with("k3", t -> 1 + t)), cost(text), 1e-12);
    assertEquals(List.of(), Descent.published().withMaxIterations(1).solve(text).constraints());
    assertRefused(() -> PAPER.withReplaced("k3 = -1"), "k3");
    assertRefused(() -> PAPER.withReplaced("k3 = 2").with("k3", -1), "k3");
  }

  @Test
  void aLabelOrACostReplacesTheOldOneEitherWay() {
    String text = "label σ \"air\"; minimize u(T)";
    for (Problem problem : List.of(PAPER.withStatements(text), PAPER.withReplaced(text))) {
      Result run = Simulation.classical().run(problem, Schedule.constant(problem));
      assertEquals("air", run.label("sigma"));
      assertEquals(run.finalStates().get("u"), run.cost());
    }
    assertRefused(() -> PAPER.withStatements("label u \"a\"; label u \"b\""), "set twice");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "sigam' = 1|no sigam' to replace",
        "mu = 1; u' = -mu*u|no mu to replace. Add it by withStatements",
        "c' = 1|no c' to replace",
        "control d|no d to replace",
        "u = 1|another kind",
        "c = 1|another kind",
        "control u|another kind",
        "control kappa|another kind",
        "u' = 1; u' = 2|set twice",
        "rho = u'|in a circle",
        "integral(c) <= 1|withStatements",
        "dose 1 into u at 1|withStatements",
        "choose T|withStatements"
      })
  void whatReplacesNothingIsRefused(String text, String message) {
    assertRefused(() -> PAPER.withReplaced(text), message);
  }

  @Test
  void addingDoesNotReplace() {
    assertRefused(() -> PAPER.withStatements("k1 = 0.3"), "set twice", "withReplaced");
    assertRefused(() -> PAPER.with("k3", t -> t).withReplaced("u' = 0"), "formula in Java");
  }
}
