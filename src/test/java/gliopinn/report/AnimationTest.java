package gliopinn.report;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.Gson;
import gliopinn.Fixtures;
import gliopinn.control.Descent;
import gliopinn.control.Problem;
import gliopinn.control.Result;
import gliopinn.control.Schedule;
import gliopinn.control.Simulation;
import gliopinn.internal.Lists;
import gliopinn.internal.Vectors;
import gliopinn.internal.Warnings;
import gliopinn.internal.drawing.Plot.Series;
import gliopinn.paper.Paper;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.Training;
import java.awt.geom.Line2D;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.xml.sax.InputSource;

class AnimationTest {
  private static final double[] X = {0, 1, 2};
  private static final Panel AXES = Panel.of("x", "y");

  private record Data(List<String> pieces, List<List<Integer>> frames, List<String> labels) {}

  private static Animation of(int count, IntFunction<Panel> panel) {
    return Animation.of(Lists.of(count, k -> k), k -> "k = " + k, k -> Figure.of(panel.apply(k)));
  }

  private static List<String> find(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(found -> found.group(1)).toList();
  }

  private static Data data(Animation animation) {
    String json = find("parentElement, (.*)\\)</script>", animation.player().html()).get(0);
    return new Gson().fromJson(json, Data.class);
  }

  /** The SVG of each frame, joined as the script joins it. */
  private static List<String> drawings(Animation animation) {
    Data data = data(animation);
    return Lists.map(data.frames, frame -> Lists.join(frame, "", data.pieces::get));
  }

  /** The corners of the first line with this stroke. */
  private static List<double[]> corners(String svg, String stroke) {
    var numbers = find("(-?\\d+)", find(stroke + "[^>]* d=\"([^\"]*)", svg).get(0));
    List<double[]> corners = new ArrayList<>();
    double x = 0;
    double y = 0;
    for (int i = 0; i < numbers.size(); i += 2) {
      x += Integer.parseInt(numbers.get(i));
      y += Integer.parseInt(numbers.get(i + 1));
      corners.add(new double[] {x, y});
    }
    return corners;
  }

  @Test
  void everyPointOfEveryFrameIsDrawnWhereTheFixedAxesPutIt() {
    var random = new SplittableRandom(3);
    double[] x = Vectors.of(300, i -> i / 299.0);
    double[][] ys = new double[6][];
    for (int k = 0; k < ys.length; k++) {
      double rate = 1 + 20 * random.nextDouble();
      double size = k + 1;
      ys[k] = Vectors.map(x, t -> size * Math.sin(rate * t) + (random.nextInt(99) == 0 ? 1 : 0));
    }
    var range = Arrays.stream(ys).flatMapToDouble(Arrays::stream).summaryStatistics();
    double span = 1.1 * (range.getMax() - range.getMin());
    double top = range.getMax() + span / 22;
    var drawings =
        drawings(
            of(6, k -> AXES.withLine("y", x, ys[k])).withFrames(f -> f.withColour("y", "#123456")));
    for (int k = 0; k < ys.length; k++) {
      var box = corners(drawings.get(k), "stroke-width=\"6\"");
      var line = corners(drawings.get(k), "#123456");
      assertEquals(
          find("(<text.*?</text>)", drawings.get(0)), find("(<text.*?</text>)", drawings.get(k)));
      assertTrue(line.size() < 200, "points that do not bend the line are left out");
      for (int i = 0; i < x.length; i++) {
        double px = box.get(0)[0] + x[i] * (box.get(2)[0] - box.get(0)[0]);
        double py = box.get(0)[1] + (top - ys[k][i]) / span * (box.get(2)[1] - box.get(0)[1]);
        double nearest = Double.POSITIVE_INFINITY;
        for (int j = 1; j < line.size(); j++) {
          double[] a = line.get(j - 1);
          double[] b = line.get(j);
          nearest = Math.min(nearest, Line2D.ptSegDist(a[0], a[1], b[0], b[1], px, py));
        }
        // In tenths of a point: the tolerance, and the rounding of the line and of the box.
        assertTrue(
            nearest < 1 + 2 * Math.sqrt(0.5), "frame " + k + ", point " + i + ": " + nearest);
      }
    }
  }

  @Test
  void aSeriesThatComesLateHasItsStyleAndItsPlaceInTheLegendFromTheStart() {
    Animation animation =
        Animation.of(
            List.of(false, true),
            String::valueOf,
            late ->
                late
                    ? Figure.of(
                            AXES.withLine("late", X, X).withLine("early", X, X).withTitle("Both"))
                        .withColour("late", "#123456")
                    : Figure.of(AXES.withLine("early", X, X)));
    var drawings = drawings(animation);
    assertEquals(List.of(1, 2), Lists.map(drawings, svg -> find("(#123456)", svg).size()));
    assertEquals(List.of(false, true), Lists.map(drawings, svg -> svg.contains("Both")));
    assertArrayEquals(
        corners(drawings.get(0), "stroke-width=\"6\"").toArray(),
        corners(drawings.get(1), "stroke-width=\"6\"").toArray());
    for (int still = 0; still < 2; still++) {
      String image = find("base64,([^\"]*)", animation.withStill(still).player().html()).get(0);
      assertEquals(
          drawings.get(still),
          new String(Base64.getDecoder().decode(image), StandardCharsets.UTF_8));
    }
  }

