package gliopinn.ode;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import java.util.List;

/** The classical solver's steps, in increasing time, as one solution. */
final class Dense implements Trajectory {
  private final List<Step> steps;
  private final double[] knots;
  private final List<Stretch> stretches;

  Dense(List<Step> steps, double[] knots, List<Stretch> stretches) {
    this.steps = steps;
    this.knots = knots;
    this.stretches = stretches;
  }

  @Override
  public double[] at(double t) {
    Check.solvedAt(t, knots[0], knots[steps.size()]);
    return steps.get(Grid.interval(knots, t)).at(t);
  }

  @Override
  public double[] knots() {
    return knots.clone();
  }

  @Override
  public List<Stretch> stretches() {
    return stretches;
  }
}
