package gliopinn.paper;

import gliopinn.control.Result;
import gliopinn.control.Stop;
import gliopinn.internal.Verification;
import java.util.Map;

/** One of our runs of the paper's experiments, and whether it was read from a folder. */
record Run(Result result, boolean stored) {

  /** classical, scs4, hcs1 and so on, as in the published files. */
  String configuration() {
    Map<String, String> settings = result.settings();
    return settings.get("solver") + settings.getOrDefault("windows", "");
  }

  boolean classical() {
    return configuration().equals("classical");
  }

  /** A failed training can look like a good step, and then the run ends on a cost that is false. */
  boolean failed() {
    return Verification.parted(result.cost(), result.verifiedCost(), 0);
  }

  boolean unfinished() {
    return result.optimized() && result.stop() == Stop.RUNNING;
  }

  /** Where its numbers come from, and on which budget. */
  String source() {
    String source = stored ? "stored" : "live";
    if (!classical()) {
      source += ", " + result.label().replaceAll(".*, ", "");
    }
    String seed = result.settings().getOrDefault("seed", "0");
    String penalty = result.settings().getOrDefault("penalty", "5");
    return source
        + (penalty.equals("5") ? "" : ", penalty " + penalty)
        + (seed.equals("0") ? "" : ", seed " + seed)
        + (unfinished() ? ", unfinished" : "");
  }

  /** The same for a legend, whose reader may have met none of these words. */
  String origin() {
    return source()
        .replace("stored", "our stored run")
        .replace("live", "our run")
        .replace("reduced budget", "short training")
        .replace("paper budget", "the paper's training");
  }

  /** Enough to find its row in any of the tables. */
  String name() {
    String start = result.scheduleName();
    return (describe(configuration()) + " (" + source())
        + (start.equals("constant") ? ")" : ", " + start + " start)");
  }

  static String describe(String configuration) {
    if (configuration.equals("classical")) {
      return configuration;
    }
    String windows = configuration.substring(3);
    return (configuration.startsWith("hcs") ? "hard, " : "soft, ")
        + windows
        + (windows.equals("1") ? " window" : " windows");
  }
}
