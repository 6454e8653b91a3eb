/**
 * Page layout, and the writers of SVG, PDF and PNG. It knows nothing of results. Read {@link
 * gliopinn.internal.drawing.Page} first.
 */
package gliopinn.internal.drawing;
