package gliopinn.cli;

import gliopinn.control.Problem;
import gliopinn.control.Schedule;
import gliopinn.internal.Check;
import gliopinn.model.Glioblastoma;
import gliopinn.report.ScheduleFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that state the problem. */
final class ModelOptions {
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

  Problem problem() {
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
    return values.isEmpty() ? problem : problem.with(values);
  }

  /** A schedule by its name, or else the one in a file. */
  Schedule schedule(String option, String given, Problem problem, int mesh) {
    if (problem instanceof Glioblastoma paper && Glioblastoma.STARTS.contains(given)) {
      return paper.start(given, mesh);
    } else if (given.equals("constant")) {
      return Schedule.constant(problem);
    }
    String named = model == null ? "constant, early, sinusoidal" : "constant";
    String missing = option + " must be " + named + " or a file, and " + given + " does not exist";
    String hint = ". That name needs the paper's model, without --model";
    Check.that(
        Files.exists(Path.of(given)), missing + (Glioblastoma.STARTS.contains(given) ? hint : ""));
    return ScheduleFile.read(Path.of(given), problem);
  }
}
