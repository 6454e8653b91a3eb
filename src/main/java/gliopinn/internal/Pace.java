package gliopinn.internal;

/**
 * The progress line of a descent. A run may be resumed on another machine, so the time that it took
 * before counts only until this process has done an iteration of its own.
 */
public record Pace(int earlierIterations, double earlierSeconds, int maxIterations) {

  /** The line after so many iterations and seconds in all. */
  public String line(int done, double cost, double seconds) {
    String line = "iteration " + done + ", J = " + Text.digits(cost, 8);
    if (done == 0) {
      return line;
    }
    int own = done - earlierIterations;
    double each = own > 0 ? (seconds - earlierSeconds) / own : seconds / done;
    // The line appears once the cost is known, with the iteration's adjoint solve still to come.
    String left =
        done < maxIterations
            ? "at most " + Text.duration(each * (maxIterations - done)) + " left"
            : "only the last adjoint solve left";
    return line + ", " + Text.duration(each) + " each, " + left;
  }
}
