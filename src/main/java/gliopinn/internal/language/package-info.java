/**
 * The language in which a model is written: from its text to its formulas, and back to text or
 * LaTeX. Read {@link gliopinn.internal.language.Model} first.
 */
package gliopinn.internal.language;
