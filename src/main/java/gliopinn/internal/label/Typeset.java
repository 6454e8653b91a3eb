package gliopinn.internal.label;

import java.util.Arrays;
import java.util.stream.Collectors;

/** Turns a symbol in plain letters into a label. */
public final class Typeset {
  private Typeset() {}

  /** Such as $P_{er} S_{v}$ for P_er S_v. A word stays a word. */
  public static String parameter(String symbol) {
    String formula =
        Arrays.stream(symbol.split(" ", -1))
            .map(part -> part.replaceFirst("_([^_]+)$", "_{$1}"))
            .collect(Collectors.joining(" "));
    return symbol.matches("(\\p{L}\\p{M}?(_[\\p{L}\\d]+)?( |$))+") ? "$" + formula + "$" : symbol;
  }
}
