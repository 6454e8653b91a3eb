package gliopinn.paper;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.control.Descent;
import gliopinn.control.Result;
import gliopinn.control.Simulation;
import gliopinn.control.Stop;
import gliopinn.ode.Ode;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.Trajectory;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.Training;
import gliopinn.report.Figure;
import gliopinn.report.Tables;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.api.Table;

class ComparisonTest {
  @Test
  @Tag("slow")
  void everyRowSaysWhereItIsFrom(@TempDir Path folder) throws Exception {
    Descent brief =
        Descent.published()
            .withMaxIterations(1)
            .using(Pinn.hard(4).withTraining(Training.reduced().withEpochs(20)));
    brief.storedIn(folder.resolve("ours")).solve(PAPER);
    brief.storedIn(folder.resolve("other")).solve(PAPER.with("b", 0.5));
    Result live = brief.using(Pinn.soft(1).withTraining(Training.reduced())).solve(PAPER);
    Comparison comparison =
        Comparison.of(List.of(live)).withStored(folder).withStored(folder.resolve("none"));
    Result other = Result.load(folder.resolve("other"));
    assertRefused(() -> Comparison.of(List.of(live, other)), "the paper's own problem");
    String table = Tables.csv(comparison.table6());
    assertMentions(
        table,
        "\"hard, 4 windows\",published,15.45008,,,79,24773",
        "\"hard, 4 windows\",\"stored, altered reduced budget, failed\"",
        "\"soft, 1 window\",\"live, reduced budget, penalty 5, failed\"," + live.verifiedCost(),
        "classical,live,15.350");
    assertEquals(1 + 5 + 3, table.lines().count());
    assertMentions(Tables.csv(comparison.table7()), "published,0.0255,0.1135,0.0138,0.0112");
    assertMentions(
        Tables.csv(comparison.table8()), "early,\"hard, 4 windows\",published,15.407012");
    assertEquals(6, Comparison.commands(100).rowCount());
    Comparison.of(List.of(brief.solve(PAPER)))
        .withStored(folder)
        .figure(8)
        .save(folder.resolve("f"));
    assertMentions(Files.readString(folder.resolve("f.csv")), "constant start (our stored run");
  }

  @Test
  @Tag("slow")
  void anUnfinishedRunHasItsCostDrawnButNotItsSchedule(@TempDir Path folder) throws Exception {
    Pinn pinn = Pinn.hard(4);
    OdeSolver killed =
        new OdeSolver() {
          @Override
          public Trajectory solve(Ode ode, long draw, boolean adjoint, double[] warmStart) {
            if (draw == 6) {
              throw new CancellationException();
            }
            return pinn.solve(ode, draw, adjoint, warmStart);
          }

          @Override
          public Map<String, String> settings() {
            return pinn.settings();
          }
        };
    Descent descent = Descent.published().using(killed).storedIn(folder.resolve("run"));
    assertThrows(CancellationException.class, () -> descent.solve(PAPER));
    Result live = Descent.published().using(pinn).withMaxIterations(1).solve(PAPER);
    Comparison comparison = Comparison.of(List.of(live)).withStored(folder);
    Table table = comparison.table8();
    Table unfinished = table.where(table.stringColumn("source").endsWith("unfinished"));
    assertEquals(1, unfinished.column("% from published").countMissing());
    for (int number : new int[] {5, 7, 8}) {
      comparison.figure(number).save(folder.resolve("figure"));
      assertEquals(
          number == 7, Files.readString(folder.resolve("figure.svg")).contains("unfinished"));
    }
  }

  @Test
  @Tag("slow")
  void theCaptionsNameARunThatEndsOnAFailedTraining(@TempDir Path folder) {
    Descent brief = Descent.published().withMaxIterations(1);
    Result failed =
        brief.using(Pinn.hard(4).withTraining(Training.reduced().withEpochs(3))).solve(PAPER);
    Result good = brief.using(Pinn.hard(1)).solve(PAPER);
    for (int number = 5; number <= 7; number++) {
      Figure figure = Comparison.of(List.of(failed, good)).figure(number);
      figure.save(folder.resolve("figure"));
      assertMentions(
          figure.caption(),
          "The PINN on 4 windows",
          String.format(
              Locale.ROOT, "costs %.2f, not %.2f.", failed.verifiedCost(), failed.cost()));
      assertFalse(figure.caption().contains("1 window"));
    }
    Comparison both = Comparison.of(List.of(failed, good));
    for (Table table : List.of(both.table6(), both.table7(), both.table8())) {
      assertTrue(
          table.name().endsWith("verified one: hard, 4 windows (live, altered reduced budget)"),
          table.name());
    }
    assertFalse(Comparison.of(List.of(good)).table6().name().contains("failed"));
  }

