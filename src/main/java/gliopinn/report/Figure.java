package gliopinn.report;

import com.google.common.collect.ImmutableMap;
import gliopinn.internal.Check;
import gliopinn.internal.Io;
import gliopinn.internal.Text;
import gliopinn.internal.Warnings;
import gliopinn.internal.display.Notes;
import gliopinn.internal.drawing.FigureOptions;
import gliopinn.internal.drawing.FigureText;
import gliopinn.internal.drawing.Page;
import gliopinn.internal.drawing.Typeface;
import gliopinn.internal.store.Disk;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Panels in a grid, with one legend and a caption. Any label may hold mathematics between dollar
 * signs. Sizes are those on the printed page. It needs no display. Immutable.
 */
public final class Figure {
  /** One for each letter of the alphabet. */
  static final int MAX_PANELS = 26;

  private static final double POINTS_PER_MILLIMETRE = 72 / 25.4;

  private final List<Panel> panels;
  private final FigureOptions options;

  private Figure(List<Panel> panels, FigureOptions options) {
    Check.range("the number of panels", panels.size(), 1, MAX_PANELS);
    this.panels = List.copyOf(panels);
    this.options = options;
  }

  /** A figure of these panels, in reading order. */
  public static Figure of(Panel... panels) {
    return of(List.of(panels));
  }

  /** A figure of these panels, in reading order. */
  public static Figure of(List<Panel> panels) {
    return new Figure(panels, new FigureOptions());
  }

  private Figure with(Consumer<FigureOptions> change) {
    return new Figure(panels, options.with(change));
  }

  /** For one column of a journal: 85 mm wide, in 8 pt. */
  public Figure forOneColumn() {
    return withWidth(85).withFontSize(8);
  }

  /** For both columns of a journal: 174 mm wide, in 8 pt. */
  public Figure forTwoColumns() {
    return withWidth(174).withFontSize(8);
  }

  /** The width in millimetres; 127 for one panel and 176 for several, unless set. */
  public Figure withWidth(double millimetres) {
    return with(next -> next.width = points("width", millimetres));
  }

  /** The height in millimetres; unless set, it follows from the width. */
  public Figure withHeight(double millimetres) {
    return with(next -> next.height = points("height", millimetres));
  }

  private static double points(String side, double millimetres) {
    return POINTS_PER_MILLIMETRE
        * between("the " + side + " in millimetres", millimetres, 20, 1200);
  }

  private static double between(String name, double value, double least, double most) {
    String allowed = "from " + Text.exact(least) + " to " + Text.exact(most);
    return Check.allowed(name, value, value >= least && value <= most, allowed);
  }

  /** The number of panels in a row. Unless set, it follows from the width. */
  public Figure withColumns(int count) {
    return with(next -> next.columns = Check.range("the number of columns", count, 1, MAX_PANELS));
  }

  /** Gives axes of the same label one range, and labels only the outermost of them. */
  public Figure withSharedAxes() {
    return with(next -> next.sharedAxes = true);
  }

  /**
   * The font: {@code sans}, which is the default, {@code serif}, {@code mono}, or an installed one.
   */
  public Figure withFont(String family) {
    return with(next -> next.typeface = Typeface.named(family));
  }

  /** The font in TrueType files: the upright face, and any italic and bold ones. */
  public Figure withFont(Path upright, Path... others) {
    List<Path> files = Stream.concat(Stream.of(upright), Stream.of(others)).toList();
    return with(next -> next.typeface = Typeface.in(files));
  }

  /** The size of all the text, in points; 8 unless set. */
  public Figure withFontSize(double points) {
    return with(next -> next.fontSize = between("the font size in points", points, 3, 72));
  }

  /** The dots per inch of the PNG; 300 unless set. */
  public Figure withResolution(int dpi) {
    return with(next -> next.dpi = Check.range("the resolution in dpi", dpi, 30, 2400));
  }

  /** Where the legend goes. Unless set it goes below, or into the caption if it has one entry. */
  public Figure withLegend(Legend place) {
    return with(next -> next.legend = place.name());
  }

  /** Without the faint lines at the ticks. */
  public Figure withoutGridLines() {
    return with(next -> next.gridLines = false);
  }

  /** The colours of all the series in turn, each like {@code #0072B2}. */
  public Figure withColours(String... colours) {
    Check.that(colours.length > 0, "give at least one colour");
    List<Integer> palette = Arrays.stream(colours).map(Figure::rgb).toList();
    return with(next -> next.palette = palette).with(next -> next.colours.clear());
  }

