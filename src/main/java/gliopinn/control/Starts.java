package gliopinn.control;

import gliopinn.control.Problem.Control;
import gliopinn.internal.Grid;
import gliopinn.internal.Workers;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.hipparchus.random.HaltonSequenceGenerator;

/** Descents from several starts, side by side, and the distinct optima that they reach. */
final class Starts {
  private static final int DRAWS = 8;
  private static final double[] SHARES = {1e-6, 0.5, 0.25, 0.03, 0.5, 1e-3};

  private record Outcome(Optional<Checkpoint> run, String failure) {}

  private Starts() {}

  /**
   * Start k, from 0, which is the given one. Every third is level, at heights that fill the bounds
   * evenly. The others are random broken lines, each the cheapest of a few. Half of those keep
   * closer to the given start, since bounds are often far wider than a sensible control.
   */
  static Schedule start(Problem problem, OdeSolver solver, Schedule given, int k) {
    if (k == 0) {
      return given;
    }
    SplittableRandom random = new SplittableRandom(k);
    Admissible admissible = new Admissible(problem, given.times);
    Solves solve = new Solves(new Formulas(problem), solver);
    int m = given.values.length;
    double[] levels = new HaltonSequenceGenerator(Math.min(m, 40)).skipTo(k / 3 + 1);
    Schedule best = given;
    double least = Double.POSITIVE_INFINITY;
    for (int draw = 0; draw < (k % 3 == 1 ? 1 : DRAWS); draw++) {
      double[] knots = Grid.uniform(0, problem.horizon(), 1 + random.nextInt(8));
      double[][] values = new double[m][knots.length];
      for (int j = 0; j < m; j++) {
        Control c = problem.controls().get(j);
        for (int i = 0; i < knots.length; i++) {
          double height = k % 3 == 1 ? levels[j % levels.length] : random.nextDouble();
          values[j][i] = c.lower() + height * (c.upper() - c.lower());
        }
      }
      double[][] away =
          Grid.plus(new Schedule(knots, values).on(given.times).values, -1, given.values);
      double share = k % 3 == 0 ? SHARES[k / 3 % SHARES.length] : 1;
      Schedule drawn =
          new Schedule(given.times, admissible.project(Grid.plus(given.values, share, away)));
      double cost = k % 3 == 1 ? 0 : cost(solve, drawn);
      best = draw == 0 || cost < least ? drawn : best;
      least = Math.min(least, cost);
    }
    return best.withName("start " + (k + 1));
  }

  private static double cost(Solves solve, Schedule schedule) {
    try {
      return solve.states(schedule).cost;
    } catch (SolveException e) {
      return Double.POSITIVE_INFINITY;
    }
  }

  /** The best of the runs from so many starts, with the optima and a word on those that failed. */
  static Checkpoint best(
      Problem problem,
      OdeSolver solver,
      Schedule given,
      int count,
      int threads,
      BiFunction<Schedule, Integer, Checkpoint> descent) {
    List<Outcome> outcomes =
        Workers.map(
            IntStream.range(0, count).boxed().toList(),
            threads,
            k -> {
              try {
                return new Outcome(
                    Optional.of(descent.apply(start(problem, solver, given, k), k)), "");
              } catch (SolveException e) {
                return new Outcome(Optional.empty(), String.valueOf(e.getMessage()));
              }
            });
    List<Checkpoint> runs =
        outcomes.stream()
            .flatMap(outcome -> outcome.run.stream())
            .sorted(Comparator.comparingDouble(run -> problem.sign() * run.result().exactCost()))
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
