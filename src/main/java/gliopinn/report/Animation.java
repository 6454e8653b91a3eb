package gliopinn.report;

import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableMap;
import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.Warnings;
import gliopinn.internal.display.Notes;
import gliopinn.internal.drawing.Page;
import gliopinn.internal.drawing.Player;
import gliopinn.internal.label.Label;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * A figure with a slider, which moves through frames that were computed beforehand. Each frame is a
 * {@link Figure} with the same panels. An axis covers all frames unless its range is set, and the
 * size, font and caption are the first frame's. It plays in JupyterLab and in any web page, with no
 * kernel or server. Immutable.
 */
public final class Animation {
  /** A slider has no more pixels to tell frames apart by. */
  private static final int MAX_FRAMES = 1000;

  /** A notebook with several that are larger is slow to open and to save. */
  private static final int LARGE_KILOBYTES = 500;

  private static final String PAGE =
      """
      <!DOCTYPE html>
      <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <link rel="icon" href="data:,">
      <title>%s</title>
      <style>
      body { margin: 1em; font-family: sans-serif; }
      .gliopinn-animation { max-width: none !important; }
      img { max-height: 75vh; object-fit: contain; }
      </style>
      <main>
      %s
      <p>%s</p>
      </main>
      </html>
      """;

  private final List<String> labels;
  private final List<Figure> frames;
  private final int still;
  private final Page together;
  private final Supplier<Player> player = Suppliers.memoize(this::draw);

  private Animation(List<String> labels, List<Figure> frames, int still) {
    this.labels = labels;
    this.frames = frames;
    this.still = Check.range("the still's number", still, 0, frames.size() - 1);
    together = Player.together(Lists.map(frames, Figure::page));
  }

  /**
   * A frame for each value, in order.
   *
   * @param label what is said under the slider, which may hold mathematics between dollar signs
   */
  public static <T> Animation of(
      List<T> values, Function<? super T, String> label, Function<? super T, Figure> frame) {
    Check.range("the number of frames", values.size(), 2, MAX_FRAMES);
    return new Animation(Lists.map(values, label), Lists.map(values, frame), values.size() - 1);
  }

  /** The frame that is shown first, and where scripts do not run; from 0. Unless set, the last. */
  public Animation withStill(int number) {
    return new Animation(labels, frames, number);
  }

  /** Changes every frame. */
  public Animation withFrames(UnaryOperator<Figure> change) {
    return new Animation(labels, Lists.map(frames, change), still);
  }

  /** The text that goes under it. */
  public Animation withCaption(String text) {
    return withFrames(frame -> frame.withCaption(text));
  }

  /** The frames, each of which can be published by itself. */
  public List<Figure> frames() {
    return List.copyOf(frames);
  }

  /** What is said under the slider for each frame. */
  public List<String> labels() {
    return List.copyOf(labels);
  }

  /** The caption. */
  public String caption() {
    return together.caption();
  }

  /**
   * Writes a web page that needs no other file and no network, adding .html to the path. The still
   * goes beside it, as by {@link Figure#save}.
   */
  public void save(Path withoutEnding) {
    Label caption = Label.of(caption());
    String title = caption().isEmpty() ? "Animation" : Text.xml(caption.plain());
    String page = PAGE.formatted(title, player().html(), caption.html());
    String said = (caption() + " This frame: " + labels.get(still) + ".").strip();
    var files = ImmutableMap.<String, byte[]>builder();
    files.put(".html", page.getBytes(StandardCharsets.UTF_8));
    files.putAll(frames.get(still).withCaption(said).files(""));
    Figure.write(withoutEnding, files.buildOrThrow());
    Notes.saved(withoutEnding, ".html, and its still as .pdf, .svg, .png and .csv");
  }

  Player player() {
    return player.get();
  }

  private Player draw() {
    Player drawn = new Player(Lists.map(frames, Figure::page), labels, still);
    int kilobytes = drawn.html().length() / 1000;
    if (kilobytes > LARGE_KILOBYTES) {
      Warnings.print(
          ("this animation takes " + kilobytes + " kB, and a notebook with several of over ")
              + (LARGE_KILOBYTES + " kB is slow. Give it fewer frames, or fewer points that move"));
    }
    return drawn;
  }
}
