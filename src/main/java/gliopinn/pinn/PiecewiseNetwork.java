package gliopinn.pinn;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import gliopinn.internal.Check;
import gliopinn.internal.Grid;
import gliopinn.internal.Lists;
import gliopinn.internal.Provenance;
import gliopinn.internal.network.Backend;
import gliopinn.internal.network.Shape;
import gliopinn.internal.store.Disk;
import gliopinn.internal.store.Document;
import gliopinn.ode.Trajectory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Trained windows joined into one function of time, and its file. Formats 1 and 2 are alike here.
 */
final class PiecewiseNetwork implements Trajectory {
  private static final String KIND = "GlioPINN network";

  private static final Gson GSON =
      new GsonBuilder().registerTypeAdapter(double[].class, new Document.Packed()).create();

  /** A window in the file. The last three are left out where they are the paper's. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Stored(
      double from,
      double to,
      boolean hard,
      double centre,
      double rate,
      double[] offset,
      double[] scale,
      double[] weights,
      int layers,
      int neurons,
      @Nullable String activation,
      @Nullable String trialFactor,
      @Nullable Double timeUnit) {

    static Stored of(Window w) {
      Shape shape = w.shape();
      String activation = shape.isTanh() ? null : Parts.name(shape.activation());
      String factor = w.trial() == TrialFactor.LINEAR ? null : Parts.name(w.trial());
      Check.that(
          !Parts.OWN.equals(activation) && !Parts.OWN.equals(factor),
          "networks with a user's activation or trial factor cannot be saved, since a file cannot"
              + " hold those");
      return new Stored(
          w.from(),
          w.to(),
          w.hard(),
          w.centre(),
          w.inputScale(),
          w.offset(),
          w.scale(),
          w.weights(),
          shape.depth(),
          shape.width(),
          activation,
          factor,
          factor == null ? null : w.timeUnit());
    }

    Window window() {
      var sigma = activation == null ? Shape.TANH : Activation.named(activation);
      var shape = new Shape(layers, neurons, offset.length, sigma);
      var window = new Window(from, to, hard, centre, rate, offset, scale, shape, weights);
      return trialFactor == null || timeUnit == null
          ? window
          : window.withFactor(TrialFactor.named(trialFactor), timeUnit);
    }
  }

  private final List<Window> windows;
  private final Backend backend;
  private final double[] edges;

  PiecewiseNetwork(List<Window> trained, Engine engine) {
    windows = trained.stream().sorted(Comparator.comparingDouble(Window::from)).toList();
    backend = engine.backend();
    edges = new double[windows.size() + 1];
    for (int m = 0; m < windows.size(); m++) {
      edges[m] = Math.min(windows.get(m).from(), windows.get(m).to());
      edges[m + 1] = Math.max(windows.get(m).from(), windows.get(m).to());
    }
  }

  @Override
  public double[] at(double t) {
    Check.solvedAt(t, edges[0], edges[windows.size()]);
    return windows.get(Grid.interval(edges, t)).at(backend, t);
  }

  void save(Path file, Map<String, String> settings) {
    JsonObject content = new JsonObject();
    content.add("settings", Document.GSON.toJsonTree(settings));
    content.add("versions", Document.GSON.toJsonTree(Provenance.HERE.versions()));
    content.add("windows", GSON.toJsonTree(Lists.map(windows, Stored::of)));
    new Disk().add(file, Document.text(KIND, content)).write();
  }

  static PiecewiseNetwork load(Path file, Engine engine) {
    List<Window> windows = new ArrayList<>();
    for (JsonElement element : Document.read(KIND, file).getAsJsonArray("windows")) {
      windows.add(GSON.fromJson(element, Stored.class).window());
    }
    return new PiecewiseNetwork(windows, engine);
  }
}
