package gliopinn.cli;

import gliopinn.control.Problem;
import gliopinn.fit.Fit;
import gliopinn.fit.Fitting;
import gliopinn.fit.Measurements;
import gliopinn.fit.Residual;
import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.Progress;
import gliopinn.ode.OdeSolver;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "fit", description = "Estimates parameters from measurements.", sortOptions = false)
final class FitCommand implements Runnable {
  /** The intervals of the mesh on which a named schedule is built. */
  private static final int SCHEDULE_MESH = 250;

  /** Seconds between lines of progress, so that a quick fit prints none. */
  private static final double PROGRESS_SECONDS = 2;

  @Spec CommandSpec command = CommandSpec.create();

  @Option(
      names = "--data",
      paramLabel = "FILE",
      required = true,
      description = "Measurements: a column for t, and one for each measured state or shorthand.")
  Path data = Path.of("");

  @Option(
      names = "--estimate",
      paramLabel = "NAME",
      required = true,
      split = ",",
      description = "The parameters to fit, such as a,b or x(0), starting from their values.")
  List<String> names = new ArrayList<>();

  @Option(
      names = "--column",
      paramLabel = "NAME=HEADING",
      description = "Takes t, a state, a shorthand or a parameter from this column; repeatable.")
  List<String> columns = new ArrayList<>();

  @Option(
      names = "--by",
      paramLabel = "HEADING",
      description = "One fit for each subject that this column names.")
  @Nullable String by;

  @Option(names = "--pool", description = "With --by: the subjects share one set of estimates.")
  boolean pool;

  @Option(
      names = "--error",
      paramLabel = "NAME",
      description =
          "absolute, relative or log. By default absolute, with a level of noise for each column if"
              + " they are of unlike size.")
  @Nullable String error;

  @Option(
      names = "--schedule",
      paramLabel = "NAME|FILE",
      description = "The controls under which the measurements were taken, as simulate takes them.")
  @Nullable String schedule;

  @Option(
      names = "--starts",
      paramLabel = "N",
      description = "Tries N starts, 1 to 1000, and reports the best and the distinct minima.")
  int starts = 1;

  @Mixin ModelOptions given = new ModelOptions();

  @Mixin SolverOptions options = new SolverOptions();

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Writes the estimates there, and for each fit its figures and fitted models.")
  @Nullable Path out;

  @Option(names = "--json", description = "Prints one JSON object, and nothing else.")
  boolean json;

  @Override
  public void run() {
    long began = System.nanoTime();
    Check.known(
        "--error", error == null ? "absolute" : error, List.of("absolute", "relative", "log"));
    Check.that(!pool || by != null, "--pool needs --by HEADING, to tell the subjects apart");
    Problem problem = given.problem();
    OdeSolver solver = options.solver();
    Fitting plain =
        Fitting.of(names.stream().map(String::strip).toArray(String[]::new))
            .using(solver)
            .keeping(
                Lists.map(
                    given.changes, change -> change.substring(0, change.indexOf('=')).strip()))
            .withStarts(starts)
            .withThreads(options.threads);
    plain =
        error == null ? plain : plain.withError(Residual.valueOf(error.toUpperCase(Locale.ROOT)));
    Fitting fitting =
        schedule == null
            ? plain
            : plain.under(given.schedule("--schedule", schedule, problem, SCHEDULE_MESH));
    Measurements measured = measurements();
    Supplier<List<Fit>> pooled = () -> List.of(fitting.solve(problem, measured));
    Supplier<List<Fit>> each = () -> fitting.solveEach(problem, measured);
    var fits =
        Progress.watch(System.err::println, PROGRESS_SECONDS, by == null || pool ? pooled : each);
    FitOutput output = new FitOutput(fits, solver.settings(), (System.nanoTime() - began) / 1e9);
    command.commandLine().getOut().println(json ? output.json() : output.text());
    if (out != null) {
      List<Path> inputs = new ArrayList<>(List.of(data));
      Stream.ofNullable(given.model).forEach(inputs::add);
      Stream.ofNullable(schedule).map(Path::of).forEach(inputs::add);
      new FitFolder(out, inputs).save(output, options.threads);
    }
  }

  private Measurements measurements() {
    Measurements measured = Measurements.in(data);
    for (String column : columns) {
      int equals = column.indexOf('=');
      Check.that(equals > 0, "--column takes NAME=HEADING, such as t=day, not '" + column + "'");
      measured =
          measured.withColumn(
              column.substring(0, equals).strip(), column.substring(equals + 1).strip());
    }
    return by == null ? measured : measured.by(by);
  }
}
