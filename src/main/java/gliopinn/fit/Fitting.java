package gliopinn.fit;

import gliopinn.control.Problem;
import gliopinn.control.Response;
import gliopinn.control.Schedule;
import gliopinn.internal.Check;
import gliopinn.internal.Copyable;
import gliopinn.internal.Steps;
import gliopinn.internal.Text;
import gliopinn.internal.Workers;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
public final class Fitting extends Copyable {
  /** The relative error assumed of the classical solver: ten times its tolerance in a fit. */
  private static final double CLASSICAL_ERROR = 1e-9;

  /** The relative error assumed of any other solver, such as a PINN; empirical. */
  private static final double PINN_ERROR = 1e-7;

  /** Bounds the restarts from a better fit that a profile has found; empirical. */
  private static final int MAX_RESTARTS = 10;

  /** The states, and their sensitivities. */
  private static final int SOLVES_PER_POINT = 2;

  /** Bounds the rounds between the fit and the levels of noise, which take under ten as a rule. */
  private static final int MAX_REWEIGHTINGS = 30;

  private final List<String> names;
  private OdeSolver solver = Classical.solver();
  private Residual residual = Residual.ABSOLUTE;

  /** Whether outputs of unlike size get levels of noise of their own. */
  private boolean ownLevels = true;

  private List<String> kept = List.of();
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

  /** The solver of the states and their sensitivities; the classical one unless set. */
  public Fitting using(OdeSolver odeSolver) {
    return changed(this, copy -> copy.solver = odeSolver);
  }

  /** The controls under which the measurements were taken; {@link Schedule#constant} unless set. */
  public Fitting under(Schedule controls) {
    return changed(this, copy -> copy.schedule = controls);
  }

  /**
   * The kind of residual, with one level of noise. Unless set it is absolute, and outputs of unlike
   * size each get a level of their own.
   */
  public Fitting withError(Residual kind) {
    return changed(
        this,
        copy -> {
          copy.residual = kind;
          copy.ownLevels = false;
        });
  }

  /** Refuses a table with a column that would set any of these parameters, which you have set. */
  public Fitting keeping(List<String> parameters) {
    return changed(this, copy -> copy.kept = List.copyOf(parameters));
  }

  /** Searches from so many starts, of which the problem's own values are the first. */
  public Fitting withStarts(int count) {
    return changed(this, copy -> copy.starts = Check.range("starts", count, 1, 1000));
  }

  /** The most threads for subjects and starts; every core unless set. It changes no result. */
  public Fitting withThreads(int count) {
    return changed(this, copy -> copy.threads = Check.range("threads", count, 1, 1024));
  }

  /**
   * One fit to all the measurements. Subjects share the estimates, and differ in the parameters
   * that their columns set.
   *
   * @throws SolveException if the model cannot be solved at any start
   */
  public Fit solve(Problem problem, Measurements data) {
    MeasurementReader reader = read(problem, data);
    return fit(problem, reader, "", reader.subjects, threads).printWarnings();
  }

  /**
   * One fit for each subject. A subject that fails gets a warning and does not affect the others.
   * If all fail, it throws the first failure.
   */
  public List<Fit> solveEach(Problem problem, Measurements data) {
    MeasurementReader reader = read(problem, data);

    List<Fit> fits = Workers.map(reader.subjects, threads, s -> tryFit(problem, reader, s));
    if (fits.stream().noneMatch(Fit::succeeded)) {
      throw fits.get(0).failure();
    }
    fits.forEach(Fit::printWarnings);
    return fits;
  }

  /** A subject that cannot be fitted gives a fit that holds the cause. */
  private Fit tryFit(Problem problem, MeasurementReader reader, Subject subject) {
    int cores = reader.subjects.size() == 1 ? threads : 1;
    try {
      return fit(problem, reader, subject.name(), List.of(subject), cores);
    } catch (SolveException | IllegalArgumentException e) {
      return new Fit(inputs(reader, subject.name(), List.of(subject)), List.of(), null, e);
    }
  }

