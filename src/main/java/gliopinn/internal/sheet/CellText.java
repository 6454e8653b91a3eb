package gliopinn.internal.sheet;

import com.google.common.collect.Streams;
import gliopinn.internal.Text;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import javax.xml.namespace.QName;
import org.apache.poi.ss.usermodel.CellType;
import org.apache.poi.ss.usermodel.CellValue;
import org.apache.poi.ss.usermodel.DateUtil;
import org.apache.poi.ss.usermodel.FormulaError;
import org.apache.poi.xssf.usermodel.XSSFCell;
import org.apache.poi.xssf.usermodel.XSSFFormulaEvaluator;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;
import org.apache.xmlbeans.XmlCursor;

/**
 * The cells of a workbook as text, with dates in ISO form. A formula counts by its saved value.
 * Programs that do not calculate save none, or 0, so those are calculated here.
 */
final class CellText {
  /**
   * The built-in formats of dates and times, with the East Asian and Thai ones, as pairs of ends.
   */
  private static final int[][] DATE_FORMATS = {{14, 22}, {27, 36}, {45, 47}, {50, 58}, {71, 81}};

  /** Functions that give another value each time. */
  private static final Pattern VOLATILE = Pattern.compile("(?i)\\b(RAND\\w*|NOW|TODAY)\\(");

  private final XSSFWorkbook book;
  private final XSSFFormulaEvaluator evaluator;

  /** Whether a spreadsheet seems to have calculated the formulas, so that a 0 may be a result. */
  private final boolean calculated;

  /** Whether any formula is volatile, so that a calculation would not give what the user saw. */
  private final boolean varies;

  CellText(XSSFWorkbook book) {
    this.book = book;
    evaluator = book.getCreationHelper().createFormulaEvaluator();
    List<XSSFCell> formulas =
        Streams.stream(book)
            .flatMap(Streams::stream)
            .flatMap(Streams::stream)
            .map(XSSFCell.class::cast)
            .filter(cell -> cell.getCTCell().isSetF())
            .toList();
    calculated =
        !book.getForceFormulaRecalculation()
            && formulas.stream().anyMatch(cell -> !isInDoubt(cell));
    varies =
        formulas.stream()
            .anyMatch(cell -> VOLATILE.matcher(cell.getCTCell().getF().getStringValue()).find());
  }

  private static String saved(XSSFCell cell) {
    return cell.getRawValue() == null ? "" : cell.getRawValue();
  }

  private static boolean isInDoubt(XSSFCell cell) {
    return saved(cell).matches("|0(\\.0*)?");
  }

  /** POI knows no cell of type d, which holds a date in ISO form. */
  private static String type(XSSFCell cell) {
    try (XmlCursor cursor = cell.getCTCell().newCursor()) {
      return String.valueOf(cursor.getAttributeText(new QName("t")));
    }
  }

  /** As a field of tab-separated text. */
  String of(XSSFCell cell) {
    String text = value(cell).replaceAll("[\\s\\xA0\\x{202F}]+", " ").replace('−', '-').strip();
    return text.contains("\"") ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }

  private String value(XSSFCell cell) {
    if (type(cell).equals("d")) {
      return saved(cell).replaceFirst("T00:00:00(\\.0*)?Z?$", "");
    }
    boolean formula = cell.getCellType() == CellType.FORMULA;
    if (formula
        && isInDoubt(cell)
        && !(calculated && (!saved(cell).isEmpty() || type(cell).equals("str")))) {
      return calculate(cell);
    }
    return switch (formula ? cell.getCachedFormulaResultType() : cell.getCellType()) {
      case NUMERIC -> number(cell, cell.getNumericCellValue());
      case STRING -> cell.getStringCellValue();
      case BOOLEAN -> String.valueOf(cell.getBooleanCellValue());
      default -> saved(cell);
    };
  }

  private String calculate(XSSFCell cell) {
    String refusal = NumberParser.UNCALCULATED + cell.getReference();
    try {
      CellValue value = varies ? null : evaluator.evaluate(cell);
      if (value == null) {
        return refusal;
      }
      return switch (value.getCellType()) {
        case NUMERIC -> number(cell, value.getNumberValue());
        case STRING -> value.getStringValue();
        case BOOLEAN -> String.valueOf(value.getBooleanValue());
        default -> value.getErrorValue() == FormulaError.NA.getCode() ? "#N/A" : refusal;
      };
    } catch (RuntimeException | StackOverflowError e) { // POI lacks some functions, and recurses.
      return refusal;
    }
  }

  /** A date's number would be a count of days. */
  private String number(XSSFCell cell, double value) {
    if (!isDate(cell)) {
      return Text.exact(value);
    }
    LocalDateTime date = DateUtil.getLocalDateTime(Math.abs(value), book.isDate1904());
    return String.valueOf(date).replaceFirst("T00:00$", "");
  }

  /** By a built-in format, or by the codes in a custom one. */
  private boolean isDate(XSSFCell cell) {
    var style = cell.getCellStyle();
    int id = style == null ? 0 : style.getDataFormat();
    String format =
        style == null || style.getDataFormatString() == null ? "" : style.getDataFormatString();
    String codes =
        format.replaceAll("\"[^\"]*\"|[\\\\_*].|\\[[^]]{3,}]|(?i)general|reserved-.*|standard", "");
    boolean builtIn = format.isEmpty() || format.startsWith("reserved-");
    return codes.matches("(?i).*[ymdhs].*")
        || (builtIn
            && Arrays.stream(DATE_FORMATS).anyMatch(ends -> id >= ends[0] && id <= ends[1]));
  }
}
