package gliopinn.internal.constrained;

import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import gliopinn.internal.newton.ExpansionPoint;
import gliopinn.internal.reduced.ConstraintFunctions;
import gliopinn.internal.reduced.ConstraintScale;
import gliopinn.internal.reduced.Iterate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.util.MathArrays;

/**
 * The Powell–Hestenes–Rockafellar term Σw·ρ·max(0, c + λ̄/ρ)²/2 for inequalities c ≤ 0, with
 * weights w, penalties ρ and multiplier estimates λ̄. The minimum of J plus this term tends to a
 * KKT point as λ̄ tends to the Lagrange multipliers λ. See Birgin and Martínez, Practical Augmented
 * Lagrangian Methods for Constrained Optimization, 2014.
 *
 * <p>The sum is over rows c. A terminal constraint has one, or two if it is an equation. A path
 * constraint g on the states has g − h·ġ/3 and g + h·ġ/3 at each node, with h the interval on that
 * side. Those are the inner Bézier points of the cubic through g, which therefore stays below 0
 * between the nodes too. Any other path constraint has g itself at each node.
 */
final class AugmentedLagrangian {
  /** ρ at the start and at most, in units of the cost over the square of a constraint's scale. */
  private static final double FIRST_PENALTY = 300, MAX_PENALTY = 1e13;

  /** ρ is raised by this factor where an update leaves over that share of a violation. */
  private static final double PENALTY_FACTOR = 100, SLOW = 0.03;

  /** It is raised too once all violations are under this: no long step is left for it to spoil. */
  private static final double NEARLY_FEASIBLE = 0.01;

  /** A constraint's scale is at least this share of how far the controls can change it. */
  private static final double RANGE_SHARE = 0.3;

  /** It follows the constraint's terms once they have grown by this factor. */
  private static final double RESCALE = 1.5;

  /** A node with a weight under this share of T, as after a dose at T, gets the mean weight. */
  private static final double SHORT = 1e-9;

  /** c = sign·g + offset·ġ. The rows of a constraint on one side are in the nodes' order. */
  record Row(int constraint, int node, double sign, double offset, double weight) {}

  final List<Row> rows = new ArrayList<>();

  /** For each row and each unit of its weight: λ of the latest subproblem, and λ̄. */
  final double[] multipliers;

  private final double[] estimates;

  /** For each constraint: ρ, how far the controls can change it, its scale, its last violation. */
  private final double[] penalties;

  private final double[] ranges;
  private final double[] scales;
  private final double[] lastViolations;

  private final ConstraintFunctions constraints;
  private final double[] times;
  private final List<List<Integer>> atNode;

  AugmentedLagrangian(ConstraintFunctions constraints, double[] times) {
    this.constraints = constraints;
    this.times = times;
    int count = constraints.limits.size();
    for (int c = 0; c < count; c++) {
      addRows(c, 1);
      if (constraints.limits.get(c).isEquation() || constraints.hasRate[c]) {
        addRows(c, -1);
      }
    }
    atNode = Lists.of(times.length, i -> new ArrayList<>());
    IntStream.range(0, rows.size()).forEach(k -> atNode.get(rows.get(k).node).add(k));
    multipliers = new double[rows.size()];
    estimates = new double[rows.size()];
    penalties = new double[count];
    ranges = new double[count];
    scales = new double[count];
    lastViolations = Vectors.filled(count, Double.POSITIVE_INFINITY);
  }

  private void addRows(int c, int side) {
    int last = times.length - 1;
    if (!constraints.limits.get(c).isPath()) {
      rows.add(new Row(c, last, side, 0, times[last]));
      return;
    }
    double[] w = Grid.weights(times);
    for (int i = 0; i <= last; i++) {
      double h = times[Math.max(0, Math.min(last, i + side))] - times[i];
      double weight = w[i] > SHORT * times[last] ? w[i] : times[last] / last;
      rows.add(new Row(c, i, 1, constraints.hasRate[c] ? h / 3 : 0, weight));
    }
  }

