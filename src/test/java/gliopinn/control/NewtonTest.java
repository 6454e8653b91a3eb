package gliopinn.control;

import static gliopinn.Fixtures.PAPER;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.Fixtures;
import gliopinn.internal.Grid;
import gliopinn.model.Glioblastoma;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class NewtonTest {
  private static final String SOLVERS = "gliopinn.control.DescentTest#solvers";

  /** A schedule's gradient and Hessian. */
  private static final class Point {
    final Admissible admissible;
    final double[][] gradient;
    final Hessian hessian;

    Point(Problem problem, Schedule schedule) {
      Optimality model = new Optimality(problem);
      Iterate at = Iterate.solve(model, schedule, Classical.solver(), 0, new double[0]);
      Sensitivity found = at.sensitivity(model, Classical.solver(), 0, new double[0], false);
      admissible = new Admissible(problem, schedule.times);
      gradient = found.direction();
      Expansion expansion = new Expansion(model, at, found.adjoints());
      hessian = new Hessian(expansion, schedule.times, at.states.length, gradient.length);
    }
  }

  private static double[] byNode(double[][] rows) {
    double[] flat = new double[rows.length * rows[0].length];
    Arrays.setAll(flat, k -> rows[k % rows.length][k / rows.length]);
    return flat;
  }

  private static double norm(double[] v) {
    return Math.sqrt(Grid.dot(v, v));
  }

  /** The Hessian and the gradient use different rules, so they meet as the mesh gets finer. */
  @Test
  void theHessianTendsToDifferencesOfTheGradient() {
    SplittableRandom random = new SplittableRandom(3);
    for (int trial = 0; trial < 3; trial++) {
      Problem model = Fixtures.randomModel(random);
      Problem.Formula mixed = v -> v.get("c").add(v.get("s")).multiply(v.get("u")).square();
      for (Problem problem : List.of(model, model.withRunningCost(mixed))) {
        double coarse = mismatch(problem, 100, random);
        double fine = mismatch(problem, 1600, random);
        assertTrue(fine < 1e-3 && fine < coarse / 4, coarse + ", then " + fine);
      }
    }
  }

  /** The relative error of the Hessian along a change that is pure noise. */
  private static double mismatch(Problem problem, int mesh, SplittableRandom random) {
    Schedule base =
        Schedule.sampled(problem, mesh, t -> new double[] {0.5 + 0.3 * Math.sin(3 * t), 0.4});
    double[][] way = new double[2][];
    Arrays.setAll(way, j -> random.doubles(mesh + 1, -1, 1).toArray());
    double[][][] around = new double[2][][];
    for (int side = 0; side < 2; side++) {
      double[][] moved = Admissible.plus(base.values, side == 0 ? -1e-3 : 1e-3, way);
      around[side] = new Point(problem, new Schedule(base.times, moved)).gradient;
    }
    double[] differences = byNode(Admissible.plus(around[1], -1, around[0]));
    double[] weights = Grid.weights(base.times);
    double[] product = new Point(problem, base).hessian.times(byNode(way));
    double[] error = new double[product.length];
    Arrays.setAll(error, k -> product[k] - weights[k / 2] * differences[k] / 2e-3);
    return norm(error) / norm(product);
  }

  @Test
  void eliminationSolvesTheSystemAndCountsItsNegativeEigenvalues() {
    SplittableRandom random = new SplittableRandom(4);
    int indefinite = 0;
    for (int trial = 0; trial < 10; trial++) {
      Glioblastoma model = Fixtures.randomModel(random);
      int mesh = 1 + 3 * trial;
      Hessian hessian = new Point(model, Fixtures.randomSchedule(model, mesh, random)).hessian;
      int n = 2 * (mesh + 1);
      double[] diagonal = random.doubles(n, -0.2, 1).toArray();
      double[][] dense = new double[n][];
      for (int k = 0; k < n; k++) {
        double[] unit = new double[n];
        unit[k] = 1;
        dense[k] = hessian.times(unit);
        dense[k][k] += diagonal[k];
      }
      var matrix = new Array2DRowRealMatrix(dense);
      double[] values =
          new EigenDecompositionSymmetric(matrix.add(matrix.transpose())).getEigenvalues();
      long negative = Arrays.stream(values).filter(value -> value < 0).count();
      indefinite += negative > 0 ? 1 : 0;
      Riccati riccati = new Riccati(hessian);
      assertEquals(negative, riccati.factor(diagonal, n));
      double[] right = random.doubles(n).toArray();
      assertArrayEquals(right, matrix.operate(riccati.solve(right)), 1e-8);
    }
    assertTrue(indefinite > 2);
  }

  /** With linear equations and a quadratic cost the model is exact, so its minimum has no gap. */
  @Test
  void oneStepSolvesALinearQuadraticProblemWithTwoBudgets() {
    SplittableRandom random = new SplittableRandom(5);
    for (int trial = 0; trial < 8; trial++) {
      Problem problem =
          Problem.over(3)
              .withState("x", random.nextDouble(1, 2), v -> v.get("y").subtract(v.get("u")))
              .withState("y", random.nextDouble(1, 2), v -> v.get("w").negate())
              .withControl("u", 0, 2)
              .withControl("w", -0.5, 1)
              .withBudget("u", random.nextDouble(0, 4))
              .withBudget("w", random.nextDouble(-1, 2))
              .withRunningCost(v -> v.get("x").square().add(v.get("y").square()));
      Schedule start = Schedule.constant(problem).on(Schedule.mesh(problem, 60));
      Point at = new Point(problem, start);
      double gap = at.admissible.gap(start.values, at.gradient);
      double[][] best =
          new InteriorPoint(at.admissible, at.hessian, start.values, at.gradient, gap, 1e-9 * gap)
              .minimise(1e-10 * gap)
              .orElseThrow();
      Schedule end = new Schedule(start.times, best);
      assertEquals(0, at.admissible.gap(best, new Point(problem, end).gradient) / gap, 1e-5);
      assertTrue(end.dose(0) <= problem.controls().get(0).budget() + 1e-12);
      assertTrue(end.dose(1) <= problem.controls().get(1).budget() + 1e-12);
    }
  }

  /** The cost is that of CasADi 3.8.2 with IPOPT, by multiple shooting with RK4 on mesh 2,500. */
  @ParameterizedTest
  @MethodSource(SOLVERS)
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
