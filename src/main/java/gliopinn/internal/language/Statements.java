package gliopinn.internal.language;

import gliopinn.internal.Check;
import gliopinn.internal.Greek;
import gliopinn.internal.Lists;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Parser;
import gliopinn.internal.formula.Source;
import gliopinn.internal.formula.Token;
import gliopinn.internal.formula.Token.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Parses a model's text into statements, sorted by kind. Their names are not yet resolved. */
final class Statements {
  /** The most states, and the most controls; it bounds the size of the dense Jacobians. */
  static final int MAX_VARIABLES = 100;

  static final Expr NO_LOWER = Expr.number(Double.NEGATIVE_INFINITY);
  static final Expr NO_UPPER = Expr.number(Double.POSITIVE_INFINITY);

  private static final List<String> KEYWORDS =
      List.of("control", "minimize", "maximize", "label", "dose", "choose");

  /** The other keywords, which occur in a dose. */
  private static final Set<String> RESERVED = Set.of("into", "at", "every", "from", "to", "over");

  private static final Set<String> RELATIONS = Set.of("=", "<", "<=", ">", ">=");

  /** A name, such as k, x′ or x(0), and its formula. A state or control is its own formula. */
  record Definition(Expr name, Expr formula) {}

  /**
   * A comparison a ≤ b or a ≤ b ≤ c, or an equation.
   *
   * @param strict for each inequality, whether it is strict; empty for an equation
   * @param reversed whether it was written with ≥, and its sides have been reversed
   */
  record Comparison(List<Expr> sides, List<Boolean> strict, boolean reversed, int pos) {}

  /** A control or a choice as it is written: its name and its bounds. */
  record Bounded(Expr name, Expr lower, Expr upper) {}

  /** A dose as it is written, and the word that names its state. */
  record Dosing(Dose dose, Token state) {}

  record Label(Token name, String text) {}

  /** By their names with Greek letters spelt out, so that σ and sigma are one. */
  final Map<String, Definition> definitions = new LinkedHashMap<>();

  final List<Definition> states = new ArrayList<>();
  final List<Bounded> controls = new ArrayList<>();
  final List<Bounded> choices = new ArrayList<>();
  final List<Comparison> comparisons = new ArrayList<>();
  final List<Dosing> doses = new ArrayList<>();
  final List<Label> labels = new ArrayList<>();
  @Nullable Expr cost;
  boolean maximized;

  private final Source source;
  private final Parser parser;

  /** Whether each definition after the source's prefix takes the place of one in it. */
  private final boolean replaces;

  Statements(Source source) {
    this(source, false);
  }

  Statements(Source source, boolean replaces) {
    this.source = source;
    this.replaces = replaces;
    parser = new Parser(source);
    while (!parser.isDone()) {
      if (parser.peek(0).kind() != Kind.END) {
        statement();
      }
      if (parser.peek(0).kind() != Kind.END) {
        throw parser.unexpected();
      }
      parser.next();
    }
  }

  private void statement() {
    Token first = parser.peek(0);
    Token second = parser.peek(1);
    boolean word = first.kind() == Kind.WORD;
    if (word && (second.is("=") || second.is("'"))) {
      checkNotReserved(first.text(), first.pos());
    }
    if (parser.accept("label")) {
      label(first);
    } else if (parser.accept("control")) {
      Bounded control = bounded("a control", "control 0 <= u <= 1, control u >= 0, or control u");
      control = new Bounded(asSpeltBefore(control.name), control.lower, control.upper);
      declare(control.name, put(controls, control, Bounded::name), "controls");
    } else if (parser.accept("minimize") || parser.accept("maximize")) {
      if (cost != null) {
        throw source.error(first.pos(), "this is a second cost. Add its terms to the first");
      }
      cost = parser.formula();
      maximized = first.is("maximize");
    } else if (parser.accept("dose")) {
      dose();
    } else if (parser.accept("choose")) {
      choices.add(bounded("a choice", "choose 0.1 <= T <= 5"));
    } else if (word && (second.kind() == Kind.WORD || second.kind() == Kind.NUMBER)) {
      String hint = "Did you mean " + Check.nearest(first.text(), KEYWORDS) + "?";
      throw source.error(
          first.pos(), "unknown statement. " + hint + " To set " + first.text() + ", add an =");
    } else if (word && first.text().matches("d\\D.*") && isLeibniz()) {
      String rate = first.text().substring(1) + "'";
      List.of("d", "/", "dt", "=").forEach(part -> parser.next());
      define(Expr.named(Op.NAME, rate, List.of(), first.pos()), parser.formula());
    } else {
      relation(first);
    }
  }

