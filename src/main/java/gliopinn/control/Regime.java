package gliopinn.control;

import gliopinn.internal.formula.Switch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** A mode for each switch of the states or controls, and the smooth formulas that hold in them. */
final class Regime {
  /** The mode of a switch that slides. */
  static final double SLIDING = 0.5;

  /** Each that slides can double the formulas. */
  private static final int MOST_SLIDING = 8;

  final List<Switch> switches;
  final List<Double> modes;
  final Formulas formulas;

  /** Evaluates {@link Form#guards}. */
  final Evaluator guards;

  /** The values between which each guard has to stay; NaN if it has to stay NaN. */
  final double[] least;

  final double[] most;

  private final Formulas plain;
  private final Form form;
  private final List<Integer> sliding;
  private final Map<List<Integer>, Form> forms;
  private final Map<List<Double>, Regime> known;
  private final Map<Integer, Evaluator> slopes = new ConcurrentHashMap<>();

  /** With every switch at its threshold. All the others are reached from this one. */
  Regime(Formulas plain) {
    this(
        plain,
        plain.problem.timeline().others.stream().map(each -> 0.0).toList(),
        new ConcurrentHashMap<>(),
        new ConcurrentHashMap<>());
  }

  private Regime(
      Formulas plain,
      List<Double> modes,
      Map<List<Integer>, Form> forms,
      Map<List<Double>, Regime> known) {
    this.plain = plain;
    this.modes = modes;
    this.forms = forms;
    this.known = known;
    Problem problem = plain.problem;
    switches = problem.timeline().others;
    sliding =
        IntStream.range(0, modes.size()).filter(k -> modes.get(k) == SLIDING).boxed().toList();
    form = forms.computeIfAbsent(sliding, key -> new Form(problem, switches, key));
    Map<String, Double> values = new HashMap<>(problem.changed);
    least = new double[form.guards.formulas()];
    most = new double[least.length];
    for (int k = 0; k < least.length; k++) {
      double mode = k < modes.size() ? modes.get(k) : (k - modes.size()) % 2 == 0 ? 1 : -1;
      boolean wraps = k < modes.size() && switches.get(k).wraps();
      values.put(Switch.modeName(k), mode);
      least[k] = wraps ? mode : mode < 0 || mode == SLIDING ? Double.NEGATIVE_INFINITY : 0 * mode;
      most[k] = wraps ? mode + 1 : mode > 0 ? Double.POSITIVE_INFINITY : 0 * mode;
    }
    formulas = modes.isEmpty() ? plain : plain.held(form.model, form.tapes, values);
    guards = formulas.evaluator(form.guards);
  }

  /** With switch k in another mode. */
  Regime with(int k, double mode) {
    List<Double> other = new ArrayList<>(modes);
    other.set(k, mode);
    if (known.size() > 1_000) {
      known.clear();
    }
    return known.computeIfAbsent(other, key -> new Regime(plain, key, forms, known));
  }

  boolean maySlide(int k) {
    return switches.get(k).jumps() && !switches.get(k).wraps() && sliding.size() < MOST_SLIDING;
  }

  /** The switch that a guard belongs to. */
  int switchOf(int guard) {
    return guard < modes.size() ? guard : sliding.get((guard - modes.size()) / 2);
  }

  /** The derivatives of switch k's gap by the time, the states and the controls. */
  double[] slopes(int k, double t, double[] x, double[] u) {
    return slopes.computeIfAbsent(k, key -> formulas.evaluator(form.slopes(k))).at(t, x, u);
  }

  /** Whether a guard's value is past its limits, by more than some noise. */
  boolean isBroken(int guard, double value, double noise) {
    return Double.isNaN(value) != Double.isNaN(most[guard])
        || value < least[guard] - noise
        || value > most[guard] + noise;
  }
}
