package gliopinn.pinn;

import gliopinn.internal.network.Shape;
import gliopinn.ode.Ode;
import gliopinn.pinn.TrainingLog.Subproblem;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * Algorithm 1 (SCS-PINNs, soft constraints) and Algorithm 2 (HCS-PINNs, hard constraints) of arXiv
 * 2608.18974. They differ only in Steps 3 and 4. Step 1, the dynamical system, is the {@link Ode}.
 */
record SequentialTraining(PinnSettings settings, Ode ode, boolean adjoint) {

  TrainedPinn run(long seed, double[] warmStart) {
    var random = new SplittableRandom(seed);
    var earlier = new WarmStart(shape(), seed, settings.warm ? warmStart : new double[0]);
    // Step 2: the partition τ₀, ..., τ_M, which runs backward for an adjoint.
    Partition tau = new Partition(ode, settings.edges(ode.start(), ode.end()), settings.points());
    var trainer =
        new Trainer(settings, ode, shape(), tau.windows(), adjoint, new SplittableRandom(~seed));
    while (!tau.isDone()) {
      Subproblem subproblem = tau.subproblem();
      double from = tau.from();
      double to = tau.to();
      // Step 3: the local approximation, with a new network unless a warm start has kept one.
      Optional<double[]> kept = earlier.kept(from, to);
      double[] theta = kept.orElseGet(() -> shape().randomWeights(random));
      double[] units = units(subproblem, from, to);
      double timeUnit = ode.scaled() ? to - from : Math.signum(to - from);
      Window u =
          approximation(from, to, subproblem.anchor(), units, theta)
              .withFactor(settings.trialFactor, timeUnit);
      // Step 4: the mean squared residual and, under a soft constraint, the anchor's penalty.
      var loss = new ResidualLoss(subproblem, u, settings.terms(), timeUnit, units);
      // Step 5: train. The value at τ_m, with any dose, anchors the next window.
      trainer.minimise(loss, u, subproblem, kept.isPresent());
      trainer.log.endAt(tau.advance(u.anchored()));
    }
    // Step 6: the global approximation.
    return new TrainedPinn(settings, ode, trainer.log);
  }

  private Shape shape() {
    return settings.shape(adjoint, ode.names().size());
  }

  /** Soft: u(t) = N(t). Hard: u(t) = anchor + (t − from)·N(t). */
  private Window approximation(
      double from, double to, double[] anchor, double[] units, double[] theta) {
    if (ode.scaled()) { // Not the paper's problem: time and states are brought to unit size.
      return Window.scaled(from, to, settings.hard, anchor, units, shape(), theta);
    } else if (settings.training.isCentred()) { // The reduced budget: only time is.
      return new Window(
          from, to, settings.hard, (from + to) / 2, 2 / (to - from), anchor, units, shape(), theta);
    }
    double[] offset = settings.hard ? anchor : new double[anchor.length];
    return new Window(from, to, settings.hard, 0, 1, offset, units, shape(), theta);
  }

  /** What each state is measured in: 1 in the paper, and elsewhere its own size. */
  private double[] units(Subproblem subproblem, double from, double to) {
    return ode.scaled()
        ? StateScales.orOne(
            StateScales.estimate(subproblem.equations(), from, to, subproblem.anchor()))
        : Arrays.stream(subproblem.anchor()).map(state -> 1).toArray();
  }
}
