package gliopinn.internal.formula;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * Computes something of formulas from the same of their parts, once for each node. It keeps a stack
 * of its own, so no chain of shorthands is too long for it.
 */
public abstract class Fold<T> {
  private final IdentityHashMap<Expr, T> done = new IdentityHashMap<>();

  protected abstract T combine(Expr e, List<T> parts);

  protected List<Expr> parts(Expr e) {
    return e.args;
  }

  /** The error for nodes of which each is a part of the one before, and the first of the last. */
  protected RuntimeException circle(List<Expr> nodes) {
    return new IllegalStateException("a formula is a part of itself");
  }

  public final T of(Expr root) {
    List<Expr> path = new ArrayList<>(List.of(root));
    Set<Expr> open = Collections.newSetFromMap(new IdentityHashMap<>(2));
    while (!done.containsKey(root)) {
      Expr e = path.get(path.size() - 1);
      open.add(e);
      List<Expr> parts = parts(e);
      List<T> known = new ArrayList<>();
      while (known.size() < parts.size() && done.containsKey(parts.get(known.size()))) {
        known.add(done.get(parts.get(known.size())));
      }
      if (known.size() == parts.size()) {
        done.put(e, combine(e, known));
        open.remove(path.remove(path.size() - 1));
      } else if (open.contains(parts.get(known.size()))) {
        throw circle(path.subList(path.indexOf(parts.get(known.size())), path.size()));
      } else {
        path.add(parts.get(known.size()));
      }
    }
    return Objects.requireNonNull(done.get(root));
  }

  public final List<T> ofAll(List<Expr> roots) {
    List<T> results = new ArrayList<>();
    for (Expr root : roots) {
      results.add(of(root));
    }
    return results;
  }
}
