package gliopinn.report;

import static gliopinn.internal.drawing.Page.SHOWN_DPI;

import gliopinn.control.Equations;
import gliopinn.control.Problem;
import gliopinn.control.Schedule;
import gliopinn.internal.Kit;
import gliopinn.internal.Lists;
import gliopinn.internal.Progress;
import gliopinn.internal.Text;
import gliopinn.internal.Warnings;
import gliopinn.internal.display.Decimals;
import gliopinn.internal.display.Kernel;
import gliopinn.internal.display.Notes;
import gliopinn.internal.display.TableText;
import gliopinn.internal.display.ValueText;
import gliopinn.internal.drawing.FigureText;
import gliopinn.internal.drawing.Page;
import gliopinn.internal.drawing.Player;
import gliopinn.internal.label.Label;
import gliopinn.internal.store.Reuse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.knowm.xchart.internal.chartpart.Chart;
import tech.tablesaw.api.Table;

/** What a notebook cell needs to show its work. Outside a notebook, the same calls print text. */
public final class Notebook {
  /** Seconds between lines of progress: slow enough to read. */
  private static final double PROGRESS_SECONDS = 0.3;

  private static volatile @Nullable Path root;

  private Notebook() {}

  /** Shows a figure inline, and under it the caption and a description in words. */
  public static void show(Figure figure) {
    Page page = figure.page();
    String png = Base64.getEncoder().encodeToString(page.png(2 * SHOWN_DPI));
    String words = FigureText.description(page.plots());
    Map<String, Object> about =
        new TreeMap<>(Map.of("width", Math.round(page.width() * SHOWN_DPI / 72), "alt", words));
    if (System.getProperty(Notes.OUTPUT_PROPERTY) != null) {
      // Each Java shades a few pixels in its own way, so reproduce compares figures by this.
      about.put("drawing", Text.digest(page.svg()));
    }
    Kernel.display(Map.of("image/png", png, "text/plain", words), Map.of("image/png", about));
    showCaption(page.caption(), words);
  }

  /** Shows a figure with its slider. Where scripts do not run, that is its still. */
  public static void show(Animation animation) {
    Player player = animation.player();
    String html = TableText.withoutMathJax(player.html());
    Kernel.display(Map.of("text/html", html, "text/plain", player.description()));
    showCaption(animation.caption(), player.description());
  }

  private static void showCaption(String text, String words) {
    Label caption = Label.of(text);
    String html =
        ("<p style=\"max-width:55em\">" + caption.html() + "</p>")
            + ("<details><summary>The figure in words</summary>" + Text.xml(words) + "</details>");
    Kernel.display(
        Map.of("text/html", TableText.withoutMathJax(html), "text/plain", caption.plain()));
  }

  /** Shows a chart of XChart's inline. */
  public static void show(Chart<?, ?> chart) {
    show(figure(chart));
  }

  /** At about the chart's own size on the screen, but 60 to 176 mm wide and 30 to 400 mm high. */
  private static Figure figure(Chart<?, ?> chart) {
    double width = Math.max(60, Math.min(176, chart.getWidth() * 25.4 / SHOWN_DPI));
    double aspect = (double) chart.getHeight() / Math.max(1, chart.getWidth());
    return Figure.of(Panel.of(chart))
        .withWidth(width)
        .withHeight(Math.max(30, Math.min(400, width * aspect)));
  }

  /** Shows a table as HTML. */
  public static void show(Table table) {
    Kernel.display(
        Map.of("text/html", TableText.html(table), "text/plain", TableText.plain(table)));
  }

  /** Typesets a problem's equations, cost and limits, and shows a table of its parameters. */
  public static void show(Problem problem) {
    show(problem.statement());
    var rows =
        Lists.map(
            problem.parameters(),
            p -> List.of(p.symbol(), p.name(), p.value(), p.range(), p.meaning()));
    Table table =
        Tables.of("Parameters", List.of("symbol", "name", "value", "range", "meaning"), rows);
    for (String optional : List.of("range", "meaning")) {
      if (table.column(optional).countMissing() == rows.size()) {
        table.removeColumns(optional);
      }
    }
    show(Decimals.OWN.applyTo(table));
  }

  /** Typesets equations. */
  public static void show(Equations equations) {
    String latex = "$$\n" + equations.latex() + "\n$$";
    Kernel.display(Map.of("text/latex", latex, "text/plain", equations.toString()));
  }

  /** Shows a panel, a schedule or any of the above as what it is, and anything else as text. */
  public static void show(Object anything) {
    if (anything instanceof Figure figure) {
      show(figure);
    } else if (anything instanceof Animation animation) {
      show(animation);
    } else if (anything instanceof Panel panel) {
      show(Figure.of(panel));
    } else if (anything instanceof Schedule schedule) {
      show(figure(schedule));
    } else if (anything instanceof Chart<?, ?> chart) {
      show(chart);
    } else if (anything instanceof Table table) {
      show(table);
    } else if (anything instanceof Problem problem) {
      show(problem);
    } else if (anything instanceof Equations equations) {
      show(equations);
    } else {
      Kernel.display(Map.of("text/plain", ValueText.of(anything)));
    }
  }

