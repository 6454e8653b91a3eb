package gliopinn.report;

/** Where a figure's legend goes. The four corners are inside its first panel. */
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
