package gliopinn.ode;

import gliopinn.internal.Text;

/** A solve that could not go on. The message says when, in which state, and what to try. */
public final class SolveException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** A failure with this message. */
  public SolveException(String message) {
    super(message);
  }

  /**
   * Finds out why a solver cannot advance from the states y at time t.
   *
   * @param ifStiff what this solver's user should try if the equations are only too fast
   */
  public static SolveException at(Ode ode, double t, double[] y, String ifStiff) {
    int d = y.length;
    double span = ode.end() - ode.start();
    double[] rate = new double[d];
    double[] jacobian = new double[d * d];
    ode.at(t).evaluate(y, rate, jacobian);
    String when = " at t = " + Text.digits(t, 6);
    double[] initial = ode.initial();
    double moment = 1e-7 * (t == ode.start() ? 1e-7 * span : t - ode.start());
    double[] ahead = y.clone();
    int fastest = 0;
    for (int i = 0; i < d; i++) {
      ahead[i] += Double.isFinite(rate[i]) ? moment * rate[i] : 0;
      if (Math.abs(jacobian[i * d + i]) > Math.abs(jacobian[fastest * d + fastest])) {
        fastest = i;
      }
    }
    double[] rateAhead = new double[d];
    ode.at(t + moment).evaluate(ahead, rateAhead, null);
    for (int i = 0; i < d; i++) {
      // A stiff state, or one whose rate has just jumped, can change as fast and yet stay small.
      double growth = (t - ode.start()) * rate[i] / y[i];
      boolean unchecked = (t - ode.start()) * jacobian[i * d + i] > -0.1 * growth;
      boolean steady = Math.abs(rateAhead[i] - rate[i]) < 1e-3 * Math.abs(rate[i]);
      boolean grown = Math.abs(y[i]) > 10 * Math.abs(initial[i]);
      if ((growth > 1e6 && grown && unchecked && !steady) || Math.abs(y[i]) > 1e90) {
        return new SolveException(
            (ode.names().get(i) + " blows up" + when)
                + (", where it has reached " + Text.digits(y[i], 3))
                + ". Check the signs in its equation, or shorten the horizon");
      }
    }
    for (int i = 0; i < d; i++) {
      if (!Double.isFinite(rate[i] + rateAhead[i])) {
        return notANumber("the rate of " + ode.names().get(i), when);
      }
    }
    for (int i = 0; i < d * d; i++) {
      if (!Double.isFinite(jacobian[i])) {
        return notANumber("a derivative of the rate of " + ode.names().get(i / d), when);
      }
    }
    ode.at(t).evaluate(ahead, rateAhead, null);
    for (int i = 0; i < d; i++) {
      double smoothly = 0;
      for (int j = 0; j < d; j++) {
        smoothly += Math.abs(jacobian[i * d + j] * (ahead[j] - y[j]));
      }
      if (rate[i] * rateAhead[i] < 0 && smoothly < 1e-3 * Math.abs(rate[i])) {
        return new SolveException(
            ("the rate of " + ode.names().get(i) + " jumps back and forth" + when)
                + ". Write that switch with if in a model's text, whose solvers can follow it");
      }
    }
    return new SolveException(
        "the equations are too stiff or change too fast"
            + when
            + ", most of all in "
            + ode.names().get(fastest)
            + ". "
            + ifStiff);
  }

  private static SolveException notANumber(String what, String when) {
    return new SolveException(
        what
            + " is NaN or infinite"
            + when
            + ". Look for a division by 0, or a logarithm, root or"
            + " fractional power of a value that reaches 0, and keep that value above 0");
  }
}
