package gliopinn.report;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;

import gliopinn.control.Descent;
import gliopinn.control.Problem;
import gliopinn.internal.Warnings;
import gliopinn.ode.Classical;
import gliopinn.ode.SolveException;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class BatchTest {
  private static final List<Double> HORIZONS = List.of(0.5, 2.0, 0.75, -1.0);
  private final List<String> warnings = new CopyOnWriteArrayList<>();

  /** The solution 1/(1 − t) blows up at t = 1. */
  private static double end(double horizon) {
    var ode = Problem.parse("x' = x^2; x(0) = 1; T = 1").with("T", horizon).equations();
    return Classical.solver().solve(ode).at(horizon)[0];
  }

  @Test
  void aFailureNamesItsItemAndKeepsItsType() {
    var failure =
        assertThrows(
            SolveException.class, () -> Batch.named(HORIZONS, t -> "to " + t, BatchTest::end));
    assertMentions(failure.getMessage(), "to 2.0: x blows up", "Batch.attempt");
    assertRefused(() -> Batch.map(List.of(0.5, -1.0), BatchTest::end), "item 2 of 2: T");
    assertThrows(
        ArithmeticException.class,
        () ->
            Warnings.diverted(
                warnings::add, () -> Batch.named(List.of(1, 0), n -> "n = " + n, n -> 1 / n)));
    assertMentions(warnings.get(0), "n = 0: java.lang.ArithmeticException");
  }

  @Test
  void anAttemptGivesTheOtherResultsAndWarnsOfEachFailure() {
    var outcome =
        Warnings.diverted(
            warnings::add, () -> Batch.attempt(HORIZONS, t -> "to " + t, BatchTest::end));
    assertEquals(List.of("to 0.5", "to 0.75"), List.copyOf(outcome.results().keySet()));
    assertEquals(4, outcome.results().get("to 0.75"), 1e-8);
    assertEquals(List.of("to 2.0", "to -1.0"), List.copyOf(outcome.failures().keySet()));
    assertInstanceOf(SolveException.class, outcome.failures().get("to 2.0"));
    assertMentions(String.join("\n", warnings), "(to 2.0): no result: x blows up", "(to -1.0)");
  }

  @Test
  void anInterruptIsNoFailureOfAnItem() {
    for (var items : List.of(List.of(1), List.of(1, 2))) {
      Thread.currentThread().interrupt();
      assertThrows(
          CancellationException.class,
          () -> Batch.attempt(items, n -> "" + n, n -> Descent.published().solve(PAPER)));
      Thread.interrupted();
    }
  }
}
