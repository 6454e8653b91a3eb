package gliopinn.internal.drawing;

import gliopinn.internal.Check;
import gliopinn.internal.Lists;
import gliopinn.internal.Warnings;
import java.awt.Font;
import java.awt.FontFormatException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.fontbox.util.autodetect.FontFileFinder;

/** A family of TrueType fonts whose files are known, so that a PDF can embed them. */
public record Typeface(Font upright, Font italic, Font bold) {
  static {
    System.getProperties().putIfAbsent("java.awt.headless", "true");
  }

  /** The file of each font, by its PostScript name. */
  private static final Map<String, URL> FILES = new ConcurrentHashMap<>();

  private static final Map<String, Typeface> BUNDLED = new ConcurrentHashMap<>();

  /** The characters that a warning has been given for. */
  private static final Set<Integer> MISSING = ConcurrentHashMap.newKeySet();

  /** The Liberation fonts come with the library, so figures look the same on every machine. */
  static final Typeface SANS = bundled("Sans");

  /** The names that always mean a Liberation font, even if another of that name is installed. */
  private static final Set<String> GENERIC =
      Set.of("sans", "sans-serif", "sansserif", "serif", "mono");

  /** The fonts of this machine, which are only searched when one is needed. */
  private static final class Installed {
    static final List<Font> FONTS =
        new FontFileFinder()
            .find().stream()
                .map(Path::of)
                .filter(file -> file.toString().toLowerCase(Locale.ROOT).endsWith(".ttf"))
                .flatMap(file -> read(file).stream())
                .sorted(
                    Comparator.comparing((Font font) -> !font.getPSName().equals("DejaVuSans"))
                        .thenComparing(font -> font.getPSName().length())
                        .thenComparing(Font::getPSName))
                .toList();
  }

  /** The family of this name. */
  public static Typeface named(String name) {
    String key = name.strip().toLowerCase(Locale.ROOT).replaceFirst("^liberation ", "");
    String liberation = metricCompatible(key);
    if (GENERIC.contains(key)) {
      return bundled(liberation);
    }
    List<Font> family =
        Lists.filter(
            Installed.FONTS, font -> font.getFamily(Locale.ROOT).equalsIgnoreCase(name.strip()));
    if (!family.isEmpty()) {
      return of(family);
    } else if (!liberation.isEmpty()) {
      Warnings.print(
          (name + " is not installed as a .ttf file, so Liberation " + liberation)
              + " stands in. It has the same widths");
      return bundled(liberation);
    }
    var known = new TreeSet<>(List.of("sans", "serif", "mono"));
    Installed.FONTS.forEach(font -> known.add(font.getFamily(Locale.ROOT)));
    throw new IllegalArgumentException(
        ("no font '" + name + "' is installed as a .ttf file. Did you mean ")
            + (Check.nearest(name, known) + "? There are always sans, serif and mono"));
  }

  /** The Liberation family that has the same widths as this one; empty if none has. */
  private static String metricCompatible(String family) {
    return switch (family) {
      case "sans", "sans-serif", "sansserif", "arial", "helvetica" -> "Sans";
      case "serif", "times", "times new roman" -> "Serif";
      case "mono", "courier", "courier new" -> "Mono";
      default -> "";
    };
  }

  /** The family in these files. */
  public static Typeface in(List<Path> files) {
    return of(Lists.map(files, Typeface::given));
  }

  private static Font given(Path file) {
    Check.that(Files.isRegularFile(file), "there is no font file " + file);
    return read(file)
        .orElseThrow(() -> new IllegalArgumentException(file + " is not a TrueType font"));
  }

  private static Typeface of(List<Font> family) {
    Font upright = face(family, false, false).orElse(family.get(0));
    Font italic = face(family, true, false).orElse(upright).deriveFont(Font.ITALIC);
    Font bold = face(family, false, true).orElse(upright).deriveFont(Font.BOLD);
    return new Typeface(upright, italic, bold);
  }

  private static Optional<Font> face(List<Font> family, boolean italic, boolean bold) {
    return family.stream()
        .filter(font -> isItalicFace(font) == italic)
        .filter(font -> font.getFontName(Locale.ROOT).matches("(?i).*bold.*") == bold)
        .findFirst();
  }

  private static boolean isItalicFace(Font font) {
    return font.getFontName(Locale.ROOT).matches("(?i).*(italic|oblique).*");
  }

  private static Typeface bundled(String family) {
    String stem = "/com/mpobjects/jasperreports/fonts/liberation/Liberation" + family;
    List<String> faces = List.of("-Regular", "-Italic", "-Bold");
    return BUNDLED.computeIfAbsent(family, name -> of(Lists.map(faces, face -> load(stem + face))));
  }

  private static Font load(String resource) {
    URL url = Objects.requireNonNull(Typeface.class.getResource(resource + ".ttf"), resource);
    try (InputStream in = url.openStream()) {
      return register(Font.createFont(Font.TRUETYPE_FONT, in), url);
    } catch (IOException | FontFormatException e) {
      throw new UncheckedIOException("cannot load a font: " + e.getMessage(), new IOException(e));
    }
  }

  /** Empty also for an OpenType font with PostScript outlines, which PDFBox cannot embed. */
  private static Optional<Font> read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return in.read() == 'O'
          ? Optional.empty()
          : Optional.of(
              register(Font.createFont(Font.TRUETYPE_FONT, file.toFile()), file.toUri().toURL()));
    } catch (IOException | FontFormatException e) {
      return Optional.empty();
    }
  }

  private static Font register(Font font, URL file) {
    FILES.putIfAbsent(font.getPSName(), file);
    return font;
  }

  /**
   * Where a font came from; empty for the system's own, and for an italic that Java synthesises.
   */
  static Optional<URL> file(Font font) {

    return Optional.ofNullable(FILES.get(font.getPSName()))
        .filter(url -> isItalicFace(font) || !font.isItalic());
  }

  /** The font if it has this character, or else one that does. */
  static Font fontFor(Font font, int character) {
    if (Font.textRequiresLayout(new char[] {(char) character}, 0, 1) && character <= 0xFFFF) {
      return new Font(Font.SANS_SERIF, Font.PLAIN, 1); // Complex scripts need Java's own shaping.
    } else if (font.canDisplay(character) || SANS.upright.canDisplay(character)) {
      return font.canDisplay(character) ? font : SANS.upright;
    }
    var others = Installed.FONTS.stream().filter(other -> other.canDisplay(character));
    return others.findFirst().orElseGet(() -> lastResort(character));
  }

  private static Font lastResort(int character) {
    Font system = new Font(Font.SANS_SERIF, Font.PLAIN, 1);
    if (!system.canDisplay(character) && MISSING.add(character)) {
      Warnings.print(
          "no installed font has the character '%c', so a figure shows a box for it"
              .formatted(character));
    }
    return system;
  }
}
