package gliopinn.internal.store;

import gliopinn.internal.Progress;
import gliopinn.internal.Text;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/**
 * Lets notebooks that run side by side compute each run once. The launcher gives them an empty
 * folder for that, and removes it afterwards, so no run comes from an earlier day or version.
 */
public final class Shared {
  private Shared() {}

  /** The folder, if there is one. */
  public static Optional<Path> folder() {
    return Optional.ofNullable(System.getProperty("gliopinn.shared")).map(Path::of);
  }

  /**
   * Does a run, unless another thread or process has done it or is doing it.
   *
   * @param rest all that decides the run besides its settings
   */
  public static <T> T once(
      Path folder,
      RunFolder.Format<T> format,
      Map<String, String> settings,
      String rest,
      Supplier<T> work) {
    Path path = folder.resolve(Text.digest(new TreeMap<>(settings) + rest));
    while (true) {
      try (RunFolder<T> store = RunFolder.open(path, format, settings)) {
        if (store.found().isPresent()) {
          Reuse.countShared();
          return store.found().get();
        }
        T run = work.get();
        store.saveLast(run);
        return run;
      } catch (RunFolder.Busy e) {
        Progress.inner(() -> "waiting for the same run in another notebook");
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
      }
    }
  }
}
