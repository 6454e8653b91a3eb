/**
 * Finds the times at which something happens in a model: its doses, the jumps and bends of its
 * formulas, and their narrow peaks. It knows nothing of solvers. Read {@link
 * gliopinn.internal.timeline.Timeline} first.
 */
package gliopinn.internal.timeline;
