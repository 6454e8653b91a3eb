package gliopinn.internal.drawing;

import java.util.List;

/** What one pair of axes shows. */
public record Plot(Scale x, Scale y, List<Series> series, List<Mark> marks) {

  /** What is asked of an axis. With NaN for its ends, it fits the data. */
  public record Scale(String label, boolean log, double lowest, double highest) {
    public Scale(String label) {
      this(label, false, Double.NaN, Double.NaN);
    }

    public Scale logarithmic() {
      return new Scale(label, true, lowest, highest);
    }

    public Scale between(double low, double high) {
      return new Scale(label, log, low, high);
    }
  }

  /** Points, joined by a line or marked one by one. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Series(String name, double[] x, double[] y, boolean joined) {}

  /** A vertical line, with a label above the plot. */
  public record Mark(double x, String label) {}
}
