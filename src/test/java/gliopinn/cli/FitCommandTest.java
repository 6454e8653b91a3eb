package gliopinn.cli;

import static gliopinn.Fixtures.assertMentions;
import static gliopinn.cli.MainTest.run;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import gliopinn.Fixtures;
import gliopinn.control.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FitCommandTest {
  @TempDir Path folder;
  private Path model;
  private Path data;

  @BeforeEach
  void writeFiles() throws IOException {
    model =
        Files.writeString(folder.resolve("line.model"), "y' = v; y(0) = 0; v = 1; w = 1; T = 3");
    data =
        Files.writeString(
            folder.resolve("estimates.csv"),
            "id,day,y\n../a,1,2.5\n../a,2,4\n../a,3,6.5\n=few,1,1\n..\\A,1,1\n..\\A,2,2.1\n..\\A,3,3\n");
  }

  private MainTest.Outcome fit(String options, Object... more) {
    var words = Stream.concat(Stream.of(more), Stream.of("--model", model, "--data", data));
    return run("fit --column t=day " + options, words.toArray());
  }

  @Test
  void printsAFitForEachSubjectAndWritesItsFiles() throws IOException {
    Path out = folder.resolve("out");
    var outcome = fit("--estimate v,w --by id --json --starts 3 --solver hcs --out", out);
    JsonArray fits = outcome.json().getAsJsonArray("fits");
    JsonObject first = fits.get(0).getAsJsonObject();
    double v = 30.0 / 14;
    double ss = 2.5 * 2.5 + 16 + 6.5 * 6.5 - 30 * v;
    double error = Math.sqrt(ss / 2 / 14);
    assertEquals("../a", first.get("group").getAsString());
    assertEquals(v, first.getAsJsonObject("estimates").get("v").getAsDouble(), 1e-7);
    assertEquals(error, first.getAsJsonObject("standardErrors").get("v").getAsDouble(), 1e-7);
    JsonObject intervals = first.getAsJsonObject("intervals");
    assertEquals(v - 4.302653 * error, intervals.getAsJsonArray("v").get(0).getAsDouble(), 1e-6);
    assertTrue(intervals.get("w").isJsonNull());
    assertEquals(ss, first.get("sumOfSquares").getAsDouble(), 1e-7);
    assertEquals(
        3, first.getAsJsonArray("optima").get(0).getAsJsonObject().get("starts").getAsInt());
    assertTrue(fits.get(1).getAsJsonObject().get("sumOfSquares").isJsonNull());
    assertMentions(outcome.err(), "w has no effect", "(subject =few): no fit");
    assertEquals(v, Problem.read(out.resolve("fitted-___a.model")).get("v"), 1e-7);
    assertTrue(
        Fixtures.snapshot(out)
            .keySet()
            .containsAll(List.of("fit.json", "estimates.tex", "fit-___a.pdf", "fit-___A-2.png")));
    assertMentions(Files.readString(out.resolve("estimates.csv")), "'=few,no fit", "../a,v,2.14");
    assertMentions(
        fit("--estimate v --by id --pool").out(), "7 measurements used", "of 3 subjects");
  }

  @Test
  @Tag("slow")
  void goesFromARunsTrajectoryToItsOptimum() {
    Path run = folder.resolve("run");
    run("simulate --mesh 10 --schedule early --out", run);
    Path file = run.resolve("trajectory.csv");
    Path out = folder.resolve("out");
    assertEquals(
        "",
        run("fit --estimate kappa --set kappa=5 --data", file, "--schedule", file, "--out", out)
            .err());
    JsonObject best = run("optimize --json --model", out.resolve("fitted.model")).json();
    assertEquals(15.034027, best.get("cost").getAsDouble(), 1e-5);
  }

  @Test
  @Tag("slow")
  void aModelWithMoreStatesThanAFigureHasPanelsIsStillWritten() throws IOException {
    StringBuilder text = new StringBuilder("k = 1; T = 1");
    for (int i = 1; i <= 27; i++) {
      text.append("; x" + i + "' = k; x" + i + "(0) = " + i);
    }
    Files.writeString(model, text);
    Path run = folder.resolve("run");
    assertEquals(0, run("simulate --mesh 2 --model", model, "--out", run).status());
    Path file = run.resolve("trajectory.csv");
    assertEquals(0, run("fit --estimate k --model", model, "--data", file, "--out", run).status());
    assertMentions(Files.readString(run.resolve("figure.csv")), "(z)");
    assertMentions(Files.readString(run.resolve("fit.csv")), "(z)");
  }

  @Test
  @Tag("slow")
  void replacesAndRemovesOnlyWhatAFitHasWritten() throws IOException {
    Path out = folder.resolve("out");
    assertEquals(0, fit("--estimate v --by id --out", out).status());
    Files.writeString(out.resolve("fitted-mine.model"), "mine");
    Files.writeString(out.resolve("fit-___a.svg"), "edited");
    assertEquals(0, fit("--estimate v --out", out).status());
    var before = Fixtures.snapshot(out);
    assertEquals(
        List.of("fit-___a.svg", "fitted-mine.model"),
        before.keySet().stream().filter(name -> name.contains("-")).toList());
    assertTrue(before.keySet().containsAll(List.of("fitted.model", "profiles.png")));
    for (String name : List.of("fitted.model", "estimates.csv", "fit.png", "fit.json")) {
      byte[] written = Files.readAllBytes(out.resolve(name));
      Files.writeString(out.resolve(name), "{\"mine\": 1}");
      before = Fixtures.snapshot(out);
      var outcome = fit("--estimate v --out", out);
      assertEquals(2, outcome.status());
      assertMentions(outcome.err(), "not as a fit has written it");
      assertEquals(before, Fixtures.snapshot(out));
      Files.write(out.resolve(name), written);
    }
  }

  @Test
  void eachPooledSubjectGetsItsOwnModel() throws IOException {
    Files.writeString(model, "y' = v*w; y(0) = 0; v = 1; w = 1; T = 3");
    Files.writeString(data, "id,day,y,w\na,1,2,1\na,2,4,1\nb,1,6,3\nb,2,12,3\n");
    Path out = folder.resolve("out");
    assertEquals(0, fit("--estimate v --by id --pool --out", out).status());
    assertEquals(1, Problem.read(out.resolve("fitted-a.model")).get("w"));
    assertEquals(3, Problem.read(out.resolve("fitted-b.model")).get("w"));
    assertEquals(2, Problem.read(out.resolve("fitted-b.model")).get("v"), 1e-9);
    assertTrue(Files.notExists(out.resolve("fitted.model")));
    var twice = fit("--estimate v --by id --set w=2");
    assertEquals(2, twice.status());
    assertMentions(twice.err(), "by --set, and by the column w");
  }

  @Test
  void neverWritesOverItsOwnInput() throws IOException {
    var before = Fixtures.snapshot(folder);
    var outcome = fit("--estimate v --out", folder);
    assertEquals(2, outcome.status());
    assertMentions(outcome.err(), "would replace");
    assertMentions(outcome.out(), "v = ", "not used: id");
    assertEquals(before, Fixtures.snapshot(folder));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--json|--estimate",
        "--estimate vv|Did you mean v?",
        "--estimate ,|at least one parameter",
        "--estimate y|y(0)",
        "--estimate v --error squared|absolute, relative, log",
        "--estimate v --column y|NAME=HEADING",
        "--estimate v --by mouse|no column mouse",
        "--estimate v --pool|--by",
        "--estimate v --starts 0|from 1 to 1000",
        "--estimate v --set T=2|line 4"
      })
  void badInputExitsWith2(String options, String cause) {
    var outcome = fit(options);
    assertEquals(2, outcome.status());
    assertEquals("", outcome.out());
    assertMentions(outcome.err(), cause);
  }
}
