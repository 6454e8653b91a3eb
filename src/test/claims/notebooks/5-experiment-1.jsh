// What the prose of notebook 5 says, checked after its last cell.
double off(int run, String column) { return runs.get(run).distanceFrom(reference, column); }
double cost(int run) { return runs.get(run).cost(); }
double above(int run) { return 100 * (cost(run) / reference.cost() - 1); }
int firstDrop(double[] J) { int k = 10; while (J[k] - J[k + 1] < 0.08) k++; return k; }
assert cost(2) < cost(0) && cost(3) < cost(1) && cost(2) < cost(3) && cost(0) < cost(1);
for (int r = 0; r < 4; r++) {
    assert off(r, "s") > off(r, "c") && off(r, "s") > off(r, "u") && off(r, "s") > off(r, "sigma");
    for (int i = 0; i <= 125; i++) assert runs.get(r).column("c")[i] == 0 && runs.get(r).column("s")[i] == 0;
    assert firstDrop(runs.get(r).history()) <= firstDrop(reference.history());
}
for (String column : List.of("c", "s", "u", "sigma")) assert off(0, column) < off(1, column) && off(1, column) < 2 * off(0, column);
assert runs.get(1).iterations() < runs.get(0).iterations() && runs.get(3).iterations() < runs.get(2).iterations();
assert Math.abs(runs.get(1).column("s")[250] / runs.get(1).column("s")[249] - 0.5) < 0.02;
assert reference.column("s")[249] == 1 && reference.column("s")[250] < 0.9;
assert reference.column("gradient_s")[250] <= reference.column("gradient_s")[249];
assert Descent.converged().solve(problem).column("s")[250] == 1;
assert Math.abs(above(0) - 1.1) < 0.05 && Math.abs(above(1) - 2.0) < 0.05 && Math.abs(above(2) - 0.3) < 0.05 && Math.abs(above(3) - 1.5) < 0.05;
assert off(2, "s") < off(0, "s") && off(3, "s") < off(1, "s") && off(2, "c") > 0.95 * off(0, "c") && off(3, "c") > off(1, "c");
assert Math.abs(off(2, "s") / off(3, "s") - 0.21) < 0.005 && Math.abs(off(2, "c") / off(3, "c") - 0.84) < 0.005;
assert Math.abs(off(2, "sigma") / off(3, "sigma") - 0.25) < 0.005 && off(2, "u") < off(3, "u");
assert runs.get(2).column("s")[249] == 1 && runs.get(3).column("s")[249] < 1 && firstDrop(runs.get(2).history()) >= 30;
for (var row : comparison.table6()) {
    double pace = row.getDouble("seconds") / row.getDouble("iterations");
    assert !row.getString("source").equals("published") || Double.isNaN(pace) || (pace > 310 && pace < 350);
}
var failed = Result.load(java.nio.file.Path.of("../data/runs/scs4-constant"));
assert failed.history()[19] > 16.5 && failed.history()[20] == failed.cost() && failed.warnings().size() == 2;
assert Math.abs(failed.cost() - 15.40) < 0.005 && Math.abs(failed.verifiedCost() - 16.57) < 0.005;
for (int i = 0; i <= 250; i++) assert (i > 187) == (failed.column("u")[i] < 0) && (i > 187) == (failed.column("sigma")[i] < -0.1);
assert failed.stop() == Stop.STABLE_COST && failed.iterations() == 23 && failed.column("s")[249] < runs.get(1).column("s")[249];
assert failed.column("c")[137] > 0.1 && reference.column("c")[137] == 0 && Math.abs(failed.column("c")[200] - 0.88) < 0.005;
for (int i = 0; i <= 125; i++) assert failed.column("c")[i] == 0 && failed.column("s")[i] == 0;
for (int n = 2; n <= 7; n++) assert (n <= 4) == comparison.figure(n).caption().matches(".*4 windows \\(our stored run[^.]*false cost[^.]* 16.57.*");
