package gliopinn.bench;

import gliopinn.control.Problem;
import gliopinn.fit.Estimate;
import gliopinn.fit.Fit;
import gliopinn.fit.Fitting;
import gliopinn.fit.Measurements;
import gliopinn.model.Glioblastoma;
import gliopinn.ode.Classical;
import gliopinn.pinn.Pinn;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Our side of the benchmark of fits. */
final class Fits {
  private static final String CHAIN =
      """
      a' = -(k1 + k2)*a; b' = k1*a; c' = k2*a - (k3 + k4)*c + k5*e; d' = k3*c; e' = k4*c - k5*e
      a(0) = 100; b(0) = 0; c(0) = 0; d(0) = 0; e(0) = 0; T = 36000
      k1 = 1e-4; k2 = 1e-4; k3 = 1e-4; k4 = 1e-4; k5 = 1e-4
      """;

  private Fits() {}

  /** Takes "classical" or "pinn", "tumour" or "chain", and a file with a column id. */
  static Map<String, Object> fit(String[] words) {
    boolean chain = words[2].equals("chain");
    Problem problem =
        chain
            ? Problem.parse(CHAIN)
            : Glioblastoma.paper().with(Map.of("kappa", 1.0, "rhoHat", 2.0, "aOx", 0.3));
    Fitting fitting =
        chain
            ? Fitting.of("k1", "k2", "k3", "k4", "k5")
            : Fitting.of("kappa", "rhoHat", "aOx").under(Glioblastoma.paper().start("constant"));
    Path file = Path.of(String.join(" ", List.of(words).subList(3, words.length)));
    List<Fit> fits =
        fitting
            .using(words[1].equals("pinn") ? Pinn.hard() : Classical.solver())
            .withThreads(1)
            .solveEach(problem, Measurements.in(file).by("id"));
    return Map.of("estimates", fits.get(0).estimates().stream().map(Estimate::value).toList());
  }
}
