package gliopinn.model;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertRefused;
import static gliopinn.Fixtures.column;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.Fixtures;
import gliopinn.control.Result;
import gliopinn.control.Schedule;
import gliopinn.control.Simulation;
import gliopinn.ode.Classical;
import gliopinn.pinn.Pinn;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GlioblastomaTest {
  private static double cost(Glioblastoma model, Schedule schedule) {
    return Simulation.classical().run(model, schedule).cost();
  }

  @ParameterizedTest
  @CsvSource({"constant,40.303177", "early,85.824932", "sinusoidal,70.173672"})
  void theStartsHaveTheirReferenceCosts(String start, double cost) {
    assertEquals(cost, cost(PAPER, PAPER.start(start)), 1e-6);
    assertEquals(0.75, PAPER.start(start).dose(0), 1e-12);
  }

  @Test
  void matchesAnIndependentSolverWhereGrowthNeedsOxygen() throws Exception {
    Path file = Fixtures.RESOURCES.resolve("trajectory-b0.5.csv");
    Schedule schedule = Schedule.of(column(file, "t"), column(file, "c"), column(file, "s"));
    for (var solver : List.of(Classical.solver(), Pinn.hard())) {
      Result result = Simulation.using(solver).withAdjoints().run(PAPER.with("b", 0.5), schedule);
      assertEquals(70.500989, result.cost(), 1e-6);
      assertArrayEquals(column(file, "u"), result.column("u"), 1e-7);
      assertArrayEquals(column(file, "sigma"), result.column("sigma"), 1e-7);
      for (String name : List.of("p1", "p2", "gradient_c", "gradient_s")) {
        double[] expected = column(file, name);
        for (int i = 0; i < expected.length; i++) {
          assertEquals(expected[i], result.column(name)[i], 1e-6 * Math.abs(expected[i]));
        }
      }
    }
  }

  @Test
  void theUntreatedTumourIsLogistic() {
    Result result = Simulation.classical().run(PAPER, Schedule.constant(PAPER, 0, 0));
    double[] logistic =
        Arrays.stream(result.column("t"))
            .map(t -> 4 / (1 + (4 / 0.6 - 1) * Math.exp(-3.5 * t)))
            .toArray();
    assertArrayEquals(logistic, result.column("u"), 1e-11);
  }

  @Test
  void theGradientMatchesFiniteDifferences() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 10; trial++) {
      Glioblastoma plain = Fixtures.randomModel(random).withDoseBudget(10);
      Glioblastoma model =
          trial % 2 == 0
              ? plain
              : plain
                  .withGrowthLaw(sigma -> sigma.divide(sigma.add(0.3)))
                  .with("k1", t -> 1 + t)
                  .with("k3", t -> 2 + Math.sin(3 * t))
                  .with("sigmaD", t -> 1 + t / 4);
      double[] r = random.doubles(4, 0.5, 4).toArray();
      Result result = Simulation.classical().withAdjoints().run(model, waves(model, r, 0));
      double[] t = result.column("t");
      double predicted = 0;
      for (int i = 0; i < t.length; i++) {
        double along =
            result.column("gradient_c")[i] * Math.cos(r[2] * t[i])
                + result.column("gradient_s")[i] * Math.sin(r[3] * t[i]);
        predicted += (i % 250 == 0 ? 0.5 : 1) * t[1] * along;
      }
      double measured =
          (cost(model, waves(model, r, 1e-5)) - cost(model, waves(model, r, -1e-5))) / 2e-5;
      assertEquals(measured, predicted, 1e-3 * (1 + Math.abs(measured)));
    }
  }

  private static Schedule waves(Glioblastoma model, double[] r, double push) {
    return Schedule.sampled(
        model,
        250,
        t ->
            new double[] {
              0.5 + 0.4 * Math.sin(r[0] * t) + push * Math.cos(r[2] * t),
              0.5 + 0.4 * Math.cos(r[1] * t) + push * Math.sin(r[3] * t)
            });
  }

  @Test
  @Tag("slow")
  void theStatesKeepTheorem21sBounds() {
    assertArrayEquals(new double[] {4, 17}, PAPER.upperBounds(), 1e-12);
    SplittableRandom random = new SplittableRandom(2);
    for (int trial = 0; trial < 30; trial++) {
      Glioblastoma model =
          Fixtures.randomModel(random)
              .with("T", 60)
              .with("u0", random.nextDouble(6))
              .withDoseBudget(random.nextDouble(20));
      Result result = Simulation.classical().run(model, Fixtures.randomSchedule(model, 5, random));
      for (int j = 0; j < 2; j++) {
        var range = Arrays.stream(result.column(result.states().get(j))).summaryStatistics();
        assertTrue(
            range.getMin() >= -1e-12 && range.getMax() <= model.upperBounds()[j] + 1e-10,
            "over by " + (range.getMax() - model.upperBounds()[j]) + " in " + model);
      }
    }
  }

  @Test
  void refusesParametersByName() {
    assertRefused(() -> PAPER.with("kapa", 1), "'kapa'", "Did you mean kappa");
    assertRefused(() -> PAPER.with("CMAX", 1), "Did you mean cMax");
    assertRefused(() -> PAPER.with("b", 1.5), "b must be", "at most 1");
    assertRefused(() -> PAPER.with("alpha", t -> 1), "k1");
    for (String name : Glioblastoma.parameterNames()) {
      for (double bad : new double[] {Double.NaN, -1, Double.POSITIVE_INFINITY}) {
        assertRefused(() -> PAPER.with(name, bad), name + " must be");
      }
    }
  }
}
