package gliopinn.fit;

/**
 * The profile of the sum of squares in one parameter: how much worse the best fit is with that
 * parameter held at other values. Its arrays are new for each caller.
 *
 * @param estimate the parameter
 * @param values those at which it was held, in order
 * @param tau at each, √(rise in the sum of squares)/(residual standard error)
 * @param quantile Student's; the 95 % interval is where tau is below it
 */
@SuppressWarnings("ArrayRecordComponent")
public record Profile(Estimate estimate, double[] values, double[] tau, double quantile) {}
