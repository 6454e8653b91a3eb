package gliopinn.ode;

import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import gliopinn.Literature;
import gliopinn.pinn.Pinn;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.hipparchus.analysis.differentiation.Gradient;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What every accurate solver must do, against closed forms and published values. */
@ParameterizedClass
@MethodSource("solvers")
record SolversTest(OdeSolver solver) {
  static Stream<OdeSolver> solvers() {
    return Stream.of(Classical.solver(), Pinn.hard(), Pinn.soft());
  }

  /** A harmless first state, and a second called z that follows the given law. */
  private static Ode withLaw(
      double from, double to, double z0, BiFunction<Double, Gradient, Gradient> law) {
    return Ode.of(
            from,
            to,
            new double[] {1, z0},
            (t, y) -> new Gradient[] {y[0].negate(), law.apply(t, y[1])})
        .withNames(List.of("calm", "z"));
  }

  @Test
  void followsTheLogisticCurveBothWays() {
    Trajectory forward = solver.solve(withLaw(0, 6, 0.1, (t, z) -> z.subtract(z.square())));
    Trajectory backward = solver.solve(withLaw(0, -3, 0.1, (t, z) -> z.subtract(z.square())));
    for (double t = 0; t <= 3; t += 0.13) {
      assertEquals(1 / (1 + 9 * Math.exp(-2 * t)), forward.at(2 * t)[1], 1e-8);
      assertEquals(1 / (1 + 9 * Math.exp(t)), backward.at(-t)[1], 1e-8);
    }
    assertRefused(() -> forward.at(7), "from 0 to 6");
  }

  @Test
  void needsNoScaling() {
    for (double size : new double[] {1e-14, 1e14}) {
      for (double span : new double[] {1e-8, 1e8}) {
        Ode spring =
            Ode.of(
                0,
                5 * span,
                new double[] {size, 0},
                (t, y) ->
                    new Gradient[] {
                      y[1].multiply(size * size / span), y[0].divide(-size * size * span)
                    });
        double[] end = solver.solve(spring).at(5 * span);
        assertEquals(Math.cos(5), end[0] / size, 1e-7);
        assertEquals(-Math.sin(5), end[1] * size, 1e-7);
      }
    }
  }

  @Test
  void crossesAJumpThatNobodyAnnounced() {
    Ode ode = withLaw(0, 2, 1, (t, z) -> z.multiply(t < 0.777 ? 1 : -1));
    assertEquals(Math.exp(0.777 - 1.223), solver.solve(ode).at(2)[1], 1e-7);
  }

  @Test
  void staysAtRest() {
    assertEquals(0, solver.solve(withLaw(0, 2, 0, (t, z) -> z)).at(2)[1], 1e-14);
  }

  @Test
  void reachesThePublishedEnds() {
    assertEnds(Literature.LOTKA_VOLTERRA_END, Literature.lotkaVolterra());
    assertEnds(Literature.HIRES_END, Literature.hires());
  }

  private void assertEnds(double[] expected, Ode ode) {
    double[] end = solver.solve(ode).at(ode.end());
    for (int j = 0; j < end.length; j++) {
      assertEquals(1, end[j] / expected[j], 1e-7);
    }
  }

  private String failure(Ode ode) {
    return assertThrows(SolveException.class, () -> solver.solve(ode)).getMessage();
  }

  @Test
  void saysWhenAndWhereItBlowsUp() {
    assertMentions(
        failure(withLaw(0, 2, 1, (t, z) -> z.square())), "z blows up at t = 1,", "horizon");
    assertMentions(failure(withLaw(0, 1000, 1, (t, z) -> z)), "z blows up");
  }

  @Test
  void saysWhenAndWhereItIsNotANumber() {
    assertMentions(failure(withLaw(0, 2, -1, (t, z) -> z.log())), "rate of z is NaN", "t = 0.");
    assertMentions(
        failure(withLaw(0, 2, 1, (t, z) -> z.newInstance(Math.sqrt(1.5 - t)))),
        "rate of z is NaN",
        "t = 1.5");
    assertMentions(
        failure(withLaw(0, 2, 1, (t, z) -> z.sqrt().add(1).negate())),
        "rate of z is NaN",
        "t = 0.6137");
  }

  @Test
  @Tag("slow")
  void saysWhichStateIsTooFast() {
    assertMentions(
        failure(withLaw(0, 2, 1, (t, z) -> z.multiply(1e8 * Math.cos(1e8 * t)))),
        "too stiff or change too fast",
        "in z",
        "Try");
  }

  @Test
  void stopsWhenInterrupted() {
    Thread.currentThread().interrupt();
    assertThrows(CancellationException.class, () -> solver.solve(Literature.lotkaVolterra()));
    assertFalse(Thread.interrupted());
  }

  /** Even steps can add up to a rounding short of the end, and no step may follow them. */
  @Test
  @Tag("slow")
  void endsWhereverRoundingLeavesTheLastStep() {
    SplittableRandom random = new SplittableRandom(0);
    for (int trial = 0; trial < 3000; trial++) {
      double end = random.nextDouble(1, 3);
      boolean back = trial % 2 == 0;
      Ode ode =
          Ode.of(
                  back ? end : 0,
                  back ? 0 : end,
                  new double[] {1},
                  (t, y) -> new Gradient[] {y[0].multiply(0.01)})
              .withKinks(end * random.nextInt(250) / 250);
      double last = Classical.solver().solve(ode, 0, back, new double[0]).at(ode.end())[0];
      assertEquals(Math.exp(0.01 * (back ? -end : end)), last, 1e-12);
    }
  }
}
