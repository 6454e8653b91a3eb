package gliopinn.internal;

import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Where the library's warnings go: to standard error, unless a notebook expects them. */
public final class Warnings {
  private static volatile Consumer<String> receiver = line -> System.err.println(line);

  private Warnings() {}

  public static void print(String text) {
    receiver.accept("warning: " + text);
  }

  /** A warning about one run or subject, if {@code whose} is not empty. */
  public static void print(String whose, String text) {
    receiver.accept("warning" + (whose.isEmpty() ? "" : " (" + whose + ")") + ": " + text);
  }

  /** Does the work. A warning of any thread is printed only if {@code keeps} declines it. */
  public static <T> T diverted(Predicate<String> keeps, Supplier<T> work) {
    Consumer<String> before = receiver;
    receiver =
        line -> {
          if (!keeps.test(line)) {
            before.accept(line);
          }
        };
    try {
      return work.get();
    } finally {
      receiver = before;
    }
  }
}
