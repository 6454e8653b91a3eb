package gliopinn.internal.optimize;

import gliopinn.internal.language.Model;
import gliopinn.internal.newton.FeasibleSet;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * What the rules that take Newton steps have in common: the loop of Algorithm 3 of arXiv
 * 2608.18974, with a stop that a failed search can cause, and the multipliers of the budgets.
 */
public abstract class NewtonRules implements DescentRules {
  /** Where a search has ended, and its step length; 0 if the schedule has stayed. */
  public record SearchResult(Iterate iterate, double length) {}

  protected final ReducedProblem reduced;
  protected FeasibleSet feasible;

  protected NewtonRules(ReducedProblem reduced, FeasibleSet feasible) {
    this.reduced = reduced;
    this.feasible = feasible;
  }

  /** Whether to stop at a state, perhaps after a search from it that has found nothing. */
  protected abstract Status stop(DescentState at, boolean searchFailed);

  /** The next iterate, or else the present one. */
  protected abstract SearchResult search(DescentState at);

  @Override
  public final FeasibleSet feasibleSet() {
    return feasible;
  }

  protected final DescentState iterate(
      DescentState at, int maxIterations, Consumer<DescentState> beforeStep) {
    while (stop(at, false) == Status.RUNNING) {
      if (at.k() == maxIterations) {
        return at.stopped(Status.MAX_ITERATIONS);
      }
      beforeStep.accept(at);
      SearchResult found = search(at);
      if (found.iterate == at.iterate() && stop(at, true) != Status.RUNNING) {
        return at.stopped(stop(at, true));
      }
      at = at.next(reduced, found.iterate, found.length);
    }
    return at.stopped(stop(at, false));
  }

  /** The multipliers of the budgets at a state. */
  protected final List<Multiplier> budgets(DescentState at) {
    List<Multiplier> all = new ArrayList<>();
    List<Model.Control> controls = at.iterate().problem().model.controls();
    double[] lambda = feasible.budgetMultipliers(at.controls(), feasible.averaged(at.gradient()));
    for (int j = 0; j < controls.size(); j++) {
      double value = lambda[j];
      controls.get(j).budgetConstraint().ifPresent(c -> all.add(new Multiplier("" + c, value)));
    }
    return all;
  }
}
