package gliopinn.cli;

import gliopinn.internal.Check;
import gliopinn.internal.Provenance;
import gliopinn.ode.SolveException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CancellationException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The command line. Exit 0 is success, 1 a failed solve or write, and 2 bad input. */
@Command(
    name = "gliopinn",
    description = "Optimal therapy for a glioblastoma model. For research, not for clinical use.",
    subcommands = {Simulate.class, Optimize.class, Gather.class},
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    sortOptions = false)
public final class Main {
  private Main() {}

  /** Runs a command and exits with its status. */
  public static void main(String[] args) {
    System.setOut(new PrintStream(System.out, true, StandardCharsets.UTF_8));
    System.setErr(new PrintStream(System.err, true, StandardCharsets.UTF_8));
    System.exit(run(args));
  }

  static int run(String... args) {
    CommandLine line = new CommandLine(new Main());
    line.getCommandSpec().version("GlioPINN " + Provenance.VERSIONS.get("gliopinn"));
    return line.setExpandAtFiles(false)
        .setOut(new PrintWriter(System.out, true, StandardCharsets.UTF_8))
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

  private static int fail(String message, int status) {
    System.err.println("error: " + message);
    return status;
  }
}
