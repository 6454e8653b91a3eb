package gliopinn.internal.drawing;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.gson.GsonBuilder;
import gliopinn.internal.Check;
import gliopinn.internal.Io;
import gliopinn.internal.Lists;
import gliopinn.internal.Progress;
import gliopinn.internal.Text;
import gliopinn.internal.label.Label;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * The frames of an animation as HTML. All are painted in one layout, which is that of a figure with
 * the layers of them all, so the axes and the legend stay. The HTML has one frame as an image, and
 * a script that adds the slider and joins each other frame from the {@link SvgRecorder}'s pieces.
 */
public final class Player {
  private static final String SCRIPT = Io.resource(Player.class, "player.js");

  /** The white of the figure is behind its controls too, so that they read in a dark theme. */
  private static final String HTML =
      """
      <div class="gliopinn-animation" style="max-width:%spx;background-color:#fff;color:#000">
      <img src="data:image/svg+xml;base64,%s" alt="%s" style="width:100%%;margin:0">
      <p style="margin:0.4em">%s. This is a still, since scripts do not run here. \
      In JupyterLab, run the cell or trust the notebook.</p>
      <script>(%s)(document.currentScript.parentElement, %s)</script>
      </div>""";

  private final List<Page> pages;
  private final List<String> labels;
  private final int still;
  private final String html;

  /** Of pages that {@link #together} accepts. */
  public Player(List<Page> pages, List<String> labels, int still) {
    this.pages = pages;
    this.labels = labels;
    this.still = still;
    Page all = together(pages);
    Layout layout = new Layout(all.plots(), all.options());
    List<List<String>> drawings = Lists.map(pages, page -> draw(layout, page));
    Map<String, Integer> pieces = new LinkedHashMap<>();
    List<List<Integer>> frames =
        Lists.map(
            joinShared(drawings),
            frame -> Lists.map(frame, piece -> pieces.computeIfAbsent(piece, p -> pieces.size())));
    Map<String, Object> data = new TreeMap<>(Map.of("pieces", pieces.keySet(), "frames", frames));
    data.put("labels", Lists.map(labels, label -> Label.of(label).html()));
    data.put("still", still);
    String json = new GsonBuilder().disableHtmlEscaping().create().toJson(data);
    byte[] image = String.join("", drawings.get(still)).getBytes(StandardCharsets.UTF_8);
    html =
        HTML.formatted(
            Math.round(layout.width * Page.SHOWN_DPI / 72),
            Base64.getEncoder().encodeToString(image),
            Text.xml(description()),
            Label.of(labels.get(still)).html(),
            SCRIPT.strip(),
            json.replace("<", "\\u003c")); // So that no text can end the script.
  }

  /** One figure with the layers and the styles of all frames, if they can share their axes. */
  public static Page together(List<Page> pages) {
    Page first = pages.get(0);
    for (int k = 0; k < pages.size(); k++) {
      List<Plot> plots = pages.get(k).plots();
      Check.that(
          axes(plots).equals(axes(first.plots())),
          ("frame " + k + " has other panels than frame 0. The axes of an animation are fixed,")
              + " so all frames need the same panels, axis labels, logarithms and set ranges");
      Check.that(
          plots.stream()
              .flatMap(plot -> plot.layers().stream())
              .allMatch(l -> l instanceof Plot.Series || l instanceof Plot.ReferenceLine),
          "an animation cannot show heat maps, named bars, insets, diagrams or XChart's charts");
    }
    var plots =
        Lists.of(first.plots().size(), i -> overlay(Lists.map(pages, p -> p.plots().get(i))));
    FigureOptions options = first.options();
    for (Page page : pages) {
      options = options.with(o -> o.addStyles(page.options()));
    }
    return new Page(plots, options);
  }

  private static List<List<Plot.Scale>> axes(List<Plot> plots) {
    return Lists.map(plots, plot -> List.of(plot.x(), plot.y()));
  }

  /** It has the longest title, to leave room for each. */
  private static Plot overlay(List<Plot> plots) {
    return plots.stream()
        .max(Comparator.comparing(plot -> Label.of(plot.title()).plain().length()))
        .orElseThrow()
        .withLayers(plots.stream().flatMap(plot -> plot.layers().stream()).distinct());
  }

  private static List<String> draw(Layout layout, Page page) {
    Progress.stopIfInterrupted();
    SvgRecorder g = new SvgRecorder();
    long width = Math.round(layout.width * SvgRecorder.UNITS);
    long height = Math.round(layout.height * SvgRecorder.UNITS);
    g.pieces.add(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xml:space=\"preserve\" stroke-linejoin=\"round\""
            + " width=\"%1$s\" height=\"%2$s\" viewBox=\"0 0 %1$s %2$s\">"
                .formatted(width, height));
    layout.paint(g, page.plots());
    g.pieces.add("</svg>");
    return g.pieces;
  }

  /** Makes one piece of each run of pieces that every frame has equally often. */
  private static List<List<String>> joinShared(List<List<String>> drawings) {
    List<Multiset<String>> counts = Lists.map(drawings, HashMultiset::create);
    Set<String> fixed = new HashSet<>(drawings.get(0));
    fixed.removeIf(piece -> counts.stream().map(each -> each.count(piece)).distinct().count() > 1);
    List<List<String>> joined = new ArrayList<>();
    for (List<String> drawing : drawings) {
      List<String> pieces = new ArrayList<>();
      StringBuilder shared = new StringBuilder();
      for (String piece : drawing) {
        if (fixed.contains(piece)) {
          shared.append(piece);
        } else {
          pieces.addAll(List.of(shared.toString(), piece));
          shared.setLength(0);
        }
      }
      pieces.add(shared.toString());
      joined.add(Lists.filter(pieces, piece -> !piece.isEmpty()));
    }
    return joined;
  }

  /** An element that needs nothing else of a page. */
  public String html() {
    return html;
  }

  /** The alternative text: the first frame and the last, and the still if it is neither. */
  public String description() {
    int last = pages.size() - 1;
    return "An animation of "
        + pages.size()
        + " frames. "
        + Lists.join(
            Lists.indices(pages.size(), k -> k == 0 || k == still || k == last),
            " ",
            k ->
                ("Frame " + (k + 1) + " (" + Label.of(labels.get(k)).plain() + "): ")
                    + FigureText.description(pages.get(k).plots()));
  }
}
