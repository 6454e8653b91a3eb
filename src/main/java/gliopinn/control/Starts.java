package gliopinn.control;

import gliopinn.control.Problem.Control;
import gliopinn.internal.Grid;
import gliopinn.internal.Workers;
import gliopinn.internal.language.Limit;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.hipparchus.random.HaltonSequenceGenerator;

/** Descents from several starts, side by side, and the distinct optima that they reach. */
final class Starts {
  private static final int DRAWS = 8;
  private static final double[] SHARES = {1e-6, 0.5, 0.25, 0.03, 0.5, 1e-3};

  private static final double[] HEIGHTS = {0.5, 0.25, 0.75, 1};

  record Outcome(Optional<Checkpoint> run, String failure) {}

  private Starts() {}

  /**
   * Start k, from 0, which is the given one. Every third is level, at heights that fill the bounds
   * evenly. The others are random broken lines, each the cheapest of a few. Half of those keep
   * closer to the given start, since bounds are often far wider than a sensible control.
   */
  static Schedule start(
      Formulas formulas, Admissible admissible, OdeSolver solver, Schedule given, int k) {
    if (k == 0) {
      return given;
    }
    SplittableRandom random = new SplittableRandom(k);
    Problem problem = formulas.problem;
    Solves solve = new Solves(formulas, solver);
    int m = given.values.length;
    double[] levels = new HaltonSequenceGenerator(Math.min(m, 40)).skipTo(k / 3 + 1);
    Schedule best = given;
    double least = Double.POSITIVE_INFINITY;
    for (int draw = 0; draw < (k % 3 == 1 ? 1 : DRAWS); draw++) {
      double[] knots = Grid.uniform(0, problem.horizon(), 1 + random.nextInt(8));
      double[][] values = new double[m][knots.length];
      for (int j = 0; j < m; j++) {
        Control c = admissible.controls.get(j);
        for (int i = 0; i < knots.length; i++) {
          double height = k % 3 == 1 ? levels[j % levels.length] : random.nextDouble();
          values[j][i] = c.lower() + height * (c.upper() - c.lower());
        }
      }
      double[][] away =
          Grid.plus(new Schedule(knots, values).on(given.times).values, -1, given.values);
      double share = k % 3 == 0 ? SHARES[k / 3 % SHARES.length] : 1;
      Schedule drawn =
          new Schedule(
              given.times,
              admissible.project(admissible.levelled(Grid.plus(given.values, share, away))));
      double cost = k % 3 == 1 ? 0 : cost(solve, drawn);
      best = draw == 0 || cost < least ? drawn : best;
      least = Math.min(least, cost);
    }
    return best.withName("start " + (k + 1));
  }

  /**
   * Doing nothing can be no way to start, as for a rocket that then falls. So a level schedule
   * takes the place of the usual start if it comes much nearer to the conditions at the end.
   */
  static double[][] opening(
      Restatement restated, Admissible admissible, Schedule start, Solves solve) {
    Schedule usual = Schedule.constant(restated.given).on(start.times);
    int m = usual.values.length;
    double[][] best = start.values;
    if (m == 0 || !Arrays.deepEquals(usual.values, Arrays.copyOf(best, m))) {
      return best;
    }
    double least = distance(restated, admissible, best, solve) / 2;
    for (int k = 0; k < HEIGHTS.length && least > 0; k++) {
      double[][] level = Grid.copy(start.values);
      for (int j = 0; j < m; j++) {
        Control c = admissible.controls.get(j);
        Control own = restated.formulas.problem.controls().get(j);
        if (Double.isFinite(own.upper() - own.lower()) || Double.isInfinite(least)) {
          Arrays.fill(level[j], c.lower() + HEIGHTS[k] * (c.upper() - c.lower()));
        }
      }
      double distance =
          Arrays.deepEquals(level, start.values)
              ? least
              : distance(restated, admissible, level, solve);
      best = distance < least ? level : best;
      least = Math.min(least, distance);
    }
    return best;
  }

