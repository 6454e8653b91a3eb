package gliopinn.control;

import gliopinn.internal.Check;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.run.SimulationRun;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import java.nio.file.Path;

/**
 * Solves the states for one schedule and adds up its cost. The schedule is used as it is: any of
 * its times that fall between the mesh's nodes become nodes too, and a dose or a jump has a node on
 * either side. Immutable.
 */
public final class Simulation {
  private final SimulationRun settings;

  private Simulation(SimulationRun settings) {
    this.settings = settings;
  }

  /** A simulation by the classical solver. */
  public static Simulation classical() {
    return using(Classical.solver());
  }

  /** A simulation by any solver. */
  public static Simulation using(OdeSolver solver) {
    return new Simulation(new SimulationRun(solver, NodalControls.PAPER_MESH, false, false, null));
  }

  /**
   * Fixes the number of equal intervals for the output and the cost's sum. Unless it is set there
   * are 250, which are refined where that sum would miss the integral.
   */
  public Simulation withMesh(int intervals) {
    Check.range("mesh", intervals, 1, Check.MAX_MESH);
    return new Simulation(
        new SimulationRun(
            settings.solver(), intervals, true, settings.adjoints(), settings.folder()));
  }

  /** Also solves the adjoints and the gradient, on states linear between nodes as in the paper. */
  public Simulation withAdjoints() {
    return new Simulation(
        new SimulationRun(
            settings.solver(), settings.mesh(), settings.fixedMesh(), true, settings.folder()));
  }

  /** Stores the result in a folder, or returns the one that is already there. */
  public Simulation storedIn(Path runFolder) {
    return new Simulation(
        new SimulationRun(
            settings.solver(),
            settings.mesh(),
            settings.fixedMesh(),
            settings.adjoints(),
            runFolder));
  }

  /** Runs the simulation. Warnings go to standard error, and stay with the result. */
  public Result run(Problem problem, Schedule schedule) {
    return new Result(settings.run(problem.ocp, problem.recorded, schedule.nodal, schedule.name));
  }
}
