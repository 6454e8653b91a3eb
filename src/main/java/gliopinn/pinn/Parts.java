package gliopinn.pinn;

import com.google.common.collect.MapMaker;
import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import java.util.List;
import java.util.Map;

/** The names of the method's built-in parts, by which runs and networks are stored. */
final class Parts {
  /** The name of any other part. Nothing can tell whether such a part has changed. */
  static final String OWN = "user's";

  private static final Map<Object, String> NAMES = new MapMaker().weakKeys().makeMap();

  private Parts() {}

  static <T> T named(String name, T part) {
    NAMES.put(part, name);
    return part;
  }

  static String name(Object part) {
    return NAMES.getOrDefault(part, OWN);
  }

  static <T> T find(String kind, String name, List<T> builtIn) {
    return builtIn.get(Check.known(kind, name, Lists.map(builtIn, Parts::name)));
  }
}
