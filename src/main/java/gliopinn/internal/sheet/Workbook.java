package gliopinn.internal.sheet;

import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.poi.openxml4j.exceptions.InvalidFormatException;
import org.apache.poi.openxml4j.opc.OPCPackage;
import org.apache.poi.openxml4j.opc.PackageAccess;
import org.apache.poi.openxml4j.opc.PackageRelationshipTypes;
import org.apache.poi.ss.usermodel.Cell;
import org.apache.poi.ss.usermodel.Row;
import org.apache.poi.ss.usermodel.SheetVisibility;
import org.apache.poi.xssf.usermodel.XSSFCell;
import org.apache.poi.xssf.usermodel.XSSFSheet;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;

/**
 * The sheets of an .xlsx workbook as tab-separated text, with a line for each row. Apache POI takes
 * a second to load, so nothing else refers to it.
 */
final class Workbook {
  /** Bounds the text of a sheet whose few cells are spread over many rows and columns. */
  private static final long MAX_CELLS = 20_000_000;

  /** A visible sheet, and the numbers of its hidden rows, from 1. */
  record Page(String name, String text, Set<Integer> hidden) {}

  private Workbook() {}

  /** The visible sheets that are not empty. */
  static List<Page> read(Path file) {
    List<Page> pages = new ArrayList<>();
    String refusal;
    try {
      refusal =
          isTooLarge(file)
              ? "holds more than the limit of " + (Check.MAX_FILE_BYTES >> 20) + " MiB"
              : readPages(file, pages);
    } catch (IOException | InvalidFormatException | RuntimeException e) { // POI throws many types.
      refusal = "is not a text file or a whole .xlsx workbook; save it as one, or as CSV";
    }
    Check.that(refusal.isEmpty(), file + " " + refusal);
    pages.removeIf(page -> page.text.isBlank());
    Check.that(!pages.isEmpty(), file + " is empty");
    return pages;
  }

  /** Measures by unpacking, since an archive may understate its sizes. */
  private static boolean isTooLarge(Path file) throws IOException {
    long left = Check.MAX_FILE_BYTES;
    try (ZipFile zip = new ZipFile(file.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        try (InputStream in = zip.getInputStream(entry)) {
          left -= left < 0 ? 0 : in.skip(left + 1);
        }
      }
    }
    return left < 0;
  }

  /** Adds the pages, and returns why they cannot be read, if there is a reason. */
  private static String readPages(Path file, List<Page> pages)
      throws IOException, InvalidFormatException {
    try (OPCPackage parts = OPCPackage.open(file.toFile(), PackageAccess.READ)) {
      if (!parts.getRelationshipsByType(PackageRelationshipTypes.STRICT_CORE_DOCUMENT).isEmpty()) {
        return "is in the Strict Open XML form, which cannot be read; save it as an ordinary .xlsx"
            + " workbook, or as CSV";
      }
      XSSFWorkbook book = new XSSFWorkbook(parts);
      CellText cells = new CellText(book);
      for (int k = 0; k < book.getNumberOfSheets(); k++) {
        XSSFSheet sheet = book.getSheetAt(k);
        if (book.getSheetVisibility(k) == SheetVisibility.VISIBLE && !add(sheet, cells, pages)) {
          return "has too many rows and columns in its sheet " + sheet.getSheetName();
        }
      }
    }
    return "";
  }

  /** Adds a sheet without its empty columns; false if it is too large. */
  private static boolean add(XSSFSheet sheet, CellText cells, List<Page> pages) {
    Map<Integer, Map<Integer, String>> rows = new TreeMap<>();
    Set<Integer> columns = new TreeSet<>();
    Set<Integer> hidden = new HashSet<>();
    for (Row row : sheet) {
      for (Cell cell : row) {
        String text = cells.of((XSSFCell) cell);
        if (!text.isEmpty()) {
          rows.computeIfAbsent(row.getRowNum() + 1, line -> new TreeMap<>())
              .put(cell.getColumnIndex(), text);
          columns.add(cell.getColumnIndex());
        }
      }
      if (row.getZeroHeight() || (row.getHeight() == 0 && sheet.getDefaultRowHeight() > 0)) {
        hidden.add(row.getRowNum() + 1);
      }
    }
    if ((long) rows.size() * columns.size() > MAX_CELLS) {
      return false;
    }
    StringBuilder text = new StringBuilder();
    int line = 1;
    for (var row : rows.entrySet()) {
      text.append("\n".repeat(row.getKey() - line))
          .append(Lists.join(columns, "\t", j -> row.getValue().getOrDefault(j, "")));
      line = row.getKey();
    }
    pages.add(new Page(sheet.getSheetName(), text.toString(), hidden));
    return true;
  }
}
