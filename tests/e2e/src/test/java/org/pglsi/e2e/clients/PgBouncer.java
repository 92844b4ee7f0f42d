package org.pglsi.e2e.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.security.auth.module.UnixSystem;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Program;

/** A PgBouncer of the test's own, in transaction mode, on loopback and in front of one database. */
final class PgBouncer implements AutoCloseable {
  private static final String HOST = "127.0.0.1";

  private final Map<String, String> server;
  private final Path directory = Files.createTempDirectory("lsi-pgbouncer");
  private final int port = freePort();
  private final Thread cleanUp = new Thread(this::remove);
  private final Process process;

  private PgBouncer(Database database, int backends) throws IOException {
    server = database.environment();
    process =
        command(configure(backends))
            .builder()
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("log").toFile())
            .start();
  }

  /** Returns once its log says that it holds the port, so that no client reaches anything else. */
  static PgBouncer start(Database database, int backends) throws IOException {
    PgBouncer bouncer = new PgBouncer(database, backends);
    Runtime.getRuntime().addShutdownHook(bouncer.cleanUp);
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(
            () ->
                assertThat(Files.readString(bouncer.directory.resolve("log")))
                    .contains("listening on " + HOST + ":" + bouncer.port, "process up"));
    return bouncer;
  }

  /** Nothing is prepared by name, as the next transaction may run on another backend. */
  Connection connect() throws SQLException {
    return DriverManager.getConnection(
        "jdbc:postgresql://%s:%d/pooled?prepareThreshold=0&sslmode=disable&socketTimeout=300"
            .formatted(HOST, port),
        server.get("PGUSER"),
        server.get("PGPASSWORD"));
  }

  private Path configure(int backends) throws IOException {
    Path users =
        Files.writeString(
            directory.resolve("users"),
            "\"%s\" \"%s\"\n".formatted(server.get("PGUSER"), server.get("PGPASSWORD")));
    return Files.writeString(
        directory.resolve("pgbouncer.ini"),
        """
        [databases]
        pooled = host=%s port=%s dbname=%s

        [pgbouncer]
        listen_addr = %s
        listen_port = %d
        unix_socket_dir =
        auth_type = scram-sha-256
        auth_file = %s
        pool_mode = transaction
        default_pool_size = %d
        """
            .formatted(
                server.get("PGHOST"),
                server.get("PGPORT"),
                server.get("PGDATABASE"),
                HOST,
                port,
                users,
                backends));
  }

  /** PgBouncer refuses to run as root, and Debian keeps it off an ordinary user's PATH. */
  private Program command(Path configuration) {
    Path debian = Path.of("/usr/sbin/pgbouncer");
    Program program = Program.of(Files.isExecutable(debian) ? debian : "pgbouncer", configuration);
    if (new UnixSystem().getUid() != 0) {
      return program;
    }
    Program.of("chown", "-R", "65534:65534", directory).run().succeeds();
    return program.under("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups");
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  @Override
  public void close() {
    Runtime.getRuntime().removeShutdownHook(cleanUp);
    remove();
  }

  private void remove() {
    process.destroyForcibly().onExit().join();
    Program.of("rm", "-rf", directory).run().succeeds();
  }
}
