package org.pglsi.server;

import java.nio.file.Path;

/** Where a sidecar listens, and where it keeps its indexes. */
public record SidecarSettings(Path socket, Path indexDirectory) {
  private static final String DEFAULT_SOCKET = "global/pgsql_tmp.lsi.socket";

  public SidecarSettings {
    socket = socket.toAbsolutePath();
    indexDirectory = indexDirectory.toAbsolutePath();
  }

  /** Where the adapter looks by default. Its settings.h gives the reasons for the place. */
  public static Path defaultSocket(Path pgdata) {
    return pgdata.resolve(DEFAULT_SOCKET);
  }

  /** The directory of release 0.1.0's default socket. */
  public static Path formerSocketDirectory(Path pgdata) {
    return pgdata.resolve("pgsql_tmp.lsi");
  }

  /** Whether a socket has the default place in some data directory. */
  static boolean isDefault(Path socket) {
    return socket.endsWith(DEFAULT_SOCKET);
  }
}
