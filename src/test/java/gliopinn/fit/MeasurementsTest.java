package gliopinn.fit;

import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import gliopinn.control.Problem;
import gliopinn.ode.SolveException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

class MeasurementsTest {
  /** y = Dose·v·t, so v = Σty / (Dose·Σt²). */
  private static final Problem LINE =
      Problem.parse(
          "y' = Dose*v; z' = 1; y(0) = 0; z(0) = 0; σ = 2*y; v = 1; Dose = 1; Dose > 0; T = 4");

  private static final Fitting SLOPE = Fitting.of("v");

  @TempDir Path folder;

  private Measurements file(String rows) throws IOException {
    return Measurements.in(Files.writeString(folder.resolve("data.csv"), rows.replace('/', '\n')));
  }

  /** Each holds y = 2.5, 4 and 6.5 at t = 1, 2 and 3. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "t,y/1,2.5/2,4/3,6.5",
        "Y;Time (days)/6,5;3/2,5;1/4;2",
        "T,Y/1,2.5/2,4/3,6.5",
        "Time,T,y/1,3,2.5/2,3,4/3,3,6.5",
        "A study of y over time/ /t,y,z,note/1,2.5,,a/2,4,NA,b/2.5,NaN,.,c/3,6.5/,,,d",
        "mouse t y/A1 1 2.5/A1 2 4/A1 3 6.5",
        "t,y,dose/1,2.5,1/2,4,/3,6.5,1",
        "\"\",\"t\",\"y\"/\"1\",1,2.5/\"2\",2,4/\"3\",3,6.5"
      })
  void readsFilesAsPeopleSaveThem(String rows) throws IOException {
    Fit fit = SLOPE.solve(LINE, file(rows));
    assertEquals(30.0 / 14, fit.estimate("v").value(), 1e-10);
    assertEquals(3, fit.used());
  }

  @Test
  void countsWhatItUsedAndNamesWhatItDidNot() throws IOException {
    Fit fit = SLOPE.solve(LINE, file("t,y,sigma,yy,Dose/1,4,,0,2/1,NA,8,0,2/2,8,16,0,2"));
    assertEquals(2, fit.estimate("v").value(), 1e-10);
    assertEquals(
        List.of(4, 2, List.of("yy")), List.of(fit.used(), fit.missing(), fit.unusedColumns()));
    assertMentions(fit.toString(), "4 measurements used, 2 missing", "Dose = 2");
  }

  @Test
  void theOrderOfTheRowsChangesNothing() throws IOException {
    Random random = new Random(3);
    List<String> rows = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      rows.add(i % 5 + "," + (i % 5 + random.nextGaussian()));
    }
    Fit first = SLOPE.solve(LINE, file("t,y/" + String.join("/", rows)));
    Collections.shuffle(rows, random);
    assertEquals(
        first.estimates(), SLOPE.solve(LINE, file("t,y/" + String.join("/", rows))).estimates());
  }

  @Test
  void takesColumnsByOtherHeadings() throws IOException {
    Measurements data = file("time,day,z,size (mm),size (cm),mg/9,1,0,4,1,2/9,2,0,8,1,2");
    Measurements named =
        data.withColumn("t", "day").withColumn("y", "size (mm)").withColumn("Dose", "MG");
    assertEquals(2, SLOPE.solve(LINE, named).estimate("v").value(), 1e-10);
    assertEquals(
        2,
        SLOPE.solve(LINE, file("t,z/1,4/2,8").withColumn("sigma", "z")).estimate("v").value(),
        1e-10);
    assertRefused(() -> SLOPE.solve(LINE, data.withColumn("yy", "z")), "Did you mean y?");
    assertRefused(() -> named.withColumn("t", "time"), "two columns");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ABSOLUTE|day,y/1,2/2,4|line 1: the header has no column t|--column",
        "ABSOLUTE|t,size/1,2/2,4|line 1: the header has no column|y, z, σ",
        "ABSOLUTE|t,Dose/1,2/2,2|line 1: no column is one of the states|--column y=",
        "ABSOLUTE|t,y,y/1,2,3/2,4,5|line 1|more than one column y",
        "ABSOLUTE|t,y/1,2/,4/3,6|line 3|t is missing",
        "ABSOLUTE|t,y/1,2/2,<0.5/3,6|line 3|below the limit of detection",
        "ABSOLUTE|t,y/1,2/2,BLQ/3,6|line 3|below the limit of detection",
        "ABSOLUTE|t,y/1,2/2,5 mg/3,6|line 3|not a plain number",
        "ABSOLUTE|t,y,EVID/1,2,1/2,4,0/3,6,0|line 1|dose 10 into",
        "ABSOLUTE|t,y,mdv/1,2,1/2,4,0/3,6,0|line 1|table of events",
        "ABSOLUTE|t,y,CENS/1,2,1/2,4,0/3,6,0|line 1|limit of detection",
        "ABSOLUTE|t,y/1,2/-2,4/3,6|line 3|before 0",
        "ABSOLUTE|t,y/1,2/2,4/30,6|line 4|after the horizon T = 4",
        "ABSOLUTE|t,y/1,2/2,NA|line 1|too few measurements: 1",
        "ABSOLUTE|t,y,Dose/1,2,1/2,4,3|line 3|Dose changes from 1 to 3",
        "ABSOLUTE|t,y,Dose/1,2,/2,4,|line 2|Dose is missing",
        "ABSOLUTE|t,y,Dose/1,2,0/2,4,0|line 2|Dose must be above 0",
        "LOG|t,y/1,2/2,0/3,6|line 3|log error cannot take",
        "LOG|t,y/1,2/2,4/3,-6|line 4|log error cannot take",
        "RELATIVE|t,y/1,0.0/2,4/3,6|line 2|relative error cannot take"
      })
  void refusesByTheLine(Residual kind, String rows, String where, String why) throws IOException {
    Measurements data = file(rows);
    assertRefused(() -> SLOPE.withError(kind).solve(LINE, data), "data.csv, " + where, why);
  }

  @Test
  void oneSubjectsFailureLosesNoOther() throws IOException {
    Measurements data =
        file("id,t,y,Dose/b,1,4,2/few,1,1,1/a,1,3,1/b,2,8,2/a,2,6,1/zero,0,1,1/zero,1,1,1")
            .by("id");
    List<Fit> fits = SLOPE.withError(Residual.LOG).solveEach(LINE, data);
    assertEquals(List.of("b", "few", "a", "zero"), fits.stream().map(Fit::group).toList());
    assertEquals(2, fits.get(0).estimate("v").value(), 1e-9);
    assertEquals(2, fits.get(0).problem().get("Dose"));
    assertEquals(3, fits.get(2).estimate("v").value(), 1e-9);
    assertFalse(fits.get(1).succeeded() || fits.get(3).succeeded());
    assertMentions(fits.get(1).warnings().get(0), "too few");
    assertMentions(
        assertThrows(SolveException.class, fits.get(3)::problem).getMessage(),
        "subject zero",
        "y = 0 at t = 0");
    assertRefused(
        () -> SLOPE.solveEach(LINE, file("id,t,y/a,1,2/b,1,2").by("id")), "subject a", "too few");
    assertRefused(
        () -> SLOPE.solveEach(LINE, file("id,t,y/a,1,2/,2,4").by("id")), "line 3", "no id");
  }

  @Test
  void subjectsCanShareTheirEstimates() {
    Table table =
        Table.create(
            DoubleColumn.create("t", 1, 2, 1, 3, 4),
            DoubleColumn.create("y", 2.5, 4, 6, 18.5, Double.NaN),
            IntColumn.create("Dose", 1, 1, 3, 3, 3));
    Measurements data = Measurements.in(table).by("Dose");
    Fit fit = SLOPE.solve(LINE, data);
    assertEquals((2.5 + 8 + 18 + 166.5) / (1 + 4 + 9 + 81), fit.estimate("v").value(), 1e-10);
    assertEquals(List.of("1", "3"), fit.curves().stream().map(Curve::subject).toList());
    assertEquals(1, fit.missing());
    assertRefused(() -> Fitting.of("Dose").solve(LINE, data), "cannot share");
    assertRefused(() -> SLOPE.solve(LINE, Measurements.in(table)), "the table, row 3", "--by");
  }
}
