package gliopinn.report;

import com.google.common.collect.Maps;
import gliopinn.control.Constraint;
import gliopinn.control.Result;
import gliopinn.fit.Fit;
import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.ode.Classical;
import gliopinn.ode.Ode;
import gliopinn.ode.Trajectory;
import gliopinn.pinn.Approximation;
import gliopinn.pinn.TrainedPinn;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.util.MathArrays;

/** Ready-made figures for the results of any problem. Each says which solver and budget made it. */
public final class Figures {
  private static final String AT_END = "limit at the end";
  static final String TIME = "time $t$";
  private static final String EXACT = Wording.solver("classical");

  /** The time axis is this much longer if a point lies at its end, to show the whole marker. */
  private static final double END_PADDING = 1.03;

  private Figures() {}

  /** A diagram of the paper's model: the tumour, the oxygen, the vessels and the two therapies. */
  public static Figure biology() {
    return BiologyFigure.figure();
  }

  /** The controls and the states of one result, and whatever else it limits at all times. */
  public static Figure schedule(Result result) {
    return schedule(Map.of(result.label(), result));
  }

  /** The controls and the states of several results, under the names that the legend gives them. */
  public static Figure schedule(Map<String, Result> results) {
    Result first = first(results);
    List<String> limited = new ArrayList<>(pathConstrained(first));
    results.values().forEach(result -> limited.retainAll(pathConstrained(result)));
    var names = Stream.of(first.controls(), first.states(), limited).flatMap(List::stream);
    return columns(results, names.distinct().toArray(String[]::new));
  }

  private static Result first(Map<String, Result> results) {
    Check.that(!results.isEmpty(), "a figure needs at least one result");
    return results.values().iterator().next();
  }

  /** The columns with a limit at all times. */
  private static List<String> pathConstrained(Result result) {
    return Lists.map(Lists.filter(result.constraints(), Constraint::always), Constraint::column);
  }

  /** The adjoints, and the gradient of the cost by each control. */
  public static Figure adjoints(Result result) {
    Check.that(!result.adjoints().isEmpty(), "this result has no adjoints; use withAdjoints");
    List<Panel> panels = new ArrayList<>();
    for (int j = 0; j < result.adjoints().size(); j++) {
      Panel panel = Panel.of(TIME, Wording.adjoint(j)).withLevel(0, "");
      panels.add(line(panel, result.label(), result, result.adjoints().get(j)));
    }
    for (int j = 0; j < result.controls().size(); j++) {
      String control = Wording.symbol(result.controls().get(j));
      Panel panel = Panel.of(TIME, "gradient by " + control).withLevel(0, "");
      panels.add(line(panel, result.label(), result, result.gradients().get(j)));
    }
    return captioned(panels, Map.of(result.label(), result));
  }

  /**
   * The plane of two states, between these bounds: arrows, and the curves on which each rate is 0,
   * all for the equations at their start. Add paths to its panel as lines.
   */
  public static Figure phasePlane(Ode ode, double left, double right, double bottom, double top) {
    var plane = new PhasePlane(ode, new double[] {left, right}, new double[] {bottom, top});
    return Figure.of(plane.panel())
        .withCaption("Arrows and nullclines at $t$ = " + Text.digits(ode.start(), 6) + ".");
  }

  /** Chosen columns of several results, a panel for each column. */
  public static Figure columns(Map<String, Result> results, String... names) {
    Result first = first(results);
    List<Panel> panels = new ArrayList<>();
    for (String name : Arrays.copyOf(names, Math.min(names.length, Figure.MAX_PANELS))) {
      Panel panel = Panel.of(TIME, Wording.axis(first.label(name), name));
      for (Map.Entry<String, Result> entry : results.entrySet()) {
        panel = line(panel, entry.getKey(), entry.getValue(), name);
      }
      panels.add(withLimits(panel, name, results.values()));
    }
    Figure figure = noteOmittedPanels(captioned(panels, results), names.length > panels.size());
    double end = results.values().stream().mapToDouble(Figures::end).max().orElseThrow();
    return figure.series().contains(AT_END)
        ? figure.withPanels(panel -> panel.withXRange(0, END_PADDING * end))
        : figure;
  }

