package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.ode.Trajectory;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * What a mesh costs, interval by interval, in two ways. Its <em>sum</em>, the trapezoid rule,
 * misses the integral. And a schedule that is straight between the nodes misses the {@link Gains}
 * that one could make which chose its controls at every moment.
 */
final class MeshError {
  /** The share of J by which a mesh may be off. */
  static final double TOLERANCE = 5e-4;

  private static final int MOST_PARTS = 8;
  private static final double[][] GAUSS = Grid.gauss(2);

  private final double[] times;
  private final double[] sums;
  private final double[] gains;

  /** From an iterate, and the adjoints p along it. */
  MeshError(Iterate at, Trajectory p, Gains gain) {
    Course course = at.course;
    times = at.schedule.times;
    sums = new double[times.length - 1];
    gains = new double[sums.length];
    double left = course.runningCost(at.states, 0);
    for (int i = 0; i < sums.length; i++) {
      double right = course.runningCost(at.states, i + 1);
      sums[i] = (left + right) / 2 * (times[i + 1] - times[i]);
      left = right;
    }
    double[] cuts = course.cuts();
    for (int c = 0; c + 1 < cuts.length; c++) {
      sums[Grid.interval(times, cuts[c])] -= course.integral().sums[c];
    }
    double[] cells = Grid.merge(course.integral().cells(), p.knots());
    for (int c = 0; c + 1 < cells.length; c++) {
      double length = cells[c + 1] - cells[c];
      for (int q = 0; q < GAUSS[0].length; q++) {
        double t = cells[c] + length * GAUSS[0][q];
        gains[Grid.interval(times, cells[c])] +=
            length * GAUSS[1][q] * gain.at(t, at.solution.at(t), at.schedule.at(t), p.at(t));
      }
    }
  }

  /** By how much the sum is off. */
  double sum() {
    return Math.abs(Arrays.stream(sums).sum());
  }

  /** What a finer schedule might gain. Where H is linear in a control, it is far too much. */
  double gain() {
    return Arrays.stream(gains).sum();
  }

  /** A mesh with the intervals split that have to be for these errors; infinite for no aim. */
  double[] refined(double sumAim, double gainAim) {
    double[] bySum = parts(sums, sumAim, 2);
    double[] byGain = parts(gains, gainAim, 3);
    Arrays.setAll(bySum, i -> Math.max(bySum[i], byGain[i]));
    return split(times, bySum);
  }

  /** A mesh with each interval in about so many parts. */
  static double[] split(double[] times, double[] wanted) {
    DoubleStream.Builder added = DoubleStream.builder();
    for (int i = 0; i < wanted.length; i++) {
      int parts = (int) Math.min(MOST_PARTS, Math.ceil(wanted[i] - 0.1));
      for (int k = 1; k < parts; k++) {
        added.add(times[i] + (times[i + 1] - times[i]) * k / parts);
      }
    }
    return Grid.merge(times, added.build().toArray());
  }

  /** The fewest parts of each interval that meet an aim, if errors fall as this power of them. */
  static double[] parts(double[] errors, double aim, int order) {
    double[] roots =
        Arrays.stream(errors).map(e -> Math.pow(Math.abs(e), 1.0 / (order + 1))).toArray();
    double factor = Math.pow(Arrays.stream(roots).sum() / aim, 1.0 / order);
    return Arrays.stream(roots).map(root -> factor * root).toArray();
  }
}
