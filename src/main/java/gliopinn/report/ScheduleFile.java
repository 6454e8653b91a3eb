package gliopinn.report;

import gliopinn.control.Problem;
import gliopinn.control.Response;
import gliopinn.control.Schedule;
import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.Warnings;
import gliopinn.internal.sheet.Headings;
import gliopinn.internal.sheet.Sheet;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/**
 * Reads a schedule as spreadsheets, pandas, R and NumPy save it: a header that names t and each
 * control, then a row for each time, and two for a jump. It may be text or an .xlsx workbook.
 * Whatever could be read in two ways is refused, with the line.
 */
public final class ScheduleFile {
  private ScheduleFile() {}

  /** The schedule in a file, checked against the problem's horizon and bounds. */
  public static Schedule read(Path file, Problem problem) {
    List<String> controls = problem.controls();
    Set<String> outputs = Response.outputs(problem).keySet();
    Sheet sheet = Sheet.read(file, Headings.of(Lists.concat(List.of("t"), controls), outputs));
    int count = sheet.rows();
    double[] times = new double[count];
    double[][] values = new double[controls.size()][count];
    for (int i = 0; i < count; i++) {
      times[i] = sheet.number(i, 0);
      String time = "t = " + sheet.text(i, 0);
      if (i == 0 && times[0] > 0) {
        throw sheet.error(i, "the schedule starts at " + time + ", after 0");
      } else if (i > 0 && times[i] < times[i - 1]) {
        String previous = Text.exact(times[i - 1]);
        throw sheet.error(
            i, "times are out of order: " + time + " does not come after " + previous);
      } else if (i > 1 && times[i] == times[i - 2]) {
        throw sheet.error(i, time + " comes three times. A jump has two rows: before, and after");
      }
      for (int j = 0; j < values.length; j++) {
        values[j][i] = checkBounds(problem, controls.get(j), sheet.number(i, j + 1), sheet, i);
      }
    }
    String end = "t = " + Text.exact(times[count - 1]);
    String horizon = "T = " + Text.exact(problem.horizon());
    // A descent fits its start to a horizon and bounds that it chooses, and checks the rest itself.
    boolean fixed = problem.choices().isEmpty();
    if (fixed && times[count - 1] < problem.horizon() * (1 - Grid.TIME_TOLERANCE)) {
      throw sheet.error(count - 1, "the schedule ends at " + end + ", before " + horizon);
    } else if (!problem.choices().contains("T")
        && times[count - 1] > problem.horizon() * (1 + Grid.TIME_TOLERANCE)) {
      Warnings.print(file + " runs to " + end + "; it is used up to " + horizon);
    }
    Check.that(count > 1, file + " needs at least two rows");
    return Schedule.of(times, values).withName(String.valueOf(file.getFileName()));
  }

  private static double checkBounds(Problem problem, String name, double u, Sheet sheet, int row) {
    double[] bounds = problem.bounds(name);
    double range = bounds[1] - bounds[0];
    double tolerance = Grid.TIME_TOLERANCE * (Double.isFinite(range) ? range : Math.abs(u));
    if (problem.choices().isEmpty() && (u < bounds[0] - tolerance || u > bounds[1] + tolerance)) {
      String both = Text.exact(bounds[0]) + " to " + Text.exact(bounds[1]);
      throw sheet.error(row, name + " = " + Text.exact(u) + " is outside its bounds, " + both);
    }
    return u;
  }
}
