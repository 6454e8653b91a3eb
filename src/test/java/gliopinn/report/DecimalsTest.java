package gliopinn.report;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;

import gliopinn.control.Descent;
import gliopinn.control.Result;
import gliopinn.internal.display.TableText;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

class DecimalsTest {
  private static Table column(Stream<?> cells) {
    return Tables.of("", List.of("value"), cells.map(List::of).toList());
  }

  private static Table numbers(String cells) {
    return column(Stream.of(cells.split(" ")).map(Double::valueOf));
  }

  private static String shown(Table table) {
    return String.join(" ", TableText.plain(table).lines().skip(2).toList());
  }

  @ParameterizedTest
  @CsvSource({
    "0 0.1 1, 0.0 0.1 1.0",
    "0.19603994 1.0307413, 0.1960399 1.0307413",
    "15.45008 -9.123456789 NaN 0, 15.450080 -9.123457  0.000000",
    "1 20 300 Infinity, 1 20 300 Infinity",
    "0.001 0.01 10, 0.001 0.010 10.000",
    "0.00123 0.0456 3.21, 0.00123 0.0456 3.21",
    "0.1389 1.07 0.00912, 0.1389 1.07 0.00912",
    "-136 -98.7, -136 -98.7",
    "1234.5678 0.00012345678, 1234.5678 0.00012345678",
    "1e-7 0.5, 1e-7 0.5"
  })
  void aColumnHasLikeDecimalsUnlessThatLosesOrInventsDigits(String values, String expected) {
    assertEquals(expected, shown(numbers(values)));
  }

  @Test
  void everyNumberKeepsThreeDigitsAtLeast() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 300; trial++) {
      double scale = Math.pow(10, random.nextInt(-5, 9));
      double[] values =
          random.doubles(4, -3, 3).map(e -> Math.copySign(scale * Math.pow(10, e), e)).toArray();
      String[] cells = shown(column(Arrays.stream(values).boxed())).split(" ");
      for (int i = 0; i < values.length; i++) {
        assertEquals(1, Double.parseDouble(cells[i]) / values[i], 5e-3, cells[i]);
      }
    }
  }

  @Test
  void decimalsThatAreSetStayWithTheirColumnAndOutOfTheCsv() {
    Table given = numbers("-28.42 -0.0001 1.0005").addColumns(IntColumn.create("k", 3, 2, 1));
    Table set = Tables.withDecimals(given, 3, "value");
    assertEquals("-28.420 0.000 1.001", shown(set.selectColumns("value")));
    assertEquals("1.001 | 1 0.000 | 2", shown(set.sortOn("k").first(2)));
    assertEquals("-28.4 | 3.0", shown(Tables.withDecimals(given, 1).first(1)));
    assertEquals("-28.42 | 3", shown(given.first(1)));
    assertEquals(Tables.csv(given), Tables.csv(set));
    assertMentions(TableText.html(set), "right\">−28.420<");
    assertMentions(TableText.latex(set, "t"), "$-28.420$");
    assertRefused(() -> Tables.withDecimals(given, 3, "valeu"), "Did you mean value");
    assertRefused(() -> Tables.withDecimals(given, -1), "decimals");
  }

  @Test
  void formattedNumbersAreNumbersAndOtherTextStaysText() {
    Table formatted = column(Stream.of("-28.420", "", "+1.50E+03"));
    assertMentions(TableText.html(formatted), "right\">−28.420<", "+1.50×10<sup>3</sup>");
    assertMentions(TableText.latex(formatted, "t"), "@{}r@{}", "$-28", "$+1.50{\\times}10^{3}$");
    assertEquals("value\n-28.420\n\n+1.50E+03\n", Tables.csv(formatted));
    Table mixed = column(Stream.of(-1.5, "2E3", "-2+3", "-1.0e1+A1"));
    assertMentions(TableText.html(mixed), "left\">−1.5<", ">2E3<", ">-2+3<");
    assertEquals("value\n-1.5\n2E3\n'-2+3\n'-1.0e1+A1\n", Tables.csv(mixed));
  }

  @Test
  void anOptimumIsNotPaddedBeyondTheDigitsThatHold() {
    Map<String, Result> runs = new LinkedHashMap<>();
    runs.put("free", Descent.converged().solve(PAPER));
    runs.put("capped", Descent.converged().solve(PAPER.withStatements("u <= 3")));
    assertEquals("15.034027 15.812", shown(Tables.results("", runs).selectColumns("J")));
  }
}
