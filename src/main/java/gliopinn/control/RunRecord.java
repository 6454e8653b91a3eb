package gliopinn.control;

import gliopinn.internal.Rows;
import gliopinn.internal.Text;
import gliopinn.internal.store.Attachment;
import gliopinn.ode.Loss;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * What a run has seen on the way to its result, as the columns of its files. A cell without a value
 * is NaN. {@code Tables} and {@code Figures} show the same. Immutable.
 */
public final class RunRecord {
  static final RunRecord NONE = new RunRecord(Rows.NONE, Rows.NONE, Map.of());

  final Rows iterations;
  final Rows losses;

  /** By increasing iteration, the text of those that were kept. */
  final Map<Integer, Attachment> iterates;

  RunRecord(Rows iterations, Rows losses, Map<Integer, Attachment> iterates) {
    this.iterations = iterations;
    this.losses = losses;
    this.iterates = iterates;
  }

  /**
   * The losses of one solve.
   *
   * @param number that of the solve in its run, from 0
   */
  record Solve(long number, boolean adjoint, List<Loss> losses) {
    /** A row for one of them, after these first cells. */
    Map<String, Double> row(Map<String, Double> first, Loss loss) {
      Map<String, Double> row = new LinkedHashMap<>(first);
      row.put("solve", (double) number);
      row.put("adjoint", adjoint ? 1.0 : 0.0);
      row.putAll(loss.row());
      return row;
    }
  }

  /** That of a simulation, which has its losses over the epochs. */
  static RunRecord ofSolves(List<Solve> solves) {
    List<Map<String, Double>> rows = new ArrayList<>();
    solves.forEach(solve -> solve.losses.forEach(loss -> rows.add(solve.row(Map.of(), loss))));
    return new RunRecord(Rows.NONE, new Rows(rows), Map.of());
  }

  /** That of a run of format 1, which has only its costs. */
  static RunRecord ofCosts(List<Double> history) {
    var rows =
        IntStream.range(0, history.size())
            .mapToObj(k -> row(k, history.get(k), Double.NaN, Double.NaN, Double.NaN));
    return new RunRecord(new Rows(rows.toList()), Rows.NONE, Map.of());
  }

  /** The cells that every iteration has. */
  static Map<String, Double> row(int k, double cost, double verifiedCost, double step, double gap) {
    Map<String, Double> row = new LinkedHashMap<>();
    row.put("iteration", (double) k);
    row.put("cost", cost);
    row.put("verifiedCost", verifiedCost);
    row.put("step", step);
    row.put("gap", gap);
    return row;
  }

  /**
   * A row for each iteration of a descent, from 0: {@code iteration}, {@code cost}, {@code
   * verifiedCost}, the length of the {@code step} that has led to it, and its optimality {@code
   * gap}; then each {@code term} of the cost, and each {@code chosen} parameter.
   */
  public Map<String, double[]> iterations() {
    if (iterations.all().isEmpty()) {
      throw new IllegalStateException("a simulation has no iterations; only a descent has");
    }
    return iterations.columns();
  }

  /**
   * For training by Adam, a row for each {@link Loss}, with the number of its {@code solve} and
   * whether that was of the {@code adjoint}; else no columns. A simulation has them over the
   * epochs. A descent has the kept epoch of each window of each solve, with the {@code iteration}
   * that the solve was for, and whether it was {@code accepted}.
   */
  public Map<String, double[]> losses() {
    return losses.columns();
  }

  /** The times, controls, states and adjoints of an iteration that was {@link #kept}. */
  public Map<String, double[]> iterate(int iteration) {
    Attachment text = iterates.get(iteration);
    if (text == null) {
      throw new IllegalArgumentException(
          iterates.isEmpty()
              ? "this run has kept no iterates; ask a descent for them with withIterates(), or"
                  + " --keep-iterates"
              : "this run has kept " + Text.iterations(kept()) + ", not " + iteration);
    }
    return Rows.parse(text.text());
  }

  /** The iterations whose iterates were kept, by {@link Descent#withIterates}. */
  public List<Integer> kept() {
    return List.copyOf(iterates.keySet());
  }

  List<Integer> withoutIterates() {
    return where(k -> !iterates.containsKey(k));
  }

  /** The iterations of which only the cost is known, because they were stored in format 1. */
  public List<Integer> unrecorded() {
    return where(k -> iterations.all().get(k).getOrDefault("step", Double.NaN).isNaN());
  }

  private List<Integer> where(IntPredicate test) {
    return IntStream.range(0, iterations.all().size()).filter(test).boxed().toList();
  }

  /** Whether it holds nothing but costs. */
  boolean isBlank() {
    return losses.all().isEmpty() && unrecorded().size() == iterations.all().size();
  }
}
