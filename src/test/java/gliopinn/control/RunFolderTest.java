package gliopinn.control;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static gliopinn.Fixtures.snapshot;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import gliopinn.Fixtures;
import gliopinn.internal.Progress;
import gliopinn.internal.ProgressLine;
import gliopinn.internal.Rows;
import gliopinn.internal.run.RunProbe;
import gliopinn.internal.store.Document;
import gliopinn.internal.store.RunFolder;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.Training;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunFolderTest {
  @TempDir Path folder;

  @Test
  void aResumedRunSaysAtOnceWhereItIs() {
    Descent descent = Descent.published().withMesh(40).storedIn(folder);
    descent.withMaxIterations(2).solve(PAPER);
    List<String> lines = new ArrayList<>();
    Progress.watch(lines::add, 0, () -> descent.withMaxIterations(3).solve(PAPER));
    assertMentions(lines.get(0), "iteration 2, J = ", " left");
    assertMentions(lines.get(lines.size() - 1), "iteration 3, J = ");
  }

  @Test
  void theTimeLeftFollowsThePaceSinceTheRunWasResumed() {
    // Ten iterations took 90 s each. Here the states take 2 s, and the adjoints 18 s.
    ProgressLine pace = new ProgressLine(14);
    assertMentions(pace.meanLine(10, 1, 900), "90 s each, at most 6 min left");
    assertMentions(pace.line(11, 1, 902), "82 s each");
    assertMentions(pace.line(12, 1, 922), "20 s each, at most 40 s left");
    assertMentions(pace.line(14, 1, 962), "20 s each, only the last adjoint solve left");
  }

  @Test
  void theSolvesOfTheStartDoNotCountTowardThePace() {
    ProgressLine pace = new ProgressLine(3);
    assertFalse(pace.line(0, 1, 2).contains("each"));
    assertMentions(pace.line(1, 1, 22), "20 s each, at most 40 s left");
  }

  @Test
  @Tag("slow")
  void aRunCutOffAtEverySolveEndsLikeAnUnbrokenOne() {
    Pinn brief = Pinn.soft(2).withTraining(Training.reduced().withEpochs(100));
    int count = 0;
    for (OdeSolver solver : List.of(Classical.solver(), Pinn.hard(), brief)) {
      for (Descent rules : List.of(Descent.converged(), Descent.printed())) {
        Descent descent = rules.withMesh(40).withMaxIterations(7);
        assertResumes(descent, solver, PAPER, folder.resolve("run" + count++));
      }
    }
  }

  @Test
  @Tag("slow")
  void aRunCutOffAroundARefinementOrASaddleDoesToo() {
    int count = 0;
    for (String name : List.of("late-dose", "flat-start")) {
      Problem problem = DosingTest.example(name);
      assertResumes(
          Descent.converged(), Classical.solver(), problem, folder.resolve("run" + count++));
    }
    assertResumes(
        Descent.converged(),
        Pinn.hard(),
        DosingTest.example("fast-clearing"),
        folder.resolve("pinn"));
  }

  @Test
  void aRunRemembersWhetherItsMeshWasFixed() {
    Descent descent = Descent.converged().storedIn(folder);
    descent.solve(PAPER);
    assertRefused(() -> descent.withMesh(250).solve(PAPER), "fixedMesh");
  }

  @Test
  void aRunCutOffAmongItsNewtonStepsDoesToo() {
    Descent descent = Descent.converged().withMesh(60);
    Problem singular = PAPER.with("T", 8);
    assertTrue(assertResumes(descent, Classical.solver(), singular, folder.resolve("a")) > 12);
    assertTrue(assertResumes(descent, Pinn.hard(), singular, folder.resolve("b")) > 12);
  }

  @Test
  @Tag("slow")
  void aConstrainedRunDoesToo() {
    List<Problem> problems =
        List.of(
            PAPER.withStatements("u <= 3"),
            ConstraintsTest.example("goddard"),
            Problem.parse(ConstraintsTest.UNTIL));
    int count = 0;
    for (Problem problem : problems) {
      assertResumes(
          Descent.converged(), Classical.solver(), problem, folder.resolve("c" + count++));
    }
    Descent stepwise = Descent.converged().withSteps(4);
    assertResumes(
        stepwise, Pinn.hard(), ConstraintsTest.example("least-time"), folder.resolve("p"));
    assertRefused(
        () ->
            stepwise
                .withSteps(5)
                .using(new Mortal(Pinn.hard()))
                .storedIn(folder.resolve("p"))
                .solve(ConstraintsTest.example("least-time")),
        "steps was 4 and is now 5");
    Descent stored =
        Descent.converged().using(new Mortal(Classical.solver())).storedIn(folder.resolve("c0"));
    assertRefused(() -> stored.solve(PAPER.withStatements("u <= 3.1")), "model was");
  }

  /** Returns the number of iterations. */
  static int assertResumes(Descent descent, OdeSolver solver, Problem problem, Path run) {
    Result unbroken = descent.withIterates().using(solver).solve(problem);
    Descent broken = descent.withIterates().using(new Mortal(solver)).storedIn(run);
    Result resumed = null;
    int deaths = 0;
    while (resumed == null) {
      try {
        resumed = broken.solve(problem);
      } catch (CancellationException e) {
        deaths++;
      }
    }
    assertTrue(deaths > 7);
    assertArrayEquals(unbroken.history(), resumed.history());
    assertEquals(unbroken.constraints(), Result.load(run).constraints());
    assertEquals(unbroken.chosen(), Result.load(run).chosen());
    for (String adjoint : unbroken.adjoints()) {
      assertArrayEquals(unbroken.column(adjoint), resumed.column(adjoint));
    }
    assertEquals(unbroken.errorEstimate(), resumed.errorEstimate());
    assertEquals(unbroken.stop(), resumed.stop());
    assertEquals(recordOf(unbroken), recordOf(Result.load(run)));
    RecordTest.assertWhole(resumed);
    return resumed.iterations();
  }

  private static List<String> recordOf(Result result) {
    RunRecord record = result.record();
    List<Map<String, double[]>> tables = new ArrayList<>(List.of(record.iterations()));
    tables.addAll(record.losses().isEmpty() ? List.of() : List.of(record.losses()));
    for (int k = 0; k <= result.iterations(); k++) {
      tables.add(record.iterate(k));
    }
    return tables.stream().map(Rows::csv).toList();
  }

  @Test
  void aFinishedRunIsReturnedAndAHigherLimitGoesOn() throws Exception {
    Descent descent = Descent.converged().storedIn(folder);
    Result first = descent.withMaxIterations(3).solve(PAPER);
    Map<String, String> before = snapshot(folder);
    assertEquals(Fixtures.json(first), Fixtures.json(descent.withMaxIterations(3).solve(PAPER)));
    assertEquals(before, snapshot(folder));
    Files.delete(folder.resolve("run.json"));
    descent.withMaxIterations(3).solve(PAPER);
    assertEquals(before, snapshot(folder));
    assertRefused(() -> descent.withMaxIterations(2).solve(PAPER), "max-iterations");
    assertArrayEquals(Descent.converged().solve(PAPER).history(), descent.solve(PAPER).history());
    assertEquals(15.033811, Result.load(folder).switching().orElseThrow().cost(), 1e-6);
  }

  @Test
  void otherSettingsAreNamedAndChangeNothing() throws Exception {
    Descent descent = Descent.published().withMaxIterations(1).storedIn(folder);
    descent.solve(PAPER.with("k1", t -> 1 + t));
    Map<String, String> before = snapshot(folder);
    assertRefused(() -> descent.solve(PAPER.with("k1", t -> 2 + t)), "equations was");
    assertRefused(() -> descent.solve(PAPER.with("b", 0.5)), "b was 1 and is now 0.5");
    assertRefused(
        () -> descent.using(Pinn.hard()).solve(PAPER), "solver was classical and is now hcs");
    assertRefused(() -> descent.from(PAPER.start("early")).solve(PAPER), "start was");
    assertEquals(before, snapshot(folder));
  }

  @Test
  void damagedAndNewerFilesAreRefusedAndKept() throws Exception {
    Descent descent = Descent.published().withMaxIterations(1).storedIn(folder);
    descent.solve(PAPER);
    Map<UnaryOperator<String>, String> harms =
        Map.of(
            text -> text.substring(0, text.length() / 2), "damaged",
            text -> "", "damaged",
            text -> "[1]", "damaged",
            text -> text.replace("40.30", "40.31"), "checksum",
            text -> text.replace("\"format\": 2", "\"format\": 3"), "newer");
    for (String name : List.of("checkpoint.json", "run.json")) {
      String whole = Files.readString(folder.resolve(name));
      for (var harm : harms.entrySet()) {
        Files.writeString(folder.resolve(name), harm.getKey().apply(whole));
        Map<String, String> before = snapshot(folder);
        assertRefused(() -> descent.withMaxIterations(5).solve(PAPER), name, harm.getValue());
        assertEquals(before, snapshot(folder));
      }
      Files.writeString(folder.resolve(name), whole);
    }
  }

  @Test
  @Tag("slow")
  void aFullDiskLeavesTheRunAsItWas() throws Exception {
    assumeTrue(Files.exists(Path.of("/dev/full")));
    Descent descent = Descent.published().storedIn(folder);
    descent.withMaxIterations(1).solve(PAPER);
    Map<String, String> before = snapshot(folder);
    Files.createSymbolicLink(folder.resolve(".run.json.part"), Path.of("/dev/full"));
    assertMentions(
        assertThrows(UncheckedIOException.class, () -> descent.solve(PAPER)).getMessage(),
        "run.json",
        "No space left");
    assertEquals(before, snapshot(folder));
    assertEquals(118, descent.solve(PAPER).iterations());
  }

  /** Has a file's rename refused, or no longer, by a folder in its place. */
  private void hold(String name, boolean held) {
    Path file = folder.resolve(name);
    Path aside = folder.resolve(name + ".aside");
    try {
      if (held) {
        Files.move(file, aside);
        Files.createDirectory(file);
      } else {
        Files.delete(file);
        Files.move(aside, file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Five iterations, with an action before each solve. The adjoint of iteration k is 2k + 1. */
  private Result solveWith(Consumer<Long> action) {
    OdeSolver solver =
        (ode, draw, adjoint, warm) -> {
          action.accept(draw);
          return Classical.solver().solve(ode, draw, adjoint, warm);
        };
    return Descent.published().using(solver).withMaxIterations(5).storedIn(folder).solve(PAPER);
  }

  private Consumer<Long> holding(String name, long from, long until) {
    return draw -> {
      if (draw == from || draw == until) {
        hold(name, draw == from);
      }
    };
  }

  @ParameterizedTest
  @ValueSource(strings = {"trajectory.csv", "iterations.csv", "run.json"})
  void aViewThatCannotBeReplacedEndsNoRunAndCatchesUp(String name) throws Exception {
    PrintStream err = System.err;
    var said = new ByteArrayOutputStream();
    Result result;
    try {
      System.setErr(new PrintStream(said));
      result = solveWith(holding(name, 3, -1));
    } finally {
      System.setErr(err);
    }
    assertEquals(5, result.iterations());
    assertEquals(
        2,
        said.toString().lines().filter(line -> !line.contains("limit of 5 iterations")).count(),
        "once in the run, and once at its end");
    assertMentions(said.toString(), "cannot replace", name, "The checkpoint is stored");
    assertFalse(said.toString().contains("unchanged"));

    hold(name, false);
    // Draw 0 is asked for, to tell this solver from another lambda.
    Result again = solveWith(draw -> assertEquals(0, draw, "solved again"));
    assertEquals(Fixtures.json(result), Fixtures.json(again));
    assertArrayEquals(result.column("c"), Fixtures.column(folder.resolve("trajectory.csv"), "c"));
    assertArrayEquals(result.history(), Fixtures.column(folder.resolve("iterations.csv"), "cost"));
    assertMentions(Files.readString(folder.resolve("run.json")), "\"iterations\": 5");
    assertEquals(
        List.of(".lock", "checkpoint.json", "iterations.csv", "run.json", "trajectory.csv"),
        List.copyOf(snapshot(folder).keySet()));
  }

  @Test
  void aCheckpointThatCannotBeReplacedForAWhileEndsNoRun() {
    assertEquals(
        Fixtures.json(solveWith(holding("checkpoint.json", 3, 8))),
        Fixtures.json(Result.load(folder)));
  }

  @Test
  void aLastCheckpointThatCannotBeReplacedFailsAndLeavesTheViewsAlone() throws Exception {
    var failure =
        assertThrows(
            UncheckedIOException.class, () -> solveWith(holding("checkpoint.json", 4, -1)));
    assertMentions(failure.getMessage(), "cannot replace", "checkpoint.json", "unchanged");
    hold("checkpoint.json", false);
    Result stored = Result.load(folder);
    assertEquals(1, stored.iterations());
    assertArrayEquals(stored.column("c"), Fixtures.column(folder.resolve("trajectory.csv"), "c"));
    assertEquals(5, solveWith(draw -> {}).iterations());
  }

  @Test
  void aStoredRunIsReadWholeAndWrittenBackAsItWas() throws Exception {
    List<Path> runs = new ArrayList<>();
    for (Path root : List.of(Fixtures.RESOURCES, Path.of("data"))) {
      try (var stored = Files.walk(root)) {
        stored.filter(RunFolder::hasCheckpoint).forEach(runs::add);
      }
    }
    assertTrue(runs.size() > 25);
    for (Path run : runs) {
      Path copy = folder.resolve("copy.json");
      Files.writeString(copy, RunProbe.rewritten(run));
      assertEquals(
          Document.read("GlioPINN checkpoint", run.resolve("checkpoint.json")),
          Document.read("GlioPINN checkpoint", copy));
    }
  }

  @Test
  void someoneElsesFilesAreNotOverwritten() throws Exception {
    Files.writeString(folder.resolve("trajectory.csv"), "mine");
    Map<String, String> before = snapshot(folder);
    assertRefused(() -> Descent.converged().storedIn(folder).solve(PAPER), "trajectory.csv");
    assertEquals(before, snapshot(folder));
  }

  @Test
  void format1OpensAndResumes() throws Exception {
    for (String name : List.of("checkpoint.json", "run.json", "trajectory.csv")) {
      Files.copy(Fixtures.RESOURCES.resolve("format-1/run").resolve(name), folder.resolve(name));
    }
    Result stored = Result.load(folder);
    assertEquals(3, stored.iterations());
    assertArrayEquals(Fixtures.column(folder.resolve("trajectory.csv"), "p1"), stored.column("p1"));
    Descent descent = Descent.converged().using(Pinn.hard()).withMesh(20);
    Result resumed = descent.storedIn(folder).solve(PAPER);
    assertArrayEquals(stored.history(), Arrays.copyOf(resumed.history(), 4));
    assertEquals(descent.solve(PAPER).cost(), resumed.cost(), 1e-5);
  }
}
