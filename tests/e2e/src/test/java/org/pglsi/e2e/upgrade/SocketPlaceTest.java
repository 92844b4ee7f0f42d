package org.pglsi.e2e.upgrade;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.e2e.harness.Standby;

/** The socket's default place: PostgreSQL's tools skip it, and both releases find each other. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SocketPlaceTest {
  private static final String COUNT = "SELECT lisa_count('t', box '(0,0),(99,99)')";

  private final Sandbox sandbox = Sandbox.create("wal_log_hints=on", "wal_keep_size=1GB");
  private final Path pgdata = sandbox.directory().resolve("pgdata");
  private final Path former = pgdata.resolve("pgsql_tmp.lsi");

  @BeforeEach
  void start() {
    sandbox.start();
  }

  @AfterAll
  void remove() {
    sandbox.close();
  }

  /** The source has a live socket, and the target the stale one that a crash leaves. */
  @Test
  void aPromotedStandbyIsRewoundAndFollowsAgain() throws IOException {
    try (Database db = sandbox.newDatabase()) {
      createIndexed(db);
      try (Standby standby = Standby.of(sandbox);
          Database copy = standby.session(db)) {
        Sandbox target = standby.sandbox();
        standby.awaitReplay();
        standby.promote();
        copy.execute("INSERT INTO t VALUES (point(1, 1)), (point(2, 2))");
        copy.close();
        db.execute("INSERT INTO t VALUES (point(3, 3))", "CHECKPOINT");
        target.killSidecar();
        target.stopServer();

        Program rewind =
            Program.postgres("pg_rewind", "-D", target.directory().resolve("pgdata"))
                .with("--source-server=dbname=postgres", "--write-recovery-conf", "--no-sync");
        assertThat(asServer(rewind).in(sandbox.environment()).run())
            .satisfies(Program.Result::succeeds)
            .satisfies(result -> assertThat(result.err()).contains("servers diverged"));

        target.start();
        standby.awaitReplay();
        standby.promote();
        patiently().ignoreExceptions().until(() -> copy.value(COUNT), "51"::equals);
      }
    }
  }

  @Test
  void theSidecarAnswersAtTheFormerPlaceUntilThatIsDeleted() throws IOException {
    try (Database db = sandbox.newDatabase()) {
      createIndexed(db);
      assertThat(former).doesNotExist();
      sandbox.stopSidecar();
      asServer(Program.of("mkdir", "-m", "700", former)).run().succeeds();
      sandbox.start();

      SocketChannel.open(UnixDomainSocketAddress.of(former.resolve("socket"))).close();
      assertThat(sandbox.sidecarLog()).contains("delete that directory");
      assertThat(db.lsi("install").succeeds()).contains("delete pgsql_tmp.lsi");

      Program.of("rm", "-r", former).run().succeeds();
      db.close();
      db.execute("SET lsi.socket = 'pgsql_tmp.lsi/socket'");
      assertThat(db.value(COUNT)).isEqualTo("50");
      assertThat(db.lsi("install").succeeds()).doesNotContain("pgsql_tmp.lsi");
    }
  }

  /** As after an upgrade of the library, before the sidecar's restart. */
  @Test
  void theLibraryFindsASidecarAtTheFormerPlace() throws IOException, InterruptedException {
    try (Database db = sandbox.newDatabase()) {
      createIndexed(db);
      String build = db.value("SELECT build FROM lsi_index_status('t_p_idx')");
      db.close();
      sandbox.killSidecar();
      Process sidecar =
          asServer(Program.of("sh", sandbox.directory().resolve("runtime/command/bin/lsi")))
              .with("serve", "--pgdata", pgdata, "--socket", former.resolve("socket"))
              .with("--indexes", sandbox.directory().resolve("indexes"), "--no-upkeep")
              .in(Map.of("LSI_JAVA_OPTS", "-XX:TieredStopAtLevel=1"))
              .builder()
              .redirectErrorStream(true)
              .redirectOutput(sandbox.directory().resolve("former.log").toFile())
              .start();
      try {
        patiently().until(() -> db.value("SELECT reason FROM lsi_sidecar()"), "null"::equals);
        db.execute("DELETE FROM t WHERE p[0] > 40", "VACUUM (INDEX_CLEANUP on) t");
        assertThat(db.value(COUNT)).isEqualTo("40");
        assertThat(db.value("SELECT state, build FROM lsi_index_status('t_p_idx')"))
            .isEqualTo("ready|" + build);
      } finally {
        sidecar.destroy();
        sidecar.waitFor();
        Program.of("rm", "-rf", former).run().succeeds();
      }
    }
  }

  private static void createIndexed(Database db) {
    db.execute(
        "CREATE TABLE t AS SELECT point(i, i) AS p FROM generate_series(1, 50) i",
        "CREATE INDEX ON t USING lisa (p)");
  }

  private Program asServer(Program program) throws IOException {
    return program.under("setpriv", "--reuid=" + Files.getAttribute(pgdata, "unix:uid"));
  }
}
