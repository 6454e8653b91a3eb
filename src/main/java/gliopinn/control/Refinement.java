package gliopinn.control;

import gliopinn.control.Excesses.Measure;
import gliopinn.internal.Grid;
import gliopinn.ode.Trajectory;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Where a constrained descent needs more nodes: where a constraint is broken between them, where
 * its rows are stricter than it is, and where a finer schedule would gain.
 */
final class Refinement {
  /** A share of J that a mesh may cost, and the most nodes that this is worth. */
  private record Aim(double share, int nodes) {}

  /** The first is for choices alone, whose error can be the square root of the cost's. */
  private static final List<Aim> AIMS =
      List.of(new Aim(1e-8, 500), new Aim(5e-6, 2_000), new Aim(5e-5, 30_000));

  private static final double[][] GAUSS = Grid.gauss(2);

  private final Iterate at;
  private final double[] times;
  private final double size;
  private final List<Aim> aims;

  /** For each interval, what it costs, and the parts that its constraints ask for. */
  private final double[] costs;

  private final double[] parts;

  /** Whether the rows are met, and whether a constraint is broken between them all the same. */
  boolean met = true;

  private boolean broken;

  /** From a position whose adjoints are known at all times, and the size of its cost. */
  Refinement(
      Restatement restated,
      Penalty penalty,
      Admissible admissible,
      Position position,
      double size) {
    at = position.iterate();
    times = at.schedule.times;
    this.size = size;
    aims = AIMS.subList(restated.given.model.choices().isEmpty() ? 1 : 0, AIMS.size());
    costs = new double[times.length - 1];
    parts = new double[costs.length];
    addConstraints(restated.excesses, penalty);
    if (met) {
      addGains(restated.given.controls().size(), admissible, position.sensitivity());
    }
  }

  private void addConstraints(Excesses excesses, Penalty penalty) {
    double[][] peaks = excesses.peaks(at);
    double[] values = penalty.values(at);
    List<Measure> measures = excesses.measures(at);
    double[] worst = new double[peaks.length];
    for (int k = 0; k < values.length; k++) {
      int c = penalty.sites.get(k).limit();
      worst[c] = Math.max(worst[c], values[k]);
      met &= values[k] <= Excesses.TOLERANCE * measures.get(c).size();
    }
    for (int k = 0; k < values.length; k++) {
      Penalty.Site site = penalty.sites.get(k);
      int c = site.limit();
      int i = Math.max(0, Math.min(costs.length - 1, site.node() - (site.lever() < 0 ? 1 : 0)));
      if (!excesses.limits.get(c).always() || Grid.isJump(times, i)) {
        continue;
      }
      double stricter = Math.max(0, values[k] - peaks[c][i]);
      if (!met) { // Only rows that are too strict can be the mesh's fault.
        parts[i] = Math.max(parts[i], values[k] > 0 && stricter > 0.1 * worst[c] ? 4 : 0);
        continue;
      }
      double aim = Math.max(0.5 * Excesses.TOLERANCE * measures.get(c).size(), 2 * worst[c]);
      double over = peaks[c][i] / aim;
      parts[i] = Math.max(parts[i], over > 0.5 ? 1 + Math.sqrt(2 * over) : 0);
      broken |= over > 1;
      double price = site.weight() * penalty.prices[k];
      costs[i] += excesses.smooth[c] ? price * stricter : 0;
      for (int n = Math.max(0, site.node() - 1); !excesses.smooth[c] && price > 0 && n <= i; n++) {
        double sag = values[k] - excesses.between(at, (times[n] + times[n + 1]) / 2)[c];
        costs[n] += Grid.isJump(times, n) ? 0 : price * Math.abs(sag) / 3;
      }
    }
  }

