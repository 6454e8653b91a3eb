package gliopinn.internal.run;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import com.google.gson.JsonSerializer;
import com.google.gson.TypeAdapter;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonWriter;
import gliopinn.internal.optimize.Status;
import gliopinn.internal.store.Document;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Maps the records of a run to JSON and back, by Gson. An array of doubles is packed as Base64.
 * JSON has no infinity, so null stands for it.
 */
final class RunJson {
  static final Gson GSON =
      new GsonBuilder()
          .registerTypeAdapter(double.class, new Numbers())
          .registerTypeAdapter(Double.class, new Numbers())
          .registerTypeAdapter(double[].class, new Document.Packed())
          .registerTypeAdapter(
              Status.class, (JsonSerializer<Status>) (s, type, c) -> c.serialize("" + s))
          .create();

  /** The keys that are left out where they have these values. */
  private static final Map<String, JsonElement> DEFAULTS =
      Map.of(
          "chosen",
          new JsonObject(),
          "constraints",
          new JsonArray(),
          "refinedAt",
          new JsonPrimitive(0),
          "restated",
          new JsonArray(),
          "costs",
          new JsonPrimitive(""));

  private RunJson() {}

  /** One object with the components of all these records. */
  static JsonObject write(Stream<?> records) {
    JsonObject json = new JsonObject();
    records.forEach(each -> json.asMap().putAll(GSON.toJsonTree(each).getAsJsonObject().asMap()));
    DEFAULTS.forEach(json.asMap()::remove);
    return json;
  }

  /** One of those records. */
  static <T> T read(JsonObject json, Class<T> type) {
    JsonObject whole = new JsonObject();
    whole.asMap().putAll(DEFAULTS);
    whole.asMap().putAll(json.asMap());
    return GSON.fromJson(whole, type);
  }

  private static final class Numbers extends TypeAdapter<Double> {
    @Override
    public void write(JsonWriter out, @Nullable Double x) throws IOException {
      out.setSerializeNulls(x != null);
      out.value(x != null && Double.isFinite(x) ? x : null).setSerializeNulls(false);
    }

    @Override
    public Double read(JsonReader in) {
      JsonElement x = JsonParser.parseReader(in);
      return x.isJsonNull() ? Double.POSITIVE_INFINITY : x.getAsDouble();
    }
  }
}
