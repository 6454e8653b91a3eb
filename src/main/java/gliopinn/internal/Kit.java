package gliopinn.internal;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Finds GlioPINN's top folder, which has the notebooks, the models and the data. */
public final class Kit {
  private Kit() {}

  /** The top folder, relative to the working folder, if that is in it. */
  public static Optional<Path> enclosing() {
    Path here = Path.of("").toAbsolutePath();
    for (Path folder = here; folder != null; folder = folder.getParent()) {
      if (Files.exists(folder.resolve("models/glioblastoma.model"))) {
        return Optional.of(here.relativize(folder));
      }
    }
    return Optional.empty();
  }

  /** The top folder that the kernel was made from; without a kernel, the working folder. */
  public static Path installed() {
    return Path.of(System.getProperty("gliopinn.home", ""));
  }
}
