package gliopinn.control;

import gliopinn.internal.newton.Limits;
import gliopinn.internal.newton.Point;
import gliopinn.ode.Classical;

/** What a Newton step is given at a schedule, for the tests of that package. */
public record Probe(Limits limits, Point.Derivatives derivatives, Point point) {
  public static Probe of(Problem problem, Schedule schedule) {
    Solves solve = new Solves(new Formulas(problem), Classical.solver());
    Iterate at = solve.states(schedule);
    Sensitivity found = solve.adjoints(at, false);
    Admissible admissible = new Admissible(problem, schedule.times);
    double gap = admissible.gap(schedule.values, found.direction());
    return new Probe(
        admissible.limits(),
        solve.formulas,
        new Point(
            schedule.values,
            at.states,
            found.adjoints(),
            found.direction(),
            at.cost,
            gap,
            0,
            Point.Constraints.NONE));
  }
}
