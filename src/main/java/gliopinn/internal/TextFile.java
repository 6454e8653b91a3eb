package gliopinn.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.stream.IntStream;

/** Decodes a user's text file, whatever its encoding and line endings. */
public final class TextFile {
  private TextFile() {}

  /**
   * The text, with line feeds for line endings and plain forms of typographic signs.
   *
   * @param kind what to save the file as, if it is not text
   */
  public static String read(Path file, int mostMebibytes, String kind) {
    byte[] bytes;
    int most = mostMebibytes << 20;
    String tooLarge = file + " is larger than the limit of " + mostMebibytes + " MiB";
    try (InputStream in = Files.newInputStream(file)) {
      Check.that(Files.size(file) <= most, tooLarge);
      bytes = in.readNBytes(most + 1);
    } catch (IOException e) {
      throw Check.unreadable(file, e);
    }
    Check.that(bytes.length <= most, tooLarge);
    String text = decode(bytes);
    Check.that(
        text.indexOf('\0') < 0 && !text.startsWith("PK\3\4"),
        file + " is not a text file; save it as " + kind);
    return text.replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', '\n')
        .replaceAll("[\\x{FEFF}\\x{200B}\\x1A]", "")
        .replaceAll("[\\xA0\\x{202F}]", " ")
        .replace('−', '-');
  }

  /** UTF-16 without its mark has zeros in every second byte, but for Greek letters and signs. */
  private static boolean mostlyZero(byte[] bytes, int parity) {
    int pairs = Math.min(bytes.length / 2, 256);
    return 2 * IntStream.range(0, pairs).filter(i -> bytes[2 * i + parity] == 0).count() > pairs;
  }

  private static String decode(byte[] bytes) {
    String head = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    if (head.matches("fffe0000|..000000")) {
      return new String(bytes, Charset.forName("UTF-32LE"));
    } else if (head.matches("0000feff|000000..")) {
      return new String(bytes, Charset.forName("UTF-32BE"));
    } else if (head.startsWith("fffe") || mostlyZero(bytes, 1)) {
      return new String(bytes, StandardCharsets.UTF_16LE);
    } else if (head.startsWith("feff") || mostlyZero(bytes, 0)) {
      return new String(bytes, StandardCharsets.UTF_16BE);
    }
    try {
      return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      // Digits and separators are the same in every legacy code page, so no number can be misread.
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }
}
