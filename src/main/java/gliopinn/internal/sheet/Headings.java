package gliopinn.internal.sheet;

import gliopinn.internal.Greek;
import gliopinn.internal.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The columns that are wanted, and the headings that match them.
 *
 * @param needed the first is time
 * @param optional if there are any, a header must have at least one column besides time
 * @param advice the last sentence of the error for a header that lacks a column
 * @param others names that mean something else, such as a state C beside a control c
 */
public record Headings(
    List<String> needed, List<String> optional, String advice, Set<String> others) {
  private static final Pattern DECORATION = Pattern.compile("^'|(?<=\\S) *[(\\[][^%]*[)\\]]$");

  /**
   * A remark that changes what a name means: a time, as in x(0), or a unit of temperature after T.
   */
  private static final Pattern OTHER_MEANING =
      Pattern.compile(
          "(?i).*[(\\[] *(t *= *)?([\\d.,]+|(?-i:T)) *[)\\]]|'?t *[(\\[]"
              + " *([°º].*|deg.*|[CKF℃℉]|celsius|kelvin) *[)\\]]");

  public Headings(List<String> needed, List<String> optional, String advice) {
    this(needed, optional, advice, Set.of());
  }

  /** Columns that are all needed, among others that may be there. */
  public static Headings of(List<String> names, Set<String> others) {
    String advice = "One line above the numbers must name the columns " + String.join(", ", names);
    return new Headings(names, List.of(), advice, others);
  }

  List<String> names() {
    return Stream.concat(needed.stream(), optional.stream()).toList();
  }

  /** The wanted columns that a header has. */
  List<String> foundIn(List<String> header) {
    if (header.isEmpty()) {
      return header;
    }
    List<String> names = names();
    List<List<Integer>> positions = find(header);
    return Lists.map(Lists.indices(names.size(), j -> !positions.get(j).isEmpty()), names::get);
  }

  boolean matches(List<String> header) {
    List<String> found = foundIn(header);
    return found.containsAll(needed) && (optional.isEmpty() || found.size() > 1);
  }

  String describeMissing(List<String> header) {
    List<String> missing = new ArrayList<>(needed);
    missing.removeAll(foundIn(header));
    String lack = missing.isEmpty() ? "but time that is known" : String.join(" or ", missing);
    return (foundIn(header).isEmpty() ? "there is no header" : "the header has no column " + lack)
        + (". " + advice);
  }

  /** The position of each wanted column, or −1. */
  int[] positions(List<String> header, Function<String, RuntimeException> error) {
    List<List<Integer>> positions = find(header);
    for (int j = 0; j < positions.size(); j++) {
      if (positions.get(j).size() > 1) {
        throw error.apply("the header has more than one column " + names().get(j));
      }
    }
    return positions.stream().mapToInt(found -> found.isEmpty() ? -1 : found.get(0)).toArray();
  }

  /**
   * The positions of the headings that match each name. Letter case counts only where it tells two
   * names apart, and a needed column never matches an optional name.
   */
  private List<List<Integer>> find(List<String> header) {
    List<String> names = names();
    List<String> folded = header.stream().map(Headings::fold).toList();
    List<String> foldedNames = names.stream().map(Headings::fold).toList();
    List<List<Integer>> positions = new ArrayList<>();
    for (String name : names) {
      String own = foldedNames.get(positions.size());
      boolean isNeeded = positions.size() < needed.size();
      var matches = new ArrayList<>(Lists.indices(header.size(), i -> folded.get(i).equals(own)));
      matches.removeIf(i -> header.contains(name) && others.contains(header.get(i)));
      int competing = isNeeded && matches.size() == 1 ? needed.size() : names.size();
      if (!optional.isEmpty() && header.contains(name)) { // An exact match wins.
        matches.removeIf(i -> !header.get(i).equals(name));
      } else if (foldedNames.stream().limit(competing).filter(own::equals).count() > 1) {
        matches.removeIf(i -> !normalize(header.get(i)).equals(normalize(name)));
      }
      positions.stream().limit(isNeeded ? 0 : needed.size()).forEach(matches::removeAll);
      // The heading "time" is short for t, and never for the horizon T.
      matches.removeIf(
          i ->
              !isNeeded
                  && own.equals("t")
                  && header.get(i).matches("(?i)'?time.*")
                  && !name.equalsIgnoreCase("time"));
      positions.add(matches);
    }
    return positions;
  }

  /** Whether a heading stands for a name without any change of letter case. */
  public static boolean hasSameCase(String heading, String name) {
    return normalize(heading).equals(normalize(name));
  }

  /** Drops a leading apostrophe and a remark such as (days), and spells out Greek letters. */
  private static String normalize(String heading) {
    String plain =
        Greek.spelt(
            OTHER_MEANING.matcher(heading).matches()
                ? heading
                : DECORATION.matcher(heading.replace('İ', 'I')).replaceAll(""));
    return plain.equalsIgnoreCase("time") ? "t" : plain;
  }

  private static String fold(String heading) {
    return normalize(heading).toLowerCase(Locale.ROOT);
  }
}
