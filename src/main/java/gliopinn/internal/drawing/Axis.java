package gliopinn.internal.drawing;

import gliopinn.internal.Text;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * The range and the ticks of an axis. A logarithmic one works on the logarithms.
 *
 * @param low where the axis starts
 * @param high where it ends
 * @param log whether it is logarithmic
 */
record Axis(double low, double high, boolean log) {
  /** A label, at a share of the axis. */
  record Tick(double share, String label) {}

  static double place(double value, boolean log) {
    return log ? Math.log10(value) : value;
  }

  /** The axis that was asked for, or else one that holds these values with a share to spare. */
  static Axis of(Plot.Scale scale, Stream<double[]> values, double spare) {
    boolean log = scale.log();
    DoubleSummaryStatistics range =
        values
            .flatMapToDouble(DoubleStream::of)
            .map(v -> place(v, log))
            .filter(Double::isFinite)
            .summaryStatistics();
    double low = range.getCount() == 0 ? 0 : range.getMin();
    double high = range.getCount() == 0 ? 0 : range.getMax();
    boolean flat = high - low <= 1e-9 * Math.abs(high);
    double margin = flat ? (high == 0 || log ? 1 : Math.abs(high) / 10) : spare * (high - low);
    double lowest = place(scale.lowest(), log);
    double highest = place(scale.highest(), log);
    high = Double.isFinite(highest) ? highest : high + margin;
    low = Double.isFinite(lowest) ? lowest : low - margin;
    return new Axis(low < high ? low : high - 1, high, log);
  }

  /** The axis that holds both. */
  Axis and(Axis other) {
    return new Axis(Math.min(low, other.low), Math.max(high, other.high), log);
  }

  /** How far along the axis a value is; infinite for 0 on a logarithmic one. */
  double share(double value) {
    return (place(value, log) - low) / (high - low);
  }

  double value(double share) {
    double place = low + share * (high - low);
    return log ? Math.pow(10, place) : place;
  }

  /** Round values, in at most about so many steps, and at least two of them. */
  List<Tick> ticks(double steps) {
    List<Tick> ticks = !log ? even(low, high, steps) : decades(steps, 1);
    ticks = log && ticks.size() < 2 ? decades(steps, 1, 2, 5) : ticks;
    ticks = log && ticks.size() < 2 ? even(value(0), value(1), steps) : ticks;
    return ticks.size() < 2 && steps < 20 ? ticks(steps + 1) : ticks;
  }

  private static double round(double rough) {
    double decade = Math.pow(10, Math.floor(Math.log10(rough)));
    double ratio = rough / decade - 1e-9;
    return decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
  }

  private List<Tick> decades(double steps, int... multiples) {
    long step = (long) Math.max(1, round((high - low) / steps));
    List<Tick> ticks = new ArrayList<>();
    for (long k = Math.floorDiv((long) Math.floor(low), step) * step; k <= high + 1e-9; k += step) {
      for (int multiple : multiples) {
        double share = (k + Math.log10(multiple) - low) / (high - low);
        String label =
            multiples.length == 1 ? "$10^{" + k + "}$" : label(multiple * Math.pow(10, (double) k));
        if (share > -1e-9 && share < 1 + 1e-9) {
          ticks.add(new Tick(share, label));
        }
      }
    }
    return ticks;
  }

  private List<Tick> even(double from, double to, double steps) {
    double step = round((to - from) / steps);
    int decimals = (int) Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
    boolean plain = decimals <= 4 && Math.max(Math.abs(from), Math.abs(to)) < 1e6;
    List<Tick> ticks = new ArrayList<>();
    long first = (long) Math.ceil(from / step - 1e-9);
    for (long k = first; k <= to / step + 1e-9 && k - first <= steps + 1; k++) {
      double at = k * step;
      ticks.add(
          new Tick(share(at), plain ? Text.fixed(at, decimals).replace('-', '−') : label(at)));
    }
    return ticks;
  }

  private static String label(double value) {
    String text = Text.digits(value, 14).replace('-', '−');
    return text.replaceFirst("(.*)e(.*)", "$1×\\$10^{$2}\\$");
  }
}
