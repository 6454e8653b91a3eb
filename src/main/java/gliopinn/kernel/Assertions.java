package gliopinn.kernel;

import com.google.common.base.Ascii;
import com.google.gson.JsonPrimitive;
import com.sun.source.tree.AssertTree;
import com.sun.source.tree.BinaryTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.ParenthesizedTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.UnaryTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.SourcePositions;
import com.sun.source.util.TreeScanner;
import com.sun.source.util.Trees;
import gliopinn.internal.Io;
import gliopinn.internal.Lists;
import gliopinn.internal.display.ValueText;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites each {@code assert} of a snippet so that its failure lists the values that it compared.
 * They are noted as the condition is evaluated, so nothing is computed twice.
 */
public final class Assertions extends TreeScanner<Void, Void> {
  /** A longer value is cut, since a whole trajectory would hide the others. */
  private static final int VALUE_LENGTH = 200;

  private static final Set<String> COMPARING_METHODS =
      Set.of("equals", "contains", "startsWith", "endsWith", "isEmpty");

  private final String source;
  private final CompilationUnitTree unit;
  private final SourcePositions positions;

  /** What to insert before each position of the source. */
  private final TreeMap<Integer, String> insertions = new TreeMap<>();

  private boolean inCondition;

  private Assertions(String source, CompilationUnitTree unit, SourcePositions positions) {
    this.source = source;
    this.unit = unit;
    this.positions = positions;
  }

  /** The message of a failed check. Only compiled cells call this. */
  public static String message(String condition, Map<String, Object> values, Object detail) {
    String where = Lists.join(values.entrySet(), "", e -> "\n  " + e.getKey() + " is " + cut(e));
    return ("This check failed: " + condition + where + "\n" + detail).strip();
  }

  private static String cut(Map.Entry<String, Object> noted) {
    return Ascii.truncate(ValueText.of(noted.getValue()), VALUE_LENGTH, "…");
  }

  /** A snippet is a member of a class, or else a statement. One that is neither stays as it is. */
  static String explained(String snippet) {
    for (String opening : snippet.contains("assert") ? List.of("{", "{{") : List.<String>of()) {
      String before = "class Cell " + opening;
      String after = "\n" + "}".repeat(opening.length());
      String source = before + snippet + after;
      var errors = new DiagnosticCollector<JavaFileObject>();
      var files = List.of(file(source));
      var task =
          (JavacTask)
              ToolProvider.getSystemJavaCompiler().getTask(null, null, errors, null, null, files);
      CompilationUnitTree unit = Io.unchecked(task::parse).iterator().next();
      if (errors.getDiagnostics().isEmpty()) {
        var found = new Assertions(source, unit, Trees.instance(task).getSourcePositions());
        found.scan(unit, null);
        StringBuilder text = new StringBuilder(source);
        found.insertions.descendingMap().forEach(text::insert);
        return text.substring(before.length(), text.length() - after.length());
      }
    }
    return snippet;
  }

  private static JavaFileObject file(String source) {
    return new SimpleJavaFileObject(URI.create("cell:///Cell.java"), JavaFileObject.Kind.SOURCE) {
      @Override
      public CharSequence getCharContent(boolean ignoreEncodingErrors) {
        return source;
      }
    };
  }

  @Override
  public @Nullable Void visitAssert(AssertTree check, Void unused) {
    if (!inCondition) {
      String map = "java.util.Collections.synchronizedMap(new java.util.LinkedHashMap<>())";
      around(check, "{ java.util.Map<String, Object> $noted = " + map + "; ", " }");
      ExpressionTree condition = check.getCondition();
      String message = getClass().getName() + ".message(" + quoted(condition) + ", $noted, ";
      if (check.getDetail() == null) {
        around(condition, "", " : " + message + "\"\")");
      } else {
        around(check.getDetail(), message, ")");
      }
      inCondition = true;
      scan(condition, null);
      inCondition = false;
    }
    return null;
  }

  @Override
  public Void visitBinary(BinaryTree operation, Void unused) {
    if (inCondition && operation.getKind().name().matches("LESS_.*|GREATER_.*|.*EQUAL_TO")) {
      note(operation);
    }
    return super.visitBinary(operation, null);
  }

  @Override
  public Void visitMethodInvocation(MethodInvocationTree call, Void unused) {
    if (inCondition
        && call.getMethodSelect() instanceof MemberSelectTree method
        && COMPARING_METHODS.contains(method.getIdentifier().toString())) {
      // By Java's convention a capital and small letters name a class, as in Arrays.equals.
      boolean isStatic = text(method.getExpression()).matches("([a-z.]+\\.)?[A-Z][a-z]\\w*");
      (isStatic ? call.getArguments() : List.of(method.getExpression())).forEach(this::note);
    }
    return super.visitMethodInvocation(call, null);
  }

  /** Notes the operands of arithmetic, and any other expression as a whole. */
  private void note(ExpressionTree operand) {
    if (operand instanceof ParenthesizedTree brackets) {
      note(brackets.getExpression());
    } else if (operand instanceof BinaryTree operation) {
      note(operation.getLeftOperand());
      note(operation.getRightOperand());
    } else if (operand instanceof UnaryTree sign && sign.getKind() == Tree.Kind.UNARY_MINUS) {
      note(sign.getExpression());
    } else if (operand instanceof MethodInvocationTree call
        && text(call.getMethodSelect()).startsWith("Math.")) {
      call.getArguments().forEach(this::note);
    } else if (!(operand instanceof LiteralTree)) {
      // A switch expression keeps the operand's type, where a generic method would box it.
      String name = "$" + start(operand) + "_" + end(operand);
      around(
          operand,
          "(switch (0) { default -> { var " + name + " = ",
          "; $noted.put(" + quoted(operand) + ", " + name + "); yield " + name + "; } })");
    }
  }

  /** Trees are visited from the outside in, so this goes inside what is there. */
  private void around(Tree tree, String before, String after) {
    insertions.merge(start(tree), before, String::concat);
    insertions.merge(end(tree), after, (outer, inner) -> inner + outer);
  }

  private int start(Tree tree) {
    return (int) positions.getStartPosition(unit, tree);
  }

  private int end(Tree tree) {
    return (int) positions.getEndPosition(unit, tree);
  }

  private String text(Tree tree) {
    return source.substring(start(tree), end(tree));
  }

  /** A string of JSON's is also one of Java's. */
  private String quoted(Tree tree) {
    return new JsonPrimitive(text(tree).replaceAll("\\s*\\n\\s*", " ")).toString();
  }
}
