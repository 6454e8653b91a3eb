package gliopinn.pinn;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Progress;
import gliopinn.internal.Steps;
import gliopinn.internal.Text;
import gliopinn.internal.ToleranceFloors;
import gliopinn.internal.network.Backend;
import gliopinn.internal.network.Shape;
import gliopinn.ode.March;
import gliopinn.ode.Ode;
import gliopinn.ode.SolveException;
import gliopinn.ode.Stretch;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;

/**
 * One pass of fast training. As in Algorithms 1 and 2 it trains window after window, but it chooses
 * their lengths as an adaptive ODE solver does its steps. No window crosses a kink, a window whose
 * residual r misses its target is rejected, and the next length is about h·(target/r)^(1/8).
 */
final class AdaptiveWindows {
  /** The least residual that double precision can reach. */
  static final double MIN_TARGET = 1e-13;

  /** Under this share of the interval a window is short, and its target is no longer lowered. */
  private static final double SHORT = 1e-3;

  /** The output layer is trained to the target over this, so that windows can grow; empirical. */
  private static final double OVERTRAINING = 10;

  /** Within this factor of its target, a window's hidden layer is trained before it is split. */
  private static final double NEAR_TARGET = 100;

  /** That takes this many times the points, since there are up to three times the weights. */
  private static final int POINTS_FACTOR = 3;

  /** The residual of eight neurons falls about as the eighth power of a window's length. */
  private static final double EXPONENT = 1.0 / 8;

  /** The safety factor, and the bounds on the growth after an accepted window; empirical. */
  private static final double SAFETY = 0.9, MIN_GROWTH = 1.1, MAX_GROWTH = 2;

  /** The bounds on the factor after a rejected window; empirical. */
  private static final double MIN_SHRINK = 0.25, MAX_SHRINK = 0.6;

  /** Windows are lengthened by up to this share of one in all, if that saves one before a cut. */
  private static final double EXTENSION = 0.05;

  /** An earlier solve's window is reused from this share of the length, to this of the way left. */
  private static final double MIN_REUSED = 0.5, MAX_REUSED = 0.9;

  /** The shortest window: as a share of its time, above rounding, and near 0 of the interval. */
  private static final double MIN_LENGTH = 1e-13, MIN_LENGTH_AT_ZERO = 1e-25;

  /** After a floor is raised, windows start again at this many times the shortest; empirical. */
  private static final double RESTART = 1e6;

  /** The windows allowed for each stretch, beyond the usual limit; empirical. */
  private static final long WINDOWS_PER_STRETCH = 200;

  /** Times an error, this gives the size that {@link March#advance} takes, with a margin of 100. */
  private static final double SIZE_PER_ERROR = 1e13;

  /** After this many short windows in a row, their cause is tested for noise; empirical. */
  private static final int MAX_SHORT_WINDOWS = 150;

  /** It is noise if the state has moved by under this share. Its floor rises by the factor. */
  private static final double NOISE_RANGE = 0.01, NOISE_FACTOR = 10;

  /** A window takes about as long as so many steps of the classical solver. */
  private static final int STEPS_PER_WINDOW = 20;

  private final PinnSettings settings;
  private final Ode ode;
  private final Backend backend;
  private final Shape shape;
  private final WarmStart warmStart;
  private final double residualTarget;
  private final double span;
  private final ToleranceFloors floors;
  private final March march;
  private final TrainingLog log = new TrainingLog();

  /** How many of the march's stretches have been given to a window. */
  private int loggedStretches;

  private int steps;
  private int shortWindows;

  /** The state with the largest residual in the last rejected window, and its size there. */
  private int worstState;

  private double worstSize;

  AdaptiveWindows(
      PinnSettings settings,
      Ode ode,
      long seed,
      double[] warmStart,
      double target,
      ToleranceFloors floors) {
    this.settings = settings;
    this.ode = ode;
    this.floors = floors;
    residualTarget = target;
    backend = settings.engine.backend();
    shape = settings.training.shape(false, ode.names().size());
    span = Math.abs(ode.end() - ode.start());
    march = new March(ode);
    this.warmStart = new WarmStart(shape, seed, warmStart);
  }

  TrainedPinn run() {
    double[] kinks = ode.breakpoints();
    double[] cuts = Grid.merge(kinks, settings.edges(kinks[0], kinks[kinks.length - 1]));
    double direction = Math.signum(ode.end() - ode.start());
    cuts = direction > 0 ? cuts : Grid.reversed(cuts);
    double length = span;
    boolean accepted = true;
    for (int i = 1; !march.isDone(); ) {
      double t = march.time();
      i += (cuts[i] - t) * direction <= 0 ? 1 : 0;
      double cut = (march.limit() - cuts[i]) * direction < 0 ? march.limit() : cuts[i];
      double to = nextEnd(t, cut, length, accepted);
      double margin = train(t, to, to == cut);
      accepted = !(margin < 1);
      double factor = Math.pow(margin, EXPONENT);
      if (accepted) {
        double growth = Math.max(MIN_GROWTH, Math.min(MAX_GROWTH, SAFETY * factor));
        length = Math.max(to == cut ? length : 0, growth * Math.abs(to - t));
      } else {
        length = Math.abs(to - t) * Math.max(MIN_SHRINK, Math.min(MAX_SHRINK, factor));
      }
      // No window is short enough for an undeclared jump, or for a rate that is all rounding.
      double shortest = Math.max(MIN_LENGTH * Math.abs(t), MIN_LENGTH_AT_ZERO * span);
      if (length < shortest && floors.raise(worstState, worstSize)) {
        length = RESTART * shortest;
      }
      long maxWindows =
          i + Check.MAX_WINDOWS + WINDOWS_PER_STRETCH * (march.stretches().size() - 1);
      if (length < shortest || log.windows.size() > maxWindows) {
        String advice =
            "Try the classical solver, a larger tolerance, more epochs or a shorter horizon";
        throw SolveException.at(ode, march.time(), march.states(), advice);
      }
      Steps.add(STEPS_PER_WINDOW);
      Progress.inner(() -> "window " + (log.windows.size() + 1) + ", t = " + Text.digits(t, 4));
    }
    return new TrainedPinn(settings, ode, log);
  }

