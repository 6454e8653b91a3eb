package gliopinn.fit;

import gliopinn.internal.Steps;

/** Bounds a part of a fit by counted work, so that it ends alike on any machine. For one thread. */
final class Budget {
  /** The values of θ for one start with its restarts. NIST's hardest problems take about half. */
  private static final int POINTS = 5_000;

  /** The solver's steps for the same, which take some seconds on a small model. */
  private static final long STEPS = 500_000;

  /** A larger model gets so many times the steps that its first point took. */
  private static final int TIMES_THE_FIRST = 1_000;

  /** One end of an interval gets this fraction, since its fits start next to their answers. */
  private static final int PROFILE_DIVISOR = 5;

  private final long began = Steps.taken();
  private final int maxPoints;
  private final long maxSteps;
  private int points;

  private Budget(Evaluation at, int divisor) {
    maxPoints = POINTS / divisor;
    maxSteps = Math.max(STEPS, TIMES_THE_FIRST * at.problem.stepsAtStart()) / divisor;
  }

  static Budget ofSearch(Evaluation at) {
    return new Budget(at, 1);
  }

  /** For a profile that makes each of its fits from so many starts. */
  static Budget ofProfile(Evaluation at, int starts) {
    return new Budget(at, Math.max(1, PROFILE_DIVISOR / starts));
  }

  /** Solves at θ, warm-started from another point. */
  Evaluation evaluate(Evaluation nearby, double[] theta) {
    points++;
    return nearby.at(theta);
  }

  boolean isSpent() {
    return points >= maxPoints || Steps.taken() - began >= maxSteps;
  }

  /** As in "its budget of …". */
  @Override
  public String toString() {
    return points >= maxPoints ? maxPoints + " trials" : maxSteps + " steps of the solver";
  }
}
