package gliopinn.pinn;

import gliopinn.internal.Vectors;
import gliopinn.internal.network.Backend;
import gliopinn.internal.network.Shape;
import gliopinn.ode.Trajectory;
import java.util.Arrays;
import org.hipparchus.analysis.differentiation.UnivariateDerivative1;

/**
 * One window of time and its trial function. With N the network at x = (t − centre)·inputScale, the
 * states are offset + φ(t)·scale·N under a hard constraint and offset + scale·N under a soft one
 * (Section 3.3 of arXiv 2608.18974). In the paper's raw units centre is 0, both scales are 1, and
 * φ(t) = t − from.
 *
 * @param from the end at which the window is anchored; the later one when solving backward
 * @param weights training fills these in; after that they do not change
 * @param trial with the next, it gives φ(t) = timeUnit·trial((t − from)/timeUnit)
 * @param timeUnit negative when solving backward
 */
@SuppressWarnings("ArrayRecordComponent")
record Window(
    double from,
    double to,
    boolean hard,
    double centre,
    double inputScale,
    double[] offset,
    double[] scale,
    Shape shape,
    double[] weights,
    TrialFactor trial,
    double timeUnit)
    implements Piece {

  /** With the paper's factor. */
  Window(
      double from,
      double to,
      boolean hard,
      double centre,
      double inputScale,
      double[] offset,
      double[] scale,
      Shape shape,
      double[] weights) {
    this(from, to, hard, centre, inputScale, offset, scale, shape, weights, TrialFactor.LINEAR, 1);
  }

  /** A window whose input x runs from −1 to 1, and whose outputs of size 1 are these sizes. */
  static Window scaled(
      double from,
      double to,
      boolean hard,
      double[] anchor,
      double[] sizes,
      Shape shape,
      double[] weights) {
    double[] scale = Arrays.stream(sizes).map(size -> hard ? size / (to - from) : size).toArray();
    return new Window(
        from, to, hard, (from + to) / 2, 2 / (to - from), anchor, scale, shape, weights);
  }

  /** The same trial function, up to another time. */
  Window until(double end) {
    return new Window(
        from, end, hard, centre, inputScale, offset, scale, shape, weights, trial, timeUnit);
  }

  Window withFactor(TrialFactor other, double unit) {
    return new Window(
        from, to, hard, centre, inputScale, offset, scale, shape, weights, other, unit);
  }

  /** Its states, plus a linear term that makes them start at the anchor under a soft constraint. */
  Trajectory anchored() {
    double[] first = hard ? offset : at(from);
    return t -> {
      double[] y = at(t);
      for (int j = 0; !hard && j < y.length; j++) {
        y[j] += (offset[j] - first[j]) * (to - t) / (to - from);
      }
      return y;
    };
  }

  double[] inputs(double[] times) {
    return Vectors.of(times.length, i -> (times[i] - centre) * inputScale);
  }

  /** The factor φ(t) in front of the network. */
  double factor(double t) {
    return !hard ? 1 : trial == TrialFactor.LINEAR ? t - from : timeUnit * trialAt(t).getValue();
  }

  double factorDerivative(double t) {
    return !hard ? 0 : trial == TrialFactor.LINEAR ? 1 : trialAt(t).getFirstDerivative();
  }

  private UnivariateDerivative1 trialAt(double t) {
    return trial.apply(new UnivariateDerivative1((t - from) / timeUnit, 1));
  }

  /** State j at time t, given the network's output there. */
  double state(int j, double t, double output) {
    return offset[j] + factor(t) * scale[j] * output;
  }

  /** The time derivative of state j, given the network's output and its derivative by x. */
  double stateDerivative(int j, double t, double output, double slope) {
    return scale[j] * (factorDerivative(t) * output + factor(t) * inputScale * slope);
  }

  @Override
  public void evaluate(double[] times, double[] y, double[] dy) {
    evaluate(Backend.vector(), times, y, dy);
  }

  private void evaluate(Backend backend, double[] times, double[] y, double[] dy) {
    backend.evaluate(shape, weights, inputs(times), y, dy);
    for (int k = 0, d = offset.length; k < y.length; k++) {
      dy[k] = stateDerivative(k % d, times[k / d], y[k], dy[k]);
      y[k] = state(k % d, times[k / d], y[k]);
    }
  }

  @Override
  public double[] at(double t) {
    return at(Backend.vector(), t);
  }

  double[] at(Backend backend, double t) {
    double[] y = new double[offset.length];
    evaluate(backend, new double[] {t}, y, new double[y.length]);
    return y;
  }
}
