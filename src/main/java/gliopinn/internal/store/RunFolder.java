package gliopinn.internal.store;

import com.google.common.io.MoreFiles;
import gliopinn.internal.Check;
import gliopinn.internal.Io;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.Warnings;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The folder of a stored run, held by one process at a time. The checkpoint is the run. The other
 * files are views of it, renamed into place after it, so a view can fall behind and be written
 * again. An {@link Attachment} is whole as a draft before the checkpoint that lists it is in place.
 *
 * @param <T> what a checkpoint holds
 */
public final class RunFolder<T> implements AutoCloseable {
  public static final String CHECKPOINT = "checkpoint.json";
  private static final String LOCK = ".lock";

  /** The system's lock belongs to the whole process, so threads need a list of their own. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  /** What the files mean. */
  public interface Format<T> {
    /** The run in a folder; empty if it has no checkpoint. */
    Optional<T> read(Path folder);

    /** What has to be the same for a run to be resumed. */
    Map<String, String> settings(T run);

    String checkpoint(T run);

    /** Each view's name and text, in the order of their renames. */
    Map<String, Supplier<String>> views(T run);

    /** The files that are written only once, by name. */
    Map<String, Attachment> attachments(T run);

    /** The files that this run could replace, and that are not those of the stored one. */
    List<String> foreignFiles(Optional<T> stored, Path folder);

    /** Whether the last view is of this very run. */
    boolean isShown(T run, Path folder);
  }

