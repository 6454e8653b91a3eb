package gliopinn.internal.run;

import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.Rows;
import gliopinn.internal.Warnings;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.optimize.BangBang;
import gliopinn.internal.optimize.ConstraintReport;
import gliopinn.internal.optimize.Status;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a user's {@code Result} holds, with the user's sign of J. The components of the nested
 * records are the keys of {@code run.json}, so stored runs depend on their names. A component that
 * is null has no key.
 */
public record RunResult(
    Assessment assessment,
    Optional<Convergence> convergence,
    Origin origin,
    Curves curves,
    RunLog log) {
  /**
   * The cost, and how far it can be trusted.
   *
   * @param noErrorBound the assumption of Theorem 3.1 that fails, if one does
   * @param failedTraining true if the solver's cost or states are far from the classical solver's
   * @param javaValues a digest of the formulas in Java along the trajectory, if there are any
   */
  public record Assessment(
      double cost,
      double verifiedCost,
      @Nullable Double exactCost,
      @Nullable Double errorBound,
      @Nullable Double errorEstimate,
      List<String> warnings,
      List<ConstraintReport> constraints,
      @Nullable String noErrorBound,
      @Nullable Boolean failedTraining,
      @Nullable String javaValues) {}

  /**
   * How a descent went. It has optima only if it was asked for several starts.
   *
   * @param starts how many were tried
   * @param optimalCost J of the optimum to the digits that hold, if it is not that of a fixed mesh
   */
  public record Convergence(
      int iterations,
      Status stop,
      double optimalityGap,
      double verifiedOptimalityGap,
      List<Double> history,
      BangBang.@Nullable Solution switching,
      @Nullable List<LocalOptimum> optima,
      @Nullable Integer starts,
      @Nullable Double optimalCost) {
    Convergence with(int tried, @Nullable List<LocalOptimum> found) {
      return new Convergence(
          iterations,
          stop,
          optimalityGap,
          verifiedOptimalityGap,
          history,
          switching,
          found,
          tried,
          optimalCost);
    }

    /** After the last check: with the digits that hold, or else stalled and with no optimum. */
    Convergence checked(boolean passed, @Nullable Double digits) {
      return new Convergence(
          iterations,
          passed ? stop : Status.STALLED,
          optimalityGap,
          verifiedOptimalityGap,
          history,
          passed ? switching : null,
          optima,
          starts,
          passed ? digits : null);
    }

    /** A run that has not recorded them has tried those that it lists, or one. */
    public int tried() {
      return starts != null
          ? starts
          : optima == null ? 1 : optima.stream().mapToInt(LocalOptimum::starts).sum();
    }

    boolean hasSameOptima(Convergence other) {
      return Objects.equals(optima, other.optima) && history.equals(other.history);
    }
  }

  /** A cost, and how many starts have reached it. */
  public record LocalOptimum(double cost, int starts) {}

  /** How a result was made. */
  public record Origin(
      String label,
      String scheduleName,
      double seconds,
      Map<String, String> settings,
      Map<String, String> versions,
      String machine,
      List<Segment> resumedFrom) {
    Origin with(double total, Map<String, String> asked) {
      return new Origin(label, scheduleName, total, asked, versions, machine, resumedFrom);
    }
  }

  /** Earlier iterations of a run, which other software or another machine has made. */
  public record Segment(Map<String, String> versions, String machine, int untilIteration) {}

  /** The columns by name, the times {@code "t"} first, and which of them are what. */
  public record Curves(
      Map<String, double[]> columns,
      Map<String, Double> chosen,
      Map<String, String> labels,
      List<String> controls,
      List<String> states,
      List<String> adjoints,
      List<String> gradients) {
    public double[] column(String name) {
      double[] column = columns.get(name);
      if (column == null) {
        throw new IllegalArgumentException(
            Check.unknown("column", name, columns.keySet()).getMessage()
                + ". A shorthand is a column once the model gives it a label");
      }
      return column.clone();
    }

    /** The labelled columns that are neither controls nor states. */
    public List<String> shorthands() {
      var labelled = Lists.filter(columns.keySet(), labels::containsKey);
      return Lists.filter(labelled, name -> !controls.contains(name) && !states.contains(name));
    }

    double[][] columns(List<String> names) {
      return names.stream().map(this::column).toArray(double[][]::new);
    }

    public NodalControls schedule() {
      return new NodalControls(column("t"), columns(controls));
    }

    public Map<String, Double> finalStates() {
      return Lists.toMap(states, name -> column(name)[column(name).length - 1]);
    }

    /** The text of trajectory.csv. */
    String csv() {
      var names = Lists.concat(List.of("t"), controls, states, adjoints, shorthands());
      return Rows.csv(Lists.toMap(names, this::column));
    }
  }

  Convergence descent() {
    return convergence.orElseThrow();
  }

  Status status() {
    return descent().stop;
  }

  /** NaN if it was not stored. */
  public double exactCost() {
    return Objects.requireNonNullElse(assessment.exactCost, Double.NaN);
  }

  /** Whether the solver's own cost or states are false. */
  public boolean failed() {
    return assessment.failedTraining != null || OlderRuns.hasFailed(assessment);
  }

  /** The J that leads wherever the run is shown. */
  public double shownCost() {
    var optimal = convergence.map(Convergence::optimalCost);
    return failed() ? assessment.verifiedCost : optimal.orElse(assessment.cost);
  }

  /** The sum of the violations of the constraints that are not met. */
  double violation() {
    var unmet = assessment.constraints.stream().filter(c -> !c.met());
    return unmet.mapToDouble(ConstraintReport::violation).sum();
  }

  RunResult with(Convergence other, List<String> more) {
    return with(exactCost(), Optional.of(other), more);
  }

  /** With another exact cost and convergence, and more warnings. */
  RunResult with(double exactCost, Optional<Convergence> other, List<String> more) {
    Assessment a = assessment;
    List<String> all = Stream.concat(a.warnings.stream(), more.stream()).toList();
    var changed =
        new Assessment(
            a.cost,
            a.verifiedCost,
            exactCost,
            a.errorBound,
            a.errorEstimate,
            all,
            a.constraints,
            a.noErrorBound,
            a.failedTraining,
            a.javaValues);
    return new RunResult(changed, other, origin, curves, log);
  }

  /** Prints the warnings to standard error. */
  RunResult warned() {
    assessment.warnings.forEach(text -> Warnings.print(origin.label, text));
    return this;
  }
}