  private MeasurementReader read(Problem problem, Measurements data) {
    Response.of(problem, schedule(problem), names, solver, 0); // Reports bad names first.
    var reader = new MeasurementReader(data, problem, residual);
    reader.columns.checkNoColumnFor(kept);
    reader.columns.checkControls(schedule(problem), schedule != null);
    return reader;
  }

  private Schedule schedule(Problem problem) {
    return schedule == null ? Schedule.constant(problem) : schedule;
  }

  private Fit.Inputs inputs(MeasurementReader reader, String group, List<Subject> subjects) {
    return new Fit.Inputs(
        group, subjects, reader.sheet.unused(), reader.columns.matched, residual, solver.label());
  }

  private Fit fit(
      Problem problem, MeasurementReader reader, String group, List<Subject> all, int cores) {
    List<Subject> subjects = all.stream().filter(each -> !each.points().isEmpty()).toList();
    int n = Subject.countPoints(subjects);
    if (n <= names.size()) {
      String wanted = Identifiability.list(names);
      throw reader.sheet.headerError(
          ("there are too few measurements: " + n + ", where estimating " + wanted)
              + (" takes at least " + (names.size() + 1) + " points"));
    }
    List<Response> responses = responses(problem, subjects, solver);
    LeastSquaresProblem plain = leastSquares(subjects, responses);
    var search =
        new Multistart(
            ownLevels ? plain.with(NoiseLevels.initial(plain)) : plain, responses, starts, cores);
    List<Response> classical =
        solver instanceof Classical ? List.of() : responses(problem, subjects, Classical.solver());
    Identifiability analysis = analyse(search, classical);
    for (int i = 0; i < MAX_RESTARTS && analysis.betterFit().isPresent(); i++) {
      search.searchFrom(analysis.betterFit().orElseThrow());
      analysis = analyse(search, classical);
    }
    analysis.warnings.addAll(0, setupWarnings(problem, reader, search));
    return new Fit(
        inputs(reader, group, all), starts > 1 ? search.optima() : List.of(), analysis, null);
  }

  private Identifiability analyse(Multistart search, List<Response> classical) {
    for (int i = 0; ownLevels && i < MAX_REWEIGHTINGS && search.best().converged(); i++) {
      var levels = NoiseLevels.next(search.best().at());
      if (levels.isEmpty()) {
        break;
      }
      search.reweight(levels.get());
    }
    return new Identifiability(search.bestOrItsLimit(), search.solutions, classical);
  }

  /** The bounds are the intersection of all subjects' bounds. */
  private LeastSquaresProblem leastSquares(List<Subject> subjects, List<Response> responses) {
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
    double[] start = responses.get(0).values();
    double error = solver instanceof Classical ? CLASSICAL_ERROR : PINN_ERROR;
    long before = Steps.taken();
    try {
      responses.forEach(Response::warnings);
    } catch (SolveException e) {
      before = Steps.taken(); // The search reports it, or another start does without it.
    }
    long steps = (Steps.taken() - before) * SOLVES_PER_POINT;
    return new LeastSquaresProblem(
        names, subjects, residual, start, bounds[0], bounds[1], error, steps, Map.of());
  }

  private List<Response> responses(Problem problem, List<Subject> subjects, OdeSolver by) {
    List<Response> responses = new ArrayList<>();
    for (Subject subject : subjects) {
      Problem own = problem.with(subject.parameters());
      responses.add(Response.of(own, schedule(own), names, by, subject.lastTime()));
    }
    return responses;
  }

  /** Warns of a schedule that was assumed, and of many failed starts. */
  private List<String> setupWarnings(Problem problem, MeasurementReader reader, Multistart search) {
    List<String> warnings = new ArrayList<>(reader.columns.warnings);
    for (int j = 0; schedule == null && j < problem.controls().size(); j++) {
      String name = problem.controls().get(j);
      double level = schedule(problem).at(0)[j];
      if (level != 0 && !reader.columns.has(name)) {
        warnings.add(
            ("no schedule was given, so " + name + " is taken as " + Text.digits(level, 6))
                + " throughout. Give the schedule under which the measurements were taken");
      }
    }
    int failed = starts - search.converged().size();
    if (starts > 1 && failed > starts / 2) {
      warnings.add(failed + " of the " + starts + " starts reached no minimum");
    }
    return warnings;
  }
}
