package gliopinn;

import static java.util.Map.entry;
import static java.util.stream.Collectors.toSet;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayersTest {
  private static final Path SOURCE = Path.of("src/main/java/gliopinn");

  /** Besides these, every package may use the helpers in {@code internal} itself. */
  private static final Map<String, String> MAY_USE =
      Map.ofEntries(
          entry("cli", "report model fit control pinn ode internal.store"),
          entry("kernel", "report"),
          entry("paper", "report model control pinn internal.label internal.store"),
          entry(
              "report",
              "fit control pinn ode internal.drawing internal.display internal.formula internal.label internal.sheet internal.store"),
          entry("model", "control"),
          entry("fit", "control ode internal.sheet"),
          entry(
              "control",
              "ode internal.formula internal.language internal.newton internal.store internal.timeline"),
          entry("pinn", "ode internal.network internal.store"),
          entry("ode", ""),
          entry("internal.display", "internal.label"),
          entry("internal.drawing", "internal.label"),
          entry("internal.label", ""),
          entry("internal.formula", ""),
          entry("internal.language", "internal.formula"),
          entry("internal.network", ""),
          entry("internal.newton", ""),
          entry("internal.sheet", ""),
          entry("internal.store", ""),
          entry("internal.timeline", "internal.formula internal.language"),
          entry("internal", ""));

  private static List<Path> sources() throws IOException {
    try (var files = Files.walk(SOURCE)) {
      return files.filter(Files::isRegularFile).toList();
    }
  }

  private static String packageOf(Path file) {
    return SOURCE.relativize(file.getParent()).toString().replaceAll("[/\\\\]", ".");
  }

  @Test
  void dependenciesPointDown() throws IOException {
    assertEquals(MAY_USE.keySet(), sources().stream().map(LayersTest::packageOf).collect(toSet()));
    for (Path file : sources()) {
      String own = packageOf(file);
      var allowed = List.of((own + " internal " + MAY_USE.get(own)).split(" "));
      var used = Pattern.compile("gliopinn\\.([a-z.]+)\\.[A-Z]").matcher(Files.readString(file));
      while (used.find()) {
        assertTrue(allowed.contains(used.group(1)), file + " uses " + used.group(1));
      }
    }
  }

  @Test
  void everyPackageNamesAFileToReadFirst() throws IOException {
    for (String name : MAY_USE.keySet()) {
      Path folder = SOURCE.resolve(name.replace('.', '/'));
      String page = Files.readString(folder.resolve("package-info.java")).replace("\n * ", " ");
      var first = Pattern.compile("Read \\{@\\w+ [a-z.]*(\\w+)} first").matcher(page);
      assertTrue(first.find() && Files.exists(folder.resolve(first.group(1) + ".java")), name);
    }
  }

  @Test
  void theManualsLinksLeadToFiles() throws IOException {
    try (var pages = Files.list(Path.of("docs"))) {
      for (Path page : Stream.concat(pages, Stream.of(Path.of("README.md"))).toList()) {
        var link = Pattern.compile("]\\((?!https:)([^)#]+)").matcher(Files.readString(page));
        while (link.find()) {
          assertTrue(Files.exists(page.resolveSibling(link.group(1))), page + ": " + link.group(1));
        }
      }
    }
  }

  @Test
  void noPinnCanReachTheClassicalSolver() throws IOException {
    try (var files = Files.list(SOURCE.resolve("pinn"))) {
      for (Path file : files.toList()) {
        assertTrue(
            !Files.readString(file).matches("(?s).*(Classical|hipparchus\\.ode).*"),
            file.toString());
      }
    }
  }
}
