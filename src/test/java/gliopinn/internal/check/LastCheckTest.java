package gliopinn.internal.check;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.internal.Grid;
import gliopinn.internal.language.Model;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.CostRange;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.optimize.ConstraintReport;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The check alone, on answers that no descent has made. */
class LastCheckTest {
  private static final String CART =
      "x' = v; v' = u; x(0) = 0; v(0) = 0; control -1 <= u <= 1; x(T) = 1; v(T) = 0; T = 3; choose 0.1 <= T <= 10; minimize T + 3e5";

  private static Optional<String> objection(
      String text, Map<String, Double> chosen, NodalControls u, double error) {
    var stated = new StatedProblem(new ControlProblem(Model.parse("", text)));
    Trial answer = stated.simulate(chosen, u);
    assertTrue(answer.constraints().stream().allMatch(ConstraintReport::met));
    CostRange range = stated.withCostRange().costRange;
    return new LastCheck(stated, answer, range, answer.exactCost() + error, true, 0).objection;
  }

  /** One value up to a time, and then another. */
  private static NodalControls twoLevels(double first, double until, double second, double end) {
    double[] t = Grid.withJumps(Grid.uniform(0, end, 100), new double[] {until});
    return new NodalControls(
        t, Grid.sample(time -> new double[] {time < until ? first : second}, t));
  }

  @ParameterizedTest
  @ValueSource(doubles = {2, 2.01, 3})
  void findsAShorterTimeUnderTwoEquations(double end) {
    double push = 4 / (end * end);
    var found = objection(CART, Map.of("T", end), twoLevels(push, end / 2, -push, end), 0);
    assertEquals(end > 2, found.isPresent(), "" + found);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 0.49})
  void findsABetterUseOfABudget(double first) {
    String text =
        "x' = u; x(0) = 0; T = 1; control 0 <= u <= 1; integral(u) <= 0.5; minimize integral(100*(u - 0.6)^2)";
    assertEquals(
        first != 0.5,
        objection(text, Map.of(), twoLevels(first, 0.5, 1 - first, 1), 0).isPresent());
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.2, 0.199})
  void findsSlackUnderALimit(double level) {
    String text = "x' = u; x(0) = 1e6; T = 1; control 0 <= u <= 1; x <= 1e6 + t/5; maximize x(T)";
    assertEquals(
        level < 0.2, objection(text, Map.of(), twoLevels(level, 0.5, level, 1), 0).isPresent());
  }

  @Test
  void refusesAFalseCost() {
    var found = objection(CART, Map.of("T", 2.0), twoLevels(1, 1, -1, 2), 0.01);
    assertTrue(found.orElseThrow().contains("does not confirm"));
  }
}
