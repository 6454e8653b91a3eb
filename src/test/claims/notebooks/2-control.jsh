// What the prose of notebook 2 says, checked after its last cell.
assert Math.abs(cost(start) - 40.303177) < 1e-6 && Math.abs(cost(start) - first.cost()) < 1e-7;
{
    var p = adjoints(start, states(start));
    for (int i = 0; i <= n; i++) {
        assert Math.abs(p[i][0] - first.column("p1")[i]) < 1e-6 && Math.abs(p[i][1] - first.column("p2")[i]) < 1e-6;
        assert g[i][0] < 0 && g[i][0] >= g[n][0] : "chemotherapy pays always, and best at the end";
        assert g[i][1] > 0 || i * h > 1.7 : "s pays only near the end";
    }
    assert p[0][1] < 0 && g[n][1] < 0 && Math.abs(p[n][0] - 25) < 0.5;
}
assert Math.abs(slopes[0] / slopes[1] - 1) < 1e-4 && Math.abs(slopes[1] / slopes[2] - 1) < 1e-7;
assert Math.abs(gap(reference.schedule()) - reference.optimalityGap()) < 1e-5;
assert reference.optimalityGap() > 0.3 && gap(start) > 100 * reference.optimalityGap();
