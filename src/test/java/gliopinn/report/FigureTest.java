package gliopinn.report;

import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.Manual;
import gliopinn.control.Problem;
import gliopinn.control.Schedule;
import gliopinn.control.Simulation;
import gliopinn.internal.drawing.Plot;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import javax.imageio.ImageIO;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.text.PDFTextStripper;
import org.apache.pdfbox.text.TextPosition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.knowm.xchart.QuickChart;

class FigureTest {
  private static final int RED = 0xFF0000;
  private static final double[] UNIT = {0, 1};
  private static final Panel SQUARE = Panel.of("", "").withXRange(0, 1).withRange(0, 1);

  @TempDir Path folder;

  private static List<TextPosition> letters(byte[] pdf) throws IOException {
    List<TextPosition> letters = new ArrayList<>();
    try (var document = Loader.loadPDF(pdf)) {
      new PDFTextStripper() {
        @Override
        protected void processTextPosition(TextPosition letter) {
          assertTrue(letter.getFont().isEmbedded());
          letters.add(letter);
        }
      }.getText(document);
    }
    return letters;
  }

  private static double points(TextPosition letter) {
    return Math.hypot(letter.getTextMatrix().getScaleX(), letter.getTextMatrix().getShearY());
  }

  /** A picture of a panel in red, and its frame, which is found by filling it. */
  private record Picture(BufferedImage image, Rectangle frame) {
    static BufferedImage of(Figure figure) throws IOException {
      Figure plain = figure.withColours("#FF0000").withoutGridLines().withLegend(Legend.NONE);
      return ImageIO.read(new ByteArrayInputStream(plain.page().png(288)));
    }

    static Picture of(Panel panel) throws IOException {
      Panel filled = SQUARE.withBand("", UNIT, new double[] {0, 0}, new double[] {1, 1});
      return new Picture(of(Figure.of(panel)), bounds(of(Figure.of(filled)), Picture::reddish));
    }

    static boolean reddish(int rgb) {
      return (rgb >> 16) > (rgb & 0xFF) + 30;
    }

    static Rectangle bounds(BufferedImage image, IntPredicate colour) {
      Rectangle bounds = new Rectangle(-1, -1);
      for (int x = 0; x < image.getWidth(); x++) {
        for (int y = 0; y < image.getHeight(); y++) {
          if (colour.test(image.getRGB(x, y) & 0xFFFFFF)) {
            bounds.add(x, y);
          }
        }
      }
      return bounds;
    }

    int at(double x, double y) {
      int across = (int) Math.round(frame.x + x * frame.width);
      return image.getRGB(across, (int) Math.round(frame.getMaxY() - y * frame.height)) & 0xFFFFFF;
    }
  }

  @Test
  @Tag("slow")
  void theManualsFigureIs85MillimetresWideInEightPointSerif() throws Exception {
    Manual.run("figures.md", folder);
    try (var pdf = Loader.loadPDF(folder.resolve("figures/column.pdf").toFile())) {
      assertEquals(85, pdf.getPage(0).getMediaBox().getWidth() / 72 * 25.4, 1e-3);
      assertEquals(120, pdf.getPage(0).getMediaBox().getHeight() / 72 * 25.4, 1e-3);
    }
    StringBuilder text = new StringBuilder();
    for (TextPosition letter : letters(Files.readAllBytes(folder.resolve("figures/column.pdf")))) {
      text.append(letter.getUnicode());
      boolean subscript = text.toString().endsWith("σd");
      assertEquals(subscript ? 6 : 8, points(letter), 1e-3, text.toString());
      assertMentions(letter.getFont().getName(), subscript ? "Serif-Italic" : "Serif");
    }
    assertMentions(text.toString(), "oxygen σd", "stop at k=118");
    assertEquals(1, text.toString().split("time t", -1).length - 1);
    assertEquals(2008, ImageIO.read(folder.resolve("figures/column.png").toFile()).getWidth());
    assertMentions(
        Files.readString(folder.resolve("figures/kinds.csv")),
        "(a) fit: low",
        "(a) measured: high",
        "(b) heat map: cost J");
    assertMentions(
        Files.readString(folder.resolve("figures/restyled.csv")), "untreated: y", "treated: y");
    try (var pdf = Loader.loadPDF(folder.resolve("figures/redrawn.pdf").toFile())) {
      assertMentions(new PDFTextStripper().getText(pdf), "untreated", "time");
    }
    assertMentions(
        Files.readString(folder.resolve("data/results/course.csv")),
        "t,c,s,u,sigma",
        "\n0,0,0,0.6,1");
  }

