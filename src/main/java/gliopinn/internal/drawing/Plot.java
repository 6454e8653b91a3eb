package gliopinn.internal.drawing;

import com.google.common.math.Quantiles;
import com.google.common.primitives.Doubles;
import java.util.List;
import java.util.stream.Stream;
import org.knowm.xchart.internal.chartpart.Chart;

/** What one pair of axes shows. */
@SuppressWarnings("ArrayRecordComponent")
public record Plot(String title, Scale x, Scale y, List<Layer> layers) {

  /** The options of an axis. With NaN for its ends, it fits the data. */
  public record Scale(String label, boolean log, double lowest, double highest) {
    public Scale(String label) {
      this(label, false, Double.NaN, Double.NaN);
    }

    public Scale labelled(String other) {
      return new Scale(other, log, lowest, highest);
    }

    public Scale logarithmic() {
      return new Scale(label, true, lowest, highest);
    }

    public Scale between(double low, double high) {
      return new Scale(label, log, low, high);
    }
  }

  /** Something on a plot. */
  public sealed interface Layer {}

  /** How a series is drawn, and what it has besides x and y. */
  public enum Kind {
    LINE,
    STEPS,
    POINTS,
    BARS("low", "high"),
    /** Its y is empty. */
    BAND("low", "high"),
    ARROWS("rate across", "rate up");

    @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
    final List<String> extras;

    Kind(String... extras) {
      this.extras = List.of(extras);
    }
  }

  /** Data under a name; a and b are the extras of its kind, or empty. */
  public record Series(String name, Kind kind, double[] x, double[] y, double[] a, double[] b)
      implements Layer {
    public Series named(String other) {
      return new Series(other, kind, x, y, a, b);
    }

    /** The arrays that the vertical axis must cover. */
    Stream<double[]> yValues() {
      return kind == Kind.ARROWS ? Stream.of(y) : Stream.of(y, a, b);
    }
  }

  /** A thin line across the plot, vertical or horizontal. */
  public record ReferenceLine(boolean vertical, double at, String label) implements Layer {}

  /** The values z[i][j] at x[i] and y[j], which both increase. */
  public record HeatMap(String label, double[] x, double[] y, double[][] z) implements Layer {
    double[] values() {
      return Doubles.concat(z);
    }
  }

  /**
   * A named horizontal bar to the median of some values, which are drawn on it with their range.
   */
  public record Bar(String name, double[] values) implements Layer {
    double median() {
      return Quantiles.median().compute(values);
    }
  }

  /** A small copy of the plot on other ranges. */
  public record Inset(Scale x, Scale y) implements Layer {}

  /** A chart of the user's, which takes the place of the whole plot. */
  public record UserChart(Chart<?, ?> chart) implements Layer {}

  /** A box of a diagram, with its middle at these fractions of the width and the height. */
  public record Box(String label, double x, double y, int colour) {}

  /** An arrow between two boxes or, if the first inhibits the second, a line that ends in a bar. */
  public record Link(Box from, String label, Box to, boolean inhibits, int colour) {}

  /** Linked boxes, which take the place of the whole plot. */
  public record Diagram(List<Link> links) implements Layer {}

  public <T extends Layer> List<T> all(Class<T> type) {
    return layers.stream().filter(type::isInstance).map(type::cast).toList();
  }

  public Plot withLayers(Stream<Layer> others) {
    return new Plot(title, x, y, others.toList());
  }

  /** From the top down. */
  public List<String> barNames() {
    return all(Bar.class).stream().map(Bar::name).toList();
  }

  public boolean hasHeatMap() {
    return !all(HeatMap.class).isEmpty();
  }

  /** False for a user's chart, which draws its own, and for a diagram. */
  public boolean hasAxes() {
    return all(UserChart.class).isEmpty() && all(Diagram.class).isEmpty();
  }
}
