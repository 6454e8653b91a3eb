package gliopinn.internal.constrained;

import gliopinn.internal.Grid;
import gliopinn.internal.Vectors;
import gliopinn.internal.newton.FeasibleSet;
import gliopinn.internal.optimize.DescentState;
import gliopinn.internal.optimize.HamiltonianDecrease;
import gliopinn.internal.optimize.MeshError;
import gliopinn.internal.reduced.ConstraintFunctions;
import gliopinn.internal.reduced.ConstraintScale;
import gliopinn.internal.reduced.Iterate;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import org.hipparchus.util.MathArrays;

/**
 * Where a constrained descent needs more nodes: where a path constraint is violated between them,
 * and where the mesh raises J. It does so by λ·(c − max g) where a row c is stricter than its
 * constraint g, and by the {@link HamiltonianDecrease}. {@link MeshError} has the splitting.
 */
final class MeshRefinement {
  /** A share of J that a mesh may cost, and the most nodes that this is worth. */
  private record Aim(double share, int nodes) {}

  /** The first is for choices alone, whose error can be the square root of the cost's. */
  private static final List<Aim> AIMS =
      List.of(new Aim(1e-8, 500), new Aim(5e-6, 2_000), new Aim(5e-5, 30_000));

  /** A refinement is made for this share of its aim, so that one is usually enough. */
  private static final double MARGIN = 0.3;

  /** A violated row is split in so many parts, if its strictness is this share of the violation. */
  private static final int PARTS_IF_STRICT = 4;

  private static final double STRICT = 0.1;

  /** The share of a state's size by which its cubic may be off, and the most nodes for that. */
  private static final double CUBIC_ERROR = 0.01;

  private static final int MAX_NODES_FOR_STATES = 5_000;

  private final Iterate at;
  private final double[] times;
  private final double scale;
  private final List<Aim> aims;

  /** For each interval, by how much it raises J, and the parts that its constraints ask for. */
  private final double[] errors;

  private final double[] parts;

  /** Whether the rows are met, and whether a constraint is violated between them all the same. */
  boolean rowsMet = true;

  private boolean violated;

  /** From a state whose adjoints are known at all times, and the scale of its cost. */
  MeshRefinement(
      Reformulation problem,
      AugmentedLagrangian lagrangian,
      FeasibleSet feasible,
      DescentState state,
      double scale) {
    at = state.iterate();
    times = at.schedule.times;
    this.scale = scale;
    aims = AIMS.subList(problem.original.model.choices().isEmpty() ? 1 : 0, AIMS.size());
    errors = new double[times.length - 1];
    parts = new double[errors.length];
    addConstraints(problem.constraints, lagrangian);
    if (rowsMet) {
      addHamiltonian(problem.original.controls.size(), feasible, state);
    }
  }

  private void addConstraints(ConstraintFunctions constraints, AugmentedLagrangian lagrangian) {
    double[][] maxima = constraints.maxima(at);
    double[] values = lagrangian.values(at);
    List<ConstraintScale> scales = constraints.scales(at);
    double[] worst = new double[maxima.length];
    for (int k = 0; k < values.length; k++) {
      AugmentedLagrangian.Row row = lagrangian.rows.get(k);
      double relative = values[k] / scales.get(row.constraint()).size(row.node());
      worst[row.constraint()] = Math.max(worst[row.constraint()], relative);
      rowsMet &= relative <= ConstraintFunctions.TOLERANCE;
    }
    for (int k = 0; k < values.length; k++) {
      AugmentedLagrangian.Row row = lagrangian.rows.get(k);
      int c = row.constraint();
      int i = Math.max(0, Math.min(errors.length - 1, row.node() - (row.offset() < 0 ? 1 : 0)));
      if (!constraints.limits.get(c).isPath() || Grid.isJump(times, i)) {
        continue;
      }
      double size = scales.get(c).sizeAfter(i);
      double stricter = Math.max(0, values[k] - maxima[c][i]);
      if (!rowsMet) { // A finer mesh helps only where the rows are too strict.
        boolean strict = values[k] > 0 && stricter > STRICT * worst[c] * size;
        parts[i] = Math.max(parts[i], strict ? PARTS_IF_STRICT : 0);
        continue;
      }
      // A violation between nodes falls as the square of the step. Aim for half of what is allowed.
      double excess =
          maxima[c][i] / size / Math.max(ConstraintFunctions.TOLERANCE / 2, 2 * worst[c]);
      parts[i] = Math.max(parts[i], 2 * excess > 1 ? 1 + Math.sqrt(2 * excess) : 0);
      violated |= excess > 1;
      double lambda = row.weight() * lagrangian.multipliers[k];
      boolean nodal = !constraints.hasRate[c];
      errors[i] += nodal ? 0 : lambda * stricter;
      for (int n = Math.max(0, row.node() - 1); nodal && lambda > 0 && n <= i; n++) {
        double slack = values[k] - constraints.along(at, (times[n] + times[n + 1]) / 2)[c];
        errors[n] += Grid.isJump(times, n) ? 0 : lambda * Math.abs(slack) / 3;
      }
    }
  }

