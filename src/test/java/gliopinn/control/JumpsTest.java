package gliopinn.control;

import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.internal.Grid;
import gliopinn.ode.Classical;
import gliopinn.ode.Ode;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import gliopinn.pinn.Pinn;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.hipparchus.analysis.differentiation.Gradient;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Doses, switches, peaks and stiffness, by every accurate solver and against closed forms. */
@ParameterizedClass
@MethodSource("solvers")
record JumpsTest(OdeSolver solver) {
  static Stream<OdeSolver> solvers() {
    return Stream.of(Classical.solver(), Pinn.hard(), Pinn.soft());
  }

  private Result simulate(Problem problem) {
    return Simulation.using(solver).run(problem, Schedule.constant(problem));
  }

  /** The second column is z(T), as a formula that the model's own parser evaluates. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          z' = -z; z(0) = 0; dose 1 into z every 1 from 0 to 3; T = 3 @ 1 + exp(-1) + exp(-2) + exp(-3)
          z' = -z; z(0) = 0; dose 1 into z every 1; T = 3 @ exp(-1) + exp(-2) + exp(-3)
          z' = 0; z(0) = 0; dose 1 into z every 0.1 from 0.1 to 0.7; dose 5 into z at 2, 0.3; T = 1 @ 12
          z' = 0; z(0) = 0; dose 3 into z every 0.1 over 0.25; T = 1 @ 8*3 + 3*0.8 + 3*0.4
          z' = 0; z(0) = 0; dose 3 into z at 0 over 1; dose 2 into z at 0.5 over 1e-14; T = 1 @ 5
          z' = if(t <= 5, 1, 0) + if(t > 5, 2, 0) + if(7 <= t <= 7.001, 1000, 0); z(0) = 0; T = 10 @ 16
          z' = if(t - mod(t, 1) == 3, 1, 0); z(0) = 0; T = 10 @ 1
          z' = if(sin(2*pi*t) > cos(0.001), 1, 0); z(0) = 0; T = 50 @ 0.05/pi
          z' = max(0, 1 - abs(t - 77.7)/0.001); z(0) = 0; T = 1000 @ 0.001
          z' = 1e6*exp(-((t - 333.3)/1e-6)^2); z(0) = 0; T = 1000 @ sqrt(pi)
          z' = exp(-((mod(t, 1) - 0.5)/0.002)^2); z(0) = 0; T = 30 @ 0.06*sqrt(pi)
          z' = y*tanh((t - 50)/0.001) - y*tanh((t - 50.02)/0.001); y' = 0; y(0) = 1; z(0) = 0; T = 1000 @ 0.04
          z' = y*t^3*exp(-500*t); y' = 0; y(0) = 1; z(0) = 0; T = 1000 @ 6/500^4
          c' = 1; c(0) = 0; z' = exp(-((c - 50.2)/0.001)^2); z(0) = 0; T = 100 @ 0.001*sqrt(pi)
          c' = 1; c(0) = 0; z' = if(mod(c, 1) < 0.01, 100, 0); z(0) = 0; T = 9.5 @ 10
          x' = v; v' = -x; x(0) = 0; v(0) = 1; z' = if(x > cos(0.01), 1, 0); z(0) = 0; T = 10 @ 0.04
          z' = if(z > 0, -3, 0); z(0) = 10; dose 5 into z at 6; T = 7 @ 2
          x' = if(x > 1, -1, 2); x(0) = 0; z' = x; z(0) = 0; T = 3 @ 2.75
          z' = t - if(z > 0, 2, 0); z(0) = 1; T = 4 @ 2
          z' = -if(z > 0, 2, 0); z(0) = 0; dose 1 into z at 1 over 1; dose 3 into z at 3 over 1; T = 4 @ 1
          x' = -sqrt(max(x, 0)); x(0) = 1; z' = x; z(0) = 0; T = 5 @ 2/3
          g' = -1e6*g; g(0) = 0; dose 1 into g every 1; z' = max(g, 0); z(0) = 0; T = 5 @ 5e-6
          z' = -1e9*(z - cos(t)) - sin(t); z(0) = 0; T = 10 @ cos(10)
          z' = if(t < 50, -5, 5)*z; z(0) = 1; T = 100 @ 1
          z' = -z; z(0) = 1e9; T = 60 @ 1e9*exp(-60)
          z' = 1e-30*sin(t) - z; z(0) = 0; T = 10 @ 1e-30*(sin(10) - cos(10) + exp(-10))/2
          x' = if(t < 80, 0, 4)*z - x; z' = x - z; x(0) = 1; z(0) = 0; T = 150 @ exp(-10)*(1 + 2*80)/4
          x' = 1 - exp(x); x(0) = 1; z' = 1 - exp(x); z(0) = 2; T = 60 @ 1
          """)
  @Tag("slow")
  void reachesItsClosedForm(String model, String end) {
    Problem problem = Problem.parse(model + "; expected = " + end);
    Result result = simulate(problem);
    assertEquals(1, result.finalStates().get("z") / problem.get("expected"), 1e-6);
    assertEquals(List.of(), result.warnings());
  }

  /** x′ = −k·x is linear, so each dose adds its own term to x(T) and to the integral of x. */
  @Test
  @Tag("slow")
  void randomDosingPlansAreRight() {
    SplittableRandom random = new SplittableRandom(13);
    for (int plan = 0; plan < 40; plan++) {
      double horizon = Math.pow(10, random.nextDouble(-1, 3.5));
      double k = Math.pow(10, random.nextDouble(-1, 3)) / horizon;
      StringBuilder rate = new StringBuilder("x' = -" + k + "*x");
      StringBuilder doses = new StringBuilder();
      double end = 0;
      double given = 0;
      for (int statement = random.nextInt(1, 5); statement > 0; statement--) {
        int kind = random.nextInt(4);
        double amount = Math.pow(10, random.nextDouble(-3, 3));
        double from = random.nextInt(4) == 0 ? 0 : random.nextDouble(0.9 * horizon);
        double period = horizon / random.nextDouble(0.5, 30);
        double over = kind == 0 ? 0 : period * Math.pow(10, random.nextDouble(-6, -0.1));
        if (kind < 2) {
          doses.append("; dose " + amount + " into x every " + period + " from " + from);
          doses.append(kind == 0 ? "" : " over " + over);
        } else {
          String less = kind == 2 ? " < " : " <= ";
          rate.append(" + if(" + from + less + "t and mod(t - " + from + ", " + period + ")");
          rate.append(less + over + ", " + amount / over + ", 0)");
        }
        for (int i = 0; from + i * period < horizon; i++) {
          double left = horizon - from - i * period;
          double ran = Math.min(over, left);
          double atItsEnd = kind == 0 ? 1 : -Math.expm1(-k * ran) / (k * over);
          end += amount * atItsEnd * Math.exp(-k * (left - ran));
          given += amount * (kind == 0 ? 1 : ran / over);
        }
      }
      String model = rate + "; x(0) = 0; minimize integral(x); T = " + horizon + doses;
      Result result = simulate(Problem.parse(model));
      double area = (given - end) / k;
      assertEquals(end, result.finalStates().get("x"), 1e-6 * end + 1e-15 * given, model);
      assertEquals(area, result.exactCost(), 1e-6 * area, model);
      boolean flagged = result.warnings().toString().contains("mesh is too coarse");
      assertTrue(flagged || Math.abs(result.cost() - area) < 6e-4 * area, model);
    }
  }

