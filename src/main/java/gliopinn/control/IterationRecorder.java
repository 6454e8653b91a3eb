package gliopinn.control;

import gliopinn.internal.Check;
import gliopinn.internal.Rows;
import gliopinn.internal.Text;
import gliopinn.internal.store.Attachment;
import gliopinn.ode.Classical;
import gliopinn.ode.Loss;
import gliopinn.ode.SolveException;
import gliopinn.ode.Trajectory;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Adds each iteration of a descent to its {@link RunRecord}. No step depends on it. */
final class IterationRecorder {
  /** The most for all the iterates of one command. With no folder they have to fit in memory. */
  private static final double MOST_BYTES = 1e9;

  /** 17 digits, a point, a comma, and a sign or a leading 0. */
  private static final int BYTES_A_NUMBER = 20;

  private final Recorder recorder;
  private final List<String> terms;
  private final double allowedBytes;
  private RunRecord record = RunRecord.NONE;

  /** It keeps iterates up to so many bytes, which may be 0. */
  IterationRecorder(Recorder recorder, double allowedBytes) {
    this.recorder = recorder;
    this.allowedBytes = allowedBytes;
    terms = recorder.problem.model.cost().terms().texts();
  }

  /** The bytes that each of so many runs may keep. */
  static double allowance(int runs) {
    return MOST_BYTES / runs;
  }

  /** Refuses iterates that could pass the allowance on the mesh that the runs start with. */
  static void checkSize(Problem problem, int nodes, int maxIterations, int runs) {
    double each = bytes(problem, nodes);
    double all = each * (maxIterations + 1) * runs;
    long fitting = (long) (allowance(runs) / each) - 1;
    Check.that(
        all <= MOST_BYTES,
        ("the iterates could take " + Text.digits(all / 1e9, 3) + " GB, and the limit is ")
            + (Text.digits(MOST_BYTES / 1e9, 3) + " GB: " + Text.digits(each / 1e3, 3) + " kB")
            + (" each, up to iteration " + maxIterations)
            + (runs > 1 ? ", in " + runs + " folders. Use fewer starts or" : ". Use")
            + " a coarser mesh"
            + (fitting > 0 ? ", or lower max-iterations to " + fitting : ""));
  }

  private static double bytes(Problem problem, int nodes) {
    return (1.0 + problem.controls().size() + 2 * problem.initial.length) * nodes * BYTES_A_NUMBER;
  }

  RunRecord record() {
    return record;
  }

  void continueFrom(RunRecord stored) {
    record = stored;
  }

  boolean has(Position at) {
    return at.k() < record.iterations.all().size();
  }

  /** Adds the next iteration, and the solves that have led to it. */
  void add(Position at, double gap, Solves solves) {
    Iterate iterate = at.iterate();
    double sign = recorder.problem.sign();
    double verified = solves.isClassical() ? iterate.cost : verifiedCost(iterate, solves.exact);
    var row = RunRecord.row(at.k(), sign * iterate.cost, sign * verified, at.step(), gap);
    double[] values =
        solves.exact ? iterate.course.exactTerms() : iterate.course.nodalTerms(iterate.states);
    for (int i = 0; i < values.length; i++) {
      row.put("term " + (i + 1) + ": " + terms.get(i), values[i]);
    }
    recorder.chosen(iterate).forEach((name, value) -> row.put("chosen " + name, value));
    Map<Integer, Attachment> iterates = record.iterates;
    // A mesh is only ever refined, so no earlier iterate is larger than this one.
    if (bytes(recorder.problem, iterate.schedule.times.length) * (at.k() + 1) <= allowedBytes) {
      iterates = new LinkedHashMap<>(iterates);
      iterates.put(at.k(), new Attachment(Rows.csv(recorder.trajectory(at))));
    }
    record =
        new RunRecord(
            record.iterations.plus(List.of(row)),
            record.losses.plus(losses(at, solves.takeLosses())),
            iterates);
  }

  /** NaN if the classical solver fails on this schedule, which need not end the descent. */
  private double verifiedCost(Iterate iterate, boolean exact) {
    Solves classical = new Solves(recorder.formulas, Classical.solver());
    classical.exact = exact;
    try {
      return classical.states(iterate.schedule).cost;
    } catch (SolveException e) {
      return Double.NaN;
    }
  }

  /** A row for each window of each solve, at the weights that it has kept. */
  private static List<Map<String, Double>> losses(Position at, List<RunRecord.Solve> solves) {
    List<Map<String, Double>> rows = new ArrayList<>();
    for (RunRecord.Solve solve : solves) {
      Trajectory taken =
          solve.adjoint() ? at.sensitivity().solution().orElseThrow() : at.iterate().solution;
      Map<String, Double> first = new LinkedHashMap<>(Map.of("iteration", (double) at.k()));
      first.put("accepted", solve.losses().equals(taken.losses()) ? 1.0 : 0.0);
      for (Loss loss : solve.losses().stream().filter(Loss::kept).toList()) {
        rows.add(solve.row(first, loss));
        rows.get(rows.size() - 1).remove("kept");
      }
    }
    return rows;
  }
}
