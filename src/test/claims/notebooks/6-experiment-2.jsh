// What the prose of notebook 6 says, checked after its last cell.
for (String name : Glioblastoma.STARTS) assert Math.abs(problem.start(name).dose(0) - 0.75) < 1e-6;
assert starts.get("early").cost() > starts.get("sinusoidal").cost() && starts.get("sinusoidal").cost() > starts.get("constant").cost();
assert starts.get("early").finalStates().get("u") > starts.get("constant").finalStates().get("u") + 1 : "it grows again";
{
    var costs = runs.stream().mapToDouble(Result::cost).summaryStatistics();
    assert costs.getMax() / costs.getMin() < 1.005 && runs.get(0).cost() == costs.getMin();
}
for (var row : comparison.withStored(bundled("data/runs")).table8()) assert !(Math.abs(row.getDouble("% from published")) > 0.5);
{
    var wave = Result.load(bundled("data/runs/hcs4-sinusoidal"));
    assert wave.stop() == Stop.STABLE_COST && wave.iterations() == 98 + 11 && Math.abs(100 * (1 - wave.cost() / 15.385723) - 0.1) < 0.005;
    assert wave.verifiedCost() < Result.load(bundled("data/runs/hcs4-constant")).verifiedCost();
}
for (Result run : runs) assert run.schedule().at(1.1)[0] == 0 && run.schedule().at(1.4)[0] > 0.9 && run.schedule().at(1)[1] == 0;
for (Result run : runs.subList(1, 3)) assert run.column("s")[0] > run.column("s")[1] + 0.2 && run.column("s")[1] > 0.1 && run.column("gradient_s")[1] < 2;
assert classical.values().stream().allMatch(run -> run.optimalityGap() > 0.3);
{
    var fifth = stored.record().iterate(5);
    double early = Arrays.stream(fifth.get("c")).limit(94).sum() * 0.008;
    assert early < 0.75 / 2 && fifth.get("s")[10] > 0.8 && stored.record().iterate(25).get("s")[10] > 0.5;
    assert stored.label().equals("hard, 4 windows, paper budget") && stored.scheduleName().equals("early");
}
