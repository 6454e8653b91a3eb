package gliopinn.pinn;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import gliopinn.ode.SolveException;
import gliopinn.ode.Trajectory;
import java.util.Arrays;

/** A user's function and its derivative on one window, each taken on this side of the edges. */
record GivenPiece(double from, double to, Trajectory states, Trajectory derivative, int d)
    implements Piece {

  @Override
  public double[] at(double t) {
    return value(states, t);
  }

  @Override
  public void evaluate(double[] times, double[] y, double[] dy) {
    for (int i = 0; i < times.length; i++) {
      System.arraycopy(value(states, times[i]), 0, y, i * d, d);
      System.arraycopy(value(derivative, times[i]), 0, dy, i * d, d);
    }
  }

  private double[] value(Trajectory f, double t) {
    double[] value = f.at(Grid.inside(t, from, to));
    if (!Arrays.stream(value).allMatch(Double::isFinite)) {
      throw new SolveException(
          "the approximation or its derivative is not finite at t = " + Text.digits(t, 6));
    }
    Check.range("the number of its states", value.length, d, d);
    return value.clone();
  }
}