  @Test
  void aDenseDashedLineKeepsItsGapsAndItsPlace() throws Exception {
    Picture picture =
        Picture.of(SQUARE.withLine("a", 0, 1, x -> 0.1).withLine("b", 0, 1, x -> 0.7));
    int inked = 0;
    for (int k = 1; k < 1000; k++) {
      assertTrue(k < 5 || k > 995 || picture.at(k / 1e3, 0.1) == RED);
      inked += (picture.at(k / 1e3, 0.7) & 0xFF) < 128 ? 1 : 0;
    }
    assertEquals(5 / 7.0, inked / 1e3, 0.05);
  }

  @Test
  void bandsBarsAndStepsLieWhereTheirNumbersSay() throws Exception {
    Picture band =
        Picture.of(SQUARE.withBand("", UNIT, new double[] {0, 0.4}, new double[] {0.4, 1}));
    for (double y : new double[] {0.18, 0.22, 0.68, 0.72}) {
      assertEquals(y > 0.2 && y < 0.7, Picture.reddish(band.at(0.5, y)));
    }
    double[] half = {0.5};
    Picture bar =
        Picture.of(SQUARE.withErrorBars("", half, half, new double[] {0.4}, new double[] {0.9}));
    Rectangle ink = Picture.bounds(bar.image, Picture::reddish);
    assertEquals(0.9, (bar.frame.getMaxY() - ink.y) / bar.frame.height, 0.006);
    assertEquals(0.4, (bar.frame.getMaxY() - ink.getMaxY()) / bar.frame.height, 0.006);
    double[] edges = {0, 0.25, 0.5, 0.75, 1};
    Picture steps =
        Picture.of(SQUARE.withSteps("", edges, new double[] {0.2, 0.6, Double.NaN, 0.8}));
    Map.of(0.2, 0.2, 0.45, 0.6, 0.95, 0.8)
        .forEach((x, y) -> assertTrue(Picture.reddish(steps.at(x, y))));
    assertEquals(0xFFFFFF, steps.at(0.6, 0.6));
  }

  @Test
  void aHeatMapsCellsFollowItsUnevenAxes() throws Exception {
    double[][] z = {{0, 0}, {0, 0}, {0, 1}};
    Panel map = Panel.of("", "").withHeatMap("", new double[] {0, 1, 4}, UNIT, z);
    BufferedImage image = Picture.of(Figure.of(map));
    BufferedImage plot = image.getSubimage(0, 0, image.getWidth() * 91 / 100, image.getHeight());
    Rectangle dark = Picture.bounds(plot, rgb -> rgb == 0x440154);
    Rectangle light = Picture.bounds(plot, rgb -> rgb == 0xFDE725);
    // The edges are −0.5, 0.5, 2.5 and 5.5, so the last cell is the upper right quarter.
    assertEquals(dark.getCenterX(), light.x, 4);
    assertEquals(dark.getCenterY(), light.getMaxY(), 4);
  }

  @Test
  void nullclinesAreWhereARateIsZeroAndAPoleIsNone() {
    var problem =
        Problem.parse("x' = x^2 + y^2 - 1; y' = 1/(x - 0.123); x(0) = 1; y(0) = 0; T = 1");
    List<Plot.Series> series =
        Figures.phasePlane(problem.equations(), -2, 2, -2, 2)
            .panels()
            .get(0)
            .plot()
            .all(Plot.Series.class);
    Plot.Series circle = series.get(1);
    double length = 0;
    for (int i = 1; i < circle.x().length - 1; i++) {
      assertEquals(1, Math.hypot(circle.x()[i], circle.y()[i]), 1e-8);
      length += Math.hypot(circle.x()[i] - circle.x()[i - 1], circle.y()[i] - circle.y()[i - 1]);
    }
    assertEquals(2 * Math.PI, length, 1e-3);
    assertEquals(0, series.get(2).x().length);
    assertEquals(1 / (series.get(0).x()[7] - 0.123), series.get(0).b()[7], 1e-12);
  }

