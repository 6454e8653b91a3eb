package gliopinn.control;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import gliopinn.internal.Check;
import gliopinn.internal.Progress;
import gliopinn.internal.Stored;
import gliopinn.internal.Text;
import gliopinn.ode.Classical;
import gliopinn.ode.SolveException;
import gliopinn.ode.Trajectory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** One run of the descent loop, with all that it must store to go on exactly where it left off. */
final class DescentRun {
  private final Descent descent;
  private final Recorder recorder;
  private final Optimality model;
  private final RunFolder folder;
  private final Admissible admissible;
  private final Rules rules;
  private final Pace pace;
  private final List<String> notes = new ArrayList<>();
  private final List<Double> history = new ArrayList<>();
  private final Optional<Result> finished;
  private long solves;
  private boolean stuck;
  private Iterate current;
  private Sensitivity sensitivity;

  /** Why a trial step of the last iteration could not be solved, if one could not. */
  private String lastFailure = "";

  DescentRun(Descent descent, Recorder recorder, RunFolder folder, Schedule start) {
    this.descent = descent;
    this.recorder = recorder;
    this.folder = folder;
    model = recorder.model;
    admissible = new Admissible(model.problem, start.times);
    rules = descent.rules(model.problem, admissible);
    recorder.overBudget(start).forEach(over -> notes.add(over + "; the start was lowered to fit"));
    Optional<RunFolder.Checkpoint> checkpoint = folder.checkpoint();
    if (checkpoint.isEmpty()) {
      pace = new Pace(0, 0, descent.maxIterations);
      Schedule first = new Schedule(start.times, admissible.project(start.values));
      current = Iterate.solve(model, first, descent.solver, solves++, new double[0]);
      history.add(current.cost);
      Progress.outer(this::progress);
      sensitivity =
          current.sensitivity(model, descent.solver, solves++, new double[0], rules.nodal());
      finished = Optional.empty();
      return;
    }
    Result stored = checkpoint.get().result();
    JsonObject state = checkpoint.get().state();
    Check.that(
        stored.iterations() <= descent.maxIterations,
        "max-iterations is "
            + descent.maxIterations
            + ", but the stored run has already done "
            + stored.iterations());
    boolean goesOn =
        stored.stop() == Stop.RUNNING
            || (stored.stop() == Stop.MAX_ITERATIONS
                && stored.iterations() < descent.maxIterations);
    finished = goesOn ? Optional.empty() : Optional.of(stored);
    recorder.continueFrom(stored);
    pace = new Pace(stored.iterations(), stored.seconds(), descent.maxIterations);
    Arrays.stream(stored.history()).forEach(history::add);
    solves = state.get("solves").getAsLong();
    rules.remember(Stored.unpack(state.get("stepMemory")));
    List<String> doubts = List.of(Stored.GSON.fromJson(state.get("doubts"), String[].class));
    Optional<Trajectory.Accuracy> accuracy =
        stored.errorEstimate().stream()
            .mapToObj(e -> new Trajectory.Accuracy(stored.errorBound().orElseThrow(), e, doubts))
            .findAny();
    double[] warmStart = Stored.unpack(state.get("stateWarmStart"));
    current =
        Iterate.restore(
            model, stored.schedule(), stored.curves(stored.states()), accuracy, warmStart);
    sensitivity =
        new Sensitivity(
            stored.curves(stored.adjoints()),
            stored.curves(stored.gradients()),
            state.getAsJsonArray("direction").asList().stream()
                .map(Stored::unpack)
                .toArray(double[][]::new),
            Stored.unpack(state.get("adjointWarmStart")));
    if (goesOn) {
      Progress.outer(this::progress);
    }
  }

  Result run() {
    if (finished.isPresent()) {
      folder.repair();
      return finished.get();
    }
    try {
      for (Stop stop = stop(); ; stop = stop()) {
        if (stop != Stop.RUNNING || folder.exists()) {
          Result result = result(stop);
          folder.save(result, this::state);
          if (stop != Stop.RUNNING) {
            return result;
          }
        }
        iterate();
      }
    } finally {
      Progress.outer(() -> "");
    }
  }

  private void iterate() {
    lastFailure = "";
    Iterate next = rules.step(history, current, sensitivity, this::trial);
    stuck = next == current && verdict(true) != Stop.RUNNING;
    if (!stuck) {
      current = next;
      history.add(current.cost);
      Progress.outer(this::progress);
      sensitivity =
          current.sensitivity(
              model, descent.solver, solves++, sensitivity.warmStart(), rules.nodal());
    }
  }

  private Optional<Iterate> trial(double[][] controls) {
    Schedule schedule = new Schedule(admissible.times, controls);
    try {
      return Optional.of(
          Iterate.solve(model, schedule, descent.solver, solves++, current.solution.warmStart()));
    } catch (SolveException e) {
      lastFailure = String.valueOf(e.getMessage());
      return Optional.empty();
    }
  }

  private double gap() {
    return admissible.gap(current.schedule.values, sensitivity.direction());
  }

  private Stop verdict(boolean searchFailed) {
    return rules.stop(history, current.schedule.values, sensitivity.direction(), searchFailed);
  }

  private Stop stop() {
    Stop stop = verdict(stuck);
    boolean spent = stop == Stop.RUNNING && history.size() > descent.maxIterations;
    return spent ? Stop.MAX_ITERATIONS : stop;
  }

  private String progress() {
    return pace.line(history.size() - 1, current.cost, recorder.seconds());
  }

  private Result result(Stop stop) {
    Iterate verified = recorder.verify(current);
    double verifiedGap = gap();
    if (verified != current) {
      Sensitivity exact =
          verified.sensitivity(model, Classical.solver(), 0, new double[0], rules.nodal());
      verifiedGap = admissible.gap(current.schedule.values, exact.direction());
    }
    JsonObject json = new JsonObject();
    json.addProperty("iterations", history.size() - 1);
    json.addProperty("stop", stop.toString());
    json.add("optimalityGap", Stored.number(gap()));
    json.add("verifiedOptimalityGap", Stored.number(verifiedGap));
    json.add("history", Stored.GSON.toJsonTree(history));
    if (stop == Stop.CONVERGED && Math.abs(current.cost / verified.cost - 1) < 1e-7) {
      BangBang.refine(model, descent.solver, current.schedule)
          .ifPresent(refined -> json.add("switching", Stored.GSON.toJsonTree(refined)));
    }
    List<String> warnings = new ArrayList<>(notes);
    if (stop == Stop.STALLED) {
      warnings.add(
          "no step lowers the cost, yet the optimality gap is "
              + Text.digits(gap(), 2)
              + ". Try a finer mesh, or a more accurate solver");
    }
    if (!lastFailure.isEmpty()) {
      warnings.add("a trial step of the last iteration could not be solved: " + lastFailure);
    }
    return recorder.result(current, verified, Optional.of(sensitivity), json, warnings);
  }

  private JsonObject state() {
    JsonObject state = new JsonObject();
    state.addProperty("solves", solves);
    JsonArray direction = new JsonArray();
    Arrays.stream(sensitivity.direction()).forEach(row -> direction.add(Stored.pack(row)));
    state.add("direction", direction);
    state.add("stepMemory", Stored.pack(rules.memory()));
    state.add("stateWarmStart", Stored.pack(current.solution.warmStart()));
    state.add("adjointWarmStart", Stored.pack(sensitivity.warmStart()));
    List<String> doubts =
        current.solution.accuracy().map(Trajectory.Accuracy::warnings).orElse(List.of());
    state.add("doubts", Stored.GSON.toJsonTree(doubts));
    return state;
  }
}
