package gliopinn.paper;

import gliopinn.control.Result;
import gliopinn.control.Simulation;
import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import gliopinn.internal.Vectors;
import gliopinn.internal.Verification;
import gliopinn.model.Glioblastoma;
import gliopinn.report.Animation;
import gliopinn.report.Figure;
import gliopinn.report.Figures;
import gliopinn.report.Panel;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A descent of the paper's model, with a frame for each iterate. The gradient is that of Section
 * 2.3 of arXiv 2608.18974, from the states and adjoints that the run's own solver gave.
 */
final class DescentAnimation {
  /** So many keep it under 500 kB. Of a longer run, every second or third iterate is shown. */
  private static final int MAX_FRAMES = 160;

  private static final String TIME = "time $t$";
  private static final String BLACK = "#000000";

  private final Result run;
  private final Glioblastoma problem;
  private final Figure terms;
  private final Map<String, double[]> iterations;

  DescentAnimation(Result run) {
    this.run = run;
    Check.that(
        run.record().kept().size() > 1,
        "this run has not kept two iterates; ask a descent for them with withIterates(), or"
            + " --keep-iterates");
    Map<String, String> settings = run.settings();
    Glioblastoma paper = Glioblastoma.paper();
    Check.that(
        Objects.equals(settings.get("model"), settings(paper).get("model")),
        "this run is not of the paper's model with constant parameters, whose gradient would be"
            + " drawn. Make its frames with Animation.of and Figures.iterates");
    problem =
        paper.with(
            Lists.toMap(
                Glioblastoma.parameterNames(),
                name -> Double.valueOf(Objects.requireNonNull(settings.get(name)))));
    iterations = run.record().iterations();
    terms = Figures.terms(run);
  }

  private static Map<String, String> settings(Glioblastoma problem) {
    return Simulation.classical().run(problem, problem.start("constant")).settings();
  }

  Animation animation() {
    List<Integer> kept = run.record().kept();
    int last = kept.size() - 1;
    int stride = 1 + last / MAX_FRAMES;
    var shown = Lists.indices(kept.size(), i -> i % stride == 0 || i == last);
    return Animation.of(Lists.map(shown, kept::get), this::label, this::frame);
  }

  private String label(int k) {
    double cost = column(iterations, "cost")[k];
    double verified = column(iterations, "verifiedCost")[k];
    return ("iteration " + k + ", $J$ = " + Text.fixed(cost, 6))
        + (Verification.parted(cost, verified, 0)
            ? ", which is false: the classical solver gives " + Text.fixed(verified, 6)
            : "");
  }

  private Figure frame(int k) {
    Map<String, double[]> at = run.record().iterate(k);
    double[] t = column(at, "t");
    double[] u = column(at, "u");
    double[] sigma = column(at, "sigma");
    double[] p1 = column(at, "p1");
    double[] p2 = column(at, "p2");
    double kappa = problem.get("kappa");
    double sC = problem.get("sC");
    double[] gc = Vectors.of(t.length, i -> problem.get("k3") - kappa * u[i] * sigma[i] * p1[i]);
    double[] gs = Vectors.of(t.length, i -> problem.get("k4") - sC * u[i] * p2[i]);
    return Figure.of(
            Panel.of(TIME, "chemotherapy $c$").withLine("", t, column(at, "c")),
            Panel.of(TIME, "tumour density $u$").withLine("", t, u),
            Panel.of(TIME, "gradient $g_c$").withLevel(0, "").withLine("", t, gc),
            Panel.of(TIME, "antiangiogenic $s$").withLine("", t, column(at, "s")),
            Panel.of(TIME, "oxygen $\\sigma$").withLine("", t, sigma),
            Panel.of(TIME, "gradient $g_s$").withLevel(0, "").withLine("", t, gs),
            terms.panels().get(0).withLogY().withMark(k, ""),
            terms.panels().get(1).withLabels("iteration", "their change").withMark(k, ""))
        .withColumns(3)
        .withHeight(125)
        .withColours(BLACK, BLACK, "#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
        .withLineStyle("$J$", 1)
        .withCaption(terms.caption());
  }

  private static double[] column(Map<String, double[]> columns, String name) {
    return Objects.requireNonNull(columns.get(name));
  }
}
