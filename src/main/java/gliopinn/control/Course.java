package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.internal.Quadrature;
import gliopinn.internal.newton.Point;
import gliopinn.ode.Ode;
import gliopinn.ode.Stretch;
import gliopinn.ode.Trajectory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** The states under a schedule, with the formulas that held along them. For one thread. */
final class Course {
  final Formulas formulas;
  final Schedule schedule;
  final Trajectory states;

  /** The branches on which a switch of the states or controls has turned, after the first. */
  final List<Branch> turns = new ArrayList<>();

  /** The start of each, and then T. */
  final double[] starts;

  private double @Nullable [] cuts;
  private @Nullable Quadrature integral;

  Course(Formulas formulas, Schedule schedule, Trajectory states) {
    this.formulas = formulas;
    this.schedule = schedule;
    this.states = states;
    if (!formulas.problem.timeline().others.isEmpty()) {
      for (Stretch stretch : states.stretches()) {
        if (stretch instanceof Branch branch
            && (turns.isEmpty()
                || !branch.regime().modes.equals(turns.get(turns.size() - 1).regime().modes))) {
          turns.add(branch);
        }
      }
    }
    starts = new double[turns.size() + 1];
    for (int i = 0; i < starts.length; i++) {
      starts[i] = i < turns.size() ? turns.get(i).start() : formulas.problem.horizon();
      starts[i] = i > 0 ? Math.max(starts[i], starts[i - 1]) : 0;
    }
  }

  /** The formulas that held at time t. */
  Formulas at(double t) {
    return turns.isEmpty() ? formulas : turns.get(Grid.interval(starts, t)).regime().formulas;
  }

  /** The thresholds at which the rates jump, as a Newton step takes them. */
  List<Point.Leap> leaps() {
    List<Point.Leap> leaps = new ArrayList<>();
    for (Branch turn : turns) {
      int i = Grid.interval(schedule.times, turn.start());
      turn.crossing().ifPresent(c -> leaps.add(new Point.Leap(i, c.rates(), c.lead())));
    }
    return leaps;
  }

  /** The cost's integral, over cells that end at the nodes and wherever the states have detail. */
  Quadrature integral() {
    if (integral == null) {
      integral =
          new Quadrature(
              cuts(),
              middle -> {
                Formulas held = at(middle);
                return t -> held.runningCost(t, states.at(t), schedule.at(t));
              });
    }
    return integral;
  }

  double[] cuts() {
    if (cuts == null) {
      double[] kinks = Grid.merge(formulas.problem.timeline().kinks, starts);
      cuts = Grid.merge(Grid.merge(schedule.times, kinks), states.knots());
    }
    return cuts;
  }

  /** J, with its integral solved to tolerance. */
  double exactCost() {
    return integral().value() + formulas.finalCost(states.at(formulas.problem.horizon()));
  }

  /** J by the trapezoid rule on the schedule's times, given the states there. */
  double nodalCost(double[][] nodal) {
    double[] w = Grid.weights(schedule.times);
    double sum = 0;
    for (int i = 0; i < w.length; i++) {
      sum += w[i] * runningCost(nodal, i);
    }
    return sum + formulas.finalCost(Grid.column(nodal, w.length - 1));
  }

  /** The terms of {@link #exactCost}, with the user's sign. */
  double[] exactTerms() {
    double[] integrals =
        integral()
            .ofParts(
                middle -> {
                  Evaluator terms = at(middle).of(Part.RUNNING_TERMS);
                  return t -> terms.at(t, states.at(t), schedule.at(t));
                });
    return withFinalTerms(integrals, states.at(formulas.problem.horizon()));
  }

