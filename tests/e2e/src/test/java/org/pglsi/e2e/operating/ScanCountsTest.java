package org.pglsi.e2e.operating;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.DatabaseTest;

/** idx_scan, idx_tup_read and idx_tup_fetch, by every route to an index. */
class ScanCountsTest extends DatabaseTest {
  /** It holds 15,000 of the rows, which take several batches. */
  private static final String WINDOW = "box '(1,1),(15000,15000)'";

  private static final String ROWS =
      "SELECT i AS id, point(i, i) AS at, 'x' AS name FROM generate_series(1, 20000) i";

  @BeforeAll
  void createTables() {
    db.execute(
        "CREATE TABLE spots (id int PRIMARY KEY, at point, name text)",
        "CREATE TABLE fresh (LIKE spots) WITH (autovacuum_enabled = off)",
        "CREATE TABLE parted (LIKE spots) PARTITION BY RANGE (id)",
        "CREATE TABLE low PARTITION OF parted FOR VALUES FROM (1) TO (10001)",
        "CREATE TABLE high PARTITION OF parted DEFAULT");
    for (String table : List.of("spots", "fresh", "parted")) {
      db.execute(
          "INSERT INTO " + table + " " + ROWS,
          "CREATE INDEX %1$s_index ON %1$s USING lisa (at) INCLUDE (id)".formatted(table));
    }
    db.execute(
        "DELETE FROM fresh WHERE id <= 100",
        "CREATE SCHEMA learned",
        "IMPORT FOREIGN SCHEMA public LIMIT TO (spots_index) FROM SERVER lsi INTO learned");
    db.vacuumUntilAllVisible("spots");
  }

  @AfterEach
  void reset() {
    db.execute("RESET ALL");
  }

  /** What a query adds to the counts of an index: scans, entries and table rows. */
  private String counted(String index, String query) {
    db.execute("SELECT pg_stat_force_next_flush()", "SELECT pg_stat_reset()");
    db.execute(query, "SELECT pg_stat_force_next_flush()");
    return db.value(
        "SELECT idx_scan, idx_tup_read, idx_tup_fetch FROM pg_stat_user_indexes"
            + " WHERE indexrelname = ?",
        index);
  }

  private String counted(String query) {
    return counted("spots_index", query);
  }

  @Test
  void plainSqlIsCountedOnce() {
    String ids = "SELECT id FROM spots WHERE at <@ " + WINDOW;
    String names = "SELECT name FROM spots WHERE at <@ " + WINDOW;
    db.execute("SET enable_seqscan = off", "SET enable_bitmapscan = off");
    db.assertPlanContains(ids, "Index Only Scan");
    assertThat(counted(ids)).isEqualTo("1|15000|0");
    assertThat(counted(names)).isEqualTo("1|15000|15000");
    assertThat(counted("SELECT name FROM spots ORDER BY at <-> point(0, 0) LIMIT 7"))
        .isEqualTo("1|7|7");
    db.execute("SET enable_bitmapscan = on", "SET enable_indexscan = off");
    assertThat(counted(names)).isEqualTo("1|15000|0");
  }

  @Test
  void functionsCountAsPlainSqlDoes() {
    assertThat(counted("SELECT * FROM lisa_range('spots', " + WINDOW + ")")).isEqualTo("1|15000|0");
    assertThat(counted("SELECT lisa_count('spots', " + WINDOW + ")")).isEqualTo("1|15000|0");
    assertThat(counted("SELECT * FROM lisa_range_rows(NULL::spots, " + WINDOW + ")"))
        .isEqualTo("1|15000|15000");
    assertThat(counted("SELECT * FROM generate_series(1, 3) i, lisa_knn('spots', point(i, 0), 7)"))
        .isEqualTo("3|21|0");
  }

  @Test
  void foreignTablesCountAsPlainSqlDoes() {
    String from = " FROM learned.spots_index WHERE at <@ " + WINDOW;
    assertThat(counted("SELECT id" + from)).isEqualTo("1|15000|0");
    assertThat(counted("SELECT count(*)" + from)).isEqualTo("1|15000|0");
    assertThat(counted("SELECT name" + from)).isEqualTo("1|15000|15000");
    assertThat(
            counted(
                "SELECT * FROM generate_series(1, 3) i, LATERAL (SELECT name FROM"
                    + " learned.spots_index ORDER BY at <-> point(i, 0) LIMIT 7) nearest"))
        .isEqualTo("3|21|21");
  }

  @Test
  void deadRowsAreReadButNotFetched() {
    assertThat(counted("fresh_index", "SELECT lisa_count('fresh', " + WINDOW + ")"))
        .isEqualTo("1|15000|14900");
    assertThat(counted("fresh_index", "SELECT * FROM lisa_range('fresh', " + WINDOW + ")"))
        .isEqualTo("1|15000|14900");
  }

  @Test
  void eachPartitionCountsItsOwn() {
    String query = "SELECT * FROM lisa_range_rows(NULL::parted, " + WINDOW + ")";
    assertThat(counted("low_at_id_idx", query)).isEqualTo("1|10000|10000");
    assertThat(counted("high_at_id_idx", query)).isEqualTo("1|5000|5000");
  }
}
