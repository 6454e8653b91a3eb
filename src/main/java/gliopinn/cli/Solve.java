package gliopinn.cli;

import gliopinn.control.Problem;
import gliopinn.control.Result;
import gliopinn.control.Schedule;
import gliopinn.internal.Check;
import gliopinn.internal.Progress;
import gliopinn.internal.Text;
import gliopinn.internal.store.Disk;
import gliopinn.model.Glioblastoma;
import gliopinn.ode.OdeSolver;
import gliopinn.report.Figures;
import gliopinn.report.ScheduleFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What {@code simulate} and {@code optimize} share: the problem, the solver and the output. */
abstract class Solve implements Runnable {
  @Spec CommandSpec command = CommandSpec.create();

  @Mixin SolverOptions options = new SolverOptions();

  @Option(
      names = "--model",
      paramLabel = "FILE",
      description = "A model as text (default: the paper's).")
  @Nullable Path model;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description =
          "Changes a parameter of the model; repeatable. The paper's are alpha rhoHat b kappa aOx kOx beta perSv"
              + " sC k1 k2 k3 k4 l1 l2 sigmaD sigmaDT cMax T u0 sigma0.")
  List<String> changes = new ArrayList<>();

  @Option(
      names = "--mesh",
      paramLabel = "N",
      description =
          "Fixes the intervals, 1 to 100000. By default there are 250, which optimize refines if need be.")
  @Nullable Integer mesh;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Stores the run and a figure there; the same command again resumes it.")
  @Nullable Path out;

  @Option(names = "--json", description = "Prints one JSON object, and nothing else.")
  boolean json;

  abstract Result solve(Problem problem, OdeSolver solver);

  @Override
  public void run() {
    Problem problem = problem();
    OdeSolver solver = options.solver();
    Result result = Progress.watch(System.err::println, 2, () -> solve(problem, solver));
    if (out != null) {
      try {
        Figures.schedule(result).save(out.resolve("figure"));
      } catch (Disk.Refused e) {
        System.err.println("warning: " + e.getMessage() + ". The same command draws it again");
      }
    }
    command.commandLine().getOut().println(json ? result.toJson() : summary(result));
  }

  /** A model of one's own may have no cost, so its states at T are printed too. */
  private String summary(Result result) {
    return model == null
        ? result.toString()
        : result.finalStates().entrySet().stream()
            .map(state -> state.getKey() + "(T) = " + Text.digits(state.getValue(), 8))
            .collect(Collectors.joining(", ", result + "\n", ""));
  }

  private Problem problem() {
    Problem problem = model == null ? Glioblastoma.paper() : Problem.read(model);
    Map<String, Double> values = new LinkedHashMap<>();
    for (String change : changes) {
      int equals = change.indexOf('=');
      Check.that(equals > 0, "--set takes NAME=VALUE, such as b=0.5, not '" + change + "'");
      String name = change.substring(0, equals).strip();
      String value = change.substring(equals + 1).strip().replace('−', '-');
      problem.get(name); // A misspelt name comes before a bad value.
      Check.that(
          value.matches("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?"),
          name + " must be a finite number such as 0.5 or 1e-3, not '" + value + "'");
      values.put(name, Double.parseDouble(value));
    }
    return problem.with(values);
  }

  /** A schedule by its name, or else the one in a file. */
  Schedule schedule(String option, String given, Problem problem) {
    if (problem instanceof Glioblastoma paper && Glioblastoma.STARTS.contains(given)) {
      return paper.start(given, mesh == null ? 250 : mesh);
    } else if (given.equals("constant")) {
      return Schedule.constant(problem);
    }
    String named = model == null ? "constant, early, sinusoidal" : "constant";
    Check.that(
        Files.exists(Path.of(given)),
        (option + " must be " + named + " or a file, and " + given + " does not exist")
            + (Glioblastoma.STARTS.contains(given)
                ? ". That name needs the paper's model, without --model"
                : ""));
    return ScheduleFile.read(Path.of(given), problem);
  }
}
