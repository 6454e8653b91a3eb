package gliopinn;

import static java.util.Map.entry;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toSet;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.control.Problem;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayersTest {
  private static final Path SOURCE = Path.of("src/main/java/gliopinn");

  /** Besides these, every package may use the helpers in {@code internal} itself. */
  private static final Map<String, String> MAY_USE =
      Map.ofEntries(
          entry("cli", "report model fit control pinn ode internal.drawing internal.store"),
          entry("kernel", "report internal.display"),
          entry(
              "paper", "report model control pinn internal.display internal.label internal.store"),
          entry(
              "report",
              "fit control pinn ode internal.drawing internal.display internal.formula internal.label internal.sheet internal.store"),
          entry("model", "control"),
          entry("fit", "control ode internal.sheet"),
          entry(
              "control",
              "algorithm ode internal.run internal.optimize internal.reduced internal.hybrid internal.ocp internal.formula internal.language internal.newton internal.store internal.timeline"),
          entry(
              "internal.run",
              "algorithm ode internal.check internal.constrained internal.optimize internal.reduced internal.hybrid internal.ocp internal.formula internal.language internal.newton internal.store"),
          entry(
              "internal.check",
              "ode internal.optimize internal.reduced internal.hybrid internal.ocp internal.formula internal.language"),
          entry(
              "internal.constrained",
              "algorithm ode internal.optimize internal.reduced internal.hybrid internal.ocp internal.formula internal.language internal.newton"),
          entry(
              "internal.optimize",
              "algorithm ode internal.reduced internal.hybrid internal.ocp internal.language internal.newton"),
          entry(
              "internal.reduced",
              "algorithm ode internal.hybrid internal.ocp internal.formula internal.language internal.timeline"),
          entry(
              "internal.hybrid",
              "ode internal.ocp internal.formula internal.language internal.timeline"),
          entry(
              "internal.ocp",
              "algorithm ode internal.formula internal.language internal.newton internal.timeline"),
          entry("algorithm", "ode"),
          entry("pinn", "ode internal.network internal.store"),
          entry("ode", ""),
          entry("internal.display", "internal.label"),
          entry("internal.drawing", "internal.label"),
          entry("internal.label", ""),
          entry("internal.formula", ""),
          entry("internal.language", "internal.formula"),
          entry("internal.network", ""),
          entry("internal.newton", "algorithm"),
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
      String code = Files.readString(file).replaceAll("(?s)/\\*\\*.*?\\*/", "");
      var used = Pattern.compile("gliopinn\\.([a-z.]+)\\.[A-Z]").matcher(code);
      while (used.find()) {
        assertTrue(allowed.contains(used.group(1)), file + " uses " + used.group(1));
      }
    }
  }

  /** What each compiled class refers to, by jdeps. A nested class counts as its outer class. */
  private static Map<String, Set<String>> classGraph() throws Exception {
    var classes =
        Path.of(Problem.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    StringWriter text = new StringWriter();
    String[] options = {"-v", "-filter:none", "-e", "gliopinn.*", classes.toString()};
    var out = new PrintWriter(text);
    assertEquals(0, ToolProvider.findFirst("jdeps").orElseThrow().run(out, out, options));
    return Pattern.compile("gliopinn\\.([\\w.]+)\\S*\\s+-> gliopinn\\.([\\w.]+)")
        .matcher(text.toString())
        .results()
        .collect(groupingBy(edge -> edge.group(1), mapping(edge -> edge.group(2), toSet())));
  }

  private static Set<String> reachable(Map<String, Set<String>> graph, String from) {
    Set<String> found = new HashSet<>(Set.of(from));
    for (var open = new ArrayDeque<>(found); !open.isEmpty(); ) {
      graph.getOrDefault(open.pop(), Set.of()).stream().filter(found::add).forEach(open::push);
    }
    return found;
  }

  /** The strongly connected components of more than so many nodes. */
  private static Set<Set<String>> cycles(Map<String, Set<String>> graph, int allowed) {
    Map<String, Set<String>> from = new HashMap<>();
    graph.keySet().forEach(node -> from.put(node, reachable(graph, node)));
    return graph.keySet().stream()
        .map(
            a ->
                from.get(a).stream()
                    .filter(b -> from.getOrDefault(b, Set.of()).contains(a))
                    .collect(toSet()))
        .filter(component -> component.size() > allowed)
        .collect(toSet());
  }

  @Test
  void noPackagesAndNoMoreThanFourClassesFormACycle() throws Exception {
    Map<String, Set<String>> classes = classGraph();
    assertTrue(classes.get("control.Descent").contains("internal.run.Optimization"));
    UnaryOperator<String> packageOf = name -> name.substring(0, name.lastIndexOf('.'));
    Map<String, Set<String>> packages = new HashMap<>();
    classes.forEach(
        (name, used) ->
            used.stream()
                .map(packageOf)
                .forEach(
                    packages.computeIfAbsent(packageOf.apply(name), key -> new HashSet<>())::add));
    assertEquals(Set.of(), cycles(packages, 1));
    assertEquals(Set.of(), cycles(classes, 4));
    classes.get("algorithm.Projection").add("control.Descent");
    assertTrue(cycles(classes, 4).stream().anyMatch(cycle -> cycle.contains("control.Descent")));
  }

  @Test
  void controlHoldsOnlyPublicTypes() throws IOException {
    for (Path file : sources()) {
      if (packageOf(file).equals("control") && !file.endsWith("package-info.java")) {
        assertTrue(Files.readString(file).contains("\npublic "), file.toString());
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
    try (var pages = Files.list(Path.of("docs")).filter(Files::isRegularFile)) {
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
