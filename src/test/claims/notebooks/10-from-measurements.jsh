// What the prose of notebook 10 says, checked after its last cell.
assert Math.abs(history[999] - 1.99) < 0.01 && Math.abs(history[400] - 1.99) < 0.01;
assert Math.abs(fit.estimate("kappa").value() - history[999]) < 0.01 && fit.estimate("kappa").low() < 2 && 2 < fit.estimate("kappa").high();
assert !blind.estimate("aOx").hasInterval() && blind.estimate("aOx").value() > 3 * paper.get("aOx") && blind.estimate("rhoHat").hasInterval();
assert mice.column("mouse").countUnique() == 30 && group(100).numberColumn("volume").min() < 0.005;
{
    double[] sums = controls.values().stream().mapToDouble(fits -> fits.stream().mapToDouble(Fit::aic).sum()).toArray();
    assert sums[0] > sums[1] + 50 && sums[1] > sums[2] + 2;
    assert controls.get("Gompertz").stream().filter(f -> f.warnings().toString().contains("no upper limit to K")).count() == 3;
}
assert Math.abs(capacities[0] - 0.9) < 0.05 && Math.abs(capacities[7] - 16000) < 500 && Math.abs((capacities[3] + capacities[4]) / 2 - treated.get("K")) < 0.05;
{
    var kill = highDose.stream().mapToDouble(f -> f.estimate("e").value()).summaryStatistics();
    assert Math.round(kill.getMax() / kill.getMin()) == 5 && highDose.get(3).estimate("e").low() > highDose.get(5).estimate("e").high();
    assert highDose.get(1).group().equals("11") && highDose.get(1).estimate("e").low() < 0 && mouse.group().equals("6") && mouse.used() == 14;
    Curve curve = mouse.curves().get(0);
    assert curve.times()[2] == 4 && curve.residuals()[2] > 0.3 && curve.times()[5] == 11 && curve.residuals()[5] < -0.9;
}
assert study.dose(0) > 899.999 && plans.values().stream().allMatch(p -> Math.abs(p.schedule().dose(0) - 900) < 1e-3 && p.schedule().at(2.5)[0] < 1e-3 && p.schedule().at(25)[0] < 1e-3);
assert plans.values().stream().allMatch(p -> Math.abs(p.schedule().at(12.5)[0] - p.schedule().at(15.5)[0]) < 1 && p.schedule().at(3.2)[0] > 99.9);
assert plans.get("low $e$").schedule().at(3.9)[0] < 60 && plans.get("low $r$").schedule().at(8.1)[0] > 99.9;
assert Math.abs(planned.at(12.5)[0] - 40) < 3;
assert Math.abs(loss("estimates", study) - 3.5) < 0.15 && loss("low $r$", study) < loss("low $r$", planned);
{
    Profile first = unlimited.profiles().get(0), capacity = unlimited.profiles().get(2);
    Estimate v = first.estimate();
    assert Math.abs((v.high() - v.low()) / (2 * first.quantile() * v.standardError()) - 1) < 0.1;
    assert capacity.tau()[0] > capacity.quantile() && capacity.tau()[capacity.tau().length - 1] < capacity.quantile();
}
assert Math.abs(unlimited.estimate("r").low()) < 0.02 * unlimited.estimate("r").value();
