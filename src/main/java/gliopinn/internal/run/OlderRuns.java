package gliopinn.internal.run;

import gliopinn.internal.Rows;
import gliopinn.internal.hybrid.StateSystem;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import gliopinn.ode.Classical;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * All that runs of earlier releases need. The first release stored no digest of the model and no
 * exact cost, and format 1 has no record of the iterations and has had no last check.
 */
final class OlderRuns {
  /** The {@code model} setting of the paper's problem. */
  private static final String PAPER = "da51b25269c180ab";

  private OlderRuns() {}

  /**
   * A stored run's settings, with those that it could not record taken from the run at hand.
   *
   * <p>A run without {@code model} may have no parameters either, so {@code equations} decides for
   * it. But if it has all of the paper's parameters, they decide: the first release rounded the
   * paper's equations in another order, which now and then changes the digest.
   *
   * @param problem those of the present settings that describe the problem
   */
  static Map<String, String> settings(
      Map<String, String> stored, Map<String, String> problem, Map<String, String> present) {
    Map<String, String> all = new LinkedHashMap<>(stored);
    if (!stored.containsKey("model")) {
      long lacking = problem.keySet().stream().filter(key -> !stored.containsKey(key)).count();
      if (lacking == 1 && PAPER.equals(problem.get("model"))) {
        all.remove("equations");
      }
      problem.forEach(all::putIfAbsent);
      all.compute("fixedMesh", present::getOrDefault);
    }
    return all;
  }

  /** A stored result, with its exact cost computed if it has none. */
  static RunResult withExactCost(RunResult stored, StateSystem system) {
    if (stored.assessment().exactCost() != null) {
      return stored;
    }
    Iterate at = new ReducedProblem(system, Classical.solver()).states(stored.curves().schedule());
    List<String> warning = new AccuracyCheck(at, at, 0).meshWarning(false).stream().toList();
    return stored.with(
        system.problem.sign() * at.forward.exactCost(), stored.convergence(), warning);
  }

  /** A run that has stored no mark of a failed training has the warning of its false cost. */
  static boolean hasFailed(RunResult.Assessment a) {
    return a.warnings().stream().anyMatch(text -> text.startsWith("the PINN reports J"));
  }

  /** The record of a run that was stored without one, which has only its costs. */
  static RunLog log(List<Double> history) {
    var rows =
        IntStream.range(0, history.size())
            .mapToObj(k -> RunLog.row(k, history.get(k), Double.NaN, Double.NaN, Double.NaN));
    return new RunLog(new Rows(rows.toList()), Rows.NONE, Map.of());
  }
}
