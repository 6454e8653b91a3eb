package gliopinn.fit;

import gliopinn.control.Optimum;
import gliopinn.control.Problem;
import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.Warnings;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A model fitted to measurements, or a subject for which that failed. Immutable. */
public final class Fit {
  record Inputs(
      String group,
      List<Subject> subjects,
      List<String> unused,
      Map<String, String> matched,
      Residual residual,
      String label) {}

  private final Inputs inputs;
  private final List<Optimum> optima;

  /** Exactly one of this and the cause of a failure is null. */
  private final @Nullable Identifiability analysis;

  private final @Nullable RuntimeException cause;

  Fit(
      Inputs inputs,
      List<Optimum> optima,
      @Nullable Identifiability analysis,
      @Nullable RuntimeException cause) {
    this.inputs = inputs;
    this.optima = optima;
    this.analysis = analysis;
    this.cause = cause;
  }

  /** The subject's name; empty for a fit to all the measurements. */
  public String group() {
    return inputs.group;
  }

  /** Whether there are estimates. If not, the warning says why. */
  public boolean succeeded() {
    return analysis != null;
  }

  RuntimeException failure() {
    String message =
        (group().isEmpty() ? "" : "subject " + group() + ": ")
            + (cause == null ? "" : cause.getMessage());
    return cause instanceof SolveException
        ? new SolveException(message)
        : new IllegalArgumentException(message);
  }

  private Identifiability analysis() {
    if (analysis == null) {
      throw failure();
    }
    return analysis;
  }

  /** The estimates, in the order in which they were asked for. */
  public List<Estimate> estimates() {
    return analysis == null ? List.of() : List.copyOf(analysis.estimates);
  }

  /** The estimate of one parameter. */
  public Estimate estimate(String name) {
    return estimates().get(Check.known("estimate", name, analysis().at.problem.names()));
  }

  /**
   * The problem with the estimates in it, ready to be simulated or optimised. It has the parameters
   * that the subject's columns set. If subjects that differ in those were fitted as one, see {@link
   * #problems}.
   */
  public Problem problem() {
    Check.that(
        hasOneProblem(),
        "the subjects differ in the parameters that their columns set, so each has its own problem."
            + " Take one from problems()");
    return analysis().at.responses.get(0).problem();
  }

  /** Whether {@link #problem} is that of every subject. */
  public boolean hasOneProblem() {
    return analysis().at.problem.subjects().stream().map(Subject::parameters).distinct().count()
        == 1;
  }

  /** The same for each subject that has measurements, by its name. */
  public Map<String, Problem> problems() {
    List<String> names = Lists.map(analysis().at.problem.subjects(), Subject::name);
    return Lists.toMap(names, name -> analysis().at.responses.get(names.indexOf(name)).problem());
  }

  /** Each output's own level of noise, as a standard deviation; empty if they share one. */
  public Map<String, Double> noiseLevels() {
    return analysis == null || analysis.at.isExact()
        ? Map.of()
        : Collections.unmodifiableMap(analysis.at.problem.levels());
  }

  /** The profiles that the intervals and limits come from. A fit without noise needs none. */
  public List<Profile> profiles() {
    return analysis().profiles();
  }

  /** The sum of the squared residuals; NaN if the fit failed. */
  public double sumOfSquares() {
    return analysis == null ? Double.NaN : analysis.at.plainSumOfSquares();
  }

  /**
   * Akaike's information criterion, with each level of noise counted as a parameter. Of fits to the
   * same measurements with the same kind of error, the lowest should predict best.
   */
  public double aic() {
    if (analysis == null) {
      return Double.NaN;
    }
    double[] r = analysis.at.plainResiduals;
    Collection<List<Integer>> groups =
        noiseLevels().isEmpty()
            ? List.of(Lists.indices(r.length, i -> true))
            : NoiseLevels.rows(analysis.at.problem).values();
    double sum = 0;
    for (List<Integer> rows : groups) {
      // A few measurements can be fitted exactly, and then their level stands in for their mean
      // square.
      double squares = NoiseLevels.squares(r, rows);
      double level =
          analysis.at.problem.level(analysis.at.problem.points().get(rows.get(0)).output());
      boolean few = groups.size() > 1 && rows.size() <= estimates().size();
      sum +=
          rows.size() * (Math.log(2 * Math.PI * (few ? level * level : squares / rows.size())) + 1);
    }
    return sum + 2 * (estimates().size() + groups.size());
  }

  /** How many measurements were used. */
  public int used() {
    return Subject.countPoints(inputs.subjects);
  }

  /** How many cells held no measurement. */
  public int missing() {
    return inputs.subjects.stream().mapToInt(Subject::missing).sum();
  }

  /** The headings of the columns that were not used. */
  public List<String> unusedColumns() {
    return inputs.unused;
  }

  /** The heading of each column that was taken for a name which it does not spell exactly. */
  public Map<String, String> matchedColumns() {
    return Collections.unmodifiableMap(inputs.matched);
  }

  /** The kind of residual. */
  public Residual error() {
    return inputs.residual;
  }

  /** The solver's label. */
  public String label() {
    return inputs.label;
  }

  /** With several starts: the distinct sums of squares, and how many starts reached each. */
  public List<Optimum> optima() {
    return optima;
  }

  /** What not to trust, and what to change. */
  public List<String> warnings() {
    return analysis == null
        ? List.of("no fit: " + (cause == null ? "" : cause.getMessage()))
        : List.copyOf(analysis.warnings);
  }

  /** Each measured state or shorthand of each subject, beside the model. */
  public List<Curve> curves() {
    return Curve.allOf(analysis());
  }

  Fit printWarnings() {
    String whose = group().isEmpty() ? "" : "subject " + group();
    warnings().forEach(warning -> Warnings.print(whose, warning));
    return this;
  }

  @Override
  public String toString() {
    boolean pooled = inputs.subjects.size() > 1;
    List<String> lines = new ArrayList<>();
    lines.add(
        (group().isEmpty() ? "" : "Subject " + group() + ": ")
            + (used() + " measurements used, " + missing() + " missing")
            + (pooled ? ", of " + inputs.subjects.size() + " subjects" : "")
            + (" (" + label() + "; " + error() + " error)"));
    List<String> fromColumns = new ArrayList<>();
    Map<String, Double> parameters = inputs.subjects.get(0).parameters();
    parameters.forEach((name, x) -> fromColumns.add(pooled ? name : name + " = " + Text.exact(x)));
    if (!fromColumns.isEmpty()) {
      lines.add("from its columns: " + String.join(", ", fromColumns));
    }
    estimates().forEach(estimate -> lines.add(estimate.toString()));
    if (!noiseLevels().isEmpty()) {
      var levels =
          Lists.map(
              noiseLevels().entrySet(), e -> Text.digits(e.getValue(), 3) + " for " + e.getKey());
      lines.add("each column has its own level of noise: " + String.join(", ", levels));
    }
    if (succeeded()) {
      lines.add(
          "sum of squares " + Text.digits(sumOfSquares(), 8) + ", AIC " + Text.fixed(aic(), 2));
    }
    optima.forEach(
        o -> lines.add(o.starts() + " of the starts reached " + Text.digits(o.cost(), 8)));
    warnings().forEach(warning -> lines.add("warning: " + warning));
    return String.join("\n  ", lines);
  }
}
