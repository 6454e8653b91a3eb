package gliopinn.cli;

import gliopinn.internal.ClassArchive;
import gliopinn.internal.Io;
import gliopinn.model.Glioblastoma;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The usual kinds of command, whose classes go into the {@link ClassArchive}. */
final class Sample {
  private static final List<String> COMMANDS =
      List.of(
          "optimize",
          "optimize --model ceiling.model --json",
          "fit --data sizes.csv --estimate kappa,rhoHat --schedule constant --set kappa=1",
          "simulate --solver hcs --schedule plan.csv --out run",
          "gather run");

  private Sample() {}

  public static void main(String[] arguments) throws IOException {
    String paper = Io.resource(Glioblastoma.class, "glioblastoma.model");
    Files.writeString(Path.of("ceiling.model"), paper + "u <= 3");
    Files.writeString(Path.of("sizes.csv"), "t,u\n0.5,1.6\n1,2.5\n1.5,2.6\n2,2.4\n");
    Files.writeString(Path.of("plan.csv"), "t,c,s\n0,0,0\n2,0.5,0\n");
    COMMANDS.forEach(line -> Main.run(OutputStream.nullOutputStream(), line.split(" ", -1)));
    ClassArchive.renewIfUnused(Sample.class); // Only to load it: no archive is named here.
  }
}
