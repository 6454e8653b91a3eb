package gliopinn.internal.drawing;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What an author has asked of a figure. Lengths are in points, and 0 leaves a choice open. */
public final class Look {
  public double width;
  public double height;
  public int columns;
  public Typeface typeface = Typeface.SANS;
  public double size = 8;
  public int dpi = 300;
  public boolean sharedAxes;
  public boolean gridLines = true;

  /** The name of a place for the legend. If empty it goes below, unless it has only one entry. */
  public String legend = "";

  public String note = "";
  public String caption = "";
  public List<Integer> palette = Style.PALETTE;

  // By the name of a series.
  public final Map<String, Integer> colours = new HashMap<>();
  public final Map<String, float[]> dashes = new HashMap<>();
  public final Map<String, Double> thicknesses = new HashMap<>();

  public Look copy() {
    Look copy = new Look();
    copy.width = width;
    copy.height = height;
    copy.columns = columns;
    copy.typeface = typeface;
    copy.size = size;
    copy.dpi = dpi;
    copy.sharedAxes = sharedAxes;
    copy.gridLines = gridLines;
    copy.legend = legend;
    copy.note = note;
    copy.caption = caption;
    copy.palette = palette;
    copy.colours.putAll(colours);
    copy.dashes.putAll(dashes);
    copy.thicknesses.putAll(thicknesses);
    return copy;
  }
}
