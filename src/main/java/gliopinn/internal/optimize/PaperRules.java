package gliopinn.internal.optimize;

import gliopinn.algorithm.ProjectedDescent;
import gliopinn.algorithm.ReducedCost;
import gliopinn.internal.newton.FeasibleSet;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** Runs the paper's {@link ProjectedDescent} on a {@link ReducedProblem}. */
public record PaperRules(
    ReducedProblem reduced, FeasibleSet feasibleSet, ProjectedDescent algorithm)
    implements DescentRules {

  @Override
  public DescentState begin(NodalControls start) {
    return DescentState.first(reduced, feasibleSet, start.values);
  }

  @Override
  public Outcome descend(DescentState from, int maxIterations, Monitor monitor) {
    Cost cost = new Cost(from);
    boolean stable = algorithm.descend(cost, maxIterations, () -> monitor.beforeStep(cost.at));
    monitor.reached(cost.at);
    return outcome(cost.at.stopped(stable ? Status.STABLE_COST : Status.MAX_ITERATIONS));
  }

  @Override
  public Outcome outcome(DescentState at) {
    return Outcome.of(reduced, at, List.of());
  }

  private final class Cost implements ReducedCost {
    private DescentState at;
    private Optional<Iterate> trial = Optional.empty();

    Cost(DescentState from) {
      at = from;
    }

    @Override
    public double[][] controls() {
      return at.controls();
    }

    @Override
    public double[][] gradient() {
      return at.gradient();
    }

    @Override
    public List<Double> history() {
      return at.history();
    }

    @Override
    public OptionalDouble trial(double[][] controls) {
      trial = reduced.trial(at.iterate(), controls);
      return trial.stream().mapToDouble(iterate -> iterate.cost).findAny();
    }

    @Override
    public void advance(double gamma) {
      Iterate next = gamma == 0 ? at.iterate() : trial.orElseThrow();
      // A resumed run knows its states only at the nodes, and its events not at all.
      boolean lost = next.problem().isHybrid() && next.trajectory.knots().length == 0;
      at = at.next(reduced, lost ? reduced.states(next.schedule, next) : next, gamma);
    }
  }
}
