package gliopinn.fit;

import com.google.common.collect.Sets;
import gliopinn.control.Optimum;
import gliopinn.control.Response;
import gliopinn.internal.Workers;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Local searches from the user's θ and from seeded random points, and the best of them. */
final class Multistart {
  /** The largest factors between further starts and the user's, used in turn; empirical. */
  private static final double[] SPREADS = {3, 10, 100};

  /** The same for a restart, which only has to leave a degenerate point. */
  private static final double RESTART_SPREAD = 1.1;

  /** One start in this many changes the sign of a parameter that is not 0; empirical. */
  private static final int SIGN_CHANGE_ODDS = 6;

  /** The relative offset at which Gauss–Newton steps take over; empirical. */
  private static final double TOLERANCE = 1e-4;

  /** The relative offset of a search that only supplies a start, and so can be rough. */
  private static final double ROUGH_TOLERANCE = 1e-2;

  /** A search has converged within this many standard errors, which hardly moves an interval. */
  private static final double CONVERGED_DISTANCE = 0.01;

  /** Residual norms with a smaller relative difference are a tie; empirical. */
  private static final double TIE_TOLERANCE = 1e-6;

  /**
   * The end of a local search.
   *
   * @param diverging the parameters whose optimum seems to be at infinity
   * @param failure why it has stopped short, if that is known
   */
  record Solution(Evaluation at, boolean converged, Set<Integer> diverging, String failure) {
    /** Whether it is a finite minimum of full rank, so that no restart is needed. */
    boolean isRegular() {
      return converged && diverging.isEmpty() && at.jacobian().rank == at.values.length;
    }

    /** Whether each of these has an effect that others can make up for. */
    boolean areDependent(List<Integer> parameters) {
      ScaledJacobian jacobian = at.jacobian();
      return parameters.stream()
          .allMatch(k -> jacobian.hasEffect(k) && jacobian.standardError(k).isEmpty());
    }

    boolean tiesWith(Solution other) {
      return Math.abs(at.residualNorm() - other.at.residualNorm())
          <= TIE_TOLERANCE * at.residualNorm() + at.noiseFloor + other.at.noiseFloor;
    }

    /** This one, unless the other fits better, or ties and is the only one that has converged. */
    Solution orBetter(Solution other) {
      boolean lower = other.at.sumOfSquares < at.sumOfSquares;
      return (tiesWith(other) ? !converged && other.converged : lower) ? other : this;
    }
  }

  /** From the starts at which the model could be solved, in their order. */
  final List<Solution> solutions = new ArrayList<>();

  private final LeastSquaresProblem problem;
  private String firstStartFailure = "";

  Multistart(LeastSquaresProblem problem, List<Response> responses, int count, int threads) {
    this.problem = problem;
    Workers.map(IntStream.range(0, count).boxed().toList(), threads, k -> tryStart(k, responses))
        .forEach(solution -> solution.ifPresent(solutions::add));
    if (solutions.isEmpty()) {
      throw new SolveException("at the starting values, " + firstStartFailure);
    }
  }

  private Optional<Solution> tryStart(int k, List<Response> responses) {
    try {
      double[] theta = k == 0 ? problem.start() : randomStart(k, SPREADS[(k - 1) % SPREADS.length]);
      Evaluation start = Evaluation.of(problem, responses, theta);
      Budget budget = Budget.ofSearch(start);
      return Optional.of(k == 0 ? searchWithRestarts(start, budget) : search(start, false, budget));
    } catch (SolveException | IllegalArgumentException e) {
      if (k == 0) {
        firstStartFailure = String.valueOf(e.getMessage());
      }
      return Optional.empty();
    }
  }

  /**
   * Restarts a search that ends badly: from other magnitudes; without step limits, for a distant
   * start; after fitting one parameter alone, since one that is far off can make the others
   * diverge; and from a nearby point, since a parameter may have no effect exactly at the start.
   */
  private Solution searchWithRestarts(Evaluation start, Budget budget) {
    Solution best = search(start, false, budget);
    best = restart(best, () -> new Magnitudes(budget).rescaled(start), false, budget);
    best = restart(best, () -> Optional.of(start), true, budget);
    if (!best.converged) {
      best = restart(best, () -> bestByOneParameter(start, budget), false, budget);
    }
    return restart(
        best, () -> Optional.of(start.at(randomStart(1, RESTART_SPREAD))), false, budget);
  }

  private static Optional<Evaluation> bestByOneParameter(Evaluation start, Budget budget) {
    return IntStream.range(0, start.values.length)
        .mapToObj(k -> new LevenbergMarquardt(start, j -> j != k, true, budget))
        .map(search -> search.minimize(ROUGH_TOLERANCE).best)
        .min(Comparator.comparingDouble(at -> at.sumOfSquares));
  }

