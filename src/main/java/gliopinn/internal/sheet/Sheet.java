package gliopinn.internal.sheet;

import com.google.common.primitives.Ints;
import gliopinn.internal.Check;
import gliopinn.internal.Io;
import gliopinn.internal.Lists;
import gliopinn.internal.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The wanted columns of a user's table. Rows and columns count from 0, columns as asked for. */
public final class Sheet {
  /** How a workbook begins, whatever its name. */
  private static final String ZIP = "PK\3\4";

  private final TableParser table;
  private final NumberParser numbers;

  private Sheet(TableParser table) {
    this.table = table;
    numbers = new NumberParser(table);
  }

  /** Reads a file's columns. There is at least one row. */
  public static Sheet read(Path file, Headings names) {
    if (Io.beginning(file, ZIP.length()).equals(ZIP)) {
      return new Sheet(inWorkbook(file, names));
    }
    String text = TextFile.read(file, Check.MAX_FILE_BYTES >> 20, "CSV, or as an .xlsx workbook");
    Check.that(!text.isBlank(), file + " is empty");
    return new Sheet(new TableParser(file + ", line ", names).read(text));
  }

  /** Reads the columns of cells in memory. Errors call the table by the given name. */
  public static Sheet of(
      String name, List<String> header, List<List<String>> rows, Headings names) {
    return new Sheet(new TableParser(name + ", row ", names).take(header, rows));
  }

  /** The one sheet that has the header. */
  private static TableParser inWorkbook(Path file, Headings names) {
    Map<String, TableParser> found = new LinkedHashMap<>();
    List<IllegalArgumentException> misses = new ArrayList<>();
    for (Workbook.Page page : Workbook.read(file)) {
      TableParser table = new TableParser(file + ", sheet " + page.name() + ", row ", names);
      try {
        found.put(page.name(), table.read(page.text()));
        checkVisible(table, page.hidden());
      } catch (IllegalArgumentException e) {
        if (table.headerLine > 0) {
          throw e;
        }
        misses.add(e);
      }
    }
    Check.that(
        found.size() < 2,
        (file + " is ambiguous: the sheets " + found.keySet())
            + " all have the columns. Keep one, or hide the others");
    return found.values().stream().findFirst().orElseThrow(() -> misses.get(0));
  }

  private static void checkVisible(TableParser table, Set<Integer> hidden) {
    for (TableParser.Row row : table.rows) {
      if (hidden.contains(row.line()) && !row.cells().stream().allMatch(String::isEmpty)) {
        throw table.error(
            row.line(),
            "the row is hidden or filtered out, so it may or may not be meant to count. Show it, or"
                + " delete it");
      }
    }
  }

  public int rows() {
    return table.rows.size();
  }

  /** Whether a wanted column is there. One that is not has empty cells. */
  public boolean has(int column) {
    return table.columns[column] >= 0;
  }

  /** The heading of a wanted column as it was typed; empty if it is not there. */
  public String heading(int column) {
    return has(column) ? table.header.get(table.columns[column]) : "";
  }

  /** The headings of the columns that were not wanted. */
  public List<String> unused() {
    var unused = Lists.indices(table.header.size(), i -> !Ints.contains(table.columns, i));
    return Lists.filter(Lists.map(unused, table.header::get), heading -> !heading.isEmpty());
  }

  /** Whether a cell is empty, or says NA or the like. */
  public boolean isMissing(int row, int column) {
    return NumberParser.isMissing(text(row, column));
  }

  /** A cell as it was typed. */
  public String text(int row, int column) {
    return table.rows.get(row).cells().get(column);
  }

  /** A cell's number. One that is missing, or could be read in two ways, is refused. */
  public double number(int row, int column) {
    return numbers.parse(table.rows.get(row), column);
  }

  /** An error that names the file and the header's line in it. */
  public IllegalArgumentException headerError(String cause) {
    return table.error(table.headerLine, cause);
  }

  /** An error that names the file and this row's line in it. */
  public IllegalArgumentException error(int row, String cause) {
    return table.error(table.rows.get(row).line(), cause);
  }
}
