package gliopinn.paper;

import gliopinn.control.Result;
import gliopinn.internal.Greek;
import gliopinn.internal.Lists;
import gliopinn.internal.display.Decimals;
import gliopinn.internal.label.Label;
import gliopinn.model.Glioblastoma;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.TrainedPinn;
import gliopinn.pinn.Training;
import gliopinn.report.Animation;
import gliopinn.report.Figure;
import gliopinn.report.Panel;
import gliopinn.report.Tables;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import tech.tablesaw.api.Table;

/**
 * The set-up of arXiv 2608.18974: its four PINNs, Tables 1 to 5, Figure 1, and its descent in
 * motion.
 */
public final class Paper {
  private Paper() {}

  /** The four PINNs of Experiment 1, in the order of Table 6. */
  public static List<Pinn> pinns(Training training) {
    return Stream.of(Pinn.soft(4), Pinn.soft(1), Pinn.hard(4), Pinn.hard(1))
        .map(pinn -> pinn.withTraining(training))
        .toList();
  }

  /** Table 1: the parameters of the equations. */
  public static Table table1() {
    return parameters("Table 1. Parameters of the equations (published)", "alpha", "sC");
  }

  /** Table 2: the weights of the cost. */
  public static Table table2() {
    return parameters("Table 2. Weights of the cost (published)", "k1", "l2");
  }

  private static Table parameters(String caption, String first, String last) {
    List<String> names = Glioblastoma.parameterNames();
    var all = Glioblastoma.paper().parameters();
    var shown = all.subList(names.indexOf(first), names.indexOf(last) + 1);
    var rows = Lists.map(shown, p -> List.<Object>of(p.symbol(), p.name(), p.value(), p.meaning()));
    return Decimals.OWN.applyTo(
        Tables.of(caption, List.of("symbol", "name", "value", "meaning"), rows));
  }

  /** Table 3: the settings of the descent. */
  public static Table table3() {
    return Tables.of(
        "Table 3. Settings of the descent and its Armijo search (published)",
        List.of("setting", "value"),
        List.of(
            List.of("most iterations", 800),
            List.of("first step", 1),
            List.of("least step (never reached)", 1e-4),
            List.of("factor by which a step shrinks", 0.5),
            List.of("most times that it shrinks", 2),
            List.of("Armijo constant η", 1e-3),
            List.of("change in $J$ that counts as none", 1e-6),
            List.of("iterations without change before a stop", 3)));
  }

  /** Table 4: the settings common to all PINNs, at the paper's budget and the reduced one. */
  public static Table table4() {
    Map<String, String> paper = Pinn.soft(1).withTraining(Training.paper()).settings();
    Map<String, String> reduced = Pinn.soft(1).withTraining(Training.reduced()).settings();
    BiFunction<String, String, List<String>> row =
        (name, key) -> List.of(name, paper.getOrDefault(key, ""), reduced.getOrDefault(key, ""));
    return Tables.of(
        "Table 4. Settings of every PINN",
        List.of("setting", "paper budget (published)", "reduced budget"),
        List.of(
            List.of("optimizer", "Adam", "Adam"),
            List.of("activation", "tanh", "tanh"),
            row.apply("learning rate", "learningRate"),
            row.apply("soft penalty", "penalty"),
            row.apply("epochs in all", "epochs"),
            row.apply("points on a single window", "points")));
  }

  /** Table 5: the networks on four windows and on one, at both budgets. */
  public static Table table5() {
    List<List<Object>> rows = new ArrayList<>();
    for (Training training : List.of(Training.paper(), Training.reduced())) {
      for (int windows : new int[] {4, 1}) {
        Map<String, String> settings = Pinn.hard(windows).withTraining(training).settings();
        List<Object> row = new ArrayList<>(List.of(training, windows));
        Stream.of("network", "adjointNetwork", "points", "epochs")
            .forEach(key -> row.add(settings.getOrDefault(key, "").replace("x", " × ")));
        rows.add(row);
      }
    }
    return Tables.of(
        "Table 5. Hidden layers × neurons, and the work on each window (the paper budget is published)",
        List.of("budget", "windows", "states", "adjoint", "points", "epochs"),
        rows);
  }

  /**
   * A descent of the paper's model that has kept its iterates, with a frame for each: the schedule,
   * the states, the gradient, and the terms of J. Of over 160, evenly spaced ones are shown.
   */
  public static Animation descent(Result run) {
    return new DescentAnimation(run).animation();
  }

  /** Figure 1: the partition of time, with each window's own network drawn over it. */
  public static Figure figure1(TrainedPinn pinn) {
    double[] edges = pinn.windows();
    Panel panel =
        Panel.of("time $t$", "state " + Label.symbol(Greek.letters(pinn.ode().names().get(0))));
    for (int m = 0; m < edges.length; m++) {
      panel = panel.withMark(edges[m], "$\\tau_{" + m + "}$");
      if (m > 0) {
        double end = Math.nextDown(edges[m]);
        panel = panel.withLine("network " + m, edges[m - 1], end, t -> pinn.at(t)[0]);
      }
    }
    String source = "Computed live by a PINN (" + pinn.label() + ").";
    return Figure.of(panel).withCaption("Each window of time has a network of its own. " + source);
  }
}
