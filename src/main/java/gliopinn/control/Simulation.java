package gliopinn.control;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Solves the states for one schedule and adds up its cost. The schedule is used as it is: any of
 * its times that fall between the mesh's nodes become nodes too, and a dose or a jump has a node on
 * either side. Immutable.
 */
public final class Simulation {
  private final OdeSolver solver;
  private final int mesh;
  private final boolean adjoints;
  private final @Nullable Path folder;

  private Simulation(OdeSolver solver, int mesh, boolean adjoints, @Nullable Path folder) {
    this.solver = solver;
    this.mesh = mesh;
    this.adjoints = adjoints;
    this.folder = folder;
  }

  /** A simulation by the classical solver. */
  public static Simulation classical() {
    return using(Classical.solver());
  }

  /** A simulation by any solver. */
  public static Simulation using(OdeSolver solver) {
    return new Simulation(solver, 250, false, null);
  }

  /** The number of equal intervals for the output and the cost's integral; 250 unless set. */
  public Simulation withMesh(int intervals) {
    Check.range("mesh", intervals, 1, Check.MAX_MESH);
    return new Simulation(solver, intervals, adjoints, folder);
  }

  /** Also solves the adjoints and the gradient, on states linear between nodes as in the paper. */
  public Simulation withAdjoints() {
    return new Simulation(solver, mesh, true, folder);
  }

  /** Stores the result in a folder, or returns the one that is already there. */
  public Simulation storedIn(Path runFolder) {
    return new Simulation(solver, mesh, adjoints, runFolder);
  }

  /** Runs the simulation. Warnings go to standard error, and stay with the result. */
  public Result run(Problem problem, Schedule schedule) {
    Formulas formulas = new Formulas(problem);
    double[] times = Grid.merge(Schedule.mesh(problem, mesh), schedule.checkedFor(problem).kinks());
    Schedule nodal = schedule.on(Grid.withJumps(times, formulas.jumps(schedule)));
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put("command", adjoints ? "simulate with adjoints" : "simulate");
    // The problem's own jumps are left out of the digest, as they were in the first release.
    settings.put(
        "schedule", schedule.on(Grid.withJumps(times, Grid.jumps(schedule.times))).digest());
    Recorder recorder = new Recorder(formulas, Optional.empty(), solver, mesh, nodal, settings);
    try (var store = recorder.open(folder)) {
      if (store.found().isPresent()) {
        store.repair();
        return recorder.completed(store.found().get().result()).warned();
      }
      Solves solve = new Solves(formulas, solver);
      Iterate iterate = solve.states(nodal);
      Optional<Sensitivity> sensitivity =
          adjoints ? Optional.of(solve.adjoints(iterate, true)) : Optional.empty();
      List<String> notes = recorder.overBudget(nodal);
      List<Constraint> constraints = Audit.of(problem, nodal);
      notes.addAll(Audit.broken(constraints, " is broken by "));
      Iterate verified =
          solve.isClassical() ? iterate : new Solves(formulas, Classical.solver()).states(nodal);
      Result result =
          recorder
              .result(iterate, verified, sensitivity, Optional.empty(), constraints, notes)
              .with(RunRecord.ofSolves(solve.takeLosses()));
      store.saveLast(new Checkpoint(result, Optional.empty()));
      return result.warned();
    }
  }
}
