package gliopinn.internal.run;

import gliopinn.internal.Grid;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.optimize.ConvergedDescent;
import gliopinn.internal.store.RunFolder;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** Reaches the stored form of a run, for the tests of {@code control}. */
public final class RunProbe {
  private static final RunFormat FORMAT = new RunFormat(settings -> settings, true, false);

  private RunProbe() {}

  /** The checkpoint in a folder, read and written again. */
  public static String rewritten(Path folder) {
    return FORMAT.checkpoint(FORMAT.read(folder).orElseThrow());
  }

  /** Stores the run of another folder in place of one with these settings. */
  public static void replace(Path folder, Map<String, String> settings, Path other) {
    try (var store = RunFolder.open(folder, FORMAT, settings)) {
      store.saveLast(FORMAT.read(other).orElseThrow());
    }
  }

  /** One converged descent from 0, whose iterates may take a share of the limit. */
  public static void descend(ControlProblem problem, int shares, Path folder) {
    var options = new DescentOptions("converged");
    options.iterates = true;
    options.starts = shares - 1;
    var start = NodalControls.constant(problem).on(Grid.uniform(0, problem.horizon, 250));
    var recorder =
        new Recorder(
            problem, Map.of(), problem, Optional.empty(), options.solver, 250, "", Map.of(), true);
    try (var store = recorder.open(folder)) {
      DescentRun.run(
          (reduced, from) -> new ConvergedDescent(reduced, from.times, false),
          start,
          options,
          recorder,
          store);
    }
  }
}
