package gliopinn.internal.language;

import com.google.common.primitives.Booleans;
import gliopinn.internal.Lists;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Fold;
import gliopinn.internal.formula.Op;
import gliopinn.internal.language.Model.Control;
import gliopinn.internal.language.Model.State;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * A model as it is simulated to judge a schedule: in the user's own time and variables, with each
 * choice a plain parameter. Only its integrals in constraints are added, as further states. Bounds
 * that a choice moves are constraints, and budgets are left to the caller.
 */
public final class StatedModel {
  public final Model model;

  /** For each constraint of that model, the same as the user wrote it. */
  public final List<ModelConstraint> constraints;

  private final Model original;

  public StatedModel(Model original) {
    this.original = original;
    constraints = new ArrayList<>(original.constraints());
    List<Control> controls = Lists.map(original.controls(), c -> fixed(c, Expr.variable(c.name())));
    original.choices().forEach(c -> fixed(c, original.parameter(c.name())));
    Map<String, State> integrals = new LinkedHashMap<>();
    Fold<Expr> asStates =
        Fold.using(
            (e, parts) -> {
              if (e.op != Op.INTEGRAL) {
                return e.withArgs(parts);
              }
              integrals.putIfAbsent("" + e, new State("" + e, Expr.ZERO, parts.get(0)));
              return Expr.variable("" + e);
            });
    var limits =
        Lists.map(constraints, l -> l.between(asStates.of(l.left()), asStates.of(l.right())));
    model =
        new Model(
            Lists.concat(original.states(), integrals.values()),
            controls,
            original.cost(),
            original.doses(),
            original.parameters(),
            List.of(),
            limits,
            List.of(),
            original.labels(),
            List.of());
  }

  private Control fixed(Control c, Expr subject) {
    boolean lower = original.isFixed(c.lower());
    boolean upper = original.isFixed(c.upper());
    if (!lower) {
      constraints.add(new ModelConstraint(subject, Op.AT_LEAST, c.lower(), !subject.constant));
    }
    if (!upper) {
      constraints.add(new ModelConstraint(subject, Op.AT_MOST, c.upper(), !subject.constant));
    }
    return new Control(
        c.name(),
        lower ? c.lower() : Statements.NO_LOWER,
        upper ? c.upper() : Statements.NO_UPPER,
        Optional.empty());
  }

  /**
   * For each of the cost's terms, the running ones first: whether no control and no choice can
   * change it, directly or through the states.
   */
  public boolean[] fixedTerms() {
    boolean freeHorizon = !original.isFixed(original.horizon());
    Set<String> moved = new HashSet<>(original.controlNames());
    original.choices().forEach(choice -> moved.add(choice.name()));
    for (Dose dose : original.doses()) {
      if (!dose.formulas().stream().allMatch(original::isFixed)) {
        moved.add(dose.state());
      }
    }
    Predicate<Expr> moves = f -> f.contains(e -> e.op == Op.EXTERNAL || moved.contains(e.name));
    for (int known = -1; known < moved.size(); ) {
      known = moved.size();
      for (State s : original.states()) {
        if (moves.test(s.rate()) || moves.test(s.initial()) || (freeHorizon && !s.rate().is(0))) {
          moved.add(s.name());
        }
      }
    }
    CostTerms terms = original.cost().terms();
    return Booleans.toArray(
        Lists.concat(
            Lists.map(terms.running(), term -> !freeHorizon && !moves.test(term)),
            Lists.map(terms.terminal(), moves.negate()::test)));
  }

  /** The original with each fixed term less its value, given those of all the terms. */
  public Model lessFixedTerms(double[] values, double horizon) {
    boolean[] fixed = fixedTerms();
    CostTerms terms = original.cost().terms();
    List<Expr> all = Lists.concat(terms.running(), terms.terminal());
    Expr[] sums = {Expr.ZERO, Expr.ZERO};
    for (int i = 0; i < all.size(); i++) {
      int part = i < terms.running().size() ? 0 : 1;
      Expr less = all.get(i).minus(Expr.number(values[i] / (part == 0 ? horizon : 1)));
      sums[part] = sums[part].plus(!fixed[i] ? all.get(i) : all.get(i).constant ? Expr.ZERO : less);
    }
    var cost = new Model.Cost(sums[0], sums[1], original.cost().maximized(), Optional.of(terms));
    return original.copy(original.states(), cost);
  }
}
