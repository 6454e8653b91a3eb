package gliopinn.cli;

import static gliopinn.Fixtures.assertMentions;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import gliopinn.Fixtures;
import gliopinn.control.Result;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MainTest {
  @TempDir Path folder;

  record Outcome(int status, String out, String err) {
    JsonObject json() {
      assertEquals(0, status, err);
      return JsonParser.parseString(out).getAsJsonObject();
    }
  }

  private static String[] words(String line, Object... more) {
    List<String> words = new ArrayList<>(List.of(line.split(" ")));
    List.of(more).forEach(word -> words.add(word.toString()));
    return words.toArray(String[]::new);
  }

  static Outcome run(String line, Object... more) {
    PrintStream err = System.err;
    var outBytes = new ByteArrayOutputStream();
    var errBytes = new ByteArrayOutputStream();
    try {
      System.setErr(new PrintStream(errBytes, true, StandardCharsets.UTF_8));
      int status = Main.run(outBytes, words(line, more));
      return new Outcome(
          status,
          outBytes.toString(StandardCharsets.UTF_8),
          errBytes.toString(StandardCharsets.UTF_8));
    } finally {
      System.setErr(err);
    }
  }

  @Test
  @Tag("slow")
  void reportsChoicesConstraintsAndSteps() throws Exception {
    Path out = folder.resolve("run");
    String rocket = "optimize --json --model models/rocket.model --out";
    assertMentions(run(rocket, out, "--max-iterations", 1).err(), "m(T) = empty is broken by");
    JsonObject json = run(rocket, out).json();
    assertEquals(0.19885, json.getAsJsonObject("chosen").get("T").getAsDouble(), 2e-5);
    JsonObject mass = json.getAsJsonArray("constraints").get(0).getAsJsonObject();
    assertEquals("m(T) = empty", mass.get("text").getAsString());
    assertTrue(mass.get("violation").getAsDouble() < 6e-6 && mass.get("price").getAsDouble() < 0);
    assertMentions(Files.readString(out.resolve("figure.csv")), "limit at the end");
    assertEquals(json, run(rocket, out).json());
    String again = "simulate --json --model models/rocket.model --set T=";
    Outcome flown =
        run(
            again + json.getAsJsonObject("chosen").get("T"),
            "--schedule",
            out.resolve("trajectory.csv"));
    assertEquals(json.get("cost").getAsDouble(), flown.json().get("exactCost").getAsDouble(), 1e-9);
    assertEquals("", flown.err());
    assertEquals(
        19.145303, run("optimize --json --steps 2").json().get("cost").getAsDouble(), 1e-6);
    assertEquals(2, run("optimize --steps 0").status());
    assertEquals(2, run("optimize --steps 2 --rules printed").status());
  }

  @Test
  void constraintsThatCannotBeMetExitWith1EachTime() throws Exception {
    Path model = folder.resolve("far.model");
    Files.writeString(
        model, "x' = u; x(0) = 0; x(T) = 3; T = 1; control -1 <= u <= 1; minimize integral(u^2)");
    for (int time = 0; time < 2; time++) {
      Outcome outcome = run("optimize --json --model", model, "--out", folder.resolve("run"));
      assertEquals(List.of(1, ""), List.of(outcome.status(), outcome.out()));
      assertMentions(outcome.err(), "error: ", "x(T) = 3 is missed by 2");
    }
    assertMentions(run("simulate --model", model).err(), "x(T) = 3 is broken by 3");
  }

  @Test
  void solvesAModelFromAFile() throws Exception {
    Path model = folder.resolve("my.model");
    Files.writeString(
        model,
        "σ' = -κ*σ + v; σ(0) = 1; κ = 1; T = 1\ncontrol 0 <= v <= 1\nmaximize σ(T)\nlabel σ \"oxygen $\\sigma$\"");
    JsonObject json = run("simulate --json --set kappa=2 --set T=3 --model", model).json();
    assertEquals(Math.exp(-6), json.getAsJsonObject("final").get("σ").getAsDouble(), 1e-12);
    assertMentions(run("simulate --model", model).out(), "σ(T) = 0.36787944");
    Path plan = Files.writeString(folder.resolve("plan.csv"), "t,v\n0,1\n1,1\n");
    assertEquals(
        1,
        run("simulate --json --model", model, "--schedule", plan).json().get("cost").getAsDouble(),
        1e-12);
    json =
        run("optimize --solver hcs --json --model", model, "--out", folder.resolve("run")).json();
    assertEquals(1, json.get("verifiedCost").getAsDouble(), 1e-9);
    assertMentions(Files.readString(folder.resolve("run/run.json")), "\"final\"");
    assertFalse(Files.readString(folder.resolve("run/figure.svg")).contains("$"));
    assertMentions(run("optimize --start early --model", model).err(), "needs the paper's model");
    assertMentions(run("optimize --set b=1 --model", model).err(), "unknown parameter 'b'");
    Files.writeString(model, "T = 1\nx' = 2x");
    assertEquals(
        new Outcome(
            2,
            "",
            "error: "
                + model
                + ", line 2, column 7: an operator is missing here. To multiply, write 2*x\n  x' = 2x\n        ^\n"),
        run("simulate --model", model));
  }

  @Test
  void optimizeKeepsItsContract() throws Exception {
    JsonObject json =
        run("optimize --solver hcs --start early --seed 3 --json --out", folder).json();
    assertEquals(15.034027, json.get("verifiedCost").getAsDouble(), 1e-6);
    assertEquals(85.824932, json.getAsJsonArray("history").get(0).getAsDouble(), 1e-6);
    JsonObject stored =
        JsonParser.parseString(Files.readString(folder.resolve("run.json"))).getAsJsonObject();
    for (String key :
        "cost verifiedCost seconds iterations stop history optimalityGap errorBound errorEstimate settings versions machine"
            .split(" ")) {
      assertTrue(json.has(key), key);
      assertEquals(json.get(key), stored.get(key));
    }
    assertEquals(
        "t,c,s,u,sigma,p1,p2", Files.readAllLines(folder.resolve("trajectory.csv")).get(0));
    assertTrue(Files.size(folder.resolve("figure.png")) > 10_000);
    assertMentions(
        run("gather", folder).out, "hard, fast training", ",15.034", "early,converged,3");
  }

  @Test
  void simulateKeepsItsContract() throws Exception {
    Path file = Fixtures.RESOURCES.resolve("trajectory-b0.5.csv");
    Outcome outcome =
        run("simulate --set b=0.5 --set cMax=0.1 --json --schedule", file, "--out", folder);
    assertEquals(70.500989, outcome.json().get("cost").getAsDouble(), 1e-6);
    assertFalse(outcome.json().has("errorBound"));
    assertMentions(outcome.err, "over its budget");
    assertEquals("t,c,s,u,sigma", Files.readAllLines(folder.resolve("trajectory.csv")).get(0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "simulate --solver rk4|--solver|classical, hcs, scs",
        "simulate --training slow|--training|fast, reduced, paper",
        "simulate --engine gpu|--engine|vector, torch",
        "optimize --rules best|--rules|converged, published, printed",
        "optimize --start late|--start|constant, early, sinusoidal",
        "simulate --windows 0|windows|1 to 10000",
        "simulate --windows many|--windows|1 to 10000",
        "simulate --epochs -1|epochs|from 1",
        "simulate --threads 0|threads|1 to 1024",
        "simulate --mesh 100001|mesh|1 to 100000",
        "simulate --mesh 99999999999|--mesh|1 to 100000",
        "simulate --network big|--network|3x24",
        "simulate --tolerance NaN|tolerance|above 0",
        "optimize --max-iterations -1|max-iterations|from 0",
        "optimize --keep-iterates|--keep-iterates|--out",
        "optimize --keep-iterates --mesh 100000 --out none|11.2 GB|max-iterations",
        "simulate --set rhohat=1|rhohat|Did you mean rhoHat",
        "simulate --set kappa=NaN|kappa|finite",
        "simulate --set kappa=1,5|kappa|0.5",
        "simulate --set T=0|T must be|above 0",
        "simulate --set kappa|--set|NAME=VALUE",
        "simulate --rules printed|--rules|--schedule",
        "simulate --slover hcs|--slover|Did you mean --solver",
        "optimise|optimise|Did you mean optimize"
      })
  void badInputExits2WithItsNameAndTheAllowedValues(String line, String name, String allowed) {
    Outcome outcome = run(line);
    assertEquals(2, outcome.status);
    assertEquals("", outcome.out);
    assertMentions(outcome.err, name, allowed);
    assertEquals(1, outcome.err.lines().count(), outcome.err);
  }

  @Test
  void outputThatIsNotWrittenExits1() {
    OutputStream full =
        new OutputStream() {
          @Override
          public void write(int b) throws IOException {
            throw new IOException("No space left on device");
          }
        };
    for (String line :
        List.of("simulate", "optimize --json", "gather data/runs/hcs4-constant", "--help")) {
      assertEquals(1, Main.run(full, words(line)), line);
    }
  }

  @Test
  void gatherHasAColumnForEachParameterThatDiffers() throws Exception {
    String text =
        "x' = k*K*u + J; x(0) = 1; k = 1; K = 1; J = 0; same = 1; T = 1; w = 0; choose w\n";
    Path model = folder.resolve("my.model");
    Files.writeString(
        model, text + "control 0 <= u <= 1; minimize integral(x^2 + u^2) + (w - K)^2");
    run("optimize --json --set k=-1.5 --model", model, "--out", folder.resolve("a")).json();
    run(
            "optimize --json --set K=2 --set J=1 --steps 4 --model",
            model,
            "--out",
            folder.resolve("b"))
        .json();
    List<String> lines =
        run("gather", folder.resolve("a"), folder.resolve("b")).out.lines().toList();
    assertTrue(
        lines.get(0).endsWith(",seed,k,parameter K,parameter J,steps,chosen w"), lines.get(0));
    assertMentions(lines.get(1), "converged,,-1.5,1,0,,");
    assertMentions(lines.get(2), "converged,,1,2,1,4,");
    assertEquals(2, Double.parseDouble(lines.get(2).replaceAll(".*,", "")), 1e-3);
  }

  @Test
  void gatherNamesTheFoldersWithoutARunAndShowsTheRest() throws Exception {
    Path done = Fixtures.RESOURCES.resolve("format-1/run");
    Path empty = Files.createDirectory(folder.resolve("empty"));
    Path begun = Files.createDirectory(folder.resolve("begun"));
    Files.createFile(begun.resolve(".lock"));
    Files.createFile(begun.resolve(".checkpoint.json.part"));
    String alone = run("gather", done).out;
    Outcome outcome = run("gather", begun, done, empty);
    assertEquals(0, outcome.status);
    String blanks = ",".repeat(11) + "\n";
    assertEquals(alone + begun + blanks + empty + blanks, outcome.out);
    assertMentions(outcome.err, begun + " has no checkpoint yet", empty.toString());
    assertMentions(run("gather", begun).out, "run,solver,J,", "\n" + begun + ",,");

    Files.writeString(begun.resolve("checkpoint.json"), "{");
    Outcome harmed = run("gather", begun, folder.resolve("typo"), done, folder);
    assertEquals(2, harmed.status);
    assertEquals(alone, harmed.out);
    assertMentions(harmed.err, "is damaged", "typo holds no", folder + " holds no");
  }

  @Test
  void aFigureThatCannotBeReplacedDoesNotCostTheResult() throws Exception {
    Files.createDirectories(folder.resolve("figure.pdf").resolve("in the way"));
    Outcome outcome = run("simulate --json --out", folder);
    assertEquals(40.303177, outcome.json().get("cost").getAsDouble(), 1e-6);
    assertMentions(outcome.err, "warning: cannot replace", "figure.pdf", "are new");
    assertFalse(outcome.err.contains("unchanged"));
    assertTrue(Files.exists(folder.resolve("figure.svg")));
  }

  @Test
  void aFailedSolveExits1() throws Exception {
    Path model = Files.writeString(folder.resolve("burst.model"), "u' = u^2; u(0) = 1; T = 2");
    Outcome outcome = run("simulate --json --model", model);
    assertEquals(1, outcome.status);
    assertEquals("", outcome.out);
    assertMentions(outcome.err, "u blows up at t = 1");
  }

  @Test
  void aMeshIsRefinedUnlessItIsGiven() {
    Path model = Fixtures.RESOURCES.resolve("dosing/fast-clearing.model");
    JsonObject refined = run("optimize --json --model", model).json();
    assertEquals(50, refined.get("cost").getAsDouble(), 1e-6);
    JsonObject fixed = run("optimize --json --mesh 250 --model", model).json();
    assertEquals(50, fixed.get("exactCost").getAsDouble(), 1e-6);
    assertMentions(fixed.get("warnings").toString(), "too coarse");
    assertFalse(fixed.has("optima"));
  }

  @Test
  void startsAreCounted() {
    var optima = run("optimize --json --starts 3").json().getAsJsonArray("optima");
    assertEquals(1, optima.size());
    assertEquals(3, optima.get(0).getAsJsonObject().get("starts").getAsInt());
    assertEquals(15.034, optima.get(0).getAsJsonObject().get("cost").getAsDouble(), 1e-3);
  }

  @Test
  void thePartsOfTheMethodHaveFlags() {
    String parts =
        " --activation swish --sampling adaptive --weighting causal --optimizer adam-lbfgs";
    String line = "simulate --json --solver hcs --window-edges 0.5,1.2";
    JsonObject json = run(line + parts + " --training reduced --epochs 200 --points 40").json();
    assertEquals("40", json.getAsJsonObject("settings").get("points").getAsString());
    assertMentions(
        json.get("label").getAsString(), "3 windows", "swish", "adaptive", "causal", "adam-lbfgs");
    assertEquals(json.get("verifiedCost").getAsDouble(), json.get("cost").getAsDouble(), 0.01);
    Outcome fast = run(line + parts);
    assertEquals(2, fast.status());
    assertMentions(fast.err(), "fast training", "swish");
    assertMentions(run("simulate --activation relu").err(), "relu", "tanh");
    assertMentions(run("simulate --warm-start").err(), "classical");
  }

  @ParameterizedTest
  @CsvSource({"--set l1=1 --set l2=1", "--training reduced --rules published --warm-start"})
  @Tag("slow")
  void aKilledRunResumesAndASecondProcessIsRefused(String options) throws Exception {
    String line = "optimize --solver hcs --max-iterations 45 --json --keep-iterates " + options;
    SplittableRandom random = new SplittableRandom(1);
    for (int reached = 1; reached < 30; reached += 9) {
      Process child =
          Fixtures.jvm(
                  Fixtures.javaHome(),
                  List.of(),
                  Main.class.getName(),
                  words(line, "--out", folder))
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .start();
      try {
        while (child.isAlive()
            && (!Files.exists(folder.resolve("run.json"))
                || Result.load(folder).iterations() < reached)) {
          Thread.sleep(5);
        }
        if (reached == 1) {
          Outcome second = run(line, "--out", folder);
          assertEquals(2, second.status);
          assertMentions(second.err, "in use by another process");
        }
        Thread.sleep(random.nextInt(30));
      } finally {
        child.destroyForcibly().waitFor();
      }
    }
    Path unbroken = folder.resolve("unbroken");
    assertEquals(
        run(line, "--out", unbroken).json().get("history"),
        run(line, "--out", folder).json().get("history"));
    assertEquals(Fixtures.recordFiles(unbroken), Fixtures.recordFiles(folder));
  }
}
