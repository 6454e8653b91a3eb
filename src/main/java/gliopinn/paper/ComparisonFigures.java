package gliopinn.paper;

import gliopinn.control.Result;
import gliopinn.control.Schedule;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.Vectors;
import gliopinn.model.Glioblastoma;
import gliopinn.report.Figure;
import gliopinn.report.Figures;
import gliopinn.report.Panel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Draws the figures of a {@link Comparison}. */
record ComparisonFigures(Comparison comparison) {
  private static final String REFERENCE = "classical ODE solver (our run)";
  private static final String TIME = "time $t$";
  private static final String PALE = "#C4C4C4";
  private static final String RULES =
      " All descents follow the rules that made the paper's numbers. Our runs were computed live,"
          + " except any called stored, which take hours.";

  private static final String ABOVE = " Iterations 0 and 1, near $J = 40$ and 22, lie above ";

  /** Space above and below the costs that are shown, in units of J. */
  private static final double COST_PADDING = 0.1;

  private static String constraints(String solver) {
    return "PINNs with " + (solver.equals("hcs") ? "hard" : "soft") + " constraints";
  }

  private static String pinn(String configuration) {
    return "PINN on " + Run.windows(configuration);
  }

  /** The PINNs lie on the reference, which is wide and pale so that both show. */
  private static Figure overReference(List<Panel> panels) {
    return Figure.of(panels).withColour(REFERENCE, PALE).withLineStyle(REFERENCE, 3);
  }

  private static String name(Run run) {
    return pinn(run.configuration()) + " (" + run.origin() + ")";
  }

  private List<Run> runs(String solver) {
    var all = Stream.of(4, 1).flatMap(m -> comparison.descents(solver + m, "constant").stream());
    return all.sorted(Comparison.ORDER).toList();
  }

  /** A row for each column: the curves, and their distance from the reference. */
  Figure curves(String solver, String... columns) {
    Result reference = comparison.reference("constant");
    double[] t = reference.column("t");
    // An unfinished run is left out: its distance from the reference would set the scale.
    List<Run> runs = runs(solver).stream().filter(run -> !run.unfinished()).toList();
    boolean states = !columns[0].equals("c");
    boolean logScale = states && runs.stream().anyMatch(Run::failed);
    List<Panel> panels = new ArrayList<>();
    for (String column : columns) {
      String symbol = column.replace("sigma", "σ");
      double[][] exact = {reference.column(column)};
      Panel value = Figures.columns(Map.of(REFERENCE, reference), column).panels().get(0);
      Panel error = Panel.of(TIME, "$|" + symbol + " - " + symbol + "_\\mathrm{classical}|$");
      error = logScale ? error.withLogY() : error;
      for (Run run : runs) {
        double[] times = run.result().column("t");
        double[] ours = run.result().column(column);
        double[] difference =
            Vectors.of(
                ours.length, i -> Math.abs(ours[i] - Grid.interpolate(t, exact, times[i])[0]));
        value = value.withLine(name(run), times, ours);
        error = error.withLine(name(run), times, difference);
      }
      // The inset enlarges the time around the switch of c.
      panels.addAll(List.of(value, column.equals("c") ? error.withInset(1.13, 1.43) : error));
    }
    return overReference(panels)
        .withCaption(
            ("The " + (states ? "states" : "controls") + " that " + constraints(solver))
                + " reach from the constant start, and in (b) and (d) their distance from the classical solver's."
                + failures(runs)
                + RULES);
  }

  /** A row for four windows and a row for one: the cost, and its distance from the reference. */
  Figure costs(String solver) {
    double[] reference = comparison.reference("constant").history();
    List<Map<String, double[]>> rows = List.of(histories(solver + 4), histories(solver + 1));
    // A false cost can lie so low that an axis down to it would flatten every curve.
    List<Double> falseCosts =
        runs(solver).stream().filter(Run::failed).map(run -> run.result().cost()).toList();
    var costs = rows.stream().flatMap(row -> row.values().stream()).flatMapToDouble(Arrays::stream);
    double best = reference[reference.length - 1];
    double lowest = costs.filter(cost -> !falseCosts.contains(cost)).reduce(best, Math::min);
    double bottom = lowest - COST_PADDING;
    boolean cut = falseCosts.stream().anyMatch(cost -> cost < bottom);
    List<Panel> panels = new ArrayList<>();
    for (int row = 0; row < rows.size(); row++) {
      String pinn = pinn(solver + (row == 0 ? 4 : 1));
      Panel cost =
          line(Panel.of("iteration", "cost $J$").withTitle(pinn), REFERENCE, reference)
              .withRange(bottom, reference[2] + COST_PADDING);
      Panel error =
          Panel.of("iteration", "$|J - J_\\mathrm{classical}|$").withTitle(pinn).withLogY();
      for (Map.Entry<String, double[]> history : rows.get(row).entrySet()) {
        cost = line(cost, history.getKey(), history.getValue());
        error = line(error, history.getKey(), absoluteDifference(history.getValue(), reference));
      }
      panels.addAll(List.of(cost, error));
    }
    return overReference(panels)
        .withSharedAxes()
        .withCaption(
            ("The cost at each iteration for " + constraints(solver) + ", from the constant start.")
                + (ABOVE + "(a) and (c).")
                + failures(runs(solver))
                + (cut ? " A curve that leaves its panel at the bottom falls to a false cost." : "")
                + RULES);
  }

