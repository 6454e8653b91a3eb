package gliopinn.control;

import com.google.common.collect.Maps;
import com.google.gson.JsonElement;
import com.google.gson.JsonSerializationContext;
import com.google.gson.JsonSerializer;
import com.google.gson.annotations.JsonAdapter;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.run.RunFormat;
import gliopinn.internal.run.RunResult;
import gliopinn.internal.run.Summary;
import java.lang.reflect.Type;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * What a simulation or a descent found, and how it was made. A result read from a folder is the
 * same as the one that was returned. Immutable.
 */
@JsonAdapter(Result.Json.class)
public final class Result {
  /** Lets Gson write a result as the command line's JSON. */
  static final class Json implements JsonSerializer<Result> {
    @Override
    public JsonElement serialize(Result result, Type type, JsonSerializationContext context) {
      return RunFormat.json(result.run);
    }
  }

  private final RunResult run;

  Result(RunResult run) {
    this.run = run;
  }

  /** The run stored in a folder, finished or not. */
  public static Result load(Path folder) {
    return RunFormat.load(folder)
        .map(Result::new)
        .orElseThrow(() -> new IllegalArgumentException(folder + " holds no stored run"));
  }

  /**
   * The cost as the chosen solver sees it: the trapezoid rule on the mesh or, once that is refined,
   * the integral itself.
   */
  public double cost() {
    return run.assessment().cost();
  }

  /** The cost of the same schedule through the classical solver. */
  public double verifiedCost() {
    return run.assessment().verifiedCost();
  }

  /**
   * The cost of the same schedule through the classical solver, with its integral solved to
   * tolerance and not summed on the mesh. It is NaN in a run that is loaded as the first release
   * stored it.
   */
  public double exactCost() {
    return run.exactCost();
  }

  /**
   * The J to quote, which the printout and the tables lead with. After a failed training it is the
   * verified cost. For a converged optimum it has only the digits that hold without any mesh,
   * unless the mesh was fixed or the problem is the paper's own. Otherwise it is {@link #cost}.
   */
  public double shownCost() {
    return run.shownCost();
  }

  /** Whether the solver's cost is 0.5 % from the classical solver's, or a state 3 % of its size. */
  public boolean failedTraining() {
    return run.failed();
  }

  /** The wall-clock time, summed over all the parts of a resumed run. */
  public double seconds() {
    return run.origin().seconds();
  }

  /** For a PINN, Theorem 3.1's bound on the L² error of the states, unless its assumptions fail. */
  public OptionalDouble errorBound() {
    return optional(run.assessment().noErrorBound() == null ? run.assessment().errorBound() : null);
  }

  /** For a PINN, an estimate of the L² error of the states. */
  public OptionalDouble errorEstimate() {
    return optional(run.assessment().errorEstimate());
  }

  private static OptionalDouble optional(@Nullable Double x) {
    return x == null ? OptionalDouble.empty() : OptionalDouble.of(x);
  }

  /** Whether a descent made this result. If not, it has no history, stop or gap. */
  public boolean optimized() {
    return run.convergence().isPresent();
  }

  private RunResult.Convergence ofDescent(String what) {
    String message = "a simulation has no " + what + "; only a descent has";
    return run.convergence().orElseThrow(() -> new IllegalStateException(message));
  }

  /** The iterations done. */
  public int iterations() {
    return ofDescent("iterations").iterations();
  }

  /** Why the descent stopped. */
  public Stop stop() {
    return Stop.valueOf(ofDescent("stop").stop().name());
  }

