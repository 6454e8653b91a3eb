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
  /** A tick's label is its text followed by a raised exponent, which may be empty. */
  record Tick(double at, String text, String exponent) {}

  static double place(double value, boolean log) {
    return log ? Math.log10(value) : value;
  }

  /** The axis that was asked for, or else one that holds the curves. */
  static Axis of(Plot.Scale scale, Stream<double[]> curves, double spare) {
    return Double.isNaN(scale.lowest())
        ? around(curves.flatMapToDouble(DoubleStream::of), scale.log(), spare)
        : around(DoubleStream.of(scale.lowest(), scale.highest()), scale.log(), 0);
  }

  /** The axis that holds these values, with a share of its length to spare at each end. */
  private static Axis around(DoubleStream values, boolean log, double spare) {
    DoubleSummaryStatistics range =
        values.map(v -> place(v, log)).filter(Double::isFinite).summaryStatistics();
    double low = range.getCount() == 0 ? 0 : range.getMin();
    double high = range.getCount() == 0 ? 0 : range.getMax();
    if (log && high - low < 1.5) {
      return new Axis(Math.floor(low) - spare, Math.floor(high) + 1 + spare, true);
    }
    boolean flat = high - low <= 1e-9 * Math.abs(high);
    double margin = flat ? (high == 0 ? 1 : Math.abs(high) / 10) : spare * (high - low);
    return new Axis(low - margin, high + margin, log);
  }

  double share(double at) {
    return (at - low) / (high - low);
  }

  List<Tick> ticks() {
    double rough = (high - low) / 6;
    double decade = Math.pow(10, Math.floor(Math.log10(rough)));
    double step =
        decade * (rough <= decade ? 1 : rough <= 2 * decade ? 2 : rough <= 5 * decade ? 5 : 10);
    step = log ? Math.max(1, step) : step;
    int decimals = (int) Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
    boolean plain = decimals <= 4 && Math.max(Math.abs(low), Math.abs(high)) < 1e6;
    List<Tick> ticks = new ArrayList<>();
    for (long k = (long) Math.ceil(low / step - 1e-9); k <= high / step + 1e-9; k++) {
      double at = k * step;
      String text =
          (log || plain ? Text.fixed(at, decimals) : Text.digits(at, 10)).replace('-', '−');
      int e = text.indexOf('e');
      ticks.add(
          log
              ? new Tick(at, "10", text)
              : e < 0
                  ? new Tick(at, text, "")
                  : new Tick(at, text.substring(0, e) + "×10", text.substring(e + 1)));
    }
    return ticks;
  }
}
