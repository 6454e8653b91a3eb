package gliopinn.control;

import java.util.List;
import java.util.stream.Stream;

/**
 * Where a descent stands at iteration k.
 *
 * @param history the costs J₀ to Jₖ
 * @param stop why it has ended here, if it has
 */
record Position(Iterate iterate, Sensitivity sensitivity, List<Double> history, Stop stop) {

  int k() {
    return history.size() - 1;
  }

  double[][] controls() {
    return iterate.schedule.values;
  }

  double[][] gradient() {
    return sensitivity.direction();
  }

  /** Iteration k + 1. */
  Position then(Iterate next, Sensitivity itsSensitivity) {
    List<Double> longer = Stream.concat(history.stream(), Stream.of(next.cost)).toList();
    return new Position(next, itsSensitivity, longer, Stop.RUNNING);
  }

  Position stopped(Stop why) {
    return new Position(iterate, sensitivity, history, why);
  }
}
