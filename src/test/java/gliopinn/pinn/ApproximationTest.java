package gliopinn.pinn;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.control.Descent;
import gliopinn.control.Problem;
import gliopinn.control.Result;
import gliopinn.ode.Classical;
import gliopinn.ode.Ode;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import gliopinn.ode.Trajectory;
import gliopinn.report.Figures;
import gliopinn.report.Tables;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.analysis.differentiation.Gradient;
import org.junit.jupiter.api.Test;

/** The estimate and the bound, for functions that the library did not train. */
class ApproximationTest {
  private static Ode decay(double from, double to) {
    return Ode.of(
        from, to, new double[] {Math.exp(-from)}, (t, y) -> new Gradient[] {y[0].negate()});
  }

  private static Approximation of(
      Ode ode, DoubleUnaryOperator y, DoubleUnaryOperator dy, double... edges) {
    return Approximation.of(
        "mine",
        ode,
        t -> new double[] {y.applyAsDouble(t)},
        t -> new double[] {dy.applyAsDouble(t)},
        edges);
  }

  @Test
  void theEstimateIsTheClosedFormAndTheBoundIsAboveIt() {
    var random = new SplittableRandom(1);
    for (int trial = 0; trial < 12; trial++) {
      double size = Math.pow(10, random.nextDouble(-8, -2));
      double w = random.nextDouble(1, 20);
      Approximation judged =
          of(
              trial % 2 == 0 ? decay(0, 2) : decay(2, 0),
              t -> Math.exp(-t) + size * Math.cos(w * t),
              t -> -Math.exp(-t) - size * w * Math.sin(w * t));
      double error = size * Math.sqrt(1 + Math.sin(4 * w) / (4 * w));
      assertEquals(1, judged.errorEstimate() / error, 0.01);
      assertEquals(1, judged.errorBound().lipschitz(), 1e-9);
      assertTrue(judged.errorBound().theorem() > error);
    }
  }

  @Test
  void anotherSolutionOfTheSameEquationsIsSeenToBeWrong() {
    Approximation zero = of(decay(0, 2), t -> 0, t -> 0);
    assertEquals(Math.sqrt((1 - Math.exp(-4)) / 2), zero.errorEstimate(), 1e-3);
    assertMentions(zero.toString(), "mine on 1 window", "cannot be trusted");
    assertMentions(Tables.errors("", List.of(zero)).print(), "mine");
    assertEquals(1, Figures.errors(List.of(zero)).panels().size());
  }

  @Test
  void aJumpCountsOnceItsEdgeIsGivenAndADoseIsNoJump() {
    DoubleUnaryOperator y = t -> Math.exp(-t) * (t < 1 ? 1 : 1.01);
    DoubleUnaryOperator dy = t -> -y.applyAsDouble(t);
    assertRefused(() -> of(decay(0, 2), y, dy), "not that of the states", "edges");
    double error = 0.01 * Math.sqrt((Math.exp(-2) - Math.exp(-4)) / 2);
    assertEquals(1, of(decay(0, 2), y, dy, 1).errorEstimate() / error, 0.01);
    Ode dosed =
        Problem.parse("x' = -x; x(0) = 1; dose 0.01*exp(-1) into x at 1; T = 2").equations();
    assertEquals(0, of(dosed, y, dy).errorEstimate(), 1e-12);
  }

  @Test
  void aFalseDerivativeOrAFalseShapeIsRefused() {
    // The equations' own right side gives any function a residual of 0.
    assertRefused(() -> of(decay(0, 2), t -> 1 - t / 3, t -> t / 3 - 1), "not that of the states");
    Trajectory two = t -> new double[2];
    assertRefused(() -> Approximation.of("mine", decay(0, 2), two, two), "number of its states");
    assertThrows(SolveException.class, () -> of(decay(0, 2), t -> Math.sqrt(1 - t), t -> 0));
  }

  @Test
  void aSolverThatReturnsOneDrivesADescentAndIsJudged() {
    double ripple = 1e-5;
    OdeSolver mine =
        (ode, draw, adjoint, warmStart) -> {
          Trajectory exact = Classical.solver().solve(ode);
          return Approximation.of(
              "mine",
              ode,
              t -> new double[] {exact.at(t)[0] + ripple * Math.sin(Math.PI * t), exact.at(t)[1]},
              t -> {
                double[] rate = new double[2];
                ode.at(t).evaluate(exact.at(t), rate, null);
                return new double[] {rate[0] + ripple * Math.PI * Math.cos(Math.PI * t), rate[1]};
              });
        };
    Descent descent = Descent.published().withMesh(40).withMaxIterations(5);
    Result result = descent.using(mine).solve(PAPER);
    assertEquals(descent.solve(PAPER).cost(), result.cost(), 1e-3);
    assertEquals(ripple, result.errorEstimate().orElseThrow(), ripple / 50);
    assertTrue(result.errorBound().orElseThrow() > ripple);
  }
}
