// What the prose of notebook 5 says, checked after its last cell. Runs 0 to 3 are scs4, scs1, hcs4, hcs1.
var kept = List.of(stored("scs4"), stored("scs1"), stored("hcs4"), stored("hcs1"));
var printed = List.of(Result.load(folder.resolve("scs4-constant")), Result.load(folder.resolve("scs1-constant")));
var exact = kept.stream().map(run -> Simulation.classical().run(problem, run.schedule())).toList();
double off(Result run, String column) { return run.distanceFrom(reference, column); }
double ratio(List<Result> four, int a, int b, String column) { return off(four.get(a), column) / off(four.get(b), column); }
double above(double cost) { return 100 * (cost / reference.cost() - 1); }
double verified(int run) { return kept.get(run).verifiedCost(); }
double networks(int r) { return Math.hypot(kept.get(r).distanceFrom(exact.get(r), "u"), kept.get(r).distanceFrom(exact.get(r), "sigma")); }
int firstDrop(double[] J) { int k = 10; while (J[k] - J[k + 1] < 0.08) k++; return k; }
double[] apart(Result run, String column) { double[] ours = run.column(column), theirs = reference.column(column); return java.util.stream.IntStream.range(0, ours.length).mapToDouble(i -> Math.abs(ours[i] - theirs[i])).toArray(); }
double peak(Result run, String column) { double[] d = apart(run, column); int k = 0; for (int i = 0; i < d.length; i++) if (d[i] > d[k]) k = i; return reference.column("t")[k]; }
double worst(Result run, String column, int nodes) { return Arrays.stream(apart(run, column), 0, nodes).max().orElseThrow(); }

// Tables 6 and 7
for (var run : kept) assert run.stop() == Stop.STABLE_COST;
for (var four : List.of(kept, runs)) {
    for (int r = 0; r < 4; r++) {
        Result run = four.get(r);
        assert r == 2 || four.get(2).verifiedCost() < run.verifiedCost();
        assert r > 1 || (four.get(r + 2).verifiedCost() < run.verifiedCost() && run.iterations() < four.get(r + 2).iterations());
        assert off(run, "s") > off(run, "c") && peak(run, "c") > 1 && peak(run, "c") < 1.3;
        for (int i = 0; i <= 125; i++) assert run.column("c")[i] == 0 && run.column("s")[i] == 0;
    }
}
for (var row : comparison.table6()) {
    double pace = row.getDouble("seconds") / row.getDouble("iterations");
    assert !row.getString("source").equals("published") || Double.isNaN(pace) || (pace > 310 && pace < 350);
}
for (int r = 0; r < 4; r++) {
    double error = networks(r);
    double estimate = kept.get(r).errorEstimate().orElseThrow();
    assert r == 0 ? error > 1 && estimate > 1 && !kept.get(r).warnings().isEmpty() : error < 1e-3 && estimate < 1e-3;
}

