package gliopinn.control;

import gliopinn.control.Problem.Control;
import gliopinn.internal.Grid;
import gliopinn.internal.newton.Point;
import gliopinn.internal.newton.Saddle;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * Looks for a way down from a point where the gradient shows none: a saddle, a maximum, or a flat
 * start. The Hessian only proposes a direction. A solve has to confirm that the cost falls.
 */
final class Escape {
  /** The least gain that counts, as a share of the cost. */
  private static final double GAIN = 2e-6;

  private final Admissible admissible;
  private final Position at;
  private final Solves solve;
  private final Point point;
  private final ToDoubleFunction<Iterate> cost;
  private final double amount;
  private final double[][] from;

  /** How far each control may move at each node; 0 where the gradient holds it on a bound. */
  private final double[][] reach;

  private final boolean[] spent;

  /** Whether some control is free over three nodes in a row, and whether one idles on a bound. */
  private boolean free;

  private boolean idle;

  Escape(Admissible admissible, Position at, Solves solve) {
    this(admissible, at, solve, at.point(0), at.size(), iterate -> iterate.cost);
  }

  /** For any cost of this size, which a Newton step would take as this point. */
  Escape(
      Admissible admissible,
      Position at,
      Solves solve,
      Point point,
      double size,
      ToDoubleFunction<Iterate> cost) {
    this.point = point;
    this.cost = cost;
    this.admissible = admissible;
    this.at = at;
    this.solve = solve;
    amount = GAIN * size;
    from = at.controls();
    reach = new double[from.length][from[0].length];
    spent = new boolean[from.length];
    List<Control> nearby = admissible.nearby(from);
    double[] prices = admissible.prices(from, point.gradient());
    double horizon = solve.formulas.problem.horizon();
    for (int j = 0; j < from.length; j++) {
      Control c = nearby.get(j);
      spent[j] = prices[j] * (c.upper() - c.lower()) * horizon > amount;
      double idling = 0;
      for (int i = 0, run = 0; i < from[j].length; i++) {
        boolean bound = from[j][i] <= c.lower() || from[j][i] >= c.upper();
        double pull =
            Math.abs(point.gradient()[j][i] + prices[j]) * (c.upper() - c.lower()) * horizon;
        reach[j][i] = bound && pull > amount ? 0 : c.upper() - c.lower();
        run = reach[j][i] > 0 ? run + 1 : 0;
        free |= run > 2 || run == from[j].length;
        idling += bound && reach[j][i] > 0 ? admissible.weights[i] : 0;
      }
      idle |= idling > 0.05 * horizon;
    }
  }

  /** A schedule that costs less, if one is found. */
  Optional<Iterate> find() {
    Optional<Iterate> found = free ? alongCurvature() : Optional.empty();
    boolean level =
        Math.abs(at.iterate().cost - at.history().get(0)) <= amount
            && Arrays.stream(from).allMatch(u -> Arrays.stream(u).allMatch(v -> v == u[0]));
    // The gradient may not see a jump of a formula in Java, or one that the controls place.
    boolean blind =
        !solve.formulas.problem.given.isEmpty()
            || at.iterate().course.turns.stream()
                .anyMatch(turn -> turn.crossing().filter(Branch.Crossing::byControls).isPresent());
    for (int j = -1; found.isEmpty() && (level || idle || blind) && j < from.length; j++) {
      double[][] shift = new double[from.length][from[0].length];
      List<Control> nearby = admissible.nearby(from);
      for (int k = 0; k < from.length; k++) { // All the controls together, and then each alone.
        if (k == j || (j < 0 && from.length > 1)) {
          Arrays.fill(shift[k], nearby.get(k).upper() - nearby.get(k).lower());
          shift[k] = level ? shift[k] : reach[k];
        }
      }
      found = level || idle ? along(shift, 1, 1e-7) : along(shift, 3e-3, 1e-4);
    }
    solve.takeFailure(); // These were no steps of the descent.
    return found;
  }

  private Optional<Iterate> alongCurvature() {
    if (!ConvergedDescent.isAffordable(at)) {
      idle = true;
      return Optional.empty();
    }
    return Saddle.at(admissible.limits(), solve.formulas, point, reach, spent, amount)
        .flatMap(s -> along(s.direction(), 1, Math.max(1e-9, Math.sqrt(-2 * amount / s.bend()))));
  }

  /** Tries ever shorter steps, both ways, and takes the best of the first length that gains. */
  private Optional<Iterate> along(double[][] direction, double longest, double shortest) {
    Iterate best = at.iterate();
    double here = cost.applyAsDouble(best);
    double least = here;
    double noise = 0; // A cost of 0 has no size but what a longer step makes of it.
    for (double step = longest; step >= shortest; step /= 5) {
      double rise = 0;
      for (int sign = 1; sign >= -1; sign -= 2) {
        double[][] moved =
            admissible.project(admissible.levelled(Grid.plus(from, sign * step, direction)));
        Optional<Iterate> tried =
            Arrays.deepEquals(moved, from) ? Optional.empty() : solve.trial(at.iterate(), moved);
        double there = tried.isPresent() ? cost.applyAsDouble(tried.get()) : here;
        best = there < least ? tried.orElseThrow() : best;
        least = there < least ? there : least;
        rise = Math.max(rise, there - here);
      }
      if (least < here - Math.max(amount, noise)) {
        return Optional.of(best);
      }
      noise = amount > 0 ? 0 : 1e-9 * rise;
    }
    return Optional.empty();
  }
}
