package gliopinn.pinn;

import static gliopinn.internal.Collocation.STAGES;

import gliopinn.internal.Collocation;
import gliopinn.internal.Grid;
import gliopinn.internal.Progress;
import gliopinn.internal.ToleranceFloors;
import gliopinn.ode.Ode;
import gliopinn.ode.Stretch;
import gliopinn.pinn.TrainingLog.Subproblem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.hipparchus.util.MathArrays;

/**
 * The error e = y − ŷ of a PINN ŷ, from its residual R alone. To first order e′ = ∂F/∂y·e − R, and
 * e jumps wherever ŷ does. That linear equation is solved by {@link Collocation} on short panels.
 * Where e is too large for first order, Newton's method linearises again about ŷ + e, so the
 * estimate also holds for a PINN that has converged to the wrong solution.
 */
final class ErrorEstimate {
  /** The fewest panels over the whole interval, and on a window; empirical. */
  private static final int MIN_PANELS = 32, MIN_WINDOW_PANELS = 3;

  /** With more collocation points than this, every two get a panel, to resolve the residual. */
  private static final int MANY_POINTS = 20;

  /** Newton iterations on a panel, and halvings of it, before e counts as diverged; empirical. */
  private static final int MAX_ITERATIONS = 8, MAX_HALVINGS = 12;

  /** A change under this share of a state is small: its second-order effect is negligible. */
  private static final double SMALL = 1e-5;

  private final int d;
  private final double[] e;
  private final double[] peakError;
  private double squared;

  /** The time at which Newton's method failed, as it does where the exact solution blows up. */
  OptionalDouble divergedAt = OptionalDouble.empty();

  /** The box that holds the PINN and the estimated exact solution. */
  final double[] lowest;

  final double[] highest;

  /** The sum of the jumps' lengths, the one from the initial value included. */
  double jumps;

  /** Whether the rates have jumped at a threshold, so that they have no Lipschitz constant. */
  boolean discontinuous;

  /** The integral of |R|² over each window. */
  final double[] residuals;

  /** Pairs of a time and |e| at that time. */
  final List<double[]> curve = new ArrayList<>();

  /** The largest distance of ŷ from its own derivative's integral on a window, and its time. */
  double drift;

  double driftAt;

  /** On the present window: its first states, plus that integral so far. */
  private double[] integrated = {};

  ErrorEstimate(Ode ode, List<? extends Piece> windows, List<Subproblem> subproblems) {
    int points = subproblems.get(0).times().length;
    lowest = ode.initial();
    highest = ode.initial();
    d = lowest.length;
    e = new double[d];
    peakError = new double[d];
    residuals = new double[windows.size()];
    double[] kinks = ode.breakpoints();
    double maxPanel = Math.abs(ode.end() - ode.start()) / MIN_PANELS;
    int minPanels = points > MANY_POINTS ? points / 2 : MIN_WINDOW_PANELS;
    for (int m = 0; m < windows.size(); m++) {
      Progress.stopIfInterrupted();
      Piece window = windows.get(m);
      Subproblem subproblem = subproblems.get(m);
      enter(window, subproblem);
      double low = Math.min(window.from(), window.to());
      double high = Math.max(window.from(), window.to());
      int panels = (int) Math.max(minPanels, Math.ceil((high - low) / maxPanel));
      double[] near =
          Arrays.copyOfRange(kinks, Grid.interval(kinks, low), Grid.interval(kinks, high) + 1);
      double[] cuts = Grid.merge(Grid.uniform(low, high, panels), near);
      cuts = window.to() > window.from() ? cuts : Grid.reversed(cuts);
      for (int i = 1; i < cuts.length; i++) {
        residuals[m] += advance(window, subproblem, cuts[i - 1], cuts[i], 0);
      }
    }
  }

  /** At a window's start, e ← S·e for each saltation matrix S, and then e gains the jump of ŷ. */
  private void enter(Piece window, Subproblem subproblem) {
    for (Stretch stretch : subproblem.stretches()) {
      double[] saltation = stretch.saltationMatrix();
      if (saltation.length > 0) {
        double[] before = e.clone();
        Arrays.setAll(e, i -> Grid.dot(Arrays.copyOfRange(saltation, i * d, i * d + d), before));
        discontinuous = true;
      }
    }
    double[] first = window.at(window.from());
    double jump = 0;
    for (int j = 0; j < d; j++) {
      double mismatch = subproblem.anchor()[j] - first[j];
      e[j] += mismatch;
      jump = Math.hypot(jump, mismatch);
    }
    jumps += jump;
    integrated = first.clone();
  }

  /** The estimated L² error. */
  double l2() {
    return divergedAt.isEmpty() ? Math.sqrt(squared) : Double.POSITIVE_INFINITY;
  }

