package gliopinn.internal.drawing;

import de.erichseifert.vectorgraphics2d.VectorGraphics2D;
import de.erichseifert.vectorgraphics2d.svg.SVGProcessor;
import de.erichseifert.vectorgraphics2d.util.PageSize;
import de.rototor.pdfbox.graphics2d.PdfBoxGraphics2D;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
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

/** Plots over one legend and a note, written as PNG, SVG or PDF. It needs no display. */
public record Page(List<Plot> plots, String note) {
  static {
    System.getProperties().putIfAbsent("java.awt.headless", "true");
  }

  public byte[] png(int dpi) {
    Painter painter = new Painter(plots, note);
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

  public String svg() {
    Painter painter = new Painter(plots, note);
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

  public byte[] pdf() {
    Painter painter = new Painter(plots, note);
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