  private static String failures(List<Run> runs) {
    StringBuilder text = new StringBuilder();
    for (Run run : runs.stream().filter(Run::failed).toList()) {
      text.append(" The " + name(run) + " ends on a failed training, with false states and a false")
          .append(" cost: by the classical solver its schedule costs ")
          .append(Text.fixed(run.result().verifiedCost(), 2) + ", not ")
          .append(Text.fixed(run.result().cost(), 2) + ".");
    }
    return text.toString();
  }

  /**
   * One kind of PINN's costs, named by their source, so that a source looks the same in each row.
   */
  private Map<String, double[]> histories(String configuration) {
    Map<String, double[]> histories = new LinkedHashMap<>();
    histories.put("PINN (as published)", Published.history(configuration));
    comparison
        .descents(configuration, "constant")
        .forEach(run -> histories.put("PINN (" + run.origin() + ")", run.result().history()));
    return histories;
  }

  Figure classicalCurve() {
    double[] ours = comparison.reference("constant").history();
    double[] published = Published.history("classical");
    String theirs = "classical ODE solver (as published)";
    Panel cost =
        line(line(Panel.of("iteration", "cost $J$"), theirs, published), REFERENCE, ours)
            .withRange(ours[ours.length - 1] - COST_PADDING, ours[2] + COST_PADDING);
    Panel error = Panel.of("iteration", "$|J - J_\\mathrm{published}|$").withLogY();
    return Figure.of(cost, line(error, REFERENCE, absoluteDifference(ours, published)))
        .withColour(theirs, PALE)
        .withLineStyle(theirs, 3)
        .withLineStyle(REFERENCE, 1)
        .withCaption(
            "The cost at each iteration of the paper's descent from the constant start, computed live and as published."
                + ABOVE
                + "(a).");
  }

  /** Figure 8: a row for each control, as it started and as it ended, if it has. */
  Figure starts() {
    Glioblastoma problem = Glioblastoma.paper();
    List<Panel> panels = new ArrayList<>();
    var all = Glioblastoma.STARTS.stream().flatMap(start -> finished(start).stream());
    List<String> sources = all.map(Run::origin).distinct().toList();
    for (int j = 0; j < 2; j++) {
      String control = problem.controls().get(j);
      String label = j == 0 ? "chemotherapy $c$" : "antiangiogenic therapy $s$";
      Panel before = Panel.of(TIME, label).withTitle(j == 0 ? "at the start" : "");
      Panel after = Panel.of(TIME, label).withTitle(j == 0 ? "where the descent stops" : "");
      for (String start : Glioblastoma.STARTS) {
        Schedule schedule = problem.start(start);
        before = before.withLine(start + " start", schedule.times(), schedule.values(j));
        for (Run run : finished(start)) {
          // The caption names a single source, so its lines keep the starts' names and colours.
          boolean named = run.stored() && sources.size() > 1;
          String name = start + " start" + (named ? " (" + run.origin() + ")" : "");
          after = after.withLine(name, run.result().column("t"), run.result().column(control));
        }
      }
      panels.addAll(List.of(before, after));
    }
    return Figure.of(panels)
        .withSharedAxes()
        .withCaption(
            "Three starts, and where a PINN with hard constraints on 4 windows takes each ("
                + (String.join("; ", sources) + ").")
                + RULES);
  }

  private List<Run> finished(String start) {
    return Lists.filter(comparison.descents("hcs4", start), run -> !run.unfinished());
  }

  private static Panel line(Panel panel, String name, double[] history) {
    return panel.withLine(name, Vectors.of(history.length, k -> k), history);
  }

  /** A reference that has stopped keeps its last value. */
  private static double[] absoluteDifference(double[] history, double[] reference) {
    int last = reference.length - 1;
    return Vectors.of(history.length, k -> Math.abs(history[k] - reference[Math.min(k, last)]));
  }
}
