package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.internal.formula.Values;
import gliopinn.internal.language.Dose;
import gliopinn.internal.language.Unknowns;
import gliopinn.ode.Ode;
import gliopinn.ode.Stretch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;

/**
 * The sensitivity equations along a course: s′ = (∂f/∂x)·s + ∂f/∂θ, where s = ∂x/∂θ for a parameter
 * θ. They are linear, like the adjoint system, but run forward. s jumps where θ changes a dose, or
 * moves a time at which the rates jump.
 *
 * <p>One system holds several parameters, one s after another. Each s is multiplied by its θ,
 * unless that is 0, so that it has the units of the states.
 */
final class Variation {
  final double[] units;

  private final Course course;
  private final Unknowns unknowns;
  private final Values values;
  private final int from;
  private final int d;
  private final int size;

  /** By time: what is added to each s, and then to each rate from there on. */
  private final TreeMap<Double, double[]> kicks = new TreeMap<>();

  /** For the unknowns {@code from} to {@code to - 1}, up to a time. */
  Variation(Course course, Unknowns unknowns, int from, int to, double end) {
    this.course = course;
    this.unknowns = unknowns;
    this.from = from;
    Problem problem = course.formulas.problem;
    values = new Values(problem.changed);
    d = problem.initial.length;
    size = d * (to - from);
    units =
        unknowns.names.subList(from, to).stream()
            .mapToDouble(problem::get)
            .map(value -> value == 0 ? 1 : value)
            .toArray();
    for (int i = 0; i < size; i++) {
      kick(0, i, unknowns.slope(problem.model.states().get(i % d).initial(), from + i / d, values));
    }
    for (Dose dose : problem.model.doses()) {
      for (Dose.Given given : dose.given(values, problem.horizon())) {
        for (int k = 0; k < units.length && given.from() < end; k++) {
          enter(dose, given, k);
        }
      }
    }
  }

  private void kick(double t, int i, double amount) {
    if (amount != 0) {
      kicks.computeIfAbsent(t, key -> new double[2 * size])[i] += amount * units[i % size / d];
    }
  }

  private void enter(Dose statement, Dose.Given dose, int k) {
    Dose.Change change = statement.change(dose, values, e -> unknowns.slope(e, from + k, values));
    int state = course.formulas.problem.stateNames().indexOf(dose.state());
    int i = k * d + state;
    double t = dose.from();
    if (dose.to() > t) {
      double rate = dose.amount() / (dose.to() - t);
      kick(t, size + i, change.gain());
      kick(dose.to(), size + i, -change.gain());
      kick(t, i, -rate * change.from());
      if (dose.to() < course.formulas.problem.horizon()) {
        kick(dose.to(), i, rate * change.to());
      }
      return;
    }
    kick(t, i, change.gain());
    if (change.from() != 0) { // While a dose is late, the states follow the rates without it.
      double[] x = course.states.at(t + rounding());
      double[] with = course.formulas.rates(t, x, course.schedule.at(t));
      x[state] -= dose.amount();
      double[] without = course.formulas.rates(t, x, course.schedule.at(t));
      for (int j = 0; j < d; j++) {
        kick(t, k * d + j, (without[j] - with[j]) * change.from());
      }
    }
  }

  /** Times that are no further apart are one. */
  private double rounding() {
    return 1.01 * Grid.SAME * course.formulas.problem.horizon();
  }

  Ode system(double end) {
    Formulas formulas = course.formulas;
    Piece first = new Piece(0, new double[size], new double[size], 0).reaching(-1, 0);
    List<String> names = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      String state = formulas.problem.stateNames().get(i % d);
      names.add("the derivative of " + state + " by " + unknowns.names.get(from + i / d));
    }
    double[] kinks = formulas.kinks(course.schedule, course.schedule.kinks());
    return Ode.ofSlices(0, end, first.initial, first::at)
        .withNames(names)
        .withKinks(Grid.merge(kinks, course.starts))
        .withStretches(
            first,
            Arrays.stream(formulas.jumps(course.schedule, course.starts))
                .filter(t -> t < end)
                .toArray());
  }

  /** The equations from one kink to the next, on one branch of the course. */
  private final class Piece implements Stretch {
    private final double start;
    private final double[] initial;
    private final double[] inflow;
    private final int branch;

    Piece(double start, double[] initial, double[] inflow, int branch) {
      this.start = start;
      this.initial = initial;
      this.inflow = inflow;
      this.branch = branch;
    }

    @Override
    public double start() {
      return start;
    }

    @Override
    public double[] initial() {
      return initial;
    }

    @Override
    public Ode.Slice at(double t) {
      Formulas held =
          course.turns.isEmpty() ? course.formulas : course.turns.get(branch).regime().formulas;
      double[] slopes =
          held.of(Part.RATES_BY_UNKNOWNS).at(t, course.states.at(t), course.schedule.at(t));
      int width = slopes.length / d;
      return (s, rate, jacobian) -> {
        if (jacobian != null) {
          Arrays.fill(jacobian, 0);
        }
        for (int k = 0, i = 0; k < units.length; k++) {
          for (int row = 0; row < slopes.length; row += width, i++) {
            double sum = inflow[i] + slopes[row + d + from + k] * units[k];
            for (int j = 0; j < d; j++) { // A root is infinitely steep at 0, where s may be 0.
              sum += s[k * d + j] == 0 ? 0 : slopes[row + j] * s[k * d + j];
            }
            rate[i] = sum;
            if (jacobian != null) {
              System.arraycopy(slopes, row, jacobian, i * size + k * d, d);
            }
          }
        }
      };
    }

    @Override
    public Stretch pastKink(double t, double[] s) {
      return new Piece(t, s, inflow, branch).reaching(start + rounding(), t);
    }

    /** With the jumps that come after one time, and up to another. */
    Piece reaching(double done, double t) {
      double[] s = initial.clone();
      double[] flow = inflow.clone();
      int next = branch + 1;
      for (; next < course.turns.size() && course.starts[next] <= t + rounding(); next++) {
        course.turns.get(next).crossing().ifPresent(crossing -> cross(crossing, s));
      }
      for (double[] kick : kicks.subMap(done, false, t + rounding(), true).values()) {
        Arrays.setAll(s, i -> s[i] + kick[i]);
        Arrays.setAll(flow, i -> flow[i] + kick[size + i]);
      }
      return new Piece(t, s, flow, next - 1);
    }

    /** A threshold that comes earlier leaves the rates beyond it that much longer to act. */
    private void cross(Branch.Crossing crossing, double[] s) {
      double[] lead = crossing.lead();
      int own = lead.length - unknowns.names.size() + from;
      for (int k = 0; k < units.length; k++) {
        double earlier =
            Grid.dot(Arrays.copyOfRange(s, k * d, k * d + d), lead) + lead[own + k] * units[k];
        for (int j = 0; j < d; j++) {
          s[k * d + j] += crossing.rates()[j] * earlier;
        }
      }
    }
  }
}
