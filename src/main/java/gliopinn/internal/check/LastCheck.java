package gliopinn.internal.check;

import gliopinn.internal.Text;
import gliopinn.internal.Vectors;
import gliopinn.internal.ocp.CostRange;
import gliopinn.internal.optimize.MeshError;
import java.util.Arrays;
import java.util.Optional;

/**
 * Decides whether an answer of the converged rules may be called converged. It knows only the
 * schedule and the choices that the user is given, and simulates the problem as it was written. The
 * answer fails if its cost is not that of the simulation, if a formula in Java jumps unseen, or if
 * its {@link Neighbourhood} has a better one. The {@link Trial} has already tested the constraints.
 */
public final class LastCheck {
  /** A decrease fails the check from this share of the cost: above all that a descent may leave. */
  private static final double DECREASE = 1e-4;

  /** Where the terms of the cost cancel, it counts as this share of them at least. */
  private static final double CANCELLATION = 1e-3;

  /** If J changes by under this share of its terms, a decrease is lost in the error of a solve. */
  private static final double RESOLUTION = 1e-8;

  private static final String UNRESOLVED =
      "J changes by so little of itself that no optimum can be confirmed. Take the large constant out of the cost, or out of its states";

  /** The relative error of J's sum, with the terms that cannot change. */
  private static final double ROUNDING = 1e-11;

  /** Why the answer fails; empty if it passes. */
  public final Optional<String> objection;

  /** What the cost's errors are relative to. */
  public final double scale;

  /**
   * Checks an answer.
   *
   * @param claimed J as the descent has it, with the user's sign
   * @param exact whether that is the integral itself, and not the trapezoid rule
   * @param steps the periods on which the controls are constant, or 0
   */
  public LastCheck(
      StatedProblem problem,
      Trial answer,
      CostRange range,
      double claimed,
      boolean exact,
      int steps) {
    double[] terms = answer.terms(exact).orElseThrow();
    double cost = problem.movable(terms);
    double sum = Vectors.sum(terms.length, i -> problem.fixedTerms[i] ? 0 : Math.abs(terms[i]));
    var nearby = new Neighbourhood(problem, answer, exact, steps);
    double size = Math.min(Math.max(Math.abs(cost), CANCELLATION * sum), range.spread(cost));
    scale = Math.max(size, nearby.largestChange());
    double whole = Arrays.stream(terms).sum();
    double allowed = MeshError.TOLERANCE * scale + ROUNDING * Math.abs(whole);
    // The descent follows the integral's gradient, so it cannot gain what the trapezoid rule is off
    // by.
    double least = DECREASE * scale + (exact ? 0 : Math.abs(whole - answer.exactCost()));
    objection =
        answer
            .javaThreshold()
            .or(() -> Optional.of(UNRESOLVED).filter(any -> scale < RESOLUTION * sum))
            .or(() -> Math.abs(claimed - whole) <= allowed ? Optional.empty() : unconfirmed(whole))
            .or(() -> improvable(scale > 0 ? nearby.decrease(least) : 0));
  }

  private static Optional<String> unconfirmed(double cost) {
    return Optional.of(
        ("the classical solver does not confirm this optimum: it finds J = " + Text.digits(cost, 6))
            + ". Try a more accurate solver");
  }

  private static Optional<String> improvable(double decrease) {
    return Optional.of(
            ("this is no optimum: a small change of it betters J by " + Text.digits(decrease, 2))
                + ". The formulas may jump or have a corner here. Smooth them, with tanh in place of a switch,"
                + " or try other starts or a more accurate solver")
        .filter(any -> decrease > 0);
  }
}
