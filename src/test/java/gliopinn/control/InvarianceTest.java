package gliopinn.control;

import static gliopinn.Fixtures.assertMentions;
import static gliopinn.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.SolveException;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.Training;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded problems with mixed features. Writing one in another way must not move its optimum. */
@Tag("slow")
class InvarianceTest {
  /** One way to write a problem: the state is y = unit·x + shift. */
  private record Writing(
      double constant,
      double factor,
      double weight,
      double unit,
      double shift,
      boolean crossed,
      String more) {}

  private static final Writing PLAIN = new Writing(0, 1, 1, 1, 0, false, "");
  private static final List<Writing> OTHERS =
      List.of(
          new Writing(1e7, 1, 1, 1, 0, false, ""),
          new Writing(0, 1e-6, 1e6, 1, 0, false, ""),
          new Writing(0, 1e6, 1e-6, 1, 0, true, ""),
          new Writing(0, 1, 1, 1e9, 0, true, ""),
          new Writing(-50, 1, 1, 1e-6, 1e-2, false, ""),
          new Writing(0, 1, 1, 1, 0, false, "x <= 1000"));

  private record Drawn(
      double decay,
      boolean dose,
      int threshold,
      int limit,
      boolean choice,
      boolean horizon,
      int steps) {
    static Drawn of(SplittableRandom r) {
      return new Drawn(
          r.nextDouble(0.5, 1.5),
          r.nextInt(3) == 0,
          r.nextInt(4),
          r.nextInt(6),
          r.nextBoolean(),
          r.nextInt(4) == 0,
          r.nextInt(4) == 0 ? 4 : 0);
    }

    String text(Writing w) {
      String extra =
          List.of("", "", " - max(x - 0.3, 0)/2", " - if(x > 0.3, 0.02, 0)").get(threshold);
      List<String> lines =
          new ArrayList<>(List.of("T = 2; control 0 <= u <= 3; k = 0.8; " + w.more));
      lines.add("x = (y - %s)/%s; y(0) = %1$s".formatted(w.shift, w.unit));
      lines.add("y' = %s*(u - %s*k*x%s)".formatted(w.unit, decay, extra));
      lines.add(dose ? "dose %s*k/10 into y at 1.2, 2".formatted(w.unit) : "");
      lines.add(choice ? "choose 0.3 <= k <= 1.5" : "");
      lines.add(horizon ? "choose 1.6 <= T <= 4" : "");
      String cost = "integral((x - 1)^2 + u^2/5) + (k - 1)^2 + (T - 2.5)^2";
      lines.add("minimize %s*(%s) + %s".formatted(w.factor, cost, w.constant));
      String left = List.of("", "x", "x(T)", "integral(x)", "u + x", "u").get(limit);
      String right = List.of("", "0.6", "0.3", "0.7", "1.2", "if(t < k, 0.4, 3)").get(limit);
      String form = w.crossed ? "0 >= %1$s*%2$s - %1$s*%3$s" : "%1$s*%2$s <= %1$s*%3$s";
      lines.add(limit == 0 ? "" : form.formatted(w.weight, "(" + left + ")", right));
      return String.join("\n", lines);
    }

    Result solve(Writing w, OdeSolver solver) {
      Descent descent = Descent.converged().using(solver);
      return (steps > 0 ? descent.withSteps(steps) : descent).solve(Problem.parse(text(w)));
    }

    boolean isRefused() {
      boolean moving = limit == 5 && (choice || horizon);
      return (dose && (horizon || moving)) || (moving && steps > 0);
    }
  }

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("seeds", 16));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theOptimumStaysPut(int seed) {
    var random = new SplittableRandom(seed);
    Drawn drawn = Drawn.of(random);
    if (drawn.isRefused()) {
      assertRefused(() -> drawn.solve(PLAIN, Classical.solver()), "cannot");
      return;
    }
    Result plain = drawn.solve(PLAIN, Classical.solver());
    assertEquals(Stop.CONVERGED, plain.stop(), drawn.text(PLAIN));
    for (Writing other : OTHERS) {
      assertSame(plain, drawn, other, drawn.solve(other, Classical.solver()));
    }
    Writing other = OTHERS.get(seed % 4);
    assertSame(plain, drawn, other, drawn.solve(other, seed % 3 == 0 ? Pinn.soft() : Pinn.hard()));
  }

  private static void assertSame(Result plain, Drawn drawn, Writing other, Result found) {
    String what = drawn.text(other) + "\n" + found + "\n" + found.warnings();
    assertEquals(Stop.CONVERGED, found.stop(), what);
    assertEquals(
        plain.exactCost(),
        (found.exactCost() - other.constant) / other.factor,
        1e-5 * plain.exactCost(),
        what);
    plain
        .chosen()
        .forEach((name, value) -> assertEquals(value, found.chosen().get(name), 1e-3, what));
  }

  /** Adam is too rough to converge as a rule. It has to say so, or be right. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5})
  void adamIsRightOrSaysThatItIsNot(int seed) {
    Drawn drawn = Drawn.of(new SplittableRandom(seed));
    Pinn pinn =
        (seed % 2 == 0 ? Pinn.hard(2) : Pinn.soft(2))
            .withTraining(Training.reduced().withEpochs(60));
    if (drawn.isRefused()) {
      assertRefused(() -> drawn.solve(PLAIN, pinn), "cannot");
      return;
    }
    double best = drawn.solve(PLAIN, Classical.solver()).exactCost();
    try {
      Result found = drawn.solve(PLAIN, pinn);
      boolean right = Math.abs(found.exactCost() - best) < 5e-4 * best;
      assertTrue(found.stop() == Stop.CONVERGED ? right : !found.warnings().isEmpty(), "" + found);
    } catch (SolveException e) {
      assertMentions(e.getMessage(), "fast training");
    }
  }
}
