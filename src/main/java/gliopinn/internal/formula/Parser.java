package gliopinn.internal.formula;

import gliopinn.internal.Check;
import gliopinn.internal.formula.Token.Kind;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Parses formulas by precedence climbing (T. Norvell, <i>Parsing Expressions by Recursive
 * Descent</i>, 1999). Names are left unresolved; x′ and x(0) count as names.
 */
public final class Parser {
  /** The deepest nesting of brackets, signs and powers; it bounds the parser's recursion. */
  private static final int MAX_NESTING = 100;

  /** The greatest height of a tree; it bounds the recursion of the printers. */
  private static final int MAX_DEPTH = 1_000;

  private static final String DECIMAL_COMMA = "write decimals with a point, as in 0.5, not a comma";
  private static final Map<String, Op> FUNCTIONS = new LinkedHashMap<>();
  private static final Map<String, Op> OPERATORS = new LinkedHashMap<>();

  static {
    for (Op op : Op.values()) {
      if (op.isFunction() || op.arity == 2) {
        (op.isFunction() ? FUNCTIONS : OPERATORS).putIfAbsent(op.symbol, op);
      }
    }
    OPERATORS.put("=", Op.EQUAL);
  }

  private final Source source;
  private final List<Token> tokens;
  private int position;
  private int nesting;

  public Parser(Source source) {
    this.source = source;
    tokens = Lexer.tokens(source);
  }

  /** Whether this word is a function, an operator or pi. */
  public static boolean isReserved(String word) {
    return FUNCTIONS.containsKey(word) || OPERATORS.containsKey(word) || word.equals("pi");
  }

  public boolean isDone() {
    return position >= tokens.size();
  }

  /** Lookahead: 0 is the next token, and −1 the one consumed last. */
  public Token peek(int ahead) {
    return tokens.get(Math.max(0, Math.min(position + ahead, tokens.size() - 1)));
  }

  public Token next() {
    position++;
    return peek(-1);
  }

  /** Consumes the next token if it has this spelling. */
  public boolean accept(String spelling) {
    boolean found = peek(0).is(spelling);
    position += found ? 1 : 0;
    return found;
  }

  /** Consumes a list's comma. 1,5 could have a decimal comma, and is refused. */
  public boolean acceptListComma() {
    if (isDecimalComma()
        && !(peek(-1).text() + peek(1).text()).contains(".")
        && !peek(-2).is(",")
        && !(peek(2).is(",") && peek(3).pos() == peek(2).pos() + 1)) {
      throw source.error(peek(0).pos(), DECIMAL_COMMA + "; between times, put a space after it");
    }
    return accept(",");
  }

  /** A formula whose value is a number. It stops before a comparison. */
  public Expr formula() {
    return asNumber(expression(Op.PLUS.precedence));
  }

  /** Parses an operand, and then all operators of at least this precedence. */
  private Expr expression(int precedence) {
    int outer = nesting;
    nesting += precedence == 0 || precedence == Op.POWER.precedence ? 1 : 0;
    if (nesting > MAX_NESTING) {
      throw source.error(
          peek(0).pos(),
          "this is nested deeper than the limit of " + MAX_NESTING + ". Name a part of it");
    }
    Token first = peek(0);
    Expr left;
    if (accept("-") || accept("+")) {
      left = asNumber(expression(Op.POWER.precedence));
      left = first.is("-") ? node(Op.NEGATE, List.of(left), first) : left;
    } else {
      left = primary();
    }
    Expr compared = null;
    while (peek(0).kind() != Kind.STRING) {
      Op op = OPERATORS.get(peek(0).text());
      if (op == null || op.precedence < precedence) {
        break;
      }
      Token operator = next();
      Expr right = expression(op == Op.POWER ? op.precedence : op.precedence + 1);
      if (op == Op.AND || op == Op.OR) {
        left = node(op, List.of(asCondition(left), asCondition(right)), operator);
        compared = null;
      } else if (compared != null && compared.contains(e -> e.op == Op.IF)) {
        throw source.error(
            operator.pos(), "an if cannot stand between two comparisons. Name it first");
      } else { // a < b < c is a < b and b < c.
        Expr before = compared == null ? asNumber(left) : compared;
        Expr link = node(op, List.of(before, asNumber(right)), operator);
        left = compared == null ? link : node(Op.AND, List.of(left, link), operator);
        compared = op.isCondition() ? right : null;
      }
    }
    nesting = outer;
    return left;
  }

  private Expr node(Op op, List<Expr> args, Token token) {
    Expr e = Expr.named(op, "", args, token.pos());
    if (e.depth > MAX_DEPTH) {
      throw source.error(
          token.pos(),
          "this is past the limit of " + MAX_DEPTH + " operations in a row. Name a part of it");
    }
    return e;
  }

  private Expr asNumber(Expr e) {
    if (e.op.isCondition()) {
      throw source.error(e.pos, "a comparison is not a number. Write if(condition, a, b)");
    }
    return e;
  }

  private Expr asCondition(Expr e) {
    if (!e.op.isCondition()) {
      throw source.error(e.pos, "this must be a comparison, such as t < 1");
    }
    return e;
  }

