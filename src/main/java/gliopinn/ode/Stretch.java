package gliopinn.ode;

import java.util.Optional;
import java.util.function.IntToDoubleFunction;

/**
 * Equations from one time on, for as long as they stay smooth. An {@link Ode} with doses or
 * switches is a chain of these, which a {@link March} follows. Immutable.
 */
public interface Stretch {
  /** The time at which it begins. */
  double start();

  /** The states there, after any dose. */
  double[] initial();

  /** F at time t. It stays smooth past the end of the stretch, so that a step may overshoot. */
  Ode.Slice at(double t);

  /** What follows a kink at time t, which was reached with the states y. */
  Stretch pastKink(double t, double[] y);

  /**
   * What follows, if a path from one time to a later one leaves this stretch.
   *
   * @param floors as {@link March#advance} takes them
   */
  default Optional<Stretch> next(
      double from, double to, Trajectory path, IntToDoubleFunction floors) {
    return Optional.empty();
  }

  /**
   * How a small change of the states before its start shows after it, as a matrix row after row.
   * Empty if it shows as it was, which it does unless the rates jump at a threshold of the states.
   */
  default double[] transfer() {
    return new double[0];
  }
}
