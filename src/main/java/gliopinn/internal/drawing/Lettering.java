package gliopinn.internal.drawing;

import gliopinn.internal.label.Label;
import gliopinn.internal.label.Node;
import java.awt.Font;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.Map;

/** Sets labels, with their mathematics, in one typeface. The size is the em, in points. */
record Lettering(Typeface typeface, double size) {
  private static final int MOST_LINES = 3;
  private static final Map<String, String> ACCENTS =
      Map.of("hat", "ˆ", "tilde", "˜", "dot", "˙", "ddot", "¨", "vec", "→");

  /** One line, as high as any other. */
  Type line(String label) {
    Type line = row(Label.of(label).parts());
    line.ascent = Math.max(line.ascent, 0.82 * size);
    line.descent = Math.max(line.descent, 0.24 * size);
    return line;
  }

  /**
   * A label in as many lines as a width needs, each with this share of the spare room to its left.
   * Only if three lines cannot hold it is it set smaller. A blank label takes no room.
   */
  Type block(String label, double room, double align) {
    List<Type> lines = lines(label, room);
    double widest = lines.stream().mapToDouble(line -> line.width).max().orElse(0);
    if ((widest > room || lines.size() > MOST_LINES) && size > 1) {
      return times(0.9).block(label, room, align);
    }
    return stack(lines, align);
  }

  Type stack(List<Type> lines, double align) {
    double widest = lines.stream().mapToDouble(line -> line.width).max().orElse(0);
    Type block = new Type();
    for (Type line : lines) {
      double y = block.height() == 0 ? 0 : block.descent + 0.1 * size + line.ascent;
      block.put(line, align * (widest - line.width), y);
    }
    return block;
  }

  List<Type> lines(String label, double room) {
    return Label.lines(label, text -> line(text).width <= room, List::of).stream()
        .map(this::line)
        .toList();
  }

  Lettering times(double factor) {
    return new Lettering(typeface, size * factor);
  }

  /** Neighbours of one face are set as one run, so that a reader can search for them. */
  private Type row(List<Node> nodes) {
    Type row = new Type();
    for (int i = 0; i < nodes.size(); ) {
      Node node = nodes.get(i++);
      boolean letters = node.parts().isEmpty() && node.kind() != Node.Kind.OPERATOR;
      while (letters
          && i < nodes.size()
          && nodes.get(i).kind() == node.kind()
          && nodes.get(i).parts().isEmpty()) {
        node = new Node(node.kind(), node.text() + nodes.get(i++).text(), List.of());
      }
      row.then(set(node));
    }
    return row;
  }

  private Type set(Node node) {
    return switch (node.kind()) {
      case PROSE, UPRIGHT -> letters(node.text(), typeface.upright());
      case ITALIC -> letters(node.text(), typeface.italic()).space(0.05 * size);
      case BOLD -> letters(node.text(), typeface.bold());
      case OPERATOR ->
          new Type().space(size / 4).then(letters(node.text(), typeface.upright())).space(size / 4);
      case ROW -> row(node.parts());
      case SCRIPTS -> scripts(node);
      case ACCENT -> accent(node.text(), set(node.part(0)));
      case FRACTION -> fraction(times(0.8).set(node.part(0)), times(0.8).set(node.part(1)));
      case ROOT -> root(set(node.part(0)));
    };
  }

  private Type letters(String text, Font font) {
    Type type = new Type();
    for (int from = 0, to = 0; from < text.length(); from = to) {
      Font showing = Typeface.showing(font, text.codePointAt(from));
      while (to < text.length() && Typeface.showing(font, text.codePointAt(to)).equals(showing)) {
        to = text.offsetByCodePoints(to, 1);
      }
      type.then(Type.of(text.substring(from, to), showing, size));
    }
    return type;
  }

  private Type scripts(Node node) {
    Type base = set(node.part(0));
    Lettering small = times(0.75);
    double x = base.width;
    boolean both = !node.part(1).isEmpty() && !node.part(2).isEmpty();
    double up = Math.max(0.38 * size, base.ascent - 0.35 * size);
    if (!node.part(1).isEmpty()) {
      base.put(small.tight(node.part(1)), x - 0.03 * size, (both ? 0.3 : 0.2) * size);
    }
    return node.part(2).isEmpty()
        ? base
        : base.put(small.tight(node.part(2)), x + 0.02 * size, -up);
  }

  /** In a script, operators have no room around them. */
  private Type tight(Node node) {
    return node.kind() != Node.Kind.ROW
        ? set(node.kind() == Node.Kind.OPERATOR ? upright(node) : node)
        : row(
            node.parts().stream()
                .map(p -> p.kind() == Node.Kind.OPERATOR ? upright(p) : p)
                .toList());
  }

  private static Node upright(Node node) {
    return new Node(Node.Kind.UPRIGHT, node.text(), List.of());
  }

  private Type accent(String name, Type base) {
    double top = base.ascent + 0.1 * size;
    if (!ACCENTS.containsKey(name)) {
      return base.rule(bar(0.12 * size, -top - 0.05 * size, base.width - 0.12 * size));
    }
    Type mark =
        Type.of(ACCENTS.get(name), Typeface.SANS.upright(), name.equals("vec") ? 0.6 * size : size);
    return base.put(mark, (base.width - mark.width) / 2 + 0.07 * size, -top - mark.descent);
  }

  private Rectangle2D bar(double x, double y, double length) {
    return new Rectangle2D.Double(x, y, length, 0.05 * size);
  }

  private Type fraction(Type above, Type below) {
    double width = Math.max(above.width, below.width) + 0.2 * size;
    double axis = -0.3 * size;
    Type fraction = new Type().rule(bar(0.05 * size, axis, width - 0.1 * size)).space(width);
    fraction.put(above, (width - above.width) / 2, axis - 0.12 * size - Math.max(0, above.descent));
    return fraction.put(below, (width - below.width) / 2, axis + 0.17 * size + below.ascent);
  }

  private Type root(Type inner) {
    double top = -inner.ascent - 0.16 * size;
    Path2D sign = new Path2D.Double();
    sign.moveTo(0.05 * size, -0.3 * size);
    sign.lineTo(0.17 * size, -0.36 * size);
    sign.lineTo(0.33 * size, inner.descent + 0.05 * size);
    sign.lineTo(0.55 * size, top);
    sign.lineTo(0.65 * size + inner.width, top);
    Type root = new Type().rule(Style.stroke(0.05 * size).createStrokedShape(sign));
    return root.put(inner, 0.6 * size, 0).space(0.1 * size);
  }
}
