package gliopinn.internal.timeline;

import gliopinn.internal.formula.Band;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Tape;
import gliopinn.internal.formula.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A formula as a function of time, with any states and controls held still. For one thread. */
final class Signal {
  private final Tape tape;
  private final double[] registers;
  private final Band[] bands;

  Signal(Expr formula, Values values, Map<String, Double> held) {
    List<String> variables = new ArrayList<>(List.of("t"));
    variables.addAll(held.keySet());
    tape = new Tape(variables, List.of(formula));
    registers = tape.registers(values);
    int register = 1;
    for (double value : held.values()) {
      registers[register++] = value;
    }
    bands = Tape.bands(registers);
  }

  double at(double t) {
    double[] value = new double[1];
    registers[0] = t;
    tape.run(registers);
    tape.read(registers, 0, 1, value);
    return value[0];
  }

  Band over(double from, double to) {
    bands[0] = Band.between(from, to);
    return tape.enclose(bands)[0];
  }
}
