package gliopinn.internal.run;

import com.google.common.primitives.Doubles;
import gliopinn.algorithm.Control;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import gliopinn.internal.newton.FeasibleSet;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.CostRange;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.optimize.MeshError;
import gliopinn.internal.optimize.Status;
import gliopinn.internal.reduced.ReducedProblem;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.hipparchus.random.HaltonSequenceGenerator;
import org.hipparchus.util.Precision;

/**
 * Multistart: local descents from several starts, side by side, and the distinct optima that they
 * reach. The starts are the same in every run.
 */
final class Multistart {
  /** A random start has up to so many linear pieces, and is the cheapest of so many draws. */
  private static final int MAX_PIECES = 8, DRAWS = 8;

  /**
   * The shares of the way from the given start to a random one, for the starts that keep near it.
   */
  private static final double[] SHARES = {1e-6, 0.5, 0.25, 0.03, 0.5, 1e-3};

  /** The most dimensions that Hipparchus's Halton sequence has. */
  private static final int HALTON_DIMENSIONS = 40;

  /** Costs that are 0 but for noise differ by less than this share of J₀. */
  private static final double NOISE = 1e-9;

  /** Two optima are one if their costs differ by under this share: what a descent may leave. */
  private static final double SAME_COST = 1e-6;

  /**
   * They are one too if they differ by their meshes' errors, and each curve by this share of its
   * range.
   */
  private static final double SAME_CURVE = 0.02;

  /** The starts that are tried unasked: two constant ones off the middle, and two random ones. */
  private static final int[] OTHERS = {4, 7, 2, 5};

  /** In those, a choice with positive bounds lies so far between them on a logarithmic scale. */
  private static final double[] LOG_SHARES = {0.5, 0.35, 0.65, 0.5};

  static final int OTHER_STARTS = OTHERS.length;

  record Attempt(Optional<Checkpoint> run, String failure) {}

  private Multistart() {}

  /**
   * Start k, from 0, which is the given one. Every third is constant, at levels from a Halton
   * sequence. The others are random and piecewise linear. Half of those keep nearer to the given
   * start, since bounds are often far wider than a sensible control.
   */
  static NodalControls start(ReducedProblem reduced, FeasibleSet set, NodalControls given, int k) {
    SplittableRandom random = new SplittableRandom(k);
    boolean constant = k % 3 == 1;
    double share = k % 3 == 0 ? SHARES[k / 3 % SHARES.length] : 1;
    int m = given.values.length;
    double[] levels = new HaltonSequenceGenerator(Math.min(m, HALTON_DIMENSIONS)).skipTo(k / 3 + 1);
    NodalControls best = given;
    double least = Double.POSITIVE_INFINITY;
    for (int draw = 0; k > 0 && draw < (constant ? 1 : DRAWS); draw++) {
      double[] knots =
          Grid.uniform(0, reduced.system.problem.horizon, 1 + random.nextInt(MAX_PIECES));
      double[][] values = new double[m][knots.length];
      for (int j = 0; j < m; j++) {
        Control c = set.controls.get(j);
        double level = levels[j % levels.length];
        Arrays.setAll(
            values[j], i -> c.lower() + (constant ? level : random.nextDouble()) * c.range());
      }
      double[][] away =
          Grid.plus(new NodalControls(knots, values).on(given.times).values, -1, given.values);
      var drawn =
          new NodalControls(given.times, set.projectTied(Grid.plus(given.values, share, away)));
      double cost = constant ? 0 : reduced.measure(drawn, at -> at.cost, Double.POSITIVE_INFINITY);
      best = draw == 0 || cost < least ? drawn : best;
      least = Math.min(least, cost);
    }
    return best;
  }

  /** One of the starts that are tried unasked, from 0. Bounds on T often span powers of ten. */
  static NodalControls other(ReducedProblem reduced, FeasibleSet set, NodalControls given, int k) {
    double[][] values = start(reduced, set, given, OTHERS[k]).values;
    for (int j = reduced.system.problem.varyingControls(); j < values.length; j++) {
      Control stated = reduced.system.problem.controls.get(j);
      if (stated.isBounded() && stated.lower() > 0) {
        Arrays.fill(
            values[j], stated.lower() * Math.pow(stated.upper() / stated.lower(), LOG_SHARES[k]));
      }
    }
    return new NodalControls(given.times, values);
  }

