package gliopinn.cli;

import com.google.gson.JsonObject;
import gliopinn.fit.Estimate;
import gliopinn.fit.Fit;
import gliopinn.internal.Lists;
import gliopinn.internal.Provenance;
import gliopinn.internal.store.Document;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What {@code fit} prints. */
record FitOutput(List<Fit> fits, Map<String, String> settings, double seconds) {

  String text() {
    List<String> lines = new ArrayList<>(fits.stream().map(Fit::toString).toList());
    var matched =
        Lists.map(
            fits.get(0).matchedColumns().entrySet(), e -> e.getValue() + " for " + e.getKey());
    if (!matched.isEmpty()) {
      lines.add("Columns that were taken for another name: " + String.join(", ", matched));
    }
    if (!fits.get(0).unusedColumns().isEmpty()) {
      lines.add("Columns that were not used: " + String.join(", ", fits.get(0).unusedColumns()));
    }
    return String.join("\n", lines);
  }

  String json() {
    return Document.GSON.toJson(tree());
  }

  JsonObject tree() {
    JsonObject json = new JsonObject();
    json.add("fits", Document.GSON.toJsonTree(Lists.map(fits, FitOutput::json)));
    json.add("unusedColumns", Document.GSON.toJsonTree(fits.get(0).unusedColumns()));
    json.add("matchedColumns", Document.GSON.toJsonTree(fits.get(0).matchedColumns()));
    json.add("settings", Document.GSON.toJsonTree(settings));
    json.getAsJsonObject("settings").addProperty("error", fits.get(0).error().toString());
    json.add("versions", Document.GSON.toJsonTree(Provenance.HERE.versions()));
    json.addProperty("seconds", seconds);
    return json;
  }

  private static JsonObject json(Fit fit) {
    JsonObject json = new JsonObject();
    json.addProperty("group", fit.group().isEmpty() ? null : fit.group());
    json.add("estimates", byName(fit, e -> Document.number(e.value())));
    json.add("standardErrors", byName(fit, e -> Document.number(e.standardError())));
    json.add("intervals", byName(fit, e -> e.hasInterval() ? List.of(e.low(), e.high()) : null));
    json.add("sumOfSquares", Document.number(fit.sumOfSquares()));
    json.add("aic", Document.number(fit.aic()));
    json.addProperty("used", fit.used());
    json.addProperty("missing", fit.missing());
    if (!fit.noiseLevels().isEmpty()) {
      json.add("noiseLevels", Document.GSON.toJsonTree(fit.noiseLevels()));
    }
    if (!fit.optima().isEmpty()) {
      json.add("optima", Document.GSON.toJsonTree(fit.optima()));
    }
    json.add("warnings", Document.GSON.toJsonTree(fit.warnings()));
    return json;
  }

  private static JsonObject byName(Fit fit, Function<Estimate, @Nullable Object> part) {
    JsonObject json = new JsonObject();
    fit.estimates().forEach(e -> json.add(e.name(), Document.GSON.toJsonTree(part.apply(e))));
    return json;
  }
}
