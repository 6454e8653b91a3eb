package gliopinn.control;

import gliopinn.internal.formula.Values;
import gliopinn.internal.timeline.Timeline;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;

/** Draws up a problem's timeline, with its states and controls held at typical values. */
final class Survey {
  private Survey() {}

  static Timeline of(Problem problem) {
    Map<String, Double> held = new LinkedHashMap<>();
    SplittableRandom random = new SplittableRandom(0);
    for (String state : problem.stateNames()) {
      double first = problem.initial[held.size()];
      held.put(state, (first == 0 ? 1 : first) * random.nextDouble(0.5, 0.9));
    }
    for (Problem.Control given : problem.controls()) {
      Problem.Control c = Admissible.finite(given);
      double lower = Projection.clip(0, c) == c.upper() ? c.lower() : Projection.clip(0, c);
      double typical = lower + random.nextDouble(0.5, 0.9) * Math.min(1, c.upper() - lower);
      held.put(c.name(), problem.model.isChosen(c.name()) ? problem.get(c.name()) : typical);
    }
    List<DoubleUnaryOperator> inJava = new ArrayList<>();
    problem.given.entrySet().stream()
        .filter(entry -> !entry.getKey().equals(Problem.FINAL_COST))
        .sorted(Map.Entry.comparingByKey())
        .forEach(entry -> addIfOfTime(entry.getValue(), held, problem, inJava));
    return new Timeline(problem.model, new Values(problem.changed), held, inJava, problem.kinks);
  }

  private static void addIfOfTime(
      Problem.Formula formula,
      Map<String, Double> held,
      Problem problem,
      List<DoubleUnaryOperator> all) {
    String[] names = held.keySet().toArray(new String[0]);
    double[] point = new double[1 + names.length];
    for (int j = 0; j < names.length; j++) {
      point[1 + j] = held.getOrDefault(names[j], 0.0);
    }
    Variables first = new Variables(names, point, problem.initial.length, Variables.By.NOTHING);
    value(formula, first);
    if (first.timeRead) {
      all.add(
          t -> {
            point[0] = t;
            return value(
                formula, new Variables(names, point, problem.initial.length, Variables.By.NOTHING));
          });
    }
  }

  /** A formula may refuse values that no solve would give it. If a solve does, it fails there. */
  private static double value(Problem.Formula formula, Variables v) {
    try {
      return formula.at(v).getValue();
    } catch (RuntimeException e) {
      return Double.NaN;
    }
  }
}
