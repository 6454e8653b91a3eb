package gliopinn.report;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.Manual;
import gliopinn.control.Descent;
import gliopinn.control.Problem;
import gliopinn.control.Result;
import gliopinn.internal.drawing.Plot.Series;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.TrainedPinn;
import gliopinn.pinn.Training;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tech.tablesaw.api.Table;

class RecordFiguresTest {
  private static final Training SHORT = Training.reduced().withEpochs(50);

  private static List<Series> lines(Figure figure, int panel) {
    return figure.panels().get(panel).plot().all(Series.class);
  }

  @Test
  void theTermsAreTypesetAndAddUpHoweverManyTheyAre() {
    String many = "minimize integral(x^2 + 2*u^2 + u/99 + x/99 + if(t < 0.5, u, 0)) + x(T)^2 + 7";
    Problem problem = Problem.parse("x' = u; x(0) = 1; T = 1; control -1 <= u <= 1;" + many);
    Figure figure = Figures.terms(Descent.converged().withMaxIterations(3).solve(problem));
    assertMentions(
        figure.series().toString(), "$\\int\\, x^{2}\\,dt$", "integral(if(", "the other terms");
    for (int panel = 0; panel < 2; panel++) {
      List<Series> lines = lines(figure, panel);
      assertEquals(7, lines.size());
      for (int i = 0; i < lines.get(0).y().length; i++) {
        int k = i;
        double sum = lines.stream().skip(1).mapToDouble(line -> line.y()[k]).sum();
        assertEquals(lines.get(0).y()[k], sum, 1e-12);
      }
    }
    Result inJava = Descent.converged().solve(PAPER.withRunningCost(v -> v.get("u")));
    assertEquals("integral(L(...))", Figures.terms(inJava).series().get(1));
  }

  @Test
  @Tag("slow")
  void aFalseCostIsDrawnWithTheVerifiedOne() {
    Descent descent = Descent.published().withMaxIterations(2);
    Result failed = descent.using(Pinn.soft(1).withTraining(SHORT)).solve(PAPER);
    assertArrayEquals(
        failed.record().iterations().get("verifiedCost"),
        lines(Figures.terms(failed), 0).get(7).y());
    assertMentions(Figures.terms(failed).caption(), "false at iterations 0 to 2");
    assertEquals(7, Figures.terms(descent.using(Pinn.hard()).solve(PAPER)).series().size());
  }

  @Test
  void theIteratesAreDrawnOverOneAnother() {
    Result run = Descent.published().withMaxIterations(15).withIterates().solve(PAPER);
    assertEquals(
        List.of("iteration 0", "iteration 1", "iteration 3", "iteration 7", "iteration 15"),
        Figures.iterates(run).series());
    assertArrayEquals(run.column("p2"), lines(Figures.iterates(run, 2, 15), 5).get(1).y());
    assertRefused(() -> Figures.iterates(run, 16), "0 to 15");
    assertRefused(() -> Figures.iterates(Descent.converged().solve(PAPER)), "withIterates");
  }

  @Test
  void aDescentsLossesAreThoseOfItsAcceptedSolves() {
    Result run =
        Descent.published().using(Pinn.soft(2).withTraining(SHORT)).withMesh(20).solve(PAPER);
    Table all = Tables.losses(run);
    var accepted = all.numberColumn("accepted").isEqualTo(1);
    assertTrue(accepted.size() < all.rowCount());
    Table own =
        all.where(
            accepted
                .and(all.numberColumn("adjoint").isEqualTo(0))
                .and(all.numberColumn("window").isEqualTo(2)));
    Figure figure = Figures.losses(run);
    assertEquals(6, figure.panels().size());
    assertArrayEquals(
        own.numberColumn("residual of u").asDoubleArray(), lines(figure, 1).get(1).y());
    assertRefused(() -> Figures.losses(Descent.converged().solve(PAPER)), "Adam");
  }

  @Test
  @Tag("slow")
  void ofManyWindowsThoseWithTheHighestLossAreDrawn() {
    var ode = PAPER.equations(PAPER.start("early"));
    TrainedPinn pinn = Pinn.hard(12).withTraining(SHORT).solve(ode);
    Table all = Tables.losses(pinn);
    Table kept = all.where(all.numberColumn("kept").isEqualTo(1));
    assertEquals(
        kept.sortDescendingOn("loss").first(6).sortOn("window").stream()
            .map(row -> "window " + (int) row.getDouble("window"))
            .toList(),
        Figures.losses(pinn).series());
    assertMentions(Figures.losses(pinn).caption(), "Of 12 windows");
    assertRefused(() -> Tables.losses(Pinn.hard().solve(ode)), "Adam");
  }

  @Test
  @Tag("slow")
  void theManualsExamplesRun(@TempDir Path folder) throws Exception {
    Manual.run("record.md", folder);
    assertTrue(Files.size(folder.resolve("figures/terms.pdf")) > 10_000);
  }
}
