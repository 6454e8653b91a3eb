package gliopinn.internal.run;

import gliopinn.algorithm.AdmissibleSet;
import gliopinn.algorithm.ProjectedDescent;
import gliopinn.algorithm.PublishedDescent;
import gliopinn.internal.Copyable;
import gliopinn.internal.ocp.NodalControls;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The settings of a user's {@code Descent}, which changes only a fresh copy of them. */
public final class DescentOptions extends Copyable {
  /** The paper's limit. */
  static final int DEFAULT_MAX_ITERATIONS = 800;

  /** {@code converged}, {@code published} or {@code printed}. */
  public final String rules;

  public OdeSolver solver = Classical.solver();
  public int mesh = NodalControls.PAPER_MESH;
  public boolean fixedMesh;

  /** 0 unless several starts were asked for. */
  public int starts;

  public int threads;

  /** 0 unless the controls are constant on so many periods. */
  public int steps;

  public int maxIterations = DEFAULT_MAX_ITERATIONS;

  /** Whether the user has set that limit. */
  public boolean limited;

  public boolean iterates;

  /** Whether the problem is posed on its mesh, so that the optimum there is what is sought. */
  public boolean posedOnMesh;

  public @Nullable Path folder;

  public DescentOptions(String rules) {
    this.rules = rules;
  }

  boolean isConverged() {
    return rules.equals("converged");
  }

  /** Algorithm 3 under the published rules, or else as it is printed. */
  public ProjectedDescent algorithm(AdmissibleSet set) {
    return rules.equals("published") ? new PublishedDescent(set) : new ProjectedDescent(set);
  }
}
