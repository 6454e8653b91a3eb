package gliopinn.internal.newton;

import gliopinn.internal.Grid;
import gliopinn.internal.Progress;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.LUDecomposition;

/**
 * Minimises a damped quadratic model over the admissible schedules, by Mehrotra's predictor and
 * corrector. Its steps hardly grow in number with the mesh, and each is linear in it.
 *
 * <p>The limits are the lower bounds, the upper bounds and then the budgets. Each has some room
 * left and a price, and their product is driven to 0. Unknowns go node after node. Constraints take
 * part as {@link Walls}.
 */
final class InteriorPoint {
  private static final int MOST_STEPS = 50;

  private final Limits limits;
  private final Hessian hessian;
  private final Point.Constraints constraints;
  private final Riccati riccati;
  final Walls walls;
  private final double[][] from;
  private final int m;
  private final int n;

  /** The controls that have a budget, and how much of each the present schedule leaves. */
  private final int[] budgets;

  private final double[] unspent;
  private final double[] weight;
  private final double[] room;
  private final double[] price;
  private final double[] damping;
  private final double[] change;

  /** The undamped model's gradient at that change. */
  private final double[] slope;

  private final double[] diagonal;

  /** How the controls respond to each budget's price, and how each budget's excess then does. */
  private final double[][] responses;

  private final double[][] coupling;

  /**
   * Starts just inside the bounds.
   *
   * @param gradient the model's L² gradient at {@code from}
   * @param gap how far from optimal {@code from} is, which sets the start
   * @param damped twice what the damping charges for moving a control across its whole range
   */
  InteriorPoint(
      Limits limits,
      Hessian hessian,
      double[][] from,
      double[][] gradient,
      double gap,
      double damped,
      Point.Constraints constraints) {
    this.constraints = constraints;
    this.hessian = hessian;
    this.limits = limits;
    this.from = from;
    riccati = new Riccati(hessian);
    m = from.length;
    n = m * from[0].length;
    budgets = IntStream.range(0, m).filter(j -> Double.isFinite(control(j).budget())).toArray();
    unspent = new double[budgets.length];
    weight = new double[2 * n + budgets.length];
    room = new double[weight.length];
    price = new double[weight.length];
    damping = new double[n];
    change = new double[n];
    diagonal = new double[n];
    responses = new double[budgets.length][];
    coupling = new double[budgets.length][budgets.length];
    double horizon = limits.horizon();
    double barrier = gap / horizon / m;
    double[] charge = new double[m];
    for (int b = 0; b < budgets.length; b++) {
      int j = budgets[b];
      int limit = 2 * n + b;
      charge[j] = Math.max(limits.price(gradient[j], control(j)), barrier / range(j));
      unspent[b] = control(j).budget() - Grid.dot(limits.weights, from[j]);
      weight[limit] = limits.weights[0];
      price[limit] = charge[j];
      room[limit] = Math.max(unspent[b] / weight[limit], barrier / charge[j]);
    }
    for (int k = 0; k < n; k++) {
      int j = k % m;
      double g = gradient[j][k / m] + charge[j];
      double away = Math.min(0.1 * range(j), barrier / Math.abs(g));
      double above = from[j][k / m] - lowest(k);
      double below = highest(k) - from[j][k / m];
      change[k] = Math.max(0, away - above) - Math.max(0, away - below);
      room[k] = Math.max(away, above + change[k]);
      room[n + k] = Math.max(away, below - change[k]);
      price[k] = Math.max(barrier / room[k], g);
      price[n + k] = Math.max(barrier / room[n + k], -g);
      weight[k] = limits.weights[k / m];
      weight[n + k] = weight[k];
      damping[k] = weight[k] * damped / horizon / (range(j) * range(j));
    }
    walls = new Walls(constraints.rows(), hessian, change, barrier);
    slope = hessian.times(change);
    for (int k = 0; k < n; k++) {
      slope[k] += weight[k] * gradient[k % m][k / m];
    }
  }

  private Limits.Control control(int j) {
    return limits.controls.get(j);
  }

