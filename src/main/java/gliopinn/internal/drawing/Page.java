package gliopinn.internal.drawing;

import de.rototor.pdfbox.graphics2d.PdfBoxGraphics2D;
import de.rototor.pdfbox.graphics2d.PdfBoxGraphics2DFontTextDrawer;
import gliopinn.internal.Check;
import gliopinn.internal.label.Label;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriter;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.metadata.IIOMetadataNode;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.apache.pdfbox.pdfwriter.compress.CompressParameters;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.pdmodel.font.PDFont;
import org.apache.pdfbox.pdmodel.font.PDType0Font;
import org.jspecify.annotations.Nullable;

/** A figure, written as PNG, SVG or PDF. Each file carries its caption. It needs no display. */
public record Page(List<Plot> plots, Look look) {
  private static final double MOST_PIXELS = 1e8;

  static String letter(int panel) {
    return "(" + (char) ('a' + panel) + ")";
  }

  /** The names of the series, in the legend's order. */
  public List<String> names() {
    return List.copyOf(Style.of(plots, look).keySet());
  }

  /** The author's caption, with the one name that no legend was drawn for. */
  public String caption() {
    List<String> names = names().stream().filter(name -> !name.isBlank()).toList();
    boolean untold =
        look.legend.isEmpty() && names.size() == 1 && !look.caption.contains(names.get(0));
    return (look.caption + (untold ? " Shown: " + names.get(0) + "." : "")).strip();
  }

  private String plainCaption() {
    return Label.of(caption()).plain();
  }

  /** In points. */
  public double width() {
    return new Layout(plots, look).width;
  }

  public byte[] png(int dpi) {
    Layout layout = new Layout(plots, look);
    double scale = dpi / 72.0;
    int width = (int) Math.round(layout.width * scale);
    int height = (int) Math.round(layout.height * scale);
    Check.that(
        (double) width * height <= MOST_PIXELS,
        "a PNG of " + width + " by " + height + " pixels is too large; lower its resolution");
    var image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    Graphics2D g = image.createGraphics();
    g.scale(scale, scale);
    layout.paint(g);
    g.dispose();
    IIOMetadataNode density = new IIOMetadataNode("pHYs");
    density.setAttribute("pixelsPerUnitXAxis", Long.toString(Math.round(dpi / 0.0254)));
    density.setAttribute("pixelsPerUnitYAxis", density.getAttribute("pixelsPerUnitXAxis"));
    density.setAttribute("unitSpecifier", "meter");
    IIOMetadataNode root = new IIOMetadataNode("javax_imageio_png_1.0");
    root.appendChild(density);
    IIOMetadataNode entry = new IIOMetadataNode("iTXtEntry");
    entry.setAttribute("keyword", "Description");
    entry.setAttribute("compressionFlag", "FALSE");
    entry.setAttribute("compressionMethod", "0");
    entry.setAttribute("languageTag", "");
    entry.setAttribute("translatedKeyword", "");
    entry.setAttribute("text", plainCaption());
    root.appendChild(new IIOMetadataNode("iTXt")).appendChild(entry);
    ImageWriter writer = ImageIO.getImageWritersByFormatName("png").next();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (var out = new MemoryCacheImageOutputStream(bytes)) {
      IIOMetadata metadata = writer.getDefaultImageMetadata(new ImageTypeSpecifier(image), null);
      metadata.mergeTree(root.getNodeName(), root);
      writer.setOutput(out);
      writer.write(new IIOImage(image, null, metadata));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      writer.dispose();
    }
    return bytes.toByteArray();
  }

  public String svg() {
    Layout layout = new Layout(plots, look);
    Svg g = new Svg();
    layout.paint(g);
    String title = caption().isEmpty() ? "Figure" : plainCaption();
    return g.document(layout.width, layout.height, title, Contents.description(plots));
  }

  public byte[] pdf() {
    Layout layout = new Layout(plots, look);
    float width = (float) layout.width;
    float height = (float) layout.height;
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (PDDocument document = new PDDocument();
        Embedder embedder = new Embedder()) {
      PDPage page = new PDPage(new PDRectangle(width, height));
      document.addPage(page);
      document.setDocumentId(0L); // The default is the clock, which would change every file.
      document.getDocumentInformation().setSubject(plainCaption());
      PdfBoxGraphics2D g = new PdfBoxGraphics2D(document, width, height);
      g.setFontTextDrawer(embedder);
      layout.paint(g);
      g.dispose();
      try (PDPageContentStream content = new PDPageContentStream(document, page)) {
        content.drawForm(g.getXFormObject());
      }
      document.getDocument().setVersion(1.4f); // Any LaTeX can include that.
      document.save(bytes, CompressParameters.NO_COMPRESSION);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write the PDF: " + e.getMessage(), e);
    }
    return bytes.toByteArray();
  }

  /** Embeds the letters in use of each font. Text in a font without a file becomes outlines. */
  private static final class Embedder extends PdfBoxGraphics2DFontTextDrawer {
    private final Map<String, PDFont> embedded = new HashMap<>();

    @Override
    protected @Nullable PDFont mapFont(Font font, IFontTextDrawerEnv env) throws IOException {
      Optional<URL> file = Typeface.file(font);
      if (file.isPresent() && !embedded.containsKey(font.getPSName())) {
        try (InputStream in = file.get().openStream()) {
          embedded.put(font.getPSName(), PDType0Font.load(env.getDocument(), in, true));
        }
      }
      return file.isPresent() ? embedded.get(font.getPSName()) : null;
    }
  }
}
