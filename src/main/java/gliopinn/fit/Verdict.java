package gliopinn.fit;

import gliopinn.fit.Attempts.End;
import gliopinn.internal.Text;
import gliopinn.ode.SolveException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.hipparchus.distribution.continuous.TDistribution;
import org.hipparchus.util.MathArrays;

/** What the measurements say of each parameter where a search has ended, and what they do not. */
final class Verdict {
  final List<Estimate> estimates = new ArrayList<>();
  final List<String> warnings = new ArrayList<>();
  final Misfit at;

  /** Whether it is a minimum, and solved well enough for any interval. */
  final boolean sound;

  /** The half-width of a 95 % interval for each unit of a {@link Tangent#spread}. */
  final double reach;

  private final End end;
  private final List<String> names;
  private final Tangent tangent;
  private final double scatter;
  private final Profile profile;

  /**
   * Judges an end.
   *
   * @param others where other starts have ended
   * @param classical the same residuals by the classical solver, unless these are by that
   */
  Verdict(End end, List<End> others, Optional<Supplier<Misfit>> classical) {
    this.end = end;
    at = end.at();
    names = at.task.names();
    tangent = at.tangent();
    int freedom = at.residuals.length - tangent.rank;
    scatter = Math.max(Math.sqrt(at.sumOfSquares / freedom), at.blur);
    reach = scatter * new TDistribution(freedom).inverseCumulativeProbability(0.975);
    profile = new Profile(at, reach);
    at.responses.stream()
        .flatMap(r -> r.warnings().stream())
        .distinct()
        .limit(3)
        .forEach(warnings::add);
    sound = classical.map(this::isConfirmed).orElse(true) && isMinimum();
    warnOfBlindness();
    for (int k = 0; k < names.size(); k++) {
      estimates.add(estimate(k, others));
    }
    if (sound) {
      warnOfTwins();
      warnings.addAll(Scatter.in(at));
    }
  }

  /** A clearly better fit, if testing the intervals has come across one. */
  Optional<Misfit> better() {
    return Optional.of(profile.lowest)
        .filter(other -> other.sumOfSquares < at.sumOfSquares - 0.01 * scatter * scatter);
  }

  private boolean isMinimum() {
    if (!end.settled()) {
      warnings.add(
          ("the search for " + list(names) + " stopped short of a minimum,")
              + " so there are no intervals. "
              + (end.obstacle().isEmpty() ? "" : "Just beyond, " + end.obstacle() + ". ")
              + "Start from other values, or try several starts");
    }
    return end.settled();
  }

  /** The classical solver can withhold the intervals, and changes nothing else. */
  private boolean isConfirmed(Supplier<Misfit> classical) {
    String doubt;
    try {
      Misfit exact = classical.get();
      if (MathArrays.distance(exact.residuals, at.residuals) <= Math.max(0.1 * scatter, at.blur)
          && exact.tangent().rank == tangent.rank) {
        return true;
      }
      doubt = "its sum of squares at these estimates is " + Text.digits(exact.sumOfSquares, 6);
    } catch (SolveException e) {
      doubt = String.valueOf(e.getMessage());
    }
    warnings.add(
        ("the classical solver does not confirm this fit, so there are no intervals: " + doubt)
            + ". Use fast training, with a smaller tolerance");
    return false;
  }

  private void warnOfBlindness() {
    List<String> tangled = new ArrayList<>();
    for (int k = 0; k < names.size(); k++) {
      if (!tangent.isFelt(k)) {
        warnings.add(
            (names.get(k) + " has no effect on what was measured, near " + value(k))
                + ", so it cannot be estimated and has no interval. Leave it out, measure more, or"
                + " start it elsewhere");
      } else if (Double.isNaN(tangent.spread(k))) {
        tangled.add(names.get(k));
      }
    }
    if (!tangled.isEmpty() && end.settled()) {
      warnings.add(
          ("the measurements cannot tell " + list(tangled) + " apart: other values fit as well,")
              + " so these have no intervals. Fix some of them, or measure more");
    }
  }

