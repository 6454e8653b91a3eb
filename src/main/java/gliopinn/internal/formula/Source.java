package gliopinn.internal.formula;

/** A source text, which reports errors by file, line and column. */
public final class Source {

  /** Far above any model written by hand; it bounds the time and memory of parsing. */
  private static final int MAX_CHARACTERS = 200_000;

  /** The characters quoted on either side of an error: about one line of a terminal each. */
  private static final int CONTEXT = 70;

  final String text;
  private final String file;

  /** The number of lines that precede the user's text. */
  private final int prefixLines;

  /** The file name is empty if the text is not from a file. */
  public Source(String file, String text) {
    this(file, text, 0);
  }

  /** A text appended to a valid prefix, whose lines are left out of the line numbers. */
  public Source(String prefix, String file, String text) {
    this(file, prefix + "\n" + text, prefix.split("\n", -1).length);
  }

  private Source(String file, String text, int prefixLines) {
    this.file = file;
    this.prefixLines = prefixLines;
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

  /** Whether an offset is in the prefix, and not in the user's own text. */
  public boolean isInPrefix(int pos) {
    return lineNumber(pos) <= prefixLines;
  }

  private long lineNumber(int pos) {
    return 1 + text.chars().limit(pos).filter(c -> c == '\n').count();
  }

  /** The line of an offset, as in "line 3". */
  public String line(int pos) {
    long line = lineNumber(pos);
    return line > prefixLines ? "line " + (line - prefixLines) : "line " + line + " of the problem";
  }

  /** The error at an offset: its file, line and column, the line itself and a caret. */
  public IllegalArgumentException error(int pos, String message) {
    int start = text.lastIndexOf('\n', pos - 1) + 1;
    int end = text.indexOf('\n', pos) < 0 ? text.length() : text.indexOf('\n', pos);
    int from = Math.max(start, pos - CONTEXT);
    String lead = (from > start ? "..." : "") + visible(text.substring(from, pos));
    String after = visible(text.substring(pos, Math.min(end, pos + CONTEXT)));
    String spaces = lead.replaceAll("\\P{M}", " ").replaceAll("\\p{M}", "");
    String where = line(pos) + ", column " + (text.codePointCount(start, pos) + 1);
    String quoted = lead + after + (end > pos + CONTEXT ? "..." : "") + "\n  " + spaces + "^";
    return new IllegalArgumentException(
        (file.isEmpty() ? "" : file + ", ") + where + ": " + message + "\n  " + quoted);
  }

  private static String visible(String text) {
    return text.replaceAll("\\p{C}", " ");
  }
}
