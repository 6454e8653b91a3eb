package gliopinn.control;

import static gliopinn.internal.store.Document.GSON;
import static gliopinn.internal.store.Document.number;
import static gliopinn.internal.store.Document.pack;
import static gliopinn.internal.store.Document.unpack;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import gliopinn.internal.Check;
import gliopinn.internal.Provenance;
import gliopinn.internal.Rows;
import gliopinn.internal.store.Attachment;
import gliopinn.internal.store.Document;
import gliopinn.internal.store.RunFolder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Supplier;

/** The files of a run, and the JSON of a result. {@link RecordFormat} has those of its record. */
final class RunFormat implements RunFolder.Format<Checkpoint> {
  private static final String RUN = "run.json";
  private static final String TRAJECTORY = "trajectory.csv";
  private static final String CHECKPOINT_KIND = "GlioPINN checkpoint";
  private static final String RUN_KIND = "GlioPINN run";

  /** The {@code model} setting of the paper's problem. */
  private static final String PAPER = "da51b25269c180ab";

  /** A setting of a descent that was told to keep the mesh which it would otherwise refine. */
  static final String FIXED = "fixedMesh";

  /** The setting of a descent in steps. */
  static final String STEPS = "steps";

  /** The settings that describe the problem at hand. */
  private final Map<String, String> problem;

  /** All the settings of the run at hand. */
  private final Map<String, String> settings;

  RunFormat() {
    this(Map.of(), Map.of());
  }

  RunFormat(Map<String, String> problem, Map<String, String> settings) {
    this.settings = settings;
    this.problem = problem;
  }

  static String json(Result result) {
    return GSON.toJson(shown(result));
  }

  /** What a checkpoint keeps, and what a reader would otherwise look up in its columns. */
  private static JsonObject shown(Result result) {
    JsonObject last = new JsonObject();
    result.finalStates().forEach((name, value) -> last.add(name, number(value)));
    JsonObject json = write(result);
    json.add("final", last);
    if (!result.record.unrecorded().isEmpty()) {
      json.add("unrecorded", GSON.toJsonTree(result.record.unrecorded()));
    }
    return json;
  }

  /**
   * A run of the first release has no {@code model}, and may have no parameters, so {@code
   * equations} decides for it. But if it has all of the paper's parameters, they decide: that
   * release rounded the paper's equations in another order, which now and then changes the digest.
   */
  @Override
  public Map<String, String> settings(Checkpoint run) {
    Map<String, String> stored = run.result().settings();
    if (!stored.containsKey("model")) {
      long lacking = problem.keySet().stream().filter(key -> !stored.containsKey(key)).count();
      if (lacking == 1 && PAPER.equals(problem.get("model"))) {
        stored.remove("equations");
      }
      problem.forEach(stored::putIfAbsent);
      if (settings.containsKey(FIXED)) {
        stored.put(FIXED, "true");
      }
    }
    return stored;
  }

  @Override
  public String checkpoint(Checkpoint run) {
    JsonObject content = new JsonObject();
    content.add("run", write(run.result()));
    content.add("columns", Document.packColumns(run.result().curves.columns()));
    content.add("state", run.state().map(RunFormat::write).orElseGet(JsonObject::new));
    if (!run.result().record.isBlank()) {
      content.add("record", RecordFormat.write(run.result().record));
    }
    return Document.text(CHECKPOINT_KIND, content);
  }

  @Override
  public Map<String, Supplier<String>> views(Checkpoint run) {
    Map<String, Supplier<String>> views = new LinkedHashMap<>();
    views.put(TRAJECTORY, () -> Rows.csv(run.result().curves.trajectory()));
    views.putAll(RecordFormat.views(run.result().record));
    views.put(RUN, () -> Document.text(RUN_KIND, shown(run.result())));
    return views;
  }

  @Override
  public Map<String, Attachment> attachments(Checkpoint run) {
    return RecordFormat.attachments(run.result().record);
  }

  @Override
  public List<String> foreignFiles(Optional<Checkpoint> run, Path folder) {
    if (run.isEmpty() && Files.exists(folder.resolve(TRAJECTORY))) {
      return List.of(TRAJECTORY);
    }
    return RecordFormat.foreignFiles(
        folder,
        run.map(stored -> stored.result().record).orElse(RunRecord.NONE),
        settings.containsKey("rules"),
        settings.containsKey("learningRate"));
  }