  /** Whether the statement begins as dx/dt = does. */
  private boolean isLeibniz() {
    return parser.peek(1).is("/") && parser.peek(2).is("dt") && parser.peek(3).is("=");
  }

  private void label(Token word) {
    Token name = parser.next();
    Token text = parser.next();
    if (name.kind() != Kind.WORD || text.kind() != Kind.STRING) {
      throw source.error(word.pos(), "a label has a name and a text. Write label x \"its text\"");
    }
    String spelt = Greek.spelt(name.text());
    labels.removeIf(
        old -> source.isInPrefix(old.name.pos()) && Greek.spelt(old.name.text()).equals(spelt));
    labels.add(new Label(name, text.text()));
  }

  private void dose() {
    Expr amount = dosePart();
    boolean into = parser.accept("into");
    Token state = parser.peek(0);
    if (!into || state.kind() != Kind.WORD || RESERVED.contains(parser.next().text())) {
      throw malformedDose(state);
    }
    List<Expr> times = new ArrayList<>();
    Map<String, Expr> clauses = new LinkedHashMap<>();
    for (Token word = parser.peek(0); word.kind() != Kind.END; word = parser.peek(0)) {
      if (times.isEmpty() && parser.accept("at")) {
        do {
          times.add(dosePart());
        } while (parser.acceptListComma());
      } else if (word.kind() != Kind.WORD
          || !List.of("every", "from", "to", "over").contains(parser.next().text())
          || clauses.put(word.text(), dosePart()) != null) {
        throw malformedDose(word);
      }
    }
    if (times.isEmpty()
        ? !clauses.containsKey("every")
        : !Set.of("over").containsAll(clauses.keySet())) {
      throw malformedDose(state);
    }
    doses.add(new Dosing(new Dose(amount, state.text(), times, clauses), state));
  }

  private Expr dosePart() {
    if (RESERVED.contains(parser.peek(0).text())) {
      throw malformedDose(parser.peek(0));
    }
    return parser.formula();
  }

  private IllegalArgumentException malformedDose(Token where) {
    return source.error(
        where.pos(),
        "a dose has an amount, a state and its times, without units. Write dose 100 into x at 3,"
            + " 10, or dose 100 into x every 1 from 7 to 27; for an infusion, add over 0.5");
  }

  /** Parses bounds. With two sides, the name is the first, unless only the second is a name. */
  private Bounded bounded(String what, String example) {
    Comparison comparison = comparison(parser.peek(0), parser.formula());
    List<Expr> sides = comparison.sides;
    int k = sides.size() == 3 ? 1 : comparison.reversed ? sides.size() - 1 : 0;
    if (sides.size() == 2 && !isPlain(sides.get(k))) {
      k = 1 - k;
    }
    if (comparison.strict.contains(true) || !isPlain(sides.get(k))) {
      throw source.error(
          comparison.pos, what + " needs a name, and <= or >= for any bound. Write " + example);
    }
    Expr upper = k + 1 < sides.size() ? sides.get(k + 1) : NO_UPPER;
    return new Bounded(bare(sides.get(k)), k > 0 ? sides.get(0) : NO_LOWER, upper);
  }

  private void relation(Token first) {
    Expr left = parser.formula();
    if (!parser.accept("=")) {
      if (parser.peek(0).kind() == Kind.END) {
        boolean signed = first.is("+") || first.is("-");
        throw source.error(
            first.pos(),
            signed
                ? "to go on with the line before, put this sign at the end of that line"
                : "this formula says nothing. Write name = formula, or minimize formula");
      }
      comparisons.add(comparison(first, left));
    } else if (bare(left).op == Op.NAME) {
      define(bare(left), parser.formula());
    } else {
      comparisons.add(
          new Comparison(List.of(left, parser.formula()), List.of(), false, first.pos()));
    }
  }

