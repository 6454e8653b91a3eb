package gliopinn.control;

import gliopinn.internal.Text;
import java.util.List;
import java.util.Map;

/** A result in a few lines. */
final class Summary {
  private Summary() {}

  static String of(Result r) {
    String text = "J = " + Text.digits(r.cost(), 8) + " (" + r.label() + ")";
    if (!r.label().equals("classical")) {
      text += ", by the classical solver " + Text.digits(r.verifiedCost(), 8);
    }
    if (Math.abs(r.exactCost() - r.verifiedCost())
        > MeshError.TOLERANCE * Math.abs(r.exactCost())) {
      text += ", exactly " + Text.digits(r.exactCost(), 8);
    }
    if (r.errorEstimate().isPresent()) {
      text +=
          "\nL2 error of the states: estimate " + Text.digits(r.errorEstimate().orElseThrow(), 2);
      text += ", bound " + Text.digits(r.errorBound().orElseThrow(), 2);
    }
    if (r.optimized()) {
      text +=
          "\n"
              + r.settings().get("rules")
              + " rules: "
              + r.stop()
              + " at iteration "
              + r.iterations();
      text += ", optimality gap " + Text.digits(r.optimalityGap(), 2);
      int intervals = r.column("t").length - 1;
      text +=
          r.settings().getOrDefault("mesh", "").equals("" + intervals)
                  || r.settings().containsKey(RunFormat.STEPS)
              ? ""
              : ", mesh refined to " + intervals + " intervals";
      List<Integer> unrecorded = r.record.unrecorded();
      text +=
          unrecorded.isEmpty() ? "" : "\nno record of " + Text.iterations(unrecorded) + " but J";
    }
    for (Optimum optimum : r.optima()) {
      text += "\noptimum J = " + Text.digits(optimum.cost(), 6) + " from " + optimum.starts();
      text += " of " + r.settings().get("starts") + " starts";
    }
    if (r.switching().isPresent()) {
      text += "\nwith exact switching times J = " + Text.digits(r.switching().get().cost(), 8);
      for (Map.Entry<String, List<Double>> control : r.switching().get().times().entrySet()) {
        List<String> times = control.getValue().stream().map(t -> Text.digits(t, 7)).toList();
        text += times.isEmpty() ? "" : "; " + control.getKey() + " at " + String.join(", ", times);
      }
    }
    return text + limits(r);
  }

  /** Budgets alone are part of the paper's problem, and get no line. */
  private static String limits(Result r) {
    StringBuilder text = new StringBuilder();
    r.chosen()
        .forEach((name, value) -> text.append("\nchosen " + name + " = " + Text.digits(value, 7)));
    boolean budgets =
        r.constraints().stream()
            .allMatch(
                c ->
                    r.controls().stream()
                        .anyMatch(u -> c.text().startsWith("integral(" + u + ") <=")));
    for (Constraint c : budgets && r.chosen().isEmpty() ? List.<Constraint>of() : r.constraints()) {
      text.append("\n" + c.text() + ": worst violation " + Text.digits(c.violation(), 2));
      text.append(Double.isNaN(c.price()) ? "" : ", price " + Text.digits(c.price(), 5));
    }
    return text.toString();
  }
}
