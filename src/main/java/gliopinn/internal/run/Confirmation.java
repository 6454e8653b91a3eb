package gliopinn.internal.run;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.Vectors;
import gliopinn.internal.check.LastCheck;
import gliopinn.internal.check.Trial;
import gliopinn.internal.ocp.CostRange;
import gliopinn.internal.optimize.BangBang;
import gliopinn.internal.optimize.ConstraintReport;
import gliopinn.internal.optimize.MeshError;
import gliopinn.internal.optimize.Status;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * Gives a result of the converged rules its {@link LastCheck}, and finds the digits of J that hold.
 *
 * @param exact whether the descent's J is the integral itself, and not the trapezoid rule
 */
record Confirmation(Recorder recorder, DescentOptions options, boolean exact) {
  /** The most digits that are shown. */
  private static final int DIGITS = 8;

  /** The estimate of a decrease leaves out its effect through the states, so it may be this low. */
  private static final double MARGIN = 2;

  /**
   * The least error of J, as a share of its scale: that of the adjoints, which place the optimum.
   */
  private static final double LEAST_ERROR = 1e-9;

  /**
   * The result as it may be reported, given its simulation and the estimated decrease of J without
   * a mesh, or NaN.
   */
  RunResult of(RunResult result, Trial answer, double decrease) {
    if (result.status() == Status.RUNNING) {
      return result;
    }
    if (result.status() != Status.CONVERGED) {
      return result.with(result.descent(), answer.javaThreshold().stream().toList());
    }
    var broken = ConstraintReport.broken(answer.constraints(List.of()), " is broken by ");
    if (!broken.isEmpty()) {
      var unsaid = Lists.filter(broken, text -> !result.assessment().warnings().contains(text));
      return result.with(result.descent().checked(false, null), unsaid);
    }
    CostRange range = recorder.system.problem.costRange;
    var check =
        new LastCheck(
            recorder.stated, answer, range, result.assessment().cost(), exact, options.steps);
    boolean onMesh = options.fixedMesh || (options.posedOnMesh && !exact) || Double.isNaN(decrease);
    Double digits = onMesh ? null : optimalCost(result, decrease, check.scale);
    return result.with(
        result.descent().checked(check.objection.isEmpty(), digits),
        check.objection.stream().toList());
  }

  /**
   * The optimum lies between what this schedule costs, with the price of any violation, and that
   * less the decrease. With exact switching times and no singular arc, it is their cost. The
   * solver's own value has to have the same digits.
   */
  private double optimalCost(RunResult result, double decrease, double scale) {
    RunResult.Assessment a = result.assessment();
    BangBang.Solution switching = result.descent().switching();
    boolean solved = switching != null && switching.singular() == null;
    double cost = solved ? Objects.requireNonNull(switching).verifiedCost() : result.exactCost();
    double own =
        cost
            + (solved
                ? Objects.requireNonNull(switching).cost() - cost
                : a.cost() - a.verifiedCost());
    double priced =
        Arrays.stream(Vectors.map(a.constraints(), c -> Math.abs(c.price()) * c.violation())).sum();
    double sign = recorder.problem.sign();
    double allowed = MeshError.allowedDecrease(scale, result.descent().history());
    double better = solved ? 0 : Math.min(MARGIN * decrease, allowed);
    double[] ends = {
      own,
      cost + sign * (priced + LEAST_ERROR * scale),
      cost - sign * (better + LEAST_ERROR * scale)
    };
    return Text.commonDigits(Doubles.min(ends), Doubles.max(ends), DIGITS);
  }
}
