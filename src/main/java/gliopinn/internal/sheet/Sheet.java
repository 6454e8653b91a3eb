package gliopinn.internal.sheet;

import java.nio.file.Path;
import java.util.List;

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
    return new Sheet(Layout.read(file, names));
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
