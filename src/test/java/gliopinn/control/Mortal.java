package gliopinn.control;

import gliopinn.ode.Ode;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.Trajectory;
import java.util.Map;
import java.util.concurrent.CancellationException;

/** A solver that is cut off once, at each solve in turn. */
final class Mortal implements OdeSolver {
  private final OdeSolver solver;
  private long diedAt = -1;

  Mortal(OdeSolver solver) {
    this.solver = solver;
  }

  @Override
  public Trajectory solve(Ode ode, long draw, boolean adjoint, double[] warmStart) {
    if (draw > diedAt) {
      diedAt = draw;
      throw new CancellationException();
    }
    return solver.solve(ode, draw, adjoint, warmStart);
  }

  @Override
  public Map<String, String> settings() {
    return solver.settings();
  }
}
