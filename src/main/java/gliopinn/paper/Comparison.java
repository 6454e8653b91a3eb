package gliopinn.paper;

import com.google.common.io.MoreFiles;
import gliopinn.control.Descent;
import gliopinn.control.Result;
import gliopinn.control.Simulation;
import gliopinn.internal.Check;
import gliopinn.internal.Io;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.display.Decimals;
import gliopinn.internal.store.RunFolder;
import gliopinn.model.Glioblastoma;
import gliopinn.report.Figure;
import gliopinn.report.Tables;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import tech.tablesaw.api.Table;

/**
 * The paper's Tables 6 to 8 and Figures 2 to 8, with our runs beside the published ones. Every row
 * and line says whether it is published, stored or computed live, and on which budget. Immutable.
 */
public final class Comparison {
  private static final List<String> CONFIGURATIONS =
      List.of("scs4", "scs1", "hcs4", "hcs1", "classical");

  /** Table 4 gives 5, but the authors' commands run with this, the default of their code. */
  private static final String AUTHORS_PENALTY = "10";

  /** The runs that repeat the paper's come first: the stored ones, with the authors' penalty. */
  static final Comparator<Run> ORDER =
      Comparator.comparing((Run run) -> !run.stored())
          .thenComparing(run -> !run.penalty().equals(AUTHORS_PENALTY));

  private static final List<String> PINNS = CONFIGURATIONS.subList(0, 4);

  private final List<Run> runs;

  private Comparison(List<Run> runs) {
    this.runs = runs.stream().sorted(ORDER).toList();
  }

  /** These descents, just computed, with the classical references under the published rules. */
  public static Comparison of(Collection<Result> live) {
    Glioblastoma problem = Glioblastoma.paper();
    List<Result> references =
        Glioblastoma.STARTS.stream()
            .map(start -> Descent.published().from(problem.start(start)).solve(problem))
            .toList();
    Object equations = references.get(0).settings().get("equations");
    Check.that(
        live.stream().allMatch(run -> Objects.equals(equations, run.settings().get("equations"))),
        "the published numbers are those of the paper's own problem, and these runs are of another. Show them with Tables.results and Figures.schedule");
    return new Comparison(
        Stream.concat(live.stream(), references.stream()).map(r -> new Run(r, false)).toList());
  }

  /** Adds the runs of the paper's problem that are stored in this folder's subfolders, if any. */
  public Comparison withStored(Path folder) {
    List<Run> all = new ArrayList<>();
    Map<String, String> paper = reference("constant").settings();
    List<Path> folders =
        Files.isDirectory(folder)
            ? Io.reading(folder, () -> MoreFiles.listFiles(folder))
            : List.of();
    for (Path path : folders.stream().filter(RunFolder::hasCheckpoint).sorted().toList()) {
      Result result = Result.load(path);
      if (Stream.of("equations", "mesh", result.optimized() ? "rules" : "mesh")
          .allMatch(key -> String.valueOf(paper.get(key)).equals(result.settings().get(key)))) {
        all.add(new Run(result, true));
      } else {
        System.err.println("left out " + path + ": it is not the paper's problem, mesh and rules");
      }
    }

    all.addAll(runs);
    return new Comparison(all);
  }

  /** Leaves out the soft runs that have another penalty. */
  public Comparison atPenalty(double weight) {
    String penalty = Text.exact(weight);
    Check.that(
        runs.stream().anyMatch(run -> run.penalty().equals(penalty)),
        "no run of this comparison has the penalty " + penalty);
    return new Comparison(Lists.filter(runs, run -> List.of("", penalty).contains(run.penalty())));
  }

  List<Run> descents(String configuration, String start) {
    return select(true, configuration, start);
  }

  private List<Run> select(boolean optimized, String configuration, String start) {
    var own = Lists.filter(runs, run -> run.configuration().equals(configuration));
    var ofKind = Lists.filter(own, run -> run.result().optimized() == optimized);
    return Lists.filter(ofKind, run -> run.result().scheduleName().equals(start));
  }

  Result reference(String start) {
    List<Run> classical = descents("classical", start);
    return classical.get(classical.size() - 1).result();
  }

  /** Table 6: cost, stopping iteration and time of each solver, from the constant start. */
  public Table table6() {
    List<List<Object>> rows = new ArrayList<>();
    CONFIGURATIONS.forEach(configuration -> addCosts(rows, configuration, "constant"));
    return costs("Table 6. Cost, stopping iteration and time", rows, experiment1())
        .removeColumns("start");
  }

  /** Table 8: the same from each of the three starting controls. */
  public Table table8() {
    List<List<Object>> rows = new ArrayList<>();
    List<Run> shown = new ArrayList<>();
    for (String start : Glioblastoma.STARTS) {
      shown.addAll(descents("hcs4", start));
      addCosts(rows, "hcs4", start);
      addCosts(rows, "classical", start);
    }
    return costs("Table 8. Cost and stopping iteration from three starts", rows, shown)
        .removeColumns("seconds");
  }

  private List<Run> experiment1() {
    return CONFIGURATIONS.stream().flatMap(kind -> descents(kind, "constant").stream()).toList();
  }

