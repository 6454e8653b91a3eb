package gliopinn.kernel;

import gliopinn.internal.Kit;
import gliopinn.internal.Lists;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import jdk.jshell.JShell;
import jdk.jshell.SourceCodeAnalysis;
import jdk.jshell.SourceCodeAnalysis.CompletionInfo;
import jdk.jshell.SourceCodeAnalysis.Documentation;

/** The signature and the Javadoc of the name at the cursor, for Shift-Tab. */
final class Inspector {
  /** What is left of a name, and the bracket that makes it a call. */
  private static final Pattern REST_OF_NAME = Pattern.compile("\\w*(\\s*\\()?");

  private Inspector() {}

  /** The text to show; empty if nothing is known. */
  static String describe(JShell shell, String cell, int cursor)
      throws ReflectiveOperationException {
    SourceCodeAnalysis analysis = shell.sourceCodeAnalysis();
    addSources(analysis);
    Matcher rest = REST_OF_NAME.matcher(cell).region(cursor, cell.length());
    String code = cell.substring(0, rest.lookingAt() ? rest.end() : cursor);
    for (String context : contexts(analysis, code)) {
      List<Documentation> found = analysis.documentation(context, context.length(), true);
      if (!found.isEmpty()) {
        return Lists.join(found, "\n\n", Inspector::text);
      }
    }
    int call = openBracket(code);
    return call > 0 && call + 1 < code.length() ? describe(shell, cell, call) : "";
  }

  /** The bracket of the call among whose arguments the code ends; −1 if there is none. */
  private static int openBracket(String code) {
    int at = code.length() - 1;
    for (int depth = 0; at >= 0; at--) {
      depth += code.charAt(at) == ')' ? 1 : code.charAt(at) == '(' ? -1 : 0;
      if (depth < 0) {
        break;
      }
    }
    return at;
  }

  /**
   * JShell reads the code as the body of a method. That lets it see variables which have not run
   * yet, but fails at an import or a method. So then come the last snippet alone, and in a class.
   */
  private static List<String> contexts(SourceCodeAnalysis analysis, String code) {
    String last = code;
    CompletionInfo next = analysis.analyzeCompletion(last);
    while (next.completeness().isComplete() && !next.remaining().isBlank()) {
      last = next.remaining();
      next = analysis.analyzeCompletion(last);
    }
    return List.of(code, last, "class Cell { " + last);
  }

  /** JShell looks only for the JDK's own sources, and has no public way to add to them. */
  private static void addSources(SourceCodeAnalysis analysis) throws ReflectiveOperationException {
    Path ours = Kit.installed().resolve("src/main/java");
    Method findSources = analysis.getClass().getDeclaredMethod("findSources");
    findSources.setAccessible(true);
    List<Object> sources = new ArrayList<>((List<?>) findSources.invoke(analysis));
    if (Files.isDirectory(ours) && !sources.contains(ours)) {
      sources.add(ours);
      Main.field(analysis.getClass(), "availableSources").set(analysis, sources);
    }
  }

  /** Without the names of packages, and without Javadoc's markup. */
  private static String text(Documentation found) {
    String signature = found.signature().replaceAll("\\b(?:[a-z]\\w*\\.)+(?=[A-Z])", "");
    String javadoc =
        Objects.requireNonNullElse(found.javadoc(), "")
            .replaceAll("(?m)^ ", "")
            .replaceAll("</?(?:p|pre|b|i|em|code|ul|ol|a)\\b[^>]*>", "")
            .replace("<li>", "- ")
            .replaceAll("\\{@(?:code|link\\w*|literal)\\s+#?((?:[^{}]|\\{[^{}]*})*)}", "$1")
            .replaceAll("(?m)^@(?:param )?", "");
    return signature + ("\n" + javadoc.strip().indent(2)).stripTrailing();
  }
}
