// What the prose of notebook 8 says, checked after its last cell.
{
    Result usual = optima.get("the paper's growth"), other = optima.get("saturating growth");
    assert Arrays.stream(other.column("sigma")).allMatch(sigma -> sigma >= 1);
    assert other.finalStates().get("u") > usual.finalStates().get("u");
    assert other.distanceFrom(usual, "c") < 0.01 && Math.abs(other.schedule().dose(1) - usual.schedule().dose(1)) < 0.1;
}
assert Math.abs(plans.get("the second alone").cost() - 22.14) < 0.005 && Math.abs(plans.get("two pulses").cost() - 20.19) < 0.005;
assert Math.abs(pulses.dose(0) - plans.get("optimum").schedule().dose(0)) < 1e-9;
assert Math.abs(best.switching().orElseThrow().cost() - 7571.6805) < 1e-4 && best.column("u")[0] == 75;
assert Math.abs(Arrays.stream(courses.get("whole tablets").column("drug")).max().orElseThrow() - 58) < 0.5;
assert Math.abs(Arrays.stream(courses.get("halves, twice as often").column("drug")).max().orElseThrow() - 42) < 0.5;
assert courses.get("halves, twice as often").finalStates().get("tumour") > 2 * courses.get("whole tablets").finalStates().get("tumour");
