package gliopinn.report;

import com.google.common.collect.ImmutableMap;
import gliopinn.control.Result;
import gliopinn.control.RunRecord;
import gliopinn.fit.Estimate;
import gliopinn.fit.Fit;
import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.Rows;
import gliopinn.internal.Text;
import gliopinn.internal.display.Decimals;
import gliopinn.internal.display.Notes;
import gliopinn.internal.display.TableText;
import gliopinn.internal.store.Disk;
import gliopinn.ode.Classical;
import gliopinn.ode.Loss;
import gliopinn.pinn.Approximation;
import gliopinn.pinn.TrainedPinn;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * Tablesaw tables for the results of any problem, and their files. A table's name is its caption.
 */
public final class Tables {
  private static final String NO_LOSSES =
      "there are no losses by part. Only training by Adam, reduced or paper, has them, and a run of"
          + " format 1 did not store them";

  /** More than a double of unit size has. */
  private static final int MAX_DECIMALS = 20;

  private Tables() {}

  /**
   * A table from rows of numbers and text. A column is numeric if it holds only numbers, among
   * which NaN is an empty cell.
   */
  public static Table of(String caption, List<String> headings, List<? extends List<?>> rows) {
    rows.forEach(row -> Check.that(row.size() == headings.size(), "a row needs " + headings));
    Table table = Table.create(caption);
    for (int j = 0; j < headings.size(); j++) {
      int column = j;
      List<?> cells = rows.stream().map(row -> row.get(column)).toList();
      if (cells.stream().allMatch(Number.class::isInstance)) {
        double[] numbers = cells.stream().mapToDouble(c -> ((Number) c).doubleValue()).toArray();
        table.addColumns(DoubleColumn.create(headings.get(j), numbers));
      } else {
        table.addColumns(
            StringColumn.create(headings.get(j), cells.stream().map(Tables::text).toList()));
      }
    }
    return table;
  }

  /**
   * A copy that shows so many decimals in these columns or, with none named, in all its columns of
   * numbers. Its CSV still has every digit.
   */
  public static Table withDecimals(Table table, int decimals, String... columns) {
    return new Decimals(Check.range("decimals", decimals, 0, MAX_DECIMALS)).applyTo(table, columns);
  }

  private static String text(Object cell) {
    return cell instanceof Double x ? Decimals.OWN.format(x) : cell.toString();
  }

  /**
   * A row for each result: its {@link Result#shownCost} beside the classical solver's, how its
   * descent ended, and whether its training failed.
   */
  public static Table results(String caption, Map<String, Result> results) {
    boolean descents = results.values().stream().anyMatch(Result::optimized);
    boolean pinns = results.values().stream().anyMatch(r -> r.errorEstimate().isPresent());
    List<String> headings = new ArrayList<>(List.of("run", "solver", "J"));
    headings.addAll(pinns ? List.of("verified J", "error estimate") : List.of());
    headings.addAll(descents ? List.of("iterations", "stop", "gap") : List.of());
    headings.add("seconds");
    boolean failures = results.values().stream().anyMatch(Result::failedTraining);
    headings.addAll(failures ? List.of("training") : List.of());
    List<List<Object>> rows = new ArrayList<>();
    results.forEach(
        (name, r) -> {
          List<Object> row = new ArrayList<>(List.of(name, r.label(), r.shownCost()));
          if (pinns) {
            double verified = r.shownCost() == r.cost() ? r.verifiedCost() : r.shownCost();
            row.addAll(List.of(verified, rough(r.errorEstimate().orElse(Double.NaN))));
          }
          if (descents) {
            row.addAll(
                r.optimized()
                    ? List.of(r.iterations(), r.stop(), rough(r.optimalityGap()))
                    : List.of(Double.NaN, "", Double.NaN));
          }
          row.add(Math.rint(100 * r.seconds()) / 100);
          row.addAll(failures ? List.of(r.failedTraining() ? "failed" : "") : List.of());
          rows.add(row);
        });
    Table table = of(caption, headings, rows);
    table = descents ? Decimals.OWN.applyTo(table, "gap") : table;
    table = pinns ? Decimals.OWN.applyTo(table, "error estimate") : table;
    boolean rounded =
        results.values().stream().anyMatch(r -> r.shownCost() != r.cost() && !r.failedTraining());
    return rounded ? Decimals.OWN.applyTo(table) : table;
  }

  /** A row for each estimate of each fit. What a fit could not determine is empty. */
  public static Table estimates(String caption, List<Fit> fits) {
    List<List<Object>> rows = new ArrayList<>();
    for (Fit fit : fits) {
      for (Estimate e : fit.estimates()) {
        double error = e.standardError();
        double low = rounded(e.low(), error);
        double high = rounded(e.high(), error);
        rows.add(
            List.of(fit.group(), e.name(), rounded(e.value(), error), rough(error), low, high));
      }
      if (!fit.succeeded()) {
        rows.add(List.of(fit.group(), "no fit", Double.NaN, Double.NaN, Double.NaN, Double.NaN));
      }
    }
    var headings = List.of("subject", "parameter", "estimate", "standard error", "low", "high");
    Table table = Decimals.OWN.applyTo(of(caption, headings, rows));
    return fits.stream().allMatch(fit -> fit.group().isEmpty()) ? table.removeColumns(0) : table;
  }