  @Test
  void everyKindOfSeriesWithGapsAndHostileTextGivesValidSvgAndStaysText(@TempDir Path folder)
      throws Exception {
    String text = "</script><!--<img src=x onerror=a()> %s \" & $5";
    double[] y = {1, Double.NaN, Double.POSITIVE_INFINITY};
    Animation animation =
        Animation.of(
                List.of(-1.0, 0.0, 1e300),
                k -> text + k,
                k ->
                    Figure.of(
                        Panel.of(text, "$\\frac{a}{b}$").withLine(text, X, y).withMark(k, text),
                        AXES.withSteps("steps", X, new double[] {k, 2})
                            .withLogY()
                            .withLevel(k, text),
                        AXES.withBand("band", X, X, new double[] {1, 2, 3})
                            .withErrorBars("bars", X, X, X)
                            .withPoints("none", new double[0], new double[0])))
            .withCaption(text);
    for (String svg : drawings(animation)) {
      var read =
          DocumentBuilderFactory.newInstance()
              .newDocumentBuilder()
              .parse(new InputSource(new StringReader(svg)));
      assertMentions(read.getDocumentElement().getTextContent(), "</script><!--");
      assertFalse(svg.contains("NaN") || svg.contains("Infinity"));
    }
    assertTrue(data(animation).labels.get(0).startsWith("&lt;/script&gt;"));
    Files.writeString(folder.resolve("a.csv"), "t,mine\n");
    Warnings.diverted(
        line -> true,
        () -> {
          animation.save(folder.resolve("a"));
          return 0;
        });
    assertEquals(
        Set.of("a.html", "a.pdf", "a.svg", "a.png", "a.csv", "a.figure.csv"),
        Fixtures.snapshot(folder).keySet());
    assertEquals("t,mine\n", Files.readString(folder.resolve("a.csv")));
    String page = Files.readString(folder.resolve("a.html"));
    assertEquals(List.of("<img", "</script"), find("(<img|</script|<!--)", page));
  }

  @Test
  void framesThatCannotShareTheirAxesAreRefused() {
    assertRefused(() -> of(1, k -> AXES), "number of frames");
    assertRefused(() -> of(1001, k -> AXES), "number of frames");
    assertRefused(() -> of(2, k -> AXES).withStill(2), "still");
    assertRefused(() -> of(3, k -> k < 2 ? AXES : AXES.withLogY()), "frame 2", "fixed");
    assertRefused(() -> of(2, k -> AXES.withRange(0, k + 1)), "frame 1");
    assertRefused(() -> of(2, k -> Panel.of("x", "y" + k)), "frame 1");
    assertRefused(() -> of(2, k -> AXES.withBar("a", k)), "named bars");
    assertRefused(() -> of(2, k -> AXES.withLine("", X, X).withInset(0, 1)), "insets");
  }

  @Test
  @Tag("slow")
  void aLargeOneWarnsOnce() {
    var random = new SplittableRandom(1);
    double[] x = Vectors.of(1000, i -> i);
    List<String> said = new ArrayList<>();
    Animation noise = of(100, k -> AXES.withLine("", x, random.doubles(1000).toArray()));
    Warnings.diverted(said::add, () -> List.of(noise.player(), noise.player()));
    assertEquals(1, said.size());
    assertMentions(said.get(0), "kB", "fewer frames");
  }

  private static double[] curve(Figure frame, int panel) {
    return frame.panels().get(panel).plot().all(Series.class).get(0).y();
  }

  @Test
  @Tag("slow")
  void theDescentHasEachIteratesOwnGradientAfterResumingToo(@TempDir Path folder) {
    var problem = Fixtures.randomModel(new SplittableRandom(5));
    for (Descent rules : List.of(Descent.published(), Descent.converged())) {
      Path kept = folder.resolve("" + rules.hashCode());
      Descent descent = rules.withMesh(250).withIterates().storedIn(kept);
      descent.withMaxIterations(1).solve(problem);
      descent.withMaxIterations(3).solve(problem);
      Result run = Result.load(kept);
      Animation animation = Paper.descent(run);
      assertEquals(4, animation.frames().size());
      for (int k = 0; k < 4; k++) {
        Figure frame = animation.frames().get(k);
        var schedule = Schedule.of(run.column("t"), curve(frame, 0), curve(frame, 3));
        Result solved = Simulation.classical().withMesh(250).withAdjoints().run(problem, schedule);
        assertArrayEquals(solved.column("u"), curve(frame, 1), 1e-6);
        // A simulation and the published rules solve the adjoints on states linear between nodes.
        // The converged rules take the states themselves, which differ from that by O(h²).
        double tolerance = run.settings().get("rules").equals("published") ? 1e-6 : 1e-3;
        assertArrayEquals(solved.column("gradient_c"), curve(frame, 2), tolerance);
        assertArrayEquals(solved.column("gradient_s"), curve(frame, 5), tolerance);
        assertMentions(animation.labels().get(k), "iteration " + k);
      }
    }
  }

  @Test
  @Tag("slow")
  void theDescentMarksAFalseCostAndRefusesAnotherModel() {
    Descent brief = Descent.published().withMaxIterations(1);
    var untrained = Pinn.soft(1).withTraining(Training.reduced().withEpochs(50));
    Animation failed = Paper.descent(brief.withIterates().using(untrained).solve(PAPER));
    assertMentions(failed.labels().get(0), "which is false", "40.303177");
    assertRefused(() -> Paper.descent(brief.solve(PAPER)), "withIterates");
    assertRefused(
        () -> Paper.descent(Simulation.classical().run(PAPER, PAPER.start("early"))),
        "withIterates");
    for (Problem other :
        List.of(
            PAPER.with("k3", t -> 1 + t),
            PAPER.withRunningCost(v -> v.get("c").multiply(v.get("u"))),
            Problem.parse("x' = u; x(0) = 1; T = 1; control -1 <= u <= 1; minimize x(T)^2"))) {
      assertRefused(() -> Paper.descent(brief.withIterates().solve(other)), "paper's model");
    }
  }
}
