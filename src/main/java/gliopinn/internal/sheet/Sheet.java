package gliopinn.internal.sheet;

import gliopinn.internal.Check;
import gliopinn.internal.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The wanted columns of a user's table. Rows and columns count from 0, columns as asked for. */
public final class Sheet {
  private final Layout layout;
  private final Decimals decimals;

  private Sheet(Layout layout) {
    this.layout = layout;
    decimals = new Decimals(layout);
  }

  /** Reads a file's columns. There is at least one row. */
  public static Sheet read(Path file, Headings names) {
    if (Workbook.isOne(file)) {
      return new Sheet(inWorkbook(file, names));
    }
    String text = TextFile.read(file, Check.MAX_FILE_BYTES >> 20, "CSV, or as an .xlsx workbook");
    Check.that(!text.isBlank(), file + " is empty");
    return new Sheet(new Layout(file + ", line ", names).read(text));
  }

  /** The same of cells in memory, under a name for errors. */
  public static Sheet of(
      String name, List<String> header, List<List<String>> rows, Headings names) {
    return new Sheet(new Layout(name + ", row ", names).take(header, rows));
  }

  /** The one sheet that has the header. */
  private static Layout inWorkbook(Path file, Headings names) {
    Map<String, Layout> found = new LinkedHashMap<>();
    List<IllegalArgumentException> misses = new ArrayList<>();
    Workbook.read(file)
        .forEach(
            (name, text) -> {
              Layout layout = new Layout(file + ", sheet " + name + ", row ", names);
              try {
                found.put(name, layout.read(text));
              } catch (IllegalArgumentException e) {
                if (layout.headerLine > 0) {
                  throw e;
                }
                misses.add(e);
              }
            });
    Check.that(
        found.size() < 2,
        file
            + " is ambiguous: the sheets "
            + found.keySet()
            + " all have the columns. Keep one, or hide the others");
    return found.values().stream().findFirst().orElseThrow(() -> misses.get(0));
  }

  public int rows() {
    return layout.rows.size();
  }

  /** Whether a wanted column is there. One that is not has empty cells. */
  public boolean has(int column) {
    return layout.columns[column] >= 0;
  }

  /** The headings of the columns that were not wanted. */
  public List<String> unused() {
    return IntStream.range(0, layout.header.size())
        .filter(i -> Arrays.stream(layout.columns).noneMatch(used -> used == i))
        .mapToObj(layout.header::get)
        .filter(heading -> !heading.isEmpty())
        .toList();
  }

  /** Whether a cell is empty, or says NA or the like. */
  public boolean isMissing(int row, int column) {
    return Decimals.isMissing(text(row, column));
  }

  /** A cell as it was typed. */
  public String text(int row, int column) {
    return layout.rows.get(row).cells().get(column);
  }

  /** A cell's number. One that is missing, or could be read in two ways, is refused. */
  public double number(int row, int column) {
    return decimals.parse(layout.rows.get(row), column);
  }

  /** An error that names the file and the header's line in it. */
  public IllegalArgumentException headerError(String cause) {
    return layout.error(layout.headerLine, cause);
  }

  /** An error that names the file and this row's line in it. */
  public IllegalArgumentException error(int row, String cause) {
    return layout.error(layout.rows.get(row).line(), cause);
  }
}
