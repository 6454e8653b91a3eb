package gliopinn.control;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import gliopinn.internal.Grid;
import gliopinn.internal.Provenance;
import gliopinn.internal.Stored;
import gliopinn.internal.Text;
import gliopinn.ode.Classical;
import gliopinn.ode.OdeSolver;
import gliopinn.ode.Trajectory;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Turns an iterate into a result: checks it classically, and records how it was made. */
final class Recorder {
  /** A cost that differs from the classical one by more than this share gets a warning. */
  private static final double PARTED = 5e-3;

  final Optimality model;
  final Map<String, String> settings;
  private final OdeSolver solver;
  private final String scheduleName;
  private final long began = System.nanoTime();
  private double earlierSeconds;
  private JsonArray earlierMachines = new JsonArray();

  Recorder(
      Optimality model, OdeSolver solver, int mesh, Schedule given, Map<String, String> command) {
    scheduleName = given.name;
    this.model = model;
    this.solver = solver;
    settings = new LinkedHashMap<>(command);
    settings.putAll(solver.settings());
    settings.put("mesh", Integer.toString(mesh));
    settings.putAll(model.problem.parameters);
    settings.put("equations", model.digest());
  }

  /** Carries over the time spent, and any other machine or version that the run has used. */
  void continueFrom(Result stored) {
    earlierSeconds = stored.seconds();
    earlierMachines = stored.json.getAsJsonArray("resumedFrom").deepCopy();
    JsonObject before = new JsonObject();
    before.add("versions", stored.json.get("versions"));
    before.add("machine", stored.json.get("machine"));
    if (!before.equals(environment())) {
      before.addProperty("untilIteration", stored.iterations());
      earlierMachines.add(before);
    }
  }

  private static JsonObject environment() {
    JsonObject json = new JsonObject();
    json.add("versions", Stored.GSON.toJsonTree(Provenance.VERSIONS));
    json.addProperty("machine", Provenance.MACHINE);
    return json;
  }

  double seconds() {
    return earlierSeconds + (System.nanoTime() - began) / 1e9;
  }

  /** The same schedule through the classical solver. */
  Iterate verify(Iterate iterate) {
    return solver instanceof Classical
        ? iterate
        : Iterate.solve(model, iterate.schedule, Classical.solver(), 0, new double[0]);
  }

  /** A sentence for each budget that the schedule exceeds. */
  List<String> overBudget(Schedule schedule) {
    List<String> over = new ArrayList<>();
    for (int j = 0; j < schedule.values.length; j++) {
      Problem.Control control = model.problem.controls().get(j);
      double slack = 1e-9 * (control.upper() - control.lower()) * model.problem.horizon();
      if (schedule.dose(j) > control.budget() + slack) {
        over.add(
            "the total dose of "
                + control.name()
                + " is "
                + Text.digits(schedule.dose(j), 9)
                + ", over its budget of "
                + Text.exact(control.budget()));
      }
    }
    return over;
  }

  Result result(
      Iterate iterate,
      Iterate verified,
      Optional<Sensitivity> sensitivity,
      JsonObject descent,
      List<String> notes) {
    JsonObject json = new JsonObject();
    json.addProperty("label", solver.label());
    json.addProperty("scheduleName", scheduleName);
    json.add("cost", Stored.number(iterate.cost));
    json.add("verifiedCost", Stored.number(verified.cost));
    List<String> warnings = new ArrayList<>(notes);
    double parted = Math.abs(iterate.cost - verified.cost);
    if (parted > PARTED * Math.abs(verified.cost) + 1e-9 * size(verified, descent)) {
      warnings.add(
          "the PINN reports J = "
              + Text.digits(iterate.cost, 6)
              + ", but the same schedule costs "
              + Text.digits(verified.cost, 6)
              + " by the classical solver. Trust the second; to bring them together use "
              + ("scs".equals(settings.get("solver")) ? "hard constraints, " : "")
              + (settings.containsKey("tolerance")
                  ? "a smaller tolerance"
                  : "more windows, more epochs, or fast training"));
    }
    Optional<Trajectory.Accuracy> accuracy = iterate.solution.accuracy();
    if (accuracy.isPresent()) {
      json.add("errorBound", Stored.number(accuracy.get().bound()));
      json.add("errorEstimate", Stored.number(accuracy.get().estimate()));
      warnings.addAll(accuracy.get().warnings());
    }
    json.addProperty("seconds", seconds());
    json.add("warnings", Stored.GSON.toJsonTree(warnings));
    descent.entrySet().forEach(entry -> json.add(entry.getKey(), entry.getValue()));
    json.add("settings", Stored.GSON.toJsonTree(settings));
    environment().entrySet().forEach(entry -> json.add(entry.getKey(), entry.getValue()));
    json.add("resumedFrom", earlierMachines.deepCopy());
    json.add("labels", Stored.GSON.toJsonTree(model.problem.labels));

    Map<String, double[]> columns = new LinkedHashMap<>(Map.of("t", iterate.schedule.times));
    List<String> controls = model.problem.controlNames();
    List<String> gradients = controls.stream().map(c -> model.unused("gradient_" + c)).toList();
    add(json, columns, "controls", controls, Optional.of(iterate.schedule.values));
    add(json, columns, "states", model.problem.stateNames(), Optional.of(iterate.states));
    add(json, columns, "adjoints", model.adjointNames(), sensitivity.map(Sensitivity::adjoints));
    add(json, columns, "gradients", gradients, sensitivity.map(Sensitivity::gradient));
    return new Result(json, columns);
  }

  /** The size of the running cost and of the first cost, so that J near 0 raises no false alarm. */
  private double size(Iterate iterate, JsonObject descent) {
    double first =
        descent.has("history") ? descent.getAsJsonArray("history").get(0).getAsDouble() : 0;
    double[] t = iterate.schedule.times;
    double[] u = Grid.column(iterate.schedule.values, 0);
    return Math.abs(first)
        + t[t.length - 1] * Math.abs(model.runningCost(0, Grid.column(iterate.states, 0), u));
  }

  private static void add(
      JsonObject json,
      Map<String, double[]> columns,
      String group,
      List<String> names,
      Optional<double[][]> curves) {
    json.add(group, Stored.GSON.toJsonTree(curves.isPresent() ? names : List.of()));
    for (int j = 0; curves.isPresent() && j < names.size(); j++) {
      columns.put(names.get(j), curves.get()[j]);
    }
  }
}
