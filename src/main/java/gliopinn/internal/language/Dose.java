package gliopinn.internal.language;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * A dose statement.
 *
 * @param times those after {@code at}; empty if it has {@code every}
 * @param clauses the formulas after {@code every}, {@code from}, {@code to} and {@code over}
 */
public record Dose(Expr amount, String state, List<Expr> times, Map<String, Expr> clauses) {
  /** The most doses in a model. */
  public static final int MOST = 20_000;

  /**
   * One dose, given evenly between two times, or at once if they are the same.
   *
   * @param number its place in the statement, from 0
   */
  public record Given(String state, double amount, double from, double to, int number) {}

  /**
   * The derivatives of one dose by a parameter.
   *
   * @param gain that of its amount or, for an infusion, of its rate
   */
  public record Change(double gain, double from, double to) {}

  List<Expr> formulas() {
    List<Expr> all = new ArrayList<>(List.of(amount));
    all.addAll(times);
    all.addAll(clauses.values());
    return all;
  }

  List<Range> requirements() {
    String of = " of the dose into " + state;
    List<Range> all = new ArrayList<>(List.of(Range.of("the amount" + of, amount)));
    times.forEach(time -> all.add(Range.of("the time" + of, time).from(Expr.ZERO, false)));
    Map<String, String> names =
        Map.of("every", "period", "from", "first time", "to", "last time", "over", "duration");
    clauses.forEach(
        (word, formula) -> {
          Expr least = word.equals("to") ? clauses.getOrDefault("from", Expr.ZERO) : Expr.ZERO;
          all.add(
              Range.of("the " + names.get(word) + of, formula).from(least, word.equals("every")));
        });
    return all;
  }

  private double value(String word, Values values, double unlessGiven) {
    Expr formula = clauses.get(word);
    return formula == null ? unlessGiven : values.of(formula);
  }

  /** How many times it names. A series stops at T, and includes it only if it says so. */
  private double count(Values values, double horizon) {
    if (!times.isEmpty()) {
      return times.size();
    }
    double slack = Grid.SAME * horizon;
    double last = Math.min(value("to", values, horizon - 2 * slack), horizon) + slack;
    return Math.max(
        0, Math.floor((last - value("from", values, 0)) / value("every", values, 1)) + 1);
  }

  /** Refuses more doses than the limit, without listing them. */
  static void checkCount(List<Dose> doses, Values values, double horizon) {
    double count = doses.stream().mapToDouble(dose -> dose.count(values, horizon)).sum();
    Check.that(
        count <= MOST,
        ("there are " + Text.digits(count, 9) + " doses, past the limit of " + MOST)
            + ". Shorten the horizon, or give them as a steady rate");
  }

  /** Its doses up to T. One at T itself comes a moment before, so that the states at T have it. */
  public List<Given> given(Values values, double horizon) {
    double moment = 4 * Grid.SAME * horizon;
    double duration = value("over", values, 0);
    double size = values.of(amount);
    List<Given> all = new ArrayList<>();
    for (int k = 0, count = (int) count(values, horizon); k < count; k++) {
      double t =
          times.isEmpty()
              ? value("from", values, 0) + k * value("every", values, 1)
              : values.of(times.get(k));
      double end = Math.min(t + duration, horizon);
      if (duration <= moment && t <= horizon + moment) {
        double when = Math.min(t, horizon - moment);
        all.add(new Given(state, size, when, when, k));
      } else if (end - t > moment) {
        all.add(new Given(state, end < horizon ? size : size * (end - t) / duration, t, end, k));
      }
    }
    return all;
  }

  /** How one of its doses changes with a parameter, given the derivative of each formula. */
  public Change change(Given dose, Values values, ToDoubleFunction<Expr> slope) {
    ToDoubleFunction<String> of =
        word -> clauses.containsKey(word) ? slope.applyAsDouble(clauses.get(word)) : 0;
    double from =
        times.isEmpty()
            ? of.applyAsDouble("from") + dose.number * of.applyAsDouble("every")
            : slope.applyAsDouble(times.get(dose.number));
    double gain = slope.applyAsDouble(amount);
    double longer = of.applyAsDouble("over");
    if (dose.from == dose.to) { // A bolus that is drawn out acts at its middle.
      return new Change(gain, from + longer / 2, from + longer / 2);
    }
    double duration = value("over", values, 0);
    return new Change(
        (gain - values.of(amount) / duration * longer) / duration, from, from + longer);
  }

  /** Each word after the amount and the state, with its formulas. */
  Map<String, List<Expr>> timing() {
    Map<String, List<Expr>> words = new LinkedHashMap<>();
    if (!times.isEmpty()) {
      words.put("at", times);
    }
    clauses.forEach((word, formula) -> words.put(word, List.of(formula)));
    return words;
  }

  /** As a model's text has it. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder("dose " + amount + " into " + state);
    timing()
        .forEach(
            (word, formulas) ->
                text.append(' ')
                    .append(word)
                    .append(' ')
                    .append(String.join(", ", formulas.stream().map(Expr::toString).toList())));
    return text.toString();
  }
}
