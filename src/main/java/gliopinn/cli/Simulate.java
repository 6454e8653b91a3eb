package gliopinn.cli;

import gliopinn.control.Result;
import gliopinn.control.Simulation;
import gliopinn.model.Glioblastoma;
import gliopinn.ode.OdeSolver;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "simulate",
    description = "Solves the states for one schedule.",
    sortOptions = false)
final class Simulate extends Solve {
  @Option(
      names = "--schedule",
      paramLabel = "NAME|FILE",
      description = "constant (default), early, sinusoidal, or a file with columns t, c, s.")
  String schedule = "constant";

  @Override
  Result solve(Glioblastoma problem, OdeSolver solver) {
    Simulation simulation = Simulation.using(solver).withMesh(mesh);
    return (out == null ? simulation : simulation.storedIn(out))
        .run(problem, schedule("--schedule", schedule, problem));
  }
}
