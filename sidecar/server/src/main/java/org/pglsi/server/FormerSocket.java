package org.pglsi.server;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A link to the socket from where release 0.1.0's library looks for it, for sessions that still
 * hold that library. pg_rewind fails on anything that answers there, so the link exists only while
 * 0.1.0's directory does, which the operator deletes as the last step of the upgrade.
 */
final class FormerSocket implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(FormerSocket.class);

  private final Path link;
  private final LockFile lock;

  private FormerSocket(Path link, LockFile lock) {
    this.link = link;
    this.lock = lock;
  }

  /** Makes the link if the data directory has the former directory. Closing removes it. */
  static Closeable link(Path pgdata) throws IOException {
    Path directory = SidecarSettings.formerSocketDirectory(pgdata);
    if (!Files.isDirectory(directory)) {
      return () -> {};
    }
    Path link = directory.resolve("socket");
    FormerSocket former = new FormerSocket(link, LockFile.take(directory, "socket.lock", link));
    try {
      Files.deleteIfExists(link);
      Files.createSymbolicLink(link, SidecarSettings.defaultSocket(Path.of("..")));
    } catch (IOException e) {
      former.lock.close();
      throw e;
    }
    LOG.warn(
        "Also answering at {}, for sessions that hold release 0.1.0's library. Once they have"
            + " reconnected, delete that directory: pg_rewind fails on it",
        link);
    return former;
  }

  @Override
  public void close() throws IOException {
    try (lock) {
      Files.deleteIfExists(link);
    }
  }
}
