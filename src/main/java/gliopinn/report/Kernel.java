package gliopinn.report;

import java.util.Map;
import java.util.Optional;

/** Sends output to the IJava kernel, by reflection, so that the library does not depend on it. */
final class Kernel {
  private static final String IJAVA = "io.github.spencerpark.ijava.IJava";
  private static final String DATA = "io.github.spencerpark.jupyter.kernel.display.DisplayData";

  private Kernel() {}

  /** Shows content given by MIME type; without a kernel, prints its plain text. */
  static void display(Map<String, String> content) {
    if (!send("display", content, Optional.empty())) {
      System.out.println(content.get("text/plain"));
    }
  }

  /** Shows a line, or replaces the one shown earlier under the same id. */
  static void status(String id, String line, boolean replace) {
    if (!send(replace ? "updateDisplay" : "display", Map.of("text/plain", line), Optional.of(id))) {
      System.err.println(line);
    }
  }

  private static boolean send(String method, Map<String, String> content, Optional<String> id) {
    try {
      Object kernel = Class.forName(IJAVA).getMethod("getKernelInstance").invoke(null);
      if (kernel == null) {
        return false;
      }
      Class<?> type = Class.forName(DATA);
      Object data = type.getConstructor().newInstance();
      for (Map.Entry<String, String> part : content.entrySet()) {
        type.getMethod("putData", String.class, Object.class)
            .invoke(data, part.getKey(), part.getValue());
      }
      if (id.isPresent()) {
        type.getMethod("setDisplayId", String.class).invoke(data, id.get());
      }
      Object io = kernel.getClass().getMethod("getIO").invoke(kernel);
      Object stream = io.getClass().getField("display").get(io);
      stream.getClass().getMethod(method, type).invoke(stream, data);
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this kernel is not the IJava that GlioPINN was made for: " + e, e);
    }
  }
}
