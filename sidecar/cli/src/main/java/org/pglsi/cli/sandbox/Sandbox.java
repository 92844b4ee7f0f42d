package org.pglsi.cli.sandbox;

import java.io.IOException;
import java.io.PrintWriter;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.pglsi.cli.error.CommandException;
import org.pglsi.cli.install.Installer;
import org.pglsi.server.SidecarSettings;

/** A private PostgreSQL and its sidecar. The caller holds the directory's lock. */
final class Sandbox {
  private final SandboxDirectory directory;
  private final Account account;
  private final PrintWriter notes;
  private final ServerDaemon server;
  private final SidecarDaemon sidecar;

  Sandbox(SandboxDirectory directory, Account account, PrintWriter notes) {
    this.directory = directory;
    this.account = account;
    this.notes = notes;
    server = new ServerDaemon(directory, account);
    sidecar = new SidecarDaemon(directory, account);
  }

  /**
   * Starts what is not running, and restarts what runs on an older build or other settings. After a
   * failure nothing that it launched is left running.
   *
   * @param port 0 for the last one used, or any that is free
   */
  SandboxState start(Build build, int port, Map<String, String> settings)
      throws IOException, SQLException {
    SandboxState last = readOrCreate(build);
    SandboxState state = last.withServer(choosePort(last.port(), port), settings);
    if (state.port() != last.port()) {
      stopFor(sidecar, "the sidecar for the new port");
    }
    if (!state.equals(last)) {
      stopFor(server, "PostgreSQL with the new settings");
    }
    if (!build.command().isCopiedTo(directory.command())) {
      stopFor(sidecar, "the sidecar on the new build");
      build.command().copyTo(directory.command(), account);
    }
    if (!build.extension().isCopiedTo(directory.extension())) {
      stopFor(server, "PostgreSQL on the new build");
      build.extension().copyTo(directory.extension(), account);
    }
    try {
      server.start(build.server(), state);
      // Only now, so that a setting that the server refuses is not remembered.
      account.write(directory.state(), state.text());
      if (server.wasLaunched()) {
        // No session of a new server holds release 0.1.0's library.
        account.remove(SidecarSettings.formerSocketDirectory(directory.pgdata()));
      }
      sidecar.start(state);
      if (!state.installed().equals(build.fingerprint())) {
        Installer.install(state.connection());
        account.write(directory.state(), state.withInstalled(build.fingerprint()).text());
      }
      return state;
    } catch (IOException | SQLException | RuntimeException e) {
      for (Daemon daemon : List.of(sidecar, server)) {
        if (daemon.wasLaunched()) {
          daemon.stop();
        }
      }
      throw e;
    }
  }

  void stop() throws IOException {
    try {
      sidecar.stop();
      // As the caller, who needs no namespace; removing a name follows no link.
      Files.deleteIfExists(directory.sidecarPid());
    } finally {
      server.stop();
    }
  }

  /** The directories that the sandbox's processes must be able to reach. */
  static List<Path> needed(SandboxDirectory directory, Build build) {
    return List.of(
        directory.root(),
        Path.of(System.getProperty("java.home")),
        build.serverPrograms().resolveSibling(""));
  }

  private SandboxState readOrCreate(Build build) throws IOException {
    if (Files.exists(directory.pgdata())) {
      return SandboxState.read(directory.state());
    }
    SandboxState state = SandboxState.fresh();
    account.write(directory.state(), state.text());
    server.initialize(build.serverPrograms(), state.password());
    return state;
  }

  private int choosePort(int last, int wanted) throws IOException {
    if (last != 0 && server.isRunning() && (wanted == 0 || wanted == last)) {
      return last;
    }
    OptionalInt free = tryPort(wanted == 0 ? last : wanted);
    if (free.isEmpty() && wanted == 0) {
      free = tryPort(0);
    }
    return free.orElseThrow(
        () ->
            new CommandException(
                "port " + wanted + " is in use or reserved",
                "Choose another, or leave out --port to get a free one."));
  }

  private static OptionalInt tryPort(int port) throws IOException {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return OptionalInt.of(socket.getLocalPort());
    } catch (BindException taken) {
      return OptionalInt.empty();
    }
  }

  private void stopFor(Daemon daemon, String what) throws IOException {
    if (daemon.isRunning()) {
      notes.println("Restarting " + what + ".");
      daemon.stop();
    }
  }
}
