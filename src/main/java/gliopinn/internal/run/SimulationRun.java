package gliopinn.internal.run;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.hybrid.StateSystem;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.optimize.ConstraintReport;
import gliopinn.internal.optimize.MeshError;
import gliopinn.internal.reduced.AdjointSolution;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import gliopinn.internal.store.Reuse;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One call of {@code Simulation.run}, with that simulation's settings. */
public record SimulationRun(
    OdeSolver solver, int mesh, boolean fixedMesh, boolean adjoints, @Nullable Path folder) {
  /** For a schedule of this name. The parameters are any that a named model wants recorded. */
  public RunResult run(
      ControlProblem problem, Map<String, String> parameters, NodalControls schedule, String name) {
    double[] jumps = new StateSystem(problem).jumps(schedule.checkedFor(problem));
    double[] times = Grid.merge(Grid.uniform(0, problem.horizon, mesh), schedule.kinks());
    NodalControls nodal = schedule.on(Grid.withJumps(times, jumps));
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put("command", adjoints ? "simulate with adjoints" : "simulate");
    // The digest is of the schedule alone, so it leaves out the problem's jumps.
    settings.put(
        "schedule", schedule.on(Grid.withJumps(times, Grid.jumps(schedule.times))).digest());
    var recorder =
        new Recorder(
            problem, parameters, problem, Optional.empty(), solver, mesh, name, settings, false);
    Reuse.countIfStored(folder);
    try (var store = recorder.open(folder)) {
      Optional<RunResult> stored = store.found().map(Checkpoint::result);
      boolean refined =
          stored.isPresent() && stored.get().curves().column("t").length > nodal.times.length;
      Check.that(
          !(refined && fixedMesh),
          folder
              + " holds a simulation on a refined mesh. Leave the mesh unset, or use another folder");
      if (stored.isPresent()
          && (refined
              || fixedMesh
              || !isCoarse(
                  new ReducedProblem(recorder.system, Classical.solver()).states(nodal)))) {
        store.repair();
        return OlderRuns.withExactCost(stored.get(), recorder.system).warned();
      }
      RunResult result = solve(recorder, nodal);
      store.saveLast(new Checkpoint(result, Optional.empty()));
      return result.warned();
    }
  }

  private static boolean isCoarse(Iterate verified) {
    return new AccuracyCheck(verified, verified, 0).meshWarning(false).isPresent();
  }

  private RunResult solve(Recorder recorder, NodalControls schedule) {
    ReducedProblem reduced = new ReducedProblem(recorder.system, solver);
    Iterate iterate = reduced.states(schedule);
    Iterate verified = reduced.isClassical() ? iterate : reduced.classical().states(schedule);
    if (!fixedMesh && isCoarse(verified)) {
      reduced.discretization = ReducedProblem.Discretization.EXACT;
      iterate = MeshError.resolved(iterate);
      verified = reduced.isClassical() ? iterate : reduced.classical().states(iterate.schedule);
    }
    if (adjoints) {
      verified.forward.checkJavaFormulas();
    }
    Optional<AdjointSolution> adjoint =
        adjoints ? Optional.of(reduced.adjoints(iterate)) : Optional.empty();
    List<String> warnings = recorder.overBudget(schedule);
    List<ConstraintReport> constraints =
        recorder.problem.model.constraints().isEmpty()
            ? List.of()
            : recorder.stated.simulate(Map.of(), schedule).constraints();
    warnings.addAll(ConstraintReport.broken(constraints, " is broken by "));
    var check = new AccuracyCheck(iterate, verified, 0);
    warnings.addAll(check.warnings(solver, fixedMesh));
    var curves = recorder.curves(iterate, adjoint);
    double exact = recorder.problem.reported(verified.forward.exactCost());
    var assessment = recorder.assessment(check, curves, exact, warnings, constraints);
    RunLog log = RunLog.ofSolves(reduced.takeLosses());
    return new RunResult(
        assessment, Optional.empty(), recorder.origin(iterate.trajectory), curves, log);
  }
}
