package gliopinn.fit;

import gliopinn.control.Problem;
import gliopinn.control.Response;
import gliopinn.fit.Subject.Point;
import gliopinn.internal.Check;
import gliopinn.internal.Greek;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.sheet.Headings;
import gliopinn.internal.sheet.Sheet;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Matches a table's columns to a model's names, and its rows to subjects. Errors name the line. */
final class MeasurementReader {
  /** In the order of their first rows. */
  final List<Subject> subjects = new ArrayList<>();

  final Sheet sheet;
  final ColumnChecks columns;

  private final Problem problem;
  private final Residual residual;

  /** What each of the sheet's columns holds: t, the subject if there is one, and then the rest. */
  private final List<String> names = new ArrayList<>();

  private final List<String> outputs;
  private final List<String> parameters;
  private final boolean grouped;

  MeasurementReader(Measurements data, Problem problem, Residual residual) {
    this.problem = problem;
    this.residual = residual;
    outputs = List.copyOf(Response.outputs(problem).keySet());
    parameters = problem.parameters().stream().map(Problem.Parameter::name).toList();
    grouped = !data.by.isEmpty();
    sheet = data.source.apply(headings(data));
    var given =
        Lists.concat(
            List.of("", data.by),
            Lists.map(
                data.columns.keySet(),
                name -> modelName(name, Lists.filter(names, each -> !each.isEmpty()))));
    columns = new ColumnChecks(sheet, names, Set.copyOf(given), problem, parameters);
    String advice = "Name it as the model does, or give its heading, as in --column ";
    if (outputs.stream().noneMatch(name -> sheet.has(names.indexOf(name)))) {
      throw sheet.headerError(
          ("no column is one of the states or shorthands " + String.join(", ", outputs))
              + (". " + advice + outputs.get(0) + "=HEADING"));
    }
    Map<String, List<Integer>> rows = new LinkedHashMap<>();
    for (int i = 0; i < sheet.rows(); i++) {
      if (grouped && sheet.isMissing(i, 1) && hasMeasurement(i)) {
        throw sheet.error(i, "the row has no " + data.by + ", so its subject is unknown");
      } else if (!grouped || !sheet.isMissing(i, 1)) {
        rows.computeIfAbsent(grouped ? sheet.text(i, 1) : "", key -> new ArrayList<>()).add(i);
      }
    }
    rows.forEach((name, own) -> subjects.add(subject(name, own)));
    if (subjects.isEmpty()) {
      throw sheet.headerError("there is no measurement under the header");
    }
  }

  private Headings headings(Measurements data) {
    List<String> known = Lists.concat(List.of("t"), outputs, parameters);
    Map<String, String> needed = new LinkedHashMap<>(Map.of("t", "t"));
    if (grouped) {
      needed.put("", data.by);
    }
    data.columns.forEach((name, heading) -> needed.put(modelName(name, known), heading));
    known.removeAll(needed.keySet());
    // Subjects may be told apart by a parameter, such as their dose.
    if (grouped && parameters.contains(data.by) && known.remove(data.by)) {
      needed.put(data.by, data.by);
    }
    known.addAll(problem.controls());
    names.addAll(Lists.concat(needed.keySet(), known));
    return new Headings(
        List.copyOf(needed.values()),
        known,
        ("One line above the numbers must name the columns: " + String.join(", ", needed.values()))
            + (", and what was measured of " + String.join(", ", outputs))
            + ". For another heading, add --column NAME=HEADING");
  }

  /** The model's spelling of a name, such as σ for sigma, or t for time. */
  private static String modelName(String name, List<String> known) {
    String spelt = Greek.spelt(name.equals("time") ? "t" : name);
    var match = known.stream().filter(each -> Greek.spelt(each).equals(spelt)).findFirst();
    return match.orElseThrow(() -> Check.unknown("name for a column", name, known));
  }

  private boolean hasMeasurement(int row) {
    return outputs.stream().anyMatch(name -> !sheet.isMissing(row, names.indexOf(name)));
  }

  private Subject subject(String name, List<Integer> rows) {
    List<String> given = Lists.filter(parameters, each -> sheet.has(names.indexOf(each)));
    Map<String, Double> set = Lists.toMap(given, p -> constant(p, names.indexOf(p), rows));
    double horizon;
    try {
      horizon = problem.with(set).horizon();
    } catch (IllegalArgumentException e) {
      throw sheet.error(rows.get(0), String.valueOf(e.getMessage()));
    }
    List<Point> points = new ArrayList<>();
    int missing = 0;
    for (String output : outputs) {
      int column = names.indexOf(output);
      List<Point> own = new ArrayList<>();
      for (int row : sheet.has(column) ? rows : List.<Integer>of()) {
        if (sheet.isMissing(row, column)) {
          missing++;
        } else {
          own.add(new Point(output, time(row, horizon), value(output, row, column)));
        }
      }
      own.sort(Comparator.comparingDouble(Point::t).thenComparingDouble(Point::value));
      points.addAll(own);
    }
    return new Subject(name, set, points, missing);
  }

  /** The one value that a subject's rows give a parameter. */
  private double constant(String parameter, int column, List<Integer> rows) {
    List<Integer> filled = rows.stream().filter(row -> !sheet.isMissing(row, column)).toList();
    double value = sheet.number(filled.isEmpty() ? rows.get(0) : filled.get(0), column);
    for (int row : filled) {
      if (sheet.number(row, column) != value) {
        String advice = grouped ? "Mend it," : "Tell the subjects apart with --by HEADING,";
        throw sheet.error(
            row,
            ("the parameter " + parameter + " changes from " + Text.exact(value) + " to ")
                + (sheet.text(row, column) + ", but it must be constant within a subject. ")
                + (advice + " or rename the column"));
      }
    }
    return value;
  }

  private double time(int row, double horizon) {
    double t = sheet.number(row, 0);
    if (t < 0) {
      throw sheet.error(row, "t = " + sheet.text(row, 0) + " is before 0, where the model starts");
    } else if (t > horizon * (1 + Grid.TIME_TOLERANCE)) {
      throw sheet.error(
          row,
          ("t = " + sheet.text(row, 0) + " is after the horizon T = " + Text.exact(horizon))
              + ". Check the unit of time, or raise T");
    }
    return Math.min(t, horizon) + 0; // The sum turns −0 into 0.
  }

  private double value(String output, int row, int column) {
    double value = sheet.number(row, column);
    if (!residual.accepts(value)) {
      throw sheet.error(
          row,
          (output + " = " + sheet.text(row, column) + ", which the " + residual + " error cannot")
              + " take. Leave the cell empty, or use the absolute error");
    }
    return value;
  }
}
