package gliopinn.control;

/** What an adjoint solve says about an iterate. Arrays have a row for each state or control. */
final class Sensitivity {
  private final double[][] adjoints;
  private final double[][] gradient;
  private final double[][] direction;
  private final double[] warmStart;

  Sensitivity(double[][] adjoints, double[][] gradient, double[][] direction, double[] warmStart) {
    this.adjoints = adjoints;
    this.gradient = gradient;
    this.direction = direction;
    this.warmStart = warmStart;
  }

  double[][] adjoints() {
    return adjoints;
  }

  /** ∂H/∂u at the nodes. */
  double[][] gradient() {
    return gradient;
  }

  /** The gradient that the rules descend on and measure the gap with. */
  double[][] direction() {
    return direction;
  }

  double[] warmStart() {
    return warmStart;
  }
}
