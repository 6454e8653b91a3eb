package gliopinn.control;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Provenance;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * What a simulation or a descent found, and how it was made. A result read from a folder is the
 * same as the one that was returned. Immutable.
 */
public final class Result {

  /** How a result was made. */
  record Origin(
      String label,
      String scheduleName,
      Map<String, String> settings,
      double seconds,
      Provenance provenance,
      List<Sitting> resumedFrom) {}

  /** Other software, or another machine, that made a run's earlier iterations. */
  record Sitting(Provenance provenance, int untilIteration) {}

  /** The cost, and how far it can be trusted. */
  record Assessment(
      double cost,
      double verifiedCost,
      double exactCost,
      OptionalDouble errorBound,
      OptionalDouble errorEstimate,
      List<String> warnings,
      List<Constraint> constraints) {}

  /** How a descent went. */
  record Convergence(
      Stop stop,
      List<Double> history,
      double gap,
      double verifiedGap,
      Optional<Switching> switching,
      List<Optimum> optima) {}

  /** The columns by name, the times {@code "t"} first, and which of them are what. */
  record Curves(
      Map<String, double[]> columns,
      List<String> controls,
      List<String> states,
      List<String> adjoints,
      List<String> gradients,
      Map<String, String> labels,
      Map<String, Double> chosen) {

    /** For J times a sign. */
    Curves times(double sign) {
      Map<String, double[]> signed = new LinkedHashMap<>(columns);
      signed.replaceAll(
          (name, values) ->
              sign < 0 && (adjoints.contains(name) || gradients.contains(name))
                  ? Arrays.stream(values).map(v -> 0 - v).toArray()
                  : values);
      return new Curves(signed, controls, states, adjoints, gradients, labels, chosen);
    }

    /** The columns of trajectory.csv. */
    Map<String, double[]> trajectory() {
      Map<String, double[]> shown = new LinkedHashMap<>();
      Stream.of(List.of("t"), controls, states, adjoints)
          .flatMap(List::stream)
          .forEach(name -> shown.put(name, Objects.requireNonNull(columns.get(name))));
      return shown;
    }
  }

  final Origin origin;
  final Assessment assessment;
  final Optional<Convergence> convergence;
  final Curves curves;
  final RunRecord record;

  Result(
      Origin origin,
      Assessment assessment,
      Optional<Convergence> convergence,
      Curves curves,
      RunRecord record) {
    this.record = record;
    this.origin = origin;
    this.assessment = assessment;
    this.convergence = convergence;
    this.curves = curves;
  }

  /** The result for J times a sign. Solvers minimise, so a J to be maximised goes in and out so. */
  Result times(double sign) {
    if (sign == 1) {
      return this;
    }
    return new Result(
        origin,
        new Assessment(
            -cost(),
            -verifiedCost(),
            -exactCost(),
            errorBound(),
            errorEstimate(),
            warnings(),
            constraints()),
        convergence.map(
            c ->
                new Convergence(
                    c.stop(),
                    c.history().stream().map(cost -> -cost).toList(),
                    c.gap(),
                    c.verifiedGap(),
                    c.switching().map(s -> new Switching(s.times(), -s.cost(), -s.verifiedCost())),
                    c.optima())),
        curves.times(sign),
        record);
  }

  Result with(RunRecord other) {
    return new Result(origin, assessment, convergence, curves, other);
  }

  Result withExactCost(double exact, List<String> more) {
    List<String> all = Stream.concat(warnings().stream(), more.stream()).toList();
    var other =
        new Assessment(
            cost(), verifiedCost(), exact, errorBound(), errorEstimate(), all, constraints());
    return new Result(origin, other, convergence, curves, record);
  }

  Result withOptima(List<Optimum> optima, List<String> more) {
    Convergence c = ofDescent("optima");
    var other =
        new Convergence(
            c.stop(), c.history(), c.gap(), c.verifiedGap(), c.switching(), List.copyOf(optima));
    return new Result(origin, assessment, Optional.of(other), curves, record)
        .withExactCost(exactCost(), more);
  }

  /** The run stored in a folder, finished or not. */
  public static Result load(Path folder) {
    return new RunFormat()
        .read(folder)
        .orElseThrow(() -> new IllegalArgumentException(folder + " holds no stored run"))
        .result();
  }

  /**
   * The cost as the chosen solver sees it: the trapezoid rule on the mesh or, once a descent has
   * refined that, the integral itself.
   */
  public double cost() {
    return assessment.cost();
  }

  /** The cost of the same schedule through the classical solver. */
  public double verifiedCost() {
    return assessment.verifiedCost();
  }

  /**
   * The cost of the same schedule through the classical solver, with its integral solved to
   * tolerance and not summed on the mesh. It is NaN in a run that is loaded as the first release
   * stored it.
   */
  public double exactCost() {
    return assessment.exactCost();
  }

  /** The wall-clock time, summed over all the sittings of a resumed run. */
  public double seconds() {
    return origin.seconds();
  }