  private Comparison comparison(Token first, Expr left) {
    List<Expr> sides = new ArrayList<>(List.of(left));
    List<Boolean> strict = new ArrayList<>();
    boolean reversed = parser.peek(0).text().startsWith(">");
    while (parser.peek(0).kind() == Kind.SYMBOL && RELATIONS.contains(parser.peek(0).text())) {
      Token sign = parser.next();
      if (sides.size() == 3 || !sign.text().startsWith(reversed ? ">" : "<")) {
        throw source.error(sign.pos(), "limits run one way. Write them as a <= b, or a <= b <= c");
      }
      strict.add(sign.text().length() == 1);
      sides.add(parser.formula());
    }
    if (sides.size() == 1 && parser.peek(0).kind() != Kind.END) {
      throw parser.unexpected();
    } else if (reversed) {
      Collections.reverse(sides);
      Collections.reverse(strict);
    }
    return new Comparison(sides, strict, reversed, first.pos());
  }

  /** x for x(t). */
  static Expr bare(Expr e) {
    return e.op == Op.CURRENT ? e.arg(0) : e;
  }

  /** The x of x′ or of x(0). */
  static String stem(String name) {
    return name.replace("(0)", "").replace("'", "");
  }

  private static boolean isPlain(Expr e) {
    return bare(e).op == Op.NAME && stem(bare(e).name).equals(bare(e).name);
  }

  private void define(Expr written, Expr formula) {
    Expr name = asSpeltBefore(written);
    if (parser.peek(0).is("=")) {
      throw source.error(
          parser.peek(0).pos(),
          "this is a second =. Put a ; between statements, and end no line in an operator unless"
              + " it goes on");
    } else if (name.name.endsWith("'(0)")) {
      throw source.error(name.pos, "a rate has no first value. Make it a state of its own");
    }
    Definition definition = new Definition(name, formula);
    add(definition);
    if (name.name.endsWith("'")) {
      Expr state = Expr.named(Op.NAME, stem(name.name), List.of(), name.pos);
      declare(state, put(states, definition, Definition::name), "states");
    }
  }

  /** A new equation for σ does not rename sigma. */
  private Expr asSpeltBefore(Expr name) {
    Definition earlier = replaces ? definitions.get(Greek.spelt(name.name)) : null;
    return earlier == null ? name : Expr.named(Op.NAME, earlier.name.name, List.of(), name.pos);
  }

  /** Adds a state or control in the place of any of its name, and returns their number. */
  private static <T> int put(List<T> all, T one, Function<T, Expr> name) {
    int place = Lists.map(all, each -> name.apply(each).name).indexOf(name.apply(one).name);
    if (place < 0) {
      all.add(one);
    } else {
      all.set(place, one);
    }
    return all.size();
  }

  private void declare(Expr variable, int count, String kind) {
    if (variable.name.equals("T")) {
      throw source.error(variable.pos, "T is the horizon. Choose another name, such as T1");
    } else if (count > MAX_VARIABLES) {
      throw source.error(variable.pos, "this is past the limit of " + MAX_VARIABLES + " " + kind);
    }
    add(new Definition(variable, variable));
  }

  private void add(Definition definition) {
    Expr name = definition.name;
    checkNotReserved(stem(name.name), name.pos);
    Definition earlier = definitions.put(Greek.spelt(name.name), definition);
    if (earlier == null) {
      if (replaces && !source.isInPrefix(name.pos)) {
        throw source.error(
            name.pos,
            "the problem has no "
                + name.name
                + " to replace. Add it by withStatements, or mend the name");
      }
    } else if (!replaces || !source.isInPrefix(earlier.name.pos)) {
      String twice = " is set twice, here and on " + source.line(earlier.name.pos);
      String cure =
          source.isInPrefix(earlier.name.pos)
              ? "Rename it, or change it by withReplaced"
              : "Remove one, or rename it";
      throw source.error(name.pos, name.name + twice + ". " + cure);
    } else if (isVariable(earlier) != isVariable(definition) || isStateAndControl(name.name)) {
      throw source.error(
          name.pos,
          name.name
              + " is of another kind in the problem. A state, a control and a formula cannot replace one another");
    }
  }

  private boolean isStateAndControl(String name) {
    return definitions.containsKey(Greek.spelt(name + "'"))
        && controls.stream().anyMatch(control -> control.name.name.equals(name));
  }

  private static boolean isVariable(Definition definition) {
    return definition.formula == definition.name;
  }

  private void checkNotReserved(String name, int pos) {
    boolean word = KEYWORDS.contains(name) || RESERVED.contains(name);
    if (word || name.equals("t") || Parser.isReserved(name)) {
      throw source.error(
          pos,
          "'" + name + "' is a word of the language. Choose another name, such as " + name + "1");
    }
  }
}
