package gliopinn.internal.drawing;

import gliopinn.internal.Text;
import gliopinn.internal.drawing.Plot.Foreign;
import gliopinn.internal.drawing.Plot.Heat;
import gliopinn.internal.drawing.Plot.Kind;
import gliopinn.internal.drawing.Plot.Series;
import gliopinn.internal.label.Label;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.knowm.xchart.DialSeries;
import org.knowm.xchart.HeatMapSeries;
import org.knowm.xchart.HorizontalBarSeries;
import org.knowm.xchart.OHLCSeries;
import org.knowm.xchart.PieSeries;
import org.knowm.xchart.RadarSeries;
import org.knowm.xchart.internal.series.AxesChartSeriesCategory;
import org.knowm.xchart.internal.series.AxesChartSeriesNumerical;

/** What a figure shows, without the picture: as numbers, and in words. */
public final class Contents {
  private final List<String> headings = new ArrayList<>();
  private final List<List<?>> columns = new ArrayList<>();
  private String owner = "";

  private Contents() {}

  /** A column for each coordinate of each series, headed like "(a) name: time t". */
  public static String csv(List<Plot> plots) {
    Contents all = new Contents();
    for (int i = 0; i < plots.size(); i++) {
      for (Plot.Layer layer : plots.get(i).layers()) {
        all.add(Page.letter(i) + " ", plots.get(i), layer);
      }
    }
    StringBuilder csv = new StringBuilder(String.join(",", all.headings)).append('\n');
    int rows = all.columns.stream().mapToInt(List::size).max().orElse(0);
    for (int r = 0; r < rows; r++) {
      int row = r;
      csv.append(all.columns.stream().map(c -> cell(c, row)).collect(Collectors.joining(",")));
      csv.append('\n');
    }
    return csv.toString();
  }

  /** Whether a file that begins like this holds a figure's numbers. */
  public static boolean isOwn(String beginning) {
    return beginning.matches("(?s)\n?|\uFEFF?\"?\\([a-z]\\)[ :].*");
  }

  private static String cell(List<?> column, int row) {
    Object value = row < column.size() ? column.get(row) : null;
    if (value instanceof Number number) {
      return Double.isNaN(number.doubleValue()) ? "" : Text.exact(number.doubleValue());
    }
    return value == null ? "" : Text.csv(value.toString());
  }

  private void add(String letter, Plot plot, Plot.Layer layer) {
    String across = plot.x().label().isBlank() ? "x" : plot.x().label();
    String up = plot.y().label().isBlank() ? "y" : plot.y().label();
    if (layer instanceof Series series) {
      owner = letter + series.name();
      add(across, series.x());
      add(up, series.y().length == 0 ? null : series.y());
      for (int k = 0; k < series.kind().extras.size(); k++) {
        add(series.kind().extras.get(k), k == 0 ? series.a() : series.b());
      }
    } else if (layer instanceof Heat heat) {
      owner = letter + "heat map";
      int n = heat.y().length;
      add(across, IntStream.range(0, n * heat.x().length).mapToObj(k -> heat.x()[k / n]).toList());
      add(up, IntStream.range(0, n * heat.x().length).mapToObj(k -> heat.y()[k % n]).toList());
      add(heat.label(), Arrays.stream(heat.z()).flatMapToDouble(Arrays::stream).toArray());
    } else if (layer instanceof Plot.Mark mark) {
      owner = letter + (mark.label().isBlank() ? "line" : mark.label());
      add(mark.upright() ? across : up, List.of(mark.at()));
    } else if (layer instanceof Foreign foreign) {
      for (var series : foreign.chart().getSeriesCollection()) {
        owner = letter + series.getName();
        addForeign(series);
      }
    }
  }

