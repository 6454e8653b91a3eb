package gliopinn.control;

import gliopinn.algorithm.Control;
import gliopinn.algorithm.ProjectedDescent;
import gliopinn.internal.Check;
import gliopinn.internal.Copyable;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.newton.FeasibleSet;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.run.DescentOptions;
import gliopinn.internal.run.Optimization;
import gliopinn.ode.OdeSolver;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds the best schedule by projected descent (Algorithm 3 of arXiv 2608.18974), with any ODE
 * solver for the states and the adjoints. This class holds the settings, and {@code
 * gliopinn.algorithm.ProjectedDescent} the steps. Immutable.
 *
 * <p>It is a local method: a gap of 0 shows that no small change helps, and other starts are the
 * way to look for other optima. The classical solver checks the result, and gives no step its
 * direction.
 */
public final class Descent {
  private static final List<String> RULES = List.of("converged", "published", "printed");

  private final DescentOptions options;
  private final @Nullable Schedule start;

  private Descent(DescentOptions options, @Nullable Schedule start) {
    this.options = options;
    this.start = start;
  }

  /**
   * The rules that find the optimum: quasi-Newton and Newton steps, and a stop on the optimality
   * gap.
   */
  public static Descent converged() {
    return named("converged");
  }

  /** The rules that produced the paper's numbers. */
  public static Descent published() {
    return named("published");
  }

  /** Algorithms 3 and 4 as the paper's text gives them. */
  public static Descent printed() {
    return named("printed");
  }

  /** The rules called {@code converged}, {@code published} or {@code printed}. */
  public static Descent named(String rules) {
    Check.known("rules", rules, RULES);
    return new Descent(new DescentOptions(rules), null);
  }

  private Descent with(Consumer<DescentOptions> change) {
    return new Descent(Copyable.changed(options, change), start);
  }

  /** The solver for states and adjoints; the classical one unless set. */
  public Descent using(OdeSolver solver) {
    return with(o -> o.solver = solver);
  }

  /** The starting schedule, read at the mesh's nodes; {@link Schedule#constant} unless set. */
  public Descent from(Schedule schedule) {
    return new Descent(options, schedule);
  }

  /**
   * Fixes the number of equal intervals on which the controls are linear. Unless it is set there
   * are 250, which the converged rules refine where that is too coarse.
   */
  public Descent withMesh(int intervals) {
    Check.range("mesh", intervals, 1, Check.MAX_MESH);
    return with(o -> o.mesh = intervals).with(o -> o.fixedMesh = true);
  }

  /** Keeps every control constant on each of so many equal periods. */
  public Descent withSteps(int periods) {
    return with(o -> o.steps = Check.range("steps", periods, 1, 10_000));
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
    return with(o -> o.starts = Check.range("starts", count, 1, 1_000))
        .with(o -> o.threads = Check.range("threads", mostThreads, 1, 1024));
  }

  /**
   * The most iterations; 800 unless set. A stored run that hit its limit goes on under a higher.
   */
  public Descent withMaxIterations(int limit) {
    return with(o -> o.maxIterations = Check.range("max-iterations", limit, 0, 1_000_000))
        .with(o -> o.limited = true);
  }

  /** Stores the run in a folder after every iteration, and resumes the run that is there. */
  public Descent storedIn(Path runFolder) {
    return with(o -> o.folder = runFolder);
  }

  /**
   * Keeps the schedule, states and adjoints of every iteration in the {@link Result#record}. It is
   * no setting of the run: a stored one can be resumed with it or without.
   */
  public Descent withIterates() {
    return with(o -> o.iterates = true);
  }

  /** These rules' projection of a schedule onto the problem's bounds and budgets, on the mesh. */
  public Schedule project(Problem problem, Schedule schedule) {
    Check.that(
        schedule.nodal.values.length == problem.ocp.controls.size(),
        "the schedule needs the controls " + problem.controls());
    double[] times = Grid.uniform(0, problem.horizon(), options.mesh);
    // A missing bound is put beyond any value that the projection can give.
    var controls =
        Lists.of(
            problem.ocp.controls.size(),
            j -> {
              Control c = problem.ocp.controls.get(j);
              double mean =
                  Double.isFinite(c.budget()) ? Math.abs(c.budget()) / problem.horizon() : 0;
              return c.finite(2 * (Grid.maxNorm(schedule.values(j)) + mean));
            });
    ProjectedDescent algorithm = options.algorithm(new FeasibleSet(controls, times));
    return new Schedule(
        new NodalControls(times, algorithm.project(schedule.nodal.on(times).values)));
  }

  /**
   * Runs the descent. Warnings go to standard error, and stay with the result.
   *
   * @throws gliopinn.ode.SolveException if it ends with a constraint broken, unless a limit on
   *     iterations that was set has cut it short
   */
  public Result solve(Problem problem) {
    Schedule from = start == null ? Schedule.constant(problem) : start;
    DescentOptions all = Copyable.changed(options, o -> o.posedOnMesh = problem.isPosedOnMesh());
    return new Result(
        new Optimization(problem.ocp, problem.recorded, all, from.nodal, from.name).solve());
  }
}
