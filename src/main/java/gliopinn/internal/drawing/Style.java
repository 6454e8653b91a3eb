package gliopinn.internal.drawing;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.FontFormatException;
import java.awt.font.FontRenderContext;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;

/**
 * The one look of every figure, in points. Colours are from Okabe and Ito's palette for
 * colour-blind readers, and each has its own dashes and marker, so that a grey print loses nothing.
 */
record Style(Color colour, BasicStroke stroke, Marker marker) {
  private static final Font FONT = font();
  static final Color FAINT = new Color(0xE4E4E4);
  static final Color GREY = new Color(0x555555);

  private static final List<Color> COLOURS =
      List.of(0x000000, 0xD55E00, 0x0072B2, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9).stream()
          .map(Color::new)
          .toList();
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
      List.of(
          SeriesMarkers.CIRCLE,
          SeriesMarkers.SQUARE,
          SeriesMarkers.TRIANGLE_UP,
          SeriesMarkers.DIAMOND,
          SeriesMarkers.TRIANGLE_DOWN);

  static Style number(int n) {
    float[] dashes = DASHES[n % DASHES.length];
    BasicStroke stroke =
        dashes.length == 0
            ? new BasicStroke(1, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND)
            : new BasicStroke(1.4f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, dashes, 0);
    return new Style(COLOURS.get(n % COLOURS.size()), stroke, MARKERS.get(n % MARKERS.size()));
  }

  /** The font that ships inside PDFBox has Greek, so figures look the same on every machine. */
  private static Font font() {
    String resource = "/org/apache/pdfbox/resources/ttf/LiberationSans-Regular.ttf";
    try (InputStream in = PDDocument.class.getResourceAsStream(resource)) {
      return in == null
          ? new Font(Font.SANS_SERIF, Font.PLAIN, 9)
          : Font.createFont(Font.TRUETYPE_FONT, in).deriveFont(9f);
    } catch (IOException | FontFormatException e) {
      return new Font(Font.SANS_SERIF, Font.PLAIN, 9);
    }
  }

  /** The usual font, or the system's if the text has letters that it lacks. */
  static Font font(String text, float size) {
    boolean shown = FONT.canDisplayUpTo(text) < 0;
    return (shown ? FONT : new Font(Font.SANS_SERIF, Font.PLAIN, 9)).deriveFont(size);
  }

  static double width(String text, float size) {
    var exact = new FontRenderContext(null, true, true);
    return font(text, size).getStringBounds(text, exact).getWidth();
  }
}
