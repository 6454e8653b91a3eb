package gliopinn.pinn;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.Vectors;
import gliopinn.ode.Ode;
import gliopinn.ode.Stretch;
import gliopinn.ode.Trajectory;
import gliopinn.pinn.TrainingLog.Subproblem;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * An approximate solution of an {@link Ode}, with an estimate of its error and the bound of Theorem
 * 3.1 of arXiv 2608.18974. Both need only its residual, so {@link #of} takes any function of time
 * with a derivative. A solver that returns one has its runs judged as the library's PINNs are.
 */
public sealed class Approximation implements Trajectory permits TrainedPinn {
  /** A relative error above this gets a warning, whatever the training; empirical. */
  private static final double MAX_RELATIVE_ERROR = 0.02;

  /** Simpson's rule takes so many pairs of panels in all, and at least so many on a window. */
  private static final int SIMPSON_PAIRS = 2000, MIN_SIMPSON_PAIRS = 16;

  /** A given function's points in all, for Corollary 3.2, and the fewest on a window. */
  private static final int POINTS = 256, MIN_POINTS = 24;

  /**
   * A derivative is false if its integral leaves the function by this share of what the residual
   * and the jumps account for, plus rounding. Anything less changes the estimate by about that
   * share.
   */
  private static final double MAX_DRIFT = 0.1, ROUNDING = 1e-9;

  private final String label;
  private final Ode ode;
  private final Trajectory states;
  private final List<? extends Piece> pieces;
  private final List<Subproblem> subproblems;
  private final double[] edges;
  private @Nullable ErrorEstimate estimate;
  private @Nullable ErrorBound bound;

  Approximation(
      String label,
      Ode ode,
      Trajectory states,
      List<? extends Piece> pieces,
      List<Subproblem> subproblems) {
    this.label = label;
    this.ode = ode;
    this.states = states;
    this.pieces = pieces;
    this.subproblems = subproblems;
    edges =
        DoubleStream.concat(
                DoubleStream.of(pieces.get(0).from()), pieces.stream().mapToDouble(Piece::to))
            .sorted()
            .toArray();
  }

  /**
   * Judges a function of time, such as a PINN written by hand. A derivative that is not that
   * function's is refused, since the residual would then say nothing.
   *
   * @param label a few words for a legend or a table
   * @param edges any times at which it or its derivative jumps, other than the equations' own
   */
  public static Approximation of(
      String label, Ode ode, Trajectory states, Trajectory derivative, double... edges) {
    int d = ode.names().size();
    double[] all = Partition.edges(ode.start(), ode.end(), edges);
    var tau = new Partition(ode, all, Math.max(MIN_POINTS, POINTS / (all.length - 1)));
    List<Piece> pieces = new ArrayList<>();
    List<Subproblem> subproblems = new ArrayList<>();
    while (!tau.isDone()) {
      Subproblem subproblem = tau.subproblem();
      double from = tau.from();
      double to = tau.advance(new GivenPiece(from, tau.to(), states, derivative, d)::at);
      if (to != from) {
        pieces.add(new GivenPiece(from, to, states, derivative, d));
        subproblems.add(
            subproblem.withTimes(Grid.uniform(from, to, subproblem.times().length - 1)));
      }
    }
    var judged = new Approximation(label, ode, states, pieces, subproblems);
    ErrorEstimate e = judged.estimate();
    double sources =
        e.jumps
            + Vectors.sum(
                pieces.size(),
                m ->
                    Math.sqrt(
                        e.residuals[m] * Math.abs(pieces.get(m).to() - pieces.get(m).from())));
    Check.that(
        e.drift
            <= MAX_DRIFT * sources
                + ROUNDING * Math.max(Grid.maxNorm(e.lowest), Grid.maxNorm(e.highest)),
        ("the derivative is not that of the states: by t = " + Text.digits(e.driftAt, 4))
            + (" its integral is " + Text.digits(e.drift, 2) + " away from them.")
            + " If they jump, give the times as edges");
    return judged;
  }

  @Override
  public double[] at(double t) {
    Check.solvedAt(t, edges[0], edges[edges.length - 1]);
    return states.at(t);
  }

  /** The equations that were solved. */
  public Ode ode() {
    return ode;
  }

  /** A few words for a legend or a table. A PINN's name its windows and its training. */
  public String label() {
    return label;
  }

  /** The ends of the windows, in increasing order. */
  public double[] windows() {
    return edges.clone();
  }

  /** Two rows: times, and the estimated length of the error at each. */
  public double[][] errorCurve() {
    return rows(estimate().curve);
  }

  static double[][] rows(List<double[]> pairs) {
    double[][] all = pairs.toArray(double[][]::new);
    return new double[][] {Grid.column(all, 0), Grid.column(all, 1)};
  }

  synchronized ErrorEstimate estimate() {
    if (estimate == null) {
      estimate = new ErrorEstimate(ode, pieces, subproblems);
    }
    return estimate;
  }

  /** The L² error, estimated from the residual by solving the linearised equations. */
  public double errorEstimate() {
    return estimate().l2();
  }

  /** The paper's bound, with L taken on the range of the PINN widened by its estimated error. */
  public synchronized ErrorBound errorBound() {
    if (bound == null) {
      bound = errorBound(estimate().lowest, estimate().highest);
    }
    return bound;
  }

  /** The paper's bound, with L taken on a box that is known to hold the exact solution. */
  public ErrorBound errorBound(double[] lowest, double[] highest) {
    double length = Math.abs(ode.end() - ode.start());
    double lipschitz = Lipschitz.on(ode, estimate(), lowest, highest);
    double[] sums = Vectors.of(pieces.size(), m -> subproblems.get(m).residualSum(pieces.get(m)));
    return new ErrorBound(length, lipschitz, estimate().jumps, estimate().residuals, sums);
  }

  /** The L² distance from another solution, by Simpson's rule with 4,000 panels or more. */
  public double distanceFrom(Trajectory other) {
    double sum = 0;
    for (int m = 0; m + 1 < edges.length; m++) {
      double length = edges[m + 1] - edges[m];
      double pairs = SIMPSON_PAIRS * length / (edges[edges.length - 1] - edges[0]);
      int n = 2 * (int) Math.max(MIN_SIMPSON_PAIRS, pairs);
      double[] times = Grid.uniform(edges[m], Math.nextDown(edges[m + 1]), n);
      for (int i = 0; i <= n; i++) {
        double[] ours = at(times[i]);
        double[] theirs = other.at(times[i]);
        double weight = (i == 0 || i == n ? 1 : 2 + 2 * (i % 2)) * length / (3 * n);
        for (int j = 0; j < ours.length; j++) {
          sum += weight * (ours[j] - theirs[j]) * (ours[j] - theirs[j]);
        }
      }
    }
    return Math.sqrt(sum);
  }

  /** What is wrong with this solution and what to change; empty if it can be trusted. */
  public List<String> warnings() {
    return warnings("a more accurate approximation", "a more accurate one");
  }

  /** With what to try if the exact solution cannot be followed, and if the error is large. */
  List<String> warnings(String ifDiverged, String ifLarge) {
    ErrorEstimate error = estimate();
    if (error.divergedAt.isPresent()) {
      return List.of(
          ("the PINN is wrong: near t = " + Text.digits(error.divergedAt.getAsDouble(), 4))
              + (" the exact solution leaves it too fast to follow, and may blow up. Try "
                  + ifDiverged));
    } else if (error.largestRelative() > MAX_RELATIVE_ERROR) {
      return List.of(
          ("the PINN cannot be trusted, however low its loss: " + worstError())
              + (Text.digits(100 * error.largestRelative(), 2) + " % of its size. Use " + ifLarge));
    }
    return List.of();
  }

  String worstError() {
    return "the estimated error of " + ode.names().get(estimate().worstState()) + " is ";
  }

  @Override
  public Optional<Accuracy> accuracy() {
    return Optional.of(
        new Accuracy(
            errorBound().theorem(),
            errorEstimate(),
            warnings(),
            errorBound().failedAssumption().orElse("")));
  }

  @Override
  public double[] knots() {
    return windows();
  }

  @Override
  public List<Stretch> stretches() {
    return subproblems.stream().flatMap(subproblem -> subproblem.stretches().stream()).toList();
  }

  @Override
  public String toString() {
    String windows = pieces.size() == 1 ? "1 window" : pieces.size() + " windows";
    return ((this instanceof TrainedPinn ? "PINN (" + label + ")" : label) + " on " + windows)
        + (", estimated L² error " + Text.digits(errorEstimate(), 2))
        + Lists.join(warnings(), "", warning -> "\nwarning: " + warning);
  }
}
