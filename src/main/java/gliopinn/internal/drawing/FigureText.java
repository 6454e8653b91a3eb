package gliopinn.internal.drawing;

import com.google.common.primitives.Doubles;
import gliopinn.internal.Csv;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.drawing.Plot.HeatMap;
import gliopinn.internal.drawing.Plot.Kind;
import gliopinn.internal.drawing.Plot.Series;
import gliopinn.internal.drawing.Plot.UserChart;
import gliopinn.internal.label.Label;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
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

/** A figure as text: its numbers as CSV, and a description for screen readers. */
public final class FigureText {
  private final List<String> headings = new ArrayList<>();
  private final List<List<?>> columns = new ArrayList<>();

  /** The panel and the series whose columns are being added. */
  private String prefix = "";

  private FigureText() {}

  /** A column for each coordinate of each series, headed like "(a) name: time t". */
  public static String csv(List<Plot> plots) {
    FigureText all = new FigureText();
    for (int i = 0; i < plots.size(); i++) {
      for (Plot.Layer layer : plots.get(i).layers()) {
        all.add(Page.letter(i) + " ", plots.get(i), layer);
      }
    }
    return Csv.of(all.headings, all.columns);
  }

  /** Whether a file that begins like this holds a figure's numbers. */
  public static boolean isFigureCsv(String beginning) {
    return beginning.matches("(?s)\n?|\uFEFF?\"?\\([a-z]\\)[ :].*");
  }

  private void add(String letter, Plot plot, Plot.Layer layer) {
    String xLabel = plot.x().label().isBlank() ? "x" : plot.x().label();
    String yLabel = plot.y().label().isBlank() ? "y" : plot.y().label();
    if (layer instanceof Series series) {
      prefix = letter + series.name();
      add(xLabel, series.x());
      add(yLabel, series.y().length == 0 ? null : series.y());
      for (int k = 0; k < series.kind().extras.size(); k++) {
        add(series.kind().extras.get(k), k == 0 ? series.a() : series.b());
      }
    } else if (layer instanceof Plot.Bar bar) {
      prefix = letter + bar.name();
      add(xLabel, bar.values());
    } else if (layer instanceof HeatMap heat) {
      prefix = letter + "heat map";
      int n = heat.y().length;
      add(xLabel, IntStream.range(0, n * heat.x().length).mapToObj(k -> heat.x()[k / n]).toList());
      add(yLabel, IntStream.range(0, n * heat.x().length).mapToObj(k -> heat.y()[k % n]).toList());
      add(heat.label(), heat.values());
    } else if (layer instanceof Plot.ReferenceLine line) {
      prefix = letter + (line.label().isBlank() ? "line" : line.label());
      add(line.vertical() ? xLabel : yLabel, List.of(line.at()));
    } else if (layer instanceof Plot.Diagram diagram) {
      prefix = letter + "diagram";
      add("link", Lists.map(diagram.links(), FigureText::describe));
    } else if (layer instanceof UserChart user) {
      for (var series : user.chart().getSeriesCollection()) {
        prefix = letter + series.getName();
        addUserSeries(series);
      }
    }
  }

  private void addUserSeries(Object series) {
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

  private void add(String heading, double @Nullable [] values) {
    if (values != null) {
      add(heading, Doubles.asList(values));
    }
  }

  private void add(String heading, Collection<?> values) {
    headings.add(plain(prefix).strip() + ": " + plain(heading));
    columns.add(new ArrayList<>(values));
  }

  private static String plain(String label) {
    return Label.of(label).plain();
  }

  /** The alternative text: what each panel plots, and the ends and range of each series. */
  public static String description(List<Plot> plots) {
    List<String> sentences = new ArrayList<>();
    for (int i = 0; i < plots.size(); i++) {
      Plot plot = plots.get(i);
      String lead = plots.size() == 1 ? "A plot" : "Panel " + Page.letter(i);
      lead += plot.title().isBlank() ? "" : ", " + plain(plot.title()) + ",";
      for (UserChart user : plot.all(UserChart.class)) {
        var names = user.chart().getSeriesCollection().stream().map(s -> s.getName()).toList();
        String chart = (" is a chart " + user.chart().getTitle()).stripTrailing();
        sentences.add(lead + chart + " of " + String.join(", ", names) + ".");
      }
      for (Plot.Diagram diagram : plot.all(Plot.Diagram.class)) {
        sentences.add(
            "A diagram: " + Lists.join(diagram.links(), "; ", FigureText::describe) + ".");
      }
      if (plot.hasAxes()) {
        String axes = plain(plot.y().label()) + " against " + plain(plot.x().label());
        axes = plot.barNames().isEmpty() ? axes : "bars of " + plain(plot.x().label());
        sentences.add(lead + " shows " + axes + ".");
      }
      for (Plot.Bar bar : plot.all(Plot.Bar.class)) {
        String spread = bar.values().length > 1 ? " at the median" + range(bar.values()) : "";
        sentences.add(
            "“" + plain(bar.name()) + "” is " + Text.digits(bar.median(), 3) + spread + ".");
      }
      for (HeatMap heat : plot.all(HeatMap.class)) {
        sentences.add("Colour shows " + plain(heat.label()) + range(heat.values()) + ".");
      }
      plot.all(Series.class).forEach(series -> sentences.add(describe(series) + "."));
    }
    return String.join(" ", sentences);
  }

  private static String describe(Plot.Link link) {
    return plain(link.from().label() + " " + link.label() + " " + link.to().label());
  }

  private static String describe(Series series) {
    String name = series.name().isBlank() ? "A series" : "“" + plain(series.name()) + "”";
    double[] y = Arrays.stream(series.y()).filter(Double::isFinite).toArray();
    if (series.kind() == Kind.ARROWS) {
      return name + " is a field of arrows";
    } else if (series.kind() == Kind.BAND) {
      return name + " is a band" + range(Doubles.concat(series.a(), series.b()));
    } else if (series.kind() == Kind.POINTS || series.kind() == Kind.BARS || y.length == 0) {
      return name + " has " + y.length + " points" + range(y);
    }
    String ends = Text.digits(y[0], 3) + " to " + Text.digits(y[y.length - 1], 3);
    return name + " goes from " + ends + range(y);
  }

  private static String range(double[] values) {
    var range = Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
    return range.getCount() == 0
        ? ""
        : ", between " + Text.digits(range.getMin(), 3) + " and " + Text.digits(range.getMax(), 3);
  }
}
