// What the prose of notebook 7 says, checked after its last cell.
for (double length : new double[] {1, 0.5, 0.25}) {
    assert gain(length, Descent.published()) < 1e-3 * length * sum && gain(length, Descent.converged()) > 0.06;
    assert gain(length, Descent.published()) < gain(length / 2, Descent.published());
}
{
    var printed = Descent.printed().solve(problem);
    var d = Schedule.of(printed.column("t"), printed.column("gradient_c"), printed.column("gradient_s"));
    double demand = 1e-3 * 0.25 * 0.008 * Arrays.stream(d.times()).map(t -> Math.pow(d.at(t)[0], 2) + Math.pow(d.at(t)[1], 2)).sum();
    var step = Schedule.sampled(problem, 250, t -> new double[] {printed.schedule().at(t)[0] - 0.25 * d.at(t)[0], printed.schedule().at(t)[1] - 0.25 * d.at(t)[1]});
    double gain = printed.cost() - Simulation.classical().run(problem, Descent.printed().project(problem, step)).cost();
    assert gain > 0.01 && gain < demand : "the test stops the printed rules too";
}
for (String start : Glioblastoma.STARTS) assert Math.abs(runs.get("converged, from " + start).cost() - 15.034027) < 1e-6;
assert Math.abs(stalled.cost() / best.cost() - 1.021) < 5e-4 && Math.abs(byPinn.cost() - best.cost()) < 1e-7;
assert Math.abs(onC - 1.25) < 1e-6 && Math.abs(onS - 1.58) < 0.005;
for (double t : g.times()) assert (g.at(t)[0] + mu < 0) == (t > onC) && (g.at(t)[1] < 0) == (t > onS) : "each crosses once";
assert Arrays.stream(singular.column("c")).filter(c -> c > 0.05 && c < 0.95).count() > 50 && singular.iterations() > 10;
{
    double[][] e = new double[4][];
    Arrays.setAll(e, k -> trained.subList(10 * k, 10 * k + 10).stream().mapToDouble(pinn -> pinn.distanceFrom(exact)).sorted().toArray());
    for (int k : new int[] {0, 2}) assert e[k][9] < e[k + 1][0] && e[k + 1][5] / e[k][5] > 2 && e[k + 1][5] / e[k][5] < 5;
    assert e[0][9] > e[2][0] && e[1][0] < e[3][9] && e[1][9] > 3 && e[3][9] < 0.1;
    var errors = new DoubleSummaryStatistics();
    for (var pinn : Batch.map(range, one -> one.solve(equations))) {
        double error = pinn.distanceFrom(exact);
        errors.accept(error);
        assert pinn.errorBound().theorem() > 1000 * error && Math.abs(pinn.errorEstimate() / error - 1) < 0.2;
    }
    assert errors.getMax() / errors.getMin() > 1e10 && range.size() == 24;
    double[] costs = optima.values().stream().mapToDouble(Result::cost).toArray();
    assert costs[0] - costs[1] > costs[1] - costs[2] && costs[1] - costs[2] > costs[2] - costs[3] && costs[2] - costs[3] > (costs[3] - costs[4]) / 2;
    double[] begins = optima.values().stream().mapToDouble(run -> run.switching().orElseThrow().times().get("s").get(0)).toArray();
    show(begins);
    assert Math.min(begins[1], begins[2]) < Math.min(begins[0], begins[4]);
    for (double ration : rations) {
        var times = optima.get("ration " + ration).switching().orElseThrow().times().get("c");
        assert times.size() == 1 && Math.abs(times.get(0) - (2 - ration)) < 1e-6;
    }
    assert optima.get("ration 1.5").finalStates().get("sigma") < optima.get("ration 0.75").finalStates().get("sigma") - 0.2;
}
{
    var arcs = Batch.map(weights, l -> Descent.converged().solve(problem.with("l1", l).with("l2", l)));
    long[] between = arcs.stream().mapToLong(run -> Arrays.stream(run.column("c")).filter(c -> c > 0.05 && c < 0.95).count()).toArray();
    assert arcs.stream().allMatch(run -> run.stop() == Stop.CONVERGED) && between[0] <= 1;
    for (int i = 3; i < between.length; i++) assert between[i] > between[i - 1] : "the arc spreads";
    var least = arcs.get(arcs.size() - 1).schedule();
    assert Arrays.stream(least.values(0)).max().orElseThrow() < 0.8 && least.dose(1) == 0;
    assert Math.abs(arcs.get(3).schedule().at(1.22)[0] - 0.3) < 0.1 && arcs.get(3).schedule().at(1.1)[0] == 0 && arcs.get(3).schedule().at(1.4)[0] == 1;
    var swept = Batch.map(tenths, ration -> Descent.converged().solve(problem.withDoseBudget(ration)));
    for (int i = 0; i < 20; i++) assert swept.get(i).stop() == Stop.CONVERGED && swept.get(i).schedule().at(2.01 - tenths.get(i))[0] > 0.999;
    assert swept.get(0).schedule().at(0.98)[1] > 0.01 && swept.get(0).schedule().at(0.98)[1] < 0.05;
}