  private void addForeign(Object series) {
    if (series instanceof AxesChartSeriesNumerical s) {
      add("x", s.getXData());
      add("y", s.getYData());
      add("error or size", s.getExtraValues());
    } else if (series instanceof AxesChartSeriesCategory s) {
      add("x", s.getXData());
      add("y", s.getYData());
      add("error", s.getExtraValues());
    } else if (series instanceof HorizontalBarSeries s) {
      add("x", s.getXData());
      add("y", s.getYData());
    } else if (series instanceof HeatMapSeries s) {
      List<Number[]> cells = new ArrayList<>(s.getHeatData());
      cells.removeIf(Objects::isNull);
      add("x", cells.stream().map(c -> s.getXData().get(c[0].intValue())).toList());
      add("y", cells.stream().map(c -> s.getYData().get(c[1].intValue())).toList());
      add("value", cells.stream().map(c -> c[2]).toList());
    } else if (series instanceof OHLCSeries s) {
      add("x", s.getXData());
      add("y", s.getYData());
      add("open", s.getOpenData());
      add("high", s.getHighData());
      add("low", s.getLowData());
      add("close", s.getCloseData());
    } else if (series instanceof RadarSeries s) {
      add("value", s.getValues());
    } else if (series instanceof PieSeries s) {
      add("value", List.of(s.getValue()));
    } else if (series instanceof DialSeries s) {
      add("value", List.of(s.getValue()));
    }
  }

  private void add(String what, double @Nullable [] values) {
    if (values != null) {
      add(what, Arrays.stream(values).boxed().toList());
    }
  }

  private void add(String what, Collection<?> values) {
    headings.add(Text.csv(plain(owner).strip() + ": " + plain(what)));
    columns.add(new ArrayList<>(values));
  }

  private static String plain(String label) {
    return Label.of(label).plain();
  }

  /** For those who cannot see it: what each panel plots, and the course of each series. */
  public static String description(List<Plot> plots) {
    List<String> sentences = new ArrayList<>();
    for (int i = 0; i < plots.size(); i++) {
      Plot plot = plots.get(i);
      String lead = plots.size() == 1 ? "A plot" : "Panel " + Page.letter(i);
      lead += plot.title().isBlank() ? "" : ", " + plain(plot.title()) + ",";
      for (Foreign foreign : plot.all(Foreign.class)) {
        var names = foreign.chart().getSeriesCollection().stream().map(s -> s.getName()).toList();
        String chart = (" is a chart " + foreign.chart().getTitle()).stripTrailing();
        sentences.add(lead + chart + " of " + String.join(", ", names) + ".");
      }
      if (!plot.isForeign()) {
        sentences.add(
            lead
                + " shows "
                + plain(plot.y().label())
                + " against "
                + plain(plot.x().label())
                + ".");
      }
      for (Heat heat : plot.all(Heat.class)) {
        double[] all = Arrays.stream(heat.z()).flatMapToDouble(Arrays::stream).toArray();
        sentences.add("Colour shows " + plain(heat.label()) + range(all) + ".");
      }
      plot.all(Series.class).forEach(series -> sentences.add(describe(series) + "."));
    }
    return String.join(" ", sentences);
  }

  private static String describe(Series series) {
    String name = series.name().isBlank() ? "A series" : "“" + plain(series.name()) + "”";
    double[] all = series.heights().flatMapToDouble(Arrays::stream).toArray();
    double[] y = Arrays.stream(series.y()).filter(Double::isFinite).toArray();
    if (series.kind() == Kind.ARROWS) {
      return name + " is a field of arrows";
    } else if (series.kind() == Kind.BAND) {
      return name + " is a band" + range(all);
    } else if (series.kind() == Kind.POINTS || series.kind() == Kind.BARS || y.length == 0) {
      return name + " has " + y.length + " points" + range(y);
    }
    return name
        + " goes from "
        + Text.digits(y[0], 3)
        + " to "
        + Text.digits(y[y.length - 1], 3)
        + range(y);
  }

  private static String range(double[] values) {
    var range = Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
    return range.getCount() == 0
        ? ""
        : ", between " + Text.digits(range.getMin(), 3) + " and " + Text.digits(range.getMax(), 3);
  }
}
