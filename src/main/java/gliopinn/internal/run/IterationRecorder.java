package gliopinn.internal.run;

import gliopinn.internal.Check;
import gliopinn.internal.Rows;
import gliopinn.internal.Text;
import gliopinn.internal.ocp.ControlProblem;
import gliopinn.internal.optimize.DescentState;
import gliopinn.internal.reduced.ForwardSolution;
import gliopinn.internal.reduced.Iterate;
import gliopinn.internal.reduced.ReducedProblem;
import gliopinn.internal.store.Attachment;
import gliopinn.ode.Loss;
import gliopinn.ode.Trajectory;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Adds each iteration of a descent to its {@link RunLog}. No step depends on it. */
final class IterationRecorder {
  /** The most for all the iterates of one command. With no folder they have to fit in memory. */
  private static final double MAX_BYTES = 1e9;

  /** 17 digits, a point, a comma, and a sign or a leading 0. */
  private static final int BYTES_A_NUMBER = 20;

  RunLog log = RunLog.EMPTY;

  private final Recorder recorder;
  private final List<String> terms;
  private final double allowedBytes;

  IterationRecorder(Recorder recorder, DescentOptions options) {
    this.recorder = recorder;
    allowedBytes = options.iterates ? MAX_BYTES / records(options) : 0;
    terms = recorder.problem.model.cost().terms().texts();
  }

  /** Each start has a record, and the best has a second. */
  private static int records(DescentOptions options) {
    return options.starts + 1;
  }

  /** Refuses iterates that could pass the limit on the mesh that the runs start with. */
  static void checkSize(ControlProblem problem, int nodes, DescentOptions options) {
    int runs = records(options);
    double each = bytes(problem, nodes);
    double all = each * (options.maxIterations + 1) * runs;
    long fitting = (long) (MAX_BYTES / runs / each) - 1;
    Check.that(
        !options.iterates || all <= MAX_BYTES,
        ("the iterates could take " + Text.digits(all / 1e9, 3) + " GB, and the limit is ")
            + (Text.digits(MAX_BYTES / 1e9, 3) + " GB: " + Text.digits(each / 1e3, 3) + " kB")
            + (" each, up to iteration " + options.maxIterations)
            + (runs > 1 ? ", in " + runs + " folders. Use fewer starts or" : ". Use")
            + " a coarser mesh"
            + (fitting > 0 ? ", or lower max-iterations to " + fitting : ""));
  }

  private static double bytes(ControlProblem problem, int nodes) {
    int others = problem.controls.size() + problem.model.labelledShorthands().size();
    return (1.0 + others + 2 * problem.initial.length) * nodes * BYTES_A_NUMBER;
  }

  /** Adds the next iteration, and the solves that have led to it. */
  void add(DescentState at, double gap, ReducedProblem reduced) {
    Iterate iterate = at.iterate();
    ControlProblem solved = iterate.problem();
    // NaN, which is an empty cell, if the classical solver fails. That need not end the descent.
    double verified =
        reduced.isClassical()
            ? iterate.cost
            : reduced.classical().measure(iterate.schedule, again -> again.cost, Double.NaN);
    var row =
        RunLog.row(
            at.k(), solved.reported(iterate.cost), solved.reported(verified), at.step(), gap);
    ForwardSolution forward = iterate.forward;
    double[] values =
        reduced.isExact() ? forward.exactTerms() : forward.trapezoidTerms(iterate.states);
    for (int i = 0; i < values.length; i++) {
      row.put("term " + (i + 1) + ": " + terms.get(i), values[i]);
    }
    recorder.chosen(iterate).forEach((name, value) -> row.put("chosen " + name, value));
    Map<Integer, Attachment> iterates = log.iterates();
    // A mesh is only ever refined, so no earlier iterate is larger than this one.
    if (bytes(recorder.problem, iterate.schedule.times.length) * (at.k() + 1) <= allowedBytes) {
      iterates = new LinkedHashMap<>(iterates);
      iterates.put(
          at.k(), new Attachment(recorder.curves(iterate, Optional.of(at.adjoint())).csv()));
    }
    Rows losses = log.losses().plus(losses(at, reduced.takeLosses()));
    log = new RunLog(log.iterations().plus(List.of(row)), losses, iterates);
  }

  /** A row for each window of each solve, at the weights that it has kept. */
  private static List<Map<String, Double>> losses(
      DescentState at, List<ReducedProblem.Losses> solves) {
    List<Map<String, Double>> rows = new ArrayList<>();
    for (ReducedProblem.Losses solve : solves) {
      Trajectory taken =
          solve.adjoint() ? at.adjoint().trajectory().orElseThrow() : at.iterate().trajectory;
      Map<String, Double> first = new LinkedHashMap<>(Map.of("iteration", (double) at.k()));
      first.put("accepted", solve.losses().equals(taken.losses()) ? 1.0 : 0.0);
      for (Loss loss : solve.losses().stream().filter(Loss::kept).toList()) {
        rows.add(RunLog.row(first, solve, loss));
        rows.get(rows.size() - 1).remove("kept");
      }
    }
    return rows;
  }
}
