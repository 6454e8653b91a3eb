package gliopinn.internal.formula;

/**
 * A piece of a text, in its plain spelling.
 *
 * @param at where it begins in its {@link Source}
 */
public record Token(Kind kind, String text, int at) {

  /** An {@code END} closes a statement. */
  public enum Kind {
    NUMBER,
    WORD,
    SIGN,
    QUOTED,
    END
  }

  public boolean is(String spelling) {
    return kind != Kind.QUOTED && text.equals(spelling);
  }
}
