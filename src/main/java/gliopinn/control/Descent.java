package gliopinn.control;

import gliopinn.internal.Check;
import gliopinn.internal.Text;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds the best schedule by projected descent (Algorithm 3 of arXiv 2608.18974), with any ODE
 * solver for the states and the adjoints. This class holds the settings, and {@code
 * ProjectedDescent} the steps. Immutable.
 *
 * <p>It is a local method: a gap of 0 shows that no small change helps, and other starts are the
 * way to look for other optima. The classical solver checks the result, and gives no step its
 * direction.
 */
public final class Descent {
  private static final int USUAL_LIMIT = 800;

  /** The other starts that are tried before constraints are given up as impossible. */
  private static final int RESCUES = 4;

  private final String rules;
  private OdeSolver solver = Classical.solver();
  private int mesh = 250;
  private boolean fixedMesh;

  /** 0 unless several starts were asked for. */
  private int starts;

  private int threads;

  /** 0 unless the controls are constant on so many periods. */
  private int steps;

  private int maxIterations = USUAL_LIMIT;
  private boolean iterates;
  private @Nullable Schedule start;
  private @Nullable Path folder;

  private Descent(String rules) {
    this.rules = rules;
  }

  /**
   * The rules that find the optimum: quasi-Newton and Newton steps, and a stop on the optimality
   * gap.
   */
  public static Descent converged() {
    return new Descent("converged");
  }

  /** The rules that produced the paper's numbers. */
  public static Descent published() {
    return new Descent("published");
  }

  /** Algorithms 3 and 4 as the paper's text gives them. */
  public static Descent printed() {
    return new Descent("printed");
  }

  /** The rules called {@code converged}, {@code published} or {@code printed}. */
  public static Descent named(String rules) {
    List<String> known = List.of("converged", "published", "printed");
    if (!known.contains(rules)) {
      throw Check.unknown("rules", rules, known);
    }
    return new Descent(rules);
  }

  private Descent copy() {
    Descent copy = new Descent(rules);
    copy.solver = solver;
    copy.mesh = mesh;
    copy.fixedMesh = fixedMesh;
    copy.starts = starts;
    copy.threads = threads;
    copy.steps = steps;
    copy.maxIterations = maxIterations;
    copy.iterates = iterates;
    copy.start = start;
    copy.folder = folder;
    return copy;
  }

  /** The solver for states and adjoints; the classical one unless set. */
  public Descent using(OdeSolver odeSolver) {
    Descent copy = copy();
    copy.solver = odeSolver;
    return copy;
  }

  /** The starting schedule, read at the mesh's nodes; {@link Schedule#constant} unless set. */
  public Descent from(Schedule schedule) {
    Descent copy = copy();
    copy.start = schedule;
    return copy;
  }

  /**
   * Fixes the number of equal intervals on which the controls are linear. Unless it is set there
   * are 250, which the converged rules refine where that is too coarse.
   */
  public Descent withMesh(int intervals) {
    Descent copy = copy();
    copy.mesh = Check.range("mesh", intervals, 1, Check.MAX_MESH);
    copy.fixedMesh = true;
    return copy;
  }

  /** Keeps every control constant on each of so many equal periods. */
  public Descent withSteps(int periods) {
    Descent copy = copy();
    copy.steps = Check.range("steps", periods, 1, 10_000);
    return copy;
  }

  /**
   * Tries so many starts, on all the cores, and returns the best with the distinct {@link
   * Result#optima}. The first is the usual start, and the others are the same in every run.
   */
  public Descent withStarts(int count) {
    return withStarts(count, Runtime.getRuntime().availableProcessors());
  }

  /** The same, on at most so many threads. The result does not depend on them. */
  public Descent withStarts(int count, int mostThreads) {
    Descent copy = copy();
    copy.starts = Check.range("starts", count, 1, 1_000);
    copy.threads = Check.range("threads", mostThreads, 1, 1024);
    return copy;
  }

  /**
   * The most iterations; 800 unless set. A stored run that hit its limit goes on under a higher.
   */
  public Descent withMaxIterations(int limit) {
    Descent copy = copy();
    copy.maxIterations = Check.range("max-iterations", limit, 0, 1_000_000);
    return copy;
  }

  /** Stores the run in a folder after every iteration, and resumes the run that is there. */
  public Descent storedIn(Path runFolder) {
    Descent copy = copy();
    copy.folder = runFolder;
    return copy;
  }

  /**
   * Keeps the schedule, states and adjoints of every iteration in the {@link Result#record}. It is
   * no setting of the run: a stored one can be resumed with it or without.
   */
  public Descent withIterates() {
    Descent copy = copy();
    copy.iterates = true;
    return copy;
  }

  /** These rules' projection of a schedule onto the problem's bounds and budgets, on the mesh. */
  public Schedule project(Problem problem, Schedule schedule) {
    Check.that(
        schedule.values.length == problem.controls().size(),
        "the schedule needs the controls " + problem.controlNames());
    double[] times = Schedule.mesh(problem, mesh);
    return new Schedule(times, algorithm(problem, times).project(schedule.on(times).values));
  }

  private ProjectedDescent algorithm(Problem problem, double[] times) {
    Admissible admissible = new Admissible(problem, times);
    return switch (rules) {
      case "converged" -> new ConvergedDescent(admissible);
      case "published" -> new PublishedDescent(admissible);
      default -> new ProjectedDescent(admissible);
    };
  }

