/**
 * A table of numbers from a file as people save it. It knows nothing of schedules or measurements.
 * Read {@link gliopinn.internal.sheet.Sheet} first.
 */
package gliopinn.internal.sheet;