  @Test
  @Tag("slow")
  void aFalseCostDoesNotStretchTheAxisOfTheCost(@TempDir Path folder) throws Exception {
    Comparison stored = Comparison.of(List.of()).withStored(Path.of("data/runs")).atPenalty(5);
    stored.figure(4).save(folder.resolve("figure"));
    assertMentions(Files.readString(folder.resolve("figure.svg")), ">15.5<", ">16.0<", ">16.5<");
    assertMentions(stored.figure(4).caption(), "costs 15.94, not 1.12.", "at the bottom");
    assertFalse(stored.figure(7).caption().contains("at the bottom"));
  }

  @Test
  @Tag("slow")
  void aSoftRunNamesItsPenaltyAndTheAuthorsComesFirst(@TempDir Path folder) {
    Descent brief = Descent.published().withMaxIterations(0);
    brief.using(Pinn.soft(1)).storedIn(folder.resolve("a")).solve(PAPER);
    Descent authors = brief.using(Pinn.soft(1).withPenalty(10));
    authors.storedIn(folder.resolve("b")).solve(PAPER);
    Comparison comparison = Comparison.of(List.of(authors.solve(PAPER))).withStored(folder);
    Table table = comparison.table6();
    String penalty = ", fast training, which adds windows, penalty ";
    assertEquals(
        List.of(
            "published", "stored" + penalty + 10, "stored" + penalty + 5, "live" + penalty + 10),
        table
            .where(table.stringColumn("solver").isEqualTo("soft, 1 window"))
            .stringColumn("source")
            .asList());
    Table printed = table.where(table.stringColumn("source").eval((String s) -> !s.endsWith("10")));
    assertEquals(table.rowCount() - 2, printed.rowCount());
    assertEquals(Tables.csv(printed), Tables.csv(comparison.atPenalty(5).table6()));
    assertRefused(() -> comparison.atPenalty(7.5), "no run", "penalty 7.5");
  }

  @Test
  void theStoredStateSolvesAreAtThePaperBudgetAndNearTheExactCost() {
    for (Pinn pinn : Paper.pinns(Training.paper())) {
      String name = pinn.settings().get("solver") + pinn.settings().get("windows");
      Result stored = Result.load(Path.of("data/runs", name + "-states"));
      assertTrue(stored.settings().entrySet().containsAll(pinn.settings().entrySet()));
      assertEquals(40.303177, stored.cost(), 2e-3);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0, scs4-constant, true, 2e-3",
    "1, scs1-constant, true, 2e-3",
    "0, scs4-constant-penalty10, true, 2e-3",
    "1, scs1-constant-penalty10, false, 4e-3",
    "2, hcs4-constant, false, 2e-3",
    "3, hcs1-constant, false, 2e-3",
    "2, hcs4-early, false, 2e-3",
    "2, hcs4-sinusoidal, false, 2e-3"
  })
  void aStoredDescentHasStoppedAndWarnsUnlessTheClassicalSolverConfirmsIt(
      int index, String name, boolean failed, double noise) {
    Result stored = Result.load(Path.of("data/runs", name));
    Pinn printed = Paper.pinns(Training.paper()).get(index);
    Pinn pinn = name.endsWith("penalty10") ? printed.withPenalty(10) : printed;
    assertTrue(stored.settings().entrySet().containsAll(pinn.settings().entrySet()));
    assertEquals("published", stored.settings().get("rules"));
    assertEquals(Stop.STABLE_COST, stored.stop());
    Result classical = Simulation.classical().run(PAPER, stored.schedule());
    assertEquals(classical.cost(), stored.verifiedCost(), 1e-8);
    assertEquals(failed, Math.abs(classical.cost() - stored.cost()) > noise);
    assertEquals(failed, !stored.warnings().isEmpty());
    double error =
        Math.hypot(stored.distanceFrom(classical, "u"), stored.distanceFrom(classical, "sigma"));
    double ratio = stored.errorEstimate().orElseThrow() / error;
    assertTrue(ratio > 0.5 && ratio < 2, "estimate / error = " + ratio);
  }
}
