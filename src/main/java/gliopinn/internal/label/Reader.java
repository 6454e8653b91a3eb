package gliopinn.internal.label;

import gliopinn.internal.label.Node.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the part of TeX's mathematics that labels need. It has no macros, files or fonts, so a
 * label can typeset and nothing else.
 */
final class Reader {
  private static final int DEEPEST = 30;
  private static final Pattern COMMAND =
      Pattern.compile("\\\\(math(?:cal|bb) ?\\{?([A-Z])(?:(?<=\\{.)}|(?<!\\{.))|[a-zA-Z]+|.)");
  private static final Pattern WORDS = Pattern.compile(" *\\{([^{}\\\\]*)}");

  private final String source;
  private int at;
  private int depth;
  private boolean failed;

  private Reader(String source) {
    this.source = source;
  }

  /** The formula; empty if any of it is not understood. */
  static Optional<Node> read(String source) {
    Reader reader = new Reader(source);
    Node row = reader.row(Kind.ITALIC);
    return reader.failed || reader.peek() != 0 || reader.at < source.length()
        ? Optional.empty()
        : Optional.of(row);
  }

  private int peek() {
    while (at < source.length() && source.charAt(at) == ' ') {
      at++;
    }
    return failed || at == source.length() ? 0 : source.codePointAt(at);
  }

  private Node fail() {
    failed = true;
    return Node.NOTHING;
  }

  /** Up to a closing brace, with its letters in this face. */
  private Node row(Kind face) {
    List<Node> parts = new ArrayList<>();
    while (peek() != 0 && peek() != '}') {
      Node next = scripted(face);
      Node last = parts.isEmpty() ? Node.NOTHING : parts.get(parts.size() - 1);
      boolean opening =
          last.isEmpty() || last.kind() == Kind.OPERATOR || last.text().matches("[(\\[,]");
      boolean sign = next.kind() == Kind.OPERATOR && opening && next.text().matches("[−+±]");
      Node head = last.kind() == Kind.SCRIPTS ? last.part(0) : last;
      boolean named = Symbols.FUNCTIONS.contains(head.text()) && !next.text().matches("[(\\[]");
      if (named || last.text().equals(",")) {
        parts.add(Node.of(Kind.UPRIGHT, Symbols.THIN));
      }
      parts.add(sign ? Node.of(Kind.UPRIGHT, next.text()) : next);
    }
    return Node.of(Kind.ROW, parts);
  }

  private Node scripted(Kind face) {
    Node base = peek() == '_' || peek() == '^' ? Node.NOTHING : atom(face);
    while (peek() == '\'') {
      at++;
      base = Node.of(Kind.ROW, List.of(base, Node.of(Kind.UPRIGHT, "′")));
    }
    Node[] all = {base, Node.NOTHING, Node.NOTHING};
    while (peek() == '_' || peek() == '^') {
      int place = source.charAt(at++) == '_' ? 1 : 2;
      all[place] = all[place].isEmpty() ? atom(face) : fail();
    }
    return all[1].isEmpty() && all[2].isEmpty() ? base : Node.of(Kind.SCRIPTS, List.of(all));
  }

  private Node atom(Kind face) {
    int c = peek();
    if (c == 0 || "}^_%#&$".indexOf(c) >= 0 || depth == DEEPEST) {
      return fail();
    }
    depth++;
    Node atom;
    if (c == '\\') {
      atom = command(face);
    } else if (c == '{') {
      at++;
      atom = row(face);
      atom = peek() == '}' && ++at > 0 ? atom : fail();
    } else {
      at += Character.charCount(c);
      atom = accented(character(Character.toString(c == '-' ? '−' : c == '~' ? ' ' : c), face));
    }
    depth--;
    return atom;
  }

  /** With the combining accent that follows it, if one does. */
  private Node accented(Node letter) {
    for (var accent : Symbols.ACCENTS.entrySet()) {
      if (source.startsWith(accent.getValue(), at)) {
        at++;
        return new Node(Kind.ACCENT, accent.getKey(), List.of(letter));
      }
    }
    return letter;
  }

  /** As in TeX, capital Greek letters stand upright. */
  private static Node character(String text, Kind face) {
    if (!text.isEmpty() && Symbols.OPERATORS.contains(text)) {
      return Node.of(Kind.OPERATOR, text);
    }
    boolean letter = text.matches("[a-zA-Z\\p{Ll}]");
    return Node.of(letter || (face == Kind.BOLD && !text.isBlank()) ? face : Kind.UPRIGHT, text);
  }

  private Node command(Kind face) {
    Matcher found = COMMAND.matcher(source).region(at, source.length());
    if (!found.lookingAt()) {
      return fail();
    }
    at = found.end();
    String name =
        found.group(2) == null
            ? found.group(1).replace("wide", "").replace("overline", "bar")
            : found.group(1).replaceFirst("[ {A-Z].*", "") + "{" + found.group(2) + "}";
    if (Symbols.has(name)) {
      return character(Symbols.character(name), face);
    } else if (Symbols.FUNCTIONS.contains(name)) {
      return Node.of(Kind.UPRIGHT, name);
    } else if (Symbols.ACCENTS.containsKey(name)) {
      return new Node(Kind.ACCENT, name, List.of(atom(face)));
    }
    return switch (name) {
      case "frac", "tfrac", "dfrac" -> Node.of(Kind.FRACTION, List.of(atom(face), atom(face)));
      case "sqrt" -> peek() == '[' ? fail() : Node.of(Kind.ROOT, List.of(atom(face)));
      case "mathrm", "mathsf", "operatorname" -> atom(Kind.UPRIGHT);
      case "mathit" -> atom(Kind.ITALIC);
      case "mathbf", "boldsymbol" -> atom(Kind.BOLD);
      case "rm" -> row(Kind.UPRIGHT);
      case "left", "right" -> peek() == '.' && ++at > 0 ? Node.NOTHING : atom(face);
      case "text", "textrm", "mbox" -> words();
      default -> fail();
    };
  }

  private Node words() {
    Matcher found = WORDS.matcher(source).region(at, source.length());
    if (!found.lookingAt()) {
      return fail();
    }
    at = found.end();
    return Node.of(Kind.PROSE, found.group(1));
  }
}
