// What the prose of notebook 1 says, checked after its last cell.
assert Math.abs(logistic - untreated.column("u")[250]) < 1e-7;
assert untreated.finalStates().get("sigma") > 2;
assert therapies.get("antiangiogenic").distanceFrom(untreated, "u") < 1e-7 : "s alone does nothing to u";
assert therapies.get("both").finalStates().get("u") > therapies.get("chemotherapy").finalStates().get("u");
assert starved.get("$b = 0.2$, $s = 1.0$").column("u")[125] < starved.get("$b = 0.2$, $s = 0.0$").column("u")[125] - 0.3;
assert starved.get("$b = 0.2$, $s = 1.0$").finalStates().get("u") > 3.9;
assert Arrays.stream(outward(4, cSigma)).allMatch(rate -> rate <= 0);
assert Arrays.equals(new double[] {4, cSigma}, Glioblastoma.paper().upperBounds());
assert model.statement().toString().equals(Glioblastoma.paper().statement().toString()) : "the file is the paper's";
{
    assert Math.abs(rates(2, 3, 0.3, 0.6)[0] - (0.875 * 2 * (4 - 2) - 2 * 0.3 * 2 * 3)) < 1e-14;
    var rich = model.with(Map.of("T", 100.0, "u0", 3.9, "sigma0", 16.5));
    var path = Classical.solver().solve(rich.equations(Schedule.constant(rich, 0.375, 0)));
    assert Math.abs(path.at(10)[0]) < 1e-6 && path.at(100)[0] > 0.5 : "nearly wiped out, and back";
}
assert Math.abs(end.get("u") - 4) < 1e-7 && end.get("sigma") < 12;
