package gliopinn.cli;

import static gliopinn.Fixtures.assertMentions;
import static gliopinn.cli.MainTest.run;
import static org.junit.jupiter.api.Assertions.assertEquals;

import gliopinn.Fixtures;
import gliopinn.control.Result;
import gliopinn.control.Stop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What the command line does with an answer that is not good, and with files that are not its own.
 */
@Tag("slow")
class StatusTest {
  @TempDir Path folder;

  private Path model(String text) throws IOException {
    return Files.writeString(folder.resolve("my.model"), text);
  }

  @Test
  void aStallFailsAndIsStillWritten() throws IOException {
    Path flat = model("x' = (u - 0.3)^2; x(0) = 1e13; T = 1; control 0 <= u <= 1; minimize x(T)");
    var stalled = run("optimize --json --model", flat, "--out", folder.resolve("run"));
    assertEquals(1, stalled.status());
    assertMentions(stalled.out(), "\"stop\": \"stalled\"");
    assertEquals(Stop.STALLED, Result.load(folder.resolve("run")).stop());
  }

  @Test
  void onlyALimitThatWasSetIsASuccess() throws IOException {
    Path slow = model("x' = u; x(0) = 0; T = 1; control 0 <= u <= 1; maximize x(T)/2");
    String command = "optimize --rules published --mesh 2000 --model";
    var unset = run(command, slow);
    assertEquals(1, unset.status());
    assertMentions(unset.out(), "max-iterations at iteration 800");
    assertEquals(0, run(command, slow, "--max-iterations", 800).status());
  }

  @ParameterizedTest
  @ValueSource(strings = {"figure.png", "figure.svg", "figure.pdf", "figure.csv"})
  void keepsAFigureOfTheUsers(String name) throws IOException {
    Files.writeString(folder.resolve(name), "mine");
    var before = Fixtures.snapshot(folder);
    var refused = run("simulate --out", folder);
    assertEquals(2, refused.status());
    assertMentions(refused.err(), name, "belongs to no run");
    assertEquals(before, Fixtures.snapshot(folder));
  }

  @ParameterizedTest
  @ValueSource(strings = {"1", "3.5"})
  void startsFromARunWhoseHorizonAndBoundWereChosen(String first) throws IOException {
    Path free =
        model(
            "x' = u; x(0) = 0; control 0 <= u <= m; m = 0.1; choose 0.05 <= m <= 9; x(T) = 4; choose 0.1 <= T <= 9; minimize T + m; T = "
                + first);
    Path out = folder.resolve("run");
    assertEquals(
        4,
        run("optimize --json --starts 1 --model", free, "--out", out)
            .json()
            .get("cost")
            .getAsDouble(),
        1e-5);
    var again =
        run("optimize --json --starts 1 --model", free, "--start", out.resolve("trajectory.csv"));
    assertEquals(4, again.json().get("cost").getAsDouble(), 1e-5);
    assertEquals(2.1, again.json().getAsJsonArray("history").get(0).getAsDouble(), 1e-3);
  }
}
