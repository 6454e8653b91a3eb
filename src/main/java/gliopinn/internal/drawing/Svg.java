package gliopinn.internal.drawing;

import de.erichseifert.vectorgraphics2d.VectorGraphics2D;
import de.erichseifert.vectorgraphics2d.svg.SVGProcessor;
import de.erichseifert.vectorgraphics2d.util.PageSize;
import gliopinn.internal.Text;
import gliopinn.internal.drawing.Type.Run;
import java.awt.Font;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Writes SVG. A label is one text element whose runs follow on, so that it can be edited as one,
 * and does not overlap itself where a wider font stands in.
 */
final class Svg extends VectorGraphics2D {
  private static final Pattern LONG_NUMBER = Pattern.compile("(\\.\\d{4})\\d+");
  private static final Pattern LABEL =
      Pattern.compile("<text ([^>]*?)font-family:[^>]*?font-size([^>]*)>(\\d+)</text>");
  private static final Map<String, String> STAND_INS =
      Map.of(
          "Liberation Sans", "Arial,Helvetica,sans-serif",
          "Liberation Serif", "'Times New Roman',serif",
          "Liberation Mono", "'Courier New',monospace");

  private final List<String> labels = new ArrayList<>();

  /** Draws a label's number, which its runs replace at the end. */
  void drawRuns(List<Run> runs, double left, double base) {
    StringBuilder spans = new StringBuilder();
    Run last = runs.get(0);
    double end = last.x();
    for (Run run : runs) {
      boolean back = run.x() < end - 2 * run.font().getSize2D();
      spans
          .append("<tspan")
          .append(back ? length("x", left + run.x()) : length("dx", run.x() - end));
      spans.append(length("dy", run.y() - last.y())).append(style(run.font())).append('>');
      spans.append(Text.xml(run.text())).append("</tspan>");
      end = run.x() + run.width();
      last = run;
    }
    setFont(new Font(Font.SANS_SERIF, Font.PLAIN, 8));
    drawString(
        "" + labels.size(), (float) (left + runs.get(0).x()), (float) (base + runs.get(0).y()));
    labels.add(spans.toString());
  }

  private static String length(String name, double value) {
    return Math.abs(value) < 1e-3 ? "" : " " + name + "=\"" + Text.fixed(value, 3) + "\"";
  }

  private static String style(Font font) {
    String family = font.getFamily(Locale.ROOT).replaceAll("['\\\\;]", "");
    return (" style=\"font-family:'" + Text.xml(family) + "',")
        + STAND_INS.getOrDefault(family, "sans-serif")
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
          <desc>%4$s</desc>"""
            .formatted(
                Text.digits(width, 7),
                Text.digits(height, 7),
                Text.xml(title),
                Text.xml(description));
    return head
        + LABEL
            .matcher(LONG_NUMBER.matcher(body).replaceAll("$1"))
            .replaceAll(
                found ->
                    "<text xml:space=\"preserve\" $1font-size$2>"
                        + Matcher.quoteReplacement(labels.get(Integer.parseInt(found.group(3))))
                        + "</text>");
  }
}
