package gliopinn.fit;

import gliopinn.control.Response;
import gliopinn.fit.Subject.Point;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One measured state or shorthand of one subject, beside the fitted model. Its arrays are new for
 * each caller.
 *
 * @param subject the subject's name, which may be empty
 * @param name the model's name for it
 * @param times those of the measurements, in order
 * @param measured their values
 * @param residuals each less the model, by the fit's kind of error
 * @param grid times from 0 to the last measurement, with one on either side of each jump
 * @param fitted the model on the grid
 * @param low the lower edge of a 95 % band for the model, not for a new measurement; NaN if none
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

  static List<Curve> allOf(Verdict verdict) {
    List<Curve> curves = new ArrayList<>();
    int first = 0;
    for (int s = 0; s < verdict.at.responses.size(); s++) {
      Subject subject = verdict.at.task.subjects().get(s);
      for (String name : subject.points().stream().map(Point::output).distinct().toList()) {
        curves.add(of(verdict, subject, verdict.at.responses.get(s), name, first));
        first += curves.get(curves.size() - 1).times.length;
      }
    }
    return curves;
  }

  private static Curve of(
      Verdict verdict, Subject subject, Response response, String name, int first) {
    List<Point> points = subject.points().stream().filter(p -> p.output().equals(name)).toList();
    double[] grid = response.grid();
    double[] fitted = Arrays.stream(grid).map(t -> response.at(name, t)).toArray();
    double[] half =
        Arrays.stream(grid)
            .map(t -> verdict.reach * verdict.at.tangent().spread(response.slopes(name, t)))
            .map(width -> verdict.sound ? width : Double.NaN)
            .toArray();
    Residual kind = verdict.at.task.residual();
    return new Curve(
        subject.name(),
        name,
        points.stream().mapToDouble(Point::t).toArray(),
        points.stream().mapToDouble(Point::value).toArray(),
        Arrays.copyOfRange(verdict.at.residuals, first, first + points.size()),
        grid,
        fitted,
        edge(kind, fitted, half, -1),
        edge(kind, fitted, half, 1));
  }

  /** Under the log error the band is even about the logarithm. */
  private static double[] edge(Residual kind, double[] y, double[] half, int side) {
    return IntStream.range(0, y.length)
        .mapToDouble(
            i ->
                kind == Residual.LOG && y[i] > 0
                    ? y[i] * Math.exp(side * half[i] / y[i])
                    : y[i] + side * half[i])
        .toArray();
  }
}
