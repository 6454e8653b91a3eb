package gliopinn.control;

import gliopinn.control.Variables.By;
import gliopinn.internal.Grid;
import gliopinn.ode.Ode;
import gliopinn.ode.Trajectory;
import org.hipparchus.analysis.differentiation.Gradient;

/**
 * Section 2.3 of arXiv 2608.18974, for any problem: the Hamiltonian, the adjoint system and the
 * reduced gradient. The states x follow x′ = f, under controls u and a running cost L. In the paper
 * x is (u, σ), and the controls are (c, s).
 */
record Pontryagin(Formulas formulas) {

  /** H = L + p·f. */
  double hamiltonian(double t, double[] x, double[] u, double[] p) {
    double[] f = new double[x.length];
    formulas.rates(t, u).evaluate(x, f, null);
    return formulas.runningCost(t, x, u) + Grid.dot(p, f);
  }

  /** −p′ = ∂H/∂x, backward from p(T) = ∂(final cost)/∂x, along states with these kinks. */
  Ode adjointSystem(Schedule u, Trajectory x, double[] kinks) {
    double end = formulas.problem.horizon();
    double[] last = formulas.finiteFinalCostGradient(x.at(end));
    Ode ode = Ode.ofSlices(end, 0, last, t -> adjointRates(t, x.at(t), u.at(t)));
    return formulas.inItsUnits(ode.withNames(formulas.problem.adjointNames()).withKinks(kinks));
  }

  /** p′ = −∂L/∂x + A·p, with A = −(∂f/∂x)ᵀ. It is linear, so both terms are computed once. */
  private Ode.Slice adjointRates(double t, double[] x, double[] u) {
    int d = x.length;
    Variables v = formulas.at(t, x, u, By.STATES);
    double[] dLdx = formulas.runningCost(v).getGradient();
    double[] a = new double[d * d];
    for (int j = 0; j < d; j++) {
      Gradient f = formulas.rate(j, v);
      for (int i = 0; i < d; i++) {
        a[i * d + j] = -f.getPartialDerivative(i);
      }
    }
    return (p, rate, jacobian) -> {
      for (int i = 0; i < d; i++) {
        rate[i] = -dLdx[i];
        for (int j = 0; j < d; j++) {
          rate[i] += a[i * d + j] * p[j];
        }
      }
      if (jacobian != null) {
        System.arraycopy(a, 0, jacobian, 0, d * d);
      }
    };
  }

  /** ∂L/∂u, the first term of the reduced gradient ∂H/∂u. */
  double[] directGradient(double t, double[] x, double[] u) {
    return formulas.runningCost(formulas.at(t, x, u, By.CONTROLS)).getGradient();
  }

  /** p·∂f/∂u, its second term. */
  double[] gradientThroughStates(double t, double[] x, double[] u, double[] p) {
    Variables v = formulas.at(t, x, u, By.CONTROLS);
    double[] sum = new double[u.length];
    for (int i = 0; i < x.length; i++) {
      Gradient f = formulas.rate(i, v);
      for (int j = 0; j < u.length; j++) {
        sum[j] += p[i] * f.getPartialDerivative(j);
      }
    }
    return sum;
  }
}
