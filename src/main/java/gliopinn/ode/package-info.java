/**
 * An initial-value problem, what it means to solve one, and the classical solver. Read {@link
 * gliopinn.ode.OdeSolver} first: a PINN is one too, so one descent serves both. A {@link
 * gliopinn.ode.March} leads either solver past doses and switches.
 */
package gliopinn.ode;
