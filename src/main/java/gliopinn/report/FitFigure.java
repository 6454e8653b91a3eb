package gliopinn.report;

import gliopinn.control.Response;
import gliopinn.fit.Curve;
import gliopinn.fit.Estimate;
import gliopinn.fit.Fit;
import gliopinn.fit.Profile;
import gliopinn.fit.Residual;
import gliopinn.internal.Check;
import gliopinn.internal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * The figures of a fit: its curves and residuals, a row for each measured output; and its profiles.
 */
final class FitFigure {
  private static final String DATA = "measured";
  private static final String MODEL = "fitted";
  private static final String BAND = "95 % band";
  private static final String BLUE = "#0072B2";

  private static final String PROFILE = "profile";

  /** A profile is shown up to this many times its quantile, so that both crossings are clear. */
  private static final double HEADROOM = 1.4;

  /** One without an interval gets a logarithmic axis if it spans this factor. */
  private static final double WIDE = 100;

  private FitFigure() {}

  static Figure of(Fit fit) {
    List<Curve> curves = fit.curves();
    Map<String, String> labels = Response.outputs(fit.problems().values().iterator().next());
    List<String> names = curves.stream().map(Curve::name).distinct().toList();
    List<Panel> panels = new ArrayList<>();
    for (String name : names.subList(0, Math.min(Figure.MAX_PANELS / 2, names.size()))) {
      List<Curve> own = curves.stream().filter(curve -> curve.name().equals(name)).toList();
      panels.add(values(fit, Wording.axis(labels.getOrDefault(name, name), name), own));
      String kind = fit.error() == Residual.ABSOLUTE ? "" : fit.error() + " ";
      Panel residuals = Panel.of(Figures.TIME, kind + "residual of " + Wording.symbol(name));
      for (Curve curve : own) {
        residuals = residuals.withPoints(DATA, curve.times(), curve.residuals());
      }
      panels.add(residuals.withLevel(0, ""));
    }
    Figure figure = Figure.of(panels).withColumns(2);
    boolean banded = figure.series().contains(BAND);
    figure = (banded ? figure.withColour(BAND, BLUE) : figure).withColour(DATA, "#000000");
    String caption = "Least squares on " + fit.used() + " measurements, by the ";
    caption += Wording.solver(fit.label()) + ".";
    caption += banded ? " The band is for the curve, not for a new measurement." : "";
    caption += fit.warnings().isEmpty() ? "" : " The fit has warnings.";
    figure = figure.withColour(MODEL, BLUE).withLineStyle(MODEL, 1).withCaption(caption);
    return Figures.noteOmittedPanels(figure, 2 * names.size() > panels.size());
  }

  static Figure profiles(Fit fit) {
    List<Profile> profiles = fit.profiles();
    Check.that(!profiles.isEmpty(), "this fit has no profiles: it has no intervals, or no noise");
    List<Panel> panels =
        profiles.stream().limit(Figure.MAX_PANELS).map(FitFigure::profile).toList();
    String caption =
        "How much worse the best fit is with one parameter held fixed: $|\\tau|$ is the root of the"
            + " rise in the sum of squares, over the residual standard error. The 95 % interval is"
            + " where the profile is below the level line. By the "
            + Wording.solver(fit.label())
            + ".";
    Figure figure = Figure.of(panels).withColour(PROFILE, BLUE).withCaption(caption);
    return Figures.noteOmittedPanels(figure, profiles.size() > panels.size());
  }

  private static Panel profile(Profile profile) {
    Estimate e = profile.estimate();
    double[] x = profile.values();
    double top = HEADROOM * profile.quantile();
    Panel panel =
        Panel.of(Wording.symbol(e.name()), "$|\\tau|$").withLine(PROFILE, x, profile.tau());
    if (!Double.isNaN(e.standardError())) {
      double first = Math.min(x[0], e.value() - profile.quantile() * e.standardError());
      double last = Math.max(x[x.length - 1], e.value() + profile.quantile() * e.standardError());
      double[] corners = {first, e.value(), last};
      panel =
          panel.withLine(
              "from the standard error",
              corners,
              Vectors.map(corners, v -> Math.abs(v - e.value()) / e.standardError()));
    }
    panel = panel.withLevel(profile.quantile(), "").withRange(0, top);
    return !e.hasInterval() && x[0] > 0 && x[x.length - 1] > WIDE * x[0] ? panel.withLogX() : panel;
  }

  private static Panel values(Fit fit, String label, List<Curve> curves) {
    Panel panel = Panel.of(Figures.TIME, label);
    for (Curve curve : curves) {
      if (Arrays.stream(curve.low()).anyMatch(Double::isFinite)) {
        panel = panel.withBand(BAND, curve.grid(), curve.low(), curve.high());
      }
      panel = panel.withLine(MODEL, curve.grid(), curve.fitted());
    }
    for (Curve curve : curves) {
      panel = panel.withPoints(DATA, curve.times(), curve.measured());
    }
    return fit.error() == Residual.LOG ? panel.withLogY() : panel;
  }
}
