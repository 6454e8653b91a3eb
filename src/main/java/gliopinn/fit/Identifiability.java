package gliopinn.fit;

import gliopinn.control.Response;
import gliopinn.fit.Multistart.Solution;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.Vectors;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import org.hipparchus.distribution.continuous.TDistribution;
import org.hipparchus.util.MathArrays;

/**
 * Gives each identifiable parameter the standard error s·√Cₖₖ and the interval from its {@link
 * ProfileLikelihood}, and each other one a warning. C is the covariance for unit variance, s² =
 * ‖r‖²/(n − rank), and t is Student's quantile. On identifiability, see Raue et al., "Structural
 * and practical identifiability analysis of partially observed dynamical models by exploiting the
 * profile likelihood" (2009).
 */
final class Identifiability {
  /** The probability below the upper end of a two-sided 95 % interval. */
  private static final double UPPER_PROBABILITY = 0.975;

  /** A sum of squares lower by this many s² is a better fit: its τ is a tenth. */
  private static final double MIN_IMPROVEMENT = 0.01;

  /** Two solvers agree if their residuals differ by this many s, which hardly moves an interval. */
  private static final double SOLVER_AGREEMENT = 0.1;

  /** A higher correlation between two estimates gets a warning; empirical. */
  private static final double MAX_CORRELATION = 0.999;

  /** Pooled subjects could each add their own, so only this many of the solver's are shown. */
  private static final int MAX_SOLVER_WARNINGS = 3;

  /** A bias of this many standard errors leaves a 95 % interval a coverage of 92 %. */
  private static final double MAX_BIAS = 0.5;

  /**
   * An end that is this many times as far as the Wald end, or as near, gets a warning; empirical.
   */
  private static final double MAX_ASYMMETRY = 1.5;

  final List<Estimate> estimates = new ArrayList<>();
  final List<String> warnings = new ArrayList<>();
  final Evaluation at;

  /** Whether the point is a minimum, and solved accurately enough for any interval. */
  final boolean hasIntervals;

  /** That of the solution, without the diverging parameters if others can stand in for them. */
  final ScaledJacobian jacobian;

  private final Solution solution;
  private final List<String> names;
  private final NoiseLevels levels;

  /** The residual standard error s, but no less than the solver's error. */
  private final double sigma;

  private final Map<Integer, ProfileLikelihood> profiles = new TreeMap<>();

  /** For each diverging parameter, the fit at the finite end of its profile. */
  private final List<double[]> finiteFits = new ArrayList<>();

  /**
   * Analyses a solution.
   *
   * @param others the solutions from all starts
   * @param classical each subject's response by the classical solver; empty if that made the fit
   */
  Identifiability(Solution solution, List<Solution> others, List<Response> classical) {
    this.solution = solution;
    at = solution.at();
    names = at.problem.names();
    jacobian = at.jacobian().hasDependentColumns() ? without(solution.diverging()) : at.jacobian();
    levels = new NoiseLevels(at, jacobian);
    int degreesOfFreedom = at.residuals.length - jacobian.rank;
    sigma = Math.max(Math.sqrt(at.sumOfSquares / degreesOfFreedom), at.noiseFloor);

    var solverWarnings = at.responses.stream().flatMap(response -> response.warnings().stream());
    solverWarnings.distinct().limit(MAX_SOLVER_WARNINGS).forEach(warnings::add);
    hasIntervals =
        (classical.isEmpty() || checkAgainst(classical)) && checkConvergence() && checkBias();
    checkRank();
    solution.diverging().forEach(this::warnOfDivergence);
    for (int k = 0; k < names.size(); k++) {
      boolean finite = !solution.diverging().contains(k);
      estimates.add(
          finite && checkInterior(k) && hasIntervals ? withInterval(k, others) : pointEstimate(k));
    }
    if (hasIntervals && !at.isExact()) {
      checkCorrelations();
      ResidualDiagnostics.check(at, warnings);
    }
  }

  private ScaledJacobian without(Set<Integer> left) {
    double[][] columns = at.jacobian().columns.clone();
    left.forEach(k -> columns[k] = new double[at.residuals.length]);
    return new ScaledJacobian(columns, at.residuals, at.problem.solverError());
  }

  private static double quantile(double degreesOfFreedom) {
    return new TDistribution(degreesOfFreedom).inverseCumulativeProbability(UPPER_PROBABILITY);
  }

  /** t·s: the half-width of an output's band, per unit of {@link ScaledJacobian#standardError}. */
  double halfWidthFactor(String output) {
    return sigma * quantile(levels.freedom(output));
  }

  /** The same for the Wald interval of parameter k. */
  private double halfWidthFactor(int k) {
    return sigma * quantile(levels.freedom(k));
  }

  /** A clearly better fit, if a profile has found one. */
  Optional<Evaluation> betterFit() {
    return profiles.values().stream()
        .map(profile -> profile.lowest)
        .min(Comparator.comparingDouble(other -> other.sumOfSquares))
        .filter(other -> other.sumOfSquares < at.sumOfSquares - MIN_IMPROVEMENT * sigma * sigma);
  }

