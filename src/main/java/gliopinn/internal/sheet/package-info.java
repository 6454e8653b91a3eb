/**
 * A table of numbers from a file as people save it. It knows nothing of schedules. Read {@link
 * gliopinn.internal.sheet.Sheet} first.
 */
package gliopinn.internal.sheet;
