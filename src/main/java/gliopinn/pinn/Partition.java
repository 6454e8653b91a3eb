package gliopinn.pinn;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Text;
import gliopinn.ode.March;
import gliopinn.ode.Ode;
import gliopinn.ode.SolveException;
import gliopinn.ode.Stretch;
import gliopinn.ode.Trajectory;
import gliopinn.pinn.TrainingLog.Subproblem;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;

/**
 * Step 2 of Algorithms 1 and 2 of arXiv 2608.18974: the windows, taken one after another. They are
 * cut further where the equations jump, which the paper's never do. A jump at a known time is a cut
 * from the start. One at a threshold is found on the trained window, which then ends there.
 */
final class Partition {
  /** Each event takes a whole training, so more than these are refused. */
  private static final int MAX_EVENTS = 100;

  private final Ode ode;
  private final int points;
  private final double[] cuts;
  private final March march;

  /** The present window, from a time to a cut; and the stretches that earlier ones have had. */
  private double from;

  private int cut = 1;
  private int stretchesDone;
  private int events;

  /** With these edges, from the start to the end, and so many points on each window. */
  Partition(Ode ode, double[] edges, int points) {
    this.ode = ode;
    this.points = points;
    double[] ends = {Math.min(ode.start(), ode.end()), Math.max(ode.start(), ode.end())};
    double[] all = Grid.merge(Grid.merge(ends, ode.jumps()), edges);
    cuts = ode.jumps().length == 0 ? edges : ode.end() > ode.start() ? all : Grid.reversed(all);
    march = new March(ode.withStretches(ode.first().unlocked(), ode.jumps()));
    from = ode.start();
  }

  /** The start, these times and the end, in the order of solving. The ends may be among them. */
  static double[] edges(double start, double end, double[] given) {
    double[] ends = {Math.min(start, end), Math.max(start, end)};
    String interval = "from " + Text.exact(ends[0]) + " to " + Text.exact(ends[1]);
    for (double t : given) {
      Check.allowed("a window's edge", t, t >= ends[0] && t <= ends[1], interval);
    }
    double[] all = Grid.merge(ends, given);
    return end > start ? all : Grid.reversed(all);
  }

  /** How many there are, without those that events will add. */
  int windows() {
    return cuts.length - 1;
  }

  boolean isDone() {
    return cut == cuts.length || march.isDone();
  }

  double from() {
    return from;
  }

  double to() {
    return cuts[cut];
  }

  /** The window's equations, with its own side of a jump at either end, and its even points. */
  Subproblem subproblem() {
    List<Stretch> all = march.stretches();
    Stretch stretch = all.get(all.size() - 1);
    double start = from;
    double end = to();
    DoubleFunction<Ode.Slice> equations =
        ode.jumps().length == 0 ? stretch::at : t -> stretch.at(Grid.inside(t, start, end));
    var begun = List.copyOf(all.subList(stretchesDone, all.size()));
    return new Subproblem(equations, Grid.uniform(start, end, points - 1), march.states(), begun);
  }

  /** Follows a trained window to its end or its first event, and returns that time. */
  double advance(Trajectory path) {
    int begun = march.stretches().size();
    double direction = Math.signum(to() - from);
    double[] kinks = ode.breakpoints();
    boolean event = false;
    while (!event && !march.isDone() && (to() - march.time()) * direction > 0) {
      double before = march.time();
      int stretches = march.stretches().size();
      double reached =
          march.advance(
              (march.limit() - to()) * direction < 0 ? march.limit() : to(), path, j -> 0);
      boolean kink =
          reached != before && Arrays.binarySearch(kinks, reached) >= 0 && !march.isDone();
      event = march.stretches().size() > stretches + (kink ? 1 : 0);
    }
    if (event && ++events > MAX_EVENTS) {
      throw new SolveException(
          ("the equations cross thresholds more than " + MAX_EVENTS + " times")
              + (" by t = " + Text.digits(march.time(), 6))
              + ", which is too often for training by Adam. Use fast training");
    }
    double reached = event ? march.time() : to();
    stretchesDone = reached == from ? stretchesDone : begun;
    cut += reached == to() ? 1 : 0;
    from = reached;
    return reached;
  }
}
