package gliopinn.internal.store;

import gliopinn.internal.Text;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Writes files so that a crash or a full disk leaves the old ones whole. */
public final class Disk {

  /** A file was written, but could not take the old one's place. */
  public static final class Refused extends UncheckedIOException {
    private static final long serialVersionUID = 1;

    private Refused(String message, IOException cause) {
      super(message, cause);
    }
  }

  private final Map<Path, byte[]> files = new LinkedHashMap<>();

  public Disk add(Path file, String text) {
    return add(file, text.getBytes(StandardCharsets.UTF_8));
  }

  public Disk add(Path file, byte[] bytes) {
    files.put(file.toAbsolutePath(), bytes);
    return this;
  }

  /**
   * Writes all the files under other names, and only then renames them.
   *
   * @throws Refused if some could not be replaced; the others have been
   */
  public void write() {
    writeDrafts();
    List<Refused> refusals = new ArrayList<>();
    for (Path file : files.keySet()) {
      try {
        replace(file);
      } catch (Refused e) {
        refusals.add(e);
      }
    }
    if (!refusals.isEmpty()) {
      discardDrafts();
      String all = refusals.stream().map(Refused::getMessage).collect(Collectors.joining(". "));
      throw new Refused(
          all + (refusals.size() < files.size() ? ". The files that go with it are new" : ""),
          new IOException(refusals.get(0)));
    }
  }

  void writeDrafts() {
    files.forEach(
        (file, bytes) -> {
          try {
            Path folder = file.resolveSibling("");
            if (!Files.isDirectory(folder)) {
              Files.createDirectories(folder);
            }
            // A stream, not a channel: an interrupt would close a channel in mid-write.
            try (FileOutputStream out = new FileOutputStream(draft(file).toFile())) {
              out.write(bytes);
              out.getFD().sync();
            }
          } catch (IOException e) {
            discardDrafts();
            String why = file + ": " + Text.reason(e);
            throw new UncheckedIOException(
                "cannot write " + why + ". What was stored before is unchanged", e);
          }
        });
  }

  /** Puts a file's draft in its place. Windows refuses while another program has the file open. */
  static void replace(Path file) {
    try {
      Files.move(draft(file), file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      String why = file + ": " + Text.reason(e);
      throw new Refused("cannot replace " + why + ". Close any program that has it open", e);
    }
  }

  void discardDrafts() {
    files.keySet().forEach(file -> draft(file).toFile().delete());
  }

  static Path draft(Path file) {
    return file.resolveSibling("." + file.getFileName() + ".part");
  }
}
