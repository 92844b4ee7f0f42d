package org.pglsi.server;

import java.nio.file.Path;

/** Where a sidecar listens, and where it keeps its indexes. */
public record SidecarSettings(Path socket, Path indexDirectory) {
  public SidecarSettings {
    socket = socket.toAbsolutePath();
    indexDirectory = indexDirectory.toAbsolutePath();
  }

  /** Where the adapter looks by default. Base backups leave out names that start this way. */
  public static Path defaultSocket(Path pgdata) {
    return pgdata.resolve("pgsql_tmp.lsi").resolve("socket");
  }
}
