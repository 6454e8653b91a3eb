package gliopinn.pinn;

import gliopinn.internal.Grid;
import gliopinn.internal.Vectors;
import gliopinn.internal.network.Backend;
import gliopinn.ode.Ode;
import java.util.Arrays;
import java.util.function.DoubleFunction;

/**
 * Trains the one-layer network of a scaled window by Levenberg–Marquardt steps on its residuals r:
 * w ← w − δ, where δ minimises |J·δ − r|² + |D·δ|² for a diagonal damping D. See Moré, "The
 * Levenberg–Marquardt Algorithm: Implementation and Theory" (1978); the rules for D here are
 * simpler.
 *
 * <p>The loss is the squared L² norm of the residual in the window's own units, by Gauss quadrature
 * with the two ends added. Steps come from a QR factorisation, because tanh features are so nearly
 * dependent that the normal equations would lose half the digits. Damping keeps every step regular;
 * a step to NaN is rejected like any other that does not lower the loss.
 */
final class LevenbergMarquardt {
  /** Near rounding, so that a step is Gauss–Newton's but its matrix is never singular. */
  private static final double MIN_DAMPING = 1e-15;

  /** Output layer: the least damping after a rejected step, and its factor per step; empirical. */
  private static final double RETRY_DAMPING = 1e-5, DAMPING_FACTOR = 1e3;

  /** Within this factor of the linear model's minimum, the output layer can gain no more. */
  private static final double NEAR_MINIMUM = 1.5;

  /** Hidden layer: the first damping over |r|, its factors on success and failure; empirical. */
  private static final double FIRST_DAMPING = 10, DECREASE = 0.3, INCREASE = 5;

  /** A step that leaves more than this share of |r| has stalled; empirical. */
  private static final double STALLED = 0.7;

  /** Stalled steps in a row that end the training, and refits after a step; empirical. */
  private static final int MAX_STALLED = 3, MAX_REFITS = 2;

  /** An end of the window has the weight of the nearest Gauss point over this; empirical. */
  private static final double END_WEIGHT_DIVISOR = 10;

  /** Time constants a window past which a state is stiff, or its ∂F/∂y singular; empirical. */
  private static final double STIFF = 10, SINGULAR = 1e25;

  final double[] times;
  int steps;

  private final Window window;
  private final Backend backend;
  private final double[] w;
  private final int d;
  private final int width;
  private final double[] x;
  private final double[] rootWeight;
  private final double rootPenalty;
  private final Ode.Slice[] slices;

  /** Each residual's weight: under 1 for a stiff state, whose error from a residual soon decays. */
  private final double[] stiffWeight;

  /** Whether a rate has no derivative at the anchor, as a root has none at 0. */
  private final boolean singular;

  private Iterate current;

  /**
   * Weights, with the hidden layer's values, the weighted residuals, and ∂F/∂y at each point in the
   * window's units.
   *
   * @param norm of the residuals; infinite if any of these numbers is not finite
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Iterate(
      double[] w, double[] features, double[] r, double[][] jacobians, double norm) {}

  LevenbergMarquardt(
      DoubleFunction<Ode.Slice> equations,
      Window window,
      int points,
      double penalty,
      Backend backend) {
    this.window = window;
    this.backend = backend;
    w = window.weights();
    d = window.offset().length;
    width = window.shape().width();
    rootPenalty = window.hard() ? 0 : Math.sqrt(penalty);
    times = new double[points];
    rootWeight = new double[points];
    slices = new Ode.Slice[points];
    double[][] rule = Grid.gauss(points - 2);
    for (int i = 0; i < points; i++) {
      int k = Math.max(0, Math.min(points - 3, i - 1));
      boolean end = k != i - 1;
      double inside = window.from() + rule[0][k] * (window.to() - window.from());
      times[i] = !end ? inside : i == 0 ? window.from() : window.to();
      rootWeight[i] = Math.sqrt(rule[1][k] / (end ? END_WEIGHT_DIVISOR : 1));
      slices[i] = equations.apply(times[i]);
    }
    x = window.inputs(times);
    stiffWeight = new double[d];
    double[] jacobian = new double[d * d];
    slices[0].evaluate(window.offset(), new double[d], jacobian);
    singular = !Double.isFinite(Grid.dot(jacobian, jacobian));
    for (int j = 0; j < d; j++) {
      double decay = -jacobian[j * d + j] * (window.to() - window.from()) / STIFF;
      stiffWeight[j] = decay > 1 && decay < SINGULAR ? 1 / decay : 1;
    }
    current = evaluate(backend.firstLayer(window.shape(), w, x));
  }

  /** |r|: the residual times the window's length, relative to the states' sizes. */
  double norm() {
    return current.norm;
  }

