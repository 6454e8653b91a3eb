package gliopinn.control;

import gliopinn.internal.Text;

/**
 * The progress line of a descent. A run may be resumed on another machine, so the time that it took
 * before counts only until this process has done an iteration of its own.
 */
record Pace(int earlierIterations, double earlierSeconds, int maxIterations) {

  /** The line after so many iterations and seconds in all. */
  String line(int done, double cost, double seconds) {
    String line = "iteration " + done + ", J = " + Text.digits(cost, 8);
    if (done == 0) {
      return line;
    }
    int own = done - earlierIterations;
    double each = own > 0 ? (seconds - earlierSeconds) / own : seconds / done;
    String left = Text.duration(each * (maxIterations - done));
    return line + ", " + Text.duration(each) + " each, at most " + left + " left";
  }
}