  @Override
  public boolean isShown(Checkpoint run, Path folder) {
    if (!Files.exists(folder.resolve(RUN))) {
      return false;
    }
    JsonObject view = Document.read(RUN_KIND, folder.resolve(RUN));
    view.remove("final"); // The first release did not write it.
    view.remove("unrecorded");
    return view.equals(write(run.result()));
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
    Result result = result(content.getAsJsonObject("run"), content.getAsJsonObject("columns"));
    RunRecord record =
        content.has("record")
            ? RecordFormat.read(content.getAsJsonObject("record"), folder)
            : RunRecord.ofCosts(result.convergence.map(c -> c.history()).orElse(List.of()));
    return Optional.of(
        new Checkpoint(
            result.with(record),
            result.convergence.map(c -> state(content.getAsJsonObject("state")))));
  }

  private static JsonObject write(Result result) {
    JsonObject json = new JsonObject();
    json.addProperty("label", result.label());
    json.addProperty("scheduleName", result.scheduleName());
    json.add("cost", number(result.cost()));
    json.add("verifiedCost", number(result.verifiedCost()));
    if (!Double.isNaN(result.exactCost())) {
      json.add("exactCost", number(result.exactCost()));
    }
    result.errorBound().ifPresent(bound -> json.add("errorBound", number(bound)));
    result.errorEstimate().ifPresent(estimate -> json.add("errorEstimate", number(estimate)));
    json.addProperty("seconds", result.seconds());
    json.add("warnings", GSON.toJsonTree(result.warnings()));
    if (result.optimized()) {
      json.addProperty("iterations", result.iterations());
      json.addProperty("stop", result.stop().toString());
      json.add("optimalityGap", number(result.optimalityGap()));
      json.add("verifiedOptimalityGap", number(result.verifiedOptimalityGap()));
      json.add("history", GSON.toJsonTree(result.history()));
      result.switching().ifPresent(exact -> json.add("switching", GSON.toJsonTree(exact)));
      if (result.settings().containsKey("starts")) {
        json.add("optima", GSON.toJsonTree(result.optima()));
      }
    }
    if (!result.chosen().isEmpty()) {
      json.add("chosen", GSON.toJsonTree(result.chosen()));
    }
    if (!result.constraints().isEmpty()) {
      JsonArray constraints = new JsonArray();
      result.constraints().forEach(constraint -> constraints.add(write(constraint)));
      json.add("constraints", constraints);
    }
    json.add("settings", GSON.toJsonTree(result.settings()));
    add(json, result.origin.provenance());
    JsonArray sittings = new JsonArray();
    for (Result.Sitting sitting : result.origin.resumedFrom()) {
      JsonObject earlier = new JsonObject();
      add(earlier, sitting.provenance());
      earlier.addProperty("untilIteration", sitting.untilIteration());
      sittings.add(earlier);
    }
    json.add("resumedFrom", sittings);
    json.add("labels", GSON.toJsonTree(result.curves.labels()));
    json.add("controls", GSON.toJsonTree(result.controls()));
    json.add("states", GSON.toJsonTree(result.states()));
    json.add("adjoints", GSON.toJsonTree(result.adjoints()));
    json.add("gradients", GSON.toJsonTree(result.gradients()));
    return json;
  }

  private static Result result(JsonObject json, JsonObject columns) {
    List<Result.Sitting> sittings =
        each(json.get("resumedFrom"), JsonElement::getAsJsonObject).stream()
            .map(s -> new Result.Sitting(provenance(s), s.get("untilIteration").getAsInt()))
            .toList();
    return new Result(
        new Result.Origin(
            json.get("label").getAsString(),
            json.get("scheduleName").getAsString(),
            byName(json.get("settings"), JsonElement::getAsString),
            json.get("seconds").getAsDouble(),
            provenance(json),
            sittings),
        new Result.Assessment(
            number(json.get("cost")),
            number(json.get("verifiedCost")),
            optional(json, "exactCost").orElse(Double.NaN),
            optional(json, "errorBound"),
            optional(json, "errorEstimate"),
            strings(json.get("warnings")),
            json.has("constraints")
                ? each(json.get("constraints"), c -> constraint(c.getAsJsonObject()))
                : List.of()),
        json.has("stop") ? Optional.of(convergence(json)) : Optional.empty(),
        new Result.Curves(
            Document.unpackColumns(columns),
            strings(json.get("controls")),
            strings(json.get("states")),
            strings(json.get("adjoints")),
            strings(json.get("gradients")),
            byName(json.get("labels"), JsonElement::getAsString),
            json.has("chosen") ? byName(json.get("chosen"), JsonElement::getAsDouble) : Map.of()),
        RunRecord.NONE);
  }

