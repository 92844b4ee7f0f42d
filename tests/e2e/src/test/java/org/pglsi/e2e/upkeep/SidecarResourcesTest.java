package org.pglsi.e2e.upkeep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.upkeep.Observations.awaitVisit;
import static org.pglsi.e2e.upkeep.Observations.createIndexed;
import static org.pglsi.e2e.upkeep.Observations.eventually;
import static org.pglsi.e2e.upkeep.Observations.insert;

import java.io.IOException;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;
import org.postgresql.util.ServerErrorMessage;

/** What the sidecar spends, and how it fares with a heap of 96 MB. */
class SidecarResourcesTest {
  private static Sandbox sandbox;
  private static ServeProcess serve;

  @BeforeAll
  static void start() throws IOException {
    sandbox = Sandbox.create("autovacuum=off");
    sandbox.stopSidecar();
    serve = serve();
  }

  private static ServeProcess serve() throws IOException {
    Map<String, String> environment = new HashMap<>(sandbox.environment());
    environment.put("LSI_JAVA_OPTS", "-Xmx96m -XX:TieredStopAtLevel=1 -Dlsi.vector=false");
    ServeProcess process =
        new ServeProcess(
            sandbox,
            environment,
            "--indexes",
            sandbox.directory().resolve("indexes"),
            "--pause",
            "100ms",
            "--log-level",
            "debug");
    process.awaitLog("Listening on");
    return process;
  }

  @AfterAll
  static void stop() {
    serve.close();
    sandbox.close();
  }

  @Test
  void writesInOneDatabaseBringNoVisitsToIdleOnes() {
    try (Database busy = sandbox.newDatabase();
        Database connected = sandbox.newDatabase();
        Database empty = sandbox.newDatabase()) {
      createIndexed(sandbox, connected, "spots");
      createIndexed(sandbox, empty, "spots");
      empty.close();
      connected.rows("SELECT pg_stat_force_next_flush()");
      String idle = "datname IN ('%s', '%s')".formatted(connected.name(), empty.name());
      String visitors =
          "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'lsi upkeep' AND " + idle;
      String sessions = "SELECT sum(sessions) FROM pg_stat_database WHERE " + idle;
      // Upkeep keeps a session for three seconds, and would use it at each of these writes.
      eventually(
          () -> {
            awaitVisit(busy);
            assertThat(busy.value(visitors)).isEqualTo("0");
          });
      String before = busy.value(sessions);
      for (int round = 0; round < 3; round++) {
        awaitVisit(busy);
      }
      assertThat(busy.value(visitors)).isEqualTo("0");
      assertThat(busy.value(sessions)).isEqualTo(before);

      connected.execute(insert("spots", 1));
      eventually(() -> assertThat(busy.value(visitors)).isNotEqualTo("0"));
    }
  }

  @Test
  void aLockedTableLeavesNoErrorInTheServersLog() {
    try (Database db = sandbox.newDatabase();
        Database locker = db.newSession()) {
      createIndexed(sandbox, db, "spots");
      locker.execute("BEGIN", "LOCK spots", insert("spots", 5));
      awaitVisit(db);
      assertThat(sandbox.serverLog()).doesNotContain("lock timeout");
      locker.execute("COMMIT");
      eventually(db, "SELECT sum(journal_entries) FROM lsi_indexes", "0");
    }
  }

  @Test
  void statusFailsWhileUpkeepDoes() {
    try (Database db = sandbox.newDatabase();
        Database other = sandbox.defaultDatabase()) {
      createIndexed(sandbox, db, "spots");
      db.execute("ALTER FUNCTION lsi_survey RENAME TO gone", insert("spots", 1));
      eventually(db, "SELECT reason FROM lsi_sidecar()", "upkeep's visits to this database fail");
      Program.Result status = db.lsi("status");
      assertThat(status.exitCode()).isEqualTo(3);
      assertThat(status.out()).contains("The sidecar answers", "but upkeep's visits");
      assertThat(other.value("SELECT reason FROM lsi_sidecar()")).isEqualTo("null");
      db.execute("ALTER FUNCTION gone RENAME TO lsi_survey");
      eventually(db, "SELECT reason FROM lsi_sidecar()", "null");
    }
  }

