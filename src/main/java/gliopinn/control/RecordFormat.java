package gliopinn.control;

import com.google.gson.JsonObject;
import gliopinn.internal.Rows;
import gliopinn.internal.store.Attachment;
import gliopinn.internal.store.Document;
import gliopinn.internal.store.RunFolder;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

/** A {@link RunRecord} in a checkpoint, and its files. */
final class RecordFormat {
  private static final String ITERATIONS = "iterations.csv";
  private static final String LOSSES = "losses.csv";
  private static final String ITERATES = "iterates";

  private RecordFormat() {}

  static JsonObject write(RunRecord record) {
    JsonObject digests = new JsonObject();
    record.iterates.forEach((k, iterate) -> digests.addProperty(k.toString(), iterate.digest));
    JsonObject json = new JsonObject();
    json.add("iterations", Document.packColumns(record.iterations.columns()));
    json.add("losses", Document.packColumns(record.losses.columns()));
    json.add("iterates", digests);
    return json;
  }

  static RunRecord read(JsonObject json, Path folder) {
    Map<Integer, Attachment> iterates = new LinkedHashMap<>();
    for (var digest : json.getAsJsonObject("iterates").entrySet()) {
      int k = Integer.parseInt(digest.getKey());
      iterates.put(k, new Attachment(folder.resolve(file(k)), digest.getValue().getAsString()));
    }
    return new RunRecord(
        Rows.of(Document.unpackColumns(json.get("iterations"))),
        Rows.of(Document.unpackColumns(json.get("losses"))),
        iterates);
  }

  /** The tables that have rows. */
  static Map<String, Supplier<String>> views(RunRecord record) {
    Map<String, Supplier<String>> views = new LinkedHashMap<>();
    if (!record.iterations.all().isEmpty()) {
      views.put(ITERATIONS, () -> Rows.csv(record.iterations.columns()));
    }
    if (!record.losses.all().isEmpty()) {
      views.put(LOSSES, () -> Rows.csv(record.losses.columns()));
    }
    return views;
  }

  static Map<String, Attachment> attachments(RunRecord record) {
    Map<String, Attachment> files = new LinkedHashMap<>();
    record.iterates.forEach((k, iterate) -> files.put(file(k), iterate));
    return files;
  }

  private static String file(int k) {
    return String.format(Locale.ROOT, "%s/%04d.csv", ITERATES, k);
  }

  /** The files that a run of this kind could write, and that are not of its stored record. */
  static List<String> foreignFiles(
      Path folder, RunRecord stored, boolean descent, boolean hasLosses) {
    List<String> files = new ArrayList<>();
    // A run of format 1 had no such file, so one beside it may be the user's own.
    if (descent && stored.isBlank() && !RunFolder.holds(folder, ITERATIONS, views(stored))) {
      files.add(ITERATIONS);
    }
    if (hasLosses && stored.losses.all().isEmpty()) {
      files.add(LOSSES);
    }
    File[] iterates = folder.resolve(ITERATES).toFile().listFiles();
    for (int i = 0; descent && iterates != null && i < iterates.length; i++) {
      if (iterates[i].getName().matches("\\d{4,}\\.csv")) {
        files.add(ITERATES + "/" + iterates[i].getName());
      }
    }
    files.removeAll(attachments(stored).keySet());
    return files.stream().filter(name -> Files.exists(folder.resolve(name))).sorted().toList();
  }
}
