package gliopinn.internal.timeline;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Switch;
import gliopinn.internal.formula.Values;
import gliopinn.internal.language.Dose;
import gliopinn.internal.language.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.util.MathArrays;

/**
 * The events of a model that are known before it is solved: doses, discontinuities, kinks and
 * narrow peaks. Switches that depend on time alone are located by {@link TimeEvents}, and peaks and
 * the jumps of Java formulas by {@link SampledFunction}. It does not change once it is made.
 */
public final class Timeline {
  /** The even intervals on which a function without enclosures is sampled; empirical. */
  static final int SAMPLES = 1 << 16;

  /** Enough for the start and the end of every dose. */
  public static final int MAX_JUMPS = 2 * Dose.MAX_DOSES;

  static final String LIMIT = MAX_JUMPS + " times. Shorten the horizon, or average the rate";

  /** An event's time is rounded to the decimal digits that a double always holds. */
  private static final int DIGITS = 15;

  /** The relative error of a time that is put down to rounding: a few units in the last place. */
  private static final double ROUNDING = 1e-15;

  /** 0, the times at which a state, a rate or the running cost jumps, and T. */
  public final double[] breaks;

  /** The breaks, and the times at which a formula has a corner or changes fast. */
  public final double[] kinks;

  /** The switches that depend on a state or a control, which only a solve can locate. */
  public final List<Switch> stateSwitches = new ArrayList<>();

  public final List<String> warnings = new ArrayList<>();

  /** Whether it is the same for any parameters that leave the horizon as it is. */
  public final boolean parameterIndependent;

  private final double horizon;
  private final boolean hasJumps;

  /** By the index of a break: each state's bolus at it, and its rate of infusion after it. */
  private final Map<Integer, double[]> boluses = new HashMap<>();

  private final Map<Integer, double[]> infusions = new HashMap<>();
  private final double[] zeros;

  /**
   * Searches a model.
   *
   * @param typical a value of each state and control
   * @param inJava the formulas in Java that depend on time, at those values
   * @param named the kinks that the user has named
   */
  public Timeline(
      Model model,
      Values values,
      Map<String, Double> typical,
      List<DoubleUnaryOperator> inJava,
      double[] named) {
    horizon = values.of(model.horizon());
    zeros = new double[model.states().size()];
    List<Dose.Event> doses = new ArrayList<>();
    model.doses().forEach(dose -> doses.addAll(dose.events(values, horizon)));
    List<Double> jumps = new ArrayList<>();
    doses.forEach(dose -> jumps.addAll(List.of(dose.from(), dose.to())));

    Dependence dependence = new Dependence();
    List<Double> corners = new ArrayList<>();
    List<Expr> nodes = Expr.nodes(model.pathFormulas());
    var timed = Lists.filter(nodes, e -> Switch.isNonsmooth(e) && dependence.of(e).isOfTimeAlone());
    var events = Lists.map(timed, e -> new TimeEvents(Switch.of(e), values, horizon));
    findStateSwitches(model.augmentedRates(), dependence);
    events.forEach(each -> (each.source.jumps() ? jumps : corners).addAll(each.times));
    double[] known = Grid.merge(new double[] {0, horizon}, named);
    List<SampledFunction> sampled = new ArrayList<>();
    for (DoubleUnaryOperator formula : inJava) {
      var function = new SampledFunction(formula, Grid.uniform(0, horizon, SAMPLES), false);
      sampled.add(function);
      jumps.addAll(function.jumps(known));
    }
    breaks = Grid.merge(distinct(jumps), named);
    hasJumps = !jumps.isEmpty() || breaks.length > 2;
    Check.that(breaks.length - 2 <= MAX_JUMPS, "the model jumps more than the limit of " + LIMIT);
    doses.forEach(dose -> addDose(dose, model.stateNames().indexOf(dose.state())));
    events.forEach(this::warnOf);

    double[] smooth = Grid.merge(breaks, Doubles.toArray(corners));
    for (Expr term : dependence.nonlinearTerms(model.pathFormulas())) {
      var function = SampledFunction.of(new TimeFunction(term, values, typical), smooth);
      sampled.add(function);
      if (function.incomplete) {
        warnings.add(term + " changes too often to be searched, so a narrow peak may be missed");
      }
    }
    sampled.forEach(function -> corners.addAll(function.stepPoints(smooth)));
    kinks = Grid.merge(smooth, Doubles.toArray(corners));
    parameterIndependent = model.doses().isEmpty() && events.isEmpty() && sampled.isEmpty();
  }

