package gliopinn.internal;

/** Counts the ODE solvers' steps on each thread, so that work can be bounded without a clock. */
public final class Steps {
  private static final ThreadLocal<long[]> COUNT = ThreadLocal.withInitial(() -> new long[1]);

  private Steps() {}

  public static void add(int steps) {
    COUNT.get()[0] += steps;
  }

  /** All that this thread has taken, in solves that failed too. */
  public static long taken() {
    return COUNT.get()[0];
  }
}
