package gliopinn.control;

import gliopinn.internal.Check;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the best schedule by projected descent (Algorithm 3 of arXiv 2608.18974), with any ODE
 * solver for the states and the adjoints. This class holds the settings, and {@code
 * ProjectedDescent} the steps. Immutable.
 *
 * <p>It is a local method: a gap of 0 shows that no small change helps, and other starts are the
 * way to look for other optima. The classical solver checks the cost that is reported, and never
 * steers.
 */
public final class Descent {
  private final String rules;
  private OdeSolver solver = Classical.solver();
  private int mesh = 250;
  private int maxIterations = 800;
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
    copy.maxIterations = maxIterations;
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

  /** The number of equal intervals on which the controls are linear; 250 unless set. */
  public Descent withMesh(int intervals) {
    Descent copy = copy();
    copy.mesh = Check.range("mesh", intervals, 1, Check.MAX_MESH);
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

  /** Runs the descent. Warnings go to standard error, and stay with the result. */
  public Result solve(Problem problem) {
    Check.that(!problem.controls().isEmpty(), "the problem has no controls to optimise");
    Check.that(
        !problem.model.cost().isNone() || !problem.given.isEmpty(),
        "the problem has no cost to optimise; add one, as in: minimize integral(x^2)");
    Formulas formulas = new Formulas(problem);
    Schedule given = start == null ? Schedule.constant(problem) : start.checkedFor(problem);
    Schedule first = given.on(Schedule.mesh(problem, mesh));
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put("command", "optimize");
    settings.put("rules", rules);
    settings.put("start", first.digest());
    Recorder recorder = new Recorder(formulas, solver, mesh, first, settings);
    var run = new DescentRun(algorithm(problem, first.times), solver, maxIterations, recorder);
    try (var store = recorder.open(folder)) {
      return run.run(first, store).warned();
    }
  }
}
