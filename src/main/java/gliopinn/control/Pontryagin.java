package gliopinn.control;

import gliopinn.internal.Grid;
import gliopinn.internal.formula.Expr;
import gliopinn.ode.Ode;
import gliopinn.ode.Trajectory;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Section 2.3 of arXiv 2608.18974, for any problem: the Hamiltonian, the adjoint system and the
 * reduced gradient. The states x follow x′ = f, under controls u and a running cost L. In the paper
 * x is (u, σ), and the controls are (c, s).
 */
record Pontryagin(Formulas formulas) {

  /** H = L + p·f, as a formula. */
  static Expr hamiltonian(Expr runningCost, List<Expr> f, List<String> p) {
    Expr h = runningCost;
    for (int i = 0; i < f.size(); i++) {
      h = h.plus(f.get(i).times(Expr.variable(p.get(i))));
    }
    return h;
  }

  /** H at a point. */
  double hamiltonian(double t, double[] x, double[] u, double[] p) {
    return formulas.runningCost(t, x, u) + Grid.dot(p, formulas.of(Part.RATES).at(t, x, u));
  }

  /**
   * −p′ = ∂H/∂x, backward from p(T) = ∂(final cost)/∂x, along states with these kinks. Any
   * constraints at T add their push.
   */
  Ode adjointSystem(Schedule u, Trajectory x, double[] kinks, UnaryOperator<double[]> push) {
    double end = formulas.problem.horizon();
    double[] last = push.apply(formulas.finiteFinalCostGradient(x.at(end)));
    Ode ode = Ode.ofSlices(end, 0, last, t -> adjointRates(t, x.at(t), u.at(t)));
    List<String> names =
        formulas.problem.stateNames().stream().map(state -> "the adjoint of " + state).toList();
    return formulas.inItsUnits(ode.withNames(names).withKinks(kinks));
  }

  /** p′ = −∂L/∂x − (∂f/∂x)ᵀ·p. It is linear, so both derivatives are computed once. */
  Ode.Slice adjointRates(double t, double[] x, double[] u) {
    int d = x.length;
    double[] dLdx = new double[d];
    double[] dfdx = new double[d * d];
    formulas.of(Part.BY_STATES).evaluate(t, x, u, dLdx, d, dfdx);
    return (p, rate, jacobian) -> {
      for (int i = 0; i < d; i++) {
        rate[i] = -dLdx[i];
        for (int j = 0; j < d; j++) {
          rate[i] -= dfdx[j * d + i] * p[j];
          if (jacobian != null) {
            jacobian[i * d + j] = -dfdx[j * d + i];
          }
        }
      }
    };
  }

  /** The reduced gradient ∂H/∂u. */
  double[] gradient(double t, double[] x, double[] u, double[] p) {
    double[] gradient = gradientThroughStates(t, x, u, p);
    double[] direct = directGradient(t, x, u);
    for (int j = 0; j < u.length; j++) {
      gradient[j] += direct[j];
    }
    return gradient;
  }

  /** ∂L/∂u, its first term. */
  double[] directGradient(double t, double[] x, double[] u) {
    return formulas.of(Part.RUNNING_BY_CONTROLS).at(t, x, u);
  }

  /** p·∂f/∂u, its second term. */
  double[] gradientThroughStates(double t, double[] x, double[] u, double[] p) {
    double[] dfdu = formulas.of(Part.RATES_BY_CONTROLS).at(t, x, u);
    double[] sum = new double[u.length];
    for (int i = 0; i < x.length; i++) {
      for (int j = 0; j < u.length; j++) {
        sum[j] += p[i] * dfdu[i * u.length + j];
      }
    }
    return sum;
  }
}
