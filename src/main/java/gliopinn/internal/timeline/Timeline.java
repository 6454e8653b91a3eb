package gliopinn.internal.timeline;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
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

/** What is known of a model's course before it is solved. It does not change once it is made. */
public final class Timeline {
  /** A formula in Java is sampled at so many even times. */
  static final int SAMPLES = 1 << 16;

  public static final int MOST_JUMPS = 2 * Dose.MOST;
  static final String LIMIT = MOST_JUMPS + " times. Shorten the horizon, or average the rate";

  /** 0, the times at which a state, a rate or the running cost jumps, and T. */
  public final double[] breaks;

  /** The breaks, and the times at which a formula bends or changes fast. */
  public final double[] kinks;

  /** The switches that depend on a state or a control, which only a solve can place. */
  public final List<Switch> others = new ArrayList<>();

  public final List<String> warnings = new ArrayList<>();

  /** Whether it is the same for any parameters that leave the horizon as it is. */
  public final boolean steady;

  private final double horizon;
  private final boolean jumping;

  /** By the index of a break: what each state gains at it, and its rate of infusion after it. */
  private final Map<Integer, double[]> boluses = new HashMap<>();

  private final Map<Integer, double[]> infusions = new HashMap<>();
  private final double[] none;

  /**
   * Searches a model.
   *
   * @param held a typical value of each state and control
   * @param inJava the formulas in Java that read the time, at those values
   * @param named the kinks that the user has named
   */
  public Timeline(
      Model model,
      Values values,
      Map<String, Double> held,
      List<DoubleUnaryOperator> inJava,
      double[] named) {
    horizon = values.of(model.horizon());
    none = new double[model.states().size()];
    List<Dose.Given> doses = new ArrayList<>();
    model.doses().forEach(dose -> doses.addAll(dose.given(values, horizon)));
    List<Double> jumps = new ArrayList<>();
    doses.forEach(dose -> jumps.addAll(List.of(dose.from(), dose.to())));

    Terms terms = new Terms();
    List<Double> bends = new ArrayList<>();
    List<Turns> turns = findTurns(model.watched(), terms, values);
    findOthers(model.momentary(), terms);
    for (Turns each : turns) {
      (each.which.jumps() ? jumps : bends).addAll(each.times);
    }
    double[] known = Grid.merge(new double[] {0, horizon}, named);
    List<Profile> profiles = new ArrayList<>();
    for (DoubleUnaryOperator formula : inJava) {
      profiles.add(new Profile(formula, Grid.uniform(0, horizon, SAMPLES), false));
      jumps.addAll(profiles.get(profiles.size() - 1).jumps(known));
    }
    breaks = Grid.merge(distinct(jumps), named);
    jumping = !jumps.isEmpty() || breaks.length > 2;
    Check.that(breaks.length - 2 <= MOST_JUMPS, "the model jumps more than the limit of " + LIMIT);
    doses.forEach(dose -> enter(dose, model.stateNames().indexOf(dose.state())));
    turns.forEach(this::warnOf);

    double[] smooth = Grid.merge(breaks, array(bends));
    for (Expr term : terms.curved(model.watched())) {
      profiles.add(Profile.of(new Signal(term, values, held), smooth));
      if (profiles.get(profiles.size() - 1).unsure) {
        warnings.add(term + " changes too often to be searched, so a narrow peak may be missed");
      }
    }
    profiles.forEach(profile -> bends.addAll(profile.marks(smooth)));
    kinks = Grid.merge(smooth, array(bends));
    steady = model.doses().isEmpty() && turns.isEmpty() && profiles.isEmpty();
  }

  private List<Turns> findTurns(List<Expr> formulas, Terms terms, Values values) {
    List<Turns> turns = new ArrayList<>();
    for (Expr e : Expr.nodes(formulas)) {
      if (Switch.turns(e) && terms.of(e).isOfTimeAlone()) {
        turns.add(new Turns(Switch.of(e), values, horizon));
      }
    }
    return turns;
  }

  private void findOthers(List<Expr> formulas, Terms terms) {
    Switch.in(formulas).stream()
        .filter(each -> terms.of(each.gap()).hasVariables() && !terms.of(each.gap()).hasJava())
        .forEach(others::add);
    Peaks.in(formulas, terms).stream()
        .filter(peak -> others.stream().noneMatch(other -> other.isAt(peak)))
        .forEach(others::add);
  }

  private void warnOf(Turns turns) {
    if (turns.isFleeting(breaks)) {
      warnings.add(
          turns.which.node()
              + " changes only for instants, so it has no effect. For a dose at one time, write"
              + " dose 1 into x at 5");
    } else if (turns.isUnsure()) {
      warnings.add(
          turns.which.node() + " could not be searched in full, so a short pulse may be missed");
    }
  }

  /**
   * The ends and these times, as one where only rounding parts them, and in their plainest form.
   */
  private double[] distinct(List<Double> times) {
    Collections.sort(times);
    double[] plain = new double[times.size()];
    boolean warned = false;
    for (int i = 0; i < plain.length; i++) {
      double t = times.get(i);
      double rounded = Double.parseDouble(Text.digits(t, 15));
      plain[i] = Math.abs(rounded - t) < 1e-15 * t ? rounded : t;
      double before = i == 0 ? 0 : times.get(i - 1);
      boolean rounding = t - before <= Grid.FUZZ * t || t < 1e-15 * horizon;
      if (!warned && !rounding && t - before <= Grid.SAME * horizon) {
        warned =
            warnings.add(
                ("the jumps at t = " + Text.exact(before) + " and " + Text.exact(t))
                    + " are too close to tell apart on this horizon, so what happens between them"
                    + " is lost. Write a pulse so short as a dose");
      }
    }
    return Grid.merge(new double[] {0, horizon}, plain);
  }

  private static double[] array(List<Double> times) {
    return times.stream().mapToDouble(Double::doubleValue).toArray();
  }

  private void enter(Dose.Given dose, int state) {
    int first = nearest(dose.from());
    int last = nearest(dose.to());
    if (first == last) {
      boluses.computeIfAbsent(first, i -> none.clone())[state] += dose.amount();
    }
    for (int i = first; i < last; i++) {
      infusions.computeIfAbsent(i, k -> none.clone())[state] +=
          dose.amount() / (breaks[last] - breaks[first]);
    }
  }

  private int nearest(double t) {
    int i = Grid.interval(breaks, t);
    return t - breaks[i] < breaks[i + 1] - t ? i : i + 1;
  }

  /** Whether anything jumps or is infused. */
  public boolean matters() {
    return jumping || !infusions.isEmpty();
  }

  /** The times at which something jumps, without 0 and T. */
  public double[] jumps() {
    return Arrays.copyOfRange(breaks, 1, breaks.length - 1);
  }

  /** The states y with the doses of time t added. */
  public double[] dosed(double t, double[] y) {
    double[] gain = boluses.getOrDefault(Arrays.binarySearch(breaks, t), none);
    double[] sum = y.clone();
    Arrays.setAll(sum, j -> y[j] + gain[j]);
    return sum;
  }

  /** The rate at which each state is infused after break i. */
  public double[] infusions(int i) {
    return infusions.getOrDefault(i, none);
  }
}
