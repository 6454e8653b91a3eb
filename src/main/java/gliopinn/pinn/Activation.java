package gliopinn.pinn;

import java.util.List;
import java.util.function.UnaryOperator;
import org.hipparchus.analysis.differentiation.UnivariateDerivative2;

/**
 * The function σ of a hidden neuron, such as {@code z -> z.atan()}. It is written on Hipparchus's
 * {@link UnivariateDerivative2}, which computes σ′ and σ″ with it. Several threads may call it.
 */
@FunctionalInterface
public interface Activation extends UnaryOperator<UnivariateDerivative2> {
  /** The paper's. */
  Activation TANH = Parts.named("tanh", UnivariateDerivative2::tanh);

  /** The sine. */
  Activation SIN = Parts.named("sin", UnivariateDerivative2::sin);

  /** z/(1 + exp(−z)). Below −100 it is 0 to 40 places, and exp would overflow further on. */
  Activation SWISH =
      Parts.named(
          "swish", z -> z.getValue() < -100 ? z.multiply(0) : z.divide(z.negate().exp().add(1)));

  /** The one called {@code tanh}, {@code sin} or {@code swish}. */
  static Activation named(String name) {
    return Parts.find("activation", name, List.of(TANH, SIN, SWISH));
  }
}
