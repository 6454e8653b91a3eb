package gliopinn.fit;

import gliopinn.control.Optimum;
import gliopinn.internal.Workers;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Searches from one start or several, and the best of them. */
final class Attempts {
  /** The factors by which further starts may differ from the user's, in turn. */
  private static final double[] SPREADS = {3, 10, 100};

  /**
   * Where a search has ended.
   *
   * @param runaways the parameters that improve the fit for ever less as they go on
   * @param obstacle what stopped a search that has not settled, if that is known
   */
  record End(Misfit at, boolean settled, Set<Integer> runaways, String obstacle) {
    /** Whether there is nothing in it that a search from elsewhere might mend. */
    boolean isClean() {
      return settled && runaways.isEmpty() && at.tangent().rank == at.values.length;
    }

    boolean isLevelWith(End other) {
      double length = Math.sqrt(at.sumOfSquares);
      return Math.abs(length - Math.sqrt(other.at.sumOfSquares))
          <= 1e-6 * length + at.blur + other.at.blur;
    }

    /** This one, unless the other is better. */
    End or(End other) {
      boolean worse =
          isLevelWith(other) ? !settled && other.settled : other.at.sumOfSquares < at.sumOfSquares;
      return worse ? other : this;
    }
  }

  /** Of those that could be solved, in the order of their starts. */
  final List<End> ends = new ArrayList<>();

  /** The first start is the task's own. The function gives the residuals there, or elsewhere. */
  Attempts(Misfit.Task task, Function<double[], Misfit> misfit, int count, int threads) {
    String[] failures = new String[count];
    Function<Integer, Optional<End>> attempt =
        k -> {
          try {
            Misfit start =
                misfit.apply(
                    k == 0 ? task.start() : guess(task, k, SPREADS[(k - 1) % SPREADS.length]));
            return Optional.of(k == 0 ? persisting(start) : from(start, false));
          } catch (SolveException | IllegalArgumentException e) {
            failures[k] = e.getMessage();
            return Optional.empty();
          }
        };
    Workers.map(IntStream.range(0, count).boxed().toList(), threads, attempt)
        .forEach(end -> end.ifPresent(ends::add));
    if (ends.isEmpty()) {
      throw new SolveException("at the starting values, " + failures[0]);
    }
  }

  /**
   * A start can be too far for small steps, or sit just where a parameter has no effect. If one
   * parameter is far off, the others may go astray unless they wait for it.
   */
  private static End persisting(Misfit start) {
    End end = from(start, false);
    end = end.isClean() ? end : end.or(from(start, true));
    if (!end.settled) {
      Misfit nearer =
          IntStream.range(0, start.values.length)
              .mapToObj(k -> new Search(start, j -> j != k, true).descend(1e-2).best)
              .min(Comparator.comparingDouble(at -> at.sumOfSquares))
              .orElseThrow();
      end = end.or(from(nearer, false));
    }
    try {
      return end.isClean() ? end : end.or(from(start.at(guess(start.task, 1, 1.1)), false));
    } catch (SolveException | IllegalArgumentException e) {
      return end;
    }
  }

  /** It has settled if the minimum is nearer than a hundredth of any standard error. */
  static End from(Misfit start, boolean bold) {
    Search search = new Search(start, k -> false, bold).descend(1e-4).polish();
    boolean settled = search.isWithin(0.01 / Math.sqrt(start.residuals.length));
    return new End(search.best, settled, search.runaways.keySet(), search.obstacle);
  }

  /** Start k, for which each parameter is multiplied by up to a factor, or divided. */
  private static double[] guess(Misfit.Task task, int k, double spread) {
    SplittableRandom random = new SplittableRandom(k);
    double[] values = new double[task.names().size()];
    for (int j = 0; j < values.length; j++) {
      double lower = task.lower()[j];
      double upper = task.upper()[j];
      double base = task.start()[j] == 0 ? Math.min(1, (spread - 1) / 2) : task.start()[j];
      boolean turned = random.nextInt(task.start()[j] == 0 ? 2 : 6) == 0 && k > 1;
      double value =
          (turned && lower < 0 && upper > 0 ? -base : base)
              * Math.pow(spread, random.nextDouble(-1, 1));
      double mirrored = 2 * task.within(j, value) - value;
      boolean even = task.within(j, mirrored) != mirrored || k % 2 == 0;
      values[j] =
          even && Double.isFinite(upper - lower)
              ? lower + random.nextDouble() * (upper - lower)
              : mirrored;
    }
    return values;
  }

  /** Of ends that are level, the one from the earliest start. */
  End best() {
    return ends.stream().reduce(End::or).orElseThrow();
  }

  /** The distinct sums of squares at which searches have settled, the least first. */
  List<Optimum> optima() {
    List<Optimum> optima = new ArrayList<>();
    End last = best();
    for (End end :
        ends.stream()
            .filter(End::settled)
            .sorted(Comparator.comparingDouble(end -> end.at.sumOfSquares))
            .toList()) {
      boolean known = !optima.isEmpty() && end.isLevelWith(last);
      last = known ? last : end;
      int before = known ? optima.remove(optima.size() - 1).starts() : 0;
      optima.add(new Optimum(last.at.sumOfSquares, before + 1));
    }
    return optima;
  }
}
