package gliopinn.internal;

import java.util.List;
import java.util.OptionalDouble;

/**
 * What a run has to know of a solver before its first solve.
 *
 * @param tolerance the relative error that it trains to, if it controls its error
 * @param hasLosses whether its solutions have losses to store
 * @param advice what would make it more accurate
 * @param ownParts the kinds of its parts that a user has written, whose changes cannot be noticed
 */
public record SolverTraits(
    OptionalDouble tolerance, boolean hasLosses, String advice, List<String> ownParts) {}