  /** The same on a finer mesh, with λ and λ̄ both interpolated from λ. */
  AugmentedLagrangian on(double[] finer) {
    AugmentedLagrangian next = new AugmentedLagrangian(constraints, finer);
    for (int k = 0, from = 0; k < next.rows.size(); ) {
      boolean path = constraints.limits.get(rows.get(from).constraint).isPath();
      double[][] old = {Arrays.copyOfRange(multipliers, from, from + (path ? times.length : 1))};
      for (int i = 0; i < (path ? finer.length : 1); i++, k++) {
        next.multipliers[k] = path ? Grid.interpolate(times, old, finer[i])[0] : old[0][0];
        next.estimates[k] = next.multipliers[k];
      }
      from += old[0].length;
    }
    System.arraycopy(penalties, 0, next.penalties, 0, scales.length);
    System.arraycopy(ranges, 0, next.ranges, 0, scales.length);
    System.arraycopy(scales, 0, next.scales, 0, scales.length);
    return next;
  }

  /** Sets ρ, by the scale of the cost and how far the controls can change each constraint. */
  void initialise(double costScale, List<ConstraintScale> present, double[] changes) {
    System.arraycopy(changes, 0, ranges, 0, ranges.length);
    Arrays.setAll(penalties, c -> FIRST_PENALTY * unit(c, costScale, present.get(c)));
  }

  /** Sets the scale of constraint c, and returns the unit of its ρ. */
  private double unit(int c, double costScale, ConstraintScale present) {
    double scale = Math.max(present.largestTerm, RANGE_SHARE * ranges[c]);
    scales[c] = scale > 0 ? scale : 1;
    return costScale / (scales[c] * scales[c] * times[times.length - 1]);
  }

  /** Lowers ρ where a constraint's terms have outgrown its scale, as they do from a start at 0. */
  void rescale(List<ConstraintScale> present) {
    for (int c = 0; c < scales.length; c++) {
      double growth = present.get(c).largestTerm / scales[c];
      if (growth > RESCALE) {
        scales[c] *= growth;
        penalties[c] /= growth * growth;
        for (int k = 0; k < estimates.length; k++) {
          estimates[k] /= rows.get(k).constraint == c ? growth * growth : 1;
        }
      }
    }
  }

  void setMultipliers(double[] lambda) {
    System.arraycopy(lambda, 0, multipliers, 0, multipliers.length);
  }

  private double rho(int k) {
    return penalties[rows.get(k).constraint];
  }

  /** Each c at an iterate. */
  double[] values(Iterate at) {
    double[] values = new double[rows.size()];
    for (int i = 0; i < times.length; i++) {
      double[] g = atNode.get(i).isEmpty() ? new double[0] : constraints.at(times[i], at.z(i));
      for (int k : atNode.get(i)) {
        Row row = rows.get(k);
        values[k] = row.sign * g[row.constraint] + row.offset * g[scales.length + row.constraint];
      }
    }
    return values;
  }

  /** The term itself, where the rows have these values. */
  double term(double[] values) {
    double[] g = Vectors.of(values.length, k -> Math.max(0, values[k] + estimates[k] / rho(k)));
    return Vectors.sum(g.length, k -> rows.get(k).weight * rho(k) * g[k] * g[k] / 2);
  }

  /** ∂c/∂z, of length n, from the Jacobian of every g and ġ. */
  private double[] gradient(Row row, double[] jacobian, int n) {
    int value = row.constraint * n;
    int rate = (scales.length + row.constraint) * n;
    return Vectors.of(n, j -> row.sign * jacobian[value + j] + row.offset * jacobian[rate + j]);
  }

  /** The rows as a Newton step takes them. */
  List<ExpansionPoint.ConstraintRow> linearised(Iterate at, double[] values) {
    ExpansionPoint.ConstraintRow[] all = new ExpansionPoint.ConstraintRow[values.length];
    for (int i = 0; i < times.length; i++) {
      double[] z = at.z(i);
      double[] jacobian = atNode.get(i).isEmpty() ? z : constraints.jacobian(times[i], z);
      for (int k : atNode.get(i)) {
        Row row = rows.get(k);
        double shifted = values[k] + estimates[k] / rho(k);
        double[] dcdz = gradient(row, jacobian, z.length);
        double scale = scales[row.constraint];
        all[k] =
            new ExpansionPoint.ConstraintRow(
                i, shifted, dcdz, multipliers[k], row.weight, rho(k), scale);
      }
    }
    return List.of(all);
  }

