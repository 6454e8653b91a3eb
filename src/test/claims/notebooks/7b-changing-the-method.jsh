// What the prose of notebook 7b says, checked after its last cell.
assert parts.size() == 13 && onSmooth.get("Adam, our step down")[0] > onSmooth.get(papers)[0];
assert gain(onSmooth, "Adam, then L-BFGS") > 200 && gain(onKinked, "Adam, then L-BFGS") < 2;
for (var name : List.of("adaptive points", "edges at the switches")) assert Math.abs(gain(onKinked, name) - 4) < 0.6 && wins(onKinked, name) == 10;
for (var name : List.of("Chebyshev points", "random points")) assert gain(onSmooth, name) < 0.7 && gain(onKinked, name) < 0.7;
for (var name : List.of("Adam, decaying rate", "Adam, our step down")) assert gain(onSmooth, name) < 1 && wins(onSmooth, name) <= 1;
for (var name : List.of("sin activation", "swish activation", "causal weights", "weight 10 on oxygen"))
    for (var found : List.of(onSmooth, onKinked)) assert gain(found, name) < 2 && wins(found, name) < 10;
{
    double[] m = split.values().stream().mapToDouble(ten -> median(ten)).toArray();
    assert Math.round(m[0] / m[2]) == 10 && Math.round(m[1] / m[4]) == 7 && m[1] > m[0] && m[2] < m[4];
    var all = split.values().stream().map(ten -> Arrays.stream(ten).summaryStatistics()).toList();
    assert all.get(3).getMin() < all.get(4).getMax() && all.get(1).getMax() < 2 * m[1] && all.get(4).getMax() < 2 * m[4];
    assert java.util.stream.IntStream.range(0, 10)
        .filter(seed -> designs.get("1 window, 32 points").withSeed(seed).solve(kinked).at(1.2)[0] < 0.01).count() == 4;
    double[] above = descents.values().stream().mapToDouble(run -> run.verifiedCost() - 15.350898).toArray();
    assert Math.abs(above[1] - 0.049) < 5e-4 && Math.abs(above[2] - 0.002) < 5e-4 && Math.abs(above[3]) < 0.01;
    assert Math.round(descents.get("kept weights (stored)").seconds() / 60) == 21;
    double[] history = descents.get("classical solver (live)").history();
    assert Math.abs(history[110] - history[111] - 0.0015) < 2e-4;
    double[] kept = above("kept-64");
    assert kept.length == 10 && Arrays.stream(kept).max().getAsDouble() < Arrays.stream(above("new-64")).min().getAsDouble();
    assert Math.abs(median(kept)) < 1e-3 && Arrays.stream(above("kept-32")).filter(gap -> gap < 0.02).count() == 2;
    assert seeds.where(seeds.stringColumn("run").endsWith("kept-64-0")).doubleColumn("J").get(0) == descents.get("kept weights, reduced budget (live)").cost();
}