  /** The state with the largest residual. */
  int worstState() {
    int worst = 0;
    for (int row = 1; row < current.r.length; row++) {
      worst = Math.abs(current.r[row]) > Math.abs(current.r[worst]) ? row : worst;
    }
    return worst % d;
  }

  /** Trains the output layer, on which the states depend linearly, while that lowers the loss. */
  void trainOutputLayer(double target, int maxSteps) {
    double damping = MIN_DAMPING;
    while (steps < maxSteps && norm() > target && Double.isFinite(norm()) && damping < 1) {
      Iterate previous = current;
      double predicted = step(false, damping);
      // The first step away from a singular anchor cannot foresee that rate, so it may go uphill.
      if (singular && steps == 1 && Double.isFinite(norm())) {
        continue;
      } else if (norm() < previous.norm) {
        damping = Math.max(MIN_DAMPING, damping / DAMPING_FACTOR);
      } else {
        restore(previous);
        damping = Math.max(RETRY_DAMPING, DAMPING_FACTOR * damping);
      }
      if (predicted > target && norm() < NEAR_MINIMUM * predicted) {
        return;
      }
    }
  }

  /**
   * Trains all the weights. Each step is followed by one on the output layer, which compensates the
   * second-order effect of moving the hidden layer; without it only tiny steps would be accepted.
   */
  void trainAll(double target, int maxSteps) {
    trainOutputLayer(target, maxSteps);
    double damping = FIRST_DAMPING;
    for (int stalled = 0; steps < maxSteps && norm() > target && stalled < MAX_STALLED; ) {
      Iterate previous = current;
      step(true, damping * norm());
      for (int i = 0; i < MAX_REFITS && Double.isFinite(norm()) && norm() > previous.norm; i++) {
        step(false, MIN_DAMPING);
      }
      stalled = norm() < STALLED * previous.norm ? 0 : stalled + 1;
      damping *= norm() < previous.norm ? DECREASE : INCREASE;
      if (!(norm() < previous.norm)) {
        restore(previous);
      }
    }
  }

  private void restore(Iterate previous) {
    System.arraycopy(previous.w, 0, w, 0, w.length);
    current = previous;
  }

  /** Takes a step, and returns the norm that the linearised residuals predict for it. */
  private double step(boolean all, double damping) {
    steps++;
    int first = all ? 0 : 2 * width;
    int n = w.length - first;
    double[][] columns = jacobian(first);
    double[] diagonal = Vectors.of(n, p -> all && p >= 2 * width ? MIN_DAMPING : damping);
    double[] change = DampedLeastSquares.solve(columns, current.r, diagonal);
    double[] linearised = current.r.clone();
    for (int p = 0; p < n; p++) {
      w[first + p] -= change[p];
      for (int row = 0; row < linearised.length; row++) {
        linearised[row] -= columns[p][row] * change[p];
      }
    }
    current = evaluate(all ? backend.firstLayer(window.shape(), w, x) : current.features);
    return Math.sqrt(Grid.dot(linearised, linearised));
  }

  /** The factor in front of the network at point i, in the window's units. */
  private double factor(int i) {
    return window.hard() ? (x[i] + 1) / 2 : 1;
  }

