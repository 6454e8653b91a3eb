package gliopinn.report;

import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.Warnings;
import gliopinn.internal.Workers;
import gliopinn.ode.SolveException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Independent runs, side by side on the machine's cores. Their results do not depend on that. */
public final class Batch {
  /**
   * What {@link #attempt} has done. Each name is in one of the two maps, in the items' order.
   *
   * @param <R> the result of one item
   * @param results those of the items that succeeded
   * @param failures what each of the others has thrown
   */
  public record Outcome<R>(Map<String, R> results, Map<String, RuntimeException> failures) {}

  private Batch() {}

  /**
   * Does the work for each item, and returns the results in the items' order. The first item that
   * fails ends the batch, and the failure names it.
   */
  public static <T, R> List<R> map(List<T> items, Function<T, R> work) {
    return inParallel(items, work, (i, e) -> fail("item " + (i + 1) + " of " + items.size(), e));
  }

  /** The same, with each result under its item's name, as tables and figures take them. */
  public static <T, R> Map<String, R> named(
      List<T> items, Function<T, String> name, Function<T, R> work) {
    List<String> names = names(items, name);
    List<R> results = inParallel(items, work, (i, e) -> fail(names.get(i), e));
    return Lists.toMap(names, key -> results.get(names.indexOf(key)));
  }

  /** The same, but an item that fails gets a warning, and the others are still done. */
  public static <T, R> Outcome<R> attempt(
      List<T> items, Function<T, String> name, Function<T, R> work) {
    List<String> names = names(items, name);
    Map<String, RuntimeException> failed = new ConcurrentHashMap<>();
    List<R> results = inParallel(items, work, (i, e) -> failed.put(names.get(i), e));
    List<String> good = Lists.filter(names, item -> !failed.containsKey(item));
    var failures = Lists.toMap(Lists.filter(names, failed::containsKey), failed::get);
    failures.forEach((item, e) -> Warnings.print(item, "no result: " + reason(e)));
    return new Outcome<>(Lists.toMap(good, item -> results.get(names.indexOf(item))), failures);
  }

  /** Keeps the type of the exception, which a caller may catch. */
  private static void fail(String item, RuntimeException e) {
    String message = item + ": " + reason(e) + "\nBatch.attempt gives the other items' results";
    if (e instanceof SolveException) {
      throw (SolveException) new SolveException(message).initCause(e);
    } else if (e.getClass() == IllegalArgumentException.class) {
      throw new IllegalArgumentException(message, e);
    } else if (!Thread.currentThread().isInterrupted()) {
      Warnings.print(message);
    }
    throw e;
  }

  private static String reason(RuntimeException e) {
    boolean worded = e instanceof SolveException || e.getClass() == IllegalArgumentException.class;
    return worded ? String.valueOf(e.getMessage()) : e.toString();
  }

  private static <T> List<String> names(List<T> items, Function<T, String> name) {
    List<String> names = Lists.map(items, name);
    Check.that(Set.copyOf(names).size() == names.size(), "the names must differ: " + names);
    return names;
  }

  /** The result of an item that has failed is null, if the handler returns. */
  private static <T, R> List<R> inParallel(
      List<T> items, Function<T, R> work, BiConsumer<Integer, RuntimeException> onFailure) {
    Function<Integer, R> guarded =
        i -> {
          try {
            return work.apply(items.get(i));
          } catch (CancellationException e) {
            throw e;
          } catch (RuntimeException e) {
            onFailure.accept(i, e);
            return null;
          }
        };
    return Workers.map(
        Lists.of(items.size(), i -> i), Runtime.getRuntime().availableProcessors(), guarded);
  }
}
