package gliopinn.internal.display;

import gliopinn.internal.Lists;
import gliopinn.internal.Text;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Any value as text. Arrays are written out, also inside lists and maps. */
public final class ValueText {
  private ValueText() {}

  public static String of(@Nullable Object value) {
    if (value instanceof double[] numbers) {
      return Arrays.stream(numbers).mapToObj(x -> Text.digits(x, 8)).toList().toString();
    } else if (value instanceof Collection<?> items) {
      return of(items.toArray());
    } else if (value instanceof Map<?, ?> map) {
      return "{" + Lists.join(map.entrySet(), ", ", e -> e.getKey() + "=" + of(e.getValue())) + "}";
    } else if (value != null && value.getClass().isArray()) {
      return Lists.of(Array.getLength(value), i -> of(Array.get(value, i))).toString();
    }
    return String.valueOf(value);
  }
}
