package org.pglsi.cli.sandbox;

import java.io.IOException;
import java.nio.file.Path;
import java.util.SortedMap;
import org.pglsi.cli.files.ServerFiles;

/**
 * What scripts/build made, in a clone or installed.
 *
 * @param serverPrograms the directory of the PostgreSQL that the extension was built for
 */
record Build(Bundle command, Bundle extension, Path serverPrograms) {
  /** The build that this command runs from. bin/lsi names its home and its jars. */
  static Build locate() throws IOException {
    ServerFiles extension = ServerFiles.locate();
    Path jars = Path.of(System.getProperty("java.class.path")).resolveSibling("");
    SortedMap<Path, Path> command = Bundle.filesUnder(jars, jars.resolveSibling(""));
    command.put(Path.of("bin/lsi"), ServerFiles.home().resolve("bin/lsi"));
    return new Build(
        new Bundle(command),
        new Bundle(Bundle.filesUnder(extension.staged(), extension.staged())),
        extension.serverPrograms());
  }

  String fingerprint() {
    return command.fingerprint() + "-" + extension.fingerprint();
  }
}
