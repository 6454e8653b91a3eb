package gliopinn.fit;

import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;

import gliopinn.control.Problem;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One table of measurements, saved in many ways. The estimates are SciPy's. */
class SavedFilesTest {
  private static final Problem DECAY = Samples.model("decay");
  private static final Fitting BOTH = Fitting.of("k", "x0");

  private static void assertIsTheCleanFit(Fit fit) {
    assertEquals(0.2004983, fit.estimate("k").value(), 1e-7);
    assertEquals(10.03165, fit.estimate("x0").value(), 1e-5);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "clean.csv",
        "uncalculated.xlsx",
        "no-values.xlsx",
        "no-styles.xlsx",
        "iso-dates.xlsx"
      })
  void givesTheCleanResult(String name) {
    assertIsTheCleanFit(BOTH.solve(DECAY, Samples.file("decay-" + name)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "temperature.csv|the header has no column t",
        "first-value.csv|no column but time",
        "potassium.csv|the column K may or may not be k",
        "events.csv|table of events",
        "below-limit.csv|line 8: x = '<0.1' is a value below the limit of detection",
        "hidden-row.xlsx|row 8: the row is hidden",
        "filtered.xlsx|row 2: the row is hidden or filtered out",
        "east-asian-dates.xlsx|row 2: t is a date",
        "strict.xlsx|Strict Open XML",
        "unknown-function.xlsx|uncalculated formula in B4",
        "volatile.xlsx|uncalculated formula in B4"
      })
  void isRefusedByItsCause(String name, String cause) {
    assertRefused(() -> BOTH.solve(DECAY, Samples.file("decay-" + name)), cause);
  }

  @Test
  void aHeadingThatIsGivenSettlesTheDoubt() {
    Fit fit = BOTH.solve(DECAY, Samples.file("decay-temperature.csv").withColumn("t", "hours"));
    assertIsTheCleanFit(fit);
    assertEquals(List.of("T (C)"), fit.unusedColumns());
    assertEquals(Map.of(), fit.matchedColumns());
    assertIsTheCleanFit(
        BOTH.solve(DECAY, Samples.file("decay-first-value.csv").withColumn("x", "level")));
    Measurements rate = Samples.file("decay-potassium.csv").withColumn("k", "K");
    assertEquals(4.1, Fitting.of("x0").solve(DECAY, rate).problem().get("k"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"subject-dates", "iso-dates"})
  void subjectsThatAreNamedByDatesStayApart(String name) {
    List<Fit> fits = BOTH.solveEach(DECAY, Samples.file("decay-" + name + ".xlsx").by("day"));
    assertEquals(List.of("2024-03-01", "2024-03-02"), fits.stream().map(Fit::group).toList());
  }
}
