package gliopinn.internal.hybrid;

import gliopinn.internal.formula.Switch;
import gliopinn.internal.ocp.CompiledProblem;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.Evaluator;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * A discrete state of the hybrid system: a position for each switch, the smooth formulas that hold
 * there, and the invariant lower ≤ guard ≤ upper that has to hold as long as it lasts.
 */
public final class Mode {
  /** The position of a switch that slides. The others are whole numbers. */
  static final double SLIDING = 0.5;

  /** Each switch that slides can double the formulas. */
  private static final int MAX_SLIDING = 8;

  /** Limits the memory for modes, of which a switch by mod has any number. */
  private static final int MAX_CACHED = 1_000;

  public final List<Double> positions;
  public final CompiledProblem compiled;
  final List<Switch> switches;

  /** Evaluates {@link ModeEquations#guards}. */
  final Evaluator guards;

  /** The invariant. Both are NaN for a guard that has to stay NaN. */
  final double[] lower;

  final double[] upper;

  final CompiledProblem plain;
  private final ModeEquations equations;
  private final List<Integer> sliding;
  private final Map<List<Integer>, ModeEquations> bySliding;
  private final Map<List<Double>, Mode> cache;
  private final Map<Integer, Evaluator> gradients = new ConcurrentHashMap<>();

  /** With every switch at its threshold. */
  Mode(CompiledProblem plain) {
    this(
        plain,
        Collections.nCopies(plain.problem.timeline().stateSwitches.size(), 0.0),
        new ConcurrentHashMap<>(),
        new ConcurrentHashMap<>());
  }

  private Mode(
      CompiledProblem plain,
      List<Double> positions,
      Map<List<Integer>, ModeEquations> bySliding,
      Map<List<Double>, Mode> cache) {
    this.plain = plain;
    this.positions = positions;
    this.bySliding = bySliding;
    this.cache = cache;
    ControlProblem problem = plain.problem;
    switches = problem.timeline().stateSwitches;
    int n = switches.size();
    sliding = IntStream.range(0, n).filter(k -> positions.get(k) == SLIDING).boxed().toList();
    equations =
        bySliding.computeIfAbsent(sliding, key -> new ModeEquations(problem, switches, key));
    Map<String, Double> values = new HashMap<>(problem.changed);
    lower = new double[equations.guards.outputCount()];
    upper = new double[lower.length];
    for (int k = 0; k < lower.length; k++) {
      double side = k < n ? positions.get(k) : (k - n) % 2 == 0 ? 1 : -1;
      boolean wraps = k < n && switches.get(k).isMod();
      values.put(Switch.modeName(k), side);
      lower[k] = wraps ? side : side < 0 || side == SLIDING ? Double.NEGATIVE_INFINITY : 0 * side;
      upper[k] = wraps ? side + 1 : side > 0 ? Double.POSITIVE_INFINITY : 0 * side;
    }
    // Past its threshold a mode may give NaN, as sqrt(max(x, 0)) does, hence the fallback.
    var locked = new CompiledProblem(problem, equations.model, equations.tapes, values, plain);
    compiled = n == 0 ? plain : locked;
    guards = compiled.evaluator(equations.guards);
  }

  /** With switch k in another position. */
  Mode with(int k, double position) {
    List<Double> other = new ArrayList<>(positions);
    other.set(k, position);
    if (cache.size() > MAX_CACHED) {
      cache.clear();
    }
    return cache.computeIfAbsent(other, key -> new Mode(plain, key, bySliding, cache));
  }

  boolean maySlide(int k) {
    return switches.get(k).jumps() && !switches.get(k).isMod() && sliding.size() < MAX_SLIDING;
  }

  /** The switch that a guard belongs to. */
  int switchOf(int guard) {
    return guard < switches.size() ? guard : sliding.get((guard - switches.size()) / 2);
  }

  /** ∂g/∂(t, x, u) of switch k. */
  double[] gradient(int k, double t, double[] x, double[] u) {
    return gradients
        .computeIfAbsent(k, key -> compiled.evaluator(equations.gradient(k)))
        .at(t, x, u);
  }

  /** Whether a guard's value is outside the invariant by more than some noise. */
  boolean isViolated(int guard, double value, double noise) {
    return Double.isNaN(value) != Double.isNaN(upper[guard])
        || value < lower[guard] - noise
        || value > upper[guard] + noise;
  }
}