// Figures 2 to 4: the stored soft runs
for (var run : List.of(kept.get(0), printed.get(0), printed.get(1))) {
    int failedAt = run == printed.get(1) ? 45 : 20;
    assert run.failedTraining() && !run.warnings().isEmpty();
    assert run.iterations() == failedAt + 3 && run.history()[failedAt] == run.cost() && run.history()[failedAt - 1] > run.cost() + 1;
}
for (int r = 0; r < 2; r++) assert kept.get(r).settings().get("penalty").equals("10") && printed.get(r).settings().get("penalty").equals("5") && runs.get(r).settings().get("penalty").equals("5");
for (int r = 1; r < 4; r++) assert !kept.get(r).failedTraining() && Math.abs(verified(r) / new double[] {0, 15.623673, 15.450080, 15.561244}[r] - 1) < 0.01;
assert Math.abs(kept.get(0).column("c")[200] - 0.88) < 0.005 && kept.get(0).column("c")[137] > 0.1 && reference.column("c")[137] == 0;
assert kept.get(0).column("s")[249] < kept.get(1).column("s")[249] && kept.get(1).column("s")[249] < reference.column("s")[249];
assert kept.get(1).iterations() > 2 * kept.get(0).iterations();
assert ratio(kept, 1, 0, "c") < 1 && ratio(kept, 1, 0, "s") < 1 && Math.abs(ratio(exact, 0, 1, "u") - 27) < 0.5 && ratio(exact, 0, 1, "sigma") > 1;
assert worst(kept.get(0), "u", 125) < 5e-4 && worst(kept.get(0), "sigma", 125) < 5e-4;
for (int i = 0; i <= 250; i++) assert (i > 187) == (kept.get(0).column("u")[i] < 0) && (i > 187) == (kept.get(0).column("sigma")[i] < -0.1);
assert peak(kept.get(1), "u") > 1.1 && peak(kept.get(1), "u") < 1.4 && peak(kept.get(1), "sigma") > 1.9;
Map.of("c", 0.0242, "s", 0.2523, "u", 0.0103, "sigma", 0.0245).forEach((column, theirs) -> { assert Math.abs(off(kept.get(1), column) / theirs - 1) < 0.3; });
assert Math.abs(above(verified(0)) - 7.9) < 0.05 && Math.abs(above(verified(1)) - 1.6) < 0.05;
assert Math.abs(above(15.878714) - 3.4) < 0.05 && Math.abs(above(15.623673) - 1.8) < 0.05;
for (int n = 2; n <= 7; n++) assert (n <= 4) == full.figure(n).caption().matches(".*4 windows \\(our stored run[^.]*false cost[^.]* 16.57.*");

// When a training fails. Solve 40 is made again, for two epochs, to see its untrained networks.
{
    double[] seen = failing.history(), truly = failing.record().iterations().get("verifiedCost");
    assert Math.abs(seen[19] - seen[20] - 1.18) < 0.005 && Math.abs(truly[19] - truly[20] - 0.015) < 5e-4 && Math.abs(truly[18] - truly[19] - 0.015) < 2e-3;
    var solve = losses.where(losses.numberColumn("solve").isEqualTo(40));
    var loss = solve.numberColumn("loss");
    assert solve.numberColumn("iteration").getDouble(3) == 20 && solve.numberColumn("epoch").getDouble(3) == 1 && Math.round(loss.getDouble(3)) == 87;
    assert solve.numberColumn("soft constraint").getDouble(3) > 0.99 * loss.getDouble(3) && loss.getDouble(0) + loss.getDouble(1) + loss.getDouble(2) < 5e-4;
    var again = Pinn.soft(4).withPenalty(10).withTraining(Training.paper().withEpochs(2)).solve(problem.equations(failing.schedule()), 40, false, new double[0]);
    var first = Tables.losses(again);
    first = first.where(first.numberColumn("window").isEqualTo(4));
    // Away from the pole, an untrained network's residual is of order 1.
    assert first.numberColumn("residual of sigma").getDouble(0) > 4000 && first.numberColumn("residual of sigma").getDouble(1) < 1;
    assert Math.abs(again.at(2)[1] - failing.column("sigma")[250]) < 1e-3;
    for (String state : List.of("u", "sigma")) for (int i = 188; i <= 250; i++) assert Math.abs(printed.get(0).column(state)[i] - failing.column(state)[i]) < 1e-3;
    Result slid = printed.get(1);
    assert Math.abs(slid.column("u")[0] - 0.36) < 0.005 && Arrays.stream(slid.column("u")).max().orElseThrow() < 0.6;
    assert Math.abs(slid.history()[44] - 15.71) < 0.005 && Math.abs(slid.verifiedCost() - 15.94) < 0.005 && Math.abs(slid.cost() - 1.12) < 0.005;
    for (int n : new int[] {2, 4}) assert allStored.atPenalty(5).figure(n).caption().contains("15.94, not 1.12");
}

