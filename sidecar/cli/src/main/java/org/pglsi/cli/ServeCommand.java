package org.pglsi.cli;

import com.sun.security.auth.module.UnixSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.pglsi.cli.connect.ConnectionOptions;
import org.pglsi.cli.error.CommandException;
import org.pglsi.cli.error.ErrorReport;
import org.pglsi.cli.metrics.MetricsServer;
import org.pglsi.server.Sidecar;
import org.pglsi.server.SidecarSettings;
import org.pglsi.server.jdbc.Sql;
import org.pglsi.server.transport.Release;
import org.pglsi.server.upkeep.UpkeepSettings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code lsi serve}: the sidecar, in the foreground. */
@Command(
    name = "serve",
    description = "Run the sidecar for a server, on its machine and as its account, until SIGTERM.",
    footerHeading = "Examples, as the server's account:%n",
    footer = {
      "  lsi serve",
      "  lsi serve --pgdata /var/lib/postgresql/15/main --metrics-port 9464"
    })
final class ServeCommand implements Callable<Integer> {
  @Mixin ConnectionOptions options = new ConnectionOptions();
  @Mixin UpkeepOptions upkeep = new UpkeepOptions();
  @Mixin MonitoringOptions monitoring = new MonitoringOptions();

  @Option(
      names = {"-D", "--pgdata"},
      paramLabel = "DIR",
      description = "The server's data directory. Default: ask the server.")
  @Nullable Path pgdata;

  @Option(
      names = "--socket",
      paramLabel = "FILE",
      description =
          "Where to listen: the server's lsi.socket. Default: PGDATA/global/pgsql_tmp.lsi.socket.")
  @Nullable Path socket;

  @Option(
      names = "--indexes",
      paramLabel = "DIR",
      description = "Where the index files go. Default: PGDATA.lsi, beside the data directory.")
  @Nullable Path indexes;

  private @Nullable Sidecar sidecar;
  private volatile boolean failed;

  @Override
  public Integer call() throws IOException, SQLException, InterruptedException {
    monitoring.setLogLevel();
    UpkeepSettings upkeepSettings = upkeep.settings(options.settings());
    SidecarSettings settings = settings();
    // Before the sidecar, so that nobody connects to one that then fails for its port.
    try (MetricsServer metrics = monitoring.startMetrics()) {
      Sidecar started = start(settings, upkeepSettings);
      if (metrics != null) {
        metrics.show(started.statistics(), Release.NAME);
      }
      new CountDownLatch(1).await();
    } finally {
      // Only a failure gets here, and the hook that follows must not call it a success.
      failed = true;
    }
    return ExitCode.OK;
  }

  /** A signal that comes meanwhile waits for this lock, and then stops what has been started. */
  private synchronized Sidecar start(SidecarSettings settings, UpkeepSettings upkeepSettings) {
    Runtime runtime = Runtime.getRuntime();
    runtime.addShutdownHook(new Thread(this::stop, "lsi-stop"));
    log()
        .info(
            "Starting lsi {} as process {}, on Java {} with a heap of up to {} MB",
            Release.NAME,
            ProcessHandle.current().pid(),
            Runtime.version(),
            runtime.maxMemory() >> 20);
    try {
      sidecar = upkeep.off ? Sidecar.start(settings) : Sidecar.start(settings, upkeepSettings);
      return sidecar;
    } catch (IOException e) {
      throw new CommandException(
          "cannot start the sidecar: " + ErrorReport.describe(e),
          "Check --socket and --indexes, and that no other sidecar uses them.",
          e);
    }
  }

  /** Halts, because the JVM would report a requested stop as death by a signal. */
  private synchronized void stop() {
    if (sidecar == null) {
      return;
    }
    int code = failed ? ExitCode.SOFTWARE : ExitCode.OK;
    try {
      log().info("Stopping: ending connections and builds, and checkpointing");
      sidecar.close();
      log().info("Stopped");
    } catch (IOException | RuntimeException e) {
      log().error("The sidecar did not stop cleanly", e);
      code = ExitCode.SOFTWARE;
    }
    Runtime.getRuntime().halt(code);
  }

  /** Not a constant, which would be made before --log-level is read. */
  private static Logger log() {
    return LoggerFactory.getLogger(Sidecar.class);
  }

  private SidecarSettings settings() throws IOException, SQLException {
    Path data = pgdata;
    Path listen = socket;
    if (data == null) {
      try (Connection connection = options.connect()) {
        Sql sql = new Sql(connection);
        data = Path.of(sql.texts("SELECT pg_catalog.current_setting('data_directory')").get(0));
        String configured =
            sql.texts("SELECT pg_catalog.current_setting('lsi.socket', true)").get(0);
        if (listen == null && configured != null && !configured.isEmpty()) {
          listen = data.resolve(configured);
        }
      }
    }
    checkOwner(data);
    data = data.toRealPath();
    return new SidecarSettings(
        listen == null ? SidecarSettings.defaultSocket(data) : listen,
        indexes == null ? Path.of(data + ".lsi") : indexes);
  }

  /** Under any other account the sidecar would make files that the server cannot open. */
  private static void checkOwner(Path data) throws IOException {
    if (Files.isDirectory(data)
        && !Files.getAttribute(data, "unix:uid").equals((int) new UnixSystem().getUid())) {
      String owner = Files.getOwner(data).getName();
      throw new CommandException(
          "the sidecar must run as " + owner + ", who owns " + data,
          "Run: sudo -u " + owner + " lsi serve");
    }
    if (!Files.exists(data.resolve("PG_VERSION"))) {
      throw new CommandException(
          data + " is not a PostgreSQL data directory that this account can read",
          "Run lsi serve on the server's machine, as its account, and check --pgdata.");
    }
  }
}
