package org.pglsi.e2e.compare;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Kinds;

/** The SQL under the command's options: sketches, own queries and missing indexes. */
class ComparePartsTest extends DatabaseTest {
  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void everyPartOfASketchCoversTheRows(String kind) {
    Tables.create(db, kind, kind);
    assertThat(
            db.rows(
                """
                WITH s AS (SELECT * FROM lsi_sketch('%1$s_%1$s'))
                SELECT count(*) FILTER (WHERE NOT EXISTS (
                  SELECT FROM s WHERE s.part = p.part
                  AND (location <@ area OR location <-> center(disc) <= radius(disc) + 1e-12)))
                FROM (SELECT DISTINCT part FROM s) p, %1$s GROUP BY p.part"""
                    .formatted(kind)))
        .containsOnly("0");
    assertThat(
            db.value(
                "SELECT count(*) > 2 AND min(coalesce(area(area), area(disc))) < 0.5"
                    + " FROM lsi_sketch('%1$s_%1$s')".formatted(kind)))
        .isEqualTo("t");
  }

  @Test
  void aSketchNeedsTheRightToReadTheWholeTable() {
    Tables.create(db, "guarded", "lisa", "gist");
    String role = db.name() + "_viewer";
    String sketch = "SELECT count(*) > 0 FROM lsi_sketch('guarded_lisa')";
    String asRole = "SET LOCAL ROLE " + role + "; " + sketch;
    db.execute("CREATE ROLE " + role, "GRANT SELECT (location) ON guarded TO " + role);
    assertThat(db.error(asRole).getSQLState()).isEqualTo("42501");
    db.execute("GRANT SELECT ON guarded TO " + role, asRole);
    db.execute("ALTER TABLE guarded ENABLE ROW LEVEL SECURITY");
    assertThat(db.error(asRole).getSQLState()).isEqualTo("42501");
    assertThat(db.error("SELECT lsi_sketch('guarded_gist')").getMessage())
        .contains("not a learned index");
  }

  @Test
  void ownQueriesExposeAWrongIndexAndAWrongPlan() {
    Tables.createWithWrongIndex(db, "moved", "lisa", "gist");
    db.execute("CREATE INDEX moved_other ON moved USING rsmi (location)");
    String window = "SELECT id FROM moved WHERE moved_key(location) <@ box '(0,%s),(.1,%s)'";
    String[] queries = {
      window.formatted(0, 0.5), window.formatted(0.8, 1), "SELECT * FROM moved WHERE id = 1"
    };
    assertThat(
            db.rows(
                "SELECT n, index_name, agrees, micros > 0 FROM lsi_compare_own('moved', ?, 2, 1, 0)",
                (Object) queries))
        .containsExactlyInAnyOrder(
            "1|moved_fresh|t|t",
            "1|moved_stale|t|t",
            "2|moved_fresh|t|t",
            "2|moved_stale|f|t",
            "3|moved_fresh|null|null",
            "3|moved_stale|null|null",
            "3|moved_other|null|null");
  }

  @Test
  void ownQueriesCannotWrite() {
    Tables.create(db, "kept", "gist");
    db.execute("CREATE SEQUENCE counter");
    String own = "SELECT note FROM lsi_compare_own('kept', ARRAY[$q$%s$q$])";
    for (String write :
        List.of(
            "DELETE FROM kept",
            "WITH d AS (DELETE FROM kept RETURNING id) TABLE d",
            "SELECT id FROM kept FOR UPDATE")) {
      assertThat(db.error(own.formatted(write)).getMessage()).startsWith("cannot run query 1");
    }
    assertThat(
            db.value(
                own.formatted(
                    "SELECT nextval('counter') FROM kept WHERE location <@ box '(0,0),(1,1)'")))
        .contains("read-only transaction");
    assertThat(db.value("SELECT count(*), nextval('counter') FROM kept")).isEqualTo("3000|1");
  }

  @Test
  void missingIndexesAreLikeThoseThatExist() {
    String missing = "SELECT statement FROM lsi_compare_missing('trips', %s)";
    db.execute(
        "CREATE TABLE trips (id int PRIMARY KEY, fare real, note text, a point, \"B\" point)",
        "CREATE TABLE trips_gist ()");
    assertThat(db.error(missing.formatted("NULL")).getHint()).contains("--column");
    assertThat(db.error(missing.formatted("'note'")).getHint()).contains("a, \"B\"");
    assertThat(db.rows(missing.formatted("'B'")))
        .hasSize(6)
        .contains("CREATE INDEX trips_gist_2 ON trips USING gist ((\"B\")) INCLUDE (id)");
    db.execute("CREATE INDEX ON trips USING gist (a) INCLUDE (fare, note)");
    assertThat(db.rows(missing.formatted("NULL")))
        .hasSize(5)
        .allMatch(statement -> statement.endsWith("((a)) INCLUDE (fare)"));
  }
}
