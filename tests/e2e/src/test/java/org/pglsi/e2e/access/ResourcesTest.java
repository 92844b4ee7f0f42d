package org.pglsi.e2e.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.IndexedTable;
import org.pglsi.e2e.harness.Sandbox;
import org.postgresql.util.ServerErrorMessage;

/** Who can reach the sidecar's files, and how much one session can hold. */
class ResourcesTest extends DatabaseTest {
  private static final int MAX_CURSORS = 4096;

  private IndexedTable table;

  @BeforeAll
  void createTable() {
    table = IndexedTable.create(db, "t");
  }

  @Test
  void onlyTheServersAccountReachesTheSocketAndTheFiles() throws IOException {
    Path sandbox = Sandbox.shared().directory();
    Path indexes = sandbox.resolve("indexes");
    for (Path directory :
        List.of(sandbox.resolve("pgdata/pgsql_tmp.lsi"), indexes, indexes.resolve(table.build()))) {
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

  @Test
  void aRequestPastTheFrameSizeIsRefused() {
    ServerErrorMessage error =
        db.error("CREATE INDEX ON t USING lisa (at) WITH (a = '" + "x".repeat(140_000) + "')");
    assertThat(error.getSQLState()).isEqualTo("54000");
    table.assertRight();
  }
}
