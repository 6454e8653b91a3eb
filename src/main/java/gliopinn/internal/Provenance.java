package gliopinn.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The software and the machine that make a result. It names no user and no host. */
public record Provenance(Map<String, String> versions, String machine) {
  public static final Provenance HERE = new Provenance(buildVersions(), thisMachine());

  private static String thisMachine() {
    String system = System.getProperty("os.name") + " " + System.getProperty("os.arch");
    return processor() + ", " + Runtime.getRuntime().availableProcessors() + " cores, " + system;
  }

  private static Map<String, String> buildVersions() {
    Map<String, String> versions = new TreeMap<>();
    for (String line : Io.resource(Provenance.class, "versions.properties").lines().toList()) {
      int equals = line.indexOf('=');
      versions.put(line.substring(0, equals), line.substring(equals + 1).strip());
    }
    versions.put("java", System.getProperty("java.version"));
    return versions;
  }

  private static String processor() {
    String unknown = "unknown processor";
    try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
      var named = lines.filter(line -> line.startsWith("model name")).findFirst();
      return named.map(line -> line.substring(line.indexOf(':') + 1).strip()).orElse(unknown);
    } catch (IOException e) {
      return Objects.requireNonNullElse(System.getenv("PROCESSOR_IDENTIFIER"), unknown);
    }
  }
}
