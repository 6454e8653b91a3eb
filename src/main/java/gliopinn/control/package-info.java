/**
 * An optimal control problem, and the descent that solves it with any ODE solver. Read {@code
 * ProjectedDescent} first: it is Algorithm 3.
 *
 * <ul>
 *   <li>Users state a {@link gliopinn.control.Problem} and a {@link gliopinn.control.Schedule}, run
 *       a {@link gliopinn.control.Simulation} or a {@link gliopinn.control.Descent}, and get a
 *       {@link gliopinn.control.Result}.
 *   <li>The rest of the paper is {@code Pontryagin}, the adjoint system, and {@code Projection},
 *       Algorithm 4.
 *   <li>Solvers meet a problem through {@code Formulas}, which evaluates each {@code Part} of it.
 *       {@code Derivation} writes the same conditions out as {@link gliopinn.control.Equations}.
 *   <li>{@code ConvergedDescent} and {@code BangBang} go on to the optimum. {@code Review} judges
 *       where they stop, and {@code Starts} tries several starts.
 *   <li>With constraints, choices, steps or free controls, a {@code Restatement} rewrites the
 *       problem, and {@code ConstrainedDescent} minimises its cost plus a {@code Penalty}. {@code
 *       Reach} finds the scales, {@code Refinement} the mesh, and {@code Audit} checks each {@link
 *       gliopinn.control.Constraint}.
 *   <li>With doses or switches the states are a chain of {@code Branch}es, each in one {@code
 *       Regime}. {@code Course} integrates the cost and states the adjoint system along them.
 *   <li>A {@link gliopinn.control.Response} has the derivatives of the states by parameters, from
 *       the equations that {@code Variation} states. Fits stand on it.
 *   <li>{@code DescentRun}, {@code Recorder}, {@code Checkpoint} and {@code RunFormat} store a run,
 *       and {@code IterationRecorder} and {@code RecordFormat} its {@link
 *       gliopinn.control.RunRecord}. They can be skipped.
 * </ul>
 */
package gliopinn.control;
