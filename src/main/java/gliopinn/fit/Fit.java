package gliopinn.fit;

import gliopinn.control.Optimum;
import gliopinn.control.Problem;
import gliopinn.internal.Check;
import gliopinn.internal.Text;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A model fitted to measurements, or a subject for which that failed. Immutable. */
public final class Fit {
  record Setting(
      String group, List<Subject> subjects, List<String> unused, Residual residual, String label) {}

  private final Setting setting;
  private final @Nullable Verdict verdict;
  private final @Nullable RuntimeException cause;
  private final List<Optimum> optima;

  private Fit(
      Setting setting,
      @Nullable Verdict verdict,
      @Nullable RuntimeException cause,
      List<Optimum> optima) {
    this.setting = setting;
    this.verdict = verdict;
    this.cause = cause;
    this.optima = optima;
  }

  static Fit of(Setting setting, Verdict verdict, List<Optimum> optima) {
    return new Fit(setting, verdict, null, List.copyOf(optima));
  }

  static Fit failed(Setting setting, RuntimeException cause) {
    return new Fit(setting, null, cause, List.of());
  }

  /** The subject's name; empty for a fit to all the measurements. */
  public String group() {
    return setting.group;
  }

  /** Whether there are estimates. If not, the warning says why. */
  public boolean succeeded() {
    return verdict != null;
  }

  RuntimeException failure() {
    String message =
        (group().isEmpty() ? "" : "subject " + group() + ": ")
            + (cause == null ? "" : cause.getMessage());
    return cause instanceof SolveException
        ? new SolveException(message)
        : new IllegalArgumentException(message);
  }

  private Verdict verdict() {
    if (verdict == null) {
      throw failure();
    }
    return verdict;
  }

  /** The estimates, in the order in which they were asked for. */
  public List<Estimate> estimates() {
    return verdict == null ? List.of() : List.copyOf(verdict.estimates);
  }

  /** The estimate of one parameter. */
  public Estimate estimate(String name) {
    List<String> names = verdict().at.task.names();
    if (!names.contains(name)) {
      throw Check.unknown("estimate", name, names);
    }
    return estimates().get(names.indexOf(name));
  }

  /**
   * The problem with the estimates in it, ready to be simulated or optimised. It has the parameters
   * that the subject's columns set; if several subjects were fitted as one, the first one's.
   */
  public Problem problem() {
    return verdict().at.responses.get(0).problem();
  }

  /** The sum of the squared residuals; NaN if the fit failed. */
  public double sumOfSquares() {
    return verdict == null ? Double.NaN : verdict.at.sumOfSquares;
  }

  /**
   * Akaike's information criterion, with the noise's size counted as a parameter. Of fits to the
   * same measurements with the same kind of error, the lowest should predict best.
   */
  public double aic() {
    int n = used();
    return n * (Math.log(2 * Math.PI * sumOfSquares() / n) + 1) + 2 * (estimates().size() + 1);
  }

  /** How many measurements were used. */
  public int used() {
    return setting.subjects.stream().mapToInt(subject -> subject.points().size()).sum();
  }

  /** How many cells held no measurement. */
  public int missing() {
    return setting.subjects.stream().mapToInt(Subject::missing).sum();
  }

  /** The headings of the columns that were not used. */
  public List<String> unusedColumns() {
    return setting.unused;
  }

  /** The kind of residual. */
  public Residual error() {
    return setting.residual;
  }

  /** The solver's label. */
  public String label() {
    return setting.label;
  }

  /** With several starts: the distinct sums of squares, and how many starts reached each. */
  public List<Optimum> optima() {
    return optima;
  }

  /** What not to trust, and what to change. */
  public List<String> warnings() {
    return verdict == null
        ? List.of("no fit: " + (cause == null ? "" : cause.getMessage()))
        : List.copyOf(verdict.warnings);
  }

  /** Each measured state or shorthand of each subject, beside the model. */
  public List<Curve> curves() {
    return Curve.allOf(verdict());
  }

  Fit warned() {
    String whose = group().isEmpty() ? "" : " (subject " + group() + ")";
    warnings().forEach(warning -> System.err.println("warning" + whose + ": " + warning));
    return this;
  }

  @Override
  public String toString() {
    List<String> lines = new ArrayList<>();
    lines.add(
        (group().isEmpty() ? "" : "Subject " + group() + ": ")
            + (used() + " measurements used, " + missing() + " missing")
            + (setting.subjects.size() > 1 ? ", of " + setting.subjects.size() + " subjects" : "")
            + (" (" + label() + "; " + error() + " error)"));
    Map<String, Double> set = setting.subjects.get(0).parameters();
    if (!set.isEmpty()) {
      lines.add(
          set.entrySet().stream()
              .map(
                  p ->
                      p.getKey()
                          + (setting.subjects.size() > 1 ? "" : " = " + Text.exact(p.getValue())))
              .collect(Collectors.joining(", ", "from its columns: ", "")));
    }
    estimates().forEach(estimate -> lines.add(estimate.toString()));
    if (succeeded()) {
      lines.add(
          "sum of squares " + Text.digits(sumOfSquares(), 8) + ", AIC " + Text.fixed(aic(), 2));
    }
    for (Optimum optimum : optima) {
      lines.add(optimum.starts() + " of the starts reached " + Text.digits(optimum.cost(), 8));
    }
    warnings().forEach(warning -> lines.add("warning: " + warning));
    return String.join("\n  ", lines);
  }
}