// Ten seeds
tech.tablesaw.api.NumericColumn<?> errorsOf(int penalty, int windows, int points) { return seedsOf(penalty, windows, points).numberColumn("error"); }
assert seeds.rowCount() == 90 && Math.abs(seeds.numberColumn("verified J").max() - verified(2)) < 1e-9 && seeds.numberColumn("verified J").range() < 1e-9;
assert Math.abs(errorsOf(0, 1, 250).median() / errorsOf(0, 4, 250).median() - 2.7) < 0.05 && errorsOf(0, 4, 250).max() < errorsOf(0, 1, 250).min();
assert errorsOf(0, 1, 1000).median() > errorsOf(0, 1, 250).median();
for (int penalty : new int[] {10, 5}) {
    assert errorsOf(penalty, 4, 250).median() < errorsOf(penalty, 1, 250).median() && errorsOf(penalty, 4, 250).median() > errorsOf(penalty, 1, 250).min();
    assert errorsOf(0, 4, 250).max() < Math.min(errorsOf(penalty, 4, 250).median(), errorsOf(penalty, 1, 1000).median());
}
{
    Table bad = seeds.where(seeds.numberColumn("failed").isEqualTo(1));
    assert bad.rowCount() == 2 && bad.numberColumn("penalty").sum() == 15 && bad.numberColumn("windows").min() == 4 && bad.numberColumn("seed").range() == 0;
    // The ends of the intervals are from sums of binomial probabilities.
    double[][] expected = {{0, 205, 0, 1.783}, {0, 202, 0, 1.810}, {0, 407, 0, 0.902}, {2, 40, 0.611, 16.920}, {0, 142, 0, 2.564},
        {2, 182, 0.133, 3.913}, {2, 40, 0.611, 16.920}, {1, 90, 0.028, 6.036}, {3, 130, 0.478, 6.596}};
    for (int i = 0; i < 9; i++) for (int j = 0; j < 4; j++) assert Math.abs(((Number) rates.get(i).get(j < 2 ? j + 2 : j + 3)).doubleValue() - expected[i][j]) < 2e-3 : rates.get(i);
    for (int r = 0; r < 2; r++) {
        Table all = Tables.losses(kept.get(r)), states = all.where(all.numberColumn("adjoint").isEqualTo(0));
        assert states.numberColumn("solve").countUnique() + 10 == expected[3 + r][1] && states.numberColumn("loss").isGreaterThan(0.02).size() == 1 - r;
    }
    assert verified(3) < printed.get(1).verifiedCost() && printed.get(1).verifiedCost() < printed.get(0).verifiedCost();
    for (String solver : List.of("scs", "hcs")) assert Result.load(folder.resolve(solver + "1-states")).errorEstimate().orElseThrow() < Result.load(folder.resolve(solver + "4-states")).errorEstimate().orElseThrow();
}

// The drop of s at T
assert Math.abs(kept.get(1).column("s")[250] / kept.get(1).column("s")[249] - 0.5) < 0.02;
assert reference.column("s")[249] == 1 && reference.column("s")[250] < 0.9;
assert reference.column("gradient_s")[250] <= reference.column("gradient_s")[249];
assert Descent.converged().solve(problem).column("s")[250] == 1;

