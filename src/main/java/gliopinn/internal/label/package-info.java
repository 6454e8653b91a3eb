/**
 * Text with mathematics between dollar signs, as figures and tables take it. Read {@code Label}
 * first.
 */
package gliopinn.internal.label;
