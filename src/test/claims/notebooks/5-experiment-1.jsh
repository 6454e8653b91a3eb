// What the prose of notebook 5 says, checked after its last cell. Runs 0 to 3 are scs4, scs1, hcs4, hcs1.
var kept = List.of(stored("scs4"), stored("scs1"), stored("hcs4"), stored("hcs1"));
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
        for (int i = 0; i <= 125; i++) assert run.column("c")[i] <= (run == kept.get(1) ? 0.02 : 0) && run.column("s")[i] == 0;
    }
}
for (var row : comparison.table6()) {
    double pace = row.getDouble("seconds") / row.getDouble("iterations");
    assert !row.getString("source").equals("published") || Double.isNaN(pace) || (pace > 310 && pace < 350);
}
for (int r = 0; r < 4; r++) {
    double error = networks(r);
    double estimate = kept.get(r).errorEstimate().orElseThrow();
    assert r < 2 ? error > 1 && estimate > 1 && !kept.get(r).warnings().isEmpty() : error < 1e-3 && estimate < 1e-3;
}

// Figures 2 to 4: the stored soft runs
for (int r = 0; r < 2; r++) {
    Result run = kept.get(r);
    int failedAt = r == 0 ? 20 : 45;
    assert run.iterations() == failedAt + 3 && run.history()[failedAt] == run.cost() && run.history()[failedAt - 1] > run.cost() + 1;
    assert Math.abs(run.column("c")[200] - (r == 0 ? 0.88 : 0.92)) < 0.005 && run.column("s")[249] < reference.column("s")[249];
    int begins = 0;
    while (reference.column("c")[begins] == 0) begins++;
    assert run.column("c")[begins - 1] > 0.1;
}
assert kept.get(0).column("s")[249] < kept.get(1).column("s")[249] && kept.get(1).iterations() > 2 * kept.get(0).iterations();
assert ratio(kept, 1, 0, "c") < 1 && ratio(kept, 1, 0, "s") < 1 && Math.abs(ratio(exact, 0, 1, "u") - 2) < 0.25 && ratio(exact, 0, 1, "sigma") > 1;
var failed = kept.get(0);
assert failed.history()[19] > 16.5 && failed.warnings().size() == 2 && failed.column("c")[137] > 0.1 && reference.column("c")[137] == 0;
assert Math.abs(failed.cost() - 15.40) < 0.005 && Math.abs(failed.verifiedCost() - 16.57) < 0.005 && failed.column("s")[249] < runs.get(1).column("s")[249];
assert worst(kept.get(0), "u", 125) < 5e-4 && worst(kept.get(0), "sigma", 125) < 5e-4;
for (int i = 0; i <= 250; i++) assert (i > 187) == (kept.get(0).column("u")[i] < 0) && (i > 187) == (kept.get(0).column("sigma")[i] < -0.1);
assert Math.abs(kept.get(1).column("u")[0] - 0.36) < 0.005 && Arrays.stream(kept.get(1).column("u")).max().orElseThrow() < 0.6;
assert Math.abs(kept.get(1).history()[44] - 15.71) < 0.005 && Math.abs(verified(1) - 15.94) < 0.005;
assert Math.abs(above(verified(0)) - 7.9) < 0.05 && Math.abs(above(verified(1)) - 3.8) < 0.05;
assert Math.abs(above(15.878714) - 3.4) < 0.05 && Math.abs(above(15.623673) - 1.8) < 0.05;
for (int n = 2; n <= 7; n++) assert (n <= 4) == full.figure(n).caption().matches(".*4 windows \\(our stored run[^.]*false cost[^.]* 16.57.*");

// The drop of s at T
assert Math.abs(kept.get(1).column("s")[250] / kept.get(1).column("s")[249] - 0.5) < 0.02;
assert reference.column("s")[249] == 1 && reference.column("s")[250] < 0.9;
assert reference.column("gradient_s")[250] <= reference.column("gradient_s")[249];
assert Descent.converged().solve(problem).column("s")[250] == 1;

// Figures 5 to 7: the stored hard runs
assert verified(2) < verified(3) && verified(3) < verified(1) && verified(1) < verified(0);
for (int r = 2; r < 4; r++) {
    Result run = kept.get(r);
    for (String column : List.of("c", "s", "u", "sigma")) assert ratio(kept, r, 0, column) < 1 && ratio(kept, r, 1, column) < 1;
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
    assert off(runs.get(r), "c") < off(kept.get(r), "c") && runs.get(r).iterations() == (r == 0 ? 67 : 46);
    assert peak(runs.get(r), "u") > 1.1 && peak(runs.get(r), "u") < 1.4 && peak(runs.get(r), "sigma") > 1.9;
}
for (String column : List.of("c", "s", "u", "sigma")) assert ratio(runs, 0, 1, column) < 1 && ratio(runs, 2, 3, column) < 1;
for (int r = 0; r < 4; r++) assert Math.abs(above(runs.get(r).cost()) - new double[] {1.1, 2.0, 0.3, 1.5}[r]) < 0.05;
for (var run : runs) assert off(run, "s") > off(run, "u") && off(run, "s") > off(run, "sigma");
for (String column : List.of("c", "s", "u", "sigma")) assert ratio(runs, 1, 0, column) < 2;
assert runs.get(3).iterations() < runs.get(2).iterations() && firstDrop(runs.get(2).history()) >= 30;
assert Math.abs(runs.get(1).column("s")[250] / runs.get(1).column("s")[249] - 0.5) < 0.02;
