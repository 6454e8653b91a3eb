package gliopinn.control;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Stored;
import gliopinn.internal.Text;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * What a simulation or a descent found, and how it was made. A result read from a folder is the
 * same as the one that was returned. Immutable.
 */
public final class Result {
  /** The content of {@code run.json}. */
  final JsonObject json;

  final Map<String, double[]> columns;

  Result(JsonObject json, Map<String, double[]> columns) {
    this.json = json;
    this.columns = columns;
  }

  /** The run stored in a folder, finished or not. */
  public static Result load(Path folder) {
    return RunFolder.read(folder)
        .orElseThrow(() -> new IllegalArgumentException(folder + " holds no stored run"))
        .result();
  }

  /** The cost as the chosen solver sees it, by the trapezoid rule on the mesh. */
  public double cost() {
    return Stored.number(json.get("cost"));
  }

  /** The cost of the same schedule through the classical solver. */
  public double verifiedCost() {
    return Stored.number(json.get("verifiedCost"));
  }

  /** The wall-clock time, summed over all the sittings of a resumed run. */
  public double seconds() {
    return json.get("seconds").getAsDouble();
  }

  /** For a PINN, Theorem 3.1's bound on the L² error of the states. */
  public OptionalDouble errorBound() {
    return optional("errorBound");
  }

  /** For a PINN, an estimate of the L² error of the states. */
  public OptionalDouble errorEstimate() {
    return optional("errorEstimate");
  }

  private OptionalDouble optional(String key) {
    return json.has(key) ? OptionalDouble.of(Stored.number(json.get(key))) : OptionalDouble.empty();
  }

  /** Whether a descent made this result. If not, it has no history, stop or gap. */
  public boolean optimized() {
    return json.has("stop");
  }

  private JsonElement ofDescent(String key) {
    if (!optimized()) {
      throw new IllegalStateException("a simulation has no " + key + "; only a descent has");
    }
    return json.get(key);
  }

  /** The iterations done. */
  public int iterations() {
    return ofDescent("iterations").getAsInt();
  }

  /** Why the descent stopped. */
  public Stop stop() {
    return Stop.named(ofDescent("stop").getAsString());
  }

  /** The cost at each iteration, from iteration 0. */
  public double[] history() {
    return Stored.GSON.fromJson(ofDescent("history"), double[].class);
  }

  /** The most that any admissible change could lower the cost, to first order; 0 at an optimum. */
  public double optimalityGap() {
    return Stored.number(ofDescent("optimalityGap"));
  }

  /** The gap of the same schedule through the classical solver. */
  public double verifiedOptimalityGap() {
    return Stored.number(ofDescent("verifiedOptimalityGap"));
  }

  /** For a converged bang-bang optimum, its switching times off the mesh. */
  public Optional<Switching> switching() {
    return Optional.ofNullable(Stored.GSON.fromJson(json.get("switching"), Switching.class));
  }

  /** The name of the schedule that was simulated, or that the descent started from. */
  public String scheduleName() {
    return json.get("scheduleName").getAsString();
  }

  /** What should not be trusted, and what to change. */
  public List<String> warnings() {
    return strings("warnings");
  }

  /** The solver in a few words, with a PINN's training budget. */
  public String label() {
    return json.get("label").getAsString();
  }

  /** What figures call a column: its label if the problem gave it one, or else its name. */
  public String label(String name) {
    JsonElement label = json.getAsJsonObject("labels").get(name);
    return label == null ? name : label.getAsString();
  }

  /** Every setting that decided this result. */
  public Map<String, String> settings() {
    Map<String, String> settings = new LinkedHashMap<>();
    json.getAsJsonObject("settings").asMap().forEach((k, v) -> settings.put(k, v.getAsString()));
    return settings;
  }

  /** The names of the controls. */
  public List<String> controls() {
    return strings("controls");
  }

  /** The names of the states. */
  public List<String> states() {
    return strings("states");
  }

  /** The names of the adjoints, p1 and on; empty if they were not solved. */
  public List<String> adjoints() {
    return strings("adjoints");
  }

  /** The names of the gradient's columns, such as gradient_c; empty without adjoints. */
  public List<String> gradients() {
    return strings("gradients");
  }

  private List<String> strings(String key) {
    return List.of(Stored.GSON.fromJson(json.get(key), String[].class));
  }

  /** The times {@code "t"}, or the values at those times of any of the names above. */
  public double[] column(String name) {
    double[] column = columns.get(name);
    if (column == null) {
      throw Check.unknown("column", name, columns.keySet());
    }
    return column.clone();
  }

  double[][] curves(List<String> names) {
    return names.stream().map(this::column).toArray(double[][]::new);
  }

  /** The controls. */
  public Schedule schedule() {
    return new Schedule(column("t"), curves(controls()));
  }

  /** The L² distance of a column from the same column of another result, on the nodes of both. */
  public double distanceFrom(Result other, String name) {
    double[] ours = column("t");
    double[] theirs = other.column("t");
    double[][] a = {column(name)};
    double[][] b = {other.column(name)};
    double[] times = Grid.merge(ours, theirs);
    double[] weights = Grid.weights(times);
    double sum = 0;
    for (int i = 0; i < times.length; i++) {
      double apart =
          Grid.interpolate(ours, a, times[i])[0] - Grid.interpolate(theirs, b, times[i])[0];
      sum += weights[i] * apart * apart;
    }
    return Math.sqrt(sum);
  }

  /** The figures, settings, versions and machine, as one JSON object. */
  public String toJson() {
    return Stored.GSON.toJson(json);
  }

  Result warned() {
    warnings().forEach(warning -> System.err.println("warning (" + label() + "): " + warning));
    return this;
  }

  @Override
  public String toString() {
    String text = "J = " + Text.digits(cost(), 8) + " (" + label() + ")";
    if (!label().equals("classical")) {
      text += ", by the classical solver " + Text.digits(verifiedCost(), 8);
    }
    if (errorEstimate().isPresent()) {
      text += "\nL2 error of the states: estimate " + Text.digits(errorEstimate().orElseThrow(), 2);
      text += ", bound " + Text.digits(errorBound().orElseThrow(), 2);
    }
    if (optimized()) {
      text +=
          "\n" + settings().get("rules") + " rules: " + stop() + " at iteration " + iterations();
      text += ", optimality gap " + Text.digits(optimalityGap(), 2);
    }
    if (switching().isPresent()) {
      text += "\nwith exact switching times J = " + Text.digits(switching().get().cost(), 8);
      for (Map.Entry<String, List<Double>> control : switching().get().times().entrySet()) {
        List<String> times = control.getValue().stream().map(t -> Text.digits(t, 7)).toList();
        text += times.isEmpty() ? "" : "; " + control.getKey() + " at " + String.join(", ", times);
      }
    }
    return text;
  }
}
