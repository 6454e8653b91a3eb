package gliopinn.cli;

import gliopinn.control.Descent;
import gliopinn.control.Problem;
import gliopinn.control.Result;
import gliopinn.control.Stop;
import gliopinn.internal.Check;
import gliopinn.ode.OdeSolver;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "optimize", description = "Finds the best schedule.", sortOptions = false)
final class Optimize extends Solve {
  @Option(
      names = "--start",
      paramLabel = "NAME|FILE",
      description =
          "constant (default), a file with columns for t and the controls or, for the paper's model, early or sinusoidal.")
  String start = "constant";

  @Option(
      names = "--rules",
      paramLabel = "NAME",
      description = "converged (default), published or printed.")
  String rules = "converged";

  @Option(names = "--max-iterations", paramLabel = "N", description = "0 to 1000000 (default 800).")
  @Nullable Integer maxIterations;

  @Option(
      names = "--starts",
      paramLabel = "N",
      description = "Tries N starts, 1 to 1000, and reports the best and the distinct optima.")
  @Nullable Integer starts;

  @Option(
      names = "--steps",
      paramLabel = "N",
      description = "Keeps the controls constant on each of N equal periods, 1 to 10000.")
  @Nullable Integer steps;

  @Option(
      names = "--keep-iterates",
      description = "Also keeps each iteration's schedule, states and adjoints, in DIR/iterates.")
  boolean keepIterates;

  @Override
  Result solve(Problem problem, OdeSolver solver) {
    Check.known("--rules", rules, List.of("converged", "published", "printed"));
    Check.that(out != null || !keepIterates, "--keep-iterates needs --out DIR to keep them in");
    Descent descent = Descent.named(rules).using(solver);
    descent = maxIterations == null ? descent : descent.withMaxIterations(maxIterations);
    descent = descent.from(schedule("--start", start, problem));
    descent = mesh == null ? descent : descent.withMesh(mesh);
    descent = steps == null ? descent : descent.withSteps(steps);
    descent = starts == null ? descent : descent.withStarts(starts, options.threads);
    descent = keepIterates ? descent.withIterates() : descent;
    return (out == null ? descent : descent.storedIn(out)).solve(problem);
  }

  @Override
  int status(Result result) {
    boolean unfinished =
        result.stop() == Stop.STALLED
            || (result.stop() == Stop.MAX_ITERATIONS && maxIterations == null);
    return unfinished
        ? Main.fail("the descent has not converged: it stopped as " + result.stop(), 1)
        : 0;
  }
}
