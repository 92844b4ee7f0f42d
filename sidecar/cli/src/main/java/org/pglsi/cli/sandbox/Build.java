package org.pglsi.cli.sandbox;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SortedMap;
import org.pglsi.cli.error.CommandException;

/**
 * What scripts/build made.
 *
 * @param serverPrograms the directory of the PostgreSQL that the extension was built for
 */
record Build(Bundle command, Bundle extension, Path serverPrograms) {
  /** The build that this command runs from. bin/lsi names its home and its jars. */
  static Build locate() throws IOException {
    Path home = Path.of(System.getProperty("lsi.home", "."));
    Path staged = home.resolve("build/extension");
    if (!Files.exists(staged.resolve("bindir"))) {
      throw new CommandException(
          "the extension is not built yet", "Run " + home.resolve("scripts/build") + ".");
    }
    Path programs = Path.of(Files.readString(staged.resolve("bindir")).strip());
    if (!Files.isExecutable(programs.resolve("postgres"))) {
      throw new CommandException(
          "the extension was built for the PostgreSQL in " + programs + ", which is not there",
          "Install that server, or run scripts/build again.");
    }
    Path jars = Path.of(System.getProperty("java.class.path")).resolveSibling("");
    SortedMap<Path, Path> command = Bundle.filesUnder(jars, jars.resolveSibling(""));
    command.put(Path.of("bin/lsi"), home.resolve("bin/lsi"));
    return new Build(
        new Bundle(command), new Bundle(Bundle.filesUnder(staged, staged)), programs.toRealPath());
  }

  String fingerprint() {
    return command.fingerprint() + "-" + extension.fingerprint();
  }
}