  /** To the third digit of its error, but to three digits at least; with no error, to six. */
  private static double rounded(double x, double error) {
    double more = Math.floor(Math.log10(Math.abs(x))) - Math.floor(Math.log10(error));
    return Double.parseDouble(
        Text.digits(x, Double.isNaN(more) ? 6 : (int) Math.max(3, Math.min(17, 3 + more))));
  }

  /** A row for each PINN: the parts of the paper's bound, the estimate, and the true L² error. */
  public static Table errors(String caption, List<? extends Approximation> pinns) {
    List<String> headings = new ArrayList<>(List.of("PINN", "L", "jumps", "residual"));
    headings.addAll(List.of("Theorem 3.1", "Corollary 3.2", "estimate", "true error"));
    var failed =
        pinns.stream().flatMap(pinn -> pinn.errorBound().failedAssumption().stream()).findFirst();
    String note = failed.map(why -> ". There is no bound where " + why).orElse("");
    return Decimals.OWN.applyTo(of(caption + note, headings, Lists.map(pinns, Tables::errorRow)));
  }

  private static List<?> errorRow(Approximation pinn) {
    var bound = pinn.errorBound();
    var parts = List.of(bound.lipschitz(), bound.jumps(), bound.residual(), bound.theorem());
    var errors = List.of(bound.corollary(), pinn.errorEstimate(), trueError(pinn));
    return Lists.concat(
        List.of(pinn.label()), Lists.map(Lists.concat(parts, errors), Tables::rough));
  }

  /** The L² distance from the classical solution. */
  static double trueError(Approximation pinn) {
    return pinn.distanceFrom(Classical.solver().solve(pinn.ode()));
  }

  /**
   * A result's trajectory, with a row for each time: t, the controls, the states, and any adjoints
   * and labelled shorthands.
   */
  public static Table trajectory(Result result) {
    var names =
        Lists.concat(
            List.of("t"),
            result.controls(),
            result.states(),
            result.adjoints(),
            result.shorthands());
    return of(
        "The solution"
            + by(result.label())
            + (result.failedTraining() ? ", whose training failed" : ""),
        Lists.toMap(names, result::column));
  }

  /** The same at an iteration of a descent that has kept its iterates. */
  public static Table iterate(Result result, int iteration) {
    return of("Iteration " + iteration + by(result.label()), result.record().iterate(iteration));
  }

  /** A row for each iteration of a descent, as {@link RunRecord#iterations} describes it. */
  public static Table iterations(Result result) {
    return of(caption("The descent", result), result.record().iterations());
  }

  /** Adam's loss by part and window, as {@link RunRecord#losses} describes it. */
  public static Table losses(Result result) {
    return of(caption("The losses of the solves", result), lossColumns(result));
  }

  /** Adam's loss by part, with a row for each {@link Loss}. */
  public static Table losses(TrainedPinn pinn) {
    return of("The losses of a solve" + by(pinn.label()), lossColumns(pinn));
  }

  static Map<String, double[]> lossColumns(Result result) {
    Map<String, double[]> columns = result.record().losses();
    Check.that(!columns.isEmpty(), NO_LOSSES);
    return columns;
  }

  static Map<String, double[]> lossColumns(TrainedPinn pinn) {
    Check.that(!pinn.losses().isEmpty(), NO_LOSSES);
    return new Rows(pinn.losses().stream().map(Loss::row).toList()).columns();
  }

  private static String caption(String what, Result result) {
    String note =
        Wording.unrecorded(result) + (result.failedTraining() ? " Its last training failed." : "");
    return what + by(result.label()) + (note.isEmpty() ? "" : "." + note);
  }

  private static String by(String label) {
    return " by the " + Wording.solver(label);
  }

  private static Table of(String caption, Map<String, double[]> columns) {
    Table table = Table.create(caption);
    columns.forEach(
        (name, values) -> table.addColumns(DoubleColumn.create(unused(table, name), values)));
    return table;
  }

  /** Tablesaw does not tell names apart by their case. */
  private static String unused(Table table, String name) {
    return table.containsColumn(name) ? unused(table, name + "_") : name;
  }

  /** A number rounded to three significant digits, which is enough for an error. */
  public static double rough(double x) {
    return Double.parseDouble(Text.digits(x, Decimals.ROUGH_DIGITS));
  }

  /**
   * Writes a table as CSV and as LaTeX, adding .csv and .tex to the path. Its label is tab:name.
   */
  public static void save(Table table, Path withoutEnding) {
    Disk disk = new Disk();
    files(table, String.valueOf(withoutEnding.getFileName()))
        .forEach((name, bytes) -> disk.add(withoutEnding.resolveSibling(name), bytes));
    disk.write();
    Notes.saved(withoutEnding, ".tex and .csv");
  }

  /** The files that {@link #save} writes for this name, by their names. */
  public static Map<String, byte[]> files(Table table, String name) {
    return ImmutableMap.of(
        name + ".csv",
        csv(table).getBytes(StandardCharsets.UTF_8),
        name + ".tex",
        TableText.latex(table, name).getBytes(StandardCharsets.UTF_8));
  }

  /** A table as CSV, with its numbers in full. */
  public static String csv(Table table) {
    return TableText.csv(table);
  }
}
