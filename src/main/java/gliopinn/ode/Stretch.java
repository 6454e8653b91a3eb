package gliopinn.ode;

import java.util.Optional;
import java.util.function.IntToDoubleFunction;

/**
 * One mode of a hybrid system: the equations from one time on, for as long as they stay smooth. An
 * {@link Ode} with doses or switches is a sequence of these, which a {@link March} follows.
 * Immutable.
 */
public interface Stretch {
  /** The time at which it begins. */
  double start();

  /** The states there, after any dose. */
  double[] initial();

  /** F at time t. It stays smooth past the end of the stretch, so that a step may overshoot. */
  Ode.Slice at(double t);

  /** The stretch after a kink at time t, which was reached with the states y. */
  Stretch pastKink(double t, double[] y);

  /**
   * The stretch after the first event on a path from one time to a later one, if there is one.
   *
   * @param floors as {@link March#advance} takes them
   */
  default Optional<Stretch> next(
      double from, double to, Trajectory path, IntToDoubleFunction floors) {
    return Optional.empty();
  }

  /**
   * The same for a solver that locates events poorly. If no formula jumps at a switch, this has the
   * formulas as they are written, and no events.
   */
  default Stretch unlocked() {
    return this;
  }

  /**
   * The saltation matrix S, row after row: δy⁺ = S·δy⁻ for a small change of the states just before
   * and just after its start. Empty for the identity, which S is unless the rates jump at a
   * threshold of the states. See Kong, Payne, Zhu and Johnson, "Saltation Matrices" (2024), arXiv
   * 2306.06862.
   */
  default double[] saltationMatrix() {
    return new double[0];
  }
}
