package gliopinn.internal.drawing;

import gliopinn.internal.Copyable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The options of a figure. Lengths are in points; 0 leaves the choice to the layout. */
public final class FigureOptions extends Copyable {
  public double width;
  public double height;
  public int columns;
  public Typeface typeface = Typeface.SANS;
  public double fontSize = 8;
  public int dpi = 300;
  public boolean sharedAxes;
  public boolean gridLines = true;

  /** The name of a place for the legend. If empty it goes below, unless it has only one entry. */
  public String legend = "";

  public String caption = "";
  public List<Integer> palette = Style.PALETTE;

  // By the name of a series.
  public Map<String, Integer> colours = new HashMap<>();
  public Map<String, float[]> dashes = new HashMap<>();
  public Map<String, Double> thicknesses = new HashMap<>();

  public FigureOptions with(Consumer<FigureOptions> change) {
    Consumer<FigureOptions> ownMaps = FigureOptions::copyMaps;
    return changed(this, ownMaps.andThen(change));
  }

  /** Takes over the styles of series that have none here. */
  void addStyles(FigureOptions other) {
    other.colours.forEach(colours::putIfAbsent);
    other.dashes.forEach(dashes::putIfAbsent);
    other.thicknesses.forEach(thicknesses::putIfAbsent);
  }

  private void copyMaps() {
    colours = new HashMap<>(colours);
    dashes = new HashMap<>(dashes);
    thicknesses = new HashMap<>(thicknesses);
  }
}
