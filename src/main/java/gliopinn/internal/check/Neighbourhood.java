package gliopinn.internal.check;

import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import gliopinn.internal.ocp.NodalControls;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.hipparchus.exception.MathIllegalStateException;
import org.hipparchus.optim.MaxIter;
import org.hipparchus.optim.linear.LinearConstraint;
import org.hipparchus.optim.linear.LinearConstraintSet;
import org.hipparchus.optim.linear.LinearObjectiveFunction;
import org.hipparchus.optim.linear.NonNegativeConstraint;
import org.hipparchus.optim.linear.Relationship;
import org.hipparchus.optim.linear.SimplexSolver;
import org.hipparchus.util.MathArrays;

/**
 * Looks for a better answer nearby, by simulations alone. Each choice is moved up and down, and so
 * is each control on each of a few parts of the horizon, in value and in time. A linear program
 * then combines these moves d with weights a ≥ 0: it minimises Σa·ΔJ, such that g + Σa·Δg is no
 * worse than g or 0 for every constraint. This is a step of successive linear programming, with
 * finite differences. A decrease counts only if a simulation confirms it, with the constraints
 * kept.
 */
final class Neighbourhood {
  /** A move is this share of the largest value in use or, in time, that share of the horizon. */
  private static final double STEP = 0.01, DELAY = 1e-3;

  /** The largest weights of the moves, which are tried in turn. */
  private static final double[] RADII = {16, 4, 1};

  /** The parts of the horizon that each control has at most, and all of them together. */
  private static final int PARTS = 6, ALL_PARTS = 12;

  /** The parts in which path constraints are compared, shared among them. */
  private static final int ROWS = 48;

  /**
   * A row may rise by this share of its size: far under the tolerance, and above a solve's error.
   */
  private static final double ROW_NOISE = 1e-8;

  /** The times that the program is solved again with the rows' curvature added. */
  private static final int CORRECTIONS = 4;

  /** The simplex method needs a few steps for each row; many more are a cycle. */
  private static final int MAX_SIMPLEX_STEPS = 5_000;

  /**
   * A change of the controls at the nodes and of the choices, and what it does to J and the rows.
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Move(double[][] controls, double[] choices, double cost, double[] rows) {}

  private final StatedProblem problem;
  private final Trial centre;
  private final boolean exact;
  private final List<String> names;
  private final int parts;
  private final double cost;
  private final double[] rows;
  private final List<Move> moves = new ArrayList<>();

  /**
   * Around a trial. J is exact or the trapezoid rule, and the controls may be constant on periods.
   */
  Neighbourhood(StatedProblem problem, Trial centre, boolean exact, int steps) {
    this.problem = problem;
    this.centre = centre;
    this.exact = exact;
    names = List.copyOf(centre.chosen.keySet());
    parts = Math.max(1, ROWS / Math.max(1, problem.stated.constraints.size()));
    cost = cost(centre);
    rows = centre.rows(parts, centre);
    NodalControls u = centre.at.schedule;
    for (int sign = -1; sign <= 1; sign += 2) {
      for (int k = 0; k < names.size(); k++) {
        double[] change = new double[names.size()];
        change[k] = sign * STEP * StatedProblem.size(centre.chosen.getOrDefault(names.get(k), 0.0));
        add(u.values, change);
      }
      for (int j = 0; j < u.values.length; j++) {
        addControl(j, sign, steps);
      }
    }
  }

  private double cost(Trial trial) {
    return trial.terms(exact).map(problem::movable).orElse(Double.POSITIVE_INFINITY);
  }

  private void addControl(int j, int sign, int steps) {
    NodalControls u = centre.at.schedule;
    double horizon = centre.at.problem().horizon;
    int most = Math.max(1, Math.min(PARTS, ALL_PARTS / u.values.length));
    int periods = steps > 0 ? steps : most;
    int count = Math.min(most, periods);
    double inUse = Grid.maxNorm(u.values[j]);
    double step =
        sign * STEP * (inUse > 0 ? inUse : Math.min(1, problem.problem.controls.get(j).range()));
    for (int part = 0; part < count; part++) {
      double[][] raised = Grid.copy(u.values);
      double[][] delayed = Grid.copy(u.values);
      for (int i = 0; i < u.times.length; i++) {
        // The first node of a jump belongs to the interval before it, and any other to the next.
        int k =
            Math.min(
                u.times.length - 2, i + 1 < u.times.length && Grid.isJump(u.times, i) ? i - 1 : i);
        int period = (int) ((u.times[Math.max(0, k)] + u.times[k + 1]) / 2 / horizon * periods);
        if (Math.min(period, periods - 1) * count / periods == part) {
          raised[j][i] += step;
          delayed[j][i] = u.at(u.times[i] + sign * DELAY * horizon)[j];
        }
      }
      add(raised, new double[names.size()]);
      if (steps == 0) {
        add(delayed, new double[names.size()]);
      }
    }
  }

