package org.pglsi.e2e.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.WINDOW;

import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.IndexedTable;

/** A policy that the planner does not see must not run in parallel mode if it is unsafe there. */
class ParallelPoliciesTest extends DatabaseTest {
  @BeforeAll
  void createTables() {
    IndexedTable.create(db, "t");
    db.execute(
        """
        CREATE ROLE parallel_reader;
        CREATE TABLE other AS SELECT generate_series(1, 2000) AS id;
        CREATE FOREIGN TABLE f (id int, at point) SERVER lsi OPTIONS (index_name 't_index');
        CREATE FUNCTION admits(id int) RETURNS boolean LANGUAGE plpgsql AS $$
        BEGIN
          PERFORM set_config('application_name', 'policy', true);
          RETURN id % 3 = 0;
        END $$;
        CREATE POLICY p ON t USING (true);
        ALTER TABLE t ENABLE ROW LEVEL SECURITY;
        GRANT SELECT ON t, f, other TO parallel_reader;
        ANALYZE other""");
  }

  /** A new one each time: its first statement is planned before the library is loaded. */
  private Database reader() {
    Database reader = db.newSession();
    reader.execute(
        """
        SET ROLE parallel_reader; SET jit = off; SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
        SET min_parallel_table_scan_size = 0""");
    return reader;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT id FROM lisa_range('t', $window)",
        "SELECT id FROM lisa_range_rows(NULL::t, $window)",
        "SELECT id FROM lisa_knn('t', point '(0,0)', 1000) WHERE point(x, y) <@ $window",
        "SELECT id FROM f WHERE at <@ $window",
        "SELECT lisa_count('t', $window) AS id OFFSET 0",
        "SELECT count(*) AS id FROM f WHERE at <@ $window"
      })
  void workersRunUnlessAPolicyIsUnsafe(String source) {
    String join = "SELECT id FROM (%s) s JOIN (SELECT id FROM other GROUP BY id) o USING (id)";
    String query = join.formatted(source.replace("$window", WINDOW));
    String oracle =
        "SELECT %s FROM t WHERE at <@ %s"
            .formatted(source.contains("count") ? "count(*)" : "id", WINDOW);

    db.execute("ALTER POLICY p ON t USING (admits(id))");
    try (Database reader = reader()) {
      assertThat(reader.rows(query))
          .isNotEmpty()
          .containsExactlyInAnyOrderElementsOf(reader.sequentialScan(oracle));
      reader.assertPlanContains(query, "Gather");
    }

    db.execute("ALTER POLICY p ON t USING (id % 3 = 0)");
    try (Database reader = reader()) {
      assertThat(String.join("\n", reader.rows("EXPLAIN ANALYZE " + query)))
          .containsPattern("Workers Launched: [1-9]");
    }
  }
}
