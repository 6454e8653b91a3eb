package gliopinn.fit;

import java.util.Locale;

/** How the model's value is set against a measurement. Choose the one whose scatter is even. */
public enum Residual {
  /** Their difference. */
  ABSOLUTE,
  /** Their difference over the measured value, which must not be 0. */
  RELATIVE,
  /** The difference of their logarithms. Both must be above 0. */
  LOG;

  /** The measurement less the model. */
  double of(double measured, double model) {
    return this == LOG ? Math.log(measured / model) : (measured - model) * weight(measured, model);
  }

  /** By how much it falls for each unit that the model's value rises. */
  double weight(double measured, double model) {
    return this == ABSOLUTE ? 1 : 1 / (this == LOG ? model : Math.abs(measured));
  }

  boolean takes(double measured) {
    return this == ABSOLUTE || (this == LOG ? measured > 0 : measured != 0);
  }

  /** As the command line has it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