  private Expr primary() {
    Token token = peek(0);
    if (accept("(")) {
      Expr inside = expression(0);
      close();
      return inside;
    } else if (token.kind() == Kind.NUMBER || token.is("pi")) {
      double value = next().is("pi") ? Math.PI : Double.parseDouble(token.text());
      return new Expr(Op.NUMBER, List.of(), "", "", value, token.pos());
    } else if (token.kind() != Kind.WORD || OPERATORS.containsKey(token.text())) {
      boolean comment = token.is("/") && peek(-1).is("/");
      throw source.error(
          token.pos(),
          comment ? "a comment starts with #" : "a number, a name or a bracket is missing here");
    }
    Op function = FUNCTIONS.get(next().text());
    return function == null ? name(token) : call(function, token);
  }

  private Expr name(Token word) {
    String name = word.text() + (accept("'") ? "'" : "");
    if (peek(0).is("'")) {
      throw source.error(
          word.pos(),
          "only first derivatives can be written. Make " + name + " a state of its own");
    }
    Expr bare = Expr.named(Op.NAME, name, List.of(), word.pos());
    if (!accept("(")) {
      return bare;
    }
    Token time = next();
    boolean zero = time.kind() == Kind.NUMBER && Double.parseDouble(time.text()) == 0;
    if (time.kind() == Kind.NUMBER && !zero && peek(0).is(")") && isState(name)) {
      throw source.error(word.pos(), atTime(name, time.text()));
    } else if (!(zero || time.is("t") || time.is("T")) || !accept(")")) {
      String near = name.equals("ln") ? "log" : Check.nearest(name, FUNCTIONS.keySet());
      throw source.error(
          word.pos(),
          ("'" + name + "' is not a function. ")
              + (name.length() > 1 ? "Did you mean " + near + "? " : "")
              + ("To multiply, write " + name + "*(...). ")
              + "A shorthand takes no arguments, and a state only 0, t or T");
    }
    return zero
        ? Expr.named(Op.NAME, name + "(0)", List.of(), word.pos())
        : Expr.of(time.is("t") ? Op.CURRENT : Op.TERMINAL, bare);
  }

  /** Whether the text has a first value for this name, which no function has. */
  private boolean isState(String name) {
    return IntStream.range(2, tokens.size())
        .anyMatch(
            i ->
                tokens.get(i - 2).is(name)
                    && tokens.get(i - 1).is("(")
                    && tokens.get(i).text().equals("0"));
  }

  /** What to write for a state's value at another time. */
  private static String atTime(String x, String time) {
    return ("a state has a value only at 0, t or T. Keep that of t = " + time + " in another: ")
        + "z' = if(t < %2$s, %1$s', 0); z(0) = %1$s(0), with any dose into %1$s up to then; and use z(T)."
            .formatted(x, time)
        + (" To multiply, write " + x + "*(...)");
  }

  private Expr call(Op function, Token word) {
    String form =
        function.symbol + List.of("(a)", "(a, b)", "(condition, a, b)").get(function.arity - 1);
    if (!accept("(")) {
      throw source.error(word.pos(), function.symbol + " is a function. Write " + form);
    }
    List<Expr> args = new ArrayList<>();
    int decimalComma = -1;
    do {
      Expr arg = expression(0);
      args.add(function == Op.IF && args.isEmpty() ? asCondition(arg) : asNumber(arg));
      decimalComma = isDecimalComma() ? peek(0).pos() : decimalComma;
    } while (accept(","));
    close();
    if (args.size() > function.arity && decimalComma >= 0) {
      throw source.error(decimalComma, DECIMAL_COMMA + "; between arguments, put a space after it");
    }
    while (args.size() > 2 && (function == Op.MIN || function == Op.MAX)) {
      args.set(0, node(function, List.of(args.get(0), args.remove(1)), word));
    }
    if (args.size() == 1 && (function == Op.MIN || function == Op.MAX)) {
      String bound = args.get(0) + (function == Op.MAX ? " <= m" : " >= m");
      throw source.error(
          word.pos(),
          ("the number of arguments is wrong. Write " + form + ". For the " + function.symbol)
              + (" over time, choose a limit: m = 1; choose m; " + bound + "; and use m"));
    } else if (args.size() != function.arity) {
      throw source.error(word.pos(), "the number of arguments is wrong. Write " + form);
    }
    return node(function, args, word);
  }

  private void close() {
    if (!accept(")")) {
      throw unexpected();
    }
  }

  private boolean isDecimalComma() {
    boolean numbers = peek(-1).kind() == Kind.NUMBER && peek(1).kind() == Kind.NUMBER;
    return peek(0).is(",") && numbers && peek(1).pos() == peek(0).pos() + 1;
  }

  /** The error for the next token, which cannot follow a whole formula. */
  public IllegalArgumentException unexpected() {
    Token token = peek(0);
    String message;
    if (isDecimalComma()) {
      message = DECIMAL_COMMA;
    } else if (token.kind() == Kind.WORD || token.kind() == Kind.NUMBER || token.is("(")) {
      String product = peek(-1).text() + "*" + token.text();
      message = "an operator is missing here. To multiply, write " + product;
    } else if (token.is(",") || token.is(";")) {
      message = "a comma parts the arguments of a function, and a ; parts statements";
    } else if (token.is("'")) {
      message = "a prime belongs straight after the name of a state, as in x'";
    } else {
      message = "this cannot follow a formula. Remove it, or begin a new statement";
    }
    return source.error(token.pos(), message);
  }
}
