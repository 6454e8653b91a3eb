package gliopinn.model;

import gliopinn.internal.Check;
import gliopinn.internal.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import org.hipparchus.analysis.differentiation.Gradient;
import org.jspecify.annotations.Nullable;

/** The glioblastoma model's parameters, and which values each may take. */
record Parameters(
    Map<String, Double> constants,
    Map<String, DoubleUnaryOperator> varying,
    @Nullable UnaryOperator<Gradient> ownGrowthLaw) {

  private static final List<String> MAY_VARY = List.of("k1", "k2", "k3", "k4", "sigmaD");

  /** The equations divide by these, so they cannot be 0 as the others can. */
  private static final Set<String> POSITIVE = Set.of("alpha", "kOx", "beta", "T");

  static Parameters paper() {
    Map<String, Double> values = new LinkedHashMap<>();
    values.put("alpha", 4.0);
    values.put("rhoHat", 3.5);
    values.put("b", 1.0);
    values.put("kappa", 2.0);
    values.put("aOx", 0.15);
    values.put("kOx", 0.1);
    values.put("beta", 1.0);
    values.put("perSv", 0.1);
    values.put("sC", 0.4);
    List.of("k1", "k2", "k3", "k4").forEach(weight -> values.put(weight, 1.0));
    values.put("l1", 10.0);
    values.put("l2", 10.0);
    values.put("sigmaD", 1.0);
    values.put("sigmaDT", 1.0);
    values.put("cMax", 0.75);
    values.put("T", 2.0);
    values.put("u0", 0.6);
    values.put("sigma0", 1.0);
    return new Parameters(values, Map.of(), null);
  }

  static List<String> names() {
    return List.copyOf(paper().constants.keySet());
  }

  double get(String name) {
    Double value = constants.get(name);
    if (value == null) {
      throw Check.unknown("parameter", name, constants.keySet());
    }
    Check.that(!varying.containsKey(name), name + " varies in time, so it has no single value");
    return value;
  }

  DoubleUnaryOperator overTime(String name) {
    DoubleUnaryOperator function = varying.get(name);
    if (function != null) {
      return t -> Check.nonNegative(name + "(t)", function.applyAsDouble(t));
    }
    double value = get(name);
    return t -> value;
  }

  UnaryOperator<Gradient> growthLaw() {
    if (ownGrowthLaw != null) {
      return ownGrowthLaw;
    }
    double rate = get("rhoHat") / get("alpha");
    double slope = rate * (1 - get("b")) / get("beta");
    double withoutOxygen = rate * get("b");
    return sigma -> sigma.multiply(slope).add(withoutOxygen);
  }

  Parameters with(String name, double value) {
    if (!constants.containsKey(name)) {
      throw Check.unknown("parameter", name, constants.keySet());
    } else if (name.equals("b")) {
      Check.allowed(name, value, value > 0 && value <= 1, "above 0 and at most 1");
    } else if (POSITIVE.contains(name)) {
      Check.positive(name, value);
    } else {
      Check.nonNegative(name, value);
    }
    Map<String, Double> changed = new LinkedHashMap<>(constants);
    changed.put(name, value);
    Map<String, DoubleUnaryOperator> others = new LinkedHashMap<>(varying);
    others.remove(name);
    return new Parameters(changed, others, ownGrowthLaw);
  }

  Parameters with(String name, DoubleUnaryOperator overTime) {
    if (!MAY_VARY.contains(name)) {
      throw Check.unknown("time-varying parameter", name, MAY_VARY);
    }
    Map<String, DoubleUnaryOperator> changed = new LinkedHashMap<>(varying);
    changed.put(name, overTime);
    return new Parameters(constants, changed, ownGrowthLaw);
  }

  Parameters withGrowthLaw(UnaryOperator<Gradient> rho) {
    return new Parameters(constants, varying, rho);
  }

  Map<String, String> describe() {
    Map<String, String> text = new LinkedHashMap<>();
    constants.forEach((k, v) -> text.put(k, varying.containsKey(k) ? "varying" : Text.exact(v)));
    if (ownGrowthLaw != null) {
      text.put("growthLaw", "user's");
    }
    return text;
  }
}
