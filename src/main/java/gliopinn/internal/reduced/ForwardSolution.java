package gliopinn.internal.reduced;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Quadrature;
import gliopinn.internal.Text;
import gliopinn.internal.Vectors;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Switch;
import gliopinn.internal.hybrid.Arc;
import gliopinn.internal.hybrid.StateSystem;
import gliopinn.internal.ocp.CompiledProblem;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.ocp.DerivativeBlock;
import gliopinn.internal.ocp.Evaluator;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.internal.timeline.SampledFunction;
import gliopinn.ode.Stretch;
import gliopinn.ode.Trajectory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * The states x(t) under a schedule u(t), with the modes that held along them, and their cost J = ∫L
 * dt + Φ(x(T)), by the trapezoid rule or by adaptive quadrature. For one thread.
 */
public final class ForwardSolution {
  /** Where the terms of L cancel, tolerances are relative to this share of ∫|L| dt at least. */
  private static final double CANCELLATION = 1e-3;

  /** States that change by less than this share from one double to the next are continuous. */
  private static final double CONTINUOUS = 1e-9;

  public final StateSystem system;
  public final NodalControls schedule;
  public final Trajectory states;

  /** In a hybrid system, the first arc and each that begins a new mode. */
  public final List<Arc> arcs = new ArrayList<>();

  /** The start of each, and then T. */
  final double[] starts;

  private double @Nullable [] breakpoints;
  private @Nullable Quadrature integral;

  public ForwardSolution(StateSystem system, NodalControls schedule, Trajectory states) {
    this.system = system;
    this.schedule = schedule;
    this.states = states;
    for (Stretch stretch : system.problem.isHybrid() ? states.stretches() : List.<Stretch>of()) {
      if (stretch instanceof Arc arc
          && (arcs.isEmpty()
              || !arc.mode().positions.equals(arcs.get(arcs.size() - 1).mode().positions))) {
        arcs.add(arc);
      }
    }
    starts = new double[arcs.size() + 1];
    for (int i = 1; i < starts.length; i++) {
      double start = i < arcs.size() ? arcs.get(i).start() : system.problem.horizon;
      starts[i] = Math.max(start, starts[i - 1]);
    }
  }

  /** The formulas that held at time t. */
  public CompiledProblem at(double t) {
    return arcs.isEmpty() ? system.compiled : onArc(Grid.interval(starts, t));
  }

  CompiledProblem onArc(int i) {
    return arcs.isEmpty() ? system.compiled : arcs.get(i).mode().compiled;
  }

  /** Events that are no further apart than this are simultaneous: a little more than merges. */
  double timeTolerance() {
    return 1.01 * Grid.TIME_TOLERANCE * system.problem.horizon;
  }

  /** The nodes, the kinks, the events and the solver's steps, between which L is smooth. */
  public double[] breakpoints() {
    if (breakpoints == null) {
      double[] kinks = Grid.merge(system.problem.timeline().kinks, starts);
      breakpoints = Grid.merge(Grid.merge(schedule.times, kinks), states.knots());
    }
    return breakpoints;
  }

  /** ∫L dt, solved to tolerance. */
  public Quadrature integral() {
    if (integral == null) {
      integral =
          new Quadrature(
              breakpoints(),
              middle -> {
                CompiledProblem held = at(middle);
                return t -> held.runningCost(t, states.at(t), schedule.at(t));
              });
    }
    return integral;
  }

  public double exactCost() {
    return integral().value() + system.compiled.finalCost(states.at(system.problem.horizon));
  }

  /** What the error of a mesh is relative to: |J|, unless that is under a floor or terms cancel. */
  public double costScale(double floor) {
    double size = Math.max(Math.abs(exactCost()), CANCELLATION * integral().absoluteIntegral);
    return system.problem.costRange.limit(Math.max(size, floor), exactCost());
  }

  /** Refuses a solution whose derivatives would miss the jumps at its thresholds. */
  void checkEvents() {
    Check.that(
        !arcs.isEmpty()
            || system.problem.timeline().stateSwitches.stream().noneMatch(Switch::jumps),
        "the formulas jump at a threshold, so derivatives need the events of the solve. Let the"
            + " solver follow a March, and return its stretches() with the trajectory");
  }

