package gliopinn.internal;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.util.List;
import java.util.Locale;
import org.apache.commons.codec.digest.DigestUtils;

/** Numbers and names as text, the same under every locale and Java version. */
public final class Text {
  private Text() {}

  /** The shortest decimal of at least 15 digits' precision that reads back as the same number. */
  public static String exact(double x) {
    for (int digits = 15; digits < 17 && Double.isFinite(x); digits++) {
      String text = digits(x, digits);
      if (Double.parseDouble(text) == x) {
        return text;
      }
    }
    return digits(x, 17);
  }

  /**
   * To so many significant digits, without trailing zeros; with an exponent outside 1e-4 to 1e9.
   */
  public static String digits(double x, int digits) {
    if (!Double.isFinite(x)) {
      return Double.toString(x);
    }
    BigDecimal rounded = new BigDecimal(x, new MathContext(digits)).stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    return exponent >= -4 && exponent < 9
        ? rounded.toPlainString()
        : rounded.movePointLeft(exponent).toPlainString() + "e" + exponent;
  }

  /** The number of the most digits, up to a limit, that both ends of an interval round to. */
  public static double commonDigits(double low, double high, int most) {
    BigDecimal larger = new BigDecimal(Math.max(Math.abs(low), Math.abs(high)));
    for (int decimals = most - larger.precision() + larger.scale(); ; decimals--) {
      BigDecimal rounded = new BigDecimal(low).setScale(decimals, RoundingMode.HALF_EVEN);
      if (rounded.compareTo(new BigDecimal(high).setScale(decimals, RoundingMode.HALF_EVEN)) == 0) {
        return rounded.doubleValue();
      }
    }
  }

  public static String fixed(double x, int decimals) {
    return String.format(Locale.ROOT, "%." + decimals + "f", x);
  }

  public static String duration(double seconds) {
    if (seconds < 100) {
      return fixed(seconds, seconds < 10 ? 1 : 0) + " s";
    }
    return seconds < 6000 ? fixed(seconds / 60, 0) + " min" : fixed(seconds / 3600, 1) + " h";
  }

  /** Increasing iterations in words, as in "iterations 0 to 3, 7". */
  public static String iterations(List<Integer> numbers) {
    StringBuilder text = new StringBuilder(numbers.size() == 1 ? "iteration " : "iterations ");
    for (int i = 0; i < numbers.size(); i++) {
      int k = numbers.get(i);
      if (i == 0 || numbers.get(i - 1) != k - 1) {
        text.append(i == 0 ? "" : ", ").append(k);
      } else if (i + 1 == numbers.size() || numbers.get(i + 1) != k + 1) {
        text.append(" to ").append(k);
      }
    }
    return text.toString();
  }

  /** Why an operation failed; some of Java's exceptions give only the path. */
  public static String reason(IOException e) {
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    } else if (e instanceof FileAlreadyExistsException) {
      return e.getMessage() + " is a file, not a folder";
    }
    return e instanceof FileSystemException failure && failure.getReason() != null
        ? failure.getReason()
        : String.valueOf(e.getMessage());
  }

  /** Escapes text for HTML and SVG. */
  public static String xml(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replaceAll("[\\p{Cntrl}&&[^\n\t]]", " ");
  }

  /** The first 64 bits of the text's SHA-256, in hexadecimal. */
  public static String digest(String text) {
    return DigestUtils.sha256Hex(text).substring(0, 16);
  }
}
