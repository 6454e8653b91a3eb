package gliopinn.internal.drawing;

import de.erichseifert.vectorgraphics2d.VectorGraphics2D;
import de.erichseifert.vectorgraphics2d.svg.SVGProcessor;
import de.erichseifert.vectorgraphics2d.util.PageSize;
import gliopinn.internal.Text;
import gliopinn.internal.drawing.TextBox.Run;
import java.awt.Font;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Writes SVG. A label is one text element whose runs are placed relative to each other, so that it
 * can be edited as one, and does not overlap itself in a wider fallback font.
 */
class SvgGraphics extends VectorGraphics2D {
  private static final Pattern LONG_NUMBER = Pattern.compile("(\\.\\d{4})\\d+");
  private static final Pattern PLACEHOLDER =
      Pattern.compile("<text ([^>]*?)font-family:[^>]*?font-size([^>]*)>(\\d+)</text>");
  private static final Map<String, String> FALLBACKS =
      Map.of(
          "Liberation Sans", "Arial,Helvetica,sans-serif",
          "Liberation Serif", "'Times New Roman',serif",
          "Liberation Mono", "'Courier New',monospace");

  private final List<String> labels = new ArrayList<>();

  /** Draws the label's index as a placeholder, which {@link #document} replaces by its runs. */
  void drawRuns(List<Run> runs, double left, double baseline) {
    // For a logical font, VectorGraphics2D would open every font of the machine.
    setFont(Typeface.SANS.upright().deriveFont(8f));
    Run first = runs.get(0);
    drawString("" + labels.size(), (float) (left + first.x()), (float) (baseline + first.y()));
    labels.add(spans(runs, left));
  }

  /** The content of a text element that stands at the first run. */
  static String spans(List<Run> runs, double left) {
    StringBuilder spans = new StringBuilder();
    Run last = runs.get(0);
    double end = last.x();
    for (Run run : runs) {
      // A run that goes back by more than two ems starts a new line.
      boolean newLine = run.x() < end - 2 * run.font().getSize2D();
      String x = newLine ? length("x", left + run.x()) : length("dx", run.x() - end);
      spans.append("<tspan" + x + length("dy", run.y() - last.y()) + style(run.font()) + ">");
      spans.append(Text.xml(run.text())).append("</tspan>");
      end = run.x() + run.width();
      last = run;
    }
    return spans.toString();
  }

  /** An attribute to three decimals; none if it is below the last of them. */
  private static String length(String name, double value) {
    return Math.abs(value) < 1e-3 ? "" : " " + name + "=\"" + Text.fixed(value, 3) + "\"";
  }

  private static String style(Font font) {
    String family = font.getFamily(Locale.ROOT).replaceAll("['\\\\;]", "");
    return (" style=\"font-family:'" + Text.xml(family) + "',")
        + FALLBACKS.getOrDefault(family, "sans-serif")
        + (";font-size:" + Text.digits(font.getSize2D(), 4) + "px")
        + (font.isItalic() ? ";font-style:italic" : "")
        + (font.isBold() ? ";font-weight:bold\"" : "\"");
  }

  /** All that was drawn, on a page of this size in points. */
  String document(double width, double height, String title, String description) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      new SVGProcessor().getDocument(getCommands(), new PageSize(width, height)).writeTo(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    String written = bytes.toString(StandardCharsets.UTF_8);
    String body = written.substring(written.indexOf('>', written.indexOf("<svg")) + 1);
    String head =
        """
        <?xml version="1.0" encoding="UTF-8"?>
        <svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" \
        width="%1$spt" height="%2$spt" viewBox="0 0 %1$s %2$s" role="img">
          <title>%3$s</title>
          <desc>%4$s</desc>""";
    String rounded = LONG_NUMBER.matcher(body).replaceAll("$1");
    String labelled = PLACEHOLDER.matcher(rounded).replaceAll(this::textElement);
    return head.formatted(
            Text.digits(width, 7), Text.digits(height, 7), Text.xml(title), Text.xml(description))
        + labelled;
  }

  private String textElement(MatchResult placeholder) {
    String spans = Matcher.quoteReplacement(labels.get(Integer.parseInt(placeholder.group(3))));
    return "<text xml:space=\"preserve\" $1font-size$2>" + spans + "</text>";
  }
}
