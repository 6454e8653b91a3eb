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
    double[] ahead = y.clone();
    int fastest = 0;
    for (int i = 0; i < d; i++) {
      boolean growing = y[i] * rate[i] * span > 0 || !Double.isFinite(rate[i]);
      boolean sudden = Math.abs(rate[i] * span) > 1e6 * Math.abs(y[i]);
      boolean grown = t != ode.start() && Math.abs(y[i]) > 10 * Math.abs(initial[i]);
      if (growing && ((sudden && grown) || Math.abs(y[i]) > 1e90)) {
        return new SolveException(
            ode.names().get(i)
                + " blows up"
                + when
                + ", where it has reached "
                + Text.digits(y[i], 3)
                + ". Check the signs in its equation, or shorten the horizon");
      }
      ahead[i] += Double.isFinite(rate[i]) ? 1e-7 * span * rate[i] : 0;
      if (Math.abs(jacobian[i * d + i]) > Math.abs(jacobian[fastest * d + fastest])) {
        fastest = i;
      }
    }
    double[] rateAhead = new double[d];
    ode.at(t + 1e-7 * span).evaluate(ahead, rateAhead, null);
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