  /** The colour of one series, like {@code #0072B2}. */
  public Figure withColour(String series, String colour) {
    return with(next -> next.colours.put(known(series), rgb(colour)));
  }

  private static int rgb(String colour) {
    Check.that(
        colour.matches("#?\\p{XDigit}{6}|#\\p{XDigit}{3}"),
        "a colour is written like #0072B2, with its red, green and blue; not '" + colour + "'");
    String digits = colour.replace("#", "");
    return Integer.parseInt(digits.length() == 3 ? digits.replaceAll("\\w", "$0$0") : digits, 16);
  }

  /**
   * One series' line: its thickness, and then the lengths of its dashes and gaps, all in points.
   */
  public Figure withLineStyle(String series, double thickness, double... dashes) {
    float[] pattern = new float[dashes.length];
    for (int i = 0; i < dashes.length; i++) {
      pattern[i] = (float) between("a dash or a gap in points", dashes[i], 0.1, 100);
    }
    double points = between("a thickness in points", thickness, 0.05, 20);
    return with(o -> o.thicknesses.put(known(series), points))
        .with(o -> o.dashes.put(series, pattern));
  }

  /** Gives a series another name. An empty name keeps it out of the legend. */
  public Figure withName(String series, String name) {
    Check.that(
        known(series).equals(name) || !series().contains(name),
        "the figure already has a series '" + name + "'");
    return with(o ->
            List.of(o.colours, o.dashes, o.thicknesses).forEach(m -> move(m, series, name)))
        .withPanels(panel -> panel.renamed(series, name));
  }

  private static <T> void move(Map<String, T> choices, String from, String to) {
    T choice = choices.remove(from);
    if (choice != null) {
      choices.put(to, choice);
    }
  }

  private String known(String series) {
    return series().get(Check.known("series", series, series()));
  }

  /** Changes one panel; (a) is number 0. */
  public Figure withPanel(int number, UnaryOperator<Panel> change) {
    List<Panel> changed = new ArrayList<>(panels);
    Check.range("the panel's number", number, 0, panels.size() - 1);
    changed.set(number, change.apply(panels.get(number)));
    return new Figure(changed, options);
  }

  /** Changes every panel. */
  public Figure withPanels(UnaryOperator<Panel> change) {
    return new Figure(panels.stream().map(change).toList(), options);
  }

  /** The text that goes under the figure. It is not drawn in the image. */
  public Figure withCaption(String text) {
    return with(next -> next.caption = text);
  }

  /** The panels, which can go into another figure. */
  public List<Panel> panels() {
    return panels;
  }

  /** The names of the series, in the legend's order. */
  public List<String> series() {
    return page().names();
  }

  /** The caption. In the library's own figures it says how the numbers were made. */
  public String caption() {
    return page().caption();
  }

  /**
   * Writes the figure as SVG, PDF and PNG, and its numbers as CSV, adding those endings to the
   * path. If a CSV of that name holds anything else, it stays, and the numbers end in .figure.csv.
   */
  public void save(Path withoutEnding) {
    write(withoutEnding, files(""));
    Notes.saved(withoutEnding, ".pdf, .svg, .png and .csv");
  }

  /** Writes files that are given by their endings. */
  static void write(Path withoutEnding, Map<String, byte[]> files) {
    Disk disk = new Disk();
    files.forEach(
        (ending, bytes) ->
            disk.add(
                ending.equals(".csv")
                    ? numbersFile(withoutEnding)
                    : Path.of(withoutEnding + ending),
                bytes));
    disk.write();
  }

  /** The files that {@link #save} writes for this name, by their names. */
  public Map<String, byte[]> files(String name) {
    Page page = page();
    return ImmutableMap.of(
        name + ".png",
        page.png(options.dpi),
        name + ".svg",
        page.svg().getBytes(StandardCharsets.UTF_8),
        name + ".pdf",
        page.pdf(),
        name + ".csv",
        FigureText.csv(page.plots()).getBytes(StandardCharsets.UTF_8));
  }

  private static Path numbersFile(Path withoutEnding) {
    Path file = Path.of(withoutEnding + ".csv");
    if (FigureText.isFigureCsv(Io.beginning(file, 16))) {
      return file;
    }
    Warnings.print(
        file + " holds other data, so the figure's numbers go beside it, in .figure.csv");
    return numbersFile(Path.of(withoutEnding + ".figure"));
  }

  /** The caption as it was set, without the name of a single series. */
  String givenCaption() {
    return options.caption;
  }

  Page page() {
    return new Page(panels.stream().map(Panel::plot).toList(), options);
  }
}
