package gliopinn.internal.sheet;

import gliopinn.internal.Greek;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The columns that are wanted, and the headings that pass for them.
 *
 * @param needed the first is time
 * @param optional a header with time alone needs one of these too, if there are any
 * @param advice ends the error for a header that lacks some
 */
public record Headings(List<String> needed, List<String> optional, String advice) {
  private static final Pattern ASIDE = Pattern.compile("^'|(?<=\\S) *[(\\[][^%]*[)\\]]$");

  /** Columns that are all needed. */
  public static Headings of(List<String> names) {
    String advice = "One line above the numbers must name the columns " + String.join(", ", names);
    return new Headings(names, List.of(), advice);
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
    List<List<Integer>> places = find(header);
    return IntStream.range(0, names.size())
        .filter(j -> !places.get(j).isEmpty())
        .mapToObj(names::get)
        .toList();
  }

  boolean areIn(List<String> header) {
    List<String> found = foundIn(header);
    return found.containsAll(needed) && (optional.isEmpty() || found.size() > 1);
  }

  String lackingIn(List<String> header) {
    List<String> missing = new ArrayList<>(needed);
    missing.removeAll(foundIn(header));
    String lack = missing.isEmpty() ? "but time that is known" : String.join(" or ", missing);
    return (foundIn(header).isEmpty() ? "there is no header" : "the header has no column " + lack)
        + (". " + advice);
  }

  /** The place of each wanted column, or −1. */
  int[] places(List<String> header, Function<String, RuntimeException> error) {
    List<List<Integer>> places = find(header);
    for (int j = 0; j < places.size(); j++) {
      if (places.get(j).size() > 1) {
        throw error.apply("the header has more than one column " + names().get(j));
      }
    }
    return places.stream().mapToInt(found -> found.isEmpty() ? -1 : found.get(0)).toArray();
  }

  /**
   * The places of each name. Letter case counts only where it tells two names apart, and a column
   * that is needed serves as no optional one.
   */
  private List<List<Integer>> find(List<String> header) {
    List<String> names = names();
    List<String> folded = header.stream().map(Headings::fold).toList();
    List<String> foldedNames = names.stream().map(Headings::fold).toList();
    List<List<Integer>> places = new ArrayList<>();
    for (String name : names) {
      String own = foldedNames.get(places.size());
      boolean isNeeded = places.size() < needed.size();
      List<Integer> alike = new ArrayList<>();
      IntStream.range(0, header.size()).filter(i -> folded.get(i).equals(own)).forEach(alike::add);
      int rivals = isNeeded && alike.size() == 1 ? needed.size() : names.size();
      if (isNeeded && !optional.isEmpty() && header.contains(name)) { // Users can name these.
        alike.removeIf(i -> !header.get(i).equals(name));
      } else if (foldedNames.stream().limit(rivals).filter(own::equals).count() > 1) {
        alike.removeIf(i -> !bare(header.get(i)).equals(bare(name)));
      }
      places.stream().limit(isNeeded ? 0 : needed.size()).forEach(alike::removeAll);
      places.add(alike);
    }
    return places;
  }

  /** A heading without a guarding apostrophe, or a remark such as (days). */
  private static String bare(String heading) {
    String plain = Greek.spelt(ASIDE.matcher(heading.replace('İ', 'I')).replaceAll(""));
    return plain.equalsIgnoreCase("time") ? "t" : plain;
  }

  private static String fold(String heading) {
    return bare(heading).toLowerCase(Locale.ROOT);
  }
}
