package gliopinn.fit;

import static gliopinn.Fixtures.assertMentions;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.control.Problem;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.Table;

/** With 400 samples, an honest interval holds the truth in 92 % to 98 % of them. */
@Tag("slow")
class CoverageTest {
  private static final Problem DECAY = Problem.parse("y' = -k*y; y(0) = c; k = 0.4; c = 1; T = 5");
  private static final Fitting BOTH = Fitting.of("k", "c");

  private static List<Fit> assertCovers(IntFunction<Fit> sample, double... truth) {
    List<Fit> fits = IntStream.range(0, 400).parallel().mapToObj(sample).toList();
    for (int k = 0; k < truth.length; k++) {
      int own = k;
      long held =
          fits.stream()
              .map(fit -> fit.estimates().get(own))
              .filter(e -> e.low() <= truth[own] && truth[own] <= e.high())
              .count();
      assertEquals(0.95, held / 400.0, 0.03, "parameter " + k);
    }
    return fits;
  }

  /** 2·exp(−0.6t), with noise in proportion. */
  private static Measurements proportional(int n, double noise, long seed) {
    Table table = Samples.table(t -> Math.log(2) - 0.6 * t, 5, n, noise, seed);
    return Measurements.in(
        table.replaceColumn("y", table.doubleColumn("y").map(Math::exp).setName("y")));
  }

  @Test
  void ofTheAbsoluteError() {
    Problem logistic =
        Problem.parse("y' = r*y*(1 - y/K); y(0) = y0; r = 0.3; K = 10; y0 = 1; T = 8");
    List<Fit> fits =
        assertCovers(
            seed ->
                Fitting.of("r", "K", "y0")
                    .solve(logistic, Samples.of(Samples::logistic, 8, 10, 0.1, seed)),
            0.8,
            4,
            0.5);
    assertTrue(fits.stream().filter(fit -> !fit.warnings().isEmpty()).count() <= 2);
  }

  @Test
  void ofTheLogError() {
    assertCovers(
        seed -> BOTH.withError(Residual.LOG).solve(DECAY, proportional(12, 0.3, seed)), 0.6, 2);
  }

  @Test
  void ofTheRelativeErrorWhereItGivesIntervals() {
    Fitting relative = BOTH.withError(Residual.RELATIVE);
    assertCovers(seed -> relative.solve(DECAY, proportional(12, 0.02, seed)), 0.6, 2);
    for (Measurements biased : List.of(proportional(30, 0.2, 1), proportional(1000, 0.03, 1))) {
      Fit fit = relative.solve(DECAY, biased);
      assertTrue(fit.estimates().stream().noneMatch(Estimate::hasInterval));
      assertMentions(fit.warnings().toString(), "--error log");
    }
  }

  @Test
  void ofColumnsWithTheirOwnLevels() {
    Problem problem = DECAY.withStatements("z' = -k*z; z(0) = 1e6");
    assertCovers(
        seed -> {
          Table table = Samples.table(t -> 2 * Math.exp(-0.6 * t), 5, 10, 0.05, seed);
          Table large = Samples.table(t -> 1e6 * Math.exp(-0.6 * t), 5, 10, 2e4, seed + 1000);
          return BOTH.solve(
              problem, Measurements.in(table.addColumns(large.column("y").setName("z"))));
        },
        0.6,
        2);
  }
}