  @Test
  @Tag("slow")
  void noLetteringLeavesThePageAtAnySize() throws Exception {
    Random random = new Random(14);
    for (int trial = 0; trial < 24; trial++) {
      List<Panel> panels = new ArrayList<>();
      for (int p = random.nextInt(4); p >= 0; p--) {
        double scale = Math.pow(10, random.nextInt(17) - 8);
        Panel panel =
            Panel.of(
                    "time $t$ " + "word ".repeat(random.nextInt(9)),
                    "$y_" + p + "$ " + "word ".repeat(random.nextInt(6)))
                .withLine("one " + "name ".repeat(random.nextInt(5)), scale, 3 * scale, x -> x * x);
        panels.add(random.nextBoolean() ? panel.withLogY().withTitle("a title") : panel);
      }
      Figure figure =
          Figure.of(panels)
              .withWidth(85 + random.nextInt(100))
              .withFontSize(6 + random.nextInt(4))
              .withLegend(Legend.values()[trial % 8]);
      for (TextPosition letter : letters(figure.page().pdf())) {
        float x = letter.getTextMatrix().getTranslateX();
        float y = letter.getTextMatrix().getTranslateY();
        assertTrue(x > 0 && x + letter.getWidth() < letter.getPageWidth() + 1, "trial " + trial);
        assertTrue(y > 0 && y < letter.getPageHeight(), "trial " + trial);
      }
    }
  }

  @Test
  void anEntryInACornerIsInTheFirstPanelThatDrawsIt() throws Exception {
    Panel sweep = SQUARE.withLine("Q", UNIT, UNIT);
    Panel schedules = SQUARE.withLine("W", UNIT, UNIT).withLine("Z", UNIT, UNIT);
    for (Legend corner : List.of(Legend.TOP_LEFT, Legend.BOTTOM_RIGHT)) {
      Figure figure = Figure.of(SQUARE, sweep, schedules, schedules).withLegend(corner);
      List<String> places = new ArrayList<>();
      for (TextPosition at : letters(figure.page().pdf())) {
        int column = at.getTextMatrix().getTranslateX() < at.getPageWidth() / 2 ? 0 : 1;
        int row = at.getTextMatrix().getTranslateY() > at.getPageHeight() / 2 ? 0 : 1;
        if ("QWZ".contains(at.getUnicode())) {
          places.add(at.getUnicode() + "abcd".charAt(2 * row + column));
        }
      }
      assertEquals(List.of("Qb", "Wc", "Zc"), places);
    }
  }

  @Test
  void aLoneNameGoesToTheCaptionAndNoCaptionIntoTheArtwork() throws Exception {
    Figure figure = Figure.of(SQUARE.withLine("Q", UNIT, UNIT)).withCaption("Z.");
    assertEquals("Z. Shown: Q.", figure.caption());
    assertFalse(letters(figure.page().pdf()).toString().matches(".*[QZ].*"));
    assertMentions(letters(figure.withLegend(Legend.BELOW).page().pdf()).toString(), "Q");
  }

  @Test
  @Tag("slow")
  void theNumbersGoBesideTheFigureButNeverOverOtherData() throws Exception {
    Figure figure =
        Figure.of(Panel.of("$t$", "y").withLine("=a,b", UNIT, new double[] {0.1, Double.NaN}));
    figure.save(folder.resolve("f"));
    figure.save(folder.resolve("f"));
    String numbers = "\"(a) =a,b: t\",\"(a) =a,b: y\"\n0,0.1\n1,\n";
    assertEquals(numbers, Files.readString(folder.resolve("f.csv")));
    Files.writeString(folder.resolve("f.csv"), "t,c\n");
    figure.save(folder.resolve("f"));
    assertEquals("t,c\n", Files.readString(folder.resolve("f.csv")));
    assertEquals(numbers, Files.readString(folder.resolve("f.figure.csv")));
  }

