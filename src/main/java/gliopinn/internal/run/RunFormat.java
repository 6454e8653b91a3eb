package gliopinn.internal.run;

import com.google.common.collect.Maps;
import com.google.gson.JsonObject;
import gliopinn.internal.Check;
import gliopinn.internal.Rows;
import gliopinn.internal.store.Attachment;
import gliopinn.internal.store.Document;
import gliopinn.internal.store.RunFolder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The files of a run, and the JSON of a result. */
public final class RunFormat implements RunFolder.Format<Checkpoint> {
  private static final String RUN = "run.json";
  private static final String TRAJECTORY = "trajectory.csv";
  private static final String ITERATIONS = "iterations.csv";
  private static final String LOSSES = "losses.csv";
  private static final String ITERATES = "iterates";
  private static final String CHECKPOINT_KIND = "GlioPINN checkpoint";
  private static final String RUN_KIND = "GlioPINN run";

  /** A {@link RunLog} in a checkpoint, with a digest for each iterate. */
  private record StoredLog(
      Map<String, double[]> iterations,
      Map<String, double[]> losses,
      Map<Integer, String> iterates) {}

  private final UnaryOperator<Map<String, String>> completeSettings;
  private final boolean descent;
  private final boolean hasLosses;

  /**
   * For a run that is a descent or not, and has losses or not, which decides the files it writes.
   */
  RunFormat(
      UnaryOperator<Map<String, String>> completeSettings, boolean descent, boolean hasLosses) {
    this.completeSettings = completeSettings;
    this.descent = descent;
    this.hasLosses = hasLosses;
  }

  public static Optional<RunResult> load(Path folder) {
    RunFormat format = new RunFormat(UnaryOperator.identity(), false, false);
    return format.read(folder).map(Checkpoint::result);
  }

  /** What a checkpoint keeps of a result, and what a reader would look up in its columns. */
  public static JsonObject json(RunResult result) {
    JsonObject json = stored(result);
    json.remove("columns");
    json.add("final", RunJson.GSON.toJsonTree(result.curves().finalStates()));
    if (result.failed()) {
      json.addProperty("failedTraining", true);
    }
    if (!result.log().unrecorded().isEmpty()) {
      json.add("unrecorded", RunJson.GSON.toJsonTree(result.log().unrecorded()));
    }
    return json;
  }

  private static JsonObject stored(RunResult r) {
    var parts = Stream.of(r.assessment(), r.convergence().orElse(null), r.origin(), r.curves());
    return RunJson.write(parts.filter(Objects::nonNull));
  }

  @Override
  public Map<String, String> settings(Checkpoint run) {
    return completeSettings.apply(run.result().origin().settings());
  }

  @Override
  public String checkpoint(Checkpoint run) {
    JsonObject result = stored(run.result());
    JsonObject content = new JsonObject();
    content.add("run", result);
    content.add("columns", result.remove("columns"));
    content.add("state", RunJson.write(run.state().stream()));
    RunLog log = run.result().log();
    if (!log.isBlank()) {
      Map<Integer, String> digests =
          Maps.transformValues(log.iterates(), iterate -> iterate.digest);
      var stored = new StoredLog(log.iterations().columns(), log.losses().columns(), digests);
      content.add("record", RunJson.GSON.toJsonTree(stored));
    }
    return Document.text(CHECKPOINT_KIND, content);
  }