  /** Where the earlier solve ended this window, if that fits, or else an even share of the way. */
  private double nextEnd(double t, double cut, double length, boolean firstTry) {
    OptionalDouble earlier = warmStart.endOfWindowAt(t);
    if (firstTry && earlier.isPresent()) {
      double h = earlier.getAsDouble() - t;
      if (h / (cut - t) < MAX_REUSED
          && Math.abs(h) > MIN_REUSED * Math.min(length, Math.abs(cut - t))) {
        return earlier.getAsDouble();
      }
    }
    double parts = Math.ceil(Math.abs(cut - t) / length - EXTENSION);
    return parts <= 1 ? cut : t + (cut - t) / parts;
  }

  /** Trains a window, and returns its target over its residual. From 1 up, it is accepted. */
  private double train(double from, double to, boolean endsAtCut) {
    DoubleFunction<Ode.Slice> equations = march.equations();
    double[] anchor = march.states();
    floors.observe(anchor);
    double[] sizes = StateScales.estimate(equations, from, to, anchor);
    // Windows share the error by their length, but short ones get more, or none could pass a jump.
    double target =
        Math.max(MIN_TARGET, residualTarget * Math.max(Math.abs(to - from) / span, SHORT));
    double[] weights = warmStart.weights(from, to, target);
    for (int k = 2 * shape.width(); k < weights.length; k++) { // A state at rest stays exactly so.
      weights[k] = sizes[(k - 2 * shape.width()) % sizes.length] == 0 ? 0 : weights[k];
    }
    Arrays.setAll(sizes, j -> Math.max(sizes[j], floors.floor(j)));
    Window window = Window.scaled(from, to, settings.hard, anchor, sizes, shape, weights.clone());
    LevenbergMarquardt fit = minimise(equations, window, target, endsAtCut);
    if (target / fit.norm() < 1
        && StateScales.raiseAboveNoise(sizes, floors, equations, from, to, anchor, target)) {
      window = Window.scaled(from, to, settings.hard, anchor, sizes, shape, weights);
      fit = minimise(equations, window, target, endsAtCut);
    }
    double margin = target / fit.norm();
    if (margin < 1) {
      worstState = fit.worstState();
      worstSize = sizes[worstState];
    } else if (advance(window, equations, fit.times, target)) {
      log.lossCurve.add(new double[] {steps, Math.pow(target / margin, 2)});
      shortWindows = !endsAtCut && Math.abs(to - from) < SHORT * span ? shortWindows + 1 : 0;
      if (shortWindows == MAX_SHORT_WINDOWS) {
        shortWindows = 0;
        ignoreNoise();
      }
    }
    return margin;
  }

  /** Passes a window to the march, and logs it up to any event; false if none of it is kept. */
  private boolean advance(
      Window window, DoubleFunction<Ode.Slice> equations, double[] times, double target) {
    List<Stretch> stretches = march.stretches();
    var begun = List.copyOf(stretches.subList(loggedStretches, stretches.size()));
    double reached =
        march.advance(
            window.to(), window.anchored(), j -> SIZE_PER_ERROR * target * floors.floor(j));
    if (reached == window.from()) {
      return false;
    }
    loggedStretches += begun.size();
    log.add(
        window.until(reached),
        new TrainingLog.Subproblem(equations, times, window.offset(), begun));
    double h = reached - window.from();
    floors.observeStep(
        reached, h, ode.end(), window.at(reached), equations.apply(reached)::evaluate);
    return true;
  }

  /**
   * A state that causes many short windows, yet hardly changes in them, has a rate that is mostly
   * rounding noise. Its floor is raised; the error estimate shows if that did harm.
   */
  private void ignoreNoise() {
    List<Window> last =
        log.windows.subList(log.windows.size() - MAX_SHORT_WINDOWS, log.windows.size());
    var range =
        last.stream().mapToDouble(window -> window.offset()[worstState]).summaryStatistics();
    if (range.getMax() - range.getMin() < NOISE_RANGE * worstSize
        && !floors.raise(worstState, worstSize)) {
      floors.relax(worstState, NOISE_FACTOR * worstSize);
    }
  }

  /** Trains a window's output layer and, if that may save a split, its hidden layer too. */
  private LevenbergMarquardt minimise(
      DoubleFunction<Ode.Slice> equations, Window window, double target, boolean endsAtCut) {
    int maxSteps = settings.training.epochs(settings.windows());
    int points = settings.points();
    var fit = new LevenbergMarquardt(equations, window, points, settings.penalty, backend);
    fit.trainOutputLayer(target / OVERTRAINING, maxSteps);
    steps += fit.steps;
    if (endsAtCut && fit.norm() > target && fit.norm() < NEAR_TARGET * target) {
      fit =
          new LevenbergMarquardt(
              equations, window, POINTS_FACTOR * points, settings.penalty, backend);
      fit.trainAll(target, maxSteps);
      steps += fit.steps;
    }
    return fit;
  }
}
