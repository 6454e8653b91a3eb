package gliopinn.control;

import gliopinn.internal.Grid;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * The paper's Algorithm 3 with its Table 3, either as printed or as its published numbers were
 * made. The published runs step along w·g, the gradient by the nodal values, and measure it without
 * weights. Both compare the fall in cost with the whole gradient, even the part that the bounds cut
 * off, which is why both stop before the optimum.
 */
record ArmijoRules(Admissible admissible, boolean published) implements Rules {
  private static final double ARMIJO = 1e-3;
  private static final double[] STEPS = {1, 0.5, 0.25};
  private static final double STABLE_CHANGE = 1e-6;
  private static final int STABLE_ITERATIONS = 3;

  @Override
  public boolean nodal() {
    return true;
  }

  @Override
  public double[][] project(double[][] values) {
    return published ? admissible.projectAsPublished(values) : admissible.project(values);
  }

  @Override
  public Iterate step(
      List<Double> history,
      Iterate current,
      Sensitivity sensitivity,
      Function<double[][], Optional<Iterate>> trial) {
    double[][] gradient = sensitivity.direction();
    double[][] direction = Grid.copy(gradient);
    double squared = published ? 0 : admissible.inner(gradient, gradient);
    for (int j = 0; published && j < direction.length; j++) {
      for (int i = 0; i < direction[j].length; i++) {
        direction[j][i] *= admissible.weights[i];
      }
      squared += Grid.dot(direction[j], direction[j]);
    }
    for (double step : STEPS) {
      Optional<Iterate> next =
          trial.apply(project(Admissible.plus(current.schedule.values, -step, direction)));
      if (next.isPresent() && next.get().cost - current.cost <= -ARMIJO * step * squared) {
        return next.get();
      }
    }
    return current;
  }

  @Override
  public Stop stop(List<Double> history, double[][] values, double[][] gradient, boolean stuck) {
    int k = history.size() - 1;
    boolean stable = k > STABLE_ITERATIONS;
    for (int j = 0; stable && j < STABLE_ITERATIONS; j++) {
      stable = Math.abs(history.get(k - j) - history.get(k - j - 1)) < STABLE_CHANGE;
    }
    return stable ? Stop.STABLE_COST : Stop.RUNNING;
  }
}
