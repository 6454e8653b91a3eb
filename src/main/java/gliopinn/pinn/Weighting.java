package gliopinn.pinn;

import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.util.FastMath;

/**
 * The weight of each squared residual in the loss. Weights are set before each epoch, and count as
 * constants in its gradient. The loss that is reported, and by which the best epoch is chosen, has
 * the weights for {@code earlier} = 0, so that it cannot fall by leaving points out.
 */
@FunctionalInterface
public interface Weighting {
  /** 1 throughout, as in the paper. */
  Weighting EVEN = Parts.named("even", (equation, share, earlier) -> 1);

  /** {@link #causal} with ε = 10. */
  Weighting CAUSAL = Parts.named("causal", causal(10));

  /**
   * A weight, 0 or above.
   *
   * @param equation its number, from 0; an adjoint's equation has the number of its state
   * @param share how far the point is through the window, from 0 at the anchor to 1
   * @param earlier the part of the last epoch's loss that came from before this point
   */
  double of(int equation, double share, double earlier);

  /** The fewest equations that it is meant for. */
  default int equations() {
    return 0;
  }

  /** exp(−ε·earlier): a point counts once those before it are solved (arXiv 2203.07404). */
  static Weighting causal(double epsilon) {
    Check.positive("the causal weighting's epsilon", epsilon);
    return Parts.named(
        "causal (" + Text.exact(epsilon) + ")",
        (equation, share, earlier) -> FastMath.exp(-epsilon * earlier));
  }

  /** These weights for the equations, in the order of the states. Any further one has 1. */
  static Weighting byEquation(double... weights) {
    List<Double> all =
        Arrays.stream(weights).mapToObj(w -> Check.positive("an equation's weight", w)).toList();
    return Parts.named(
        Lists.join(all, ":", Text::exact),
        new Weighting() {
          @Override
          public double of(int equation, double share, double earlier) {
            return equation < all.size() ? all.get(equation) : 1;
          }

          @Override
          public int equations() {
            return all.size();
          }
        });
  }

  /** The one called {@code even} or {@code causal}. */
  static Weighting named(String name) {
    return Parts.find("weighting", name, List.of(EVEN, CAUSAL));
  }
}