  private double output(int neuron, int j) {
    return w[2 * width + neuron * d + j];
  }

  private Iterate evaluate(double[] features) {
    double[] r = new double[(times.length + (window.hard() ? 0 : 1)) * d];
    double[][] jacobians = new double[times.length][d * d];
    double[] y = new double[d];
    double[] dy = new double[d];
    double[] rate = new double[d];
    double length = window.to() - window.from();
    for (int i = 0; i < times.length; i++) {
      for (int j = 0; j < d; j++) {
        double value = output(width, j);
        double slope = 0;
        for (int k = 0; k < width; k++) {
          double a = features[i * width + k];
          value += a * output(k, j);
          slope += (1 - a * a) * w[k] * output(k, j);
        }
        y[j] = window.state(j, times[i], value);
        dy[j] = window.stateDerivative(j, times[i], value, slope);
        if (i == 0 && !window.hard()) {
          r[times.length * d + j] = rootPenalty * value;
        }
      }
      slices[i].evaluate(y, rate, jacobians[i]);
      ResidualLoss.dropSingular(jacobians[i]);
      for (int j = 0; j < d; j++) {
        double unit = window.scale()[j] / (window.hard() ? 1 : length);
        r[i * d + j] = rootWeight[i] * stiffWeight[j] * (dy[j] - rate[j]) / unit;
        for (int k = 0; k < d; k++) {
          jacobians[i][j * d + k] *= length * window.scale()[k] / window.scale()[j];
        }
      }
    }
    double norm = Math.sqrt(Grid.dot(r, r));
    boolean finite =
        Double.isFinite(norm)
            && Arrays.stream(jacobians).allMatch(j -> Double.isFinite(Grid.dot(j, j)));
    return new Iterate(w.clone(), features, r, jacobians, finite ? norm : Double.POSITIVE_INFINITY);
  }

  /** The residuals' Jacobian: a column for each weight from index {@code first} on. */
  private double[][] jacobian(int first) {
    double[][] columns = new double[w.length - first][current.r.length];
    double[] value = new double[times.length];
    double[] slope = new double[times.length];
    for (int k = 0; k <= width; k++) { // The output's bias is a last neuron that is always 1.
      for (int i = 0; i < times.length; i++) {
        value[i] = k == width ? 1 : current.features[i * width + k];
        slope[i] = k == width ? 0 : (1 - value[i] * value[i]) * w[k];
      }
      for (int j = 0; j < d; j++) {
        addToColumn(columns[2 * width + k * d + j - first], j, 1, value, slope);
      }
    }
    for (int k = 0; first == 0 && k < 2 * width; k++) { // The hidden weights, and then the biases.
      int neuron = k % width;
      for (int i = 0; i < times.length; i++) {
        double a = current.features[i * width + neuron];
        double s = 1 - a * a;
        double curvature = -2 * a * s * w[neuron];
        value[i] = k < width ? s * x[i] : s;
        slope[i] = k < width ? s + curvature * x[i] : curvature;
      }
      for (int j = 0; j < d; j++) {
        addToColumn(columns[k], j, output(neuron, j), value, slope);
      }
    }
    return columns;
  }

  /** Adds the effect of a weight that changes output j, and its slope, at c times these rates. */
  private void addToColumn(double[] column, int j, double c, double[] value, double[] slope) {
    for (int i = 0; i < times.length; i++) {
      double direct = (window.hard() ? value[i] : 0) + 2 * factor(i) * slope[i];
      column[i * d + j] += rootWeight[i] * stiffWeight[j] * c * direct;
    }
    for (int k = 0; k < d; k++) {
      for (int i = 0; i < times.length; i++) {
        double weighted = rootWeight[i] * stiffWeight[k] * current.jacobians[i][k * d + j];
        column[i * d + k] -= weighted * factor(i) * c * value[i];
      }
    }
    if (!window.hard()) {
      column[times.length * d + j] += rootPenalty * c * value[0];
    }
  }
}
