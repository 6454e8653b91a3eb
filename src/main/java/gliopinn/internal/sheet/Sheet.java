package gliopinn.internal.sheet;

import gliopinn.internal.Check;
import gliopinn.internal.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The wanted columns of a user's table. Rows and columns count from 0, columns as asked for. */
public final class Sheet {
  private final Layout layout;
  private final Decimals decimals;

  private Sheet(Layout layout) {
    this.layout = layout;
    decimals = new Decimals(layout);
  }

  /** Reads the columns with these names; the first is time. There is at least one row. */
  public static Sheet read(Path file, List<String> names) {
    if (Workbook.isOne(file)) {
      return new Sheet(inWorkbook(file, names));
    }
    String text = TextFile.read(file, Check.MAX_FILE_BYTES >> 20, "CSV, or as an .xlsx workbook");
    Check.that(!text.isBlank(), file + " is empty");
    return new Sheet(new Layout(file + ", line ", names).read(text));
  }

  /** The one sheet that has the header. */
  private static Layout inWorkbook(Path file, List<String> names) {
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

  /** A cell as it was typed. */
  public String text(int row, int column) {
    return layout.rows.get(row).cells().get(column);
  }

  /** A cell's number. One that is missing, or could be read in two ways, is refused. */
  public double number(int row, int column) {
    return decimals.parse(layout.rows.get(row), column);
  }

  /** An error that names the file and this row's line in it. */
  public IllegalArgumentException error(int row, String cause) {
    return layout.error(layout.rows.get(row).line(), cause);
  }
}
