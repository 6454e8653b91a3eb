package gliopinn.internal.language;

import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.formula.Source;
import java.util.List;

/**
 * Changes a model's statements. The model is given as {@link ModelPrinter} prints it, with a
 * statement on each line. A new cost or label takes the place of the old one.
 */
public final class ModelEditor {
  private ModelEditor() {}

  /** With more statements, none of which may define a name that the model has. */
  public static Model extended(String printed, String more) {
    return parse(printed, more, false);
  }

  /** With equations, and bounds of controls, in place of those for the same names. */
  public static Model replaced(String printed, String others) {
    Statements given = new Statements(new Source("", others));
    Check.that(
        given.comparisons.isEmpty() && given.doses.isEmpty() && given.choices.isEmpty(),
        "only equations, controls, labels and the cost can be replaced. Add a limit, a dose or a choice by withStatements, or change its parameter");
    // The range of a parameter that has become a shorthand would be read as a path constraint.
    var parameters = parse(printed, others, true).parameters();
    Model old = Model.parse("", printed);
    List<Range> lost =
        Lists.filter(
            old.ranges(),
            r -> old.parameters().containsKey(r.name()) && !parameters.containsKey(r.name()));
    var kept =
        Lists.filter(
            printed.lines().toList(), line -> !Lists.map(lost, Range::toString).contains(line));
    return parse(String.join("\n", kept), others, true);
  }

  private static Model parse(String printed, String more, boolean replaces) {
    boolean newCost = new Statements(new Source("", more)).cost != null;
    String kept = newCost ? printed.replaceFirst("(?m)^m(in|ax)imize .*$", "") : printed;
    Source source = new Source(kept, "", more);
    return new ModelBuilder(source, new Statements(source, replaces)).model();
  }
}