  /** Adds to the caption that panels were left out, if there were more. */
  static Figure noteOmittedPanels(Figure figure, boolean more) {
    String note = " There is room for only the first " + Figure.MAX_PANELS + " panels.";
    return more ? figure.withCaption(figure.givenCaption() + note) : figure;
  }

  private static double end(Result result) {
    double[] t = result.column("t");
    return t[t.length - 1];
  }

  /** A level for each limit on a column at all times, and a point for each at the end. */
  private static Panel withLimits(Panel panel, String column, Collection<Result> results) {
    Set<Double> levels = new TreeSet<>();
    Set<List<Double>> ends = new LinkedHashSet<>();
    for (Result result : results) {
      for (Constraint c : result.constraints()) {
        if (c.column().equals(column) && c.always()) {
          levels.add(c.limit());
        } else if (c.column().equals(column)) {
          ends.add(List.of(end(result), c.limit()));
        }
      }
    }
    for (double level : levels) {
      panel = panel.withLevel(level, levels.size() > 2 ? "" : "limit");
    }
    double[] t = ends.stream().mapToDouble(end -> end.get(0)).toArray();
    double[] limits = ends.stream().mapToDouble(end -> end.get(1)).toArray();
    return ends.isEmpty() ? panel : panel.withPoints(AT_END, t, limits);
  }

  private static Panel line(Panel panel, String name, Result result, String column) {
    return panel.withLine(name, result.column("t"), result.column(column));
  }

  /** The cost from iteration 1 of several descents, and how far it is from a best value. */
  public static Figure history(Map<String, Result> results, double best) {
    Panel cost = Panel.of("iteration", "cost $J$").withLogX();
    boolean maximum = results.values().stream().anyMatch(Figures::isMaximised);
    Panel excess =
        Panel.of("iteration", maximum ? "best $J - J$" : "$J$ − best $J$").withLogX().withLogY();
    for (Map.Entry<String, Result> entry : results.entrySet()) {
      double[] history = Arrays.stream(entry.getValue().history()).skip(1).toArray();
      double[] k = IntStream.rangeClosed(1, history.length).asDoubleStream().toArray();
      cost = cost.withLine(entry.getKey(), k, history);
      double[] above = Arrays.stream(history).map(j -> maximum ? best - j : j - best).toArray();
      excess = excess.withLine(entry.getKey(), k, above);
    }
    return captioned(List.of(cost, excess), results);
  }

  /** By the majority of its steps, since the cost can move either way when the mesh is refined. */
  private static boolean isMaximised(Result result) {
    double[] costs = result.history();
    var steps = IntStream.range(1, costs.length).mapToDouble(k -> costs[k] - costs[k - 1]);
    return steps.map(Math::signum).sum() > 0;
  }

  /** J and its terms over the iterations of a descent, and what each has gained or lost. */
  public static Figure terms(Result result) {
    return RecordFigures.terms(result);
  }

  /**
   * The controls, states and adjoints of these iterations over one another; with none named, of up
   * to five from the first to the last. The descent must have kept its iterates.
   */
  public static Figure iterates(Result result, int... iterations) {
    return RecordFigures.iterates(result, iterations);
  }

  /** Adam's loss by part and window: over a descent's iterations, or a simulation's epochs. */
  public static Figure losses(Result result) {
    return RecordFigures.losses(
        Tables.lossColumns(result), result.label(), Wording.unrecorded(result));
  }

  /** Adam's loss by part and window, over the epochs. */
  public static Figure losses(TrainedPinn pinn) {
    return RecordFigures.losses(Tables.lossColumns(pinn), pinn.label(), "");
  }

  /** For each measured state or shorthand: the data, the curve and its band, and the residuals. */
  public static Figure fit(Fit fit) {
    return FitFigure.of(fit);
  }

