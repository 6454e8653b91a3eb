package gliopinn.control;

import gliopinn.internal.Greek;
import gliopinn.internal.formula.Derivative;
import gliopinn.internal.formula.Expr;
import gliopinn.internal.formula.Op;
import gliopinn.internal.formula.Simplifier;
import gliopinn.internal.language.Model;
import gliopinn.internal.language.Writer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** The conditions that {@link Pontryagin} evaluates, written out for a reader. J keeps its sign. */
final class Derivation {
  private final Model model;
  private final Writer writer;
  private final Set<String> taken = new HashSet<>();
  private final List<String> adjoints;
  private final Expr hamiltonian;
  private final String letter;
  private final List<Expr> written = new ArrayList<>();

  Derivation(Model model) {
    this.model = model;
    writer = new Writer(model);
    Expr.nodes(model.formulas()).forEach(e -> taken.add(Greek.spelt(e.name)));
    model.names().forEach(name -> taken.add(Greek.spelt(name)));
    adjoints = adjoints("p");
    hamiltonian = Pontryagin.hamiltonian(model.cost().running(), model.rates(), adjoints);
    String name = "H";
    while (taken.contains(name)) {
      name += "am";
    }
    letter = name;
  }

  /** p1, p2 and so on, or λ1, λ2 if the model has a use for those. */
  private List<String> adjoints(String stem) {
    List<String> names =
        IntStream.rangeClosed(1, model.states().size()).mapToObj(i -> stem + i).toList();
    return Collections.disjoint(names, taken)
        ? names
        : adjoints(stem.equals("p") ? "lambda" : stem + "p");
  }

  Equations hamiltonian() {
    write(Expr.variable(letter), hamiltonian);
    return finish();
  }

  Equations adjointSystem() {
    List<String> states = model.stateNames();
    for (int i = 0; i < states.size(); i++) {
      write(
          Expr.variable(adjoints.get(i) + "'").negate(),
          new Derivative(states.get(i)).of(hamiltonian));
    }
    for (int i = 0; i < states.size(); i++) {
      Expr atEnd = Expr.of(Op.END, Expr.variable(adjoints.get(i)));
      write(atEnd, new Derivative(states.get(i)).of(model.cost().last()));
    }
    return finish();
  }

  Equations gradient() {
    for (String control : model.controlNames()) {
      write(Expr.partial(letter, control), new Derivative(control).of(hamiltonian));
    }
    return finish();
  }

  private void write(Expr left, Expr right) {
    written.add(Simplifier.tidy(right));
    writer.equation(left, written.get(written.size() - 1));
  }

  private Equations finish() {
    writer.where(written);
    return new Equations(writer);
  }
}
