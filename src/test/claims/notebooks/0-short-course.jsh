// What the prose of notebook 0 says, checked after its last cell.
assert tried.get("both drugs").finalStates().get("u") > tried.get("chemotherapy").finalStates().get("u");
assert tried.get("both drugs").cost() > tried.get("chemotherapy").cost();
{
    double[] byC = solved.column("gradient_c"), byS = solved.column("gradient_s");
    assert Arrays.stream(byC).min().orElseThrow() == byC[250];
    assert byS[250] < 0 && Arrays.stream(byS, 0, 170).allMatch(g -> g > 0);
    assert pinn.distanceFrom(Classical.solver().solve(problem.equations(even))) < 1e-3;
    var best = runs.get("the optimum");
    double published = runs.get("the paper's descent").cost();
    assert Math.abs(published - 15.350898) < 1e-6 && Math.abs(published / best.cost() - 1.021) < 5e-4;
    assert Math.abs(best.verifiedCost() - best.cost()) < 1e-6;
    var times = best.switching().orElseThrow().times();
    assert Math.abs(times.get("c").get(0) - 1.25) < 1e-6 && Math.abs(times.get("s").get(0) - 1.58) < 0.005;
}
// The checks pass no starter and no usual slip.
assert checkGradient(gC, "c").startsWith("Right") && checkSchedule(yours).startsWith("Not yet");
assert checkGradient(gS, "s").startsWith("Not tried") && checkResidual(residual, pinn).startsWith("Not tried");
for (var slip : List.<DoubleUnaryOperator>of(t -> 0, t -> 1 + 0.4 * u(t) * p2(t), t -> -0.4 * u(t) * p2(t), t -> 1 - 0.4 * u(t) * p1(t), t -> 1 - 0.4 * p2(t)))
    assert checkGradient(slip, "s").startsWith("Not yet");
for (var slip : List.<DoubleUnaryOperator>of(t -> 0, t -> slope(t) - 0.875 * uHat(t) * (4 - uHat(t)), t -> slope(t) - 0.875 * uHat(t) * (4 - uHat(t)) + 0.75 * uHat(t)))
    assert checkResidual(slip, pinn).startsWith("Not yet");
// Any two times give an admissible schedule.
for (double from : new double[] {-1, 0, 0.85, 1.25, 1.6, 2, 5}) for (double other : new double[] {-1, 0, 0.85, 1.6, 2, 5}) {
    var schedule = blocks(from, other);
    assert Math.abs(schedule.dose(0) - Math.max(0, Math.min(2, from + 0.75) - Math.max(0, from))) < 1e-9;
    assert Math.abs(schedule.dose(1) - Math.max(0, 2 - Math.max(0, other))) < 1e-9 && simulate(schedule).warnings().isEmpty();
}
