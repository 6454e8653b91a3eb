// What the prose of notebook 6 says, checked after its last cell.
for (String name : Glioblastoma.STARTS) assert Math.abs(problem.start(name).dose(0) - 0.75) < 1e-6;
assert starts.get("early").cost() > starts.get("sinusoidal").cost() && starts.get("sinusoidal").cost() > starts.get("constant").cost();
assert starts.get("early").finalStates().get("u") > starts.get("constant").finalStates().get("u") + 1 : "it grows again";
{
    var costs = runs.stream().mapToDouble(Result::cost).summaryStatistics();
    assert costs.getMax() / costs.getMin() < 1.005 && runs.get(0).cost() == costs.getMin();
}
for (var row : comparison.withStored(bundled("data/runs")).table8()) assert !(Math.abs(row.getDouble("% from published")) > 0.5);
var kept = Glioblastoma.STARTS.stream().map(name -> Result.load(bundled("data/runs/hcs4-" + name))).toList();
for (int r = 0; r < 3; r++) {
    Result run = kept.get(r);
    assert run.stop() == Stop.STABLE_COST && run.iterations() > new int[] {79, 153, 98}[r] && run.cost() < new double[] {15.450080, 15.407012, 15.385723}[r];
    assert r == 0 || (run.cost() < kept.get(r - 1).cost() && run.verifiedCost() < kept.get(r - 1).verifiedCost());
    assert r == 0 || (runs.get(r).iterations() < run.iterations() && runs.get(r).column("s")[1] > run.column("s")[1]);
}
assert kept.get(0).cost() / kept.get(2).cost() < 1.002;
for (var three : List.of(kept, runs, List.copyOf(classical.values()))) {
    assert three.get(1).iterations() > Math.max(three.get(0).iterations(), three.get(2).iterations());
}
for (var three : List.of(kept, runs)) {
    for (Result run : three) assert run.schedule().at(1.1)[0] == 0 && run.schedule().at(1.4)[0] > 0.9 && run.schedule().at(1)[1] == 0;
    for (Result run : three.subList(1, 3)) assert run.column("s")[0] > run.column("s")[1] + 0.2 && run.column("s")[1] > (three == runs ? 0.1 : 0.05) && run.column("gradient_s")[1] < 2;
}
assert classical.values().stream().allMatch(run -> run.optimalityGap() > 0.3);
{
    var fifth = stored.record().iterate(5);
    double early = Arrays.stream(fifth.get("c")).limit(94).sum() * 0.008;
    assert early < 0.75 / 2 && fifth.get("s")[10] > 0.8 && stored.record().iterate(25).get("s")[10] > 0.5;
    assert stored.label().equals("hard, 4 windows, paper budget") && stored.scheduleName().equals("early");
}
