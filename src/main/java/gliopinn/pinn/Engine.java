package gliopinn.pinn;

import gliopinn.internal.network.Backend;

/** What computes the networks. From the same weights the two agree to rounding. */
public enum Engine {
  /** A fused pass on Java's Vector API; the default. */
  VECTOR,
  /** DJL with PyTorch; the reference. Its jars are an optional download. */
  TORCH;

  Backend backend() {
    return this == VECTOR ? Backend.vector() : Backend.torch();
  }
}
