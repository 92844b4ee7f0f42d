package org.pglsi.cli.sandbox;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;
import org.pglsi.cli.error.CommandException;
import org.pglsi.cli.files.ServerFiles;

/**
 * What scripts/build made, in a clone or installed.
 *
 * @param server the PostgreSQL that the extension was built for, and its files' places there
 */
record Build(Bundle command, Bundle extension, ServerFiles server) {
  /** The build that this command runs from. bin/lsi names its home and its jars. */
  static Build of(ServerFiles extension) throws IOException {
    Path jars = Path.of(System.getProperty("java.class.path")).resolveSibling("");
    SortedMap<Path, Path> command = Bundle.filesUnder(jars, jars.resolveSibling(""));
    command.put(Path.of("bin/lsi"), ServerFiles.home().resolve("bin/lsi"));
    return new Build(
        new Bundle(command),
        new Bundle(Bundle.filesUnder(extension.staged(), extension.staged())),
        extension);
  }

  /**
   * Of the {@code candidates}, the one that can run the sandbox's cluster; for a new one, the
   * first.
   */
  static ServerFiles choose(List<ServerFiles> candidates, SandboxDirectory directory)
      throws IOException {
    Path version = directory.pgdata().resolve("PG_VERSION");
    if (!Files.exists(version)) {
      return candidates.get(0);
    }
    String major = Files.readString(version).strip();
    return candidates.stream()
        .filter(candidate -> candidate.major().equals(major))
        .findFirst()
        .orElseThrow(
            () ->
                new CommandException(
                    "the sandbox in %s belongs to PostgreSQL %s, not %s"
                        .formatted(directory.root(), major, candidates.get(0).major()),
                    "Set PG_CONFIG to that of PostgreSQL " + major + ", or choose another --dir."));
  }

  Path serverPrograms() {
    return server.serverPrograms();
  }

  String fingerprint() {
    return command.fingerprint() + "-" + extension.fingerprint();
  }
}
