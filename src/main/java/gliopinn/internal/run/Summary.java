package gliopinn.internal.run;

import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.optimize.BangBang;
import gliopinn.internal.optimize.ConstraintReport;
import gliopinn.internal.optimize.MeshError;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A result in a few lines. */
public final class Summary {
  private Summary() {}

  public static String of(RunResult r) {
    RunResult.Assessment a = r.assessment();
    String text = "J = " + Text.digits(r.shownCost(), 8);
    boolean rounded = r.convergence().map(RunResult.Convergence::optimalCost).isPresent();
    if (r.failed()) {
      text +=
          " by the classical solver. The training failed ("
              + r.origin().label()
              + "): its states and its own J of ";
      text += Text.digits(a.cost(), 6) + " are false";
    } else {
      text += " (" + r.origin().label() + ")";
      boolean classical = r.origin().label().equals("classical");
      text +=
          classical || rounded
              ? ""
              : ", by the classical solver " + Text.digits(a.verifiedCost(), 8);
      text += rounded && !classical ? ", as the classical solver confirms" : "";
    }
    if (!rounded
        && Math.abs(r.exactCost() - a.verifiedCost())
            > MeshError.TOLERANCE * Math.abs(r.exactCost())) {
      text += ", exactly " + Text.digits(r.exactCost(), 8);
    }
    if (a.errorEstimate() != null && a.errorBound() != null) {
      text += "\nL2 error of the states: estimate " + Text.digits(a.errorEstimate(), 2);
      text +=
          a.noErrorBound() == null
              ? ", bound " + Text.digits(a.errorBound(), 2)
              : "; no bound, since " + a.noErrorBound();
    }
    return text + r.convergence().map(c -> descent(r, c)).orElse("") + constraints(r);
  }

  private static String descent(RunResult r, RunResult.Convergence c) {
    Map<String, String> settings = r.origin().settings();
    String text = "\n" + settings.get("rules") + " rules: " + c.stop() + " at iteration ";
    text += c.iterations() + ", optimality gap " + Text.digits(c.optimalityGap(), 2);
    int intervals = r.curves().column("t").length - 1;
    if (intervals > Integer.parseInt(settings.getOrDefault("mesh", "0"))
        && !settings.containsKey("steps")) {
      text += ", mesh refined to " + intervals + " intervals";
    }
    text += c.tried() > 1 && c.optima() == null ? ", the best of " + c.tried() + " starts" : "";
    if (!r.log().unrecorded().isEmpty()) {
      text += "\nno record of " + Text.iterations(r.log().unrecorded()) + " but J";
    }
    for (var optimum : Objects.requireNonNullElse(c.optima(), List.<RunResult.LocalOptimum>of())) {
      text += "\noptimum J = " + Text.digits(optimum.cost(), 6) + " from " + optimum.starts();
      text += " of " + settings.get("starts") + " starts";
    }
    return text + (c.switching() == null ? "" : switching(c.switching()));
  }

  /**
   * Beside a singular arc, which stays on the mesh, J is no optimum and the times have fewer
   * digits.
   */
  private static String switching(BangBang.Solution found) {
    Map<String, List<Double>> singular = Objects.requireNonNullElse(found.singular(), Map.of());
    List<String> parts = new ArrayList<>();
    if (singular.isEmpty()) {
      parts.add("with exact switching times J = " + Text.digits(found.cost(), 8));
    }
    singular.forEach(
        (name, arc) ->
            parts.add(
                name
                    + " has a singular arc, and is off its bounds from t = "
                    + Lists.join(arc, " to ", t -> Text.digits(t, 3))));
    found
        .times()
        .forEach(
            (name, times) -> {
              String at = Lists.join(times, ", ", t -> Text.digits(t, singular.isEmpty() ? 7 : 5));
              if (!times.isEmpty()) {
                parts.add(name + (singular.isEmpty() ? " at " : " switches at ") + at);
              }
            });
    return "\n" + String.join("; ", parts);
  }

  /** Budgets alone are part of the paper's problem, and get no line. */
  private static String constraints(RunResult r) {
    StringBuilder text = new StringBuilder();
    Map<String, Double> chosen = r.curves().chosen();
    chosen.forEach((name, v) -> text.append("\nchosen " + name + " = " + Text.digits(v, 7)));
    boolean beyondBudgets = !text.isEmpty();
    for (ConstraintReport c : r.assessment().constraints()) {
      beyondBudgets |=
          r.curves().controls().stream()
              .noneMatch(u -> c.text().startsWith("integral(" + u + ") <="));
      text.append("\n" + c.text() + ": worst violation " + Text.digits(c.violation(), 2));
      text.append(Double.isNaN(c.price()) ? "" : ", price " + Text.digits(c.price(), 5));
    }
    return beyondBudgets ? text.toString() : "";
  }
}
