package org.pglsi.e2e.transactions;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.IndexedTable;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.e2e.harness.Program;

/** While workers vacuum a table's B-trees, the leader vacuums its learned indexes. */
class ParallelVacuumTest extends DatabaseTest {
  @Test
  void everyKindLosesItsDeadRows() {
    IndexedTable table = IndexedTable.create(db, "t");
    db.execute(
        "ALTER TABLE t SET (autovacuum_enabled = off)",
        "DROP INDEX " + table.index(),
        "CREATE INDEX ON t (name)",
        "CREATE INDEX ON t ((at[0]))");
    List<String> kinds = Kinds.all();
    kinds.forEach(kind -> db.execute("CREATE INDEX %1$s ON t USING %1$s (at)".formatted(kind)));

    for (int round = 0; round < 2; round++) {
      // No snapshot can keep these from the VACUUM.
      db.execute("BEGIN");
      table.insert(700);
      db.execute("ROLLBACK");
      Program.Result vacuum =
          db.psql(
              "--command=SET min_parallel_index_scan_size = 0",
              "--command=VACUUM (VERBOSE, PARALLEL 2, INDEX_CLEANUP on, TRUNCATE off) t");
      vacuum.succeeds();
      assertThat(vacuum.err())
          .containsPattern("launched [12] parallel vacuum workers? for index vacuuming");

      // These take over the dead rows' ids, so an entry left behind would show.
      table.insert(700);
      kinds.forEach(this::assertHoldsJustTheTable);
    }
  }

  private void assertHoldsJustTheTable(String kind) {
    db.assertSameAsSequentialScan(
        "SELECT * FROM %s_range('t', %s)".formatted(kind, IndexedTable.EVERYWHERE),
        "SELECT id, at[0], at[1] FROM t");
    String rows = db.value("SELECT count(*) FROM t");
    db.execute("SELECT lsi_catch_up('%s', true)".formatted(kind));
    assertThat(db.value("SELECT state, entries FROM lsi_index_status('%s')".formatted(kind)))
        .isEqualTo("ready|" + rows);
    assertThat(db.value("SELECT lsi_verify('%s')".formatted(kind))).isEqualTo(rows);
  }
}
