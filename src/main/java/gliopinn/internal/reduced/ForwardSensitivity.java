package gliopinn.internal.reduced;

import gliopinn.internal.Grid;
import gliopinn.internal.Vectors;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Values;
import gliopinn.internal.hybrid.Arc;
import gliopinn.internal.language.Dose;
import gliopinn.internal.language.SensitivityModel;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.DerivativeBlock;
import gliopinn.internal.ocp.Evaluator;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.ode.Ode;
import gliopinn.ode.Stretch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;

/**
 * The forward sensitivity equations s′ = (∂f/∂x)·s + ∂f/∂θ, where s = ∂x/∂θ for a parameter θ. s
 * jumps where θ changes a dose, and at an event by its saltation matrix. See Galán, Feehery and
 * Barton, Parametric Sensitivity Functions for Hybrid Discrete/Continuous Systems, 1999.
 *
 * <p>One system holds several parameters, one s after another. Each s is multiplied by its θ,
 * unless that is 0, so that it has the units of the states.
 */
public final class ForwardSensitivity {
  /** What each s is multiplied by. */
  public final double[] scales;

  private final ForwardSolution forward;
  private final ControlProblem problem;
  private final SensitivityModel unknowns;
  private final Values values;
  private final int from;
  private final int d;
  private final int size;

  /** By time: the jump of each s, and then that of its forcing by infusions. */
  private final TreeMap<Double, double[]> jumps = new TreeMap<>();

  /** For the unknowns {@code from} to {@code to - 1}, up to a time. */
  public ForwardSensitivity(
      ForwardSolution forward, SensitivityModel unknowns, int from, int to, double end) {
    forward.checkEvents();
    forward.checkJavaFormulas();
    this.forward = forward;
    this.unknowns = unknowns;
    this.from = from;
    problem = forward.system.problem;
    values = new Values(problem.changed);
    d = problem.initial.length;
    size = d * (to - from);
    double[] present = Vectors.map(unknowns.names.subList(from, to), problem::parameter);
    scales = Vectors.map(present, value -> value == 0 ? 1 : value);
    for (int i = 0; i < size; i++) {
      Expr first = problem.model.states().get(i % d).initial();
      jump(0, i, unknowns.derivative(first, from + i / d, values));
    }
    for (Dose dose : problem.model.doses()) {
      for (Dose.Event given : dose.events(values, problem.horizon)) {
        for (int k = 0; k < scales.length && given.from() < end; k++) {
          addDose(dose, given, k);
        }
      }
    }
  }

  private void jump(double t, int i, double amount) {
    if (amount != 0) {
      jumps.computeIfAbsent(t, key -> new double[2 * size])[i] += amount * scales[i % size / d];
    }
  }

  private void addDose(Dose statement, Dose.Event dose, int k) {
    Dose.Sensitivity change =
        statement.sensitivity(dose, values, e -> unknowns.derivative(e, from + k, values));
    int state = problem.model.stateNames().indexOf(dose.state());
    int i = k * d + state;
    double t = dose.from();
    if (dose.to() > t) {
      double rate = dose.amount() / (dose.to() - t);
      jump(t, size + i, change.size());
      jump(dose.to(), size + i, -change.size());
      jump(t, i, -rate * change.from());
      if (dose.to() < problem.horizon) {
        jump(dose.to(), i, rate * change.to());
      }
      return;
    }
    jump(t, i, change.size());
    if (change.from() != 0) { // While a dose is late, the states follow the rates without it.
      double[] x = forward.states.at(t + forward.timeTolerance());
      double[] with = forward.system.compiled.rates(t, x, forward.schedule.at(t));
      x[state] -= dose.amount();
      double[] without = forward.system.compiled.rates(t, x, forward.schedule.at(t));
      for (int j = 0; j < d; j++) {
        jump(t, k * d + j, (without[j] - with[j]) * change.from());
      }
    }
  }

  /** The equations from 0 to a time. */
  public Ode ode(double end) {
    Piece first = new Piece(this, 0, new double[size], new double[size], 0).across(-1, 0);
    List<String> names = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      String state = problem.model.stateNames().get(i % d);
      names.add("the derivative of " + state + " by " + unknowns.names.get(from + i / d));
    }
    NodalControls u = forward.schedule;
    double[] jumpTimes = forward.system.jumps(u, forward.starts);
    return Ode.of(0, end, first.initial, first::at)
        .withNames(names)
        .withKinks(Grid.merge(forward.system.kinks(u, u.kinks()), forward.starts))
        .withStretches(first, Arrays.stream(jumpTimes).filter(t -> t < end).toArray());
  }

  /** s′ on an arc, with the forcing by infusions. */
  private Ode.Slice rates(double t, int arc, double[] forcing) {
    Evaluator derivatives = forward.onArc(arc).of(DerivativeBlock.RATES_BY_UNKNOWNS);
    double[] df = derivatives.limitsAt(t, forward.states.at(t), forward.schedule.at(t));
    int width = df.length / d;
    return (s, rate, jacobian) -> {
      if (jacobian != null) {
        Arrays.fill(jacobian, 0);
      }
      for (int k = 0, i = 0; k < scales.length; k++) {
        for (int row = 0; row < df.length; row += width, i++) {
          double sum = forcing[i] + df[row + d + from + k] * scales[k];
          for (int j = 0; j < d; j++) { // A root has an infinite derivative at 0, where s may be 0.
            sum += s[k * d + j] == 0 ? 0 : df[row + j] * s[k * d + j];
          }
          rate[i] = sum;
          if (jacobian != null) {
            System.arraycopy(df, row, jacobian, i * size + k * d, d);
          }
        }
      }
    };
  }

  /** Takes s across an event: it gains Δf times the derivative by θ of the event's advance. */
  private void cross(Arc.Crossing crossing, double[] s) {
    double[] advance = crossing.timeAdvance();
    int own = advance.length - unknowns.names.size() + from;
    for (int k = 0; k < scales.length; k++) {
      double earlier =
          Grid.dot(Arrays.copyOfRange(s, k * d, k * d + d), advance) + advance[own + k] * scales[k];
      for (int j = 0; j < d; j++) {
        s[k * d + j] += crossing.rateJump()[j] * earlier;
      }
    }
  }

  /** The equations from one kink to the next, on one arc. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Piece(
      ForwardSensitivity of, double start, double[] initial, double[] forcing, int arc)
      implements Stretch {
    @Override
    public Ode.Slice at(double t) {
      return of.rates(t, arc, forcing);
    }

    @Override
    public Stretch pastKink(double t, double[] s) {
      return new Piece(of, t, s, forcing, arc).across(start + of.forward.timeTolerance(), t);
    }

    /** With the jumps that come after one time, and up to another. */
    Piece across(double done, double t) {
      double[] s = initial.clone();
      double[] infused = forcing.clone();
      double until = t + of.forward.timeTolerance();
      int next = arc + 1;
      for (; next < of.forward.arcs.size() && of.forward.starts[next] <= until; next++) {
        of.forward.arcs.get(next).crossing().ifPresent(crossing -> of.cross(crossing, s));
      }
      for (double[] jump : of.jumps.subMap(done, false, until, true).values()) {
        Arrays.setAll(s, i -> s[i] + jump[i]);
        Arrays.setAll(infused, i -> infused[i] + jump[s.length + i]);
      }
      return new Piece(of, t, s, infused, next - 1);
    }
  }
}
