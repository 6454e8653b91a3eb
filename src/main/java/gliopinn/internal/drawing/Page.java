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
public record Page(List<Plot> plots, FigureOptions options) {
  /** On a screen, a figure is a little larger than in print. */
  public static final int SHOWN_DPI = 110;

  /** An image of so many pixels takes 400 MB of memory. */
  private static final double MAX_PIXELS = 1e8;

  private static final String PNG_METADATA = "javax_imageio_png_1.0";

  static String letter(int panel) {
    return "(" + (char) ('a' + panel) + ")";
  }

  /** The names of the series, in the legend's order. */
  public List<String> names() {
    return List.copyOf(Style.of(plots, options).keySet());
  }

  /** The caption. It also names a single series, for which no legend is drawn by default. */
  public String caption() {
    List<String> names = names().stream().filter(name -> !name.isBlank()).toList();
    boolean unnamed =
        options.legend.isEmpty() && names.size() == 1 && !options.caption.contains(names.get(0));
    return (options.caption + (unnamed ? " Shown: " + names.get(0) + "." : "")).strip();
  }

  private String plainCaption() {
    return Label.of(caption()).plain();
  }

  /** In points. */
  public double width() {
    return new Layout(plots, options).width;
  }

  public byte[] png(int dpi) {
    Layout layout = new Layout(plots, options);
    double scale = dpi / 72.0;
    int width = (int) Math.round(layout.width * scale);
    int height = (int) Math.round(layout.height * scale);
    Check.that(
        (double) width * height <= MAX_PIXELS,
        "a PNG of " + width + " by " + height + " pixels is too large; lower its resolution");
    var image = new BufferedImage(width, height, BufferedImage.TYPE_3BYTE_BGR);
    Graphics2D g = image.createGraphics();
    g.scale(scale, scale);
    layout.paint(g);
    g.dispose();
    ImageWriter writer = ImageIO.getImageWritersByFormatName("png").next();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (var out = new MemoryCacheImageOutputStream(bytes)) {
      IIOMetadata metadata = writer.getDefaultImageMetadata(new ImageTypeSpecifier(image), null);
      metadata.mergeTree(PNG_METADATA, pngMetadata(dpi));
      writer.setOutput(out);
      writer.write(new IIOImage(image, null, metadata));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      writer.dispose();
    }
    return bytes.toByteArray();
  }

  /** The resolution and the caption. */
  private IIOMetadataNode pngMetadata(int dpi) {
    String pixelsPerMetre = Long.toString(Math.round(dpi / 0.0254));
    IIOMetadataNode density = new IIOMetadataNode("pHYs");
    density.setAttribute("pixelsPerUnitXAxis", pixelsPerMetre);
    density.setAttribute("pixelsPerUnitYAxis", pixelsPerMetre);
    density.setAttribute("unitSpecifier", "meter");
    IIOMetadataNode entry = new IIOMetadataNode("iTXtEntry");
    entry.setAttribute("keyword", "Description");
    entry.setAttribute("compressionFlag", "FALSE");
    entry.setAttribute("compressionMethod", "0");
    entry.setAttribute("languageTag", "");
    entry.setAttribute("translatedKeyword", "");
    entry.setAttribute("text", plainCaption());
    IIOMetadataNode root = new IIOMetadataNode(PNG_METADATA);
    root.appendChild(density);
    root.appendChild(new IIOMetadataNode("iTXt")).appendChild(entry);
    return root;
  }

  public String svg() {
    Layout layout = new Layout(plots, options);
    SvgGraphics g = new SvgGraphics();
    layout.paint(g);
    String title = caption().isEmpty() ? "Figure" : plainCaption();
    return g.document(layout.width, layout.height, title, FigureText.description(plots));
  }

  public byte[] pdf() {
    Layout layout = new Layout(plots, options);
    float width = (float) layout.width;
    float height = (float) layout.height;
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (PDDocument document = new PDDocument();
        FontEmbedder embedder = new FontEmbedder()) {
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

  /**
   * Embeds the subset of each font that is used. Text in a font without a file becomes outlines.
   */
  private static final class FontEmbedder extends PdfBoxGraphics2DFontTextDrawer {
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
