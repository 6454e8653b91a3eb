package gliopinn.report;

import static gliopinn.Fixtures.assertMentions;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.abort;

import gliopinn.internal.display.TableText;
import gliopinn.internal.label.Label;
import gliopinn.internal.label.LatexCharacters;
import gliopinn.paper.Paper;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.text.PDFTextStripper;
import org.apache.pdfbox.text.TextPosition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tech.tablesaw.api.Table;

class TypesettingTest {
  private static final String[] WORDS =
      ("a the tumour WWW mmm 50% & # _ { } \\ ~ ^ [x] * $ σ µ − × ≤ é \\input{x} $\\sigma_d$ $L^2$ "
              + "$\\hat\\rho/\\alpha$ $\\frac{a}{b}$ $\\sqrt{x_1}$ $\\mathbb{R}$ $\\|e\\|$ $a+b=c$ $x'^2$ "
              + "$\\mathcal{L}$ $\\def\\a{}$ $c_{\\max}$ antiangiogenic data/runs/a_long_name_of_a_folder")
          .split(" ");

  @TempDir Path folder;

  @Test
  void aFormulaIsTypesetInEachMedium() {
    Label label = Label.of("oxygen $\\sigma_d^2$ & <b>");
    assertEquals("oxygen σ_d^2 & <b>", label.plain());
    assertEquals("oxygen <i>σ</i><sub><i>d</i></sub><sup>2</sup> &amp; &lt;b&gt;", label.html());
    assertEquals("oxygen $\\sigma _{d}^{2}$ \\& \\textless{}b\\textgreater{}", label.latex());
    assertMentions(Tables.csv(Paper.table1()), "\nA_ox,aOx,");
    assertMentions(TableText.html(Paper.table1()), "<i>A</i><sub><i>ox</i></sub>");
    assertMentions(
        TableText.latex(Paper.table1(), "table1"),
        "$A_{ox}$",
        "\\caption{Parameters",
        "\\label{tab:table1}");
  }

  @Test
  void allElseStaysText() {
    for (String text :
        List.of(
            "$",
            "$5 or $10",
            "US$ and A$",
            "$$x$$",
            "$\\input{f}$",
            "$\\write18{ls}$",
            "$\\href{a}{b}$",
            "$x_1_2$",
            "${x$",
            "$x}$",
            "$a%b$",
            "$^^5cinput$",
            "$" + "{".repeat(900) + "$")) {
      assertEquals(text, Label.of(text).plain());
      assertFalse(Label.of(text).latex().matches(".*(?<!\\\\)\\$.*"), text);
    }
  }

  @Test
  @Tag("slow")
  void randomTablesFitAnArticleAtEachSize() throws Exception {
    Random random = new Random(14);
    StringBuilder tables = new StringBuilder();
    for (int n = 0; n < 40; n++) {
      int columns = 1 + random.nextInt(n % 4 == 0 ? 16 : 7);
      long kinds = random.nextLong();
      List<List<Object>> rows = new ArrayList<>();
      for (int i = random.nextInt(n % 5 == 0 ? 90 : 8); i > 0; i--) {
        rows.add(
            IntStream.range(0, columns)
                .<Object>mapToObj(j -> (kinds >> j & 1) == 0 ? words(random, 6) : number(random))
                .toList());
      }
      var headings = IntStream.range(0, columns).mapToObj(j -> words(random, 3) + " " + j).toList();
      tables.append(TableText.latex(Tables.of(words(random, 12), headings, rows), "t" + n));
      tables.append("\\clearpage\n");
    }
    for (String size : List.of("10pt", "11pt", "12pt")) {
      assertEquals(List.of(), faults(size, tables.toString()), size);
    }
  }

