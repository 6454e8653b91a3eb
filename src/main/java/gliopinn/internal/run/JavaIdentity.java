package gliopinn.internal.run;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import gliopinn.internal.Vectors;
import gliopinn.internal.check.StatedProblem;
import gliopinn.internal.hybrid.StateSystem;
import gliopinn.internal.ocp.CompiledProblem;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.DerivativeBlock;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.optimize.MeshError;
import gliopinn.ode.Ode;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Tells formulas and solvers apart that are written in Java. Only their values can be compared. */
record JavaIdentity(ControlProblem problem, StatedProblem stated, OdeSolver solver) {
  /** The digits of the values in a digest: few enough that the last bits seldom matter. */
  private static final int DIGEST_DIGITS = 10;

  /** The intervals at whose ends a solver without settings is compared. */
  private static final int DIGEST_INTERVALS = 61;

  /** The same formulas give the same exact cost to this share, on any machine and release. */
  private static final double SAME_COST = 1e-7;

  /** Whether the solver has neither a label nor settings of its own, as a lambda has not. */
  boolean isAnonymous() {
    OdeSolver any = (ode, draw, adjoint, warmStart) -> t -> ode.initial();
    return solver.settings().equals(any.settings());
  }

  /** Such a solver is known by a digest of its solution under the usual start. */
  String solution() {
    try {
      Ode ode = new StateSystem(problem).under(NodalControls.constant(problem), problem.horizon);
      double[] times = Grid.uniform(0, problem.horizon, DIGEST_INTERVALS);
      var both =
          Stream.of(false, true).map(adjoint -> solver.solve(ode, 0, adjoint, new double[0]));
      return Text.digest(Arrays.deepToString(both.map(x -> Grid.sample(x::at, times)).toArray()));
    } catch (SolveException e) {
      return Text.digest(String.valueOf(e.getMessage()));
    }
  }

  /**
   * Whether the formulas have the values along a stored trajectory, and its cost, that they had.
   */
  boolean hasSameFormulas(RunResult stored) {
    String values = stored.assessment().javaValues();
    if (values != null && !values.equals(javaValues(stored.curves()))) {
      return false;
    }
    try {
      double cost =
          stated.simulate(stored.curves().chosen(), stored.curves().schedule()).exactCost();
      double size =
          Math.abs(cost) + Math.abs(stored.convergence().map(c -> c.history().get(0)).orElse(0.0));
      return !(Math.abs(cost - stored.exactCost()) > SAME_COST * size);
    } catch (SolveException e) {
      return false;
    }
  }

  /** A digest of the rates and costs at the nodes of a trajectory, and halfway between them. */
  String javaValues(RunResult.Curves curves) {
    double[] t = curves.column("t");
    double[][] z = curves.columns(problem.model.names());
    var compiled = new CompiledProblem(problem);
    List<double[]> values = new ArrayList<>();
    for (double time : MeshError.split(t, Vectors.filled(t.length - 1, 2))) {
      values.add(compiled.of(DerivativeBlock.RATES).at(time, Grid.interpolate(t, z, time)));
      values.add(compiled.of(DerivativeBlock.RUNNING).at(time, Grid.interpolate(t, z, time)));
    }
    values.add(
        compiled.atEnd(DerivativeBlock.FINAL, Doubles.toArray(curves.finalStates().values())));
    var all = values.stream().flatMapToDouble(Arrays::stream);
    return Text.digest(all.mapToObj(v -> Text.digits(v, DIGEST_DIGITS)).toList().toString());
  }
}
