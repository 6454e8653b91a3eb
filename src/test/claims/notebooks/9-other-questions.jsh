// What the prose of notebook 9 says, checked after its last cell.
{
    double peak = Arrays.stream(free.column("u")).max().orElseThrow();
    assert Math.abs(peak / 4 - 0.93) < 0.005 && peak < 3.74;
    assert ceilings[7] == 3.74 && prices[7] == 0 && prices[6] > 0;
    double[] t = held.column("t"), c = held.column("c"), u = held.column("u"), sigma = held.column("sigma");
    int onArc = 0;
    for (int i = 0; i < t.length; i++) {
        assert t[i] > 0.79 || c[i] == 0;
        if (t[i] > 0.9 && t[i] < 1.2) {
            onArc++;
            assert Math.abs(u[i] - 3) < 1e-4 && Math.abs(c[i] - 3.5 / 4 * (4 - u[i]) / (2 * sigma[i])) < 2e-3;
        }
    }
    assert onArc > 30 && held.schedule().at(1.3)[0] < 1 && free.schedule().at(1.3)[0] == 1;
}
assert held.finalStates().get("u") > free.finalStates().get("u");
assert Math.abs(free.cost() - 15.03) < 0.005 && Math.abs(held.cost() - 15.81) < 0.005;
assert Math.abs(price / difference - 1) < 2.5e-3;
assert Math.abs(lowest.cost() - 2.1865) < 5e-5 && Math.abs(lowest.schedule().dose(0) - 0.75) < 1e-9;
assert costs[0] > 2 * free.cost() && prices[0] > 30 * price;
try { classical.solve(capped.with("ceiling", 2)); assert false; } catch (SolveException e) { assert e.getMessage().contains("missed by 0.5"); }
assert Math.abs(least.cost() - 0.453) < 5e-4 && least.constraints().get(1).price() == 0;
assert least.schedule().dose(1) < 1e-6 && least.schedule().at(1.5)[0] == 0 && least.schedule().at(1.6)[0] == 1;
assert Math.abs(protocols.get("8 periods").cost() / free.cost() - 1.003) < 5e-4 && protocols.get("1 period").cost() > 2 * free.cost();
assert Math.abs(free.switching().orElseThrow().times().get("c").get(0) - 1.25) < 1e-6;
assert byPinn.withSteps(9).solve(paper).cost() > protocols.get("8 periods").cost();
assert map[0][3] < 1.09 * map[4][3] && Math.abs(map[0][0] / map[4][0] - 1.5) < 0.05;
assert Math.abs(timed.cost() - 7571.670) < 1e-3 && Math.abs(timed.chosen().get("T") - 1.19635) < 5e-5;
assert Math.abs(timed.finalStates().get("p") / timed.finalStates().get("q") - 1) < 1e-4 && timed.schedule().at(0.21)[0] == 0;