  /** The controls are numbered, since a schedule does not hold their names. */
  private static Figure figure(Schedule schedule) {
    List<Panel> panels = new ArrayList<>();
    for (int j = 0; j < schedule.at(0).length; j++) {
      Panel panel = Panel.of(Figures.TIME, "control " + (j + 1));
      panels.add(panel.withLine("", schedule.times(), schedule.values(j)));
    }
    return Figure.of(panels.isEmpty() ? List.of(Panel.of(Figures.TIME, "no controls")) : panels)
        .withCaption(schedule + ".");
  }

  /**
   * A file or folder that comes with GlioPINN, such as {@code models/tablets.model}, wherever the
   * notebook is.
   */
  public static Path bundled(String path) {
    return Kit.enclosing().orElseGet(Kit::installed).resolve(path);
  }

  /**
   * Sets the folder under which {@code publish} writes. Unless set, or if set to null, that is
   * {@code drafts} in GlioPINN's top folder, or for a notebook outside that, the working folder.
   */
  public static void publishUnder(@Nullable String folder) {
    root = folder == null ? null : Path.of(folder);
  }

  private static Path published(String folder, String name) {
    Path drafts = Kit.enclosing().map(top -> top.resolve("drafts")).orElse(Path.of(""));
    Path usual = Path.of(System.getProperty(Notes.OUTPUT_PROPERTY, drafts.toString()));
    return Objects.requireNonNullElse(root, usual).resolve(folder).resolve(name);
  }

  /** Shows a chart of XChart's, and writes it as a figure. */
  public static void publish(String name, Chart<?, ?> chart) {
    publish(name, figure(chart));
  }

  /** Publishes a figure, with these words in front of its own caption. */
  public static void publish(String name, Figure figure, String caption) {
    publish(name, figure.withCaption(caption + " " + figure.givenCaption()));
  }

  /** Shows a figure, and writes it under {@code figures/} as SVG, PDF, PNG and CSV. */
  public static void publish(String name, Figure figure) {
    show(figure);
    figure.save(published("figures", name));
  }

  /**
   * Shows an animation, and writes it under {@code figures/} as HTML, and its still as a figure.
   */
  public static void publish(String name, Animation animation) {
    show(animation);
    animation.save(published("figures", name));
  }

  /** Publishes an animation, with these words in front of its own caption. */
  public static void publish(String name, Animation animation, String caption) {
    publish(name, animation.withCaption((caption + " " + animation.caption()).strip()));
  }

  /** Shows a table, and writes it under {@code data/results/} as CSV and LaTeX. */
  public static void publish(String name, Table table) {
    show(table);
    Tables.save(table, published("data/results", name));
  }

  /** Reports progress from a loop of your own inside {@link #live}, and ends it if interrupted. */
  public static void progress(String line) {
    Progress.inner(() -> line);
  }

  /** Does long work with a line of live progress. Interrupting the kernel stops it. */
  public static <T> T live(Supplier<T> work) {
    long began = System.nanoTime();
    Consumer<String> status = Kernel.status("starting");
    Reuse before = Reuse.soFar();
    String outcome = "stopped after %s";
    try {
      T result = Progress.watch(status, PROGRESS_SECONDS, work);
      outcome = origin(before, Reuse.soFar());
      return result;
    } finally {
      status.accept(outcome.replace("%s", Text.duration((System.nanoTime() - began) / 1e9)));
    }
  }

  /** The time that has passed says nothing of a run that was made elsewhere. */
  private static String origin(Reuse before, Reuse after) {
    if (after.stored() > before.stored()) {
      return "read or resumed from a stored run, in %s";
    }
    return after.shared() > before.shared()
        ? "computed live, here or by a notebook that ran beside this one"
        : "computed live in %s";
  }

  /**
   * Does work whose warnings are expected. Those that contain one of the phrases are shown as
   * notes, each once. Any other is still printed as a warning.
   */
  public static <T> T expecting(Supplier<T> work, String... phrases) {
    // Sorted, since runs side by side warn in any order.
    Map<String, Set<String>> kinds =
        Lists.toMap(List.of(phrases), phrase -> new ConcurrentSkipListSet<>());
    try {
      return Warnings.diverted(
          line -> {
            var kind =
                kinds.entrySet().stream().filter(each -> line.contains(each.getKey())).findFirst();
            kind.ifPresent(each -> each.getValue().add(line));
            return kind.isPresent();
          },
          work);
    } finally {
      kinds.values().stream()
          .filter(kind -> !kind.isEmpty())
          .map(List::copyOf)
          .forEach(Notes::expected);
    }
  }
}