  private void findStateSwitches(List<Expr> formulas, Dependence dependence) {
    stateSwitches.addAll(
        Lists.filter(
            Switch.findAll(formulas), s -> dependence.isOfVariables(s.switchingFunction())));
    Peaks.in(formulas, dependence).stream()
        .filter(peak -> stateSwitches.stream().noneMatch(other -> other.sameAs(peak)))
        .forEach(stateSwitches::add);
  }

  private void warnOf(TimeEvents events) {
    if (events.isInstantaneous(breaks)) {
      String advice = "For a dose at one time, write dose 1 into x at 5";
      warnings.add(
          events.source.node() + " changes only for instants, so it has no effect. " + advice);
    } else if (events.isIncomplete()) {
      warnings.add(
          events.source.node() + " could not be searched in full, so a short pulse may be missed");
    }
  }

  /**
   * 0, T and these times. Times that differ only by rounding are merged, and one that is within
   * rounding of a short decimal becomes that decimal.
   */
  private double[] distinct(List<Double> times) {
    Collections.sort(times);
    double[] snapped = new double[times.size()];

    for (int i = 0; i < snapped.length; i++) {
      double t = times.get(i);
      double rounded = Double.parseDouble(Text.digits(t, DIGITS));
      snapped[i] = Math.abs(rounded - t) < ROUNDING * t ? rounded : t;
      double before = i == 0 ? 0 : times.get(i - 1);
      boolean rounding = t - before <= Grid.JUMP_ROUNDING * t || t < ROUNDING * horizon;
      if (!rounding && t - before <= Grid.TIME_TOLERANCE * horizon) {
        throw new IllegalArgumentException(
            ("the jumps at t = " + Text.exact(before) + " and " + Text.exact(t))
                + " are too close to tell apart on this horizon. Give them one time, and write a pulse so short as a dose");
      }
    }
    return Grid.merge(new double[] {0, horizon}, snapped);
  }

  private void addDose(Dose.Event dose, int state) {
    int first = nearestBreak(dose.from());
    int last = nearestBreak(dose.to());
    if (first == last) {
      boluses.computeIfAbsent(first, i -> zeros.clone())[state] += dose.amount();
    }
    for (int i = first; i < last; i++) {
      infusions.computeIfAbsent(i, k -> zeros.clone())[state] +=
          dose.amount() / (breaks[last] - breaks[first]);
    }
  }

  private int nearestBreak(double t) {
    int i = Grid.interval(breaks, t);
    return t - breaks[i] < breaks[i + 1] - t ? i : i + 1;
  }

  /** Whether anything jumps or is infused. */
  public boolean hasJumpsOrInfusions() {
    return hasJumps || !infusions.isEmpty();
  }

  /** The times at which something jumps, without 0 and T. */
  public double[] jumps() {
    return Arrays.copyOfRange(breaks, 1, breaks.length - 1);
  }

  /** The states y with the doses of time t added. */
  public double[] afterDoses(double t, double[] y) {
    double[] bolus = boluses.getOrDefault(Arrays.binarySearch(breaks, t), zeros);
    return MathArrays.ebeAdd(y, bolus);
  }

  /** The rate at which each state is infused after break i. */
  public double[] infusions(int i) {
    return infusions.getOrDefault(i, zeros);
  }
}
