package gliopinn.pinn;

import java.util.List;
import org.hipparchus.util.FastMath;

/**
 * What lowers the loss on one window: Step 5 of Algorithms 1 and 2 of arXiv 2608.18974. All have
 * the same budget of epochs, and of all the weights that they try the best are kept.
 */
@FunctionalInterface
public interface Optimizer {
  /** Adam at a constant rate, as in the paper. */
  Optimizer ADAM =
      Parts.named(
          "adam",
          (f, rate) -> {
            while (f.next()) {
              f.adamStep(rate);
            }
          });

  /** Adam at a rate that rises for 20 epochs, and falls to 0 along half a cosine. */
  Optimizer ADAM_DECAY =
      Parts.named(
          "adam-decay",
          (f, rate) -> {
            while (f.next()) {
              double decay = (1 + FastMath.cos(Math.PI * f.epoch() / f.epochs())) / 2;
              f.adamStep(rate * Math.min(1, f.epoch() / 20.0) * decay);
            }
          });

  /** Adam for a fifth of the epochs, and then L-BFGS. */
  Optimizer ADAM_LBFGS =
      Parts.named(
          "adam-lbfgs",
          (f, rate) -> {
            while (f.next()) {
              if (f.epoch() > f.epochs() / 5) {
                Lbfgs.minimise(f);
                return;
              }
              f.adamStep(rate);
            }
          });

  /**
   * Moves the weights until {@link Objective#next} is false. If the last loss was not finite, it is
   * called again for the epochs that are left, at a lower rate.
   */
  void minimise(Objective f, double rate);

  /** The one called {@code adam}, {@code adam-decay} or {@code adam-lbfgs}. */
  static Optimizer named(String name) {
    return Parts.find("optimizer", name, List.of(ADAM, ADAM_DECAY, ADAM_LBFGS));
  }
}
