package gliopinn.control;

import static gliopinn.Fixtures.PAPER;
import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.Fixtures;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import gliopinn.ode.Trajectory;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.Training;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConstraintsTest {
  static final String UNTIL =
      "x' = x - if(t < tau, 2, 0)*x; x(0) = 1; T = 2; tau = 0.2; choose 0 <= tau <= 2; x(T) <= 1.5; minimize tau";
  static final String DETOUR =
      """
      x' = cos(a); y' = sin(a); x(0) = 0; y(0) = 0; x(T) = 4; y(T) = 0
      (x - 2)^2 + y^2 >= 1; control -2 <= a <= 2
      T = 5; choose 1 <= T <= 20; minimize T
      """;
  private static final String CART = "x' = v; v' = u; x(0) = 0; v(0) = 0; v(T) = 0; ";
  static final List<OdeSolver> BOTH = List.of(Classical.solver(), Pinn.hard());

  private static Path file(String name) {
    return Fixtures.RESOURCES.resolve("constraints").resolve(name + ".model");
  }

  static Problem example(String name) {
    return Problem.read(file(name));
  }

  /** An optimum without doubts, which a simulation of the user's own problem bears out. */
  static Result solved(Descent descent, Problem problem) {
    Result best = descent.solve(problem);
    assertEquals(Stop.CONVERGED, best.stop());
    assertEquals(List.of(), best.warnings());
    Result again = Simulation.classical().run(problem.with(best.chosen()), best.schedule());
    assertEquals(best.exactCost(), again.exactCost(), 1e-6 * Math.abs(best.cost()));
    assertTrue(again.constraints().stream().allMatch(Constraint::met));
    for (String state : best.states()) {
      double size = Arrays.stream(best.column(state)).map(Math::abs).max().orElseThrow();
      assertEquals(again.finalStates().get(state), best.finalStates().get(state), 1e-5 * size);
    }
    return best;
  }

  private static Result solved(Problem problem) {
    return solved(Descent.converged(), problem);
  }

  /** The largest value of a state, from far more times than the mesh has. */
  private static double highest(Problem problem, Result result, int state) {
    Trajectory x = Classical.solver().solve(problem.equations(result.schedule()));
    return IntStream.rangeClosed(0, 50_000)
        .mapToDouble(i -> x.at(problem.horizon() * i / 50_000)[state])
        .max()
        .orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "angiogenesis",
        "bryson-denham",
        "goddard",
        "least-time",
        "rayleigh",
        "van-der-pol",
        "chain",
        "brachistochrone",
        "steering",
        "orbit",
        "glider",
        "epidemic"
      })
  @Tag("slow")
  void reachesAKnownOptimum(String name) throws Exception {
    var expected =
        Pattern.compile("expect: J = ([\\d.]+)(, T = ([\\d.]+))?")
            .matcher(Files.readString(file(name)));
    assertTrue(expected.find());
    for (OdeSolver solver : BOTH) {
      Result best = solved(Descent.converged().using(solver), example(name));
      assertEquals(1, best.exactCost() / Double.parseDouble(expected.group(1)), 2e-5);
      if (expected.group(3) != null) {
        assertEquals(1, best.chosen().get("T") / Double.parseDouble(expected.group(3)), 1e-4);
      }
    }
  }

  /** From CasADi, with exact integrals. */
  @ParameterizedTest
  @CsvSource({
    "u <= 3.5, 0, 15.08722",
    "u <= 3, 0, 15.81248",
    "'', 2, 19.145303",
    "'', 8, 15.078482",
    "u <= 3, 8, 16.125375",
    "u(T) <= 1.2; minimize integral(c), 0, 0.45285",
    "top = 4; choose 1 <= top <= 4; u <= top; minimize top, 0, 2.186519"
  })
  @Tag("slow")
  void answersQuestionsOfThePapersModel(String more, int steps, double expected) {
    for (OdeSolver solver : BOTH) {
      Descent descent = Descent.converged().using(solver);
      Result best =
          solved(steps == 0 ? descent : descent.withSteps(steps), PAPER.withStatements(more));
      assertEquals(expected, best.exactCost(), 2e-5);
      for (int i = 0; i < 20 * steps; i++) {
        assertEquals(
            best.schedule().at(2.0 * (i / 20) / steps)[0],
            best.schedule().at(2 * (i + 0.5) / (20 * steps))[0]);
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '"',
      value = {
        "x' = u; x(0) = 1; T = 1; control u; minimize integral(x^2 + u^2) @ 0.76159416",
        "x' = u; x(0) = 1; T = 1; control u >= 0; minimize integral(x^2 + u^2) @ 1",
        "x' = u; x(0) = 0; T = 1; control u <= -2; minimize integral(u^2) @ 4",
        "x' = u; x(0) = 0; T = 2; control u; integral(u) <= -4; minimize integral(u^2) @ 8",
        "x' = u; x(0) = 0; T = 1; control u; integral(u^2) <= 4; maximize x(T) @ 2",
        "x' = u; x(0) = 0; T = 1; control u; e = integral(u^2); e >= 4; x(T) = 1; minimize e @ 4",
        "x' = u^2; x(0) = 0; T = 1; control u; minimize (x(T) - 1)^2 + integral(u^2/2) @ 0.4375",
        "x' = u; x(0) = 0; T = 2; control -1 <= u <= 1; x <= if(t < 1.5, 9, 0.5); maximize integral(x) @ 1.125",
        "x' = u; x(0) = 0; T = 2; control u; abs(u) <= 1; -3 <= x <= 1; maximize integral(x) @ 1.5",
        CART + "x(T) = 1e6; T = 1; control u; minimize integral(u^2) @ 12e12",
        CART + "x(T) = 1e-6; T = 1000; control u; minimize integral(u^2) @ 12e-21",
        CART
            + "x(T) = 1; T = 1; choose T >= 0.1; control -1e6 <= u <= 1e6; minimize T + integral(u^2) @ 3.2659863",
        CART + "x(T) = 1; T = 1; U = 1; choose U >= 0; control -U <= u <= U; minimize U @ 4",
        UNTIL + " @ 0.79726745",
        "x' = u - x; x(0) = a; a = 0.5; choose a; x(T) = x(0); T = 2*pi; control u; minimize integral((x - sin(t))^2 + u^2) @ 2.0943951",
        "x' = -x; x(0) = 0; T = 10; D = 1; dose D into x every 1; choose D >= 0; x <= 3; maximize D @ 1.8964478",
        "x' = -x; x(0) = 0; dose 1 into x at 0; T = 3; choose T >= 0; maximize T*x(T) @ 0.36787944",
        "x' = t; x(0) = 0; T = 1; choose 0 <= T <= 9; x(T) = 8; minimize T @ 4",
        "x' = -k*x; x(0) = 1; k = 1/h; h = 3; 2 <= h <= 5; choose 1 <= h <= 9; T = 2; minimize x(T) @ 0.36787944",
        "x' = a*b; x(0) = 0; a = 0.1; b = 0.2; choose a >= 0; choose b >= 0; a + b <= 2; T = 1; maximize x(T) @ 1",
        "x' = a - b^2; x(0) = 0; a = 0.1; b = 0.2; choose a >= 0; choose b >= 0; a <= b; T = 1; maximize x(T) @ 0.25",
        "x' = a; x(0) = 0; a = 0.1; choose a >= 0.01; log(a) <= 0; T = 1; maximize x(T) @ 1"
      })
  @Tag("slow")
  void agreesWithAClosedForm(String text, double expected) {
    for (OdeSolver solver : BOTH) {
      Problem problem = Problem.parse(text);
      assertEquals(problem.toString(), Problem.parse(problem.toString()).toString());
      assertEquals(
          1,
          solved(Descent.converged().using(solver), Problem.parse(problem.toString())).exactCost()
              / expected,
          2e-5);
    }
  }

  /** Bryson and Denham's optimum touches its limit, or below 1/6 follows it. */
  @Test
  @Tag("slow")
  void aLimitHoldsBetweenTheNodesAndHasItsClosedFormPrice() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 8; trial++) {
      double limit = random.nextDouble(0.04, 0.24);
      Problem problem = example("bryson-denham").with("L", limit);
      Result best = solved(problem);
      boolean arc = limit < 1 / 6.0;
      assertEquals(
          1, best.cost() / (arc ? 4 / (9 * limit) : 2 + 6 * Math.pow(1 - 4 * limit, 2)), 2e-5);
      Constraint wall = best.constraints().get(2);
      assertEquals(1, wall.price() / (arc ? 4 / (9 * limit * limit) : 48 * (1 - 4 * limit)), 2e-3);
      double over = Math.max(0, highest(problem, best, 0) - limit);
      assertTrue(over <= 1e-5 * limit);
      assertEquals(over, wall.violation(), 1e-9);
    }
  }

  @Test
  @Tag("slow")
  void aCeilingHoldsOnRandomModelsOrIsRefusedJustBelowTheLowest() {
    SplittableRandom random = new SplittableRandom(2);
    for (int trial = 0; trial < Integer.getInteger("ceilings", 4); trial++) {
      Problem model = Fixtures.randomModel(random).withStatements("u <= top; top = 9");
      double lowest = solved(model.withStatements("choose 0 <= top <= 9; minimize top")).cost();
      Result free = solved(model);
      assertEquals(0, free.constraints().get(0).price());
      double top = lowest + random.nextDouble(0.02, 0.9) * (highest(model, free, 0) - lowest);
      Result held = solved(model.with("top", top));
      assertEquals(1, highest(model, held, 0) / top, 1e-5);
      assertTrue(held.cost() > free.cost());
      assertThrows(SolveException.class, () -> solved(model.with("top", 0.999 * lowest)));
    }
  }

  /** The sign is that of the gain for a unit more of the parameter. */
  @ParameterizedTest
  @CsvSource({
    "u <= a; a = 3, a, 0, 1",
    "u <= a; a = 3, cMax, 1, 1",
    "'', cMax, 0, 1",
    "sigma >= a; a = 1; sigma(T) >= 1.9*a, cMax, 2, 1",
    "sigma(T) >= a; a = 1.9, a, 0, -1",
    "u(T) = a; a = 1, a, 0, 1",
    "integral(s) <= a; a = 0.3; choose 1.9 <= T <= 3, a, 1, 1",
    "c + s <= a; a = 1.5, a, 0, 1",
    "integral(u^2) <= a; a = 9; maximize u(T), a, 0, 1"
  })
  @Tag("slow")
  void aPriceIsTheChangeInTheCost(String more, String limit, int index, int sign) {
    Problem problem = PAPER.withStatements(more);
    double value = problem.get(limit);
    double step = 0.004 * value;
    double up = Descent.converged().solve(problem.with(limit, value + step)).exactCost();
    double down = Descent.converged().solve(problem.with(limit, value - step)).exactCost();
    double gain = (more.contains("maximize") ? 1 : -1) * sign * (up - down) / (2 * step);
    assertTrue(Math.abs(gain) > 0.1);
    assertEquals(
        1, Descent.converged().solve(problem).constraints().get(index).price() / gain, 0.01);
  }

  @Test
  @Tag("slow")
  void saysWhichConstraintCannotBeMetAndHowNearItCame() {
    for (OdeSolver solver : BOTH) {
      Descent descent = Descent.converged().using(solver);
      assertMentions(
          failure(descent, PAPER.withStatements("u <= 2")),
          "u <= 2 is missed by 0.",
          "integral(c) <= cMax");
      assertMentions(failure(descent, PAPER.withStatements("u <= 0.5")), "u <= 0.5 is missed by");
    }
    Problem far =
        Problem.parse(CART + "x(T) = 1; T = 1; control -1 <= u <= 1; minimize integral(u^2)");
    assertMentions(failure(Descent.converged().withStarts(3), far), "x(T) = 1 is missed by 0.");
    assertMentions(
        failure(Descent.converged().withMesh(10), example("rayleigh")),
        "u + x/6 <= 0",
        "leave the mesh unset");
    Problem endless = Problem.parse("x' = u; x(0) = 0; T = 1; control u >= 0; maximize x(T)");
    assertMentions(failure(Descent.converged(), endless), "u has grown", "no optimum");
  }

  /** Its own states keep the limit, and the true ones do not. */
  @Test
  @Tag("slow")
  void aRoughPinnIsFoundOutByTheClassicalSolver() {
    Pinn rough = Pinn.hard().withTraining(Training.fast().withTolerance(0.3));
    OdeSolver biased =
        (ode, draw, adjoint, warm) -> {
          Trajectory x = rough.solve(ode, draw, adjoint, warm);
          return adjoint ? x : t -> Arrays.stream(x.at(t)).map(value -> 0.999 * value).toArray();
        };
    assertMentions(
        failure(Descent.converged().using(biased), PAPER.withStatements("u <= 3")),
        "u <= 3 is missed by 0.00");
  }

  private static String failure(Descent descent, Problem problem) {
    return assertThrows(SolveException.class, () -> descent.solve(problem)).getMessage();
  }

  /** The straight way runs through the middle of the obstacle, where no side is the better. */
  @Test
  @Tag("slow")
  void aStartThatLeadsNowhereIsReplacedAndStored(@TempDir Path folder) {
    Problem detour = Problem.parse(DETOUR);
    Result best = solved(Descent.converged().storedIn(folder), detour);
    assertEquals(2 * Math.sqrt(3) + Math.PI / 3, best.cost(), 2e-5);
    assertEquals(
        Fixtures.json(best), Fixtures.json(Descent.converged().storedIn(folder).solve(detour)));
  }

  @Test
  @Tag("slow")
  void aTargetFarBelowTheStartIsMetToItsOwnDigits() {
    for (double cells : new double[] {1e4, 1e9, 1e12}) {
      Problem cure =
          Problem.parse(
              "x' = (1 - 3*u)*x; x(0) = n; n = 1; T = 20; control 0 <= u <= 1; x(T) <= 1; minimize integral(u^2)");
      Result best = solved(cure.with("n", cells));
      assertEquals(1, best.finalStates().get("x"), 1e-3);
      assertEquals(Math.pow(20 + Math.log(cells), 2) / 180, best.cost(), 1e-4);
    }
  }

  @Test
  void severalStartsFindTheBetterChoice() {
    Problem wells =
        Problem.parse(
            "x' = (a^2 - 1)^2 + 0.3*a + 1; x(0) = 0; T = 1; a = 1; choose -2 <= a <= 2; minimize x(T)");
    assertTrue(solved(wells).chosen().get("a") > 0);
    Result best = Descent.converged().withStarts(8).solve(wells);
    assertTrue(best.chosen().get("a") < 0);
    assertEquals(2, best.optima().size());
  }

  @Test
  void aSimulationFindsABreachBetweenItsNodes() {
    Problem swing = Problem.parse("x' = cos(t); x(0) = 0; T = 3; x <= 0.999; integral(x) >= 1");
    Result run = Simulation.classical().withMesh(2).run(swing, Schedule.constant(swing));
    assertEquals(0.001, run.constraints().get(0).violation(), 1e-9);
    assertFalse(run.constraints().get(0).met());
    assertTrue(run.constraints().get(1).met() && Double.isNaN(run.constraints().get(1).price()));
    assertMentions(run.warnings().get(0), "x <= 0.999 is broken by 0.001");
  }

  @Test
  void constraintsGoWithFormulasInJava() {
    Problem problem =
        Problem.parse("x' = u; x(0) = 0; x(T) = 1; T = 1; control u")
            .withRunningCost(v -> v.get("u").square());
    assertEquals(1, solved(problem).cost(), 1e-5);
    assertRefused(() -> problem.withStatements("x <= 2"), "Java");
    Problem timed = example("least-time").withRunningCost(v -> v.constant(v.t()));
    assertRefused(() -> Descent.converged().solve(timed), "Java", "as text");
  }

  @Test
  void whatCannotBeDoneIsRefusedByName() {
    for (Descent rules : List.of(Descent.published(), Descent.printed())) {
      assertRefused(() -> rules.solve(PAPER.withStatements("u <= 3")), "rules", "u <= 3");
      assertRefused(() -> rules.solve(PAPER.withStatements("choose 1 <= T <= 3")), "choice of T");
      assertRefused(() -> rules.withSteps(2).solve(PAPER), "steps");
      assertRefused(() -> rules.solve(PAPER.withStatements("control w >= 0")), "control w");
    }
    Problem dosed = PAPER.withStatements("dose 1 into sigma at 1; choose 1 <= T <= 3");
    assertRefused(() -> Descent.converged().solve(dosed), "dose 1 into sigma at 1");
    assertRefused(() -> PAPER.withStatements("u <= 3\nu(T) <= tpo"), "line 2, column 9", "tpo");
    assertRefused(() -> example("goddard").with("T", 2), "T", "at most 1");
    Problem positive = Problem.parse("x' = u; x(0) = 0; T = 1; control u >= 0");
    assertRefused(() -> positive.equations(Schedule.constant(positive, -1)), "u at t = 0");
  }
}
