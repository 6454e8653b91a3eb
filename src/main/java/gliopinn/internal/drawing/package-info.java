/**
 * Page layout, and the writers of SVG, PDF, PNG and animated HTML. It knows nothing of results.
 * Read {@link gliopinn.internal.drawing.Page} first.
 *
 * <p>XChart draws the data: lines, steps, markers, error bars, bands and heat maps ({@code
 * ChartRenderer}). The rest is drawn here, because XChart does not meet a journal's needs.
 *
 * <ul>
 *   <li>It draws text as outlines, and a label with mathematics as a bitmap. So {@code Typesetter}
 *       sets text, and {@code Frame} draws the axes, since XChart does not expose its ticks.
 *   <li>It sizes each plot by its own labels, and has no shared legend ({@code Layout}).
 *   <li>It strokes a curve segment by segment, which loses the dashes ({@code ChartGraphics}).
 *   <li>It has no arrows, contours or insets.
 * </ul>
 */
package gliopinn.internal.drawing;
