package org.pglsi.cli.sandbox;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.pglsi.cli.error.CommandException;
import org.pglsi.cli.files.ServerFiles;

/** The sandbox's PostgreSQL. It is run directly: pg_ctl would pass its paths through a shell. */
final class ServerDaemon extends Daemon {
  private static final String CONFIGURATION = "sandbox.conf";
  private static final int STATUS_LINE = 7;

  ServerDaemon(SandboxDirectory directory, Account account) {
    super(
        "PostgreSQL",
        directory,
        account,
        directory.pgdata().resolve("postmaster.pid"),
        directory.serverLog());
  }

  /** Makes the cluster under another name first, so that pgdata is whole or absent. */
  void initialize(Path programs, String password) throws IOException {
    String script =
        """
        cd "$1"
        rm -rf pgdata.new
        cat >password.new
        trap 'rm -f password.new' EXIT
        "$2" --pgdata=pgdata.new --username="$3" --pwfile=password.new --auth=scram-sha-256 \\
          --encoding=UTF8 --locale=C.UTF-8 --no-sync >/dev/null
        echo "include '$4'" >>pgdata.new/postgresql.conf
        : >"pgdata.new/$4"
        mv pgdata.new pgdata
        """;
    Path initdb = programs.resolve("initdb");
    Shell.run(
            account.script(script, directory.root(), initdb, SandboxState.USER, CONFIGURATION),
            password)
        .orFail("create the database cluster", "Mend that and start again.");
  }

  void start(ServerFiles files, SandboxState state) throws IOException {
    ensure(
        () -> {
          Map<String, String> paths = extensionPaths(files);
          Path postgres =
              paths.isEmpty()
                  ? RelocatedServer.make(files, directory, account)
                  : files.serverPrograms().resolve("postgres");
          account.write(configuration(), ServerConfiguration.text(state, paths));
          clearMisleadingPidFile();
          // The PROJ of a conda environment, which PostGIS calls, finds its data only if told.
          String script =
              """
              [ ! -f "$4/proj.db" ] || export PROJ_DATA="$4"
              exec "$1" -D "$2" >>"$3" 2>&1 </dev/null
              """;
          Path projections = files.serverPrograms().resolveSibling("share/proj");
          return account.script(
              script, postgres, directory.pgdata(), directory.serverLog(), projections);
        },
        () -> answers(state));
  }

  private Path configuration() {
    return directory.pgdata().resolve(CONFIGURATION);
  }

  /** The settings that lead the server to the sandbox's extension; none if it has no such. */
  private Map<String, String> extensionPaths(ServerFiles files) throws IOException {
    Path copy = directory.extension();
    if (Integer.parseInt(files.major()) >= 18) {
      return Map.of(
          "extension_control_path", copy.resolve(files.shareDirectory()) + ":$system",
          "dynamic_library_path", copy.resolve(files.libraryDirectory()) + ":$libdir");
    }
    return knowsExtensionDestdir(files.serverPrograms().resolve("postgres"))
        ? Map.of("extension_destdir", copy.toString())
        : Map.of();
  }

  /** The setting is Debian's own. The trial reads no configuration, which may be at fault. */
  private boolean knowsExtensionDestdir(Path postgres) throws IOException {
    String script = "exec \"$1\" -C extension_destdir -D \"$2\" -c config_file=/dev/null";
    return Shell.run(account.script(script, postgres, directory.pgdata())).succeeded();
  }

  /**
   * PostgreSQL takes any process with the old number, even a dead one not yet reaped, for a running
   * server. Without the file it still refuses to start while old backends hold its shared memory.
   */
  private void clearMisleadingPidFile() throws IOException {
    OptionalLong recorded = recordedPid();
    if (recorded.isPresent()
        && Files.exists(Path.of("/proc/" + recorded.getAsLong()))
        && !isRunning()) {
      account.remove(directory.pgdata().resolve("postmaster.pid"));
    }
  }

  private boolean answers(SandboxState state) throws IOException {
    List<String> lines = pidFileLines();
    if (lines.size() <= STATUS_LINE || !lines.get(STATUS_LINE).matches("(ready|standby) *")) {
      return false;
    }
    try (Connection ignored = state.connection().connect()) {
      return true;
    } catch (SQLException e) {
      return false;
    } catch (CommandException e) {
      // Classes 08 and 57 are a server that is going down or recovering; waiting mends no other.
      if (e.getCause() instanceof SQLException cause
          && String.valueOf(cause.getSQLState()).matches("(08|57)...")) {
        return false;
      }
      throw e;
    }
  }

  @Override
  boolean isSelf(long pid, List<String> commandLine) {
    if (!commandLine.get(0).endsWith("/postgres")) {
      return false;
    }
    try {
      // Someone may have restarted it with pg_ctl, and spelled the directory another way.
      return commandLine.contains(directory.pgdata().toString())
          || Files.isSameFile(Path.of("/proc/" + pid + "/cwd"), directory.pgdata());
    } catch (IOException notOurs) {
      return false;
    }
  }

  @Override
  List<String> stopSignals() {
    return List.of("INT", "QUIT");
  }

  /** The backends of a killed server take a moment to notice and leave. */
  @Override
  boolean isPassing(String failure) {
    return failure.contains("pre-existing shared memory block");
  }
}
