package gliopinn.internal.formula;

/** A text to be parsed, which can point at any place in itself. */
public final class Source {
  public static final int MAX_CHARACTERS = 200_000;

  /** How much of a long line is shown on either side of a mistake. */
  private static final int SHOWN = 70;

  final String text;
  private final String file;

  /** The text of a file, or with an empty name, of none. */
  public Source(String file, String text) {
    this.file = file;
    String head = text.substring(0, Math.min(text.length(), 2 * MAX_CHARACTERS + 2));
    this.text = head.replace("\uFEFF", "").replaceAll("\r\r\n|\\R", "\n");
    if (this.text.length() > MAX_CHARACTERS || head.length() < text.length()) {
      throw error(
          Math.min(MAX_CHARACTERS, this.text.length()),
          "the text goes on past the limit of " + MAX_CHARACTERS + " characters");
    }
  }

  /** Where the last line that is not blank ends. */
  public int end() {
    return text.stripTrailing().length();
  }

  public int line(int at) {
    return 1 + (int) text.chars().limit(at).filter(c -> c == '\n').count();
  }

  /** The error for a mistake at a place: its file, line and column, the line itself and a caret. */
  public IllegalArgumentException error(int at, String message) {
    int start = text.lastIndexOf('\n', at - 1) + 1;
    int end = text.indexOf('\n', at) < 0 ? text.length() : text.indexOf('\n', at);
    int from = Math.max(start, at - SHOWN);
    String before = (from > start ? "..." : "") + visible(text.substring(from, at));
    String after = visible(text.substring(at, Math.min(end, at + SHOWN)));
    String spaces = before.replaceAll("\\P{M}", " ").replaceAll("\\p{M}", "");
    return new IllegalArgumentException(
        (file.isEmpty() ? "" : file + ", ")
            + ("line " + line(at) + ", column " + (text.codePointCount(start, at) + 1))
            + (": " + message)
            + ("\n  " + before + after + (end > at + SHOWN ? "..." : ""))
            + ("\n  " + spaces + "^"));
  }

  private static String visible(String text) {
    return text.replaceAll("\\p{C}", " ");
  }
}