  /**
   * Runs the descent. Warnings go to standard error, and stay with the result.
   *
   * @throws SolveException if it ends with a constraint broken, unless a lowered limit on
   *     iterations has cut it short
   */
  public Result solve(Problem problem) {
    Check.that(
        !problem.controls().isEmpty() || !problem.model.choices().isEmpty(),
        "the problem has no controls to optimise");
    Check.that(
        !problem.model.cost().isNone() || !problem.given.isEmpty(),
        "the problem has no cost to optimise; add one, as in: minimize integral(x^2)");
    Optional<String> beyond = steps > 0 ? Optional.of("steps") : problem.model.beyondThePaper();
    Check.that(
        beyond.isEmpty() || rules.equals("converged"),
        "the "
            + rules
            + " rules are the paper's, and cannot handle "
            + beyond.orElse("")
            + ". Use the converged rules");
    Task task =
        new Task(problem, beyond.map(why -> new Restatement(problem, problem.model, steps, true)));
    Schedule given = start == null ? Schedule.constant(problem) : start.checkedFor(problem);
    Schedule first =
        task.restated
            .map(r -> r.start(given, mesh))
            .orElseGet(() -> given.on(Schedule.mesh(problem, mesh)));
    if (iterates) {
      IterationRecorder.checkSize(problem, first.times.length, maxIterations, records());
    }
    Result result =
        starts == 0 ? rescued(task, first, run(task, first, folder).result()) : runAll(task, first);
    boolean cutShort = result.stop() == Stop.MAX_ITERATIONS && maxIterations < USUAL_LIMIT;
    if (Starts.miss(result) > 0 && !cutShort) {
      throw new SolveException(Audit.failure(result));
    }
    List<Integer> missing = iterates ? result.record.withoutIterates() : List.of();
    if (!missing.isEmpty()) {
      System.err.println(
          ("warning: this run has no iterates of " + Text.iterations(missing))
              + ": they were not asked for at the time, or a refined mesh made them too large");
    }
    return result.warned();
  }

  /** Each start has a record, and the best has a second. */
  private int records() {
    return starts + 1;
  }

  /** A problem, and its rewriting if it has to have one. */
  private record Task(Problem problem, Optional<Restatement> restated) {}

  private ProjectedDescent algorithm(Task task, Schedule from) {
    return task.restated.isPresent()
        ? new ConstrainedDescent(task.restated.get(), from, fixedMesh)
        : algorithm(task.problem, from.times);
  }

  private Recorder recorder(Task task, Schedule first, int count) {
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put("command", "optimize");
    settings.put("rules", rules);
    settings.put("start", first.digest());
    if (count > 0) {
      settings.put("starts", Integer.toString(count));
    }
    if (steps > 0) {
      settings.put(RunFormat.STEPS, Integer.toString(steps));
    }
    if (fixedMesh && mesh == 250 && rules.equals("converged")) {
      settings.put(RunFormat.FIXED, "true");
    }
    return new Recorder(new Formulas(task.problem), task.restated, solver, mesh, first, settings);
  }

  private Checkpoint run(Task task, Schedule first, @Nullable Path where) {
    Recorder recorder = recorder(task, first, 0);
    var run =
        new DescentRun(
            from -> algorithm(task, from),
            first,
            fixedMesh,
            solver,
            maxIterations,
            recorder,
            iterates ? IterationRecorder.allowance(records()) : 0);
    try (var store = recorder.open(where)) {
      return where == null
          ? recorder.once(
              maxIterations + " " + fixedMesh + " " + iterates, () -> run.run(first, store))
          : run.run(first, store);
    }
  }

  private Checkpoint runStart(Task task, Schedule first, int k) {
    Formulas formulas =
        task.restated.map(r -> r.formulas).orElseGet(() -> new Formulas(task.problem));
    Schedule from = Starts.start(formulas, algorithm(task, first).admissible, solver, first, k);
    return run(task, from, folder == null ? null : folder.resolve("start-" + (k + 1)));
  }

  /**
   * A descent can end with a constraint broken only because of where it began. The first other
   * start that meets them all then takes its place. Training by Adam is too slow and too rough for
   * that.
   */
  private Result rescued(Task task, Schedule first, Result result) {
    boolean rough =
        result.errorEstimate().isPresent() && !result.settings().containsKey("tolerance");
    if (Starts.miss(result) == 0 || result.stop() == Stop.MAX_ITERATIONS || rough) {
      return result;
    }
    Recorder recorder = recorder(task, first, 0);
    recorder.addSeconds(result.seconds());
    try (var store = recorder.open(folder)) {
      for (int k = 1; k <= RESCUES; k++) {
        Optional<Checkpoint> other = Starts.attempt(n -> runStart(task, first, n), k).run();
        if (other.isPresent() && Starts.miss(other.get().result()) == 0) {
          Checkpoint whole =
              new Checkpoint(recorder.adopted(other.get().result()), other.get().state());
          store.saveLast(whole);
          return whole.result();
        }
      }
    }
    return result;
  }

  /** Each start is stored in a folder of its own, and the best of them above those. */
  private Result runAll(Task task, Schedule first) {
    Recorder recorder = recorder(task, first, starts);
    recorder.formulas.problem.timeline(); // Once, and before the threads begin.
    try (var store = recorder.open(folder)) {
      Checkpoint best = Starts.best(task.problem, starts, threads, k -> runStart(task, first, k));
      Optional<Result> stored = store.found().map(Checkpoint::result);
      if (stored.isPresent()
          && stored.get().optima().equals(best.result().optima())
          && Arrays.equals(stored.get().history(), best.result().history())) {
        store.repair();
        return stored.get();
      }
      stored.ifPresent(earlier -> recorder.addSeconds(earlier.seconds()));
      Checkpoint whole = new Checkpoint(recorder.adopted(best.result()), best.state());
      store.saveLast(whole);
      return whole.result();
    }
  }
}
