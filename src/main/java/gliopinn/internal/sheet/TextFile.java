package gliopinn.internal.sheet;

import gliopinn.internal.Check;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;

/** Decodes a user's text file, whatever its encoding and line endings. */
final class TextFile {
  private TextFile() {}

  /** The text, with line feeds for line endings and plain forms of typographic signs. */
  static String read(Path file) {
    byte[] bytes;
    String tooLarge =
        file + " is larger than the limit of " + (Check.MAX_FILE_BYTES >> 20) + " MiB";
    try (InputStream in = Files.newInputStream(file)) {
      Check.that(Files.size(file) <= Check.MAX_FILE_BYTES, tooLarge);
      bytes = in.readNBytes(Check.MAX_FILE_BYTES + 1);
    } catch (IOException e) {
      throw Check.unreadable(file, e);
    }
    Check.that(bytes.length <= Check.MAX_FILE_BYTES, tooLarge);
    String text = decode(bytes);
    Check.that(
        text.indexOf('\0') < 0 && !text.startsWith("PK\3\4"),
        file + " is not a text file; save it as CSV");
    return text.replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', '\n')
        .replaceAll("[\\x{FEFF}\\x{200B}\\x1A]", "")
        .replaceAll("[\\xA0\\x{202F}]", " ")
        .replace('−', '-');
  }

  private static String decode(byte[] bytes) {
    String head = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    if (head.matches("fffe0000|..000000")) {
      return new String(bytes, Charset.forName("UTF-32LE"));
    } else if (head.matches("0000feff|000000..")) {
      return new String(bytes, Charset.forName("UTF-32BE"));
    } else if (head.matches("fffe.*|..00..00")) {
      return new String(bytes, StandardCharsets.UTF_16LE);
    } else if (head.matches("feff.*|00..00..")) {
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
