// What the prose of notebook 4 says, checked after its last cell.
assert Math.abs(jumps / soft.errorBound().jumps() - 1) < 1e-6 && hard.errorBound().jumps() == 0;
assert Math.abs(residual / soft.errorBound().residual() - 1) < 1e-3;
assert L < soft.errorBound().lipschitz() && Math.abs(bound / soft.errorBound().theorem() - 1) < 0.01;
assert pinns.stream().allMatch(pinn -> pinn.errorBound().theorem() > 9000 * pinn.distanceFrom(exact));
assert Math.abs(room - 14000) < 500 && Math.abs(growth - 485) < 0.5 && Math.abs(room / growth - 29) < 0.5;
assert IntStream.range(1, 4000).filter(i -> R(hard, times[i])[0] * R(hard, times[i - 1])[0] < 0).count() > 10 : "the residual changes sign";
assert wide.lipschitz() > 5 * near.lipschitz();
for (int k = 1; k < 6; k++) assert bounds[k] < bounds[k - 1] && residuals[k] < residuals[k - 1] && errors[k] < errors[k - 1];
assert errors[0] / errors[5] > residuals[0] / residuals[5] && residuals[5] > 1e-4;
assert jacobian(exact.at(0)).getEntry(0, 0) > 0 && jacobian(exact.at(1.5)).getEntry(0, 0) < 0 : "errors in u grow, and then are damped";
assert Math.abs(hard.errorEstimate() / hard.distanceFrom(exact) - 1) < 0.01;

// At the paper's budget
for (int r = 0; r < 6; r++) {
    double truly = trueError(stored.get(r)), over = stored.get(r).errorBound().orElseThrow() / truly;
    assert r < 4 ? over > 13500 && over < 21500 : over > 3.5e10 && over < 4.5e10 && truly < 30 * trueError(stored.get(r - 2));
    assert r >= 4 || (truly < pinns.get(r).distanceFrom(exact) && over * truly < pinns.get(r).errorBound().theorem());
    assert Math.abs(stored.get(r).errorEstimate().orElseThrow() / truly - 1) < 0.01;
}
assert Math.abs(late.lipschitz() / near.lipschitz() - 3) < 0.25 && Math.abs(Math.exp(2 * late.lipschitz()) / 3e8 - 1) < 0.1;
{
    var best = paper.equations(stored.get(4).schedule());
    double[] grown = Classical.solver().solve(best).at(1.2), before = new double[4], during = new double[4];
    best.at(0.9).evaluate(grown, new double[2], before);
    best.at(1.5).evaluate(grown, new double[2], during);
    assert during[0] < before[0] - 3 && before[0] < 0 && Math.hypot(during[0], during[1]) > 0.9 * late.lipschitz() : "the kill damps, and sets L";
}
