package gliopinn;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.fail;

import gliopinn.internal.Io;
import gliopinn.report.Notebook;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import jdk.jshell.JShell;
import jdk.jshell.Snippet;
import jdk.jshell.SnippetEvent;
import jdk.jshell.SourceCodeAnalysis.Completeness;

/**
 * Runs the Java of a page of the manual in JShell, as a notebook would. A block sees what earlier
 * ones have declared, and may declare it again. It publishes under the folder. {@code
 * test_manual.py} runs every page in the real kernel.
 */
public final class Manual {
  private static final Pattern BLOCK = Pattern.compile("(?s)```java\\s*\n(.*?)```");

  private Manual() {}

  /** The page is named relative to {@code docs}. */
  public static void run(String page, Path folder) throws Exception {
    List<String> blocks = blocks(page);
    assertFalse(blocks.isEmpty(), page + " has no Java");
    try (JShell shell = JShell.builder().executionEngine("local").build()) {
      evaluate(shell, page, "import java.util.*;" + Io.resource(Notebook.class, "imports.jsh"));
      Notebook.publishUnder(folder.toString());
      blocks.forEach(block -> evaluate(shell, page, block));
    } finally {
      Notebook.publishUnder(null);
    }
  }

  private static List<String> blocks(String page) throws IOException {
    String text = Files.readString(Path.of("docs", page));
    return BLOCK.matcher(text).results().map(block -> block.group(1)).toList();
  }

  private static void evaluate(JShell shell, String page, String code) {
    var analysis = shell.sourceCodeAnalysis();
    var next = analysis.analyzeCompletion(code);
    while (next.completeness() != Completeness.EMPTY) {
      assertNotNull(next.source(), page + " has an unfinished statement: " + next.remaining());
      String where = page + ": " + next.source().strip() + "\n";
      // Later events are those of earlier declarations that depend on this one.
      SnippetEvent event = shell.eval(next.source()).get(0);
      var errors = shell.diagnostics(event.snippet()).map(d -> d.getMessage(Locale.ROOT)).toList();
      assertEquals(Snippet.Status.VALID, event.status(), where + errors);
      if (event.exception() != null) {
        fail(where + event.exception().getMessage(), event.exception());
      }
      next = analysis.analyzeCompletion(next.remaining());
    }
  }
}
