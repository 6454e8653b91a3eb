/**
 * Quasi-Newton and Newton steps on arrays, within {@link gliopinn.internal.newton.Limits}. It knows
 * nothing of problems, solvers or results. Read {@link gliopinn.internal.newton.QuasiNewton} first,
 * then {@link gliopinn.internal.newton.NewtonModel}.
 */
package gliopinn.internal.newton;