  @Test
  @Tag("slow")
  void savingAgainReplacesTheNumbersWhateverComesFirst() throws Exception {
    for (Panel panel :
        List.of(
            SQUARE,
            SQUARE.withLevel(0, ""),
            SQUARE.withLine("", UNIT, UNIT),
            SQUARE.withLine("σ\n\"", UNIT, UNIT),
            SQUARE)) {
      Figure.of(panel).save(folder.resolve("f"));
      Figure.of(SQUARE, panel).save(folder.resolve("f"));
    }
    assertFalse(Files.exists(folder.resolve("f.figure.csv")));
  }

  @Test
  void aLabelThatIsTheNameOfAGreekLetterShowsTheLetter() {
    var problem = Problem.parse("x' = 1; rho' = 1; x(0) = 0; rho(0) = 0; T = 1; label x \"sigma\"");
    var result = Simulation.classical().run(problem, Schedule.constant(problem));
    assertEquals(
        List.of("σ", "$\\rho$"),
        Figures.schedule(result).panels().stream().map(p -> p.plot().y().label()).toList());
  }

  @Test
  void aUsersChartIsDrawnAndKeepsItsSize() throws Exception {
    var chart = QuickChart.getChart("", "x", "y", "mine", UNIT, UNIT);
    chart.getSeriesCollection().forEach(series -> series.setLineColor(java.awt.Color.RED));
    assertTrue(
        Picture.bounds(Picture.of(Figure.of(Panel.of(chart))), rgb -> rgb == RED).width > 700);
    BufferedImage image = Picture.of(Figure.of(Panel.of(chart)));
    Rectangle ink = Picture.bounds(image, rgb -> rgb == RED);
    // The line ends at the top, so red at the far right and half the height is its legend's.
    BufferedImage legend =
        image.getSubimage(ink.x + ink.width - 20, (int) ink.getCenterY() - 80, 20, 160);
    assertTrue(Picture.bounds(legend, rgb -> rgb == RED).width > 10);
    assertEquals(List.of(600, 400), List.of(chart.getWidth(), chart.getHeight()));
  }

  @Test
  void aBadChoiceIsRefusedWithItsCause() {
    Figure figure = Figure.of(SQUARE.withLine("tumour", UNIT, UNIT));
    Map.<String, Executable>of(
            "tumour", () -> figure.withColour("tumor", "#000"),
            "#0072B2", () -> figure.withColours("blue"),
            "millimetres", () -> figure.withWidth(3.3),
            "no font 'Seriff'", () -> figure.withFont("Seriff"),
            "not a TrueType", () -> figure.withFont(Path.of("pom.xml")),
            "no room", () -> figure.withWidth(20).withFontSize(30).save(folder.resolve("f")),
            "no low above", () -> SQUARE.withBand("", UNIT, UNIT, new double[2]),
            "2 rows of 2", () -> SQUARE.withHeatMap("", UNIT, UNIT, new double[2][3]))
        .forEach(
            (cause, call) ->
                assertMentions(
                    assertThrows(IllegalArgumentException.class, call).getMessage(), cause));
  }

  @Test
  void aBarReachesItsMedianAndKeepsItsNameAsText() throws Exception {
    Panel bars = Panel.of("error", "").withBar("=a & <b>", 0.1, 0.9, 0.2).withBar("c", 0.8);
    for (Panel panel : List.of(bars.withXRange(0, 1), bars.withLogX().withXRange(0.01, 1))) {
      BufferedImage image = Picture.of(Figure.of(panel));
      Rectangle both = Picture.bounds(image, rgb -> rgb == 0xB5DCF3);
      BufferedImage top = image.getSubimage(0, 0, image.getWidth(), (int) both.getCenterY());
      double share = panel.plot().x().log() ? Math.log(20) / Math.log(80) : 0.25;
      assertEquals(
          share, Picture.bounds(top, rgb -> rgb == 0xB5DCF3).getWidth() / both.width, 0.01);
    }
    Figure.of(bars).save(folder.resolve("bars"));
    assertMentions(
        Files.readString(folder.resolve("bars.svg")), "=a &amp; &lt;b&gt;", "0.2 at the median");
    assertMentions(Files.readString(folder.resolve("bars.csv")), "0.1,0.8", "\n0.9,");
    assertRefused(() -> bars.withLine("a", UNIT, UNIT), "only bars");
    assertRefused(() -> bars.withBar("d", Double.NaN), "finite");
  }
}
