package gliopinn.cli;

import gliopinn.internal.Check;
import gliopinn.internal.ClassArchive;
import gliopinn.internal.Lists;
import gliopinn.internal.Provenance;
import gliopinn.internal.Text;
import gliopinn.ode.SolveException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The command line. Exit 0 is success, 1 a failed solve or write, and 2 bad input. */
@Command(
    name = "gliopinn",
    description = "Optimal therapy for a glioblastoma model. For research, not for clinical use.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    sortOptions = false)
public final class Main {
  private static final List<Map.Entry<String, Class<?>>> COMMANDS =
      List.of(
          Map.entry("simulate", Simulate.class),
          Map.entry("optimize", Optimize.class),
          Map.entry("fit", FitCommand.class),
          Map.entry("gather", Gather.class));

  private Main() {}

  /** Runs a command and exits with its status. */
  public static void main(String[] args) {
    System.setErr(new PrintStream(System.err, true, StandardCharsets.UTF_8));
    int status = run(new FileOutputStream(FileDescriptor.out), args);
    ClassArchive.renewIfUnused(Sample.class);
    System.exit(status);
  }

  /** Commands print to a buffer, because System.out would hide a write that fails. */
  static int run(OutputStream out, String... args) {
    StringWriter printed = new StringWriter();
    int status;
    try {
      status = execute(new PrintWriter(printed), args);
    } catch (OutOfMemoryError e) {
      long limit = Runtime.getRuntime().maxMemory() >> 20;
      return fail("out of memory at " + limit + " MiB; raise -Xmx in JAVA_TOOL_OPTIONS", 1);
    }
    try {
      out.write(printed.toString().getBytes(StandardCharsets.UTF_8));
      return status;
    } catch (IOException e) {
      return fail("cannot write to standard output: " + Text.reason(e), 1);
    }
  }

  private static int execute(PrintWriter out, String... args) {
    // Picocli would otherwise search every jar for Groovy.
    System.setProperty("picocli.disable.closures", "true");
    CommandLine line = new CommandLine(new Main());
    // Reading a command's options takes time, so only the one that is named is read, if one is.
    var named = Lists.filter(COMMANDS, c -> args.length > 0 && args[0].equals(c.getKey()));
    (named.isEmpty() ? COMMANDS : named).forEach(command -> line.addSubcommand(command.getValue()));
    String version = "GlioPINN " + Provenance.HERE.versions().get("gliopinn");
    line.getCommandSpec().version(version);
    line.getSubcommands().values().forEach(command -> command.getCommandSpec().version(version));
    return line.setExpandAtFiles(false)
        .setOut(out)
        .setParameterExceptionHandler((e, given) -> fail(explain(e), 2))
        .setExecutionExceptionHandler(
            (e, command, parsed) -> {
              if (e instanceof IllegalArgumentException) {
                return fail(String.valueOf(e.getMessage()), 2);
              } else if (e instanceof SolveException
                  || e instanceof UncheckedIOException
                  || e instanceof CancellationException) {
                return fail(String.valueOf(e.getMessage()), 1);
              }
              throw e;
            })
        .execute(args);
  }

  private static String explain(CommandLine.ParameterException e) {
    CommandLine.Model.CommandSpec command = e.getCommandLine().getCommandSpec();
    if (e instanceof CommandLine.UnmatchedArgumentException unmatched) {
      boolean top = !command.subcommands().isEmpty();
      var known =
          top
              ? command.subcommands().keySet()
              : command.options().stream().map(CommandLine.Model.OptionSpec::longestName).toList();
      String given = unmatched.getUnmatched().isEmpty() ? "" : unmatched.getUnmatched().get(0);
      return String.valueOf(Check.unknown(top ? "command" : "option", given, known).getMessage());
    }
    return e.getArgSpec() == null
        ? e.getMessage() + ". See " + command.qualifiedName() + " --help"
        : e.getMessage() + ". " + String.join(" ", e.getArgSpec().description());
  }

  static int fail(String message, int status) {
    System.err.println("error: " + message);
    return status;
  }
}