  /**
   * The best of the runs, with how many were tried. If they were asked for, it also has their
   * optima, and a warning of any that have reached none. If not, the first stays unless another is
   * better.
   */
  static Checkpoint best(ControlProblem problem, List<Attempt> attempts, boolean asked) {
    int count = attempts.size();
    double sign = problem.sign();
    var order =
        Comparator.comparingDouble(RunResult::violation).thenComparing(r -> sign * r.exactCost());
    var solved = attempts.stream().flatMap(attempt -> attempt.run.stream());
    List<Checkpoint> runs = solved.sorted(Comparator.comparing(Checkpoint::result, order)).toList();
    if (runs.isEmpty()) {
      throw new SolveException(
          "no start could be solved. From the first, " + attempts.get(0).failure);
    }
    var stops = Set.of(Status.CONVERGED, Status.STABLE_COST);
    List<Checkpoint> optimal = Lists.filter(runs, r -> stops.contains(r.result().status()));
    var candidates =
        asked
            ? optimal.stream()
            : attempts.stream().flatMap(attempt -> attempt.run.stream()).filter(optimal::contains);
    Checkpoint best =
        candidates
            .filter(run -> isSame(problem, runs.get(0).result(), run.result()))
            .findFirst()
            .orElse(runs.get(0));
    List<String> warnings = new ArrayList<>();
    if (asked && optimal.size() < count) {
      Optional<Attempt> failed = attempts.stream().filter(each -> each.run.isEmpty()).findFirst();
      warnings.add(
          (count - optimal.size() + " of the " + count + " starts reached no optimum")
              + failed.map(attempt -> ". From one, " + attempt.failure).orElse(""));
    }
    var optima = asked ? optima(problem, Lists.map(optimal, Checkpoint::result)) : null;
    return best.with(best.result().with(best.result().descent().with(count, optima), warnings));
  }

  static Attempt attempt(IntFunction<Checkpoint> descent, int k) {
    try {
      return new Attempt(Optional.of(descent.apply(k)), "");
    } catch (SolveException e) {
      return new Attempt(Optional.empty(), String.valueOf(e.getMessage()));
    }
  }

  static boolean isSame(ControlProblem problem, RunResult a, RunResult b) {
    CostRange range = problem.costRange;
    double cost = problem.sign() * (a.exactCost() - range.offset());
    double scale = range.limit(Math.abs(cost), cost);
    double noise = NOISE * Math.abs(b.descent().history().get(0) - range.offset());
    double apart =
        Math.abs(a.exactCost() - b.exactCost()) - Math.min(b.descent().optimalityGap(), noise);
    return apart <= SAME_COST * scale
        || (apart <= 2 * MeshError.TOLERANCE * scale && isNear(a.curves(), b.curves()));
  }

  private static boolean isNear(RunResult.Curves a, RunResult.Curves b) {
    double[] t = a.column("t");
    var theirs =
        new NodalControls(b.column("t"), b.columns(b.states())).stretchedTo(t[t.length - 1]);
    double[][] ours = a.columns(a.states());
    double[][] apart = Grid.plus(ours, -1, theirs.on(t).values);
    double[] w = Grid.weights(t);
    IntPredicate near =
        j ->
            Vectors.sum(t.length, i -> w[i] * Math.abs(apart[j][i]))
                <= SAME_CURVE * t[t.length - 1] * (Doubles.max(ours[j]) - Doubles.min(ours[j]));
    return IntStream.range(0, ours.length).allMatch(near)
        && a.chosen().entrySet().stream()
            .allMatch(
                e ->
                    Precision.equalsWithRelativeTolerance(
                        e.getValue(), b.chosen().getOrDefault(e.getKey(), 0.0), SAME_CURVE));
  }

  private static List<RunResult.LocalOptimum> optima(
      ControlProblem problem, List<RunResult> sorted) {
    List<RunResult> left = new ArrayList<>(sorted);
    List<RunResult.LocalOptimum> optima = new ArrayList<>();
    while (!left.isEmpty()) {
      int before = left.size();
      RunResult best = left.remove(0);
      left.removeIf(run -> isSame(problem, best, run));
      optima.add(new RunResult.LocalOptimum(best.exactCost(), before - left.size()));
    }
    return optima;
  }
}
