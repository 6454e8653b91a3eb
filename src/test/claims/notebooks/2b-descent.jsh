// What the prose of notebook 2b says, checked after its last cell.
assert apart(printed, Descent.printed()) < 1e-10 && apart(published, Descent.published()) < 1e-10;
assert Math.abs(w.dotProduct(printed) - 0.75) < 1e-10 && Math.abs(w.dotProduct(published) - 0.75) < 1e-10;
assert printed.getMaxValue() == 1 && published.getMaxValue() < 0.99;
assert end(byHand).equals("J = 15.350898 at iteration 118");
for (int k = 0; k <= 118; k++) assert Math.abs(byHand.get(k) - runs.get("published rules").history()[k]) < 1e-6;
{
    double[] J = runs.get("printed rules").history();
    assert J[1] < 15.35 && J[1] == J[J.length - 1] : "one step, lower, and then nothing";
    for (Result run : runs.values()) assert run.optimalityGap() > 0.3 && run.schedule().at(1.1)[0] == 0;
}