  /** Another process or thread has the folder. */
  static final class Busy extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    Busy(Path path) {
      super(path + " is in use by another process or thread; wait for it, or use another folder");
    }
  }

  private final Format<T> format;
  private final Set<String> warned = new HashSet<>();

  /** The digest of each attachment that is in place. */
  private final Map<String, String> attached = new HashMap<>();

  private @Nullable Path folder;
  private @Nullable RandomAccessFile lock;
  private Optional<T> found = Optional.empty();

  private RunFolder(Format<T> format) {
    this.format = format;
  }

  public static boolean hasCheckpoint(Path path) {
    return Files.exists(path.resolve(CHECKPOINT));
  }

  /** Whether a folder is still empty, or was taken by a run that has stored nothing yet. */
  public static boolean awaitsCheckpoint(Path path) {
    List<Path> files = Io.reading(path, () -> MoreFiles.listFiles(path));
    List<String> names = Lists.map(files, file -> file.getFileName().toString());
    return names.isEmpty()
        || (names.contains(LOCK) && names.stream().noneMatch(name -> name.endsWith(".json")));
  }

  /** Whether a file is there, and is exactly the view of its name. */
  public static boolean holds(Path path, String name, Map<String, Supplier<String>> views) {
    Supplier<String> view = views.get(name);
    Path file = path.resolve(name);
    return view != null && Files.exists(file) && Attachment.read(file).equals(view.get());
  }

  /** Takes the folder for a run with these settings. With no folder, nothing is stored. */
  public static <T> RunFolder<T> open(
      @Nullable Path path, Format<T> format, Map<String, String> settings) {
    RunFolder<T> store = new RunFolder<>(format);
    if (path == null) {
      return store;
    }
    Check.that(!Files.exists(path) || Files.isDirectory(path), path + " is a file, not a folder");
    if (!Files.exists(path.resolve(LOCK))) {
      store.readFor(path, settings); // Refuse before adding so much as a lock to someone's folder.
    }
    try {
      store.take(path);
      store.found = store.readFor(path, settings);
      store.found.ifPresent(run -> store.recover(path, run));
      return store;
    } catch (IOException e) {
      store.close();
      throw new UncheckedIOException("cannot write in " + path + ": " + Text.reason(e), e);
    } catch (RuntimeException e) {
      store.close();
      throw e;
    }
  }

  private void take(Path path) throws IOException {
    Path real = (Files.isDirectory(path) ? path : Files.createDirectories(path)).toRealPath();
    if (!HELD.add(real)) {
      throw new Busy(path);
    }
    folder = real;
    lock = new RandomAccessFile(real.resolve(LOCK).toFile(), "rw");
    if (lock.getChannel().tryLock() == null) {
      throw new Busy(path);
    }
  }

  private Optional<T> readFor(Path path, Map<String, String> settings) {
    Optional<T> run = format.read(path);
    run.ifPresent(stored -> checkSettings(path, format.settings(stored), settings));
    List<String> foreign = format.foreignFiles(run, path);
    if (!foreign.isEmpty()) {
      throw new IllegalArgumentException(foreign(path, foreign.get(0)));
    }
    return run;
  }

  /** The refusal to replace a file. */
  public static String foreign(Path path, String name) {
    return (path + " has a file " + name + " that belongs to no run stored there;")
        + " move it or use another folder, so that it is not lost";
  }

  private static void checkSettings(
      Path path, Map<String, String> stored, Map<String, String> settings) {
    Set<String> names = new LinkedHashSet<>(stored.keySet());
    names.addAll(settings.keySet());
    names.removeIf(name -> Objects.equals(stored.get(name), settings.get(name)));
    UnaryOperator<String> was = name -> name + " was " + stored.getOrDefault(name, "not set");
    String differences =
        Lists.join(
            names, "; ", n -> was.apply(n) + " and is now " + settings.getOrDefault(n, "not set"));
    Check.that(
        names.isEmpty(),
        (path + " holds a run with other settings: " + differences)
            + ". Use the same settings to resume it, or another folder");
  }

  /** Puts in place any attachment whose rename a kill came before. */
  private void recover(Path path, T run) {
    for (var file : format.attachments(run).entrySet()) {
      attached.put(file.getKey(), file.getValue().digest);
      if (file.getValue().isIn(Disk.draft(path.resolve(file.getKey())))) {
        replace(path.resolve(file.getKey()));
      }
    }
  }

  /** What was stored when the folder was opened. */
  public Optional<T> found() {
    return found;
  }

  /** Stores another form of the run that was found, in its place. */
  public void amend(T run) {
    saveLast(run);
    found = Optional.of(run);
  }

  /** Stores a run that goes on. No file that cannot be replaced ends it: the next save may do. */
  public void saveProgress(Supplier<T> run) {
    try {
      if (folder != null) {
        save(folder, run.get());
      }
    } catch (Disk.Refused e) {
      warn(e.getMessage() + ". The run goes on, but is not stored until then");
    }
  }

  /** Stores a run that has ended. It fails unless the checkpoint is in place. */
  public void saveLast(T run) {
    warned.clear();
    try {
      if (folder != null) {
        save(folder, run);
      }
    } catch (Disk.Refused e) {
      throw new UncheckedIOException(
          e.getMessage() + ", and run again. What was stored before is unchanged",
          new IOException(e));
    }
  }

  /** Writes the views of the run that was found, if they have fallen behind it. */
  public void repair() {
    Path path = folder;
    if (path != null && found.isPresent()) {
      Map<String, Supplier<String>> views = new LinkedHashMap<>(format.views(found.get()));
      // A draft is left over from a rename that was refused, or that a kill came before.
      Predicate<Path> inPlace = view -> Files.exists(view) && !Files.exists(Disk.draft(view));
      if (format.isShown(found.get(), path)) {
        views.keySet().removeIf(name -> inPlace.test(path.resolve(name)));
      }
      Disk disk = new Disk();
      views.forEach((name, text) -> disk.add(path.resolve(name), text.get()));
      disk.writeDrafts();
      views.keySet().forEach(name -> replace(path.resolve(name)));
    }
  }

  private void save(Path path, T run) {
    Map<String, Supplier<String>> views = format.views(run);
    Map<String, Attachment> attachments = format.attachments(run);
    Map<String, Attachment> fresh = new LinkedHashMap<>(attachments);
    fresh.entrySet().removeIf(file -> file.getValue().digest.equals(attached.get(file.getKey())));
    // If another run takes the stored one's place, none of the old attachments may stay.
    Set<String> stale = new HashSet<>(attached.keySet());
    stale.removeIf(name -> attachments.containsKey(name) && !fresh.containsKey(name));
    fresh.values().removeIf(Attachment::isLost);
    Disk disk = new Disk().add(path.resolve(CHECKPOINT), format.checkpoint(run));
    fresh.forEach((name, attachment) -> disk.add(path.resolve(name), attachment.text()));
    views.forEach((name, text) -> disk.add(path.resolve(name), text.get()));
    disk.writeDrafts();
    stale.forEach(name -> path.resolve(name).toFile().delete());
    attached.keySet().removeAll(stale);
    try {
      Disk.replace(path.resolve(CHECKPOINT));
    } catch (Disk.Refused e) {
      disk.discardDrafts();
      throw e;
    }
    fresh.forEach(
        (name, attachment) -> {
          if (replace(path.resolve(name))) {
            attached.put(name, attachment.digest);
            attachment.storedIn(path.resolve(name));
          }
        });
    views.keySet().forEach(name -> replace(path.resolve(name)));
  }

  /** Puts a draft in its place, or warns that it cannot. */
  private boolean replace(Path file) {
    try {
      Disk.replace(file);
      return true;
    } catch (Disk.Refused e) {
      String stored = ". The checkpoint is stored, and the next save, or the same command again,";
      warn(e.getMessage() + stored + " brings this file up to date");
      return false;
    }
  }

  private void warn(String message) {
    if (warned.add(message)) {
      Warnings.print(message);
    }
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
