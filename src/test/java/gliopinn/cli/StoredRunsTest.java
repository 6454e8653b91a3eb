package gliopinn.cli;

import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.snapshot;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import gliopinn.Fixtures;
import gliopinn.cli.MainTest.Outcome;
import gliopinn.control.Result;
import gliopinn.report.Figures;
import gliopinn.report.Tables;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** The runs that earlier releases have stored open whole, and go on. */
class StoredRunsTest {
  private static final String RUNS = "/format-1/24e6efc/runs.txt";
  private static final Path STORED = Fixtures.RESOURCES.resolve("format-1/24e6efc");

  @TempDir Path folder;

  private Outcome optimize(String options, String more) {
    String line = "optimize " + options.replace("--model ", "--model " + STORED + "/");
    return MainTest.run(line + more + " --out", folder);
  }

  private static List<Integer> upTo(int last) {
    return IntStream.rangeClosed(0, last).boxed().toList();
  }

  @Test
  void format2OpensWithItsRecordAndGoesOn() throws Exception {
    Path simulation = Fixtures.RESOURCES.resolve("format-2/simulation");
    assertEquals(
        Files.readString(simulation.resolve("losses.csv")),
        Tables.csv(Tables.losses(Result.load(simulation))));
    Fixtures.copy(Fixtures.RESOURCES.resolve("format-2/descent"), folder);
    Map<String, String> before = Fixtures.recordFiles(folder);
    Result stored = Result.load(folder);
    assertEquals(before.get("iterations.csv"), Tables.csv(Tables.iterations(stored)));
    assertEquals(before.get("losses.csv"), Tables.csv(Tables.losses(stored)));
    assertEquals(before.get("iterates/0002.csv"), Tables.csv(Tables.iterate(stored, 2)));
    String options = "--solver scs --training reduced --epochs 300 --rules published --mesh 20";
    assertEquals(0, optimize(options, " --max-iterations 4 --keep-iterates").status());
    Map<String, String> after = Fixtures.recordFiles(folder);
    before.forEach((name, text) -> assertTrue(after.get(name).startsWith(text), name));
    assertEquals(upTo(4), Result.load(folder).record().kept());
  }

  @ParameterizedTest
  @CsvFileSource(resources = RUNS, delimiter = '|')
  @Tag("slow")
  void aFinishedRunIsReportedAsItWasStored(String name, String options) throws Exception {
    Fixtures.copy(STORED.resolve(name + "-finished"), folder);
    Map<String, String> before = snapshot(folder);
    JsonObject stored =
        JsonParser.parseString(Files.readString(folder.resolve("run.json"))).getAsJsonObject();
    List.of("kind", "format", "checksum").forEach(stored::remove);
    int last = stored.get("iterations").getAsInt();

    JsonObject reported = optimize(options, " --json").json();
    assertEquals(last + 1, reported.remove("unrecorded").getAsJsonArray().size());
    assertEquals(stored, reported);
    assertTrue(snapshot(folder).entrySet().containsAll(before.entrySet()));
    Result loaded = Result.load(folder);
    assertArrayEquals(loaded.history(), Fixtures.column(folder.resolve("iterations.csv"), "cost"));
    String lacking = "no record of iterations 0 to " + last;
    assertMentions(optimize(options, "").out(), lacking);
    assertMentions(Tables.iterations(loaded).name(), lacking);
    Fixtures.assertRefused(() -> Figures.terms(loaded), lacking);
  }

  @ParameterizedTest
  @CsvFileSource(resources = RUNS, delimiter = '|')
  @Tag("slow")
  void anUnfinishedRunGoesOnToTheSameEnd(String name, String options) throws Exception {
    Fixtures.copy(STORED.resolve(name + "-unfinished"), folder);
    Result finished = Result.load(STORED.resolve(name + "-finished"));
    Outcome outcome = optimize(options, " --keep-iterates");
    assertEquals(0, outcome.status(), outcome.err());
    assertMentions(outcome.out(), "no record of iterations 0 to 3 ");
    assertMentions(outcome.err(), "no iterates of iterations 0 to 3:");

    Result resumed = Result.load(folder);
    assertArrayEquals(Arrays.copyOf(finished.history(), 4), Arrays.copyOf(resumed.history(), 4));
    assertEquals(finished.stop(), resumed.stop());
    assertEquals(1, resumed.cost() / finished.cost(), 1e-6);
    assertEquals(finished.settings(), resumed.settings());
    assertEquals(upTo(3), resumed.record().unrecorded());
    assertEquals(upTo(resumed.iterations()).stream().skip(4).toList(), resumed.record().kept());
    List<String> rows = Files.readAllLines(folder.resolve("iterations.csv"));
    assertTrue(rows.get(4).matches("3,[\\d.]+,+") && !rows.get(5).contains(",,"), rows.toString());
    assertMentions(Figures.terms(resumed).caption(), "no record of iterations 0 to 3 ");
  }
}
