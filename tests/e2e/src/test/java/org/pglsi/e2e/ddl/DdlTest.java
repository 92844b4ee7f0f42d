package org.pglsi.e2e.ddl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Expect;
import org.pglsi.e2e.harness.IndexedTable;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.e2e.harness.Sandbox;

/** DDL leaves the index right at once, without a rebuild by the sidecar. */
class DdlTest extends DatabaseTest {
  private IndexedTable table;

  @BeforeAll
  void createTablespace() {
    db.execute("SET allow_in_place_tablespaces = on", "CREATE TABLESPACE ddl_space LOCATION ''");
  }

  @BeforeEach
  void createTable() {
    table = IndexedTable.create(db, "t");
    table.write();
  }

  @AfterEach
  void dropTable() {
    db.close();
    db.execute("DROP TABLE IF EXISTS t, renamed CASCADE");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "TRUNCATE t",
        "TRUNCATE t; INSERT INTO t (at) VALUES ('(20,20)'); TRUNCATE t RESTART IDENTITY",
        "CLUSTER t USING t_pkey",
        "REINDEX INDEX t_index",
        "REINDEX (TABLESPACE ddl_space) TABLE t",
        "ALTER INDEX t_index SET (partitioning = modified); REINDEX TABLE t",
        "ALTER TABLE t ALTER id TYPE bigint",
        "ALTER TABLE t ALTER at TYPE point USING point(at[1], at[0])",
        "ALTER TABLE t ADD noise float8 DEFAULT random()",
        "ALTER TABLE t SET UNLOGGED",
        "DROP INDEX t_index; CREATE INDEX t_index ON t USING lisa (at)"
      })
  void aNewBuildTakesOverOnlyOnCommit(String ddl) {
    assertThat(buildsAround(ddl)).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ALTER TABLE t ALTER name TYPE text",
        "ALTER TABLE t ALTER id TYPE int",
        "ALTER TABLE t ALTER at TYPE point",
        "ALTER TABLE t ADD flag boolean DEFAULT true, DROP name",
        "ALTER INDEX t_index SET TABLESPACE ddl_space"
      })
  void theBuildStaysWhenNoRowMoves(String ddl) {
    List<String> builds = buildsAround(ddl);
    assertThat(builds).containsOnly(builds.get(0));
  }

  /** No write comes between the move and its rollback: that damages built-in indexes too. */
  @Test
  void movingTheTableKeepsTheBuild() {
    String build = table.build();
    for (String ending : List.of("ROLLBACK", "COMMIT")) {
      db.execute("BEGIN", "ALTER TABLE t SET TABLESPACE ddl_space");
      table.assertRight();
      db.execute(ending);
      table.write();
      table.assertRight();
    }
    assertThat(table.build()).isEqualTo(build);
  }

  @Test
  void aJournalThatIsRolledBackBehindTheSidecarLeadsToARebuild() {
    String build = table.build();
    db.execute("BEGIN", "ALTER INDEX t_index SET TABLESPACE ddl_space");
    table.insert(1000);
    table.assertRight();
    db.execute("ROLLBACK");
    table.insert(1000);
    table.assertRightOrRefused("55000");
    table.awaitRebuildOf(build);
  }

  /** Runs DDL rolled back, then committed, and gives the build before, inside and after. */
  private List<String> buildsAround(String ddl) {
    List<String> builds = new ArrayList<>(List.of(table.build()));
    for (String ending : List.of("ROLLBACK", "COMMIT")) {
      db.execute("BEGIN");
      table.write();
      db.execute(ddl);
      if (ddl.startsWith("TRUNCATE")) {
        table.assertRight(Expect.NO_ROWS);
      } else {
        table.assertRight();
      }
      table.write();
      table.assertRight();
      builds.add(table.build());
      db.execute(ending);
      table.write();
      db.execute("VACUUM t");
      table.assertRight();
      assertThat(table.build()).isEqualTo(builds.get(ending.equals("COMMIT") ? 2 : 0));
    }
    return builds;
  }

  @Test
  void vacuumFullKeepsTheRowsOfAnOlderSnapshot() {
    try (Database reader = db.newSession()) {
      reader.execute("BEGIN ISOLATION LEVEL REPEATABLE READ", "SELECT 1");
      List<String> before = db.rows(table.count());
      db.execute("DELETE FROM t WHERE id % 2 = 0", "VACUUM FULL t");
      table.assertRight();
      table.in(reader).assertRight();
      assertThat(reader.rows(table.count())).isEqualTo(before);
    }
  }

  @Test
  void autovacuumRemovesEntriesBeforeTheirRowIdsAreReused() {
    String build = table.build();
    db.execute(
        "ALTER TABLE t SET (autovacuum_vacuum_threshold = 1, autovacuum_vacuum_scale_factor = 0)",
        "DELETE FROM t WHERE id % 2 = 0",
        "SELECT pg_stat_force_next_flush()",
        "ALTER SYSTEM SET autovacuum_naptime = 1",
        "SELECT pg_reload_conf()");
    try {
      String rows = db.value("SELECT count(*) FROM t");
      patiently().until(() -> table.status("entries").equals(rows));
    } finally {
      db.execute("ALTER SYSTEM RESET autovacuum_naptime", "SELECT pg_reload_conf()");
    }
    table.insert(600);
    table.assertRight();
    assertThat(table.build()).isEqualTo(build);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void theConcurrentFormsMissNoWriteBesideThem(String kind) {
    IndexedTable busy = new IndexedTable(db, "t", kind);
    AtomicBoolean done = new AtomicBoolean();
    AtomicInteger rounds = new AtomicInteger();
    try (Database writer = db.newSession()) {
      CompletableFuture<Void> writing =
          CompletableFuture.runAsync(
              () -> {
                for (; !done.get(); rounds.incrementAndGet()) {
                  busy.in(writer).write();
                }
              });
      try {
        patiently().until(() -> rounds.get() > 0 || writing.isDone());
        db.execute("DROP INDEX CONCURRENTLY t_index");
        for (String ddl :
            List.of(
                busy.indexDefinition("CONCURRENTLY"),
                "REINDEX INDEX CONCURRENTLY t_index",
                "REINDEX TABLE CONCURRENTLY t")) {
          db.execute(ddl, "BEGIN ISOLATION LEVEL REPEATABLE READ");
          busy.assertRight();
          db.execute("SELECT lsi_verify('t_index')", "COMMIT");
        }
      } finally {
        done.set(true);
        writing.join();
      }
    }
    db.execute("VACUUM t");
    busy.assertRight();
  }

  @Test
  void aFailedConcurrentBuildHarmsNothing() {
    db.error("CREATE INDEX CONCURRENTLY failed ON t USING lisa (point(1 / (id - id), 0))");
    table.write();
    db.execute("VACUUM t");
    table.assertRight();
    assertThat(db.value("SELECT state FROM lsi_indexes WHERE index_name = 'failed'"))
        .isEqualTo("needs_rebuild");
    db.execute("DROP INDEX failed");
  }

  @Test
  void renamingKeepsTheBuild() {
    String build = table.build();
    String rename =
        "ALTER TABLE t RENAME TO renamed; ALTER INDEX t_index RENAME TO renamed_index;"
            + " ALTER TABLE renamed RENAME name TO label";
    IndexedTable renamed = new IndexedTable(db, "renamed", "lisa");
    db.execute("BEGIN", rename);
    renamed.assertRight();
    db.execute("ROLLBACK");
    table.assertRight();
    db.execute(rename);
    renamed.write();
    renamed.assertRight();
    assertThat(renamed.build()).isEqualTo(build);
  }

  @Test
  void filesOutliveADropOrARebuildUntilItCommits() {
    Path indexes = Sandbox.shared().directory().resolve("indexes");
    String build = table.build();
    try (Database other = db.newSession()) {
      IndexedTable bystander = IndexedTable.create(other, "bystander");
      for (String ddl : List.of("DROP TABLE t", "TRUNCATE t")) {
        db.execute("BEGIN", ddl);
        // Two catch-ups in this database have a sweep between them.
        for (int visit = 0; visit < 2; visit++) {
          bystander.insert(1);
          patiently().until(() -> bystander.status("pending").equals("0"));
        }
        db.execute("ROLLBACK");
        table.assertRight();
        assertThat(table.build()).isEqualTo(build);
      }
      other.execute("DROP TABLE bystander");
    }
    db.execute("DROP TABLE t");
    patiently().until(() -> Files.notExists(indexes.resolve(build)));
  }

  @Test
  void aTemporaryTableNeedsNoUpkeep() {
    IndexedTable scratch = new IndexedTable(db, "scratch", "lisa").createAs("TEMP TABLE", "");
    scratch.write();
    scratch.assertRight();
    scratch.insert(3000);
    db.execute("BEGIN", "TRUNCATE scratch", "ROLLBACK", "VACUUM scratch");
    scratch.write();
    scratch.assertRight();

    Path files = Sandbox.shared().directory().resolve("indexes").resolve(scratch.build());
    assertThat(files).exists();
    db.close();
    patiently().until(() -> Files.notExists(files));
  }

  @Test
  void onCommitDeleteRowsEmptiesTheIndex() {
    IndexedTable scratch =
        new IndexedTable(db, "scratch", "lisa").createAs("TEMP TABLE", "ON COMMIT DELETE ROWS");
    for (int rows : new int[] {900, 40, 900}) {
      db.execute("BEGIN");
      scratch.insert(rows);
      scratch.assertRight();
      db.execute("COMMIT");
      assertThat(db.value(scratch.count())).isEqualTo("0");
    }
  }

  @Test
  void aMaterializedViewFollowsItsRefreshes() {
    String query = "SELECT id FROM lisa_range_rows(NULL::m, " + IndexedTable.WINDOW + ")";
    String oracle = "SELECT id FROM m WHERE point(x, y) <@ " + IndexedTable.WINDOW;
    db.execute(
        "CREATE MATERIALIZED VIEW m AS SELECT id, at[0] AS x, at[1] AS y FROM t WITH NO DATA",
        "CREATE UNIQUE INDEX ON m (id)",
        "CREATE INDEX ON m USING lisa (point(x, y))");
    assertThat(db.error(query).getMessage()).contains("has not been populated");
    for (String refresh :
        List.of(
            "REFRESH MATERIALIZED VIEW m",
            "REFRESH MATERIALIZED VIEW CONCURRENTLY m",
            "BEGIN; REFRESH MATERIALIZED VIEW m; ROLLBACK",
            "BEGIN; REFRESH MATERIALIZED VIEW CONCURRENTLY m; ROLLBACK")) {
      table.write();
      db.execute(refresh, "VACUUM m");
      assertThat(db.assertSameAsSequentialScan(query, oracle)).isPositive();
    }
  }
}
