package gliopinn.cli;

import gliopinn.control.Result;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.store.RunFolder;
import gliopinn.report.Tables;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** No folder costs the others their table: one that is waiting or unreadable is named. */
@Command(name = "gather", description = "Prints stored runs as one CSV table, finished or not.")
final class Gather implements Callable<Integer> {
  private static final List<String> ALWAYS_SHOWN = List.of("rules", "seed");

  /** Settings that are digests, or that another column shows. */
  private static final Set<String> NEVER_SHOWN =
      Set.of(
          "command",
          "solver",
          "training",
          "start",
          "schedule",
          "model",
          "equations",
          "kinks",
          "solution");

  @Spec CommandSpec command = CommandSpec.create();

  @Parameters(arity = "1..*", paramLabel = "DIR", description = "Folders written by --out.")
  List<Path> folders = new ArrayList<>();

  @Override
  public Integer call() {
    Map<String, Result> runs = new LinkedHashMap<>();
    List<String> waiting = new ArrayList<>();
    int status = 0;
    for (Path folder : new LinkedHashSet<>(folders)) {
      try {
        if (Files.isDirectory(folder) && RunFolder.awaitsCheckpoint(folder)) {
          System.err.println("warning: " + folder + " has no checkpoint yet, so its row is empty");
          waiting.add(folder.toString());
        } else {
          runs.put(folder.toString(), Result.load(folder));
        }
      } catch (IllegalArgumentException e) {
        status = Main.fail(String.valueOf(e.getMessage()), 2);
      }
    }
    if (!runs.isEmpty() || !waiting.isEmpty()) {
      command.commandLine().getOut().print(Tables.csv(table(runs, waiting)));
    }
    return status;
  }

  private static Table table(Map<String, Result> runs, List<String> waiting) {
    Table table = Tables.results("Stored runs", runs);
    table.addColumns(
        StringColumn.create("schedule", Lists.map(runs.values(), Result::scheduleName)));
    List<Result> all = List.copyOf(runs.values());
    for (String setting : settings(all)) {
      add(table, setting, Lists.map(all, r -> r.settings().getOrDefault(setting, "")));
    }
    for (String name :
        all.stream().flatMap(r -> r.chosen().keySet().stream()).distinct().toList()) {
      var values = Lists.map(all, r -> Optional.ofNullable(r.chosen().get(name)));
      add(table, "chosen " + name, Lists.map(values, x -> x.map(Text::exact).orElse("")));
    }
    waiting.forEach(folder -> table.appendRow());
    List<String> names = Lists.concat(runs.keySet(), waiting);
    return table.replaceColumn("run", StringColumn.create("run", names));
  }

  /** Those that are always shown, and then each that is not the same in all the runs. */
  private static List<String> settings(List<Result> runs) {
    List<Map<String, String>> all = Lists.map(runs, Result::settings);
    var differing =
        all.stream()
            .flatMap(settings -> settings.keySet().stream())
            .distinct()
            .filter(name -> !NEVER_SHOWN.contains(name))
            .filter(name -> all.stream().map(one -> one.get(name)).distinct().count() > 1);
    return Stream.concat(ALWAYS_SHOWN.stream(), differing).distinct().toList();
  }

  /** Tablesaw does not tell names apart by their case. */
  private static void add(Table table, String name, List<String> values) {
    if (table.containsColumn(name)) {
      add(table, "parameter " + name, values);
    } else {
      table.addColumns(StringColumn.create(name, values));
    }
  }
}
