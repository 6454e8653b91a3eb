/**
 * Judges a schedule by the problem as the user wrote it, with the classical solver and without any
 * rewriting, adjoint or multiplier. Read {@code LastCheck} first.
 */
package gliopinn.internal.check;