  /** Names failed runs for a caption, since a printed table does not show their warnings. */
  private static String failures(List<Run> shown) {
    List<String> names = shown.stream().filter(Run::failed).map(Run::name).toList();
    String note =
        ". Ended on a failed training, so its states are false, and its $J$ is the verified one: ";
    return names.isEmpty() ? "" : note + String.join("; ", names);
  }

  private static Table costs(String caption, List<List<Object>> rows, List<Run> shown) {
    List<String> headings =
        new ArrayList<>(List.of("start", "solver", "source", "J", "verified J"));
    headings.addAll(List.of("% from published", "iterations", "seconds"));
    Table table =
        Tables.of(caption + ", under the published rules" + failures(shown), headings, rows);
    return Decimals.OWN.applyTo(table, "seconds");
  }

  private void addCosts(List<List<Object>> rows, String configuration, String start) {
    String solver = Run.describe(configuration);
    double published = Published.value(configuration, start, "cost");
    double stop = Published.value(configuration, start, "stop_iteration");
    double seconds = Published.value(configuration, start, "seconds");
    rows.add(List.of(start, solver, "published", published, Double.NaN, Double.NaN, stop, seconds));
    for (Run run : descents(configuration, start)) {
      Result r = run.result();
      double percent =
          run.unfinished() ? Double.NaN : Math.rint(1e4 * (r.shownCost() / published - 1)) / 100;
      List<Object> row = new ArrayList<>(List.of(start, solver, run.marked(), r.shownCost()));
      row.addAll(List.of(r.verifiedCost(), percent, r.iterations(), Tables.rough(r.seconds())));
      rows.add(row);
    }
  }

  /** Table 7: the L² distances of controls and states from the classical reference. */
  public Table table7() {
    List<String> columns = List.of("c", "s", "u", "sigma");
    List<List<Object>> rows = new ArrayList<>();
    for (String configuration : PINNS) {
      List<Object> published = new ArrayList<>(List.of(Run.describe(configuration), "published"));
      columns.forEach(c -> published.add(Published.value(configuration, "constant", "l2_" + c)));
      rows.add(published);
      for (Run run : descents(configuration, "constant")) {
        List<Object> row = new ArrayList<>(List.of(Run.describe(configuration), run.marked()));
        columns.forEach(
            c -> row.add(Tables.rough(run.result().distanceFrom(reference("constant"), c))));
        rows.add(row);
      }
    }
    String title = "Table 7. $L^2$ distance from the classical reference" + failures(experiment1());
    return Decimals.OWN.applyTo(
        Tables.of(title, List.of("solver", "source", "c", "s", "u", "σ"), rows));
  }

  /** The cost of the constant schedule: the paper's iteration 0, and our stored state solves. */
  public Table stateSolves() {
    Glioblastoma problem = Glioblastoma.paper();
    double exact = Simulation.classical().run(problem, problem.start("constant")).cost();
    List<List<Object>> rows = new ArrayList<>();
    for (String configuration : CONFIGURATIONS) {
      String solver = Run.describe(configuration);
      double published = Published.history(configuration)[0];
      rows.add(List.of(solver, "published", published, Tables.rough(published - exact)));
      for (Run run : select(false, configuration, "constant")) {
        double cost = run.result().cost();
        rows.add(List.of(solver, run.source(), cost, Tables.rough(cost - exact)));
      }
    }
    List<String> headings = List.of("solver", "source", "J", "J − our classical J");
    return Tables.of("One state solve for the constant schedule", headings, rows);
  }

  /** The command for each of the paper's six runs, and its time at so many seconds an iteration. */
  public static Table commands(double secondsPerIteration) {
    List<List<Object>> rows = new ArrayList<>();
    for (String start : Glioblastoma.STARTS) {
      for (String configuration : PINNS) {
        double stop = Published.value(configuration, start, "stop_iteration");
        if (!Double.isNaN(stop)) {
          double hours = Math.rint(stop * secondsPerIteration / 360) / 10;
          rows.add(List.of(command(configuration, start), stop, hours));
        }
      }
    }
    List<String> headings = List.of("command", "published iterations", "expected hours");
    return Tables.of("The six runs at the paper budget", headings, rows);
  }

  private static String command(String configuration, String start) {
    boolean soft = configuration.startsWith("scs");
    return ("./gliopinn optimize --solver " + configuration.substring(0, 3))
        + (" --windows " + configuration.substring(3))
        + (" --training paper --rules published --start " + start)
        + (soft ? " --penalty " + AUTHORS_PENALTY : "")
        + (" --keep-iterates --out data/runs/" + configuration + "-" + start)
        + (soft ? "-penalty" + AUTHORS_PENALTY : "");
  }

  /** The classical descent's cost beside the published curve, and the difference. */
  public Figure classicalCurve() {
    return new ComparisonFigures(this).classicalCurve();
  }

  /** Figures 2 to 4 are controls, states and cost under soft constraints, 5 to 7 under hard. */
  public Figure figure(int number) {
    ComparisonFigures figures = new ComparisonFigures(this);
    String solver = Check.range("the figure's number", number, 2, 8) <= 4 ? "scs" : "hcs";
    return switch (number) {
      case 2, 5 -> figures.curves(solver, "c", "s");
      case 3, 6 -> figures.curves(solver, "u", "sigma");
      case 4, 7 -> figures.costs(solver);
      default -> figures.starts();
    };
  }
}