  @Test
  void aStarIsAnsweredAndItsWorkEndsWithItsStatement() throws Exception {
    try (Database db = sandbox.newDatabase()) {
      createIndexed(sandbox, db, "spots");
      db.execute(
          """
          CREATE TABLE star AS
          SELECT 'POLYGON((' || string_agg((r * cos(a))::real || ' ' || (r * sin(a))::real, ',' ORDER BY i)
            || '))' AS wkt
          FROM generate_series(0, 200000) i,
            LATERAL (SELECT 2 * pi() * (i % 200000) / 200000 AS a, 3 + i % 2 * 100 AS r) polar
          """);
      String count = "SELECT count(*) FROM star, lisa_within('spots', wkt)";
      // Most of the statement's time is the sidecar's, so some timeout falls into that.
      for (int millis = 20; isCancelled(db, count, millis); millis += millis / 2) {
        db.rows("SELECT * FROM lsi_sidecar()");
        if (serve.log().contains("the request was cancelled")) {
          break;
        }
      }
      assertThat(serve.log()).contains("the request was cancelled");
      db.execute("SET lsi.timeout = '1min'");
      assertThat(db.value(count)).isEqualTo("2000");

      ServerErrorMessage refusal =
          db.error(
              "SELECT lisa_within('spots', 'POLYGON((0 0, 1.' || repeat('1', 50000000) || ' 0, 0 1, 0 0))')");
      assertThat(refusal.getMessage()).contains("a number of more than 1000000 characters");
    }
  }

  private static boolean isCancelled(Database db, String query, int millis) throws SQLException {
    try (Statement statement = db.connection().createStatement()) {
      statement.execute(
          "SET statement_timeout = %d; %s; RESET statement_timeout".formatted(millis, query));
      return false;
    } catch (SQLException e) {
      assertThat(e.getSQLState()).isEqualTo("57014");
      return true;
    }
  }

  @Test
  void aLongBacklogFitsTheHeap() throws Exception {
    try (Database db = sandbox.newDatabase()) {
      createIndexed(sandbox, db, "spots");
      serve.stop();
      db.execute(insert("spots", 2_000_000));
      serve = serve();
      eventually(db, "SELECT entries, journal_entries FROM lsi_indexes", "2002000|0");
      String count = "SELECT count(*) FROM spots WHERE at <@ box '(0.2,0.2),(0.21,0.21)'";
      db.assertPlanContains(count, "spots_at_idx");
      db.assertSameAsSequentialScan(count, count);

      assertThat(serve.log()).doesNotContain("OutOfMemoryError", "ran out of memory");
      db.execute("DROP TABLE spots");
    }
  }

  @Test
  void hundredsOfCursorsFitTheHeap() throws IOException {
    try (Database db = sandbox.newDatabase()) {
      createIndexed(sandbox, db, "spots");
      // A cursor keeps the entries that it has not yet returned of each page that it has read.
      db.execute("ALTER INDEX spots_at_idx SET (page_capacity = 96)");
      db.execute(insert("spots", 20_000), "REINDEX TABLE spots", "VACUUM ANALYZE spots");
      String nearest = "SELECT at FROM spots ORDER BY at <-> point(0.4, 0.4)";
      db.assertPlanContains(nearest + " LIMIT 1", "spots_at_idx");
      db.execute("SET cursor_tuple_fraction = 0.0001");
      db.execute("BEGIN");
      for (int cursor = 0; cursor < 400; cursor++) {
        db.execute(
            "DECLARE c%d NO SCROLL CURSOR FOR %s; MOVE 1400 IN c%1$d".formatted(cursor, nearest));
      }
      db.execute("MOVE 5000 IN c0");
      db.assertSameOrderAsSequentialScan("FETCH 5 FROM c0", nearest + " OFFSET 6400 LIMIT 5");
      db.execute("COMMIT");
      assertThat(serve.log()).doesNotContain("OutOfMemoryError", "ran out of memory");
    }
  }
}
