package gliopinn.ode;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The loss of a network on one window, at one epoch of its training.
 *
 * @param window counted from 1, in the order of training: an adjoint's first window ends at T
 * @param epoch the optimizer's steps before it, on this window
 * @param kept whether the solution has the weights of this epoch, which has the lowest loss
 * @param parts the {@code soft constraint} if there is one, and the {@code residual} of each
 *     equation, as in {@code residual of u}; each with its weight, so that they add up to the loss
 */
public record Loss(int window, int epoch, boolean kept, Map<String, Double> parts) {

  /** The sum of the parts. */
  public double total() {
    return parts.values().stream().mapToDouble(Double::doubleValue).sum();
  }

  /** As a row of a table: window, epoch, kept as 1 or 0, loss, and the parts. */
  public Map<String, Double> row() {
    Map<String, Double> row = new LinkedHashMap<>();
    row.put("window", (double) window);
    row.put("epoch", (double) epoch);
    row.put("kept", kept ? 1.0 : 0.0);
    row.put("loss", total());
    row.putAll(parts);
    return row;
  }
}