  /** Those of the parameters that have one. */
  List<Profile> profiles() {
    return Lists.map(
        profiles.entrySet(),
        e -> e.getValue().profile(estimates.get(e.getKey()), quantile(levels.freedom(e.getKey()))));
  }

  /**
   * A measurement that is too low by chance has the larger weight under the relative error, which
   * lowers the fitted curve by about 2s² of itself. The part of that which the estimates take up is
   * their bias.
   */
  private boolean checkBias() {
    if (at.problem.residual() != Residual.RELATIVE) {
      return true;
    }
    double[] shift =
        Vectors.map(at.problem.points(), point -> 2 * sigma * Math.signum(point.value()));
    double bias =
        Math.sqrt(
            Vectors.sum(
                names.size(),
                k ->
                    Grid.dot(jacobian.influence(k), shift) * Grid.dot(jacobian.columns[k], shift)));
    if (bias > MAX_BIAS) {
      warnings.add(
          ("the relative error divides by the measured values, so a noise of "
                  + Text.digits(100 * sigma, 2)
                  + " % biases its estimates by about ")
              + (Text.digits(bias, 2)
                  + " standard errors, and there are no intervals for "
                  + list(names)
                  + ". Use --error log"));
    }
    return !(bias > MAX_BIAS);
  }

  private boolean checkConvergence() {
    if (!solution.converged()) {
      warnings.add(
          ("the search for " + list(names) + " stopped short of a minimum,")
              + (" at a sum of squares of "
                  + Text.digits(at.plainSumOfSquares(), 6)
                  + ", so there are no intervals. ")
              + solution.failure()
              + "Start from other values, or try several starts");
    }
    return solution.converged();
  }

  /** A disagreement with the classical solver removes the intervals, and changes no estimate. */
  private boolean checkAgainst(List<Response> classical) {
    String reason;
    try {
      Evaluation reference = Evaluation.of(at.problem, classical, at.values);
      double tolerance = Math.max(SOLVER_AGREEMENT * sigma, at.noiseFloor);
      if (MathArrays.distance(reference.residuals, at.residuals) <= tolerance
          && reference.jacobian().rank == at.jacobian().rank) {
        return true;
      }
      reason =
          "its sum of squares at these estimates is "
              + Text.digits(reference.plainSumOfSquares(), 6);
    } catch (SolveException e) {
      reason = String.valueOf(e.getMessage());
    }
    warnings.add(
        ("the classical solver does not confirm this fit, so there are no intervals: " + reason)
            + ". Use fast training, with a smaller tolerance");
    return false;
  }

  /** Warns of parameters whose columns of the Jacobian are zero or linearly dependent. */
  private void checkRank() {
    List<String> dependent = new ArrayList<>();
    for (int k : Lists.indices(names.size(), each -> !solution.diverging().contains(each))) {
      if (!jacobian.hasEffect(k)) {
        warnings.add(
            (names.get(k) + " has no effect on what was measured, near " + formatted(k))
                + ", so it cannot be estimated and has no interval. Leave it out, measure more, or"
                + " start it elsewhere");
      } else if (!isIdentifiable(k)) {
        dependent.add(names.get(k));
      }
    }
    if (!dependent.isEmpty() && solution.converged()) {
      warnings.add(
          ("the measurements cannot tell " + list(dependent) + " apart: other values fit as well,")
              + " so these have no intervals. Fix some of them, or measure more");
    }
  }

  private boolean isIdentifiable(int k) {
    return jacobian.standardError(k).isPresent();
  }

  /** Whether parameter k is identifiable and off its bounds. */
  private boolean checkInterior(int k) {
    boolean onLower = at.values[k] <= at.problem.lower()[k];
    if ((onLower || at.values[k] >= at.problem.upper()[k]) && jacobian.hasEffect(k)) {
      String side = onLower ? "lower" : "upper";
      warnings.add(names.get(k) + " ends on its " + side + " bound, so it has no interval");
      return false;
    }
    return isIdentifiable(k);
  }

  private void warnOfDivergence(int k) {
    String limit = "";
    if (hasIntervals && !at.isExact()) {
      int side = at.values[k] > 0 ? -1 : 1;
      limit = onlyLimit(k, side, profile(k).end(side).orElse(Double.NaN));
      finiteFits.add(profile(k).furthestInside(side));
    }
    warnings.add(
        (names.get(k) + " has no best value, and so no interval: the fit improves ever less")
            + (" as it goes on past "
                + formatted(k)
                + "."
                + limit
                + " Fix it, or simplify the model"));
  }

  private String onlyLimit(int k, int side, double end) {
    boolean found = Double.isFinite(end) && end != at.problem.bound(k, side);
    return found
        ? " It has only "
            + (side < 0 ? "a lower" : "an upper")
            + " limit, "
            + Text.digits(end, 6)
            + "."
        : "";
  }

