/**
 * Page layout, and the writers of SVG, PDF and PNG. It knows nothing of results. Read {@link
 * gliopinn.internal.drawing.Page} first.
 *
 * <p>XChart draws the data: lines, steps, markers, error bars, bands and heat maps ({@code
 * Charts}). The rest is drawn here, because XChart falls short of a journal in these ways.
 *
 * <ul>
 *   <li>Its lettering is outlines, and its mathematics a bitmap of a whole label. So {@code
 *       Lettering} sets text, and with it come the axes, since XChart keeps its ticks to itself.
 *   <li>It sizes each plot by its own labels, and has no shared legend ({@code Layout}, {@code
 *       Key}).
 *   <li>It strokes a curve segment by segment, which loses the dashes ({@code Relay}).
 *   <li>It has no arrows, contours or insets.
 * </ul>
 */
package gliopinn.internal.drawing;