  /**
   * Refuses a solution along which a formula in Java jumps, since its derivatives would be wrong.
   */
  public void checkJavaFormulas() {
    Optional<String> why =
        system.problem.javaFormulas.isEmpty() ? Optional.empty() : javaThreshold();
    Check.that(why.isEmpty(), why.orElse(""));
  }

  /** Where a formula in Java jumps at a threshold of the states or controls, if one does. */
  public Optional<String> javaThreshold() {
    double[] ends = {
      0, states.knots().length == 0 ? system.problem.horizon : Doubles.max(states.knots())
    };
    double[] pieces = Grid.merge(Grid.merge(ends, system.jumps(schedule)), starts);
    double[] times = Grid.merge(Grid.merge(pieces, schedule.times), states.knots());
    for (String name : new TreeSet<>(system.problem.javaFormulas.keySet())) {
      Evaluator formula =
          system.compiled.evaluator(
              system.problem.tape(List.of(Expr.named(Op.EXTERNAL, name, List.of(), 0))));
      DoubleUnaryOperator along = t -> formula.at(t, states.at(t), schedule.at(t))[0];
      List<Double> jumps =
          name.equals(ControlProblem.FINAL_COST)
              ? List.of()
              : new SampledFunction(along, times, false).jumps(pieces);
      for (double t : jumps) {
        double[] x = states.at(t);
        double[] xBefore = states.at(Math.nextDown(t));
        // A solver may leave a small step between two windows, which is no threshold.
        if (MathArrays.distanceInf(x, xBefore) <= CONTINUOUS * Grid.maxNorm(x)) {
          return Optional.of(
              ("a formula in Java jumps at a threshold, near t = "
                      + Text.digits(t, 4)
                      + ", which no")
                  + " derivative can see. Declare it in the model's text, as in if(x > 1, a, b)");
        }
      }
    }
    return Optional.empty();
  }

  /** J by the trapezoid rule on the schedule's times, given the states there. */
  double trapezoidCost(double[][] nodal) {
    double[] w = Grid.weights(schedule.times);
    double sum = Vectors.sum(w.length, i -> w[i] * runningCost(nodal, i));
    return sum + system.compiled.finalCost(Grid.column(nodal, w.length - 1));
  }

  /** L at node i. */
  public double runningCost(double[][] nodal, int i) {
    double t = schedule.times[i];
    return at(t).runningCost(t, Grid.column(nodal, i), Grid.column(schedule.values, i));
  }

  /** The terms of {@link #exactCost}, with the user's sign. */
  public double[] exactTerms() {
    DoubleFunction<DoubleFunction<double[]>> integrands =
        middle -> {
          Evaluator terms = at(middle).of(DerivativeBlock.RUNNING_TERMS);
          return t -> terms.at(t, states.at(t), schedule.at(t));
        };
    return withFinalTerms(integral().ofParts(integrands), states.at(system.problem.horizon));
  }

  /** The terms of {@link #trapezoidCost}, with the user's sign. */
  public double[] trapezoidTerms(double[][] nodal) {
    double[] t = schedule.times;
    double[][] points = new double[t.length][];
    for (int i = 0; i < t.length; i++) {
      Evaluator terms = at(t[i]).of(DerivativeBlock.RUNNING_TERMS);
      points[i] = terms.at(t[i], Grid.column(nodal, i), Grid.column(schedule.values, i));
    }
    double[] w = Grid.weights(t);
    double[] sums =
        Arrays.stream(Grid.transpose(points)).mapToDouble(l -> Grid.dot(w, l)).toArray();
    return withFinalTerms(sums, Grid.column(nodal, t.length - 1));
  }

  private double[] withFinalTerms(double[] integrals, double[] x) {
    return MathArrays.concatenate(integrals, system.compiled.atEnd(DerivativeBlock.FINAL_TERMS, x));
  }
}