  /** The largest error of any state, as a share of that state's largest size. */
  double largestRelative() {
    return relative(worstState());
  }

  private double relative(int j) {
    double size = Math.max(Math.abs(lowest[j]), Math.abs(highest[j]));
    return divergedAt.isPresent() ? Double.POSITIVE_INFINITY : size > 0 ? peakError[j] / size : 0;
  }

  /** The state whose relative error is largest. */
  int worstState() {
    return IntStream.range(0, d).reduce(0, (i, j) -> relative(j) > relative(i) ? j : i);
  }

  /** Advances e across a panel, halved if necessary, and returns the integral of |R|² on it. */
  private double advance(
      Piece window, Subproblem subproblem, double from, double to, int halvings) {
    if (divergedAt.isPresent()) {
      return Double.POSITIVE_INFINITY;
    }
    Panel panel = new Panel(window, subproblem, from, to);
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      if (panel.correct(iteration == 0)) {
        panel.commit();
        return panel.residual;
      }
    }
    if (halvings == MAX_HALVINGS) {
      divergedAt = OptionalDouble.of(from);
      return Double.POSITIVE_INFINITY;
    }
    double middle = (from + to) / 2;
    return advance(window, subproblem, from, middle, halvings + 1)
        + advance(window, subproblem, middle, to, halvings + 1);
  }

  /** The unknown errors at the nodes of one panel, point after point. */
  private final class Panel {
    private final double h;
    private final double[] times = new double[STAGES];
    private final Ode.Slice[] slices = new Ode.Slice[STAGES];
    private final double[] y = new double[STAGES * d];
    private final double[] dy = new double[STAGES * d];
    private final double[] error = new double[STAGES * d];
    private final double[] errorRate = new double[STAGES * d];
    private double residual;

    Panel(Piece window, Subproblem subproblem, double from, double to) {
      h = to - from;
      for (int k = 0; k < STAGES; k++) {
        times[k] = from + h * Collocation.node(k);
        slices[k] = subproblem.equations().apply(Grid.inside(times[k], from, to));
      }
      window.evaluate(times, y, dy);
    }

    /** Solves the equations linearised about ŷ + e; true if the correction was small. */
    boolean correct(boolean first) {
      double[][] jacobians = new double[STAGES][d * d];
      double[] point = new double[d];
      double[] rate = new double[d];
      double[] size = new double[d];
      for (int k = 0; k < STAGES; k++) {
        for (int i = 0; i < d; i++) {
          point[i] = y[k * d + i] + error[k * d + i];
          size[i] = Math.max(size[i], Math.abs(y[k * d + i]) + Math.abs(error[k * d + i]));
        }
        slices[k].evaluate(point, rate, jacobians[k]);
        for (int i = 0; i < d; i++) {
          double defect = rate[i] - dy[k * d + i];
          errorRate[k * d + i] = defect;
          residual += first ? Math.abs(h) * Collocation.weight(k) * defect * defect : 0;
        }
      }
      if (first && !small(e, size)) {
        Arrays.setAll(error, at -> e[at % d]);
        return false;
      }
      Arrays.setAll(size, j -> size[j] + ToleranceFloors.TINY);
      var newton = Collocation.newton(h, jacobians, size);
      if (newton.isEmpty()) {
        return false;
      }
      double[] change = newton.get().apply(Collocation.residual(h, e, error, errorRate));
      Arrays.setAll(error, at -> error[at] + change[at]);
      return small(change, size);
    }

    private boolean small(double[] values, double[] size) {
      for (int at = 0; at < values.length; at++) {
        if (!(Math.abs(values[at]) <= SMALL * size[at % d] + ToleranceFloors.TINY)) {
          return false;
        }
      }
      return true;
    }

    void commit() {
      for (int k = 0; k < STAGES; k++) {
        double norm = 0;
        for (int j = 0; j < d; j++) {
          int at = k * d + j;
          e[j] = error[at];
          integrated[j] += h * Collocation.weight(k) * dy[at];
          norm += error[at] * error[at];
          peakError[j] = Math.max(peakError[j], Math.abs(error[at]));
          lowest[j] = Math.min(lowest[j], y[at] + Math.min(0, error[at]));
          highest[j] = Math.max(highest[j], y[at] + Math.max(0, error[at]));
        }
        squared += Math.abs(h) * Collocation.weight(k) * norm;
        curve.add(new double[] {times[k], Math.sqrt(norm)});
      }
      double off = MathArrays.distance(integrated, Arrays.copyOfRange(y, y.length - d, y.length));
      driftAt = off > drift ? times[STAGES - 1] : driftAt;
      drift = Math.max(drift, off);
    }
  }
}
