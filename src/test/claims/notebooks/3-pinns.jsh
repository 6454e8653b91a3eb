// What the prose of notebook 3 says, checked after its last cell.
for (double t : new double[] {0, 0.5, 1}) assert Math.abs(soft.at(t) - exact(t)) < 1e-3 && Math.abs(hard.at(t) - exact(t)) < 1e-3;
assert hard.at(0) == 0.6 && soft.at(0) != 0.6;
assert hard2.at(1) == hard.at(1) && soft2.at(1) != soft.at(1) && Math.abs(soft2.at(1) - soft.at(1)) < 0.01;
assert soft.losses()[300] > 0.5 : "the soft loss lingers";
assert Stream.of(soft, soft2, hard, hard2).anyMatch(w -> IntStream.range(100, 1499).anyMatch(k -> w.losses()[k + 1] > 1.5 * w.losses()[k])) : "spikes";
assert Arrays.stream(classical.column("p2")).allMatch(p -> p == 0) : "oxygen has no price";
for (int i = 0; i <= 250; i += 5) {
    assert Math.abs(joined(early, late, i * 0.008) - classical.column("p1")[i]) < 0.02;
    assert Math.abs(library.column("p1")[i] - classical.column("p1")[i]) < 0.02;
}
{
    int[] calls = {0};
    var again = train(0, 1, 0.6, false, u -> { var rate = growth(u); if (calls[0]++ % 100 == 0) System.gc(); return rate; });
    assert Arrays.equals(soft.losses(), again.losses()) : "training twice gives the same, whenever Java collects its garbage";
}
