/**
 * Formulas that the library can see: it parses, differentiates, evaluates, simplifies and typesets
 * them. Read {@link gliopinn.internal.formula.Expr} first.
 */
package gliopinn.internal.formula;
