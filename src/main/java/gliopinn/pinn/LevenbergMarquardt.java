package gliopinn.pinn;

import gliopinn.internal.Grid;
import gliopinn.internal.network.Backend;
import gliopinn.ode.Ode;
import java.util.Arrays;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.QRDecomposition;

/**
 * Trains the one-layer network of a scaled window by damped Gauss–Newton steps on its residuals.
 *
 * <p>The loss is the squared L² norm of the residual in the window's own units, by Gauss quadrature
 * with the two ends added. Steps come from a QR factorisation, because tanh features are so nearly
 * dependent that the normal equations would lose half the digits. Damping keeps every step regular;
 * a step to NaN is refused like any other that does not lower the loss.
 */
final class LevenbergMarquardt {
  private static final double LEAST_DAMPING = 1e-15;

  final double[] times;
  int steps;

  private final Window window;
  private final Backend backend;
  private final double[] w;
  private final int d;
  private final int width;
  private final double[] x;
  private final double[] root;
  private final double anchorRoot;
  private final Ode.Slice[] slices;

  /** Each residual's weight: under 1 for a stiff state, which soon forgets what pushed it. */
  private final double[] calm;

  private double[] features;
  private Residuals now;

  /** The weighted residuals at some weights, and ∂F/∂y at each point in the window's units. */
  private static final class Residuals {
    final double[] values;
    final double[][] jacobians;
    final double norm;

    Residuals(double[] values, double[][] jacobians) {
      this.values = values;
      this.jacobians = jacobians;
      double length = Math.sqrt(Grid.dot(values, values));
      boolean finite = Arrays.stream(jacobians).allMatch(j -> Double.isFinite(Grid.dot(j, j)));
      norm = finite && Double.isFinite(length) ? length : Double.POSITIVE_INFINITY;
    }
  }

  LevenbergMarquardt(Ode ode, Window window, int points, double penalty, Backend backend) {
    this.window = window;
    this.backend = backend;
    w = window.weights;
    d = window.offset.length;
    width = window.shape.width();
    anchorRoot = window.hard ? 0 : Math.sqrt(penalty);
    times = new double[points];
    root = new double[points];
    slices = new Ode.Slice[points];
    double[][] rule = Grid.gauss(points - 2);
    for (int i = 0; i < points; i++) {
      int k = Math.max(0, Math.min(points - 3, i - 1));
      boolean end = k != i - 1;
      double inside = window.from + rule[0][k] * (window.to - window.from);
      times[i] = !end ? inside : i == 0 ? window.from : window.to;
      root[i] = Math.sqrt(rule[1][k] / (end ? 10 : 1));
      slices[i] = ode.at(times[i]);
    }
    x = window.inputs(times);
    features = backend.firstLayer(window.shape, w, x);
    calm = new double[d];
    double[] jacobian = new double[d * d];
    slices[0].evaluate(window.offset, new double[d], jacobian);
    for (int j = 0; j < d; j++) {
      double decay = -jacobian[j * d + j] * (window.to - window.from) / 10;
      calm[j] = decay > 1 && decay < 1e12 ? 1 / decay : 1;
    }
    now = residuals();
  }

  /**
   * The root of the loss: the residual times the window's length, relative to the states' sizes.
   */
  double norm() {
    return now.norm;
  }

  /** The state with the largest residual. */
  int worst() {
    int worst = 0;
    for (int row = 1; row < now.values.length; row++) {
      worst = Math.abs(now.values[row]) > Math.abs(now.values[worst]) ? row : worst;
    }
    return worst % d;
  }

  /** Trains the output layer, on which the states depend linearly, while that pays. */
  void trainOutputs(double target, int mostSteps) {
    double damping = LEAST_DAMPING;
    while (steps < mostSteps && now.norm > target && Double.isFinite(now.norm) && damping < 1) {
      double before = now.norm;
      double[] saved = w.clone();
      Residuals kept = now;
      double predicted = step(false, damping);
      if (!(now.norm < before)) {
        restore(saved, features, kept);
        damping = Math.max(1e-5, 1e3 * damping);
      } else {
        damping = Math.max(LEAST_DAMPING, damping / 1e3);
      }
      if (predicted > target && now.norm < 1.5 * predicted) {
        return; // These features can do no better.
      }
    }
  }

