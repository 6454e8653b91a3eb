package gliopinn.control;

import com.google.gson.JsonObject;
import gliopinn.internal.Check;
import gliopinn.internal.Disk;
import gliopinn.internal.Stored;
import gliopinn.internal.Text;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The folder of a stored run, held by one process at a time. The checkpoint is the run; {@code
 * run.json} and {@code trajectory.csv} are views of it, renamed into place after it.
 */
final class RunFolder implements AutoCloseable {
  private static final String CHECKPOINT = "checkpoint.json";
  private static final String RUN = "run.json";
  private static final String TRAJECTORY = "trajectory.csv";
  private static final String CHECKPOINT_KIND = "GlioPINN checkpoint";
  private static final String RUN_KIND = "GlioPINN run";

  /** The system's lock belongs to the whole process, so threads need a list of their own. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  record Checkpoint(Result result, JsonObject state) {}

  private @Nullable Path folder;
  private @Nullable RandomAccessFile lock;
  private Optional<Checkpoint> checkpoint = Optional.empty();

  private RunFolder() {}

  /** Takes the folder for a run with these settings. With no folder, nothing is stored. */
  static RunFolder open(@Nullable Path path, Map<String, String> settings) {
    RunFolder store = new RunFolder();
    if (path == null) {
      return store;
    }
    Check.that(!Files.exists(path) || Files.isDirectory(path), path + " is a file, not a folder");
    if (!Files.exists(path.resolve(".lock"))) {
      readFor(path, settings); // Refuse before adding so much as a lock to someone's folder.
    }
    try {
      store.take(path);
      store.checkpoint = readFor(path, settings);
      return store;
    } catch (IOException e) {
      store.close();
      throw new UncheckedIOException("cannot write in " + path + ": " + Disk.reason(e), e);
    } catch (RuntimeException e) {
      store.close();
      throw e;
    }
  }

  private void take(Path path) throws IOException {
    Path real = (Files.isDirectory(path) ? path : Files.createDirectories(path)).toRealPath();
    String busy =
        path + " is in use by another process or thread; wait for it, or use another folder";
    Check.that(HELD.add(real), busy);
    folder = real;
    lock = new RandomAccessFile(real.resolve(".lock").toFile(), "rw");
    Check.that(lock.getChannel().tryLock() != null, busy);
  }

  private static Optional<Checkpoint> readFor(Path path, Map<String, String> settings) {
    Optional<Checkpoint> found = read(path);
    if (found.isEmpty()) {
      Check.that(
          !Files.exists(path.resolve(TRAJECTORY)),
          path
              + " has a "
              + TRAJECTORY
              + " but no run; use another folder, so that it is not lost");
      return found;
    }
    Map<String, String> stored = found.get().result().settings();
    Set<String> names = new LinkedHashSet<>(stored.keySet());
    names.addAll(settings.keySet());
    List<String> differences = new ArrayList<>();
    for (String name : names) {
      if (!Objects.equals(stored.get(name), settings.get(name))) {
        differences.add(
            name
                + " was "
                + stored.getOrDefault(name, "not set")
                + " and is now "
                + settings.getOrDefault(name, "not set"));
      }
    }
    Check.that(
        differences.isEmpty(),
        path
            + " holds a run with other settings: "
            + String.join("; ", differences)
            + ". Use the same settings to resume it, or another folder");
    return found;
  }

  static Optional<Checkpoint> read(Path path) {
    boolean hasRun = Files.exists(path.resolve(RUN));
    if (hasRun) {
      Stored.read(RUN_KIND, path.resolve(RUN));
    }
    if (!Files.exists(path.resolve(CHECKPOINT))) {
      Check.that(!hasRun, path + " is damaged: it has " + RUN + " but no " + CHECKPOINT);
      return Optional.empty();
    }
    JsonObject content = Stored.read(CHECKPOINT_KIND, path.resolve(CHECKPOINT));
    Map<String, double[]> columns = new LinkedHashMap<>();
    content.getAsJsonObject("columns").asMap().forEach((k, v) -> columns.put(k, Stored.unpack(v)));
    Result result = new Result(content.getAsJsonObject("run"), columns);
    return Optional.of(new Checkpoint(result, content.getAsJsonObject("state")));
  }

  boolean exists() {
    return folder != null;
  }

  /** What was stored when the folder was opened. */
  Optional<Checkpoint> checkpoint() {
    return checkpoint;
  }

  void save(Result result, Supplier<JsonObject> state) {
    if (folder == null) {
      return;
    }
    JsonObject columns = new JsonObject();
    result.columns.forEach((name, values) -> columns.add(name, Stored.pack(values)));
    JsonObject content = new JsonObject();
    content.add("run", result.json);
    content.add("columns", columns);
    content.add("state", state.get());
    new Disk()
        .add(folder.resolve(CHECKPOINT), Stored.text(CHECKPOINT_KIND, content))
        .add(folder.resolve(TRAJECTORY), csv(result))
        .add(folder.resolve(RUN), Stored.text(RUN_KIND, result.json))
        .write();
  }

  /** Writes the views of a finished run again, if it was killed between the last renames. */
  void repair() {
    if (folder != null && checkpoint.isPresent()) {
      Result result = checkpoint.get().result();
      Path run = folder.resolve(RUN);
      if (!Files.exists(run)
          || !Files.exists(folder.resolve(TRAJECTORY))
          || !Stored.read(RUN_KIND, run).equals(result.json)) {
        save(result, checkpoint.get()::state);
      }
    }
  }

  private static String csv(Result result) {
    List<String> names = new ArrayList<>(result.columns.keySet());
    names.removeAll(result.gradients());
    double[][] curves = result.curves(names);
    StringBuilder text = new StringBuilder();
    text.append(names.stream().map(Text::csv).collect(Collectors.joining(",")));
    for (int i = 0; i < curves[0].length; i++) {
      for (int j = 0; j < curves.length; j++) {
        text.append(j == 0 ? '\n' : ',').append(Text.exact(curves[j][i]));
      }
    }
    return text.append('\n').toString();
  }

  @Override
  public void close() {
    try {
      if (lock != null) {
        lock.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      if (folder != null) {
        HELD.remove(folder);
      }
    }
  }
}
