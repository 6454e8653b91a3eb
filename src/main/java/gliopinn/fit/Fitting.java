package gliopinn.fit;

import gliopinn.control.Problem;
import gliopinn.control.Response;
import gliopinn.control.Schedule;
import gliopinn.internal.Check;
import gliopinn.internal.Text;
import gliopinn.internal.Workers;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Estimates parameters by least squares, on exact sensitivities from the model's formulas. It
 * starts from their values in the problem, and keeps their ranges. Warnings go to standard error,
 * and stay with the fit. Immutable.
 *
 * <pre>{@code
 * var fit = Fitting.of("r", "K").solve(problem, Measurements.in(Path.of("tumour.csv")));
 * var best = Descent.converged().solve(fit.problem());
 * }</pre>
 */
public final class Fitting {
  private final List<String> names;
  private OdeSolver solver = Classical.solver();
  private Residual residual = Residual.ABSOLUTE;
  private @Nullable Schedule schedule;
  private int starts = 1;
  private int threads = Runtime.getRuntime().availableProcessors();

  private Fitting(List<String> names) {
    this.names = names;
  }

  /** A fit of these parameters. A first value can be among them, as {@code x(0)}. */
  public static Fitting of(String... parameters) {
    Check.that(parameters.length > 0, "name at least one parameter to estimate");
    return new Fitting(List.of(parameters));
  }

  private Fitting copy() {
    Fitting copy = new Fitting(names);
    copy.solver = solver;
    copy.residual = residual;
    copy.schedule = schedule;
    copy.starts = starts;
    copy.threads = threads;
    return copy;
  }

  /** The solver of the states and their sensitivities; the classical one unless set. */
  public Fitting using(OdeSolver odeSolver) {
    Fitting copy = copy();
    copy.solver = odeSolver;
    return copy;
  }

  /** The controls under which the measurements were taken; {@link Schedule#constant} unless set. */
  public Fitting under(Schedule controls) {
    Fitting copy = copy();
    copy.schedule = controls;
    return copy;
  }

  /** The kind of residual; absolute unless set. */
  public Fitting withError(Residual kind) {
    Fitting copy = copy();
    copy.residual = kind;
    return copy;
  }

  /** Searches from so many starts, of which the problem's own values are the first. */
  public Fitting withStarts(int count) {
    Fitting copy = copy();
    copy.starts = Check.range("starts", count, 1, 1000);
    return copy;
  }

  /** The most threads for subjects and starts; every core unless set. It changes no result. */
  public Fitting withThreads(int count) {
    Fitting copy = copy();
    copy.threads = Check.range("threads", count, 1, 1024);
    return copy;
  }

  /**
   * One fit to all the measurements. Subjects share the estimates, and differ in the parameters
   * that their columns set.
   *
   * @throws SolveException if the model cannot be solved at any start
   */
  public Fit solve(Problem problem, Measurements data) {
    Reading reading = read(problem, data);
    return fit(problem, reading, "", reading.subjects, threads).warned();
  }

  /**
   * One fit for each subject. One that fails says so, and the others stand; if all do, it throws
   * the first failure.
   */
  public List<Fit> solveEach(Problem problem, Measurements data) {
    Reading reading = read(problem, data);
    int each = reading.subjects.size() == 1 ? threads : 1;
    List<Fit> fits =
        Workers.map(
            reading.subjects,
            threads,
            subject -> {
              try {
                return fit(problem, reading, subject.name(), List.of(subject), each);
              } catch (SolveException | IllegalArgumentException e) {
                return Fit.failed(setting(reading, subject.name(), List.of(subject)), e);
              }
            });
    if (fits.stream().noneMatch(Fit::succeeded)) {
      throw fits.get(0).failure();
    }
    fits.forEach(Fit::warned);
    return fits;
  }

  private Reading read(Problem problem, Measurements data) {
    Response.of(problem, schedule(problem), names, solver, 0); // A bad name comes before bad data.
    return new Reading(data, problem, residual);
  }

  private Schedule schedule(Problem problem) {
    return schedule == null ? Schedule.constant(problem) : schedule;
  }

  private Fit.Setting setting(Reading reading, String group, List<Subject> subjects) {
    return new Fit.Setting(group, subjects, reading.sheet.unused(), residual, solver.label());
  }

  private Fit fit(Problem problem, Reading reading, String group, List<Subject> all, int cores) {
    List<Subject> subjects = all.stream().filter(each -> !each.points().isEmpty()).toList();
    int n = subjects.stream().mapToInt(subject -> subject.points().size()).sum();
    if (n <= names.size()) {
      throw reading.sheet.headerError(
          ("there are too few measurements: " + n + ", where estimating " + Verdict.list(names))
              + (" takes at least " + (names.size() + 1) + " points"));
    }
    List<Response> responses = responses(problem, subjects, solver);
    double[][] bounds = responses.get(0).bounds();
    for (Response other : responses) {
      for (int k = 0; k < names.size(); k++) {
        Check.that(
            subjects.size() == 1 || !subjects.get(0).parameters().containsKey(names.get(k)),
            names.get(k) + " has a column, so the subjects cannot share an estimate of it");
        bounds[0][k] = Math.max(bounds[0][k], other.bounds()[0][k]);
        bounds[1][k] = Math.min(bounds[1][k], other.bounds()[1][k]);
      }
    }
    boolean classical = solver instanceof Classical;
    double[] start = responses.get(0).values();
    var task =
        new Misfit.Task(
            names, subjects, residual, start, bounds[0], bounds[1], classical ? 1e-9 : 1e-7);
    Attempts attempts =
        new Attempts(task, values -> new Misfit(task, responses, values), starts, cores);
    Attempts.End end = attempts.best();
    for (int round = 0; ; round++) {
      double[] values = end.at().values;
      Supplier<Misfit> check =
          () -> new Misfit(task, responses(problem, subjects, Classical.solver()), values);
      Verdict verdict =
          new Verdict(end, attempts.ends, classical ? Optional.empty() : Optional.of(check));
      if (verdict.better().isEmpty() || round == 10) {
        verdict.warnings.addAll(0, assumptions(problem, reading, attempts));
        return Fit.of(
            setting(reading, group, all), verdict, starts > 1 ? attempts.optima() : List.of());
      }
      end = Attempts.from(verdict.better().get(), false);
      attempts.ends.add(end);
    }
  }

  private List<Response> responses(Problem problem, List<Subject> subjects, OdeSolver by) {
    List<Response> responses = new ArrayList<>();
    for (Subject subject : subjects) {
      Problem own = problem.with(subject.parameters());
      responses.add(Response.of(own, schedule(own), names, by, subject.end()));
    }
    return responses;
  }

  /** Warnings of what the user may not have meant. */
  private List<String> assumptions(Problem problem, Reading reading, Attempts attempts) {
    List<String> warnings = new ArrayList<>();
    for (int j = 0; schedule == null && j < problem.controls().size(); j++) {
      String name = problem.controls().get(j).name();
      double level = schedule(problem).at(0)[j];
      if (level != 0 || reading.sheet.unused().stream().anyMatch(name::equalsIgnoreCase)) {
        warnings.add(
            ("no schedule was given, so " + name + " is taken as " + Text.digits(level, 6))
                + " throughout. Give the schedule under which the measurements were taken");
      }
    }
    long lost = starts - attempts.ends.stream().filter(Attempts.End::settled).count();
    if (starts > 1 && lost > starts / 2) {
      warnings.add(lost + " of the " + starts + " starts reached no minimum");
    }
    return warnings;
  }
}