  private static JsonObject write(Constraint constraint) {
    JsonObject json = new JsonObject();
    json.addProperty("text", constraint.text());
    json.add("violation", number(constraint.violation()));
    json.add("price", number(constraint.price()));
    json.addProperty("met", constraint.met());
    json.addProperty("column", constraint.column());
    json.add("limit", number(constraint.limit()));
    json.addProperty("always", constraint.always());
    return json;
  }

  private static Constraint constraint(JsonObject json) {
    return new Constraint(
        json.get("text").getAsString(),
        number(json.get("violation")),
        json.get("price").isJsonNull() ? Double.NaN : number(json.get("price")),
        json.get("met").getAsBoolean(),
        json.get("column").getAsString(),
        number(json.get("limit")),
        json.get("always").getAsBoolean());
  }

  private static Result.Convergence convergence(JsonObject json) {
    return new Result.Convergence(
        Stop.named(json.get("stop").getAsString()),
        each(json.get("history"), JsonElement::getAsDouble),
        number(json.get("optimalityGap")),
        number(json.get("verifiedOptimalityGap")),
        Optional.ofNullable(GSON.fromJson(json.get("switching"), Switching.class)),
        json.has("optima")
            ? each(json.get("optima"), o -> GSON.fromJson(o, Optimum.class))
            : List.of());
  }

  private static void add(JsonObject json, Provenance provenance) {
    json.add("versions", GSON.toJsonTree(provenance.versions()));
    json.addProperty("machine", provenance.machine());
  }

  private static Provenance provenance(JsonObject json) {
    return new Provenance(
        byName(json.get("versions"), JsonElement::getAsString), json.get("machine").getAsString());
  }

  private static JsonObject write(Checkpoint.State state) {
    JsonObject json = new JsonObject();
    json.addProperty("solves", state.solves());
    json.add("direction", packed(state.direction()));
    json.add("stepMemory", pack(state.stepMemory()));
    json.add("stateWarmStart", pack(state.stateWarmStart()));
    json.add("adjointWarmStart", pack(state.adjointWarmStart()));
    json.add("doubts", GSON.toJsonTree(state.doubts()));
    if (state.refinedAt() > 0) {
      json.addProperty("refinedAt", state.refinedAt());
    }
    if (state.restated().length > 0) {
      json.add("restated", packed(state.restated()));
    }
    return json;
  }

  private static JsonArray packed(double[][] rows) {
    JsonArray array = new JsonArray();
    Arrays.stream(rows).forEach(row -> array.add(pack(row)));
    return array;
  }

  private static double[][] unpacked(JsonElement rows) {
    return each(rows, Document::unpack).toArray(double[][]::new);
  }

  private static Checkpoint.State state(JsonObject json) {
    return new Checkpoint.State(
        json.get("solves").getAsLong(),
        unpacked(json.get("direction")),
        unpack(json.get("stepMemory")),
        unpack(json.get("stateWarmStart")),
        unpack(json.get("adjointWarmStart")),
        strings(json.get("doubts")),
        json.has("refinedAt") ? json.get("refinedAt").getAsInt() : 0,
        json.has("restated") ? unpacked(json.get("restated")) : new double[0][]);
  }

  private static OptionalDouble optional(JsonObject json, String key) {
    return json.has(key) ? OptionalDouble.of(number(json.get(key))) : OptionalDouble.empty();
  }

  private static List<String> strings(JsonElement array) {
    return each(array, JsonElement::getAsString);
  }

  private static <T> List<T> each(JsonElement array, Function<JsonElement, T> read) {
    return array.getAsJsonArray().asList().stream().map(read).toList();
  }

  private static <T> Map<String, T> byName(JsonElement object, Function<JsonElement, T> read) {
    Map<String, T> values = new LinkedHashMap<>();
    object.getAsJsonObject().asMap().forEach((name, value) -> values.put(name, read.apply(value)));
    return values;
  }
}
