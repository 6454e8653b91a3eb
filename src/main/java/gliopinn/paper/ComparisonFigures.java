package gliopinn.paper;

import gliopinn.control.Result;
import gliopinn.control.Schedule;
import gliopinn.control.Stop;
import gliopinn.internal.Grid;
import gliopinn.model.Glioblastoma;
import gliopinn.report.Figure;
import gliopinn.report.Panel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Draws the figures of a {@link Comparison}. */
record ComparisonFigures(Comparison comparison) {
  private static final String REFERENCE = "classical reference (live)";
  private static final String RULES = "Published descent rules, from the constant start.";

  /** Those that have stopped: until then a schedule is no result, and would dwarf the others. */
  private Map<String, Result> runs(String solver) {
    Map<String, Result> runs = new LinkedHashMap<>();
    for (boolean stored : new boolean[] {false, true}) {
      Stream.of(solver + 4, solver + 1)
          .flatMap(configuration -> comparison.descents(configuration, "constant").stream())
          .filter(run -> run.stored() == stored && run.result().stop() != Stop.RUNNING)
          .forEach(
              run ->
                  runs.put(
                      Run.describe(run.configuration()) + " (" + run.source() + ")", run.result()));
    }
    return runs;
  }

  /** A row for each column: the curves, and their distance from the reference. */
  Figure curves(String solver, String... columns) {
    Result reference = comparison.reference("constant");
    double[] t = reference.column("t");
    List<Panel> panels = new ArrayList<>();
    for (String column : columns) {
      String symbol = column.replace("sigma", "σ");
      double[][] exact = {reference.column(column)};
      Panel value = Panel.of("time t", reference.label(column)).withLine(REFERENCE, t, exact[0]);
      Panel error = Panel.of("time t", "|" + symbol + " − reference|");
      for (Map.Entry<String, Result> run : runs(solver).entrySet()) {
        double[] times = run.getValue().column("t");
        double[] ours = run.getValue().column(column);
        double[] apart = new double[ours.length];
        Arrays.setAll(apart, i -> Math.abs(ours[i] - Grid.interpolate(t, exact, times[i])[0]));
        value = value.withLine(run.getKey(), times, ours);
        error = error.withLine(run.getKey(), times, apart);
      }
      panels.addAll(List.of(value, error));
    }
    return Figure.of(panels).withNote(RULES);
  }

  /** A row for four windows and a row for one: the cost, and its distance from the reference. */
  Figure costs(String solver) {
    double[] reference = comparison.reference("constant").history();
    List<Map<String, double[]>> rows = List.of(histories(solver + 4), histories(solver + 1));
    double lowest =
        rows.stream()
            .flatMap(row -> row.values().stream())
            .flatMapToDouble(Arrays::stream)
            .reduce(reference[reference.length - 1], Math::min);
    List<Panel> panels = new ArrayList<>();
    for (int row = 0; row < rows.size(); row++) {
      String pinn = Run.describe(solver + (row == 0 ? 4 : 1));
      Panel cost =
          line(Panel.of("iteration", "cost J; " + pinn), REFERENCE, reference)
              .withRange(lowest - 0.1, reference[2] + 0.1);
      Panel error = Panel.of("iteration", "|J − reference|").withLogY();
      for (Map.Entry<String, double[]> history : rows.get(row).entrySet()) {
        cost = line(cost, history.getKey(), history.getValue());
        error = line(error, history.getKey(), apart(history.getValue(), reference));
      }
      panels.addAll(List.of(cost, error));
    }
    return Figure.of(panels)
        .withNote(RULES + " Iterations 0 and 1, near J = 40 and 22, lie above (a) and (c).");
  }

  /**
   * One kind of PINN's costs, named by their source, so that a source looks the same in each row.
   */
  private Map<String, double[]> histories(String configuration) {
    Map<String, double[]> histories = new LinkedHashMap<>();
    histories.put("PINN (published)", Published.history(configuration));
    comparison.descents(configuration, "constant").stream()
        .sorted(Comparator.comparing(Run::stored))
        .forEach(run -> histories.put("PINN (" + run.source() + ")", run.result().history()));
    return histories;
  }

  Figure classicalCurve() {
    double[] ours = comparison.reference("constant").history();
    double[] published = Published.history("classical");
    Panel cost =
        line(
            line(Panel.of("iteration", "cost J"), REFERENCE, ours),
            "classical reference (published)",
            published);
    Panel error =
        line(
            Panel.of("iteration", "|live − published|").withLogY(),
            REFERENCE,
            apart(ours, published));
    return Figure.of(cost, error).withNote(RULES);
  }

  /** Figure 8: a row for each control, as it started and as it ended. */
  Figure starts() {
    Glioblastoma problem = Glioblastoma.paper();
    List<Panel> panels = new ArrayList<>();
    List<String> sources = new ArrayList<>();
    for (int j = 0; j < 2; j++) {
      String control = problem.controls().get(j).name();
      Panel before = Panel.of("time t", "starting " + control);
      Panel after = Panel.of("time t", "final " + control);
      for (String start : Glioblastoma.STARTS) {
        Schedule schedule = problem.start(start);
        before = before.withLine(start, schedule.times(), schedule.values(j));
        for (Run run : comparison.descents("hcs4", start)) {
          String name = run.stored() ? start + " (" + run.source() + ")" : start;
          after = after.withLine(name, run.result().column("t"), run.result().column(control));
          sources.add(run.source());
        }
      }
      panels.addAll(List.of(before, after));
    }
    return Figure.of(panels)
        .withNote(
            "Published descent rules; hard, 4 windows ("
                + String.join("; ", sources.stream().distinct().toList())
                + ").");
  }

  private static Panel line(Panel panel, String name, double[] history) {
    return panel.withLine(
        name, IntStream.range(0, history.length).asDoubleStream().toArray(), history);
  }

  /** A reference that has stopped keeps its last value. */
  private static double[] apart(double[] history, double[] reference) {
    return IntStream.range(0, history.length)
        .mapToDouble(k -> Math.abs(history[k] - reference[Math.min(k, reference.length - 1)]))
        .toArray();
  }
}
