package gliopinn.control;

import java.util.List;
import java.util.Map;

/**
 * A bang-bang optimum with its switching times freed from the mesh, and its integrals exact.
 *
 * @param times for each bang-bang control, the times at which it jumps from one bound to the other
 * @param cost the cost as the chosen solver sees it
 * @param verifiedCost the cost through the classical solver
 * @param singular for each control with a singular arc, the first and the last node at which it is
 *     off its bounds. Such a control keeps its values on the mesh, and the cost is then not the
 *     least
 * @param schedule the controls, with a jump at each of the times
 */
public record Switching(
    Map<String, List<Double>> times,
    double cost,
    double verifiedCost,
    Map<String, List<Double>> singular,
    Schedule schedule) {
  /** Two are equal if their numbers are, which decide the schedule's jumps. */
  @Override
  public boolean equals(Object other) {
    return other instanceof Switching s && numbers().equals(s.numbers());
  }

  @Override
  public int hashCode() {
    return numbers().hashCode();
  }

  private List<Object> numbers() {
    return List.of(times, cost, verifiedCost, singular);
  }
}
