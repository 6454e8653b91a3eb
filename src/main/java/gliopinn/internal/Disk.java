package gliopinn.internal;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashMap;
import java.util.Map;

/** Writes files so that a crash or a full disk leaves the old ones whole. */
public final class Disk {
  private final Map<Path, byte[]> files = new LinkedHashMap<>();

  public Disk add(Path file, String text) {
    return add(file, text.getBytes(StandardCharsets.UTF_8));
  }

  public Disk add(Path file, byte[] bytes) {
    files.put(file.toAbsolutePath(), bytes);
    return this;
  }

  /** Writes all the files under other names, and only then renames them, in the order added. */
  public void write() {
    Path current = Path.of("");
    try {
      for (Map.Entry<Path, byte[]> file : files.entrySet()) {
        current = file.getKey();
        Path folder = current.resolveSibling("");
        if (!Files.isDirectory(folder)) {
          Files.createDirectories(folder);
        }
        // A stream, not a channel: an interrupt would close a channel in mid-write.
        try (FileOutputStream out = new FileOutputStream(draft(current).toFile())) {
          out.write(file.getValue());
          out.getFD().sync();
        }
      }
      for (Path file : files.keySet()) {
        current = file;
        Files.move(draft(file), file, StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (IOException e) {
      files.keySet().forEach(file -> draft(file).toFile().delete());
      throw new UncheckedIOException(
          "cannot write " + current + ": " + reason(e) + ". What was stored before is unchanged",
          e);
    }
  }

  private static Path draft(Path file) {
    return file.resolveSibling("." + file.getFileName() + ".part");
  }

  /** Why an operation failed; some of Java's exceptions give only the path. */
  public static String reason(IOException e) {
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    return e instanceof FileAlreadyExistsException
        ? e.getMessage() + " is a file, not a folder"
        : String.valueOf(e.getMessage());
  }
}