  /** For each parameter of a fit: the profile of the sum of squares, which gives its interval. */
  public static Figure profiles(Fit fit) {
    return FitFigure.profiles(fit);
  }

  /** PINNs for the same equations: each state beside the classical one, the loss, and the error. */
  public static Figure training(TrainedPinn... pinns) {
    Check.that(pinns.length > 0, "a figure needs at least one PINN");
    Ode ode = pinns[0].ode();
    Trajectory exact = Classical.solver().solve(ode);
    List<Panel> panels = new ArrayList<>();
    for (int j = 0; j < ode.names().size(); j++) {
      int state = j;
      Panel panel = Panel.of(TIME, "state " + Wording.symbol(ode.names().get(j)));
      panel = panel.withLine(EXACT, ode.start(), ode.end(), t -> exact.at(t)[state]);
      for (TrainedPinn pinn : pinns) {
        panel = panel.withLine(name(pinn), ode.start(), ode.end(), t -> pinn.at(t)[state]);
      }
      panels.add(panel);
    }
    Panel loss = Panel.of("optimizer steps, through all windows", "loss").withLogY();
    Panel error = Panel.of(TIME, "distance from the classical solution").withLogY();
    for (TrainedPinn pinn : pinns) {
      loss = loss.withLine(name(pinn), pinn.lossCurve()[0], pinn.lossCurve()[1]);
      DoubleUnaryOperator distance = t -> MathArrays.distance(pinn.at(t), exact.at(t));
      error = error.withLine(name(pinn), ode.start(), ode.end(), distance);
    }
    panels.addAll(List.of(loss, error));
    // A good PINN lies on the classical curve, which is wide and pale so that both show.
    return Figure.of(panels).withColour(EXACT, "#C4C4C4").withLineStyle(EXACT, 3.5);
  }

  private static String name(Approximation pinn) {
    return Wording.solver(pinn.label());
  }

  /** The theorem's bound and the estimate, each against the true L² error, for several PINNs. */
  public static Figure errors(List<? extends Approximation> pinns) {
    double[] truth = pinns.stream().mapToDouble(Tables::trueError).toArray();
    double[] estimates = pinns.stream().mapToDouble(Approximation::errorEstimate).toArray();
    double[] bounds = pinns.stream().mapToDouble(p -> p.errorBound().theorem()).toArray();
    double[] sorted = Arrays.stream(truth).sorted().toArray();
    Panel panel = Panel.of("true $L^2$ error", "$L^2$ error").withLogX().withLogY();
    panel = panel.withLine("true error", sorted, sorted).withPoints("estimate", truth, estimates);
    panel = panel.withPoints("Theorem 3.1's bound", truth, bounds);
    var budgets =
        pinns.stream()
            .map(
                p -> name(p).replaceFirst("^PINN with \\w+ constraints, (\\d+ window[^,]*, )?", ""))
            .distinct()
            .toList();
    return Figure.of(panel).withCaption("The PINNs had " + String.join(" or ", budgets) + ".");
  }

  /** The caption names the solvers. A series named by a solver's label gets the full name. */
  private static Figure captioned(List<Panel> panels, Map<String, Result> results) {
    List<String> labels = results.values().stream().map(Result::label).distinct().toList();
    List<String> names = labels.stream().map(Wording::solver).toList();
    Figure figure = Figure.of(panels);
    for (String label : labels) {
      boolean free = results.containsKey(label) && !results.containsKey(Wording.solver(label));
      figure = free ? figure.withName(label, Wording.solver(label)) : figure;
    }
    var failed = Maps.filterValues(results, Result::failedTraining).keySet();
    String note =
        failed.isEmpty()
            ? ""
            : " The training failed, so the states and the last cost are false, for "
                + String.join("; ", failed)
                + ".";
    return figure.withCaption("Solved by the " + String.join(", and by the ", names) + "." + note);
  }
}
