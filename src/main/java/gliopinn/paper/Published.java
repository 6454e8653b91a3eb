package gliopinn.paper;

import gliopinn.internal.Check;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** The numbers that the paper reports, from the files of {@code data/published}. */
final class Published {
  private static final List<Map<String, String>> RESULTS = read("results.csv");
  private static final List<Map<String, String>> HISTORY = read("cost-history.csv");

  private Published() {}

  private static List<Map<String, String>> read(String name) {
    CSVFormat format = CSVFormat.DEFAULT.builder().setHeader().setSkipHeaderRecord(true).get();
    try (InputStream in = Objects.requireNonNull(Published.class.getResourceAsStream(name));
        CSVParser parser = CSVParser.parse(in, StandardCharsets.UTF_8, format)) {
      return parser.stream().map(CSVRecord::toMap).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** An entry of Tables 6 to 8, or NaN where the paper gives none. */
  static double value(String configuration, String start, String column) {
    return RESULTS.stream()
        .filter(row -> configuration.equals(row.get("solver") + row.get("windows")))
        .filter(row -> start.equals(row.get("start")))
        .map(row -> row.getOrDefault(column, ""))
        .filter(cell -> !cell.isEmpty())
        .mapToDouble(Double::parseDouble)
        .findAny()
        .orElse(Double.NaN);
  }

  /** The cost from the constant start, up to the iteration at which that run stopped. */
  static double[] history(String configuration) {
    double stop = value(configuration, "constant", "stop_iteration");
    Check.that(!Double.isNaN(stop), "the paper has no history for " + configuration);
    return HISTORY.stream()
        .limit((long) stop + 1)
        .mapToDouble(row -> Double.parseDouble(row.getOrDefault(configuration, "")))
        .toArray();
  }
}