  private static Solution restart(
      Solution best, Supplier<Optional<Evaluation>> start, boolean unlimitedSteps, Budget budget) {
    try {
      return best.isRegular() || budget.isSpent()
          ? best
          : start
              .get()
              .map(from -> best.orBetter(search(from, unlimitedSteps, budget)))
              .orElse(best);
    } catch (SolveException | IllegalArgumentException e) {
      return best;
    }
  }

  private static Solution search(Evaluation start, boolean unlimitedSteps, Budget budget) {
    var run = new LevenbergMarquardt(start, k -> false, unlimitedSteps, budget);
    run.minimize(TOLERANCE).polish();
    boolean converged = run.hasConverged(CONVERGED_DISTANCE / Math.sqrt(start.residuals.length));
    String failure =
        budget.isSpent()
            ? "It has used its budget of " + budget + ". "
            : run.recentFailure.isEmpty() ? "" : "Just beyond, " + run.recentFailure + ". ";
    return new Solution(run.best, converged, run.diverging.keySet(), failure);
  }

  /** Adds a search from one more point. */
  void searchFrom(Evaluation start) {
    solutions.add(search(start, false, Budget.ofSearch(start)));
  }

  /** Takes each solution on to its minimum under other levels of noise. */
  void reweight(Map<String, Double> levels) {
    solutions.replaceAll(
        old -> {
          var start = new Evaluation(problem.with(levels), old.at.responses);
          return search(start, false, Budget.ofSearch(start));
        });
  }

  /**
   * Start k: each parameter times a log-uniform factor from 1/spread to spread, reflected at its
   * bounds. Between finite bounds it is uniform instead, if k is even or the reflection is outside.
   */
  private double[] randomStart(int k, double spread) {
    SplittableRandom random = new SplittableRandom(k);
    double[] values = problem.start().clone();
    for (int j = 0; j < values.length; j++) {
      double lower = problem.lower()[j];
      double upper = problem.upper()[j];
      double base = values[j] == 0 ? Math.min(1, (spread - 1) / 2) : values[j];
      boolean negate = random.nextInt(values[j] == 0 ? 2 : SIGN_CHANGE_ODDS) == 0 && k > 1;
      double factor = Math.pow(spread, random.nextDouble(-1, 1));
      double value = (negate && lower < 0 && upper > 0 ? -base : base) * factor;
      values[j] = 2 * problem.clamp(j, value) - value;
      boolean outside = problem.clamp(j, values[j]) != values[j];
      if ((outside || k % 2 == 0) && Double.isFinite(upper - lower)) {
        values[j] = lower + random.nextDouble() * (upper - lower);
      }
    }
    return values;
  }

  /** The best solution, taken to its limit if a parameter or a pair is on its way to infinity. */
  Solution bestOrItsLimit() {
    Solution best = best();
    var magnitudes = new Magnitudes(Budget.ofSearch(best.at));
    int count = best.at.values.length;
    for (int apart = 0; apart < count && best.converged; apart++) {
      for (int k = 0; k + apart < count; k++) {
        List<Integer> growing = apart == 0 ? List.of(k) : List.of(k, k + apart);
        Optional<Evaluation> limit =
            best.areDependent(growing) ? magnitudes.limit(best.at, growing) : Optional.empty();
        if (limit.isPresent()) {
          best = new Solution(limit.get(), true, Sets.union(best.diverging, Set.of(k)), "");
        }
      }
    }
    return best;
  }

  /** A tie goes to the earliest start. */
  Solution best() {
    return solutions.stream().reduce(Solution::orBetter).orElseThrow();
  }

  /** The solutions that have converged, by increasing sum of squares. */
  List<Solution> converged() {
    Comparator<Solution> byFit = Comparator.comparingDouble(each -> each.at.sumOfSquares);
    return solutions.stream().filter(Solution::converged).sorted(byFit).toList();
  }

  /** Their distinct sums of squares, and how many reached each. */
  List<Optimum> optima() {
    List<Optimum> optima = new ArrayList<>();
    Solution last = best();
    for (Solution solution : converged()) {
      boolean known = !optima.isEmpty() && solution.tiesWith(last);
      last = known ? last : solution;
      int earlierStarts = known ? optima.remove(optima.size() - 1).starts() : 0;
      optima.add(new Optimum(last.at.plainSumOfSquares(), earlierStarts + 1));
    }
    return List.copyOf(optima);
  }
}
