package gliopinn.cli;

import com.google.common.collect.Maps;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import gliopinn.control.Problem;
import gliopinn.fit.Fit;
import gliopinn.internal.Check;
import gliopinn.internal.Io;
import gliopinn.internal.Lists;
import gliopinn.internal.Workers;
import gliopinn.internal.store.Disk;
import gliopinn.internal.store.Document;
import gliopinn.report.Figures;
import gliopinn.report.Tables;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * The folder that {@code fit --out} writes. Its fit.json has a digest of every other file, so that
 * the next fit there replaces or removes only files that are still as a fit has written them.
 *
 * @param inputs the files that the command has read
 */
record FitFolder(Path folder, List<Path> inputs) {
  /** Keeps file names well within the limits of file systems. */
  private static final int MAX_SUFFIX = 40;

  private static final String INDEX = "fit.json";

  void save(FitOutput output, int threads) {
    Map<String, byte[]> files = files(output.fits(), threads);
    Set<String> own = ownFiles();
    JsonObject json = output.tree();
    json.add(
        "files", Document.GSON.toJsonTree(Maps.transformValues(files, DigestUtils::sha256Hex)));
    files.put(INDEX, (Document.GSON.toJson(json) + "\n").getBytes(StandardCharsets.UTF_8));
    Disk disk = new Disk();
    files.forEach(
        (name, bytes) -> {
          Path file = folder.resolve(name);
          Check.that(
              !isInput(file),
              "--out would replace " + file + ", so nothing was written. Choose another folder");
          Check.that(
              own.contains(name) || !Files.isRegularFile(file),
              ("--out would replace "
                      + file
                      + ", which is not as a fit has written it, so nothing was written.")
                  + " Move it, or choose another folder");
          disk.add(file, bytes);
        });
    // The old files go first: where letter case does not count, one may be a new file's name.
    for (String name : own) {
      if (!files.containsKey(name) && !isInput(folder.resolve(name))) {
        Io.unchecked(() -> Files.deleteIfExists(folder.resolve(name)));
      }
    }
    disk.write();
  }

  private static Map<String, byte[]> files(List<Fit> fits, int threads) {
    Map<String, byte[]> files = new LinkedHashMap<>();
    // The table is among them, since Tablesaw takes as long to load as a figure to draw.
    List<Supplier<Map<String, byte[]>>> slow = new ArrayList<>();
    slow.add(
        () -> Tables.files(Tables.estimates("Estimates, with 95 % intervals", fits), "estimates"));
    Set<String> taken = new HashSet<>();
    for (Fit fit : Lists.filter(fits, Fit::succeeded)) {
      String suffix = suffix(fit.group(), taken);
      Map<String, Problem> models =
          new LinkedHashMap<>(fit.hasOneProblem() ? Map.of(suffix, fit.problem()) : Map.of());
      fit.problems()
          .forEach(
              (subject, problem) -> {
                if (!subject.equals(fit.group())) {
                  models.put(suffix(subject, taken), problem);
                }
              });
      models.forEach(
          (end, problem) ->
              files.put(
                  "fitted" + end + ".model",
                  (problem.statement() + "\n").getBytes(StandardCharsets.UTF_8)));
      slow.add(() -> Figures.fit(fit).files("fit" + suffix));
      slow.add(
          () ->
              fit.profiles().isEmpty()
                  ? Map.of()
                  : Figures.profiles(fit).files("profiles" + suffix));
    }
    Workers.map(slow, threads, Supplier::get).forEach(files::putAll);
    return files;
  }

  /** The index of an earlier fit, and those of its files that have not changed since. */
  private Set<String> ownFiles() {
    Path index = folder.resolve(INDEX);
    Set<String> own = new HashSet<>();
    try {
      JsonObject json =
          JsonParser.parseString(Io.beginning(index, Check.MAX_FILE_BYTES)).getAsJsonObject();
      if (json.has("fits") && json.has("files")) {
        own.add(INDEX);
        json.getAsJsonObject("files")
            .asMap()
            .forEach(
                (name, digest) -> {
                  Path file = folder.resolve(name);
                  if (name.matches("[\\w-]+\\.\\w+")
                      && Files.isRegularFile(file)
                      && DigestUtils.sha256Hex(Io.reading(file, () -> Files.readAllBytes(file)))
                          .equals(digest.getAsString())) {
                    own.add(name);
                  }
                });
      }
    } catch (JsonParseException | IllegalStateException | ClassCastException e) {
      return Set.of(); // There is no such file, or it is not a fit's.
    }
    return own;
  }

  /** A subject's part of a file name: valid on any system, and unique whatever the letter case. */
  private static String suffix(String group, Set<String> taken) {
    String plain =
        group.substring(0, Math.min(MAX_SUFFIX, group.length())).replaceAll("[^\\w-]", "_");
    String suffix = group.isEmpty() ? "" : "-" + plain;
    for (int n = 2; !taken.add(suffix.toLowerCase(Locale.ROOT)); n++) {
      suffix = "-" + plain + "-" + n;
    }
    return suffix;
  }

  private boolean isInput(Path file) {
    return Files.exists(file)
        && inputs.stream()
            .anyMatch(
                input ->
                    Files.exists(input) && Io.reading(input, () -> Files.isSameFile(input, file)));
  }
}
