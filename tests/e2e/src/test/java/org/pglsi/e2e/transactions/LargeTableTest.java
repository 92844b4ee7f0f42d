package org.pglsi.e2e.transactions;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.DatabaseTest;

/**
 * A table with a row on each page: it has two pages of visibility map, and its rows are prefetched.
 */
class LargeTableTest extends DatabaseTest {
  private static final String AREA = "box '(0,0),(900,900)'";

  @Test
  void seesADeleteOnAnyPageOfTheMap() {
    db.execute(
        "CREATE UNLOGGED TABLE wide (id int PRIMARY KEY, at point, pad char(900))"
            + " WITH (fillfactor = 10, autovacuum_enabled = off)",
        "ALTER TABLE wide ALTER pad SET STORAGE plain",
        "INSERT INTO wide SELECT i, point(i % 200, i % 199), '' FROM generate_series(0, 32709) i",
        "CREATE INDEX ON wide USING sprig (at)",
        "VACUUM ANALYZE wide");
    assertThat(db.value("SELECT relpages FROM pg_class WHERE relname = 'wide'")).isEqualTo("32710");
    String count = "SELECT sprig_count('wide', " + AREA + ")";
    int rows = 32_710;
    // The first and the last page under each page of the map, and under a word of it.
    for (int page : new int[] {0, 31, 32_671, 32_672, 32_703, 32_704, 32_709}) {
      assertThat(db.value(count)).isEqualTo(Integer.toString(rows));
      db.execute("DELETE FROM wide WHERE id = " + page);
      assertThat(db.value(count)).isEqualTo(Integer.toString(--rows));
      db.execute("VACUUM (INDEX_CLEANUP on, TRUNCATE off) wide");
    }

    String window = "SELECT id FROM wide WHERE at <@ box '(0,0),(40,40)'";
    db.assertSameAsSequentialScan(
        "SELECT id FROM sprig_range('wide', box '(0,0),(40,40)')", window);
    db.execute("SET enable_bitmapscan = off");
    db.assertPlanContains(window, "Index Scan using wide_at_idx");
    assertThat(db.assertSameAsSequentialScan(window, window)).isGreaterThan(500);
    db.execute("DROP TABLE wide");
  }
}
