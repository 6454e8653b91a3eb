package gliopinn.fit;

import gliopinn.control.Problem;
import gliopinn.control.Response;
import gliopinn.control.Schedule;
import gliopinn.internal.Greek;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.sheet.Headings;
import gliopinn.internal.sheet.Sheet;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Refuses, or warns of, the columns of a table of measurements that may not mean what they seem to.
 */
final class ColumnChecks {
  /** In a name of so many letters or fewer, their case is part of the meaning, as in k and K. */
  private static final int SYMBOL_LENGTH = 2;

  /**
   * A control's column is the schedule if it is within this share of the largest value: rounding.
   */
  private static final double SAME_CONTROL = 5e-3;

  /** A row at a jump has the value on either side, which is read this share of T away. */
  private static final double BESIDE_JUMP = 1e-6;

  /** The headings by which NONMEM and its like mark doses, and values below a limit. */
  private static final String EVENTS = "(?i)AMT|EVID|MDV|ADDL", CENSORED = "(?i)CENS|BLO?Q|BQL";

  final List<String> warnings = new ArrayList<>();

  /** The heading of each column that was taken, unasked, for a name which it does not spell. */
  final Map<String, String> matched = new LinkedHashMap<>();

  private final Sheet sheet;
  private final List<String> names;
  private final Problem problem;

  /**
   * Given what each of the sheet's columns holds, and the names whose headings the user has given.
   */
  ColumnChecks(
      Sheet sheet,
      List<String> names,
      Set<String> given,
      Problem problem,
      List<String> parameters) {
    this.sheet = sheet;
    this.names = names;
    this.problem = problem;
    sheet.unused().forEach(this::checkUnused);
    for (int j : Lists.indices(names.size(), sheet::has)) {
      String name = names.get(j);
      var values =
          IntStream.range(0, sheet.rows())
              .mapToObj(i -> sheet.isMissing(i, j) || sheet.text(i, j).matches("[0.,]+"));
      if (parameters.contains(name)
          && sheet.heading(j).matches(EVENTS)
          && values.anyMatch(none -> none)) {
        checkUnused(sheet.heading(j));
      } else if (!given.contains(name)
          && !Greek.spelt(sheet.heading(j)).equals(Greek.spelt(name))) {
        matched.put(name, sheet.heading(j));
        checkCase(name, sheet.heading(j), parameters.contains(name));
      }
    }
  }

  private void checkUnused(String heading) {
    if (heading.matches(EVENTS)) {
      throw sheet.headerError(
          ("the column "
                  + heading
                  + " marks this as a table of events, as for NONMEM, whose doses cannot be read.")
              + " State them in the model, as in: dose 10 into x at 0. An amount or a time that"
              + " differs between subjects can be a parameter with a column. Then remove the rows"
              + " that are no measurements, and that column");
    } else if (heading.matches(CENSORED)) {
      throw sheet.headerError(
          ("the column "
                  + heading
                  + " marks values below the limit of detection, which least squares cannot use.")
              + " Leave their cells empty, or write a number such as half the limit, and remove"
              + " that column");
    } else if (Response.outputs(problem).keySet().stream()
        .anyMatch(x -> heading.replace(" ", "").equalsIgnoreCase(x + "(0)"))) {
      warnings.add(
          "the column "
              + heading
              + " is not used. To set a first value from it, make that a parameter, and add"
              + " --column NAME="
              + heading);
    }
  }

  /** A symbol in the other case may be something else, unless no heading begins in lower case. */
  private void checkCase(String name, String heading, boolean parameter) {
    if (Greek.letters(name).length() > SYMBOL_LENGTH || Headings.hasSameCase(heading, name)) {
      return;
    }
    String doubt =
        "the column "
            + heading
            + " may or may not be "
            + name
            + ", since the letter case differs. ";
    String cure = "If it is, add --column " + name + "=" + heading + "; if not, rename it";
    if (parameter || (name.equals("t") && !sheet.unused().isEmpty())) {
      throw sheet.headerError(
          doubt + cure + (parameter ? "" : ", or give the heading of the time in that way"));
    } else if (IntStream.range(0, names.size())
        .anyMatch(j -> sheet.heading(j).matches("\\p{Ll}.*"))) {
      warnings.add(
          "the column "
              + heading
              + " is taken for "
              + name
              + ", though the letter case differs. If it is something else, rename it");
    }
  }

  boolean has(String name) {
    return names.contains(name) && sheet.has(names.indexOf(name));
  }

  void checkNoColumnFor(List<String> parameters) {
    for (String name : names) {
      if (has(name) && parameters.stream().map(Greek::spelt).anyMatch(Greek.spelt(name)::equals)) {
        throw sheet.headerError(
            (name
                    + " is set twice: by --set, and by the column "
                    + sheet.heading(names.indexOf(name)))
                + ". Leave one out, or rename the column");
      }
    }
  }

  /**
   * Compares the controls' columns with the schedule. They are not taken for it unasked, since a
   * table does not say whether a control changes between its rows by steps or linearly.
   */
  void checkControls(Schedule schedule, boolean given) {
    double near = BESIDE_JUMP * problem.horizon();
    for (int c :
        Lists.indices(problem.controls().size(), each -> has(problem.controls().get(each)))) {
      String name = problem.controls().get(c);
      int j = names.indexOf(name);
      double tolerance = SAME_CONTROL * Grid.maxNorm(schedule.values(c));
      for (int i :
          Lists.indices(
              sheet.rows(), row -> !sheet.isMissing(row, 0) && !sheet.isMissing(row, j))) {
        double t = sheet.number(i, 0);
        double before = sheet.number(i, j) - schedule.at(Math.max(0, t - near))[c];
        double after = sheet.number(i, j) - schedule.at(Math.min(problem.horizon(), t + near))[c];
        if (before * after > 0 && Math.min(Math.abs(before), Math.abs(after)) > tolerance) {
          String both =
              "the table has "
                  + name
                  + " = "
                  + sheet.text(i, j)
                  + " at t = "
                  + sheet.text(i, 0)
                  + ", but the "
                  + (given ? "" : "default ")
                  + "schedule has "
                  + Text.digits(schedule.at(t)[c], 6);
          if (!given) {
            throw sheet.error(
                i,
                both
                    + ". Give the schedule of the measurements with --schedule, which may be this"
                    + " very file if the controls are linear between its rows. If they differ"
                    + " between subjects, make them parameters");
          }
          warnings.add(both + ". The schedule counts");
          break;
        }
      }
    }
  }
}
