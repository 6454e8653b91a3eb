package gliopinn.control;

import gliopinn.internal.optimize.Status;

/** Why a descent stopped. */
public enum Stop {
  /** No small change helps, and a simulation of the problem as it was written confirms that. */
  CONVERGED,
  /** It ended at a point that is not shown to be an optimum; the warnings say why. */
  STALLED,
  /** The paper's rule: the cost changed by less than 1e-6 three times in a row. */
  STABLE_COST,
  /** The limit on iterations was reached. */
  MAX_ITERATIONS,
  /** It has not stopped: this is a stored run that can be resumed. */
  RUNNING;

  /** The name used in JSON and in tables, such as {@code stable-cost}. */
  @Override
  public String toString() {
    return Status.valueOf(name()).toString();
  }
}