  /** The cost at each iteration, from iteration 0. */
  public double[] history() {
    return ofDescent("history").history().stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** The iterations, losses and iterates that the run has recorded. */
  public RunRecord record() {
    return new RunRecord(run.log());
  }

  /** The most that any admissible change could improve J, to first order; 0 at an optimum. */
  public double optimalityGap() {
    return ofDescent("optimalityGap").optimalityGap();
  }

  /** The gap of the same schedule through the classical solver. */
  public double verifiedOptimalityGap() {
    return ofDescent("verifiedOptimalityGap").verifiedOptimalityGap();
  }

  /** For a converged optimum with a bang-bang control, its switching times off the mesh. */
  public Optional<Switching> switching() {
    return run.convergence()
        .map(RunResult.Convergence::switching)
        .map(
            s ->
                new Switching(
                    copy(s.times()),
                    s.cost(),
                    s.verifiedCost(),
                    copy(Objects.requireNonNullElse(s.singular(), Map.of())),
                    new Schedule(s.schedule(run.curves().schedule(), controls()))));
  }

  private static Map<String, List<Double>> copy(Map<String, List<Double>> times) {
    return new LinkedHashMap<>(Maps.transformValues(times, List::copyOf));
  }

  /** How many starts the descent has tried. */
  public int starts() {
    return ofDescent("starts").tried();
  }

  /** After {@link Descent#withStarts}, the distinct optima, the best first; else empty. */
  public List<Optimum> optima() {
    var found = run.convergence().map(RunResult.Convergence::optima).orElse(List.of());
    return Lists.map(found, optimum -> new Optimum(optimum.cost(), optimum.starts()));
  }

  /** The best value of each chosen parameter, by name, as {@link Problem#with(Map)} takes them. */
  public Map<String, Double> chosen() {
    return new LinkedHashMap<>(run.curves().chosen());
  }

  /** The constraints in their order and then, after a converged descent, the budgets. */
  public List<Constraint> constraints() {
    return Lists.map(
        run.assessment().constraints(),
        c ->
            new Constraint(
                c.text(), c.violation(), c.price(), c.met(), c.column(), c.limit(), c.always()));
  }

  /** The name of the schedule that was simulated, or that the descent started from. */
  public String scheduleName() {
    return run.origin().scheduleName();
  }

  /** What should not be trusted, and what to change. */
  public List<String> warnings() {
    return List.copyOf(run.assessment().warnings());
  }

  /** The solver in a few words, with a PINN's training budget. */
  public String label() {
    return run.origin().label();
  }

  /** What figures call a column: its label if the problem gave it one, or else its name. */
  public String label(String name) {
    return run.curves().labels().getOrDefault(name, name);
  }

  /** Every setting that decided this result. */
  public Map<String, String> settings() {
    return new LinkedHashMap<>(run.origin().settings());
  }

  /** The names of the controls. */
  public List<String> controls() {
    return List.copyOf(run.curves().controls());
  }

  /** The names of the states. */
  public List<String> states() {
    return List.copyOf(run.curves().states());
  }

  /** The names of the adjoints, p1 and on; empty if they were not solved. */
  public List<String> adjoints() {
    return List.copyOf(run.curves().adjoints());
  }

  /** The names of the gradient's columns, such as gradient_c; empty without adjoints. */
  public List<String> gradients() {
    return List.copyOf(run.curves().gradients());
  }

  /** The names of the shorthands that the model gives a label. */
  public List<String> shorthands() {
    return run.curves().shorthands();
  }

  /** The times {@code "t"}, or the values at those times of any of the names above. */
  public double[] column(String name) {
    return run.curves().column(name);
  }

  /** Each state at T, by name. */
  public Map<String, Double> finalStates() {
    return run.curves().finalStates();
  }

  /** The controls. */
  public Schedule schedule() {
    return new Schedule(run.curves().schedule());
  }

  /** The L² distance of a column from the same column of another result, on the nodes of both. */
  public double distanceFrom(Result other, String name) {
    double[] ours = column("t");
    double[] theirs = other.column("t");
    double[][] a = {column(name)};
    double[][] b = {other.column(name)};
    double[] times = Grid.merge(ours, theirs);
    double[][] here = Grid.sample(t -> Grid.interpolate(ours, a, t), times);
    double[][] apart = Grid.plus(here, -1, Grid.sample(t -> Grid.interpolate(theirs, b, t), times));
    return Math.sqrt(Grid.inner(Grid.weights(times), apart, apart));
  }

  @Override
  public String toString() {
    return Summary.of(run);
  }
}