  @Test
  void atADoseAStateHasItsValueJustAfter() {
    Problem problem = Problem.parse("x' = -x; x(0) = 1; dose 2 into x at 0, 0.1*3; T = 1");
    Result result = simulate(problem);
    int i = Grid.interval(result.column("t"), 0.3);
    assertEquals(0.3, result.column("t")[i]);
    assertEquals(3, result.column("x")[0], 1e-8);
    assertEquals(3 * Math.exp(-0.3), result.column("x")[i - 1], 1e-8);
    assertEquals(3 * Math.exp(-0.3) + 2, result.column("x")[i], 1e-8);
    assertEquals(result.column("x")[i], solver.solve(problem.equations()).at(0.3)[0], 1e-8);
  }

  private static Problem inJava(double horizon, DoubleUnaryOperator input) {
    return Problem.over(horizon).withState("x", 0, v -> v.constant(input.applyAsDouble(v.t())));
  }

  private double end(Problem problem) {
    return simulate(problem).finalStates().get("x");
  }

  @Test
  void aFormulaInJavaIsSearchedToo() {
    assertEquals(10, end(inJava(9.5, t -> t % 1 < 0.01 ? 100 : 0)), 1e-7);
    assertEquals(1, end(inJava(672, t -> t > 336.5 && t <= 337 ? 2 : 0)), 1e-7);
    DoubleUnaryOperator peak = t -> Math.exp(-Math.pow((t - 50.2) / 0.01, 2));
    assertEquals(0.01 * Math.sqrt(Math.PI), end(inJava(100, peak)), 1e-9);
  }

