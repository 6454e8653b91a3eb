package gliopinn.cli;

import gliopinn.internal.Check;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.pinn.Activation;
import gliopinn.pinn.Engine;
import gliopinn.pinn.Optimizer;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.Sampling;
import gliopinn.pinn.Training;
import gliopinn.pinn.Weighting;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose and set up the ODE solver. */
final class SolverOptions {
  @Option(
      names = "--solver",
      paramLabel = "NAME",
      description = "classical (default), hcs (a PINN with hard constraints) or scs (soft).")
  String solver = "classical";

  @Option(
      names = "--training",
      paramLabel = "NAME",
      description = "fast (default), reduced or paper.")
  @Nullable String training;

  @Option(names = "--engine", paramLabel = "NAME", description = "vector (default) or torch.")
  String engine = "vector";

  @Option(
      names = "--windows",
      paramLabel = "N",
      description =
          "Equal windows, 1 to 10000. By default fast training picks its own and the others use 4.")
  @Nullable Integer windows;

  @Option(names = "--epochs", paramLabel = "N", description = "Epochs per window, 1 or more.")
  @Nullable Integer epochs;

  @Option(
      names = "--points",
      paramLabel = "N",
      description = "Collocation points per window, 2 to 5000.")
  @Nullable Integer points;

  @Option(
      names = "--network",
      paramLabel = "LAYERSxNEURONS",
      description = "Hidden layers and their width, such as 3x24.")
  @Nullable String network;

  @Option(names = "--learning-rate", paramLabel = "X", description = "Adam's rate, above 0.")
  @Nullable Double learningRate;

  @Option(
      names = "--tolerance",
      paramLabel = "X",
      description =
          "The relative error that fast training must meet, above 0 and below 1 (default 1e-7).")
  @Nullable Double tolerance;

  @Option(
      names = "--penalty",
      paramLabel = "X",
      description = "The weight of soft constraints, above 0 (default 5).")
  @Nullable Double penalty;

  @Option(
      names = "--activation",
      paramLabel = "NAME",
      description =
          "tanh (default), sin or swish. This and the next three need training reduced or paper.")
  @Nullable String activation;

  @Option(
      names = "--sampling",
      paramLabel = "NAME",
      description = "The collocation points: even (default), chebyshev, random or adaptive.")
  @Nullable String sampling;

  @Option(
      names = "--weighting",
      paramLabel = "NAME",
      description = "The weights in the loss: even (default) or causal.")
  @Nullable String weighting;

  @Option(
      names = "--optimizer",
      paramLabel = "NAME",
      description = "adam (default), adam-decay (default with --warm-start) or adam-lbfgs.")
  @Nullable String optimizer;

  @Option(
      names = "--window-edges",
      paramLabel = "T",
      split = ",",
      description = "The times at which windows meet, such as 0.2,0.5,1.")
  double @Nullable [] windowEdges;

  @Option(
      names = "--warm-start",
      description =
          "Keeps the weights from solve to solve, and trains them briefly. The paper does not.")
  boolean warmStart;

  @Option(names = "--seed", paramLabel = "N", description = "Any whole number (default 0).")
  long seed;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "1 to 1024 (default: every core). Results do not depend on it.")
  int threads = Runtime.getRuntime().availableProcessors();

  OdeSolver solver() {
    Check.known("--solver", solver, List.of("classical", "hcs", "scs"));
    Pinn pinn = pinn(); // Built in any case, so that a bad value never goes unnoticed.
    if (!solver.equals("classical")) {
      pinn.settings(); // It refuses parts that the training cannot take.
      return pinn;
    }
    if (engine.equals("torch")
        || warmStart
        || Stream.of(activation, sampling, weighting, optimizer, windowEdges)
            .anyMatch(Objects::nonNull)
        || Stream.of(training, windows, epochs, points, network, learningRate, tolerance, penalty)
            .anyMatch(Objects::nonNull)) {
      System.err.println(
          "warning: the classical solver ignores PINN options; add --solver hcs or scs");
    }
    return Classical.solver();
  }

  private Pinn pinn() {
    Check.known("--engine", engine, List.of("vector", "torch"));
    boolean hard = solver.equals("hcs");
    Pinn pinn = hard ? Pinn.hard() : Pinn.soft();
    pinn = windows == null ? pinn : hard ? Pinn.hard(windows) : Pinn.soft(windows);
    pinn = activation == null ? pinn : pinn.withActivation(Activation.named(activation));
    pinn = sampling == null ? pinn : pinn.withSampling(Sampling.named(sampling));
    pinn = weighting == null ? pinn : pinn.withWeighting(Weighting.named(weighting));
    pinn = optimizer == null ? pinn : pinn.withOptimizer(Optimizer.named(optimizer));
    pinn = windowEdges == null ? pinn : pinn.withWindowEdges(windowEdges);
    pinn = warmStart ? pinn.withWarmStart() : pinn;
    return (penalty == null ? pinn : pinn.withPenalty(penalty))
        .withTraining(training())
        .withEngine(engine.equals("torch") ? Engine.TORCH : Engine.VECTOR)
        .withSeed(seed)
        .withThreads(threads);
  }

  private Training training() {
    String name = training == null ? "fast" : training;
    Check.known("--training", name, List.of("fast", "reduced", "paper"));
    Training how = Training.named(name);
    if (network != null) {
      Check.that(
          network.matches("\\d{1,9}x\\d{1,9}"),
          "--network must be LAYERSxNEURONS, such as 3x24, not " + network);
      String[] sizes = network.split("x", -1);
      how = how.withNetwork(Integer.parseInt(sizes[0]), Integer.parseInt(sizes[1]));
    }
    how = epochs == null ? how : how.withEpochs(epochs);
    how = points == null ? how : how.withPoints(points);
    how = learningRate == null ? how : how.withLearningRate(learningRate);
    return tolerance == null ? how : how.withTolerance(tolerance);
  }
}
