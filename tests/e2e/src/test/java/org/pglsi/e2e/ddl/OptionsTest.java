package org.pglsi.e2e.ddl;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.IndexedTable;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;
import org.postgresql.util.ServerErrorMessage;

/** A wrong option is refused where it is given, and does no harm where it is stored. */
class OptionsTest extends DatabaseTest {
  private IndexedTable table;

  @BeforeEach
  void createTables() {
    table = IndexedTable.create(db, "t");
    db.execute(
        "CREATE TABLE parent (id int, at point) PARTITION BY LIST (id)",
        "ALTER INDEX t_index SET (page_capacity = 8)");
  }

  @AfterEach
  void dropTables() {
    db.execute("DROP TABLE t, parent");
  }

  private void assertRefused(String statement, String... parts) {
    ServerErrorMessage error = db.error(statement);
    assertThat(error.getSQLState()).as(statement).isEqualTo("22023");
    assertThat(error.getMessage()).contains(parts);
  }

  /** The session looks for the sidecar where none is. */
  private void withoutSidecar(String statement) {
    db.execute("SET lsi.socket = 'absent'", statement, "RESET lsi.socket");
  }

  @Test
  void aWrongOptionIsRefusedWithTheRightOnes() {
    db.close();
    assertRefused("ALTER INDEX t_index SET (fillfactor = 90)", "fillfactor", "partitioning");
    assertRefused("ALTER INDEX t_index SET (curve = z)", "lisa has no option", "page_capacity");
    assertRefused("ALTER TABLE t_index SET (page_capacity = 1)", "integers from 4");
    assertRefused("CREATE INDEX ON parent USING rsmi (at) WITH (curve = s)", "hilbert, z");
    assertRefused("CREATE INDEX CONCURRENTLY ON t USING ifx (at) WITH (fillfactor = 90)", "tree");
    assertThat(db.rows("SELECT reloptions FROM pg_class, lsi_catalog WHERE oid = index_oid"))
        .containsExactly("{page_capacity=8}");
  }

  @Test
  void aStoredWrongOptionIsIgnored(@TempDir Path directory) {
    String models = "SELECT model_bytes FROM lsi_index_status('t_index')";
    db.execute("REINDEX INDEX t_index");
    String withSmallPages = db.value(models);
    withoutSidecar("ALTER INDEX t_index SET (fillfactor = 90, partitioning = best)");
    withoutSidecar("CREATE INDEX ON parent USING lisa (at) WITH (fillfactor = 90)");
    assertThat(db.psql("-c", "REINDEX INDEX t_index").err())
        .contains("\"fillfactor\" of index \"t_index\" is ignored", "RESET (partitioning)");
    assertThat(db.value(models)).as("the right option still counts").isEqualTo(withSmallPages);

    for (String statement :
        List.of(
            "VACUUM FULL t",
            "REINDEX INDEX CONCURRENTLY t_index",
            "ALTER TABLE t ALTER id TYPE bigint",
            "ALTER INDEX t_index SET (cell_pages = 3)",
            "ALTER INDEX t_index RESET (partitioning)",
            "CREATE TABLE child PARTITION OF parent DEFAULT",
            "TRUNCATE t")) {
      db.execute(statement);
      table.insert(50);
      table.assertRight();
    }
    assertRefused("ALTER INDEX t_index SET (fillfactor = 80)", "fillfactor");

    withoutSidecar("REINDEX INDEX t_index");
    table.awaitRebuildOf("00000000-0000-0000-0000-000000000000");

    Path dump = directory.resolve("dump.sql");
    Program.postgres("pg_dump", "-f", dump).in(db.environment()).run().succeeds();
    try (Database restored = Sandbox.shared().newEmptyDatabase()) {
      restored.psql("-f", dump).succeeds();
      table.in(restored).assertRight();
    }
  }
}
