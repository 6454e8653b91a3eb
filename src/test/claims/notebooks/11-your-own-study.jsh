// What the prose of notebook 11 says, checked after its last cell.
// The same model as one text, with the paper's values written out.
{
    var direct = Problem.parse("""
        u' = 0.875*u*(4 - u - r) - (2*sigma + mu)*c*u
        r' = 0.7*r*(4 - u - r) + c*(mu*u - 0.2*r*sigma)
        sigma' = 0.1*(1 - sigma) + (u + r)*(0.4*(1 - s) - 0.15*sigma/(0.1 + sigma))
        u(0) = 0.6;  r(0) = 0.02;  sigma(0) = 1;  mu = 0.05;  T = 2
        control 0 <= c <= 1;  control 0 <= s <= 1;  integral(c) <= 0.75
        minimize integral((u + r)^2/2 + (sigma - 1)^2/2 + c + s) + 5*(u(T) + r(T))^2 + 5*(sigma(T) - 1)^2
        """);
    assert Math.abs(optimum(direct).shownCost() - nominal.shownCost()) < 1e-6;
    assert Math.abs(nominal.shownCost() - 17.36262) < 1e-5 && Math.abs(values("J")[10] - 30.4436) < 1e-4;
    assert Math.abs(start(nominal, "c") - 1.25) < 1e-6 && Math.abs(start(nominal, "s") - 1.58) < 0.03;
    for (int i = 0; i < mu.length; i++) {
        assert (values("dose of $c$")[i] > 0.75 - 1e-6) == (mu[i] < 0.35) : "the ration is used up to 0.3";
        assert mu[i] < 0.35 || values("start of $c$")[i] > values("start of $c$")[i - 1];
    }
    for (var run : sweep.values()) {
        assert run.warnings().isEmpty() && run.switching().orElseThrow().times().values().stream().allMatch(times -> times.size() == 1);
    }
    for (var name : uncertain) {
        assert (Math.abs(elasticities.get(name)) > 1) == List.of("alpha", "kappa", "rhoHat").contains(name) : name;
    }
    assert Stream.of("aOx", "kOx", "perSv", "mu").allMatch(name -> Math.abs(elasticities.get(name)) < 0.05);
    assert lost[0] > -1e-4 : "no schedule beats a tumour's own optimum";
    assert Math.abs(StatUtils.percentile(lost, 50) - 0.6) < 0.05 && Math.abs(StatUtils.max(lost) - 7.9) < 0.05;
    assert tumours.stream().limit(10).allMatch(tumour -> Arrays.equals(t, treated(tumour).column("t")));
    assert Descent.converged().withStarts(20).solve(model.with("mu", 1.1)).optima().size() == 1;
    assert Math.abs(Descent.converged().using(Pinn.hard()).solve(model).shownCost() - 17.36262) < 1e-5;
}