  @Test
  @Tag("slow")
  void everyCharacterCompiles() throws Exception {
    // Latin, Greek and Cyrillic; punctuation and symbols; a few ideographs, italics and emoji.
    int[][] ranges = {
      {0xA0, 0x45F},
      {0x1D00, 0x2335},
      {0x2600, 0x2620},
      {0x4E00, 0x4E10},
      {0xFB00, 0xFB06},
      {0xFF01, 0xFF5E},
      {0x1D400, 0x1D4D0},
      {0x1F600, 0x1F605}
    };
    List<List<String>> rows = new ArrayList<>();
    for (int[] range : ranges) {
      for (int c = range[0]; c <= range[1]; c++) {
        String text = Character.toString(c);
        rows.add(
            List.of(text, "a" + text + "b", "$x_{" + text + "} " + text + "$", text + "\u0302"));
      }
    }
    Table table = Tables.of("ę Þ Đ ϕ ж", List.of("ą", "«b»", "ϵ", "∆ ☺"), rows);
    // Columns are as wide as the real characters, which a stand-in may exceed.
    var faults = faults("10pt", TableText.latex(table, "t"));
    assertEquals(List.of(), faults.stream().filter(line -> !line.startsWith("Overfull")).toList());
  }

  @Test
  void latinAndGreekAreSetAsThemselvesAndOnlyTheRestIsStoodInFor() throws Exception {
    String letters =
        "ę Þ Đ ϕ ϵ ∆ Łódź Ærø Dvořák Erdős Şişli Ștefan Việt Αλφα ά ς ⊂ ⇒ ½ ⅓ ﬁ 𝑥 σ\u0302";
    assertEquals("", LatexCharacters.missing(Label.of(letters).latex()));
    assertEquals(
        "$\\phi$ $\\epsilon$ $\\Delta$ \\v{r} $\\acute{\\alpha}$ $\\hat{\\sigma}$ \\d{\\^{e}} \\={\\i}",
        Label.of("ϕ ϵ ∆ ř ά σ\u0302 ệ ī").latex());
    Table table = Tables.of("", List.of("name"), List.of(List.of(letters), List.of("Mosħa ж")));
    assertEquals(List.of(), faults("10pt", TableText.latex(table, "t")));
    try (var pdf = Loader.loadPDF(folder.resolve("all.pdf").toFile())) {
      assertMentions(new PDFTextStripper().getText(pdf), "Mosha [U+0436]");
    }
  }

  @Test
  void decimalPointsAreInLineOnThePage() throws Exception {
    Table table =
        Tables.of(
            "",
            List.of("x"),
            List.of(List.of(-1234.5), List.of(0.125), List.of(2.5e-12), List.of(3.25e30)));
    assertEquals(List.of(), faults("10pt", TableText.latex(table, "t")));
    List<Float> points = new ArrayList<>();
    try (var pdf = Loader.loadPDF(folder.resolve("all.pdf").toFile())) {
      new PDFTextStripper() {
        @Override
        protected void processTextPosition(TextPosition letter) {
          if (letter.getUnicode().equals(".")) {
            points.add(letter.getX());
          }
        }
      }.getText(pdf);
    }
    assertEquals(4, points.size());
    assertTrue(points.stream().allMatch(x -> Math.abs(x - points.get(0)) < 0.1), points.toString());
  }

  private static String words(Random random, int most) {
    return random
        .ints(1 + random.nextInt(most), 0, WORDS.length)
        .mapToObj(k -> WORDS[k])
        .collect(Collectors.joining(" "));
  }

  private static double number(Random random) {
    return random.nextInt(9) == 0
        ? Double.NaN
        : random.nextGaussian() * Math.pow(10, random.nextInt(24) - 12);
  }

  private List<String> faults(String size, String body) throws Exception {
    Files.writeString(
        folder.resolve("all.tex"),
        "\\documentclass[%s]{article}\\IfFileExists{booktabs.sty}{\\usepackage{booktabs}}{}\\begin{document}%n%s\\end{document}"
            .formatted(size, body));
    var latex =
        new ProcessBuilder("pdflatex", "-interaction=batchmode", "-no-shell-escape", "all.tex");
    try {
      latex
          .directory(folder.toFile())
          .redirectOutput(ProcessBuilder.Redirect.DISCARD)
          .start()
          .waitFor();
    } catch (IOException e) {
      abort("TeX is not installed");
    }
    return Files.readAllLines(folder.resolve("all.log"), StandardCharsets.ISO_8859_1).stream()
        .filter(line -> line.matches("(!|Overfull|Missing character|.*too large).*"))
        .toList();
  }
}
