package gliopinn.bench;

import com.google.gson.Gson;
import gliopinn.control.Descent;
import gliopinn.control.Problem;
import gliopinn.control.Result;
import gliopinn.control.Schedule;
import gliopinn.control.Simulation;
import gliopinn.internal.Grid;
import gliopinn.internal.Provenance;
import gliopinn.model.Glioblastoma;
import gliopinn.ode.Classical;
import gliopinn.ode.Ode;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.Trajectory;
import gliopinn.pinn.Engine;
import gliopinn.pinn.Optimizer;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.Training;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Our side of the benchmarks: it reads a request on each line, and answers with a line of JSON. */
final class Worker {
  private static final Glioblastoma PAPER = Glioblastoma.paper();

  private Worker() {}

  public static void main(String[] args) {
    new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
        .lines()
        .forEach(line -> System.out.println(new Gson().toJson(timed(line.split(" ", -1)))));
  }

  private static Map<String, Object> timed(String[] words) {
    long began = System.nanoTime();
    Map<String, Object> answer =
        new HashMap<>(
            switch (words[0]) {
              case "machine" ->
                  Map.of(
                      "machine",
                      Provenance.HERE.machine(),
                      "java",
                      Runtime.version().feature(),
                      "bits",
                      Peak.bits());
              case "peak" -> Peak.run();
              case "epochs" -> epochs(words);
              case "optimum", "gradient" -> optimum(words);
              case "ceiling" -> ceiling(words);
              case "states" -> states(Pinn.hard());
              case "training" -> training(words);
              case "doses" -> doses(words);
              case "fit" -> Fits.fit(words);
              default -> throw new IllegalArgumentException("unknown request " + words[0]);
            });
    answer.put("seconds", (System.nanoTime() - began) / 1e9);
    return answer;
  }

  /** Takes an engine, "states" or "adjoint" for the network, threads and epochs. */
  private static Map<String, Object> epochs(String[] words) {
    Ode ode = PAPER.equations(PAPER.start("constant"));
    Pinn.hard(1)
        .withEngine(Engine.valueOf(words[1]))
        .withThreads(Integer.parseInt(words[3]))
        .withTraining(Training.paper().withEpochs(Integer.parseInt(words[4])))
        .solve(ode, 0, words[2].equals("adjoint"), new double[0]);
    return Map.of();
  }

  /** Takes "classical" or "pinn", a mesh, and a horizon. A gradient is iteration 0 alone. */
  private static Map<String, Object> optimum(String[] words) {
    OdeSolver solver = words[1].equals("pinn") ? Pinn.hard() : Classical.solver();
    Glioblastoma problem = PAPER.with("T", Double.parseDouble(words[3]));
    int mesh = Integer.parseInt(words[2]);
    Descent descent = Descent.converged().using(solver).withMesh(mesh);
    if (words[0].equals("gradient")) {
      descent = descent.from(problem.start("sinusoidal", mesh)).withMaxIterations(0);
    }
    Result best = quietly(descent, problem);
    return Map.of(
        "cost",
        best.verifiedCost(),
        "iterations",
        best.iterations(),
        "stop",
        best.stop().toString());
  }

  /** Takes "classical" or "pinn". */
  private static Map<String, Object> ceiling(String[] words) {
    OdeSolver solver = words[1].equals("pinn") ? Pinn.hard() : Classical.solver();
    Result best = Descent.converged().using(solver).solve(PAPER.withStatements("u <= 3"));
    Schedule found = best.schedule();
    return Map.of("schedule", List.of(found.times(), found.values(0), found.values(1)));
  }

  /** Without the warnings of a fixed mesh and of a descent that is cut short. */
  private static Result quietly(Descent descent, Problem problem) {
    PrintStream errors = System.err;
    System.setErr(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8));
    try {
      return descent.solve(problem);
    } finally {
      System.setErr(errors);
    }
  }

  /** Takes "classical" or "pinn", and a number of daily tablets. */
  private static Map<String, Object> doses(String[] words) {
    Problem problem =
        Problem.parse(
            "g' = -4*g; c' = 4*g - c; g(0) = 0; c(0) = 0; dose 1 into g every 1; T = " + words[2]);
    OdeSolver solver = words[1].equals("pinn") ? Pinn.hard() : Classical.solver();
    return Map.of(
        "final", Simulation.using(solver).run(problem, Schedule.constant(problem)).finalStates());
  }

  /** Takes epochs and a seed. */
  private static Map<String, Object> training(String[] words) {
    Training budget = Training.reduced().withNetwork(3, 50).withPoints(250);
    return states(
        Pinn.hard(1)
            .withTraining(budget.withEpochs(Integer.parseInt(words[1])))
            .withOptimizer(Optimizer.ADAM_LBFGS)
            .withSeed(Long.parseLong(words[2])));
  }

  private static Map<String, Object> states(Pinn solver) {
    Trajectory pinn = solver.solve(PAPER.equations(PAPER.start("constant")));
    return Map.of("states", Arrays.stream(Grid.uniform(0, 2, 250)).mapToObj(pinn::at).toList());
  }
}
