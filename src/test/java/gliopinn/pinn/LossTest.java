package gliopinn.pinn;

import static gliopinn.Fixtures.PAPER;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.ode.Loss;
import gliopinn.ode.Ode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LossTest {
  private static final Ode ODE = PAPER.equations(PAPER.start("constant"));
  private static final int POINTS = 100;
  private static final Training SHORT = Training.reduced().withEpochs(60).withPoints(POINTS);

  /** The paper's loss, from the trained solution alone, with its slope by finite differences. */
  @ParameterizedTest
  @CsvSource({"false, VECTOR", "true, VECTOR", "false, TORCH"})
  void theKeptPartsAreThoseOfTheSolution(boolean hard, Engine engine) {
    Pinn pinn = hard ? Pinn.hard(2) : Pinn.soft(2).withPenalty(7);
    TrainedPinn trained = pinn.withTraining(SHORT).withEngine(engine).solve(ODE);
    List<Loss> kept = trained.losses().stream().filter(Loss::kept).toList();
    assertEquals(List.of(1, 2), kept.stream().map(Loss::window).toList());
    double h = 1e-7;
    for (Loss loss : kept) {
      double from = loss.window() - 1;
      double[] sums = new double[2];
      for (int i = 0; i < POINTS; i++) {
        double t = from + 2 * h + (1 - 4 * h) * i / (POINTS - 1);
        double[] rate = new double[2];
        ODE.at(t).evaluate(trained.at(t), rate, null);
        for (int j = 0; j < 2; j++) {
          double slope = (trained.at(t + h)[j] - trained.at(t - h)[j]) / (2 * h);
          sums[j] += Math.pow(slope - rate[j], 2) / POINTS;
        }
      }
      assertEquals(1, loss.parts().get("residual of u") / sums[0], 1e-3);
      assertEquals(1, loss.parts().get("residual of sigma") / sums[1], 1e-3);
      assertEquals(hard ? 2 : 3, loss.parts().size());
      double[] anchor = from == 0 ? ODE.initial() : trained.at(Math.nextDown(from));
      double[] first = trained.at(from);
      double miss = Math.pow(first[0] - anchor[0], 2) + Math.pow(first[1] - anchor[1], 2);
      assertEquals(7 * miss, loss.parts().getOrDefault("soft constraint", 0.0), 1e-12);
    }
  }

  @Test
  void thePartsAddUpToTheLossAtEveryEpochOnAnyThreads() {
    Pinn pinn = Pinn.soft(2).withTraining(SHORT.withNetwork(2, 50));
    TrainedPinn trained = pinn.solve(ODE);
    double[] curve = trained.lossCurve()[1];
    assertEquals(120, trained.losses().size());
    for (Loss loss : trained.losses()) {
      int offset = 60 * (loss.window() - 1);
      assertEquals(1, loss.total() / curve[offset + loss.epoch()], 1e-13);
      for (int epoch = 0; loss.kept() && epoch < 60; epoch++) {
        assertTrue(curve[offset + loss.epoch()] <= curve[offset + epoch]);
      }
    }
    assertEquals(trained.losses(), pinn.withThreads(2).solve(ODE).losses());
  }

  @Test
  void manyWindowsAreSampledMoreThinly() {
    Training tiny = Training.reduced().withNetwork(1, 2).withPoints(2).withEpochs(100);
    List<Loss> losses = Pinn.hard(500).withTraining(tiny).solve(ODE).losses();
    assertEquals(500, losses.stream().filter(Loss::kept).count());
    assertTrue(losses.size() < 11_000);
  }
}
