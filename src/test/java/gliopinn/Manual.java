package gliopinn;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;

/** Runs the Java of a page of the manual. */
public final class Manual {
  private Manual() {}

  public static void run(String page, Path folder) throws Exception {
    String code =
        Pattern.compile("(?s)```java\n(.*?)```")
            .matcher(Files.readString(Path.of("docs", page)))
            .results()
            .map(block -> block.group(1))
            .collect(Collectors.joining());
    Path source = folder.resolve("Page.java");
    Files.writeString(
        source,
        """
        import gliopinn.control.*; import gliopinn.model.*; import gliopinn.pinn.*;
        import gliopinn.fit.*; import gliopinn.report.*; import java.nio.file.*; import java.util.*;
        public class Page { public static void run(Path folder) throws Exception { %s } }
        """
            .formatted(code));
    String[] options = {"-proc:none", "-encoding", "UTF-8", source.toString()};
    assertEquals(0, ToolProvider.getSystemJavaCompiler().run(null, null, null, options));
    URL[] classes = {folder.toUri().toURL()};
    try (var loader = new URLClassLoader(classes, Manual.class.getClassLoader())) {
      loader.loadClass("Page").getMethod("run", Path.class).invoke(null, folder);
    }
  }
}