  @Override
  public Optional<Checkpoint> read(Path folder) {
    boolean hasRun = Files.exists(folder.resolve(RUN));
    if (hasRun) {
      Document.read(RUN_KIND, folder.resolve(RUN));
    }
    if (!RunFolder.hasCheckpoint(folder)) {
      Check.that(
          !hasRun, folder + " is damaged: it has " + RUN + " but no " + RunFolder.CHECKPOINT);
      return Optional.empty();
    }
    JsonObject content = Document.read(CHECKPOINT_KIND, folder.resolve(RunFolder.CHECKPOINT));
    JsonObject run = content.getAsJsonObject("run");
    run.add("columns", content.get("columns"));
    var stopped = Optional.of(run).filter(r -> r.has("stop"));
    var convergence = stopped.map(r -> RunJson.read(r, RunResult.Convergence.class));
    var result =
        new RunResult(
            RunJson.read(run, RunResult.Assessment.class),
            convergence,
            RunJson.read(run, RunResult.Origin.class),
            RunJson.read(run, RunResult.Curves.class),
            content.has("record")
                ? log(RunJson.read(content.getAsJsonObject("record"), StoredLog.class), folder)
                : OlderRuns.log(convergence.map(c -> c.history()).orElse(List.of())));
    var state =
        convergence.map(
            c -> RunJson.read(content.getAsJsonObject("state"), Checkpoint.State.class));
    return Optional.of(new Checkpoint(result, state));
  }

  private static RunLog log(StoredLog stored, Path folder) {
    Map<Integer, Attachment> iterates = new LinkedHashMap<>();
    stored.iterates.forEach(
        (k, digest) -> iterates.put(k, new Attachment(folder.resolve(file(k)), digest)));
    return new RunLog(Rows.of(stored.iterations), Rows.of(stored.losses), iterates);
  }

  @Override
  public Map<String, Supplier<String>> views(Checkpoint run) {
    Map<String, Supplier<String>> views = new LinkedHashMap<>();
    RunLog log = run.result().log();
    views.put(TRAJECTORY, run.result().curves()::csv);
    if (!log.iterations().all().isEmpty()) {
      views.put(ITERATIONS, () -> Rows.csv(log.iterations().columns()));
    }
    if (!log.losses().all().isEmpty()) {
      views.put(LOSSES, () -> Rows.csv(log.losses().columns()));
    }
    views.put(RUN, () -> Document.text(RUN_KIND, json(run.result())));
    return views;
  }

  @Override
  public Map<String, Attachment> attachments(Checkpoint run) {
    Map<String, Attachment> files = new LinkedHashMap<>();
    run.result().log().iterates().forEach((k, iterate) -> files.put(file(k), iterate));
    return files;
  }

  private static String file(int k) {
    return String.format(Locale.ROOT, "%s/%04d.csv", ITERATES, k);
  }

  @Override
  public List<String> foreignFiles(Optional<Checkpoint> run, Path folder) {
    if (run.isEmpty() && Files.exists(folder.resolve(TRAJECTORY))) {
      return List.of(TRAJECTORY);
    }
    RunLog log = run.map(stored -> stored.result().log()).orElse(RunLog.EMPTY);
    List<String> files = new ArrayList<>();
    // Beside a run with no record, such a file may be the user's own.
    if (descent
        && log.isBlank()
        && !RunFolder.holds(folder, ITERATIONS, run.map(this::views).orElse(Map.of()))) {
      files.add(ITERATIONS);
    }
    if (hasLosses && log.losses().all().isEmpty()) {
      files.add(LOSSES);
    }
    String[] iterates =
        folder.resolve(ITERATES).toFile().list((in, name) -> name.matches("\\d{4,}\\.csv"));
    if (descent && iterates != null) {
      Arrays.stream(iterates).forEach(name -> files.add(ITERATES + "/" + name));
    }
    run.ifPresent(stored -> files.removeAll(attachments(stored).keySet()));
    return files.stream().filter(name -> Files.exists(folder.resolve(name))).sorted().toList();
  }

  /** It compares what the checkpoint keeps, and not what is derived from that. */
  @Override
  public boolean isShown(Checkpoint run, Path folder) {
    if (!Files.exists(folder.resolve(RUN))) {
      return false;
    }
    var both = List.of(Document.read(RUN_KIND, folder.resolve(RUN)), json(run.result()));
    both.forEach(json -> json.keySet().removeAll(List.of("final", "unrecorded", "failedTraining")));
    return both.get(0).equals(both.get(1));
  }
}
