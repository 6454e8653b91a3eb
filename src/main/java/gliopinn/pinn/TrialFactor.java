package gliopinn.pinn;

import java.util.List;
import java.util.function.UnaryOperator;
import org.hipparchus.analysis.differentiation.UnivariateDerivative1;

/**
 * The factor φ(s) in the hard trial function anchor + φ(s)·N(t), with φ(0) = 0 and φ′(0) > 0. Here
 * s = |t − t₀| is the time since the window began: as it is for the paper's model, and as a share
 * of the window for any other. Hipparchus's {@link UnivariateDerivative1} computes φ′ with it.
 */
@FunctionalInterface
public interface TrialFactor extends UnaryOperator<UnivariateDerivative1> {
  /** s, as in the paper. */
  TrialFactor LINEAR = Parts.named("linear", s -> s);

  /** 1 − exp(−s), which stays bounded on a long window. */
  TrialFactor EXPONENTIAL = Parts.named("exponential", s -> s.negate().expm1().negate());

  /** The one called {@code linear} or {@code exponential}. */
  static TrialFactor named(String name) {
    return Parts.find("trial factor", name, List.of(LINEAR, EXPONENTIAL));
  }
}
