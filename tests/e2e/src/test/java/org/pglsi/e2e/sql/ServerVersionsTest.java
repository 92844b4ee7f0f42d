package org.pglsi.e2e.sql;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.e2e.harness.DatabaseTest;

/** What the major versions of PostgreSQL do in different ways comes out alike. */
class ServerVersionsTest extends DatabaseTest {
  @AfterEach
  void reset() {
    db.execute("RESET ALL", "DROP TABLE IF EXISTS t CASCADE");
  }

  /** From 18 on such a column is virtual by default, and the stored row lacks its value. */
  @Test
  void generatedColumnsHaveTheirValues() {
    boolean canBeVirtual = Integer.parseInt(db.value("SHOW server_version_num")) >= 180_000;
    db.execute(
        "CREATE TABLE t (n int, at point, twice int GENERATED ALWAYS AS (2 * n) %s) PARTITION BY RANGE (n)"
            .formatted(canBeVirtual ? "VIRTUAL" : "STORED"),
        "CREATE TABLE t_all PARTITION OF t DEFAULT",
        "INSERT INTO t SELECT i, point(i, i) FROM generate_series(1, 9) i",
        "CREATE INDEX t_at ON t USING lisa (at)",
        "CREATE FOREIGN TABLE t_ft (at point, twice int) SERVER lsi OPTIONS (index_name 't_at')");
    assertThat(db.rows("SELECT * FROM lisa_knn_rows(NULL::t, point(0, 0), 2)"))
        .containsExactly("1|(1,1)|2", "2|(2,2)|4");
    assertThat(db.rows("SELECT twice FROM t_ft WHERE at <@ box '(3,3),(4,4)' AND twice > 6"))
        .containsExactly("8");
  }

  /** On 18 a disabled scan loses to any other, whatever that costs. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT count(*) FROM t WHERE n > 0",
        "SELECT n FROM t WHERE n > 0 ORDER BY at <-> point(0, 0), at <-> point(9, 9)"
      })
  void aScanThatCannotRunLosesToADisabledOne(String query) {
    db.execute(
        "CREATE TABLE t AS SELECT i AS n, point(i, i) AS at FROM generate_series(1, 999) i",
        "CREATE INDEX t_at ON t USING lisa (at) INCLUDE (n) WHERE n > 0",
        "VACUUM ANALYZE t",
        "SET enable_seqscan = off; SET enable_sort = off; SET enable_incremental_sort = off");
    assertThat(db.plan(query)).doesNotContain("Bitmap").doesNotContainPattern("Order By: .* AND ");
    assertThat(db.rows(query)).isNotEmpty();

    db.execute("SET lsi.socket = 'absent'");
    db.assertPlanContains(query, "Seq Scan");
    db.assertPlanContains("SELECT n FROM t WHERE n > 0 AND at <@ box '(1,1),(2,2)'", "Seq Scan");
  }
}
