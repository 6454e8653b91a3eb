package gliopinn.control;

import gliopinn.internal.newton.NewtonModel;
import gliopinn.internal.newton.NewtonModel.Step;
import java.util.Optional;
import org.hipparchus.util.MathArrays;

/**
 * One step of a Newton model, tried by a solve. The model takes the constraints as straight, and
 * their penalty is stiff. So where their curving spoils the step, the step is made again with that
 * allowed for: a second-order correction.
 */
final class Trial {
  private static final int MOST_SOLVES = 6;

  /** The step that has gained the most, where it ends, and by how much the merit fell. */
  Step step;

  Iterate end;
  double gain = Double.NEGATIVE_INFINITY;
  boolean corrected;

  /** Gives the step again, with each row raised by so much. */
  @FunctionalInterface
  interface Correction {
    Optional<Step> of(double[] errors);
  }

  Trial(
      Iterate from,
      Step first,
      NewtonModel model,
      Correction again,
      Penalty penalty,
      Solves solve) {
    step = first;
    end = from;
    double[] values = penalty.values(from);
    double before = from.cost + penalty.of(values) + model.ripple(from.schedule.values);
    double[] errors = new double[values.length];
    Optional<Step> next = Optional.of(first);
    for (int solves = 1; next.isPresent(); solves++) {
      Optional<Iterate> tried = solve.trial(from, next.get().controls());
      if (tried.isEmpty()) {
        return;
      }
      double[] found = penalty.values(tried.get());
      double fall =
          before - tried.get().cost - penalty.of(found) - model.ripple(tried.get().schedule.values);
      if (!(fall > gain)) {
        return;
      }
      step = next.get();
      end = tried.get();
      gain = fall;
      corrected = solves > 1;
      double[] expected = MathArrays.ebeAdd(MathArrays.ebeAdd(values, step.rises()), errors);
      double[] surprise = MathArrays.ebeSubtract(found, expected);
      double spoilt = penalty.of(found) - penalty.of(expected) - penalty.worth(surprise);
      errors = MathArrays.ebeAdd(errors, surprise);
      boolean mendable = gain < 0.5 * first.gain() && spoilt > 0.3 * (first.gain() - gain);
      next = mendable && solves < MOST_SOLVES ? again.of(errors) : Optional.empty();
    }
  }
}