  private double range(int j) {
    return limits.range(j, constraints);
  }

  private double lowest(int k) {
    return Math.max(control(k % m).lower(), from[k % m][k / m] - constraints.stride(k % m));
  }

  private double highest(int k) {
    return Math.min(control(k % m).upper(), from[k % m][k / m] + constraints.stride(k % m));
  }

  /**
   * The minimum, with every control that a bound holds put on it. It is empty if the model and its
   * barriers are not convex at some step: a leap along negative curvature tends to end in chatter,
   * or at a worse optimum than small steps find.
   */
  Optional<double[][]> minimise(double tolerance) {
    for (int steps = 0; steps == 0 || !(left() < tolerance && walls.lag < 1e-7); steps++) {
      Progress.stopIfInterrupted();
      if (steps == (walls.isEmpty() ? MOST_STEPS : 2 * MOST_STEPS) || !convex()) {
        return Optional.empty();
      }
      step();
    }
    double[][] best = new double[m][n / m];
    double[] holds = new double[2 * n];
    for (int k = 2 * n - 1; k >= 0; k--) { // Tied controls are held together.
      holds[k] = hold(k) + (k % n + m < n && limits.tied[k % n + m] ? holds[k + m] : 0);
    }
    for (int k = 0; k < n; k++) {
      int j = k % m;
      double bound = holds[k] > holds[n + k] ? lowest(k) : highest(k);
      boolean held = Math.max(holds[k], holds[n + k]) > Math.abs(riccati.pivots[k]) / 2;
      if (!walls.isEmpty()) { // They are too stiff for more than a nudge.
        held = Math.abs(from[j][k / m] + change[k] - bound) < 1e-6 * range(j);
      }
      best[j][k / m] =
          limits.tied[k] ? best[j][k / m - 1] : held ? bound : from[j][k / m] + change[k];
    }
    return Optional.of(limits.project(best));
  }

  /** How far above its minimum the model may still be. */
  private double left() {
    double sum = walls.left();
    for (int i = 0; i < room.length; i++) {
      sum += weight[i] * room[i] * price[i];
    }
    return sum;
  }

  /** The curvature that a limit's barrier adds. */
  private double hold(int limit) {
    return weight[limit] * price[limit] / room[limit];
  }

  /**
   * Factors the model with its barriers. A budget's barrier makes up for one direction of negative
   * curvature exactly if it gives {@link #coupling} a negative eigenvalue.
   */
  private boolean convex() {
    Arrays.setAll(diagonal, k -> damping[k] + hold(k) + hold(n + k));
    int negative = riccati.factor(diagonal, walls.curvature(), budgets.length);
    if (negative > budgets.length) {
      return false;
    }
    for (int b = 0; b < budgets.length; b++) {
      double[] dose = new double[n];
      for (int k = budgets[b]; k < n; k += m) {
        dose[k] = weight[k];
      }
      responses[b] = riccati.solve(dose);
      for (int c = 0; c < budgets.length; c++) {
        coupling[c][b] = dose(c, responses[b]);
      }
      coupling[b][b] += weight[2 * n + b] * room[2 * n + b] / price[2 * n + b];
    }
    double[][] left = Grid.copy(coupling);
    for (int b = 0; b < left.length; b++) {
      negative -= left[b][b] < 0 ? 1 : 0;
      for (int i = b + 1; i < left.length; i++) {
        for (int j = b + 1; j < left.length; j++) {
          left[i][j] -= left[i][b] * left[b][j] / left[b][b];
        }
      }
    }
    return negative == 0;
  }

