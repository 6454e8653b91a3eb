package gliopinn.internal.ocp;

import gliopinn.internal.Grid;
import gliopinn.internal.Vectors;
import gliopinn.internal.formula.AffineForm;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Tape;
import gliopinn.internal.formula.Values;
import gliopinn.internal.timeline.Timeline;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.hipparchus.analysis.differentiation.Gradient;
import org.jspecify.annotations.Nullable;

/**
 * Runs a tape at a problem's values, from any thread. Text formulas allocate nothing. Those written
 * in Java are called first, and their values and derivatives are copied to the tape's registers.
 */
public final class Evaluator {
  private static final double[] NONE = {};

  /** Where a limit at 0 is read: at the nearest of these that does not overflow in a power. */
  private static final double[] BESIDE_ZERO = {1e-60, 1e-25, 1e-12};

  /** A Java formula, and the register for its value and then for each derivative; 0 if unused. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Call(Function<Arguments, Gradient> formula, int[] registers) {}

  private final Tape tape;
  private final ThreadLocal<double[]> registers;
  private final List<String> names;
  private final Call[] calls;

  /** Java formulas are differentiated by the names {@code from} to {@code to - 1}. */
  private final int from;

  private final int to;

  /** Null if nothing jumps or is infused. */
  private final @Nullable Timeline timeline;

  private final int infusions;
  private final int firstInfusion;
  private final @Nullable Evaluator fallback;

  /**
   * For a {@link ControlProblem#tape}.
   *
   * @param timed whether a time at a jump should count as just after it
   * @param fallback is evaluated where this one gives NaN
   */
  public Evaluator(
      Tape tape,
      ControlProblem problem,
      Map<String, Double> parameters,
      boolean hasControls,
      boolean timed,
      @Nullable Evaluator fallback) {
    this.tape = tape;
    this.fallback = fallback;
    int states = problem.initial.length;
    infusions = problem.model.infusionNames().size();
    firstInfusion = 1 + problem.model.names().size() + states;
    timeline = timed && problem.timeline().hasJumpsOrInfusions() ? problem.timeline() : null;
    double[] fresh = tape.registers(new Values(parameters));
    registers = ThreadLocal.withInitial(fresh::clone);
    names = hasControls ? problem.model.names() : problem.model.stateNames();
    Map<String, Call> byName = new LinkedHashMap<>();
    boolean byStates = false;
    boolean byControls = false;
    for (Map.Entry<Integer, Expr> entry : tape.externals().entrySet()) {
      String name = entry.getValue().name;
      int variable = names.indexOf(entry.getValue().by);
      byStates |= variable >= 0 && variable < states;
      byControls |= variable >= states;
      var formula = Objects.requireNonNull(problem.javaFormulas.get(name));
      Call call = byName.computeIfAbsent(name, key -> new Call(formula, new int[1 + names.size()]));
      call.registers[1 + variable] = entry.getKey();
    }
    calls = byName.values().toArray(new Call[0]);
    from = byStates ? 0 : states;
    to = byControls ? names.size() : states;
  }

  /** The formulas' values at t, where z has the other variables. */
  public double[] at(double t, double[] z) {
    return at(t, z, NONE);
  }

  /** The same, where the other variables are those of a and then of b. */
  public double[] at(double t, double[] a, double[] b) {
    double[] values = new double[tape.outputCount()];
    evaluate(t, a, b, values, values.length, null);
    return values;
  }

  /**
   * The same for derivatives. One that is NaN, as 0·log 0 and ∞/∞ are, is read just above any
   * variables that are 0, which gives its limit if the singularity is removable.
   */
  public double[] limitsAt(double t, double[] a, double[] b) {
    double[] values = at(t, a, b);
    for (int i = 0; i < BESIDE_ZERO.length && Double.isNaN(Grid.dot(values, values)); i++) {
      double least = BESIDE_ZERO[i];
      DoubleUnaryOperator moved = x -> Math.abs(x) < least ? least : x;
      double[] beside = at(moved.applyAsDouble(t), Vectors.map(a, moved), Vectors.map(b, moved));
      Arrays.setAll(values, k -> Double.isNaN(values[k]) ? beside[k] : values[k]);
    }
    return values;
  }

  /** The same, with so many values written to one array and the rest to another. */
  void evaluate(
      double t, double[] a, double[] b, double[] first, int count, double @Nullable [] rest) {
    double[] r = registersAt(t);
    for (int i = 0; i < a.length; i++) {
      r[1 + i] = a[i];
    }
    for (int i = 0; i < b.length; i++) {
      r[1 + a.length + i] = b[i];
    }
    if (calls.length > 0) {
      callJava(r);
    }
    tape.run(r);
    tape.read(r, 0, count, first);
    if (rest != null) {
      tape.read(r, count, tape.outputCount(), rest);
    }
    if (fallback != null
        && Double.isNaN(Grid.dot(first, first) + (rest == null ? 0 : Grid.dot(rest, rest)))) {
      fallback.evaluate(t, a, b, first, count, rest);
    }
  }

  /** This thread's registers, with the time kept clear of the jumps, and the infusions there. */
  private double[] registersAt(double t) {
    double[] r = registers.get();
    r[0] = t;
    if (timeline != null) {
      int i = Grid.interval(timeline.breaks, t);
      r[0] = Grid.inside(t, timeline.breaks[i], timeline.breaks[i + 1]);
      System.arraycopy(timeline.infusions(i), 0, r, firstInfusion, infusions);
    }
    return r;
  }

  /** Enclosures of the formulas, none of them in Java, over a time without a jump and these z. */
  public AffineForm[] enclose(AffineForm time, AffineForm[] z) {
    AffineForm[] bands = Tape.affineForms(registersAt(time.center()));
    bands[0] = time;
    System.arraycopy(z, 0, bands, 1, z.length);
    return tape.enclose(bands);
  }

  private void callJava(double[] r) {
    Arguments arguments = new Arguments(names, r, from, to);
    for (Call call : calls) {
      Gradient value = call.formula.apply(arguments);
      int[] into = call.registers;
      if (into[0] > 0) {
        r[into[0]] = value.getValue();
      }
      for (int j = from; j < to; j++) {
        if (into[1 + j] > 0) {
          r[into[1 + j]] = value.getPartialDerivative(j - from);
        }
      }
    }
  }
}
