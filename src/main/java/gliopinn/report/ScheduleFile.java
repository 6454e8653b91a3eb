package gliopinn.report;

import gliopinn.control.Problem;
import gliopinn.control.Schedule;
import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads a schedule as spreadsheets, pandas, R and NumPy save it: a header that names t and each
 * control, then a row for each time. Whatever could be read in two ways is refused, with the line.
 */
public final class ScheduleFile {
  private ScheduleFile() {}

  /** The schedule in a file, checked against the problem's horizon and bounds. */
  public static Schedule read(Path file, Problem problem) {
    List<Problem.Control> controls = problem.controls();
    List<String> names = new ArrayList<>(List.of("t"));
    controls.forEach(control -> names.add(control.name()));
    Sheet sheet = Sheet.read(file, names);
    int count = sheet.rows.size();
    Decimals decimals = new Decimals(sheet);
    double[] times = new double[count];
    double[][] values = new double[controls.size()][count];
    for (int i = 0; i < count; i++) {
      Sheet.Row row = sheet.rows.get(i);
      times[i] = decimals.parse(row, 0);
      if (i == 0 && times[0] > 0) {
        throw sheet.error(
            row.line(), "the schedule starts at t = " + row.cells().get(0) + ", after 0");
      } else if (i > 0 && times[i] <= times[i - 1]) {
        throw sheet.error(
            row.line(),
            "times are out of order: t = "
                + row.cells().get(0)
                + " does not come after "
                + Text.exact(times[i - 1])
                + (times[i] == times[i - 1] ? ". For a jump, use two times close together" : ""));
      }
      for (int j = 0; j < values.length; j++) {
        values[j][i] = within(controls.get(j), decimals.parse(row, j + 1), sheet, row);
      }
    }
    String end = "t = " + Text.exact(times[count - 1]);
    String horizon = "T = " + Text.exact(problem.horizon());
    if (times[count - 1] < problem.horizon() * (1 - Grid.SAME)) {
      int line = sheet.rows.get(count - 1).line();
      throw sheet.error(line, "the schedule ends at " + end + ", before " + horizon);
    } else if (times[count - 1] > problem.horizon() * (1 + Grid.SAME)) {
      System.err.println("warning: " + file + " runs to " + end + "; it is used up to " + horizon);
    }
    Check.that(count > 1, file + " needs at least two rows");
    return Schedule.of(times, values).withName(String.valueOf(file.getFileName()));
  }

  private static double within(Problem.Control control, double value, Sheet sheet, Sheet.Row row) {
    double slack = Grid.SAME * (control.upper() - control.lower());
    if (value < control.lower() - slack || value > control.upper() + slack) {
      throw sheet.error(
          row.line(),
          control.name()
              + " = "
              + Text.exact(value)
              + " is outside its bounds, "
              + Text.exact(control.lower())
              + " to "
              + Text.exact(control.upper()));
    }
    return value;
  }
}
