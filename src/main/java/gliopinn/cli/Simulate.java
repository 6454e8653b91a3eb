package gliopinn.cli;

import gliopinn.control.Problem;
import gliopinn.control.Result;
import gliopinn.control.Simulation;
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
      description =
          "constant (default), a file with columns for t and the controls or, for the paper's model, early or sinusoidal.")
  String schedule = "constant";

  @Override
  Result solve(Problem problem, OdeSolver solver) {
    Simulation simulation =
        mesh == null ? Simulation.using(solver) : Simulation.using(solver).withMesh(mesh);
    return (out == null ? simulation : simulation.storedIn(out))
        .run(problem, schedule("--schedule", schedule, problem));
  }
}
