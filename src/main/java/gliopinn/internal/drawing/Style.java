package gliopinn.internal.drawing;

import static org.knowm.xchart.style.markers.SeriesMarkers.CIRCLE;
import static org.knowm.xchart.style.markers.SeriesMarkers.DIAMOND;
import static org.knowm.xchart.style.markers.SeriesMarkers.SQUARE;
import static org.knowm.xchart.style.markers.SeriesMarkers.TRIANGLE_DOWN;
import static org.knowm.xchart.style.markers.SeriesMarkers.TRIANGLE_UP;

import gliopinn.internal.drawing.Plot.Kind;
import gliopinn.internal.drawing.Plot.Series;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.knowm.xchart.style.markers.Marker;

/**
 * How the series of one name look, and of which kinds they are. Colours are from Okabe and Ito's
 * palette for colour-blind readers, and each has its own dashes and marker for a print in grey.
 */
record Style(Color colour, BasicStroke stroke, Marker marker, Set<Kind> kinds) {
  static final Color FAINT = new Color(0xE4E4E4);

  /** Light enough for black dots to show on it, in grey too. */
  static final Color BAR = new Color(0xB5DCF3);

  static final Color GREY = new Color(0x555555);
  private static final int ARROW_GREY = 0x999999;
  static final List<Integer> PALETTE =
      List.of(0x000000, 0xD55E00, 0x0072B2, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9);

  private static final float[][] DASHES = {
    {},
    {5, 2},
    {1.2f, 1.6f},
    {6, 1.6f, 1.2f, 1.6f},
    {2.6f, 2.6f},
    {10, 2.5f},
    {5, 1.4f, 1.2f, 1.4f, 1.2f, 1.4f},
    {1.2f, 4}
  };
  private static final List<Marker> MARKERS =
      List.of(CIRCLE, SQUARE, TRIANGLE_UP, DIAMOND, TRIANGLE_DOWN);

  /** The style of each name, in the order in which the names first come. */
  static Map<String, Style> of(List<Plot> plots, FigureOptions options) {
    Map<String, Set<Kind>> kinds = new LinkedHashMap<>();
    for (Plot plot : plots) {
      for (Series series : plot.all(Series.class)) {
        kinds.computeIfAbsent(series.name(), name -> EnumSet.noneOf(Kind.class)).add(series.kind());
      }
    }
    Map<String, Style> styles = new LinkedHashMap<>();
    int n = 0;
    for (var entry : kinds.entrySet()) {
      String name = entry.getKey();
      boolean arrows = entry.getValue().equals(Set.of(Kind.ARROWS));
      int colour = arrows ? ARROW_GREY : options.palette.get(n % options.palette.size());
      float[] dashes = options.dashes.getOrDefault(name, DASHES[arrows ? 0 : n % DASHES.length]);
      // Thicknesses in points. A dashed line is thicker, to look as dark as a solid one.
      double thickness = arrows ? 0.5 : dashes.length == 0 ? 1 : 1.4;
      BasicStroke stroke = stroke(options.thicknesses.getOrDefault(name, thickness), dashes);
      Marker marker = MARKERS.get(n % MARKERS.size());
      Color chosen = new Color(options.colours.getOrDefault(name, colour));
      styles.put(name, new Style(chosen, stroke, marker, entry.getValue()));
      n += arrows ? 0 : 1;
    }
    return styles;
  }

  static BasicStroke stroke(double thickness, float... dashes) {
    float[] pattern = dashes.length == 0 ? null : dashes;
    return new BasicStroke(
        (float) thickness, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, pattern, 0);
  }

  /** Sets the pen for ticks, grid lines and reference lines. */
  static void hairline(Graphics2D g, Color colour) {
    g.setColor(colour);
    g.setStroke(stroke(0.5));
  }

  /** A stroke with its thickness and dashes multiplied by a factor. */
  static BasicStroke scaled(BasicStroke stroke, double factor) {
    float[] dashes = stroke.getDashArray() == null ? new float[0] : stroke.getDashArray();
    for (int i = 0; i < dashes.length; i++) {
      dashes[i] = (float) (dashes[i] * factor);
    }
    return stroke(stroke.getLineWidth() * factor, dashes);
  }

  /** The colour of a band, which is 22 % opaque. */
  Color tint() {
    return new Color(colour.getRed(), colour.getGreen(), colour.getBlue(), 56);
  }
}
