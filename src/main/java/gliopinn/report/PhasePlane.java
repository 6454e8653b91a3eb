package gliopinn.report;

import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.drawing.Contour;
import gliopinn.ode.Ode;
import java.util.List;

/** The arrows and the nullclines of two equations, as they are at their start. */
@SuppressWarnings("ArrayRecordComponent")
record PhasePlane(Ode ode, double[] across, double[] up) {
  private static final int ARROWS = 15;

  Panel panel() {
    List<String> names = ode.names().stream().map(Wording::symbol).toList();
    Check.that(names.size() == 2, "a phase plane needs two states, not " + ode.names());
    Panel panel =
        Panel.of(names.get(0), names.get(1))
            .withXRange(across[0], across[1])
            .withRange(up[0], up[1]);
    double[][] field = new double[ARROWS * ARROWS][];
    for (int k = 0; k < field.length; k++) {
      int column = k / ARROWS;
      double x = across[0] + (across[1] - across[0]) * (column + 0.5) / ARROWS;
      double y = up[0] + (up[1] - up[0]) * (k % ARROWS + 0.5) / ARROWS;
      double[] rates = rates(x, y);
      field[k] = new double[] {x, y, rates[0], rates[1]};
    }
    double[][] arrows = Grid.curves(field);
    panel = panel.withArrows("direction of change", arrows[0], arrows[1], arrows[2], arrows[3]);
    for (int j = 0; j < 2; j++) {
      int state = j;
      double[][] curve = Contour.of((x, y) -> rates(x, y)[state], wider(across), wider(up));
      String name =
          names.get(j).endsWith("$")
              ? names.get(j).replaceFirst(".$", "' = 0\\$")
              : names.get(j) + "′ = 0";
      panel = panel.withLine(name, curve[0], curve[1]);
    }
    return panel;
  }

  /** A nullcline may run along the very edge. */
  private static double[] wider(double[] range) {
    double more = 1e-4 * (range[1] - range[0]);
    return new double[] {range[0] - more, range[1] + more};
  }

  private double[] rates(double x, double y) {
    double[] rates = new double[2];
    ode.at(ode.start()).evaluate(new double[] {x, y}, rates, null);
    return rates;
  }
}
