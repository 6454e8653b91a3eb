package gliopinn.report;

/** Where a figure's legend goes. In a corner, each entry is in the first panel that draws it. */
public enum Legend {
  BELOW,
  ABOVE,
  RIGHT,
  TOP_LEFT,
  TOP_RIGHT,
  BOTTOM_LEFT,
  BOTTOM_RIGHT,
  NONE
}