  private Estimate estimate(int k, List<End> others) {
    String name = names.get(k);
    double value = at.values[k];
    double spread = tangent.spread(k);
    if (at.isOnBound(k) && tangent.isFelt(k)) {
      warnings.add(
          (name + " ends on its " + (value <= at.task.lower()[k] ? "lower" : "upper"))
              + " bound, so it has no interval");
    } else if (end.runaways().contains(k) && !Double.isNaN(spread)) {
      warnings.add(
          (name + " has no best value, and so no interval: the fit improves ever less")
              + (" as it goes on past " + value(k) + ". Fix it, or simplify the model"));
    } else if (sound && !Double.isNaN(spread)) {
      return withInterval(k, spread, others);
    }
    return Estimate.bare(name, value, Double.NaN);
  }

  private Estimate withInterval(int k, double spread, List<End> others) {
    String name = names.get(k);
    double value = at.values[k];
    double[] ends = {value - reach * spread, value + reach * spread};
    double[] bounds = {at.task.lower()[k], at.task.upper()[k]};
    List<String> notes = new ArrayList<>();
    List<String> profiled = new ArrayList<>();
    for (int side = 0; side < 2; side++) {
      String which = side == 0 ? "lower" : "upper";
      double linear = ends[side];
      // Without noise an interval is so short that the model is linear on it.
      ends[side] = at.isExact() ? at.task.within(k, linear) : profile.end(k, linear);
      if (Double.isInfinite(ends[side])) {
        warnings.add(
            ("the measurements set no " + which + " limit to " + name + ", so it has no interval.")
                + " Fix it, or measure more");
        return Estimate.bare(name, value, Double.NaN);
      } else if (ends[side] == bounds[side]) {
        notes.add("the interval of " + name + " is cut off at its " + which + " bound");
      } else if (ends[side] != linear) {
        profiled.add(which);
      }
    }
    for (End other : others) {
      double rival = other.at().values[k];
      if (other.at().sumOfSquares < at.sumOfSquares + reach * reach
          && other.settled()
          && (rival < ends[0] || rival > ends[1])) {
        warnings.add(
            ("from another start, " + name + " = " + Text.digits(rival, 6) + " fits about as well")
                + (" as " + value(k) + ", so it has no interval.")
                + " Give it a range that rules one out");
        return Estimate.bare(name, value, scatter * spread);
      }
    }
    warnings.addAll(notes);
    if (!profiled.isEmpty()) {
      warnings.add(
          ("the standard error of " + name + " is a poor guide, so its interval has its ")
              + (list(profiled) + " end from the profile of the sum of squares"));
    }
    return new Estimate(name, value, scatter * spread, ends[0], ends[1]);
  }

  /** Names those that are each poorly known because another can nearly take their place. */
  private void warnOfTwins() {
    List<String> twins = new ArrayList<>();
    for (int k = 0; k < names.size(); k++) {
      double[] covariance = tangent.covariance(k);
      double spread = tangent.spread(k);
      int own = k;
      if (IntStream.range(0, names.size())
          .filter(j -> j != own && (isVague(j) || isVague(own)))
          .anyMatch(j -> Math.abs(covariance[j]) > 0.999 * spread * tangent.spread(j))) {
        twins.add(names.get(k));
      }
    }
    if (!twins.isEmpty()) {
      warnings.add(
          ("the measurements can hardly tell " + list(twins) + " apart: their correlation is")
              + " beyond ±0.999. Fix some of them, or measure more");
    }
  }

  private boolean isVague(int k) {
    return reach * tangent.spread(k) > Math.abs(at.values[k]) && !at.isExact();
  }

  private String value(int k) {
    return Text.digits(at.values[k], 6);
  }

  static String list(List<String> names) {
    return String.join(", ", names).replaceFirst(", ([^,]*)$", " and $1");
  }
}
