package org.pglsi.e2e.access;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.WINDOW;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.IndexedTable;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.testing.Seeds;
import org.postgresql.util.ServerErrorMessage;

/** Who can reach the sidecar's files, and how much one session can hold. */
class ResourcesTest extends DatabaseTest {
  private static final int MAX_CURSORS = 4096;

  private IndexedTable table;

  @BeforeAll
  void createTable() {
    table = IndexedTable.create(db, "t");
    db.execute(
        "CREATE FOREIGN TABLE f (at point) SERVER lsi OPTIONS (index_name 't_index')", "VACUUM t");
  }

  @Test
  void onlyTheServersAccountReachesTheSocketAndTheFiles() throws IOException {
    Path sandbox = Sandbox.shared().directory();
    Path indexes = sandbox.resolve("indexes");
    for (Path directory :
        List.of(sandbox.resolve("pgdata/global"), indexes, indexes.resolve(table.build()))) {
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(directory)))
          .isEqualTo("rwx------");
      assertThat(Files.getOwner(directory)).isEqualTo(Files.getOwner(sandbox.resolve("pgdata")));
    }
  }

  @Test
  void theSharedMemoryLosesItsNameOnceItIsMapped() {
    table.assertRight();
    assertThat(db.value("SELECT pg_read_file('/proc/self/maps')").lines())
        .filteredOn(line -> line.contains(".rings"))
        .singleElement()
        .asString()
        .endsWith("(deleted)");
  }

  private static String openCursors(int count) {
    return """
        DO $$
        DECLARE nearest refcursor; found_id int;
        BEGIN
          FOR i IN 1..%d LOOP
            nearest := NULL;
            OPEN nearest FOR SELECT id FROM t ORDER BY at <-> point '(0,0)';
            FETCH nearest INTO found_id;
          END LOOP;
        END $$
        """
        .formatted(count);
  }

  @Test
  void theCursorLimitIsAnErrorThatFreesEveryNumber() {
    db.execute("SET enable_sort = off");
    ServerErrorMessage error = db.error(openCursors(MAX_CURSORS + 1));
    assertThat(error.getSQLState()).isEqualTo("54000");
    assertThat(error.getMessage()).contains("at most " + MAX_CURSORS);

    db.execute(
        """
        DO $$ BEGIN
          PERFORM 1 / (id - id) FROM t ORDER BY at <-> point '(0,0)';
        EXCEPTION WHEN division_by_zero THEN END $$
        """,
        openCursors(MAX_CURSORS),
        "RESET enable_sort");
    table.assertRight();
  }

  private static String union(int arms, String arm) {
    return IntStream.range(0, arms)
        .mapToObj(i -> "(" + arm.replace("$i", Integer.toString(i)) + ")")
        .collect(joining(" UNION ALL "));
  }

  @Test
  void aFinishedScanHoldsNoPlace() {
    db.execute("BEGIN", "SET LOCAL enable_seqscan = off", openCursors(MAX_CURSORS - 1));
    for (String arm : List.of("SELECT id FROM t WHERE at <@ " + WINDOW, "SELECT count(*) FROM f")) {
      for (int i = 0; i < 2; i++) {
        db.execute("DECLARE \"%d %s\" CURSOR FOR %s".formatted(i, arm, union(3, arm)));
        assertThat(db.rows("FETCH ALL \"%d %s\"".formatted(i, arm)))
            .hasSameSizeAs(db.sequentialScan(union(3, arm.replace("FROM f", "FROM t"))));
      }
    }
  }

  /** With two places left, the partitions' scans take them from each other at every batch. */
  @Test
  void unfinishedScansOfOneStatementShareThePlaces() {
    db.execute(
        """
        CREATE TABLE parted (id int, at point) PARTITION BY HASH (id);
        CREATE FOREIGN TABLE fp (id int, at point) SERVER lsi OPTIONS (index_name 'parted_index')""");
    for (int i = 0; i < 5; i++) {
      db.execute(
          "CREATE TABLE part%1$d PARTITION OF parted FOR VALUES WITH (MODULUS 5, REMAINDER %1$d)"
              .formatted(i));
    }
    String fill =
        "INSERT INTO parted SELECT i, point(random(), random()) FROM generate_series(%s) i";
    db.execute(
        Seeds.setseed(0.5),
        fill.formatted("1, 4000"),
        "CREATE INDEX parted_index ON parted USING lisa (at) INCLUDE (id)",
        "BEGIN",
        fill.formatted("4001, 4500"),
        "SET LOCAL enable_sort = off",
        "SET LOCAL jit = off",
        "SET LOCAL max_parallel_workers_per_gather = 0",
        openCursors(MAX_CURSORS - 2));
    for (String arm :
        List.of(
            "SELECT id, at FROM %s ORDER BY at <-> point($i, 0) LIMIT 3",
            "SELECT id, at FROM %s ORDER BY at <-> point($i, 0)")) {
      String query = union(4, arm);
      String oracle = query.replace("%s", "parted");
      db.assertPlanContains(oracle, "Merge Append");
      db.assertSameOrderAsSequentialScan(oracle, oracle);
      db.assertSameOrderAsSequentialScan(query.replace("%s", "fp"), oracle);
    }
  }

  @AfterEach
  void endTransaction() {
    db.execute("ROLLBACK");
  }

  @Test
  void aRequestPastTheFrameSizeIsRefused() {
    ServerErrorMessage error =
        db.error("CREATE INDEX ON t USING lisa (at) WITH (a = '" + "x".repeat(140_000) + "')");
    assertThat(error.getSQLState()).isEqualTo("54000");
    table.assertRight();
  }
}
