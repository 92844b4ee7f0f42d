package org.pglsi.cli.progress;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.pglsi.cli.connect.ConnectionSettings;
import org.pglsi.cli.error.CommandException;
import org.pglsi.server.jdbc.Sql;

/**
 * Shows the index builds of one session until it is closed. It watches over a connection of its
 * own, which a quick build never makes it open.
 */
public final class BuildProgress implements AutoCloseable {
  private static final long INTERVAL_MILLIS = 500;
  private static final long STOP_LIMIT_MILLIS = 5000;

  private final CountDownLatch closed = new CountDownLatch(1);
  private final ProgressLine line;
  private final Thread watcher;

  private BuildProgress(ConnectionSettings server, int pid, ProgressLine line) {
    this.line = line;
    this.watcher = new Thread(() -> watch(server, pid), "lsi-progress");
    watcher.setDaemon(true);
  }

  /** Starts to show on standard error, {@code err}, what {@code builder} is about to build. */
  public static BuildProgress of(Connection builder, ConnectionSettings server, PrintWriter err)
      throws SQLException {
    int pid =
        new Sql(builder)
            .rowsAsWritten("SELECT pg_catalog.pg_backend_pid()", row -> row.getInt(1))
            .get(0);
    BuildProgress progress =
        new BuildProgress(server, pid, new ProgressLine(err, errorIsTerminal()));
    progress.watcher.start();
    return progress;
  }

  private static boolean errorIsTerminal() {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
      return (device.startsWith("/dev/pts/") || device.startsWith("/dev/tty"))
          && !"dumb".equals(System.getenv("TERM"));
    } catch (IOException e) {
      return false;
    }
  }

  private void watch(ConnectionSettings server, int pid) {
    try {
      if (pause()) {
        try (Connection connection = server.connect()) {
          do {
            RunningBuild.list(connection).stream()
                .filter(build -> build.pid() == pid)
                .forEach(this::show);
          } while (pause());
        }
      }
    } catch (SQLException | CommandException | InterruptedException e) {
      // As when the server has no connection to spare. The build goes on unwatched.
    }
  }

  /** False once closed. */
  private boolean pause() throws InterruptedException {
    return !closed.await(INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
  }

  private synchronized void show(RunningBuild build) {
    if (closed.getCount() > 0) {
      line.show(build);
    }
  }

  /** Takes the line away, and waits for the watching session to end. */
  @Override
  public void close() {
    synchronized (this) {
      closed.countDown();
      line.clear();
    }
    try {
      watcher.join(STOP_LIMIT_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
