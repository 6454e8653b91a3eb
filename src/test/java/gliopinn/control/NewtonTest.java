package gliopinn.control;

import static gliopinn.Fixtures.PAPER;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.Fixtures;
import gliopinn.internal.Grid;
import gliopinn.ode.OdeSolver;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class NewtonTest {
  private static final String SOLVERS = "gliopinn.control.DescentTest#solvers";

  /** The cost is that of CasADi 3.8.2 with IPOPT, by multiple shooting with RK4 on mesh 2,500. */
  @ParameterizedTest
  @MethodSource(SOLVERS)
  @Tag("slow")
  void longHorizonsTakeFewIterations(OdeSolver solver) {
    Descent descent = Descent.converged().using(solver).withMaxIterations(25);
    for (double horizon : new double[] {4, 20, 200}) {
      Result best = descent.solve(PAPER.with("T", horizon));
      assertEquals(Stop.CONVERGED, best.stop());
      assertEquals(List.of(), best.warnings());
    }
    Result fine = descent.withMesh(2500).solve(PAPER.with("T", 20));
    assertEquals(Stop.CONVERGED, fine.stop());
    assertEquals(170.608347, fine.verifiedCost(), 1e-5);
  }

  /** Aly and Chan's problem is singular throughout: u = −sin t, at a cost of 0. */
  @ParameterizedTest
  @MethodSource(SOLVERS)
  void findsASingularControlKnownInClosedForm(OdeSolver solver) {
    Problem problem =
        Problem.over(Math.PI / 2)
            .withState("x", 0, v -> v.get("y"))
            .withState("y", 1, v -> v.get("u"))
            .withControl("u", -1, 1)
            .withRunningCost(v -> v.get("y").square().subtract(v.get("x").square()).divide(2));
    Result best = Descent.converged().using(solver).withMaxIterations(25).solve(problem);
    assertEquals(Stop.CONVERGED, best.stop());
    assertEquals(0, best.cost(), 1e-7);
    for (double t : Grid.uniform(0, Math.PI / 2, 50)) {
      assertEquals(-Math.sin(t), best.schedule().at(t)[0], 0.02);
    }
  }

  /** The cost is concave in the total dose here, which the spent budget makes harmless. */
  @Test
  void aSpentBudgetDoesNotSlowTheSteps() {
    Problem problem = Fixtures.randomModel(new SplittableRandom(27)).with("T", 8);
    assertEquals(Stop.CONVERGED, Descent.converged().withMaxIterations(25).solve(problem).stop());
  }

  @Test
  void goesOnWhereThereIsNoSecondDerivative() {
    Problem singular = PAPER.with("l1", 1).with("l2", 1);
    Problem rough =
        singular.withState(
            "z", 0, v -> v.get("z").multiply(v.get("z").getValue() > 0 ? Double.NaN : 0));
    Result best = Descent.converged().solve(rough);
    assertEquals(Stop.CONVERGED, best.stop());
    assertEquals(7.03606, best.cost(), 1e-5);
    assertTrue(best.iterations() > 2 * Descent.converged().solve(singular).iterations());
  }
}
