package gliopinn.cli;

import gliopinn.control.Problem;
import gliopinn.control.Result;
import gliopinn.control.Schedule;
import gliopinn.internal.Check;
import gliopinn.internal.Io;
import gliopinn.internal.Lists;
import gliopinn.internal.Progress;
import gliopinn.internal.Text;
import gliopinn.internal.drawing.FigureText;
import gliopinn.internal.store.Disk;
import gliopinn.internal.store.Document;
import gliopinn.internal.store.RunFolder;
import gliopinn.ode.OdeSolver;
import gliopinn.report.Figures;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What {@code simulate} and {@code optimize} share: the problem, the solver and the output. */
abstract class Solve implements Callable<Integer> {
  @Spec CommandSpec command = CommandSpec.create();

  @Mixin SolverOptions options = new SolverOptions();

  @Mixin ModelOptions given = new ModelOptions();

  @Option(
      names = "--mesh",
      paramLabel = "N",
      description =
          "Fixes the intervals, 1 to 100000. By default there are 250, which are refined if need be.")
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
  public Integer call() {
    Problem problem = given.problem();
    OdeSolver solver = options.solver();
    if (out != null) {
      checkFigure(out);
    }
    Result result = Progress.watch(System.err::println, 2, () -> solve(problem, solver));
    if (out != null) {
      try {
        Figures.schedule(result).save(out.resolve("figure"));
      } catch (Disk.Refused e) {
        System.err.println("warning: " + e.getMessage() + ". The same command draws it again");
      }
    }
    command.commandLine().getOut().println(json ? Document.GSON.toJson(result) : summary(result));
    return status(result);
  }

  /** The exit status for a result, which has been printed and stored. */
  int status(Result result) {
    return 0;
  }

  /**
   * A figure is the run's own if a run is stored beside it, and it has all its forms, or its
   * numbers.
   */
  private static void checkFigure(Path folder) {
    boolean whole =
        Stream.of("figure.png", "figure.svg", "figure.pdf")
            .map(folder::resolve)
            .allMatch(Files::exists);
    boolean own =
        RunFolder.hasCheckpoint(folder)
            && ((whole && !Files.exists(folder.resolve("figure.csv")))
                || Stream.of("figure.csv", "figure.figure.csv")
                    .map(folder::resolve)
                    .filter(Files::exists)
                    .anyMatch(file -> FigureText.isFigureCsv(Io.beginning(file, 16))));
    for (String name : List.of("figure.png", "figure.svg", "figure.pdf", "figure.csv")) {
      Check.that(
          own || !Files.isRegularFile(folder.resolve(name)), RunFolder.foreign(folder, name));
    }
  }

  /** A model of one's own may have no cost, so its states at T are printed too. */
  private String summary(Result result) {
    Map<String, Double> x = result.finalStates();
    var last = Lists.map(x.entrySet(), e -> e.getKey() + "(T) = " + Text.digits(e.getValue(), 8));
    return result
        + (given.model == null || result.failedTraining() ? "" : "\n" + String.join(", ", last));
  }

  Schedule schedule(String option, String name, Problem problem) {
    return given.schedule(option, name, problem, mesh == null ? 250 : mesh);
  }
}
