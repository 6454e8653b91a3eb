/**
 * Parameters from measurements, by least squares through any ODE solver. Read {@link
 * gliopinn.fit.Fitting} first.
 *
 * <ul>
 *   <li>Users give a {@link gliopinn.fit.Fitting} their {@link gliopinn.fit.Measurements}, and get
 *       a {@link gliopinn.fit.Fit} with an {@link gliopinn.fit.Estimate} of each parameter.
 *   <li>{@code Misfit} holds the residuals at some values of the parameters, and {@code Tangent}
 *       what their derivatives say.
 *   <li>{@code Search} finds the least sum of squares, from the starts that {@code Attempts} makes.
 *   <li>{@code Verdict} decides which intervals can be given, and {@code Profile} tests their ends.
 *       {@code Scatter} looks for a pattern in the residuals.
 * </ul>
 */
package gliopinn.fit;