  private void step() {
    double[] aims = new double[room.length];
    double[] wallAims = new double[walls.price.length];
    Direction bold = new Direction(aims, wallAims);
    double after = bold.atWalls.leftAfter(bold.far);
    for (int i = 0; i < room.length; i++) {
      after +=
          weight[i]
              * (room[i] + bold.far * bold.rooms[i])
              * (price[i] + bold.dear * bold.prices[i]);
    }
    double share = Math.max(1e-3, Math.min(1, Math.pow(after / left(), 3)));
    double aim = share * left() / (Arrays.stream(weight).sum() + walls.weight());
    double trust = Math.min(bold.far, bold.dear) < 0.1 ? 0 : bold.far * bold.dear;
    for (int i = 0; i < room.length; i++) {
      aims[i] = aim - trust * bold.rooms[i] * bold.prices[i];
    }
    Arrays.setAll(wallAims, k -> aim - trust * bold.atWalls.rooms[k] * bold.atWalls.prices[k]);
    Direction way = new Direction(aims, wallAims);
    way.atWalls.take(way.far);
    double[] bend = walls.isEmpty() ? new double[0] : hessian.times(Arrays.copyOf(way.rooms, n));
    for (int k = 0; k < n; k++) {
      change[k] += way.far * way.rooms[k];
      slope[k] += way.far * (walls.isEmpty() ? way.right[k] - diagonal[k] * way.rooms[k] : bend[k]);
    }
    for (int i = 0; i < room.length; i++) {
      room[i] += way.far * way.rooms[i];
      price[i] += way.dear * way.prices[i];
    }
  }

  /** Newton's direction to room·price = aim. Its first rooms are the changes of the controls. */
  private final class Direction {
    final double[] right = new double[n];
    final double[] rooms;
    final double[] prices = new double[room.length];

    final Walls.Response atWalls;

    /** The shares of the way that keep every room, and every price, above 0. */
    final double far;

    final double dear;

    Direction(double[] aims, double[] wallAims) {
      for (int k = 0; k < n; k++) {
        double push = aims[k] / room[k] - aims[n + k] / room[n + k];
        right[k] = weight[k] * push - slope[k] - damping[k] * change[k];
      }
      for (int b = 0; b < budgets.length; b++) {
        charge(b, price[2 * n + b]);
      }
      atWalls = walls.new Response(wallAims, right);
      rooms = Arrays.copyOf(riccati.solve(right), room.length);
      if (budgets.length > 0) {
        keepBudgets(aims);
      }
      for (int k = 0; k < n; k++) {
        rooms[n + k] = -rooms[k];
      }
      for (int i = 0; i < 2 * n; i++) {
        prices[i] = (aims[i] - price[i] * rooms[i]) / room[i] - price[i];
      }
      double most = Math.min(reach(room, rooms), atWalls.follow(rooms));
      dear = Math.min(reach(price, prices), walls.isEmpty() ? 1 : most);
      far = walls.isEmpty() ? most : dear; // A wall's equation has both its room and its price.
    }

    private void charge(int b, double amount) {
      for (int k = budgets[b]; k < n; k += m) {
        right[k] -= weight[k] * amount;
      }
    }

    /** Finds the changes of the budgets' prices, given how the controls respond to each. */
    private void keepBudgets(double[] aims) {
      double[] excess = new double[budgets.length];
      for (int b = 0; b < budgets.length; b++) {
        int i = 2 * n + b;
        excess[b] = dose(b, change) + dose(b, rooms) + weight[i] * aims[i] / price[i] - unspent[b];
      }
      DecompositionSolver solver =
          new LUDecomposition(new Array2DRowRealMatrix(coupling, false), 0).getSolver();
      double[] rises = solver.solve(new ArrayRealVector(excess, false)).toArray();
      for (int b = 0; b < budgets.length; b++) {
        int i = 2 * n + b;
        prices[i] = rises[b];
        rooms[i] = (aims[i] - room[i] * rises[b]) / price[i] - room[i];
        charge(b, rises[b]);
        for (int k = 0; k < n; k++) {
          rooms[k] -= rises[b] * responses[b][k];
        }
      }
    }
  }

  private double dose(int b, double[] controls) {
    double sum = 0;
    for (int k = budgets[b]; k < n; k += m) {
      sum += weight[k] * controls[k];
    }
    return sum;
  }

  static double reach(double[] values, double[] changes) {
    double share = 1;
    for (int i = 0; i < values.length; i++) {
      if (share * changes[i] < -0.995 * values[i]) {
        share = -0.995 * values[i] / changes[i];
      }
    }
    return share;
  }
}
