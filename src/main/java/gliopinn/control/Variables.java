package gliopinn.control;

import gliopinn.internal.Check;
import java.util.List;
import org.hipparchus.analysis.differentiation.Gradient;

/** The time, states and controls at which a {@link Problem.Formula} is evaluated. */
public final class Variables {
  private final String[] names;
  private final Gradient[] values;
  private final double t;

  /** Whether a formula has asked for the time. */
  boolean timeRead;

  /** Which variables the formulas are differentiated by. */
  enum By {
    NOTHING,
    STATES,
    CONTROLS,
    BOTH
  }

  /** The point holds the time and then a value for each name, of which so many are states. */
  Variables(String[] names, double[] point, int states, By by) {
    this.names = names;
    t = point[0];
    values = new Gradient[names.length];
    int free =
        switch (by) {
          case NOTHING -> 0;
          case STATES -> states;
          case CONTROLS -> names.length - states;
          case BOTH -> values.length;
        };
    int first = by == By.CONTROLS ? states : 0;
    for (int i = 0; i < values.length; i++) {
      double value = point[1 + i];
      boolean varies = i >= first && i < first + free;
      values[i] =
          varies ? Gradient.variable(free, i - first, value) : Gradient.constant(free, value);
    }
  }

  /** The state or control of this name. The final cost sees only the states. */
  public Gradient get(String name) {
    for (int i = 0; i < values.length; i++) {
      if (names[i].equals(name)) {
        return values[i];
      }
    }
    throw Check.unknown("variable", name, List.of(names).subList(0, values.length));
  }

  /** The time. */
  public double t() {
    timeRead = true;
    return t;
  }

  /** A plain number, in the form that formulas work with. */
  public Gradient constant(double value) {
    return values[0].newInstance(value);
  }
}
