/**
 * An initial-value problem, what it means to solve one, and the classical solver. Read {@link
 * gliopinn.ode.OdeSolver} first: a PINN is one too, so one descent serves both.
 */
package gliopinn.ode;