  /**
   * Trains all the weights. Each step is followed by one on the output layer, which takes up the
   * second-order effect of moving the hidden layer; without it only tiny steps would be accepted.
   */
  void trainAll(double target, int mostSteps) {
    trainOutputs(target, mostSteps);
    double damping = 10;
    for (int idle = 0; steps < mostSteps && now.norm > target && idle < 3; ) {
      double[] saved = w.clone();
      double[] savedFeatures = features;
      Residuals kept = now;
      step(true, damping * now.norm);
      for (int refit = 0; refit < 2 && Double.isFinite(now.norm) && now.norm > kept.norm; refit++) {
        step(false, LEAST_DAMPING);
      }
      idle = now.norm < 0.7 * kept.norm ? 0 : idle + 1;
      damping *= now.norm < kept.norm ? 0.3 : 5;
      if (!(now.norm < kept.norm)) {
        restore(saved, savedFeatures, kept);
      }
    }
  }

  private void restore(double[] weights, double[] oldFeatures, Residuals residuals) {
    System.arraycopy(weights, 0, w, 0, w.length);
    features = oldFeatures;
    now = residuals;
  }

  /** Takes a step, and returns the norm that the linearised residuals promised for it. */
  private double step(boolean all, double damping) {
    steps++;
    int first = all ? 0 : 2 * width;
    int n = w.length - first;
    int rows = now.values.length;
    double[][] matrix = new double[rows + n][n];
    fillJacobian(matrix, first);
    for (int p = 0; p < n; p++) {
      matrix[rows + p][p] = all && p >= 2 * width ? LEAST_DAMPING : damping;
    }
    DecompositionSolver solver =
        new QRDecomposition(new Array2DRowRealMatrix(matrix, false)).getSolver();
    if (!solver.isNonSingular()) {
      return now.norm;
    }
    var right = new ArrayRealVector(Arrays.copyOf(now.values, rows + n), false);
    double[] change = solver.solve(right).toArray();
    double predicted = 0;
    for (int row = 0; row < rows; row++) {
      double left = now.values[row] - Grid.dot(matrix[row], change);
      predicted += left * left;
    }
    for (int p = 0; p < n; p++) {
      w[first + p] -= change[p];
    }
    if (all) {
      features = backend.firstLayer(window.shape, w, x);
    }
    now = residuals();
    return Math.sqrt(predicted);
  }

  /** The factor in front of the network at point i, in the window's units. */
  private double factor(int i) {
    return window.hard ? (x[i] + 1) / 2 : 1;
  }

  private double output(int neuron, int j) {
    return w[2 * width + neuron * d + j];
  }

  private Residuals residuals() {
    double[] values = new double[(times.length + (window.hard ? 0 : 1)) * d];
    double[][] jacobians = new double[times.length][d * d];
    double[] y = new double[d];
    double[] dy = new double[d];
    double[] rate = new double[d];
    double length = window.to - window.from;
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
        dy[j] = window.stateSlope(j, times[i], value, slope);
        if (i == 0 && !window.hard) {
          values[times.length * d + j] = anchorRoot * value;
        }
      }
      slices[i].evaluate(y, rate, jacobians[i]);
      for (int j = 0; j < d; j++) {
        double unit = window.scale[j] / (window.hard ? 1 : length);
        values[i * d + j] = root[i] * calm[j] * (dy[j] - rate[j]) / unit;
        for (int k = 0; k < d; k++) {
          jacobians[i][j * d + k] *= length * window.scale[k] / window.scale[j];
        }
      }
    }
    return new Residuals(values, jacobians);
  }

  /** The residuals' derivatives by the weights from index {@code first} on. */
  private void fillJacobian(double[][] matrix, int first) {
    for (int i = 0; i < times.length; i++) {
      for (int j = 0; j < d; j++) {
        add(matrix, i, j, 2 * width + width * d + j - first, 1, 0);
        for (int k = 0; k < width; k++) {
          double a = features[i * width + k];
          double s = 1 - a * a;
          add(matrix, i, j, 2 * width + k * d + j - first, a, s * w[k]);
          if (first == 0) {
            double c = output(k, j);
            double bend = -2 * a * s * w[k];
            add(matrix, i, j, k, c * s * x[i], c * (s + bend * x[i]));
            add(matrix, i, j, width + k, c * s, c * bend);
          }
        }
      }
    }
  }

  /**
   * Adds the effect of a weight that changes output j at point i, and its slope, at these rates.
   */
  private void add(double[][] matrix, int i, int j, int column, double value, double slope) {
    matrix[i * d + j][column] +=
        root[i] * calm[j] * ((window.hard ? value : 0) + 2 * factor(i) * slope);
    for (int k = 0; k < d; k++) {
      matrix[i * d + k][column] -=
          root[i] * calm[k] * now.jacobians[i][k * d + j] * factor(i) * value;
    }
    if (i == 0 && !window.hard) {
      matrix[times.length * d + j][column] += anchorRoot * value;
    }
  }
}