  /** For a PINN, Theorem 3.1's bound on the L² error of the states. */
  public OptionalDouble errorBound() {
    return assessment.errorBound();
  }

  /** For a PINN, an estimate of the L² error of the states. */
  public OptionalDouble errorEstimate() {
    return assessment.errorEstimate();
  }

  /** Whether a descent made this result. If not, it has no history, stop or gap. */
  public boolean optimized() {
    return convergence.isPresent();
  }

  private Convergence ofDescent(String what) {
    return convergence.orElseThrow(
        () -> new IllegalStateException("a simulation has no " + what + "; only a descent has"));
  }

  /** The iterations done. */
  public int iterations() {
    return ofDescent("iterations").history().size() - 1;
  }

  /** Why the descent stopped. */
  public Stop stop() {
    return ofDescent("stop").stop();
  }

  /** The cost at each iteration, from iteration 0. */
  public double[] history() {
    return ofDescent("history").history().stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** The iterations, losses and iterates that the run has recorded. */
  public RunRecord record() {
    return record;
  }

  /** The most that any admissible change could improve J, to first order; 0 at an optimum. */
  public double optimalityGap() {
    return ofDescent("optimalityGap").gap();
  }

  /** The gap of the same schedule through the classical solver. */
  public double verifiedOptimalityGap() {
    return ofDescent("verifiedOptimalityGap").verifiedGap();
  }

  /** For a converged bang-bang optimum, its switching times off the mesh. */
  public Optional<Switching> switching() {
    return convergence.flatMap(Convergence::switching).map(Switching::copy);
  }

  /** After {@link Descent#withStarts}, the distinct optima, the best first; else empty. */
  public List<Optimum> optima() {
    return convergence.map(Convergence::optima).orElse(List.of());
  }

  /** The best value of each chosen parameter, by name, as {@link Problem#with(Map)} takes them. */
  public Map<String, Double> chosen() {
    return new LinkedHashMap<>(curves.chosen());
  }

  /** The constraints in their order and then, after a converged descent, the budgets. */
  public List<Constraint> constraints() {
    return assessment.constraints();
  }

  /** The name of the schedule that was simulated, or that the descent started from. */
  public String scheduleName() {
    return origin.scheduleName();
  }

  /** What should not be trusted, and what to change. */
  public List<String> warnings() {
    return assessment.warnings();
  }

  /** The solver in a few words, with a PINN's training budget. */
  public String label() {
    return origin.label();
  }

  /** What figures call a column: its label if the problem gave it one, or else its name. */
  public String label(String name) {
    return curves.labels().getOrDefault(name, name);
  }

  /** Every setting that decided this result. */
  public Map<String, String> settings() {
    return new LinkedHashMap<>(origin.settings());
  }

  /** The names of the controls. */
  public List<String> controls() {
    return curves.controls();
  }

  /** The names of the states. */
  public List<String> states() {
    return curves.states();
  }

  /** The names of the adjoints, p1 and on; empty if they were not solved. */
  public List<String> adjoints() {
    return curves.adjoints();
  }

  /** The names of the gradient's columns, such as gradient_c; empty without adjoints. */
  public List<String> gradients() {
    return curves.gradients();
  }

  /** The times {@code "t"}, or the values at those times of any of the names above. */
  public double[] column(String name) {
    double[] column = curves.columns().get(name);
    if (column == null) {
      throw Check.unknown("column", name, curves.columns().keySet());
    }
    return column.clone();
  }

  /** Each state at T, by name. */
  public Map<String, Double> finalStates() {
    Map<String, Double> last = new LinkedHashMap<>();
    states().forEach(name -> last.put(name, column(name)[column(name).length - 1]));
    return last;
  }

  double[][] columns(List<String> names) {
    return names.stream().map(this::column).toArray(double[][]::new);
  }

  /** The controls. */
  public Schedule schedule() {
    return new Schedule(column("t"), columns(controls()));
  }

  /** The L² distance of a column from the same column of another result, on the nodes of both. */
  public double distanceFrom(Result other, String name) {
    double[] ours = column("t");
    double[] theirs = other.column("t");
    double[][] a = {column(name)};
    double[][] b = {other.column(name)};
    double[] times = Grid.merge(ours, theirs);
    double[] weights = Grid.weights(times);
    double sum = 0;
    for (int i = 0; i < times.length; i++) {
      double apart =
          Grid.interpolate(ours, a, times[i])[0] - Grid.interpolate(theirs, b, times[i])[0];
      sum += weights[i] * apart * apart;
    }
    return Math.sqrt(sum);
  }

  /** The figures, settings, versions and machine, as one JSON object. */
  public String toJson() {
    return RunFormat.json(this);
  }

  Result warned() {
    warnings().forEach(warning -> System.err.println("warning (" + label() + "): " + warning));
    return this;
  }

  @Override
  public String toString() {
    return Summary.of(this);
  }
}
