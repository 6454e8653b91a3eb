package gliopinn.internal;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * An integral over cells, each by Lobatto's rule of four points and Kronrod's extension to seven. A
 * cell is halved where the two differ by more than its share of 1e-8 of the whole. The rule has a
 * cell's ends, so it sees what dies away just after one. The value itself is far more exact.
 */
public final class Quadrature {
  private static final double[] NODES = {1, Math.sqrt(2.0 / 3), Math.sqrt(0.2)};
  private static final double[] KRONROD = {77 / 2940.0, 432 / 2940.0, 625 / 2940.0};
  private static final double[] LOBATTO = {1 / 12.0, 0, 5 / 12.0};
  private static final double CENTRE = 672 / 2940.0;

  /** The integral over each of the given cells. */
  public final double[] sums;

  /** The integral of the absolute value, roughly. */
  public final double size;

  private final DoubleStream.Builder halvings = DoubleStream.builder();
  private final double[] given;
  private final double[] added;
  private final double[] cuts;
  private int effort;

  /** The integrand of each cell is asked for by a time inside that cell. */
  public Quadrature(double[] cuts, DoubleFunction<DoubleUnaryOperator> integrands) {
    sums = new double[cuts.length - 1];
    double[][] first = new double[sums.length][];
    double absolute = 0;
    for (int i = 0; i < sums.length; i++) {
      first[i] = rule(integrands.apply((cuts[i] + cuts[i + 1]) / 2), cuts[i], cuts[i + 1]);
      absolute += first[i][2];
    }
    size = absolute;
    effort = 100_000 + 30 * sums.length;
    for (int i = 0; i < sums.length; i++) {
      sums[i] = refine(integrands, cuts[i], cuts[i + 1], first[i]);
    }
    given = cuts;
    added = halvings.build().toArray();
    this.cuts = added.length == 0 ? cuts : Grid.merge(cuts, added);
  }

  public double value() {
    return Arrays.stream(sums).sum();
  }

  /** The cells on which the integrand has turned out to be smooth. */
  public double[] cells() {
    return cuts;
  }

  /**
   * The integrals of the parts of the integrand. They are taken at the very same points, so they
   * add up to the {@link #value} but for rounding.
   */
  public double[] ofParts(DoubleFunction<DoubleFunction<double[]>> parts) {
    double[] ends = DoubleStream.concat(Arrays.stream(given), Arrays.stream(added)).toArray();
    Arrays.sort(ends);
    double[] integrals = {};
    for (int i = 0; i + 1 < ends.length; i++) {
      double from = ends[i];
      double to = ends[i + 1];
      DoubleFunction<double[]> f = parts.apply((from + to) / 2);
      double[] centre = f.apply((from + to) / 2);
      integrals = i == 0 ? new double[centre.length] : integrals;
      add(integrals, (to - from) * CENTRE, centre);
      for (int k = 0; k < NODES.length; k++) {
        add(integrals, (to - from) * KRONROD[k], f.apply(node(k, -1, from, to)));
        add(integrals, (to - from) * KRONROD[k], f.apply(node(k, 1, from, to)));
      }
    }
    return integrals;
  }

  private static void add(double[] sums, double weight, double[] values) {
    for (int j = 0; j < sums.length; j++) {
      sums[j] += weight * values[j];
    }
  }

  /** Node k of a cell, on the side of its middle that a sign gives. */
  private static double node(int k, int side, double from, double to) {
    return k == 0
        ? Grid.inside(side < 0 ? from : to, from, to)
        : (from + to) / 2 + side * (NODES[k] * (to - from) / 2);
  }

  private double refine(
      DoubleFunction<DoubleUnaryOperator> integrands, double from, double to, double[] found) {
    if (found[1] <= 1e-8 * (size / sums.length + found[2])
        || to - from < 1e-13 * to
        || --effort < 0) {
      return found[0];
    }
    double middle = (from + to) / 2;
    halvings.add(middle);
    DoubleUnaryOperator f = integrands.apply(middle);
    return refine(integrands, from, middle, rule(f, from, middle))
        + refine(integrands, middle, to, rule(f, middle, to));
  }

  /** The integral, its error, and the integral of the absolute value. */
  private static double[] rule(DoubleUnaryOperator f, double from, double to) {
    double middle = (from + to) / 2;
    double fine = CENTRE * f.applyAsDouble(middle);
    double absolute = Math.abs(fine);
    double coarse = 0;
    for (int k = 0; k < NODES.length; k++) {
      double left = f.applyAsDouble(node(k, -1, from, to));
      double right = f.applyAsDouble(node(k, 1, from, to));
      fine += KRONROD[k] * (left + right);
      coarse += LOBATTO[k] * (left + right);
      absolute += KRONROD[k] * (Math.abs(left) + Math.abs(right));
    }
    double h = to - from;
    return new double[] {h * fine, h * Math.abs(fine - coarse), h * absolute};
  }
}
