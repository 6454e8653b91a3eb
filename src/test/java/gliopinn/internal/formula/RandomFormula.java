package gliopinn.internal.formula;

import java.util.List;
import java.util.SplittableRandom;
import org.hipparchus.analysis.differentiation.DerivativeStructure;

/** A formula's text, and its value and derivatives by Hipparchus, built side by side. */
record RandomFormula(String text, DerivativeStructure value) {

  static RandomFormula of(SplittableRandom random, List<RandomFormula> leaves, int depth) {
    if (depth == 0) {
      double number = random.nextInt(1, 13) / (random.nextBoolean() ? 1.0 : 10.0);
      return random.nextInt(4) == 0
          ? new RandomFormula("" + number, leaves.get(0).value.newInstance(number))
          : leaves.get(random.nextInt(leaves.size()));
    }
    RandomFormula a = of(random, leaves, depth - 1);
    RandomFormula b = of(random, leaves, random.nextInt(depth));
    if (random.nextBoolean()) {
      return combine(random, a, b, leaves.get(random.nextInt(leaves.size())));
    }
    return combine(random, b, a, leaves.get(random.nextInt(leaves.size())));
  }

  private static RandomFormula combine(
      SplittableRandom random, RandomFormula a, RandomFormula b, RandomFormula c) {
    DerivativeStructure x = a.value;
    DerivativeStructure y = b.value;
    DerivativeStructure positive = x.square().add(0.5);
    DerivativeStructure divisor = y.square().add(0.7310585);
    double gap = c.value.getValue() + 0.0137 - x.getValue();
    String[] parts = {a.text, b.text, c.text};
    return switch (random.nextInt(27)) {
      case 0, 1, 2 -> of("A + B", parts, x.add(y));
      case 3, 4, 5 -> of("A - B", parts, x.subtract(y));
      case 6, 7, 8, 9 -> of("A*B", parts, x.multiply(y));
      case 10, 11 -> of("A/(B^2 + 0.7310585)", parts, x.divide(divisor));
      case 12 -> of("-A^3/C", parts, x.pow(3).negate().divide(c.value));
      case 13 -> of("(A^2 + 0.5)^(-2/3)", parts, positive.pow(-2.0 / 3));
      case 14 -> of("(A^2 + 0.5)^sin(B)", parts, positive.pow(y.sin()));
      case 15 -> of("exp(cos(A))", parts, x.cos().exp());
      case 16 -> of("log(A^2 + 0.5)", parts, positive.log());
      case 17 -> of("sqrt(A^2 + 0.5)", parts, positive.sqrt());
      case 18 -> of("tan(tanh(A))", parts, x.tanh().tan());
      case 19 -> of("abs(A - 0.0137)", parts, x.subtract(0.0137).abs());
      case 20 -> of("min(A, C + 0.0137)", parts, gap > 0 ? x : c.value.add(0.0137));
      case 21 -> of("max(A, C + 0.0137)", parts, gap < 0 ? x : c.value.add(0.0137));
      case 22 -> of("max(A, 0)^2", parts, x.getValue() >= 0 ? x.square() : x.newInstance(0));
      case 23 ->
          of(
              "mod(A, B^2 + 0.7310585)",
              parts,
              x.subtract(divisor.multiply(x.divide(divisor).floor())));
      case 24 -> of("C^-2*pi", parts, c.value.pow(-2).multiply(Math.PI));
      default -> {
        boolean holds = (gap > 0 && x.getValue() > -0.0137) || y.getValue() >= 2.0137;
        yield of("if(-0.0137 < A and A < C + 0.0137 or B >= 2.0137, A, B)", parts, holds ? x : y);
      }
    };
  }

  private static RandomFormula of(String form, String[] parts, DerivativeStructure value) {
    String text = form.replace("A", parts[0]).replace("B", parts[1]).replace("C", parts[2]);
    return new RandomFormula("(" + text + ")", value);
  }
}
