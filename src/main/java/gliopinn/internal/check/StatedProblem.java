package gliopinn.internal.check;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import gliopinn.internal.formula.Values;
import gliopinn.internal.hybrid.StateSystem;
import gliopinn.internal.language.Model;
import gliopinn.internal.language.ModelConstraint;
import gliopinn.internal.language.StatedModel;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.CostRange;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.reduced.ConstraintFunctions;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import gliopinn.ode.Classical;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Simulates a problem as the user wrote it, under any schedule and values of its choices. */
public final class StatedProblem {
  /** The constant schedules that show how far the cost can change, as shares of the bounds. */
  private static final double[] LEVELS = {0.5, 0.15, 0.9};

  /** The choices move with them, by these shares of their values, where their ranges allow. */
  private static final double[] CHANGES = {0.5, -0.5, 0.2};

  /** The step of a difference quotient, and the share of its start that a choice of 0 counts as. */
  private static final double SMALL = 1e-3;

  final ControlProblem problem;
  final StatedModel stated;

  /** Which of the cost's terms nothing can change. */
  final boolean[] fixedTerms;

  private final ControlProblem simulated;
  private final double[] limits;

  /** The equations at the last values of the choices, which most simulations share. */
  private Map<String, Double> lastChosen = Map.of();

  private StateSystem system;
  private ConstraintFunctions constraints;

  public StatedProblem(ControlProblem problem) {
    this.problem = problem;
    stated = new StatedModel(problem.model);
    fixedTerms = stated.fixedTerms();
    boolean plain = problem.model.firstExtension().isEmpty();
    simulated = plain ? problem : problem.with(stated.model);
    Values values = new Values(problem.changed);
    limits =
        Vectors.map(stated.constraints, limit -> limit.sumOfTerms(problem.model::isFixed, values));
    system = new StateSystem(simulated);
    constraints = new ConstraintFunctions(system.compiled, simulated.model.controlNames(), limits);
  }

  /** The solution under a schedule, which is stretched to the horizon that these choices give. */
  public Trial simulate(Map<String, Double> chosen, NodalControls schedule) {
    if (!chosen.equals(lastChosen)) {
      system = new StateSystem(simulated.with(chosen));
      constraints =
          new ConstraintFunctions(system.compiled, simulated.model.controlNames(), limits);
      lastChosen = chosen;
    }
    NodalControls fitted = schedule.stretchedTo(system.problem.horizon);
    Iterate at = new ReducedProblem(system, Classical.solver()).states(fitted);
    return new Trial(this, chosen, at, constraints);
  }

  /** The size that constraint c has from the choices θ alone: Σ|θ·∂g/∂θ|, and at most its limit. */
  double sizeOfChoices(int c, Map<String, Double> chosen) {
    ModelConstraint limit = stated.constraints.get(c);
    double sum = 0;
    for (Model.Control choice : problem.model.choices()) {
      double value = values(chosen).of(problem.model.parameter(choice.name()));
      double size = Math.max(Math.abs(value), SMALL * size(problem.parameter(choice.name())));
      Map<String, Double> moved = new HashMap<>(chosen);
      moved.put(choice.name(), value + SMALL * size);
      double change =
          Math.abs(
              limit.sumOfTerms(e -> e.constant, values(moved))
                  - limit.sumOfTerms(e -> e.constant, values(chosen)));
      sum += Double.isFinite(change) ? change / SMALL : 0;
    }
    return limits[c] == 0 ? sum : Math.min(sum, Math.abs(limits[c]));
  }

  /** The values of the problem's parameters, with these chosen. */
  Values values(Map<String, Double> chosen) {
    Map<String, Double> all = new HashMap<>(problem.changed);
    all.putAll(chosen);
    return new Values(all);
  }

  /** The same within the bounds of the choices and the controls; empty if it cannot be solved. */
  Optional<Trial> attempt(Map<String, Double> chosen, NodalControls schedule) {
    Values values = values(chosen);
    List<Model.Control> choices = problem.model.choices();
    Map<String, Double> within = new LinkedHashMap<>();
    choices.forEach(
        c -> within.put(c.name(), clip(c, values, values.of(problem.model.parameter(c.name())))));
    Values now = values(within);
    double[][] u = clipped(within, schedule.values);
    try {
      problem.model.ranges().forEach(range -> range.check(now));
      return Optional.of(simulate(within, new NodalControls(schedule.times, u)));
    } catch (SolveException | IllegalArgumentException e) {
      return Optional.empty(); // It is outside the problem's domain.
    }
  }

  /** Controls within the bounds that these choices give. */
  double[][] clipped(Map<String, Double> chosen, double[][] u) {
    Values values = values(chosen);
    List<Model.Control> controls = problem.model.controls();
    return Vectors.rows(u.length, j -> Vectors.map(u[j], v -> clip(controls.get(j), values, v)));
  }

  private static double clip(Model.Control c, Values values, double value) {
    return Vectors.clamp(value, values.of(c.lower()), values.of(c.upper()));
  }

  /**
   * The problem that a descent minimises: without the terms of the cost that nothing can change,
   * and with the range of the rest over a few constant schedules.
   */
  public ControlProblem withCostRange() {
    NodalControls usual = NodalControls.constant(problem);
    List<Trial> trials = new ArrayList<>(attempt(Map.of(), usual).stream().toList());
    for (int k = 0; k < LEVELS.length; k++) {
      double level = LEVELS[k];
      double change = CHANGES[k];
      double[] u =
          Vectors.map(problem.controls, c -> c.finite().lower() + level * c.finite().range());
      var names = Lists.map(problem.model.choices(), Model.Control::name);
      var chosen =
          Lists.toMap(
              names, name -> problem.parameter(name) + change * size(problem.parameter(name)));
      attempt(chosen, new NodalControls(usual.times, Grid.sample(t -> u, usual.times)))
          .ifPresent(trials::add);
    }
    List<double[]> terms = trials.stream().flatMap(trial -> trial.terms(true).stream()).toList();
    if (terms.isEmpty()) {
      return problem;
    }
    double offset = Vectors.sum(fixedTerms.length, i -> fixedTerms[i] ? terms.get(0)[i] : 0);
    double[] costs = Vectors.map(terms, this::movable);
    double low = Doubles.min(costs);
    double high = Doubles.max(costs);
    double unknown = high > low ? 0 : Double.POSITIVE_INFINITY;
    Model less = offset == 0 ? problem.model : stated.lessFixedTerms(terms.get(0), problem.horizon);
    return problem.with(less, new CostRange(offset, low - unknown, high + unknown));
  }

  static double size(double value) {
    return value == 0 ? 1 : Math.abs(value);
  }

  /** The sum of those of the cost's terms that can change, with the sign that is minimised. */
  double movable(double[] terms) {
    return problem.sign() * Vectors.sum(terms.length, i -> fixedTerms[i] ? 0 : terms[i]);
  }
}
