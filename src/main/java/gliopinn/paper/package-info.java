/**
 * The paper's experiments: their settings, the published numbers, and ours beside them. Read {@link
 * gliopinn.paper.Comparison} first; {@link gliopinn.paper.Paper} has Tables 1 to 5.
 */
package gliopinn.paper;