  /** Adds a move, as far as the bounds allow it. */
  private void add(double[][] controls, double[] choices) {
    double[][] from = centre.at.schedule.values;
    if (Grid.dot(choices, choices) == 0
        && Arrays.deepEquals(problem.clipped(centre.chosen, controls), from)) {
      return;
    }
    for (Trial there : attempt(controls, choices).stream().toList()) {
      double[] changes = MathArrays.ebeSubtract(there.rows(parts, centre), rows);
      double[] moved =
          Vectors.map(
              names, n -> there.chosen.getOrDefault(n, 0.0) - centre.chosen.getOrDefault(n, 0.0));
      var move =
          new Move(
              Grid.plus(there.at.schedule.values, -1, from), moved, cost(there) - cost, changes);
      if (Double.isFinite(move.cost + Grid.dot(changes, changes))) {
        moves.add(move);
      }
    }
  }

  private Optional<Trial> attempt(double[][] controls, double[] choices) {
    var chosen =
        Lists.toMap(names, n -> centre.chosen.getOrDefault(n, 0.0) + choices[names.indexOf(n)]);
    return problem.attempt(chosen, new NodalControls(centre.at.schedule.times, controls));
  }

  /** The most that one move changes J. */
  double largestChange() {
    return Vectors.max(moves.size(), d -> Math.abs(moves.get(d).cost));
  }

  /** A confirmed decrease of J that is over a least one; 0 if none is found. */
  double decrease(double least) {
    if (moves.stream().noneMatch(move -> move.cost < 0)) {
      return 0;
    }
    for (double radius : RADII) {
      double[] curvature = new double[rows.length];
      for (int pass = 0; pass <= CORRECTIONS; pass++) {
        double[] a = weights(radius, curvature, least).orElse(new double[0]);
        if (Vectors.sum(a.length, d -> a[d] * moves.get(d).cost) > -least) {
          break;
        }
        double[][] controls = centre.at.schedule.values;
        for (int d = 0; d < a.length; d++) {
          controls = a[d] > 0 ? Grid.plus(controls, a[d], moves.get(d).controls) : controls;
        }
        var there =
            attempt(
                controls,
                Vectors.of(
                    names.size(), k -> Vectors.sum(a.length, d -> a[d] * moves.get(d).choices[k])));
        if (there.isEmpty()) {
          break;
        }
        double[] found = there.get().rows(parts, centre);
        if (IntStream.range(0, rows.length).allMatch(r -> found[r] <= allowed(r) + ROW_NOISE)) {
          double decrease = cost - cost(there.get());
          if (decrease > least) {
            return decrease;
          }
          break;
        }
        Arrays.setAll(
            curvature,
            r -> found[r] - rows[r] - Vectors.sum(a.length, d -> a[d] * moves.get(d).rows[r]));
      }
    }
    return 0;
  }

  private double allowed(int row) {
    return Math.max(0, rows[row]);
  }

  /** The weights that solve the linear program, with J in some unit; empty if there are none. */
  private Optional<double[]> weights(double radius, double[] curvature, double unit) {
    List<LinearConstraint> all = new ArrayList<>();
    for (int d = 0; d < moves.size(); d++) {
      double[] one = new double[moves.size()];
      one[d] = 1;
      all.add(new LinearConstraint(one, Relationship.LEQ, radius));
    }
    for (int r = 0; r < rows.length; r++) {
      int row = r;
      double[] changes = Vectors.map(moves, move -> move.rows[row]);
      double slack = allowed(r) - rows[r] - curvature[r];
      double most = Vectors.sum(changes.length, d -> Math.max(0, changes[d]));
      if (radius * most > slack + ROW_NOISE) {
        double size = StatedProblem.size(Grid.maxNorm(changes));
        all.add(
            new LinearConstraint(
                MathArrays.scale(1 / size, changes), Relationship.LEQ, slack / size));
      }
    }
    var objective = new LinearObjectiveFunction(Vectors.map(moves, move -> move.cost / unit), 0);
    try {
      var bounds = new NonNegativeConstraint(true);
      return Optional.of(
          new SimplexSolver()
              .optimize(
                  objective, new LinearConstraintSet(all), bounds, new MaxIter(MAX_SIMPLEX_STEPS))
              .getPoint());
    } catch (MathIllegalStateException e) {
      return Optional.empty(); // It is infeasible.
    }
  }
}