  /** The terms of {@link #nodalCost}, with the user's sign. */
  double[] nodalTerms(double[][] nodal) {
    double[] t = schedule.times;
    double[][] points = new double[t.length][];
    for (int i = 0; i < t.length; i++) {
      Evaluator terms = at(t[i]).of(Part.RUNNING_TERMS);
      points[i] = terms.at(t[i], Grid.column(nodal, i), Grid.column(schedule.values, i));
    }
    double[] w = Grid.weights(t);
    double[] sums = Arrays.stream(Grid.curves(points)).mapToDouble(l -> Grid.dot(w, l)).toArray();
    return withFinalTerms(sums, Grid.column(nodal, t.length - 1));
  }

  private double[] withFinalTerms(double[] integrals, double[] end) {
    return MathArrays.concatenate(integrals, formulas.atEnd(Part.FINAL_TERMS, end));
  }

  /** L at node i. */
  double runningCost(double[][] nodal, int i) {
    double t = schedule.times[i];
    return at(t).runningCost(t, Grid.column(nodal, i), Grid.column(schedule.values, i));
  }

  /**
   * The adjoint system along the states as x gives them, which bend at these times.
   *
   * @param pushes an iterate's
   */
  Ode adjointSystem(Trajectory x, double[] bends, double[][] pushes) {
    double[] kinks = Grid.merge(formulas.kinks(schedule, bends), starts);
    double end = formulas.problem.horizon();
    Ode ode =
        new Pontryagin(formulas).adjointSystem(schedule, x, kinks, p -> pushed(p, end, pushes));
    double[] pushed =
        IntStream.range(0, pushes.length)
            .filter(
                i ->
                    Arrays.stream(pushes[i], 0, formulas.problem.initial.length)
                        .anyMatch(v -> v != 0))
            .mapToDouble(i -> schedule.times[i])
            .toArray();
    double[] jumps = formulas.jumps(schedule, pushed);
    return turns.isEmpty() && jumps.length == 0
        ? ode
        : ode.withStretches(
            new Back(x, pushes, turns.size() - 1, end, ode.initial()).crossed(end, ode.initial()),
            jumps);
  }

  /** The adjoints p, with the pushes of the nodes at time t. A jump has two. */
  private double[] pushed(double[] p, double t, double[][] pushes) {
    double[] sum = p.clone();
    int near = Grid.interval(schedule.times, t);
    for (int i = Math.max(0, near - 1); i < Math.min(pushes.length, near + 3); i++) {
      boolean here = Math.abs(schedule.times[i] - t) <= Grid.SAME * formulas.problem.horizon();
      for (int j = 0; here && j < p.length; j++) {
        sum[j] += pushes[i][j];
      }
    }
    return sum;
  }

  /** The adjoint system on one branch. Where H jumps at a threshold, so do the adjoints. */
  private final class Back implements Stretch {
    private final Trajectory x;
    private final double[][] pushes;
    private final int branch;
    private final double start;
    private final double[] initial;
    private final Pontryagin conditions;

    Back(Trajectory x, double[][] pushes, int branch, double start, double[] initial) {
      this.pushes = pushes;
      this.x = x;
      this.branch = branch;
      this.start = start;
      this.initial = initial;
      conditions = new Pontryagin(branch < 0 ? formulas : turns.get(branch).regime().formulas);
    }

    @Override
    public double start() {
      return start;
    }

    @Override
    public double[] initial() {
      return initial;
    }

    @Override
    public Ode.Slice at(double t) {
      return conditions.adjointRates(t, x.at(t), schedule.at(t));
    }

    @Override
    public Stretch pastKink(double t, double[] after) {
      return crossed(t, pushed(after, t, pushes));
    }

    Stretch crossed(double t, double[] p) {
      int i = branch;
      for (; i > 0 && starts[i] >= t - 1.01 * Grid.SAME * formulas.problem.horizon(); i--) {
        turns
            .get(i)
            .crossing()
            .ifPresent(
                crossing -> {
                  double jump = crossing.hamiltonian(p);
                  Arrays.setAll(p, j -> p[j] + jump * crossing.lead()[j]);
                });
      }
      return new Back(x, pushes, i, t, p);
    }
  }
}
