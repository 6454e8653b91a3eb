package gliopinn.internal;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.lang.management.ManagementFactory;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/**
 * Makes the archive of parsed classes that shortens Java's start: class-data sharing, JEP 310.
 *
 * <p>An archive suits one Java and one set of jars, so it cannot be shipped. A launcher names its
 * file in a property, and hands it to Java if it {@link #isWhole}. Java checks it against itself
 * and the jars, and runs without one that does not match. A new one is then made by a process in
 * the background, for which no run waits.
 */
public final class ClassArchive {
  private static final String PROPERTY = "gliopinn.classes";

  private final Path file;

  /** Written after the archive. */
  private final Path made;

  /** Holds the {@link #identity} of the last attempt, so that one that fails is not repeated. */
  private final Path failed;

  private ClassArchive(String name) {
    file = Path.of(name);
    made = Path.of(name + ".made");
    failed = Path.of(name + ".failed");
  }

  /**
   * Starts to make the archive, if a launcher has named one and Java is not using it.
   *
   * @param sample a program that loads the classes to archive, and may write where it runs
   */
  public static void renewIfUnused(Class<?> sample) {
    String name = System.getProperty(PROPERTY);
    if (name == null) {
      return;
    }
    ClassArchive archive = new ClassArchive(name);
    if (archive.isWhole() && System.getProperty("java.vm.info").contains("sharing")) {
      return;
    }
    try {
      Path folder = Files.createDirectories(archive.file.resolveSibling("."));
      if (Files.isWritable(folder) && !archive.hasFailed()) {
        java(folder, ClassArchive.class.getName(), name, sample.getName());
      }
    } catch (IOException ignored) {
      // As in a read-only folder. Only the speed of the next start depends on it.
    }
  }

  /** Takes the archive's file and the sample's class. Of several processes, one does the work. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    ClassArchive archive = new ClassArchive(arguments[0]);
    Path lock = Path.of(arguments[0] + ".lock");
    try (var held = FileChannel.open(lock, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      if (held.tryLock() != null && !archive.hasFailed() && !archive.isUsable()) {
        archive.make(arguments[1]);
      }
    }
  }

  private void make(String sample) throws IOException, InterruptedException {
    String identity = identity();
    Path work = Path.of(file + ".work");
    remove(work);
    Files.createDirectory(work);
    Path list = work.resolve("classes");
    Path draft = work.resolve("archive");
    try {
      java(work, "-XX:DumpLoadedClassList=" + list, sample).waitFor();
      // Archiving these lambdas would link picocli's classes, which Java then leaves out.
      String linking = "@lambda-proxy (gliopinn/cli|picocli)/.*";
      Files.write(list, Lists.filter(Files.readAllLines(list), line -> !line.matches(linking)));
      String[] dump = {
        "-Xshare:dump", "-XX:SharedClassListFile=" + list, "-XX:SharedArchiveFile=" + draft
      };
      if (java(work, dump).waitFor() == 0) {
        try (FileChannel written = FileChannel.open(draft)) {
          written.force(true);
        }
        Files.deleteIfExists(file);
        Files.writeString(made, identity);
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
      }
    } finally {
      remove(work);
      if (!isUsable()) {
        Files.deleteIfExists(file);
        Files.writeString(failed, identity);
      }
    }
  }

  /**
   * Java 17 crashes on an archive that is cut short, as by a copy that failed. So neither we nor
   * the launchers use one that was written to after it was made.
   */
  private boolean isWhole() {
    File archive = file.toFile();
    File mark = made.toFile();
    return archive.exists() && mark.length() > 0 && archive.lastModified() <= mark.lastModified();
  }

  private boolean isUsable() throws IOException, InterruptedException {
    String[] strict = {"-Xshare:on", "-XX:SharedArchiveFile=" + file, "-version"};
    return isWhole() && java(file.resolveSibling("."), strict).waitFor() == 0;
  }

  private boolean hasFailed() throws IOException {
    return Files.exists(failed) && Files.readString(failed).equals(identity());
  }

  /** Changes with the Java, its options and the jars. */
  private static String identity() {
    var jars = List.of(System.getProperty("java.class.path").split(File.pathSeparator));
    var times = Lists.map(jars, jar -> new File(jar).lastModified());
    return Text.digest(List.of(Runtime.version(), options(), jars, times).toString());
  }

  /** This process's options, but for its archive, its logs, and agents such as a debugger. */
  private static List<String> options() {
    String left = "-(XX:SharedArchiveFile|Xlog|javaagent|agent|D" + PROPERTY + ").*";
    var all = ManagementFactory.getRuntimeMXBean().getInputArguments();
    return Lists.filter(all, option -> !option.matches(left));
  }

  /** Starts the Java that is running, with its options and jars, and none of its streams. */
  private static Process java(Path folder, String... arguments) throws IOException {
    List<String> command = new ArrayList<>(options());
    command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
    // The work is too short to repay the optimising compiler.
    command.add("-XX:TieredStopAtLevel=1");
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(arguments));
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    // Their options are among this process's already.
    builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));
    return builder.redirectOutput(Redirect.DISCARD).redirectError(Redirect.DISCARD).start();
  }

  private static void remove(Path folder) throws IOException {
    if (Files.exists(folder)) {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    }
  }
}
