package gliopinn.internal.check;

import com.google.common.base.Suppliers;
import com.google.common.primitives.Doubles;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import gliopinn.internal.Verification;
import gliopinn.internal.language.Model;
import gliopinn.internal.language.ModelConstraint;
import gliopinn.internal.optimize.ConstraintReport;
import gliopinn.internal.optimize.DescentRules;
import gliopinn.internal.reduced.ConstraintFunctions;
import gliopinn.internal.reduced.ConstraintScale;
import gliopinn.internal.reduced.Iterate;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One simulation of a {@link StatedProblem}: its cost, and how it fares against each constraint.
 */
public final class Trial {
  /** A constraint is slack if it stays this share of its size from its limit. */
  private static final double SLACK = 1e-3;

  final Map<String, Double> chosen;
  final Iterate at;
  private final StatedProblem of;
  private final ConstraintFunctions functions;

  /** The largest g of each constraint in each interval of the schedule. */
  private final double[][] maxima;

  private final Supplier<List<ConstraintScale>> scales;
  private final Supplier<double[]> leastSizes;

  Trial(StatedProblem of, Map<String, Double> chosen, Iterate at, ConstraintFunctions functions) {
    this.of = of;
    this.chosen = chosen;
    this.at = at;
    this.functions = functions;
    maxima = functions.maxima(at);
    scales = Suppliers.memoize(() -> functions.scales(at));
    leastSizes =
        Suppliers.memoize(() -> Vectors.of(maxima.length, c -> of.sizeOfChoices(c, chosen)));
  }

  /** J with the user's sign, and its integral solved to tolerance. */
  public double exactCost() {
    return of.problem.sign() * at.forward.exactCost();
  }

  /** The terms of J, exact or by the trapezoid rule; empty if one is not finite. */
  Optional<double[]> terms(boolean exact) {
    try {
      return Optional.of(exact ? at.forward.exactTerms() : at.forward.trapezoidTerms(at.states))
          .filter(terms -> Double.isFinite(Grid.dot(terms, terms)));
    } catch (SolveException e) {
      return Optional.empty();
    }
  }

  /** What a violation of constraint c in interval i is relative to. */
  private double size(int c, int i) {
    return Math.max(scales.get().get(c).sizeAfter(i), leastSizes.get()[c]);
  }

  private double relative(int c, int i, Trial sizes) {
    return Verification.unknownAsInfinite(maxima[c][i] / sizes.size(c, i));
  }

  private double worst(int c, int from, int to, Trial sizes) {
    return IntStream.range(from, to).mapToDouble(i -> relative(c, i, sizes)).max().orElseThrow();
  }

  /** The warning that a formula in Java jumps at a threshold along it, if one does. */
  public Optional<String> javaThreshold() {
    return at.forward.javaThreshold();
  }

  /** Whether no constraint comes near to its limit. */
  public boolean isSlack() {
    return IntStream.range(0, maxima.length)
        .allMatch(c -> worst(c, 0, maxima[c].length, this) < -SLACK);
  }

  /**
   * All the constraints as numbers that should be at most 0, relative to their sizes in another
   * trial on as many nodes: the largest g in each of so many parts of the horizon, g and −g for an
   * equation, and what is over each budget.
   */
  double[] rows(int parts, Trial sizes) {
    DoubleStream.Builder rows = DoubleStream.builder();
    int n = at.schedule.times.length - 1;
    for (int c = 0; c < maxima.length; c++) {
      ModelConstraint limit = functions.limits.get(c);
      for (int k = 0, count = limit.isPath() ? Math.min(parts, n) : 0; k < count; k++) {
        rows.add(worst(c, k * n / count, (k + 1) * n / count, sizes));
      }
      if (!limit.isPath()) {
        double g = functions.at(at.problem().horizon, at.z(n))[c] / sizes.size(c, n - 1);
        DoubleStream.of(g, -g).limit(limit.isEquation() ? 2 : 1).forEach(rows);
      }
    }
    budgeted().forEach(j -> rows.add((at.schedule.dose(j) - budget(j)) / sizes.budgetSize(j)));
    return rows.build().toArray();
  }

  private List<Integer> budgeted() {
    List<Model.Control> controls = of.problem.model.controls();
    return Lists.indices(controls.size(), j -> controls.get(j).budget().isPresent());
  }

  private double budget(int j) {
    return of.values(chosen).of(of.problem.model.controls().get(j).budget().orElseThrow());
  }

  private double budgetSize(int j) {
    double most = at.problem().horizon * Grid.maxNorm(at.schedule.values[j]);
    return budget(j) != 0 ? Math.abs(budget(j)) : StatedProblem.size(most);
  }

  /** For a simulation, which has no multipliers. */
  public List<ConstraintReport> constraints() {
    return Lists.of(maxima.length, c -> report(c, text -> Double.NaN));
  }

  /** The constraints and then the budgets, each with the first multiplier for it that is left. */
  public List<ConstraintReport> constraints(List<DescentRules.Multiplier> multipliers) {
    List<DescentRules.Multiplier> left = new ArrayList<>(multipliers);
    ToDoubleFunction<String> price =
        text -> {
          int k = Lists.map(left, DescentRules.Multiplier::constraint).indexOf(text);
          return k < 0 ? 0 : left.remove(k).value();
        };
    List<ConstraintReport> all = new ArrayList<>(Lists.of(maxima.length, c -> report(c, price)));
    for (int j : budgeted()) {
      String text = "" + of.problem.model.controls().get(j).budgetConstraint().orElseThrow();
      double over = Math.max(0, at.schedule.dose(j) - budget(j));
      boolean met = over <= ConstraintFunctions.TOLERANCE * budgetSize(j);
      all.add(
          new ConstraintReport(text, over, price.applyAsDouble(text), met, "", budget(j), false));
    }
    return all;
  }

  private ConstraintReport report(int c, ToDoubleFunction<String> price) {
    ModelConstraint limit = of.stated.constraints.get(c);
    return new ConstraintReport(
        "" + limit,
        Verification.unknownAsInfinite(Math.max(0, Doubles.max(maxima[c]))),
        price.applyAsDouble("" + limit),
        worst(c, 0, maxima[c].length, this) <= ConstraintFunctions.TOLERANCE,
        limit.column(),
        limit.right().constant ? of.values(chosen).of(limit.right()) : 0,
        limit.isPath());
  }
}
