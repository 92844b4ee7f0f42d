package org.pglsi.e2e.install;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.security.auth.module.UnixSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Server;

/**
 * A server that lsi did not make, laid out as Debian's cluster MAJOR-my-own: its configuration
 * apart from its data, and peer authentication on a socket. It has no TCP port.
 */
final class OwnCluster implements AutoCloseable {
  private static final boolean IS_ROOT = new UnixSystem().getUid() == 0;
  private static final String PORT = "6543";
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private final Path directory;
  private final Path data;
  private final Path sidecarLog;
  private Process sidecar;

  /**
   * @param root stands in for / as the server looks for extensions
   */
  OwnCluster(Path directory, Path root) throws IOException {
    this.directory = directory;
    data = directory.resolve("data");
    sidecarLog = directory.resolve("sidecar.log");
    Path configuration =
        Files.createDirectories(directory.resolve(Server.TESTED.major() + "/my-own"));
    Files.writeString(
        configuration.resolve("postgresql.conf"),
        """
        data_directory = '%1$s/data'
        unix_socket_directories = '%1$s'
        listen_addresses = ''
        port = %2$s
        lsi.socket = 'pgsql_tmp.other/socket'
        %3$s
        fsync = off
        """
            .formatted(
                directory,
                PORT,
                Server.TESTED.settingsToLoadFrom(root).stream()
                    .map(setting -> setting.replaceFirst("=", " = '") + "'")
                    .collect(Collectors.joining("\n"))));
    Files.writeString(
        configuration.resolve("pg_hba.conf"),
        "local all lsi_sidecar peer map=lsi\nlocal all all peer\n");
    String owner = IS_ROOT ? "nobody" : System.getProperty("user.name");
    Files.writeString(configuration.resolve("pg_ident.conf"), "lsi " + owner + " lsi_sidecar\n");
    if (IS_ROOT) {
      Program.of("chown", "-R", "65534", directory).run().succeeds();
    }
    owned(Program.postgres("initdb", "-D", data, "--no-sync")).run().succeeds();
    Path log = directory.resolve("postgres.log");
    owned(Program.postgres("pg_ctl", "start", "-D", configuration, "-l", log)).run().succeeds();
  }

  /** A client that connects as the superuser. */
  Program asOwner(Program client) {
    return owned(client)
        .in(Map.of("PGHOST", directory.toString(), "PGPORT", PORT, "PGDATABASE", "postgres"));
  }

  /** As the unit does: the program is told the cluster's name and upkeep's role, and no path. */
  void startSidecar(String program) throws IOException {
    sidecar =
        owned(Program.of(program, Server.TESTED.major() + "-my-own"))
            .in(Installation.QUICK_JAVA)
            .in(Map.of("PG_CLUSTER_CONF_ROOT", directory.toString(), "PGUSER", "lsi_sidecar"))
            .builder()
            .redirectErrorStream(true)
            .redirectOutput(sidecarLog.toFile())
            .start();
    await()
        .atMost(PATIENCE)
        .until(() -> !sidecar.isAlive() || Files.exists(data.resolve("pgsql_tmp.other/socket")));
    assertThat(sidecar.isAlive()).as(Files.readString(sidecarLog)).isTrue();
  }

  /** Only upkeep empties a journal that is too short for a scan to. */
  void awaitUpkeep() {
    asOwner(Program.psql("-c", "INSERT INTO spots VALUES (0, point(0, 0))")).run().succeeds();
    Program waiting = asOwner(Program.psql("-c", "SELECT sum(journal_entries) FROM lsi_indexes"));
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () ->
                assertThat(waiting.run().succeeds())
                    .as(Files.readString(sidecarLog))
                    .isEqualTo("0\n"));
  }

  /** Sends SIGTERM, and returns the exit code. */
  int stopSidecar() {
    sidecar.destroy();
    await().atMost(PATIENCE).until(() -> !sidecar.isAlive());
    return sidecar.exitValue();
  }

  Path indexDirectory() {
    return directory.resolve("data.lsi");
  }

  private Program owned(Program program) {
    Program housed = program.in(Map.of("HOME", directory.toString()));
    return IS_ROOT
        ? housed.under("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups")
        : housed;
  }

  @Override
  public void close() {
    if (sidecar != null) {
      sidecar.destroyForcibly();
    }
    owned(Program.postgres("pg_ctl", "stop", "-D", data, "-m", "fast")).run().succeeds();
  }
}
