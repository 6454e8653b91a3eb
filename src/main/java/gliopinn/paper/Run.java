package gliopinn.paper;

import com.google.common.primitives.Ints;
import gliopinn.control.Result;
import gliopinn.control.Stop;
import gliopinn.pinn.Pinn;
import gliopinn.pinn.Training;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** One of our runs of the paper's experiments, and whether it was read from a folder. */
record Run(Result result, boolean stored) {

  /** classical, scs4, hcs1 and so on, as in the published files. */
  String configuration() {
    Map<String, String> settings = result.settings();
    return settings.get("solver") + settings.getOrDefault("windows", "");
  }

  /** Whether its cost is not the verified one. A failed training can pass for a good step. */
  boolean failed() {
    return result.failedTraining();
  }

  boolean unfinished() {
    return result.optimized() && result.stop() == Stop.RUNNING;
  }

  /** The weight of its soft constraints, or nothing if it has none. */
  String penalty() {
    return result.settings().getOrDefault("penalty", "");
  }

  /** For a table: where its numbers come from, and on which budget. */
  String source() {
    String source = stored ? "stored" : "live";
    Map<String, String> settings = result.settings();
    if (settings.containsKey("training")) {
      Training training = Training.named(settings.get("training"));
      source += (isAltered(training) ? ", altered " : ", ") + training;
      source += settings.get("training").equals("fast") ? ", which adds windows" : "";
    }
    String seed = settings.getOrDefault("seed", "0");
    return source
        + (penalty().isEmpty() ? "" : ", penalty " + penalty())
        + (seed.equals("0") ? "" : ", seed " + seed)
        + (unfinished() ? ", unfinished" : "");
  }

  /** The same, and whether its training has failed. */
  String marked() {
    return source() + (failed() ? ", failed" : "");
  }

  /** Whether its networks, its training or any part of the method differ from this budget's. */
  private boolean isAltered(Training budget) {
    Integer windows = Ints.tryParse(result.settings().getOrDefault("windows", "1"));
    Map<String, String> standard =
        Pinn.hard(windows == null ? 1 : windows).withTraining(budget).settings();
    String keys =
        "network,adjointNetwork,points,epochs,learningRate,activation,sampling,weighting,"
            + "trial factor,optimizer,warmStart,windowEdges";
    return Stream.of(keys.split(",", -1))
        .anyMatch(key -> !Objects.equals(standard.get(key), result.settings().get(key)));
  }

  /** The same for a legend, in words that need no explanation. */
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

  /** Such as "hard, 4 windows" for hcs4. */
  static String describe(String configuration) {
    String constraints = configuration.startsWith("hcs") ? "hard, " : "soft, ";
    return configuration.equals("classical") ? configuration : constraints + windows(configuration);
  }

  static String windows(String configuration) {
    String count = configuration.substring(3);
    return count + (count.equals("1") ? " window" : " windows");
  }
}