  /** Only the user's own controls may change, each as far as it is from linear nearby. */
  private void addHamiltonian(int own, FeasibleSet feasible, DescentState state) {
    HamiltonianDecrease decrease = new HamiltonianDecrease(feasible, state);
    double[][] u = at.schedule.values;
    double[][] byUnknown = Grid.transpose(at.constraintGradients);
    int d = at.states.length;
    var gradients =
        Vectors.rows(u.length, j -> MathArrays.ebeDivide(byUnknown[d + j], feasible.weights));
    IntFunction<DoubleUnaryOperator> integrands =
        i -> {
          double[] limits =
              Vectors.of(
                  u.length, j -> j >= own || feasible.isTied(j, i + 1) ? 0 : curvature(u[j], i));
          boolean jump = Grid.isJump(times, i);
          return t -> jump ? 0 : decrease.at(t, Grid.interpolate(times, gradients, t), limits);
        };
    MeshError.addIntegrals(state, errors, integrands);
  }

  /** The largest second difference of a control at the ends of interval i; infinite for 0. */
  private double curvature(double[] u, int i) {
    double most = 0;
    for (int k = Math.max(1, i); k <= Math.min(u.length - 2, i + 1); k++) {
      double share = (times[k] - times[k - 1]) / (times[k + 1] - times[k - 1]);
      most = Math.max(most, 2 * Math.abs(u[k] - u[k - 1] - share * (u[k + 1] - u[k - 1])));
    }
    return most > 0 ? most : Double.POSITIVE_INFINITY;
  }

  /** A finer mesh, if the Hermite cubics that a Newton step relies on are far from the states. */
  static Optional<double[]> forStates(Iterate at) {
    double[] t = at.schedule.times;
    double[] wanted = new double[t.length - 1];
    double[] sizes = Arrays.stream(at.states).mapToDouble(Grid::maxNorm).toArray();
    for (int i = 0; i < wanted.length; i++) {
      double h = t[i + 1] - t[i];
      double[] middle = at.trajectory.at(t[i] + h / 2);
      double[] left = at.forward.system.compiled.rates(t[i], at.x(i), at.u(i));
      double[] right = at.forward.system.compiled.rates(t[i + 1], at.x(i + 1), at.u(i + 1));
      for (int j = 0; j < middle.length && !Grid.isJump(t, i); j++) {
        double cubic = (at.states[j][i] + at.states[j][i + 1]) / 2 + h * (left[j] - right[j]) / 8;
        boolean far = Math.abs(cubic - middle[j]) > CUBIC_ERROR * sizes[j];
        wanted[i] = far ? MeshError.MAX_PARTS : wanted[i];
      }
    }
    return Optional.of(MeshError.split(t, wanted))
        .filter(finer -> finer.length > t.length && finer.length < MAX_NODES_FOR_STATES);
  }

  /** The estimated decrease of J on a finer mesh. */
  double decrease() {
    return Arrays.stream(errors).sum();
  }

  /**
   * A finer mesh, if one is needed and can be had.
   *
   * @param lastChange by how much the last refinement changed the cost; NaN if there was none
   */
  Optional<double[]> mesh(double lastChange) {
    for (Aim each : aims) {
      double aim = each.share * scale;
      boolean worth = decrease() > aim && !(lastChange < MARGIN * aim);
      double[] wanted =
          worth ? MeshError.parts(errors, MARGIN * aim, 2) : new double[errors.length];
      Arrays.setAll(wanted, i -> Math.max(wanted[i], violated || worth || !rowsMet ? parts[i] : 0));
      double[] finer = MeshError.split(times, wanted);
      if (finer.length <= each.nodes) {
        return finer.length > times.length ? Optional.of(finer) : Optional.empty();
      }
    }
    return Optional.empty();
  }
}
