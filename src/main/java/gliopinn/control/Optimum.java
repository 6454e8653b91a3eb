package gliopinn.control;

/**
 * One of the distinct optima that several starts have found.
 *
 * @param cost the best exact cost among the starts that reached it
 * @param starts how many did
 */
public record Optimum(double cost, int starts) {}
