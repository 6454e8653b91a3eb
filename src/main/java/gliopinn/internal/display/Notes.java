package gliopinn.internal.display;

import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Remarks that stand apart from a cell's results, and do not look like errors. */
public final class Notes {
  /** The property by which {@code reproduce} names the folder that stands for the top folder. */
  public static final String OUTPUT_PROPERTY = "gliopinn.output";

  /** It has no colour of its own for text or ground, and so suits a dark theme too. */
  private static final String STYLE =
      "border-left:3px solid #0072B2;padding:0.1em 0.7em;margin:0.3em 0;max-width:60em";

  private Notes() {}

  /** Warnings of one kind, each as it would be printed. All but the first are folded. */
  public static void expected(List<String> warnings) {
    List<String> notes = Lists.map(warnings, line -> line.replaceFirst("^warning", "Note"));
    String html = Text.xml(notes.get(0));
    if (notes.size() > 1) {
      html += "<details><summary>" + (notes.size() - 1) + " more of this kind</summary>";
      html += Lists.join(notes.subList(1, notes.size()), "<br>", Text::xml) + "</details>";
    }
    show(String.join("\n", notes), "<div style=\"" + STYLE + "\">" + html + "</div>");
  }

  /** Says in a notebook where a figure or a table went. */
  public static void saved(Path withoutEnding, String endings) {
    String output = System.getProperty(OUTPUT_PROPERTY, "");
    boolean reproduced = !output.isEmpty() && withoutEnding.startsWith(output);
    Path shown = reproduced ? Path.of(output).relativize(withoutEnding) : withoutEnding;
    String text = "Saved as " + shown + endings;
    if (Kernel.isRunning()) {
      show(text, "<p style=\"font-size:smaller\">" + Text.xml(text) + "</p>");
    }
  }

  private static void show(String text, String html) {
    Kernel.display(Map.of("text/plain", text, "text/html", TableText.withoutMathJax(html)));
  }
}
