package gliopinn.internal.store;

import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * How many runs this process did not compute from their start, so that none passes for new work.
 *
 * @param stored those that were in the folder that their caller gave
 * @param shared those that were taken from a notebook beside this one
 */
public record Reuse(int stored, int shared) {
  private static final AtomicInteger STORED = new AtomicInteger();
  private static final AtomicInteger SHARED = new AtomicInteger();

  public static Reuse soFar() {
    return new Reuse(STORED.get(), SHARED.get());
  }

  /** Call this as a run begins. */
  public static void countIfStored(@Nullable Path folder) {
    if (folder != null && RunFolder.hasCheckpoint(folder)) {
      STORED.incrementAndGet();
    }
  }

  static void countShared() {
    SHARED.incrementAndGet();
  }
}
