package gliopinn.report;

import de.erichseifert.vectorgraphics2d.VectorGraphics2D;
import de.erichseifert.vectorgraphics2d.svg.SVGProcessor;
import de.erichseifert.vectorgraphics2d.util.PageSize;
import de.rototor.pdfbox.graphics2d.PdfBoxGraphics2D;
import gliopinn.internal.Check;
import gliopinn.internal.Disk;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriter;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.metadata.IIOMetadataNode;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.common.PDRectangle;

/** Panels, two abreast, over one legend and a note. It needs no display. Immutable. */
public final class Figure {
  static {
    System.getProperties().putIfAbsent("java.awt.headless", "true");
  }

  private final List<Panel> panels;
  private final String note;

  private Figure(List<Panel> panels, String note) {
    Check.range("the number of panels", panels.size(), 1, 26);
    this.panels = List.copyOf(panels);
    this.note = note;
  }

  /** A figure of these panels, in reading order. */
  public static Figure of(Panel... panels) {
    return of(List.of(panels));
  }

  /** A figure of these panels, in reading order. */
  public static Figure of(List<Panel> panels) {
    return new Figure(panels, "");
  }

  /** The figure with small print under its legend, such as how its numbers were made. */
  public Figure withNote(String text) {
    return new Figure(panels, text);
  }

  /** Writes the figure as SVG, PDF and 300 dpi PNG, adding those endings to the path. */
  public void save(Path withoutEnding) {
    new Disk()
        .add(Path.of(withoutEnding + ".png"), png(300))
        .add(Path.of(withoutEnding + ".svg"), svg())
        .add(Path.of(withoutEnding + ".pdf"), pdf())
        .write();
  }

  byte[] png(int dpi) {
    Painter painter = new Painter(panels, note);
    double scale = dpi / 72.0;
    var image =
        new BufferedImage(
            (int) (painter.width * scale),
            (int) (painter.height * scale),
            BufferedImage.TYPE_INT_RGB);
    Graphics2D g = image.createGraphics();
    g.scale(scale, scale);
    painter.paint(g);
    g.dispose();
    IIOMetadataNode density = new IIOMetadataNode("pHYs");
    density.setAttribute("pixelsPerUnitXAxis", Long.toString(Math.round(dpi / 0.0254)));
    density.setAttribute("pixelsPerUnitYAxis", density.getAttribute("pixelsPerUnitXAxis"));
    density.setAttribute("unitSpecifier", "meter");
    IIOMetadataNode root = new IIOMetadataNode("javax_imageio_png_1.0");
    root.appendChild(density);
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

  String svg() {
    Painter painter = new Painter(panels, note);
    VectorGraphics2D g = new VectorGraphics2D();
    painter.paint(g);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      new SVGProcessor()
          .getDocument(g.getCommands(), new PageSize(painter.width, painter.height))
          .writeTo(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes
        .toString(StandardCharsets.UTF_8)
        .replaceAll("( (?:width|height)=\"\\d+)px\"", "$1pt\"")
        .replaceAll(
            "font-family:[^<>]*?;font-size",
            "font-family:'Liberation Sans',Arial,sans-serif;font-size");
  }

  private byte[] pdf() {
    Painter painter = new Painter(panels, note);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (PDDocument document = new PDDocument()) {
      PDPage page = new PDPage(new PDRectangle(painter.width, painter.height));
      document.addPage(page);
      document.setDocumentId(0L); // The default is the clock, which would change every file.
      PdfBoxGraphics2D g = new PdfBoxGraphics2D(document, painter.width, painter.height);
      painter.paint(g);
      g.dispose();
      try (PDPageContentStream content = new PDPageContentStream(document, page)) {
        content.drawForm(g.getXFormObject());
      }
      document.save(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
