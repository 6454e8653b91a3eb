package gliopinn.control;

import gliopinn.internal.Grid;
import java.util.Arrays;

/** The three ways in which the runs behind the paper's numbers differ from its Algorithm 3. */
final class PublishedDescent extends ProjectedDescent {

  PublishedDescent(Admissible admissible) {
    super(admissible);
  }

  /** They step along w·g, the gradient by the nodal values. */
  @Override
  double[][] direction(double[][] gradient) {
    double[][] d = Grid.copy(gradient);
    for (double[] row : d) {
      Arrays.setAll(row, i -> row[i] * admissible.weights[i]);
    }
    return d;
  }

  /** They measure it without weights. */
  @Override
  double squared(double[][] d) {
    double sum = 0;
    for (double[] row : d) {
      sum += Grid.dot(row, row);
    }
    return sum;
  }

  /** They clip first, and then take clip(v − γ·w). */
  @Override
  double[][] project(double[][] controls) {
    double[][] projected = new double[controls.length][];
    for (int j = 0; j < controls.length; j++) {
      Projection projection = admissible.projection(j, admissible.weights);
      projected[j] = projection.of(projection.lowered(controls[j], 0));
    }
    return projected;
  }
}
