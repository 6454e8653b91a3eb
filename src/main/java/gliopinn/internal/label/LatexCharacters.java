package gliopinn.internal.label;

import com.ibm.icu.text.Transliterator;
import java.text.Normalizer;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Characters as pdflatex can set them in text without a package: as they are, by a command, as a
 * letter with accents, or as the plainer characters that Unicode takes for the same.
 */
public final class LatexCharacters {
  /** What LaTeX reads by itself, in its default encodings. */
  private static final String KNOWN = "[\\x00-\\xFFŁłŒœıȷ‐‑‒–—―‘’“”†‡•‰‱⁄€™№℃↑↓]";

  private static final Map<String, String> SPECIAL =
      Symbols.pairs(
          """
          & \\& % \\% $ \\$ # \\# _ \\_ { \\{ } \\} [ {[} * {*} ` {`} \\ \\textbackslash{}
          ~ \\textasciitilde{} ^ \\textasciicircum{} < \\textless{} > \\textgreater{} | \\textbar{}
          − $-$ ′ $'$ √ $\\surd$ ∆ $\\Delta$ ∕ / ∗ $*$ ∣ $|$ ∶ : ʼ ' ʻ {`} ο $o$ Α A Β B Ε E Ζ Z Η H
          Ι I Κ K Μ M Ν N Ο O Ρ P Τ T Υ $\\Upsilon$ Χ X
          """);

  /** These are only in the T1 encoding, which LaTeX has, but does not use unless it is told. */
  private static final Map<String, String> IN_T1 =
      Symbols.pairs(
          """
          Þ TH þ th Ð DH ð dh Đ DJ đ dj Ŋ NG ŋ ng « guillemotleft » guillemotright
          ‹ guilsinglleft › guilsinglright ˛ k{} „ quotedblbase ‚ quotesinglbase
          """);

  /** Each combining character's command in text. */
  private static final Map<String, String> ACCENTS =
      Symbols.pairs(
          """
          \u0300 ` \u0301 ' \u0302 ^ \u0303 ~ \u0304 = \u0306 u \u0307 . \u0308 " \u030a r \u030b H
          \u030c v \u0323 d \u0326 textcommabelow \u0327 c \u0328 k \u0331 b
          """);

  /** The combining characters that stand below a letter. */
  private static final String BELOW = "\u0316-\u0333";

  /** Each combining character's command over a Greek letter, which is set as mathematics. */
  private static final Map<String, String> MATH_ACCENTS =
      Symbols.pairs(
          """
          \u0300 grave \u0301 acute \u0302 hat \u0303 tilde \u0304 bar \u0306 breve \u0307 dot
          \u0308 ddot \u030c check \u0342 tilde \u20d7 vec
          """);

  private LatexCharacters() {}

  /** One character, and any accents that follow it. What cannot be set stays as it is. */
  static String of(String letter) {
    int first = letter.codePointAt(0);
    boolean bare = letter.length() == Character.charCount(first);
    if (SPECIAL.containsKey(letter) || (bare && first < 128)) {
      return SPECIAL.getOrDefault(letter, letter);
    }
    String plain = Normalizer.normalize(letter, Normalizer.Form.NFKC);
    String command = bare ? Symbols.command(first) : "";
    if (IN_T1.containsKey(letter)) {
      return inT1("\\" + IN_T1.get(letter));
    } else if (letter.matches("[¹²³⁰-₎]") && plain.matches("[-−+\\w]")) {
      return (first < '₀' ? "$^{" : "$_{") + plain.replace('−', '-') + "}$";
    } else if (!command.isEmpty()) {
      return "$\\" + command + "$";
    } else if (letter.matches(KNOWN)) {
      return letter;
    } else if (letter.matches("\\p{Cf}")) {
      return "";
    }
    // Unicode takes an accent that stands alone for a space with that accent.
    boolean alone = plain.startsWith(" ") && plain.length() > 1;
    return plain.equals(letter) || alone ? accented(letter) : LatexWriter.text(plain);
  }

  private static String accented(String letter) {
    String parts = Normalizer.normalize(letter, Normalizer.Form.NFD);
    int length = Character.charCount(parts.codePointAt(0));
    String base = parts.substring(0, length);
    String set = base.equals(parts) ? base : of(base);
    boolean math = set.startsWith("$");
    String marks = parts.substring(length);
    String above = marks.replaceAll("[" + BELOW + "]", "");
    Map<String, String> accents = math ? MATH_ACCENTS : ACCENTS;
    // In text, TeX puts at most one accent above a letter, and that has to come first.
    if (!(math || (set.matches("[a-zA-Z]") && above.length() <= 1))
        || !marks.chars().mapToObj(Character::toString).allMatch(accents::containsKey)) {
      int first = letter.offsetByCodePoints(0, 1);
      return first == letter.length()
          ? letter
          : of(letter.substring(0, first)) + letter.substring(first);
    }
    // An accent above takes the place of the dot.
    set = math ? set.replace("$", "") : above.isEmpty() ? set : set.replaceFirst("[ij]", "\\\\$0");
    for (char mark : (above + marks.replaceAll("[^" + BELOW + "]", "")).toCharArray()) {
      set = "\\" + accents.get(String.valueOf(mark)) + "{" + set + "}";
    }
    return math ? "$" + set + "$" : set.contains("\\k{") ? inT1(set) : set;
  }

  private static String inT1(String latex) {
    return "{\\fontencoding{T1}\\selectfont" + latex + "}";
  }

  /** The characters of this LaTeX that pdflatex cannot set unless a package provides them. */
  public static String missing(String latex) {
    return latex
        .codePoints()
        .distinct()
        .mapToObj(Character::toString)
        .filter(c -> !c.matches(KNOWN))
        .collect(Collectors.joining());
  }

  /**
   * Lines that give each of these a stand-in, if the document does not know it: the nearest Latin
   * letters, or else its number in Unicode. XeTeX and LuaTeX ignore them.
   */
  public static String standIns(String characters) {
    StringBuilder lines = new StringBuilder();
    for (int c : characters.codePoints().toArray()) {
      String character = Character.toString(c);
      String latin = Transliterator.getInstance("Latin-ASCII").transliterate(character);
      String name = "u8:\\detokenize{" + character + "}\\endcsname";
      lines.append("\\ifcsname " + name + "\\else\\expandafter\\gdef\\csname " + name);
      lines.append(latin.matches("[a-zA-Z]+") ? "{" + latin + "}" : "{[U+%04X]}".formatted(c));
      lines.append("\\fi\n");
    }
    return lines.toString();
  }
}
