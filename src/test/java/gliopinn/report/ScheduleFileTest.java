package gliopinn.report;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import gliopinn.Fixtures;
import gliopinn.control.Descent;
import gliopinn.control.Result;
import gliopinn.control.Schedule;
import gliopinn.control.Simulation;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScheduleFileTest {
  @TempDir Path folder;

  private Schedule read(String text, String charset) throws Exception {
    return ScheduleFile.read(
        Files.writeString(folder.resolve("plan.csv"), text, Charset.forName(charset)), PAPER);
  }

  private static void assertIsThePlan(Schedule schedule) {
    assertArrayEquals(new double[] {0, 1.25, 2}, schedule.times());
    assertArrayEquals(new double[] {0, 0.5, 1}, schedule.values(0));
    assertArrayEquals(new double[] {1, 0.25, 0}, schedule.values(1));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"clean.csv", "excel-semicolons.csv", "titled-reordered.csv", "unicode-text.txt"})
  void theSampleFilesHaveOneCost(String name) {
    Schedule schedule =
        ScheduleFile.read(Fixtures.RESOURCES.resolve("schedules").resolve(name), PAPER);
    assertEquals(38.159817, Simulation.classical().run(PAPER, schedule).cost(), 1e-6);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "t,c,s\r0,0,1\r1.25,.5,0.25\r2,1,0",
        "sep=;\nT;C;S\n0;0;1\n1,250;0,500;0,250\n\n;;\n2;1;0\n",
        "t,c,s\n\"0\",\"0\",\"1\"\n\"1,25\",\"0,5\",\"0,25\"\n\"2\",\"1\",\"0\"\n",
        ",t,c,s\n0,0.0,0.0,1.0\n1,1.25,0.5,0.25\n2,2.0,1.0,0.0\n",
        "\"\",\"t\",\"c\",\"s\"\n\"1\",0,0,1\n\"2\",1.25,0.5,0.25\n\"3\",2,1,0\n",
        "\"t\" \"c\" \"s\"\n\"1\" 0 0 1\n\"2\" 1.25 0.5 0.25\n\"3\" 2 1 0\n",
        "\"t\"\t\"c\"\t\"s\"\n\"4\"\t0\t0\t1\n\"9\"\t1.25\t0.5\t0.25\n\"10\"\t2\t1\t0\n",
        "      t    c     s\n0  0.00  0.0  1.00\n1  1.25  0.5  0.25\n2  2.00  1.0  0.00\n",
        "# t c s\n0.0e+00 0.0e+00 1.0e+00\n1.25e+00 5.0e-01 2.5e-01\n2.0e+00 1.0e+00 0.0e+00\n",
        "# t,c,s\n0 0 1\n1.25 0.5 0.25\n# a comment\n2 1 0\n",
        "# t c s\n0,0,1\n1.25,0.5,0.25\n2,1,0\n",
        "A 5\" plan of c and s over time\n\nnote,s,TIME (days),c,\n\"one,\ntwo\",1,0,0,\n#2,0.25,1.25,0.5,\n,0,2,1\n",
        "Columns: t, c, s\nt,c,s\n0,0,1\n1.25,0.5,0.25\n2,1,0\n",
        "'t'|'c'|'s'\n0 | 0 | 1\n1.25 | 0.5 | 0.25\n2 | 1 | 0\n"
      })
  void readsWhatPeopleSave(String text) throws Exception {
    assertIsThePlan(read(text, "UTF-8"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "UTF-8",
        "UTF-16",
        "UTF-16LE",
        "UTF-16BE",
        "UTF-32LE",
        "UTF-32BE",
        "windows-1252",
        "x-MacRoman"
      })
  void readsEveryUsualEncoding(String charset) throws Exception {
    assertIsThePlan(
        read("Plan für März\r\nt\tc\ts\r\n0\t0\t1\r\n1,25\t0,5\t0,25\r\n2\t1\t0\r\n", charset));
  }

  private static Schedule workbook(String name) {
    return ScheduleFile.read(
        Fixtures.RESOURCES.resolve("schedules").resolve(name + ".xlsx"), PAPER);
  }

  /** The workbooks were written by openpyxl and by XlsxWriter. */
  @Test
  void readsWorkbooks() {
    assertIsThePlan(workbook("plain"));
    assertIsThePlan(workbook("laid-out"));
    assertRefused(() -> workbook("two-plans"), "ambiguous", "[A, B]");
    assertRefused(() -> workbook("clock"), "sheet Plan, row 4: t is a date or a time of day");
    assertIsThePlan(workbook("uncomputed"));
    assertRefused(() -> workbook("error"), "row 3: c = '#DIV/0!'");
  }

  @Test
  void refusesAnArchiveThatUnpacksToTooMuch() throws Exception {
    Path file = folder.resolve("plan.xlsx");
    try (var zip = new ZipOutputStream(Files.newOutputStream(file))) {
      zip.putNextEntry(new ZipEntry("xl/sharedStrings.xml"));
      zip.write(new byte[65 << 20]);
    }
    assertRefused(() -> ScheduleFile.read(file, PAPER), "64 MiB");
  }

  @Test
  void aRepeatedTimeIsAJump() throws Exception {
    Schedule step = read("t,c,s\n0,0,0\n1.3,0,0\n1.3,1,0\n2,1,0\n", "UTF-8");
    assertEquals(0, step.at(1.3 - 1e-12)[0]);
    assertEquals(1, step.at(1.3)[0]);
    assertEquals(0.7, step.dose(0), 1e-15);
  }

  static Stream<Arguments> faults() {
    return Stream.of(
        Arguments.of(" \n", "is empty"),
        Arguments.of("t,c,s\n", "line 1: there are no rows"),
        Arguments.of("0,0,0\n2,0,0\n", "line 1: there is no header"),
        Arguments.of("plan\nt,c\n0,0\n2,0\n", "line 2: the header has no column s"),
        Arguments.of(
            "t,c,C,s\n0,0,0,0\n2,0,0,0\n", "line 1: the header has more than one column c"),
        Arguments.of("t,c,s\n0,0,0\n\n1,,0\n2,0,0\n", "line 4: the value of c is missing"),
        Arguments.of("t,c,s\n0,0,0\n1,0\n2,0,0\n", "line 3: the value of s is missing"),
        Arguments.of("t,c,s\n0,0,0\n#N/A,0,0\n2,0,0\n", "line 3: the value of t is missing"),
        Arguments.of("t,c,s\n0,0,0\n####,0,0\n2,0,0\n", "line 3: t = '####' is not a plain number"),
        Arguments.of("t c s x\n0 0 0 0\n1 0 1\n2 0 0 0\n", "line 3: a value is missing"),
        Arguments.of("t,c,s\n0,NaN,0\n2,0,0\n", "line 2: the value of c is missing"),
        Arguments.of("t,c,s\n0,0,0\n1.5,0,0\n1,0,0\n2,0,0\n", "line 4: times are out of order"),
        Arguments.of(
            "t,c,s\n0,0,0\n1,0,0\n1,1,0\n1,0,0\n2,0,0\n", "line 5: t = 1 comes three times"),
        Arguments.of("t,c,s\n0.1,0,0\n2,0,0\n", "line 2: the schedule starts at t = 0.1"),
        Arguments.of(
            "t,c,s\n0,0,0\n1.9,0,0\n", "line 3: the schedule ends at t = 1.9, before T = 2"),
        Arguments.of("t,c,s\n0,0,0\n2,0,1.5\n", "line 3: s = 1.5 is outside its bounds"),
        Arguments.of("t,c,s\n0,0,0\n2,50%,0\n", "line 3: c = '50%' is not a plain number"),
        Arguments.of("t,c,s\n0,0,0\n2,0,5,0\n", "line 3: the row is ambiguous"),
        Arguments.of("t,c,s,note\n0,0,0\n1,0,1,0\n2,0,0\n", "line 3: the row is ambiguous"),
        Arguments.of("t;c;s\n0;0;0\n2,000;0;0\n", "line 3: t = '2,000' is ambiguous"),
        Arguments.of("t;c;s\n0;0,5;0\n2;0.5;0\n", "line 3: c = '0.5' is ambiguous"),
        Arguments.of("t,c,s\n0,0,0\n\"2,0,0\n", "line 3: a quotation mark"),
        Arguments.of("PK\3\4abc", "not a text file"));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void namesTheFileTheLineAndTheCause(String text, String cause) {
    assertRefused(() -> read(text, "UTF-8"), "plan.csv", cause);
  }

  @Test
  void refusesMissingAndHugeFiles() throws Exception {
    Path file = folder.resolve("huge.csv");
    assertRefused(() -> ScheduleFile.read(file, PAPER), "huge.csv does not exist");
    try (var sparse = new RandomAccessFile(file.toFile(), "rw")) {
      sparse.setLength(65 << 20);
    }
    assertRefused(() -> ScheduleFile.read(file, PAPER), "64 MiB");
    assertRefused(
        () -> read("t,c,s\n" + "0,0,0\n".repeat(100_002), "UTF-8"), "more rows than the limit");
  }

  @Test
  void aPulseBetweenNodesCountsAndTooMuchIsAWarning() throws Exception {
    Schedule pulse = read("t,c,s\n0,0,0\n1.001,0,0\n1.002,1,0\n1.003,0,0\n2,0,0\n", "UTF-8");
    var doseAlone =
        PAPER.with("k1", 0).with("k2", 0).with("l1", 0).with("l2", 0).withDoseBudget(1e-4);
    Result result = Simulation.classical().run(doseAlone, pulse);
    assertEquals(1e-3, result.cost(), 1e-15);
    assertMentions(result.warnings().toString(), "over its budget");
  }

  @Test
  void ourOwnTrajectoryReadsBack() {
    Result best = Descent.converged().storedIn(folder).solve(PAPER);
    Schedule back = ScheduleFile.read(folder.resolve("trajectory.csv"), PAPER);
    assertEquals(best.cost(), Simulation.classical().run(PAPER, back).cost(), 1e-12);
  }
}
