/**
 * Figures, tables, schedule files and notebook output, as users call them. Read {@link
 * gliopinn.report.Figures} first.
 */
package gliopinn.report;