  @Test
  void namedKinksWorkFromRestWhicheverEndIsIncluded() {
    double from = 24.0001;
    double to = 24.0002;
    for (DoubleUnaryOperator pulse :
        List.<DoubleUnaryOperator>of(
            t -> t >= from && t < to ? 1e4 : 0, t -> t > from && t <= to ? 1e4 : 0)) {
      assertEquals(1, end(inJava(48, pulse).withKinks(to, from)), 1e-7);
      assertEquals(1, end(inJava(48, pulse).withKinks(from - 1e-12, to + 1e-12)), 1e-7);
      Ode ode =
          Ode.of(
              0,
              48,
              new double[1],
              (t, y) -> new Gradient[] {y[0].newInstance(pulse.applyAsDouble(t))});
      assertEquals(1, solver.solve(ode.withKinks(from, to)).at(48)[0], 1e-7);
    }
    assertRefused(() -> inJava(1, t -> 0).withKinks(Double.NaN), "kink");
  }

  @Test
  void aRepeatedTimeInAScheduleIsAJump() {
    Problem problem =
        Problem.parse("x' = u; x(0) = 0; control 0 <= u <= 9; minimize integral(u^2); T = 2");
    Schedule plan =
        Schedule.of(
            new double[] {0, 0, 0.777, 0.777, 1, 1, 2, 2}, new double[] {9, 1, 1, 3, 3, 0, 0, 9});
    Result result = Simulation.using(solver).run(problem, plan);
    assertEquals(3, plan.at(0.777)[0]);
    assertEquals(0.777 + 3 * 0.223, result.finalStates().get("x"), 1e-9);
    assertEquals(0.777 + 9 * 0.223, result.cost(), 1e-12);
    assertEquals(result.cost(), Simulation.using(solver).run(problem, result.schedule()).cost());
  }

  private String failure(Problem problem) {
    return assertThrows(SolveException.class, () -> simulate(problem)).getMessage();
  }

  @Test
  void whatCannotBeFollowedIsNamedByItsCause() {
    assertMentions(
        failure(Problem.parse("N' = if(t < 50, -20, 20)*N; N(0) = 1; T = 100")),
        "N falls by more than",
        "logarithm");
    assertMentions(
        failure(Problem.parse("x' = x^2; x(0) = 0; dose 1 into x at 1; T = 3")),
        "x blows up at t = 2");
    assertMentions(
        simulate(Problem.parse("x' = if(t == 5, 100, 0); x(0) = 0; T = 10")).warnings().toString(),
        "t == 5",
        "dose");
    assertRefused(
        () -> simulate(Problem.parse("x' = if(1 < t < 1.001, 1, 0); x(0) = 0; T = 1e11")),
        "too close");
  }
}
