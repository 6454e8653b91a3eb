// What the prose of notebook 3b says, checked after its last cell.
assert soft.stream().filter(pinn -> pinn.at(1)[0] < 0.1).count() == 2;
assert Math.abs(Classical.solver().solve(equations).at(1)[0] - 3.4) < 0.05;
assert worst.at(0)[0] < 0.5 && !worst.warnings().isEmpty() && best.warnings().isEmpty();
assert Math.abs(blended(0) - 0.7) < 0.05 && blended(1) < 0.01 && blended(0.5) > 2 * blended(0) && blended(0.05) > blended(0);
assert hard.distanceFrom(Classical.solver().solve(equations)) < 0.01;
assert four.values().stream().allMatch(run -> Math.abs(run.cost() - run.verifiedCost()) < 0.001);
assert hard.losses().stream().filter(each -> each.kept()).max(Comparator.comparing(each -> each.parts().get("residual of u"))).orElseThrow().window() == 3;
for (var pair : Map.of(failing, worst, cure, hard).entrySet()) {
    var taken = snapshots(pair.getKey(), 2);
    assert restored(pair.getKey(), taken.get(taken.size() - 1)).distanceFrom(pair.getValue()) == 0 : "the last frame is the PINN itself";
}
{
    var taken = snapshots(cure, 2);
    var third = restored(cure, taken.stream().filter(at -> at.weights().size() == 3).findFirst().orElseThrow());
    assert third.at(0.9)[0] == hard.at(0.9)[0] && third.at(1)[0] == hard.at(1)[0] && Math.abs(third.at(1.4)[0] - hard.at(1.4)[0]) > 0.1;
}
