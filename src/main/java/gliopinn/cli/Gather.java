package gliopinn.cli;

import gliopinn.control.Result;
import gliopinn.report.Tables;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

@Command(name = "gather", description = "Prints stored runs as one CSV table, finished or not.")
final class Gather implements Runnable {
  @Parameters(arity = "1..*", paramLabel = "DIR", description = "Folders written by --out.")
  List<Path> folders = new ArrayList<>();

  @Override
  public void run() {
    Map<String, Result> runs = new LinkedHashMap<>();
    folders.forEach(folder -> runs.put(folder.toString(), Result.load(folder)));
    Table table = Tables.results("Stored runs", runs);
    table.addColumns(
        StringColumn.create("schedule", runs.values().stream().map(Result::scheduleName).toList()));
    for (String setting : List.of("rules", "seed")) {
      table.addColumns(
          StringColumn.create(
              setting,
              runs.values().stream().map(r -> r.settings().getOrDefault(setting, "")).toList()));
    }
    System.out.print(Tables.csv(table));
    System.out.flush();
  }
}
