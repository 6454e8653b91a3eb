package gliopinn.internal.timeline;

import gliopinn.internal.Check;
import gliopinn.internal.Progress;
import gliopinn.internal.formula.Band;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Switch;
import gliopinn.internal.formula.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Every time at which a switch that depends on time alone turns. An interval is halved until its
 * {@link Band} shows that the switch does not turn there, so no pulse is too short to be found.
 */
final class Turns {
  final Switch which;
  final List<Double> times = new ArrayList<>();

  private final Signal gap;
  private final Signal side;
  private final double horizon;
  private long effort = 200_000;

  Turns(Switch which, Values values, double horizon) {
    this.which = which;
    this.horizon = horizon;
    gap = new Signal(which.gap(), values, Map.of());
    side = new Signal(which.node().arg(0), values, Map.of());
    search(0, horizon, mode(0), mode(horizon));
  }

  /** Whether the search had to give up and fall back on samples. */
  boolean isUnsure() {
    return effort < 0;
  }

  /** Whether it is an equality that holds, if ever, only at instants. */
  boolean isFleeting(double[] breaks) {
    boolean fleeting = which.node().op == Op.EQUAL || which.node().op == Op.UNEQUAL;
    for (int i = 1; fleeting && i < breaks.length; i++) {
      fleeting = gap.at(breaks[i - 1] + 0.382 * (breaks[i] - breaks[i - 1])) != 0;
    }
    return fleeting;
  }

  /** A tie counts as the side whose form it shares, so that a crossing is one turn and not two. */
  private double mode(double t) {
    double mode = which.mode(gap.at(t));
    return switch (which.node().op) {
      case MOD, EQUAL, UNEQUAL -> mode;
      case GREATER, AT_MOST -> mode == 0 ? -1 : mode;
      default -> mode == 0 ? 1 : mode;
    };
  }

  private void search(double from, double to, double first, double last) {
    double middle = (from + to) / 2;
    boolean same = Double.compare(first, last) == 0;
    if (middle == from || middle == to || to < 1e-30 * horizon) {
      if (!same) {
        add(to);
      }
    } else if (!same || !isQuiet(from, to)) {
      double mode = mode(middle);
      search(from, middle, first, mode);
      search(middle, to, mode, last);
    }
  }

  private boolean isQuiet(double from, double to) {
    if (--effort < 0) {
      return to - from < horizon / Timeline.SAMPLES;
    }
    Band band = gap.over(from, to);
    return (which.wraps() ? band.keepsFloor() : band.keepsSign())
        || band.radius() < 4e-16 * Math.abs(side.at(from)); // The rest is rounding.
  }

  private void add(double t) {
    Progress.stopIfInterrupted();
    times.add(t);
    effort += effort < 0 ? 0 : 2_000;
    if (times.size() > 3 * Timeline.MOST_JUMPS) { // Rounding can make three turns of one.
      Check.that(false, which.node() + " turns more than the limit of " + Timeline.LIMIT);
    }
  }
}
