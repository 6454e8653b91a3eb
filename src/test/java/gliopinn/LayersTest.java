package gliopinn;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class LayersTest {
  private static final Path SOURCE = Path.of("src/main/java/gliopinn");
  private static final Map<String, List<String>> MAY_USE =
      Map.of(
          "cli", List.of("report", "model", "control", "pinn", "network", "ode"),
          "paper", List.of("report", "model", "control", "pinn"),
          "report", List.of("control", "pinn", "ode"),
          "model", List.of("control"),
          "control", List.of("ode"),
          "pinn", List.of("network", "ode"),
          "network", List.of(),
          "ode", List.of(),
          "internal", List.of());

  @Test
  void dependenciesPointDown() throws IOException {
    try (var files = Files.walk(SOURCE)) {
      List<Path> sources = files.filter(Files::isRegularFile).toList();
      assertEquals(MAY_USE.size(), sources.stream().map(Path::getParent).distinct().count());
      for (Path file : sources) {
        String own = file.getParent().getFileName().toString();
        var used = Pattern.compile("gliopinn\\.([a-z]+)\\.[A-Z]").matcher(Files.readString(file));
        while (used.find()) {
          String other = used.group(1);
          assertTrue(
              other.equals(own) || other.equals("internal") || MAY_USE.get(own).contains(other),
              file + " uses " + other);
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