  /** Σw·λ·∂c/∂z over the rows of node i. */
  double[] constraintGradient(int i, double[] z) {
    double[] sum = new double[z.length];
    double[] jacobian = {};
    for (int k : atNode.get(i)) {
      if (multipliers[k] > 0) {
        jacobian = jacobian.length > 0 ? jacobian : constraints.jacobian(times[i], z);
        double[] gradient = gradient(rows.get(k), jacobian, z.length);
        for (int j = 0; j < z.length; j++) {
          sum[j] += rows.get(k).weight * multipliers[k] * gradient[j];
        }
      }
    }
    return sum;
  }

  /** An iterate whose adjoints will be those of the Lagrangian J + Σw·λ·c. */
  Iterate withConstraintGradients(Iterate at) {
    double[][] gradients = Vectors.rows(times.length, i -> constraintGradient(i, at.z(i)));
    return at.withConstraintGradients(gradients);
  }

  /** Σw·λ·δc. */
  double weighted(double[] changes) {
    return Vectors.sum(changes.length, k -> rows.get(k).weight * multipliers[k] * changes[k]);
  }

  /** The complementarity residual of λ at these values, in units of the cost. */
  double gap(double[] values) {
    double sum = 0;
    for (int k = 0; k < values.length; k++) {
      double r = values[k] + (estimates[k] - multipliers[k]) / rho(k);
      sum += rows.get(k).weight * (multipliers[k] * Math.abs(r) + (r > 0 ? rho(k) * r * r / 2 : 0));
    }
    return sum;
  }

  /** Σw·(λ − λ̄)²/(2ρ): by how much the update λ̄ = λ would change the least cost. */
  double changeByUpdate() {
    double[] change = MathArrays.ebeSubtract(multipliers, estimates);
    return Vectors.sum(
        change.length, k -> rows.get(k).weight * change[k] * change[k] / (2 * rho(k)));
  }

  /** For each constraint, the largest relative |max(c, −λ̄/ρ)|: feasibility and complementarity. */
  double[] violations(double[] values, List<ConstraintScale> present) {
    double[] violations = new double[scales.length];
    for (int k = 0; k < values.length; k++) {
      int c = rows.get(k).constraint;
      double violation = Math.abs(Math.max(values[k], -estimates[k] / rho(k)));
      violations[c] = Math.max(violations[c], violation / present.get(c).size(rows.get(k).node));
    }
    return violations;
  }

  /**
   * Sets λ̄ = λ, and raises ρ. False if no violation that is over the aim can be expected to fall.
   */
  boolean update(double[] violations, double aim, double costScale, List<ConstraintScale> present) {
    System.arraycopy(multipliers, 0, estimates, 0, multipliers.length);
    boolean nearlyFeasible = Arrays.stream(violations).allMatch(v -> v < NEARLY_FEASIBLE);
    boolean mayFall = false;
    for (int c = 0; c < violations.length; c++) {
      boolean over = violations[c] > aim;
      boolean slow = violations[c] > SLOW * lastViolations[c];
      double unit = unit(c, costScale, present.get(c));
      double most = MAX_PENALTY * unit * Math.pow(scales[c] / present.get(c).leastSize(), 2);
      mayFall |= over && (!slow || penalties[c] < most);
      double raised = penalties[c] * (over && (slow || nearlyFeasible) ? PENALTY_FACTOR : 1);
      penalties[c] = Math.max(FIRST_PENALTY * unit, Math.min(most, raised));
      lastViolations[c] = violations[c];
    }
    return mayFall;
  }

  /** The multiplier of constraint c as a whole, which users know as its price. */
  double multiplier(int c) {
    return weighted(rows.stream().mapToDouble(row -> row.constraint == c ? row.sign : 0).toArray());
  }

  /** The arrays that a checkpoint keeps, in its order. */
  List<double[]> memory() {
    return List.of(penalties, ranges, scales, lastViolations, multipliers, estimates);
  }
}
