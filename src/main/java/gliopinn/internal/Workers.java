package gliopinn.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;

/** Independent pieces of work on several threads, with one line of progress for each. */
public final class Workers {
  private Workers() {}

  /** Does the work for each item, and returns the results in the items' order. */
  public static <T, R> List<R> map(List<T> items, int threads, Function<T, R> work) {
    if (items.size() == 1) {
      return items.stream().map(work).toList();
    }
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    Map<Integer, String> lines = new ConcurrentSkipListMap<>();
    try {
      List<Future<R>> futures = new ArrayList<>();
      for (T item : items) {
        int number = futures.size() + 1;
        String name = "run " + number + " of " + items.size() + ": ";
        futures.add(
            pool.submit(
                () -> {
                  R result =
                      Progress.watch(
                          line -> lines.put(number, name + line), 0.1, () -> work.apply(item));
                  lines.remove(number);
                  return result;
                }));
      }
      return futures.stream().map(future -> await(future, lines)).toList();
    } finally {
      stop(pool);
    }
  }

  private static <R> R await(Future<R> future, Map<Integer, String> lines) {
    while (true) {
      try {
        return future.get(100, TimeUnit.MILLISECONDS);
      } catch (TimeoutException e) {
        Progress.inner(() -> String.join("\n", lines.values()));
      } catch (InterruptedException e) {
        throw new CancellationException("interrupted");
      } catch (ExecutionException e) {
        throw e.getCause() instanceof RuntimeException cause
            ? cause
            : new IllegalStateException(String.valueOf(e.getCause()), e);
      }
    }
  }

  /** Waits for the workers, so that their run folders are free when the caller tries again. */
  private static void stop(ExecutorService pool) {
    pool.shutdownNow();
    try {
      pool.awaitTermination(10, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
