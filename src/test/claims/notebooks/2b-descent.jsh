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
{
    var record = kept.record().iterations();
    double[] step = record.get("step"), cost = record.get("cost");
    for (int k = 1; k <= 46; k++) assert step[k] == (k < 46 ? 1 : 0.5);
    assert cost[45] - cost[46] > 10 * (cost[44] - cost[45]);
    var terms = record.keySet().stream().filter(name -> name.startsWith("term")).map(record::get).toList();
    double[] change = terms.stream().mapToDouble(term -> term[118] - term[0]).toArray();
    assert change.length == 6 && change[4] < 0 && change[5] < 0 && change[1] > -0.01 && change[0] > 1 && change[3] > 0.1;
    assert Arrays.stream(terms.get(2)).allMatch(dose -> Math.abs(dose - 0.75) < 1e-6);
    var tenth = kept.record().iterate(10);
    assert Arrays.stream(tenth.get("c"), 0, 125).sum() * 0.008 < 0.01 && Arrays.stream(tenth.get("s")).max().orElseThrow() < 0.4;
    assert terms.get(3)[115] > terms.get(3)[114];
}
assert Math.abs(phi(wish, one, gammas.get(15))) < 0.01 && gammas.get(15) == 0.3;
for (double gamma : gammas) assert phi(wish, one, gamma + 0.02) < phi(wish, one, gamma);
assert IntStream.range(0, n).filter(i -> kept.column("gradient_s")[i] < 0 && kept.column("s")[i] < 1).count() > 20;