  private ProfileLikelihood profile(int k) {
    boolean diverging = solution.diverging().contains(k);
    return profiles.computeIfAbsent(
        k,
        key ->
            new ProfileLikelihood(
                at, jacobian, k, halfWidthFactor(k), diverging, List.copyOf(finiteFits)));
  }

  private Estimate pointEstimate(int k) {
    return new Estimate(names.get(k), at.values[k], Double.NaN, Double.NaN, Double.NaN);
  }

  private Estimate withInterval(int k, List<Solution> others) {
    String name = names.get(k);
    double value = at.values[k];
    double width = halfWidthFactor(k) * unitError(k);
    double[] ends = new double[2];
    List<String> notes = new ArrayList<>();
    List<String> open = new ArrayList<>();
    List<String> moved = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      int side = 2 * i - 1;
      String which = i == 0 ? "lower" : "upper";
      // Without noise an interval is so short that the model is linear on it.
      OptionalDouble end =
          at.isExact()
              ? OptionalDouble.of(at.problem.clamp(k, value + side * width))
              : profile(k).end(side);
      if (end.isEmpty()) {
        warnings.add(
            (name
                    + " has no interval: the search for its "
                    + which
                    + " end has used its budget, and has come to ")
                + (Text.digits(profile(k).furthestInside(side)[k], 6)
                    + ". Give it a range, or fix other parameters"));
        return pointEstimate(k);
      }
      ends[i] = end.getAsDouble();
      if (Double.isInfinite(ends[i])) {
        open.add(which);
      } else if (ends[i] == at.problem.bound(k, side)) {
        notes.add("the interval of " + name + " is cut off at its " + which + " bound");
      } else if (!at.isExact()
          && Math.abs(Math.log(Math.abs(ends[i] - value) / width)) > Math.log(MAX_ASYMMETRY)) {
        moved.add(which);
      }
    }
    if (!open.isEmpty()) {
      warnings.add(
          ("the measurements set no "
                  + String.join(" or ", open)
                  + " limit to "
                  + name
                  + ", so it has no interval.")
              + (onlyLimit(k, -1, ends[0])
                  + onlyLimit(k, 1, ends[1])
                  + " Fix it, or measure more"));
      return pointEstimate(k);
    } else if (!checkUnique(k, ends, others)) {
      return new Estimate(name, value, sigma * unitError(k), Double.NaN, Double.NaN);
    }
    warnings.addAll(notes);
    if (!moved.isEmpty()) {
      warnings.add(
          ("the standard error of " + name + " is a poor guide to the " + list(moved))
              + " end of its interval, which is from the profile. Quote the interval");
    }
    return new Estimate(name, value, sigma * unitError(k), ends[0], ends[1]);
  }

  /** Whether all other minima in the confidence region have parameter k between these ends. */
  private boolean checkUnique(int k, double[] ends, List<Solution> others) {
    double rise = Math.pow(halfWidthFactor(k), 2);
    for (Solution other : others) {
      double value = other.at().values[k];
      if (other.at().sumOfSquares < at.sumOfSquares + rise
          && other.converged()
          && (value < ends[0] || value > ends[1])) {
        warnings.add(
            ("from another start, " + names.get(k) + " = " + Text.digits(value, 6))
                + (" fits about as well as " + formatted(k) + ", so it has no interval.")
                + " Give it a range that rules one out");
        return false;
      }
    }
    return true;
  }

  /** Warns of nearly collinear pairs in which at least one estimate is imprecise. */
  private void checkCorrelations() {
    var identifiable = Lists.indices(names.size(), this::isIdentifiable);
    List<String> collinear = new ArrayList<>();
    for (int k : identifiable) {
      double[] covariance = jacobian.covariance(k);
      if (identifiable.stream()
          .filter(j -> j != k && (isImprecise(j) || isImprecise(k)))
          .anyMatch(j -> Math.abs(covariance[j]) > MAX_CORRELATION * unitError(k) * unitError(j))) {
        collinear.add(names.get(k));
      }
    }
    if (!collinear.isEmpty()) {
      warnings.add(
          ("the measurements can hardly tell " + list(collinear) + " apart: their correlation is")
              + (" beyond ±" + MAX_CORRELATION + ". Fix some of them, or measure more"));
    }
  }

  /** Whether the Wald interval contains 0. */
  private boolean isImprecise(int k) {
    return halfWidthFactor(k) * unitError(k) > Math.abs(at.values[k]);
  }

  /** √Cₖₖ of an identifiable parameter. */
  private double unitError(int k) {
    return jacobian.standardError(k).orElseThrow();
  }

  private String formatted(int k) {
    return Text.digits(at.values[k], 6);
  }

  /** As in "a, b and c". */
  static String list(List<String> names) {
    return String.join(", ", names).replaceFirst(", ([^,]*)$", " and $1");
  }
}
