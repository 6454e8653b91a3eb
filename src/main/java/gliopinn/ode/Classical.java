package gliopinn.ode;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Progress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;

/**
 * The classical solver: Hipparchus's Dormand–Prince 8(5,3) at a relative tolerance of 1e-13,
 * started afresh at every kink. It is explicit, so it gives up on a very stiff problem.
 */
public final class Classical implements OdeSolver {
  private static final double TOLERANCE = 1e-13;

  /** An adjoint only points the way, while the states are the reference that PINNs are held to. */
  private static final double ADJOINT_TOLERANCE = 1e-10;

  private static final int MAX_STEPS = 80_000;

  private Classical() {}

  /** The solver. */
  public static Classical solver() {
    return new Classical();
  }

  @Override
  public Trajectory solve(Ode ode, long draw, boolean adjoint, double[] warmStart) {
    double[] pieces = ode.pieces();
    int last = pieces.length - 1;
    boolean forward = ode.end() > ode.start();
    double span = pieces[last] - pieces[0];
    var integrator = integrator(ode, adjoint);
    List<Step> steps = new ArrayList<>();
    integrator.addStepHandler(
        step -> {
          Progress.stopIfInterrupted();
          steps.add(new Step(step));
          if (steps.size() > MAX_STEPS + 10L * last) {
            throw failure(ode, steps);
          }
        });
    OrdinaryDifferentialEquation equation = equation(ode);
    double[] y = ode.initial();
    try {
      for (int i = 0; i < last; i++) {
        double from = pieces[forward ? i : last - i];
        double to = pieces[forward ? i + 1 : last - i - 1];
        integrator.setInitialStepSize(Math.min(Math.abs(to - from), span / 100));
        y = integrator.integrate(equation, new ODEState(from, y), to).getPrimaryState();
      }
    } catch (MathRuntimeException e) {
      throw failure(ode, steps);
    }
    if (!forward) {
      Collections.reverse(steps);
    }
    return dense(steps, pieces[0], pieces[last]);
  }

  /**
   * Hipparchus controls the error at the ends of steps. Between them it grows with a step's length,
   * and sharply once the step outlasts a stiff state's relaxation, so both are limited here.
   */
  private static DormandPrince853Integrator integrator(Ode ode, boolean adjoint) {
    int d = ode.names().size();
    double span = Math.abs(ode.end() - ode.start());
    double[] relative = new double[d];
    Arrays.fill(relative, adjoint ? ADJOINT_TOLERANCE : TOLERANCE);
    double[] absolute = absoluteTolerances(ode, relative[0]);
    return new DormandPrince853Integrator(
        1e-15 * span, span / (adjoint ? 16 : 64), absolute, relative) {
      @Override
      protected double estimateError(double[][] stages, double[] y0, double[] y1, double h) {
        double[] jacobian = new double[d * d];
        ode.at(getStepStart().getTime()).evaluate(y0, new double[d], jacobian);
        double error = super.estimateError(stages, y0, y1, h);
        for (int i = 0; i < d; i++) {
          double decay = -h * jacobian[i * d + i] / 4;
          error = decay > 0 && decay < 1e30 ? Math.max(error, Math.pow(decay, 8)) : error;
        }
        return error;
      }
    };
  }

  /** A floor far below each state's own size, so that states need no common scale. */
  private static double[] absoluteTolerances(Ode ode, double relative) {
    double[] sizes = Arrays.stream(ode.initial()).map(Math::abs).toArray();
    double smallest = Arrays.stream(sizes).filter(size -> size > 0).min().orElse(1e-3);
    return Arrays.stream(sizes)
        .map(size -> Math.max(1e-300, 1e-3 * relative * (size > 0 ? size : smallest)))
        .toArray();
  }

  private static OrdinaryDifferentialEquation equation(Ode ode) {
    return new OrdinaryDifferentialEquation() {
      @Override
      public int getDimension() {
        return ode.names().size();
      }

      @Override
      public double[] computeDerivatives(double t, double[] y) {
        double[] rate = new double[y.length];
        ode.at(t).evaluate(y, rate, null);
        for (int i = 0; i < rate.length; i++) {
          // A trial step may leave the equations' domain. A huge rate has it rejected and
          // shortened, where NaN would end the solve.
          if (!(Math.abs(rate[i]) < 1e100)) {
            rate[i] = 1e100 * Math.sin(1e15 * t + 1);
          }
        }
        return rate;
      }
    };
  }

  private static Trajectory dense(List<Step> steps, double first, double last) {
    double[] starts = new double[steps.size() + 1];
    for (int i = 0; i < steps.size(); i++) {
      starts[i] = Math.min(steps.get(i).from, steps.get(i).to);
    }
    starts[steps.size()] = last;
    return t -> {
      Check.solvedAt(t, first, last);
      return steps.get(Grid.interval(starts, t)).at(t);
    };
  }

  private static SolveException failure(Ode ode, List<Step> steps) {
    Step last = steps.isEmpty() ? null : steps.get(steps.size() - 1);
    return SolveException.at(
        ode,
        last == null ? ode.start() : last.to,
        last == null ? ode.initial() : last.at(last.to),
        "Try a PINN with fast training, which is implicit, or a shorter horizon, or replace that"
            + " state by its equilibrium");
  }

  @Override
  public String label() {
    return "classical";
  }
}
