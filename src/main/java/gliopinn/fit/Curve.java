package gliopinn.fit;

import gliopinn.control.Response;
import gliopinn.fit.Subject.Point;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One measured state or shorthand of one subject, beside the fitted model. Its arrays are new for
 * each caller.
 *
 * @param subject the subject's name, which may be empty
 * @param name the model's name for it
 * @param times those of the measurements, in order
 * @param measured their values
 * @param residuals each measurement's residual, by the fit's kind of error
 * @param grid times from 0 to the last measurement, with one on either side of each jump
 * @param fitted the model on the grid
 * @param low the lower edge of a 95 % confidence band for the model, not for a new measurement; NaN
 *     if none
 * @param high its upper edge
 */
@SuppressWarnings("ArrayRecordComponent")
public record Curve(
    String subject,
    String name,
    double[] times,
    double[] measured,
    double[] residuals,
    double[] grid,
    double[] fitted,
    double[] low,
    double[] high) {

  static List<Curve> allOf(Identifiability analysis) {
    List<Curve> curves = new ArrayList<>();
    for (int s = 0, firstRow = 0; s < analysis.at.responses.size(); s++) {
      Subject subject = analysis.at.problem.subjects().get(s);
      for (String name : subject.points().stream().map(Point::output).distinct().toList()) {
        curves.add(of(analysis, subject, analysis.at.responses.get(s), name, firstRow));
        firstRow += curves.get(curves.size() - 1).times.length;
      }
    }
    return curves;
  }

  private static Curve of(
      Identifiability analysis, Subject subject, Response response, String name, int firstRow) {
    List<Point> points = subject.points().stream().filter(p -> p.output().equals(name)).toList();
    double[] grid = response.grid();
    double[] fitted = Arrays.stream(grid).map(t -> response.at(name, t)).toArray();
    double factor = analysis.halfWidthFactor(name);
    double[] low = new double[grid.length];
    double[] high = new double[grid.length];
    for (int i = 0; i < grid.length; i++) {
      var error = analysis.jacobian.standardError(response.derivatives(name, grid[i]));
      boolean hasBand = analysis.hasIntervals && error.isPresent();
      double halfWidth = hasBand ? factor * error.getAsDouble() : Double.NaN;
      low[i] = bandEdge(analysis.at.problem.residual(), fitted[i], -halfWidth);
      high[i] = bandEdge(analysis.at.problem.residual(), fitted[i], halfWidth);
    }
    double[] times = points.stream().mapToDouble(Point::t).toArray();
    double[] measured = points.stream().mapToDouble(Point::value).toArray();
    double[] residuals =
        Arrays.copyOfRange(analysis.at.plainResiduals, firstRow, firstRow + times.length);
    return new Curve(subject.name(), name, times, measured, residuals, grid, fitted, low, high);
  }

  /** Under the log error the band is symmetric in log y. */
  private static double bandEdge(Residual kind, double y, double offset) {
    return kind == Residual.LOG && y > 0 ? y * Math.exp(offset / y) : y + offset;
  }
}
