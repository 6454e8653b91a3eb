package gliopinn.control;

import gliopinn.control.Excesses.Measure;
import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import gliopinn.internal.formula.Tape;
import gliopinn.internal.language.Limit;
import gliopinn.ode.Classical;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;

/** Holds a schedule against a problem's constraints and budgets, by the classical solver. */
final class Audit {
  private Audit() {}

  /** For a simulation, which chooses nothing and has no prices. */
  static List<Constraint> of(Problem problem, Schedule schedule) {
    if (problem.model.limits().isEmpty()) {
      return List.of();
    }
    Restatement restated = new Restatement(problem, problem.model.withoutChoices(), 0, false);
    Iterate at = new Solves(restated.formulas, Classical.solver()).states(schedule);
    return constraints(restated, at, c -> Double.NaN);
  }

  /** Where a descent stands, given the same as it is judged. Budgets come last. */
  static List<Constraint> of(ProjectedDescent rules, Position at, Iterate verified) {
    List<Constraint> all = new ArrayList<>();
    if (rules instanceof ConstrainedDescent descent) {
      all.addAll(constraints(descent.restated.plain, verified, descent.penalty::price));
    }
    var controls = verified.course.formulas.problem.model.controls();
    double[] prices =
        rules.admissible.prices(at.controls(), rules.admissible.levelled(at.gradient()));
    for (int j = 0; j < controls.size(); j++) {
      double budget = rules.admissible.controls.get(j).budget();
      double over = Math.max(0, verified.schedule.dose(j) - budget);
      double price = prices[j];
      controls
          .get(j)
          .budgetLimit()
          .ifPresent(
              limit ->
                  all.add(new Constraint(limit.toString(), over, price, true, "", budget, false)));
    }
    return List.copyOf(all);
  }

  private static List<Constraint> constraints(
      Restatement restated, Iterate at, IntToDoubleFunction prices) {
    double[][] peaks = restated.excesses.peaks(at);
    double[] rights = restated.excesses.rights(at);
    List<Measure> measures = restated.excesses.measures(at);
    List<Constraint> all = new ArrayList<>();
    for (int c = 0; c < peaks.length; c++) {
      Limit limit = restated.stated.get(c);
      double worst = Recorder.unknownAsInfinite(Arrays.stream(peaks[c]).reduce(0, Math::max));
      all.add(
          new Constraint(
              limit.toString(),
              worst,
              prices.applyAsDouble(c),
              worst <= Excesses.TOLERANCE * measures.get(c).size(),
              limit.column(),
              limit.right().constant ? rights[c] : 0,
              limit.always()));
    }
    return all;
  }

  /** The curves of the constraints at all times, from a result's columns and choices. */
  static Map<String, double[]> curves(
      Problem problem, Map<String, Double> chosen, Map<String, double[]> columns) {
    Map<String, double[]> curves = new LinkedHashMap<>();
    Map<String, Double> values = new HashMap<>(problem.changed);
    values.putAll(chosen);
    for (Limit limit : problem.model.limits().stream().filter(Limit::always).toList()) {
      Tape tape = new Tape(problem.variables(), List.of(limit.curve()));
      Evaluator curve = new Evaluator(tape, problem, values, true, chosen.isEmpty(), null);
      double[] t = Objects.requireNonNull(columns.get("t"));
      double[][] z = problem.names().stream().map(columns::get).toArray(double[][]::new);
      double[] y = new double[t.length];
      Arrays.setAll(y, i -> curve.at(t[i], Grid.column(z, i), new double[0])[0]);
      curves.put(limit.column(), y);
    }
    return curves;
  }

  /** For each constraint that is not met, its text, some words, and by how much. */
  static List<String> broken(List<Constraint> constraints, String words) {
    return constraints.stream()
        .filter(c -> !c.met())
        .map(c -> c.text() + words + Text.digits(c.violation(), 3))
        .toList();
  }

  /** Why a descent that has ended with constraints broken is no answer. */
  static String failure(Result result) {
    List<String> spent =
        result.constraints().stream()
            .filter(c -> c.met() && Math.abs(c.price()) > 0)
            .map(Constraint::text)
            .toList();
    boolean fixed =
        result.settings().containsKey(RunFormat.FIXED)
            || !"250".equals(result.settings().get("mesh"));
    return "the constraints could not be met. At the nearest that was found, "
        + String.join(", and ", broken(result.constraints(), " is missed by "))
        + (spent.isEmpty() ? "" : ", held back by " + String.join(" and ", spent))
        + (result.stop() == Stop.MAX_ITERATIONS ? ". Allow more iterations, loosen" : ". Loosen")
        + " a limit, "
        + (fixed ? "leave the mesh unset, " : "")
        + (result.errorEstimate().isPresent() ? "try a more accurate solver, " : "")
        + "or try more starts";
  }
}