  /** How far the conditions at the end are from being met; infinite if the solve fails. */
  private static double distance(
      Restatement restated, Admissible admissible, double[][] controls, Solves solve) {
    try {
      Iterate at = solve.states(new Schedule(admissible.times, admissible.project(controls)));
      double[] g = restated.excesses.between(at, restated.given.horizon());
      List<Excesses.Measure> measures = restated.excesses.measures(at);
      double sum = 0;
      for (int c = 0; c < measures.size(); c++) {
        Limit limit = restated.stated.get(c);
        double miss = limit.always() ? 0 : limit.isEquation() ? g[c] : Math.max(0, g[c]);
        sum += Math.pow(miss / measures.get(c).size(), 2);
      }
      return Recorder.unknownAsInfinite(sum);
    } catch (SolveException e) {
      return Double.POSITIVE_INFINITY;
    }
  }

  private static double cost(Solves solve, Schedule schedule) {
    try {
      return solve.states(schedule).cost;
    } catch (SolveException e) {
      return Double.POSITIVE_INFINITY;
    }
  }

  /** The best of the runs from so many starts, with the optima and a word on those that failed. */
  static Checkpoint best(Problem problem, int count, int threads, IntFunction<Checkpoint> descent) {
    List<Outcome> outcomes =
        Workers.map(IntStream.range(0, count).boxed().toList(), threads, k -> attempt(descent, k));
    List<Checkpoint> runs =
        outcomes.stream()
            .flatMap(outcome -> outcome.run.stream())
            .sorted(
                Comparator.comparingDouble((Checkpoint run) -> miss(run.result()))
                    .thenComparingDouble(run -> problem.sign() * run.result().exactCost()))
            .toList();
    if (runs.isEmpty()) {
      throw new SolveException(
          "no start could be solved. From the first, " + outcomes.get(0).failure);
    }
    List<Checkpoint> settled = runs.stream().filter(Starts::isSettled).toList();
    boolean tied =
        !settled.isEmpty() && isSame(runs.get(0).result().exactCost(), settled.get(0).result());
    Checkpoint best = tied ? settled.get(0) : runs.get(0);
    List<String> warnings = new ArrayList<>();
    if (settled.size() < count) {
      warnings.add(
          (count - settled.size() + " of the " + count + " starts reached no optimum")
              + outcomes.stream()
                  .filter(outcome -> outcome.run.isEmpty())
                  .map(outcome -> ". From one, " + outcome.failure)
                  .findFirst()
                  .orElse(""));
    }
    return new Checkpoint(best.result().withOptima(optima(settled), warnings), best.state());
  }

  static Outcome attempt(IntFunction<Checkpoint> descent, int k) {
    try {
      return new Outcome(Optional.of(descent.apply(k)), "");
    } catch (SolveException e) {
      return new Outcome(Optional.empty(), String.valueOf(e.getMessage()));
    }
  }

  /** The violations of the constraints that are not met, together. */
  static double miss(Result result) {
    return result.constraints().stream()
        .filter(c -> !c.met())
        .mapToDouble(Constraint::violation)
        .sum();
  }

  private static boolean isSettled(Checkpoint run) {
    return run.result().stop() == Stop.CONVERGED || run.result().stop() == Stop.STABLE_COST;
  }

  /** Costs as close as the mesh's own error are one; so are those that are 0 but for noise. */
  private static boolean isSame(double cost, Result other) {
    return Math.abs(cost - other.exactCost())
        <= 2 * MeshError.TOLERANCE * Math.abs(cost)
            + Math.min(other.optimalityGap(), 1e-9 * Math.abs(other.history()[0]));
  }

  private static List<Optimum> optima(List<Checkpoint> sorted) {
    List<Optimum> optima = new ArrayList<>();
    for (Checkpoint run : sorted) {
      int last = optima.size() - 1;
      if (last >= 0 && isSame(optima.get(last).cost(), run.result())) {
        optima.set(last, new Optimum(optima.get(last).cost(), optima.get(last).starts() + 1));
      } else {
        optima.add(new Optimum(run.result().exactCost(), 1));
      }
    }
    return optima;
  }
}