  /**
   * The best control is taken to be no further from this one than this one moves nearby. Only the
   * user's own count, which come first.
   */
  private void addGains(int own, Admissible admissible, Sensitivity sensitivity) {
    Gains gains = new Gains(admissible, at, sensitivity);
    Trajectory p = sensitivity.solution().orElseThrow();
    double[][] u = at.schedule.values;
    double[][] pushes = new double[u.length][times.length];
    for (int j = 0; j < u.length; j++) {
      for (int i = 0; i < times.length; i++) {
        pushes[j][i] = at.pushes[i][at.states.length + j] / admissible.weights[i];
      }
    }
    double[] cells = Grid.merge(at.course.integral().cells(), p.knots());
    double[] reach = new double[u.length];
    for (int cell = 0; cell + 1 < cells.length; cell++) {
      int i = Grid.interval(times, cells[cell]);
      double length = cells[cell + 1] - cells[cell];
      Arrays.setAll(reach, j -> j >= own || admissible.isTied(j, i + 1) ? 0 : swing(u[j], i));
      for (int q = 0; q < GAUSS[0].length && !Grid.isJump(times, i); q++) {
        double t = cells[cell] + length * GAUSS[0][q];
        double[] push = Grid.interpolate(times, pushes, t);
        costs[i] +=
            length
                * GAUSS[1][q]
                * gains.at(t, at.solution.at(t), at.schedule.at(t), p.at(t), push, reach);
      }
    }
  }

  /** How far a control is from straight around interval i. */
  private double swing(double[] u, int i) {
    double most = 0;
    for (int k = Math.max(1, i); k <= Math.min(u.length - 2, i + 1); k++) {
      double share = (times[k] - times[k - 1]) / (times[k + 1] - times[k - 1]);
      most = Math.max(most, 2 * Math.abs(u[k] - u[k - 1] - share * (u[k + 1] - u[k - 1])));
    }
    return most > 0 ? most : Double.POSITIVE_INFINITY;
  }

  /**
   * A finer mesh, if the cubics through the nodes are far from the states. A step relies on them.
   */
  static Optional<double[]> resolving(Iterate at) {
    double[] t = at.schedule.times;
    double[] wanted = new double[t.length - 1];
    double[] sizes =
        Arrays.stream(at.states)
            .mapToDouble(x -> Arrays.stream(x).map(Math::abs).max().orElseThrow())
            .toArray();
    for (int i = 0; i < wanted.length; i++) {
      double h = t[i + 1] - t[i];
      double[] middle = at.solution.at(t[i] + h / 2);
      double[][] f = new double[2][];
      int node = i;
      Arrays.setAll(
          f,
          k ->
              at.course.formulas.rates(
                  t[node + k],
                  Grid.column(at.states, node + k),
                  Grid.column(at.schedule.values, node + k)));
      for (int j = 0; j < middle.length && !Grid.isJump(t, i); j++) {
        double cubic = (at.states[j][i] + at.states[j][i + 1]) / 2 + h * (f[0][j] - f[1][j]) / 8;
        wanted[i] = Math.abs(cubic - middle[j]) > 0.01 * sizes[j] ? 8 : wanted[i];
      }
    }
    return Optional.of(MeshError.split(t, wanted))
        .filter(finer -> finer.length > t.length && finer.length < 5_000);
  }

  /** What a finer mesh is thought to gain. */
  double gain() {
    return Arrays.stream(costs).sum();
  }

  /**
   * A finer mesh, if one is needed and can be had.
   *
   * @param gained by how much the last refinement changed the cost; NaN if there was none
   */
  Optional<double[]> mesh(double gained) {
    for (Aim each : aims) {
      double aim = each.share * size;
      boolean worth = gain() > aim && !(gained < 0.3 * aim);
      double[] wanted = worth ? MeshError.parts(costs, 0.3 * aim, 2) : new double[costs.length];
      Arrays.setAll(wanted, i -> Math.max(wanted[i], broken || worth || !met ? parts[i] : 0));
      double[] finer = MeshError.split(times, wanted);
      if (finer.length <= each.nodes) {
        return finer.length > times.length ? Optional.of(finer) : Optional.empty();
      }
    }
    return Optional.empty();
  }
}