// Figures 5 to 7: the stored hard runs
assert verified(2) < verified(3) && verified(3) < verified(1) && verified(1) < verified(0);
for (int r = 2; r < 4; r++) {
    Result run = kept.get(r);
    for (String column : List.of("c", "s", "sigma")) assert ratio(kept, r, r - 2, column) < 1;
    assert ratio(kept, r, 0, "s") < 0.5 && ratio(kept, r, 1, "s") < 0.5 && (ratio(kept, r, r - 2, "u") < 1) == (r == 2);
    assert run.warnings().isEmpty() && run.column("s")[249] == 1 && run.iterations() == (r == 2 ? 96 : 92);
    assert peak(run, "u") > 1.1 && peak(run, "u") < 1.4 && peak(run, "sigma") > 1.9;
    for (int i = 0; i <= 250; i++) assert (i > 141 && i < 179) || apart(run, "c")[i] < 0.005;
    assert worst(run, "u", 125) < 1e-3 && worst(run, "sigma", 125) < 1e-3;
    assert Math.abs(above(verified(r)) - (r == 2 ? 0.3 : 0.5)) < 0.05;
}
assert Math.abs(kept.get(2).history()[76] - 15.432) < 5e-4 && Math.abs(kept.get(3).history()[76] - 15.439) < 5e-4;
List<Integer> inVain(Result run) { double[] J = run.history(); return java.util.stream.IntStream.range(1, J.length).filter(k -> J[k] == J[k - 1]).boxed().toList(); }
assert inVain(kept.get(2)).get(0) == 91 && inVain(kept.get(3)).equals(List.of(77, 79, 80, 82, 83, 85, 86, 88, 90, 91, 92));
long belowFull(Result run) { return Arrays.stream(run.column("s")).filter(s -> s < 1).count(); }
assert belowFull(kept.get(2)) < belowFull(kept.get(3));
assert Math.abs(networks(3) / networks(2) - 2.5) < 0.05;
assert Math.abs(ratio(kept, 2, 3, "s") - 0.65) < 0.005 && Math.abs(ratio(kept, 2, 3, "c") - 1.74) < 0.005;
assert Math.abs(ratio(kept, 2, 3, "sigma") - 0.67) < 0.005 && Math.abs(ratio(kept, 2, 3, "u") - 2) < 0.05;
assert Math.abs(above(15.450080) - 0.6) < 0.05 && Math.abs(above(15.561244) - 1.4) < 0.05;
assert Math.abs(100 * (1 - verified(3) / 15.561244) - 0.9) < 0.05 && verified(3) / verified(2) < 1.002 && verified(3) < 15.450080;

// The reduced budget
assert ratio(runs, 2, 0, "s") < 1 && ratio(runs, 3, 1, "s") < 1 && ratio(runs, 2, 0, "c") > 0.95 && ratio(runs, 3, 1, "c") > 1;
assert Math.abs(ratio(runs, 2, 3, "s") - 0.21) < 0.005 && Math.abs(ratio(runs, 2, 3, "c") - 0.84) < 0.005 && Math.abs(ratio(runs, 2, 3, "sigma") - 0.25) < 0.005;
assert ratio(runs, 2, 3, "u") > 0.65;
assert runs.get(2).column("s")[249] == 1 && runs.get(3).column("s")[249] < 1;
for (var run : runs) assert Math.abs(run.cost() / run.verifiedCost() - 1) < 0.005 && firstDrop(run.history()) <= firstDrop(reference.history());
for (int r = 0; r < 2; r++) {
    assert runs.get(r).iterations() == (r == 0 ? 67 : 46);
    assert peak(runs.get(r), "u") > 1.1 && peak(runs.get(r), "u") < 1.4 && peak(runs.get(r), "sigma") > 1.9;
}
for (String column : List.of("c", "s", "u", "sigma")) assert ratio(runs, 0, 1, column) < 1 && ratio(runs, 2, 3, column) < 1;
for (int r = 0; r < 4; r++) assert Math.abs(above(runs.get(r).cost()) - new double[] {1.1, 2.0, 0.3, 1.5}[r]) < 0.05;
for (var run : runs) assert off(run, "s") > off(run, "u") && off(run, "s") > off(run, "sigma");
for (String column : List.of("c", "s", "u", "sigma")) assert ratio(runs, 1, 0, column) < 2;
assert runs.get(3).iterations() < runs.get(2).iterations() && firstDrop(runs.get(2).history()) >= 30;
assert Math.abs(runs.get(1).column("s")[250] / runs.get(1).column("s")[249] - 0.5) < 0.02;
