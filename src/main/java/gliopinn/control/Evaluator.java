package gliopinn.control;

import gliopinn.control.Variables.By;
import gliopinn.internal.Grid;
import gliopinn.internal.formula.Band;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Tape;
import gliopinn.internal.formula.Values;
import gliopinn.internal.timeline.Timeline;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hipparchus.analysis.differentiation.Gradient;
import org.jspecify.annotations.Nullable;

/**
 * Runs a tape at a problem's values, from any thread. Text formulas allocate nothing. Those written
 * in Java are called first, and their values and derivatives handed to the tape.
 */
final class Evaluator {
  /** A Java formula, and the register for its value and then for each derivative; 0 if unused. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Call(Problem.Formula formula, int[] registers) {}

  private final Tape tape;
  private final ThreadLocal<double[]> registers;
  private final String[] names;
  private final int states;
  private final Call[] calls;
  private final By by;

  /** Null if nothing jumps or is infused. */
  private final @Nullable Timeline timeline;

  private final int infusions;
  private final int firstInfusion;
  private final @Nullable Evaluator standIn;

  /**
   * The tape has the problem's {@link Problem#variables}.
   *
   * @param timed whether a time at a jump should count as just after it
   * @param standIn is asked where this one gives NaN
   */
  Evaluator(
      Tape tape,
      Problem problem,
      Map<String, Double> parameters,
      boolean seesControls,
      boolean timed,
      @Nullable Evaluator standIn) {
    this.tape = tape;
    this.standIn = standIn;
    infusions = problem.model.infusionNames().size();
    firstInfusion = 1 + problem.names().size() + problem.initial.length;
    timeline = timed && problem.timeline().matters() ? problem.timeline() : null;
    double[] fresh = tape.registers(new Values(parameters));
    registers = ThreadLocal.withInitial(fresh::clone);
    List<String> seen = seesControls ? problem.names() : problem.stateNames();
    names = seen.toArray(new String[0]);
    states = problem.initial.length;
    Map<String, Call> byName = new LinkedHashMap<>();
    boolean byStates = false;
    boolean byControls = false;
    for (Map.Entry<Integer, Expr> entry : tape.given().entrySet()) {
      int variable = seen.indexOf(entry.getValue().by);
      byStates |= variable >= 0 && variable < states;
      byControls |= variable >= states;
      Call call =
          byName.computeIfAbsent(
              entry.getValue().name,
              name ->
                  new Call(
                      Objects.requireNonNull(problem.given.get(name)), new int[1 + seen.size()]));
      call.registers[1 + variable] = entry.getKey();
    }
    calls = byName.values().toArray(new Call[0]);
    by = byStates ? (byControls ? By.BOTH : By.STATES) : byControls ? By.CONTROLS : By.NOTHING;
  }

  /** The formulas' values at t, where the other variables are those of a and then of b. */
  double[] at(double t, double[] a, double[] b) {
    double[] values = new double[tape.formulas()];
    evaluate(t, a, b, values, values.length, null);
    return values;
  }

  /** The same, with so many values written to one array and the rest to another. */
  void evaluate(
      double t, double[] a, double[] b, double[] first, int count, double @Nullable [] rest) {
    double[] r = registers.get();
    r[0] = t;
    if (timeline != null) {
      place(timeline, r);
    }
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
      tape.read(r, count, tape.formulas(), rest);
    }
    if (standIn != null
        && Double.isNaN(Grid.dot(first, first) + (rest == null ? 0 : Grid.dot(rest, rest)))) {
      standIn.evaluate(t, a, b, first, count, rest);
    }
  }

  /** Keeps the time clear of the jumps around it, and enters the infusions that run there. */
  private void place(Timeline known, double[] r) {
    int i = Grid.interval(known.breaks, r[0]);
    r[0] = Grid.inside(r[0], known.breaks[i], known.breaks[i + 1]);
    System.arraycopy(known.infusions(i), 0, r, firstInfusion, infusions);
  }

  /**
   * The formulas, none of them in Java, over a time without a jump and these states and controls.
   */
  Band[] over(Band time, Band[] z) {
    double[] r = registers.get();
    r[0] = time.middle();
    if (timeline != null) {
      place(timeline, r);
    }
    Band[] bands = Tape.bands(r);
    bands[0] = time;
    System.arraycopy(z, 0, bands, 1, z.length);
    return tape.enclose(bands);
  }

  private void callJava(double[] r) {
    Variables v = new Variables(names, r, states, by);
    int first = by == By.CONTROLS ? states : 0;
    for (Call call : calls) {
      Gradient value = call.formula.at(v);
      int[] into = call.registers;
      if (into[0] > 0) {
        r[into[0]] = value.getValue();
      }
      for (int j = first; by != By.NOTHING && j < names.length; j++) {
        if (into[1 + j] > 0) {
          r[into[1 + j]] = value.getPartialDerivative(j - first);
        }
      }
    }
  }
}
