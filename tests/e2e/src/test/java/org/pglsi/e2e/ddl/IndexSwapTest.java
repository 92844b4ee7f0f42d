package org.pglsi.e2e.ddl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.WINDOW;
import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.IndexedTable;

/** A reader sees one index across the swap in REINDEX CONCURRENTLY. */
class IndexSwapTest extends DatabaseTest {
  private static final String ORACLE = "SELECT id FROM t WHERE at <@ " + WINDOW;

  /** A session hears of catalog changes when it takes a lock, so with these it hears of none. */
  private static final String LOCK_CATALOGS =
      """
      DO $$
      DECLARE catalog regclass;
      BEGIN
        FOR catalog IN SELECT oid FROM pg_class
                       WHERE relnamespace = 'pg_catalog'::regnamespace AND relkind = 'r' LOOP
          EXECUTE format('SELECT FROM %s LIMIT 1', catalog);
        END LOOP;
      END $$""";

  @BeforeEach
  void createTables() {
    IndexedTable.create(db, "t");
    db.execute(
        """
        ALTER TABLE t ALTER id DROP IDENTITY; -- From PostgreSQL 17 on, a partition has none of its own.
        CREATE TABLE parent (LIKE t, PRIMARY KEY (id)) PARTITION BY RANGE (id);
        ALTER TABLE parent ATTACH PARTITION t DEFAULT;
        CREATE INDEX ON parent USING lisa (at) INCLUDE (id);
        CREATE FOREIGN TABLE f (id int, at point) SERVER lsi OPTIONS (index_name 't_index')""");
  }

  @AfterEach
  void dropTables() {
    db.execute("DROP TABLE parent", "DROP FOREIGN TABLE f");
  }

  private void awaitBlocked(String pid, Database by) {
    String blocker = by.value("SELECT pg_backend_pid()");
    patiently()
        .until(
            () -> db.value("SELECT ?::int = ANY (pg_blocking_pids(?::int))", blocker, pid),
            "t"::equals);
  }

  /** The reader has cached one of the two indexes before the swap, and loads the other after it. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          t_index | t_index       | lisa_range('t', $window)
          t_index | t_index_ccnew | lisa_range('t', $window)
          t_index | t_index_ccnew | lisa_range('t_index', $window)
          t_index | t_index_ccnew | f WHERE at <@ $window
          t_index | t_index       | lisa_range('parent', $window)
          t_index | t_index_ccnew | lisa_range('parent', $window)
          t_pkey  | t_pkey_ccnew  | lisa_range('t', $window)
          """)
  void cachesFromBothSidesOfTheSwapDoNotMislead(String index, String cached, String source) {
    List<String> expected = db.sequentialScan(ORACLE);
    try (Database old = db.newSession();
        Database builder = db.newSession();
        Database reader = db.newSession()) {
      String pid = builder.value("SELECT pg_backend_pid()");
      old.execute("BEGIN ISOLATION LEVEL REPEATABLE READ", "SELECT");
      CompletableFuture<Void> rebuild =
          CompletableFuture.runAsync(() -> builder.execute("REINDEX INDEX CONCURRENTLY " + index));
      awaitBlocked(pid, old);

      reader.execute(
          "SELECT lsi_pages_read()",
          "BEGIN",
          LOCK_CATALOGS,
          "LOCK parent IN ACCESS SHARE MODE",
          "SELECT pg_index_column_has_property('%s', 1, 'asc')".formatted(cached),
          "PREPARE reading AS SELECT id FROM " + source.replace("$window", WINDOW));
      if (source.startsWith("f ")) {
        reader.execute("SELECT 't_index'::regclass");
      }
      if (source.contains("parent")) {
        reader.execute("SELECT pg_relation_size('parent_at_id_idx')", "EXPLAIN TABLE ONLY parent");
      }
      if (index.equals("t_pkey")) {
        reader.execute("SELECT lisa_count('parent', " + WINDOW + ")");
      }
      old.execute("COMMIT");
      awaitBlocked(pid, reader);
      try {
        assertThat(reader.rows("EXECUTE reading")).containsExactlyInAnyOrderElementsOf(expected);
      } finally {
        reader.execute("ROLLBACK");
        rebuild.join();
      }
    }
  }

  /** The name becomes a number when the statement is parsed, and the call comes after the swap. */
  @Test
  void aNamedIndexIsFollowedToItsSuccessor() {
    String count = db.sequentialScan("SELECT count(*) FROM t WHERE at <@ " + WINDOW).get(0);
    String call = "SELECT lisa_count(%s, %s)";
    call = call.formatted(db.value("SELECT 't_index'::regclass::oid"), WINDOW);
    try (Database early = db.newSession();
        Database late = db.newSession();
        Database builder = db.newSession();
        Database old = db.newSession()) {
      String pid = builder.value("SELECT pg_backend_pid()");
      old.execute("BEGIN ISOLATION LEVEL REPEATABLE READ", "SELECT");
      CompletableFuture<Void> rebuild =
          CompletableFuture.runAsync(() -> builder.execute("REINDEX INDEX CONCURRENTLY t_index"));
      awaitBlocked(pid, old);
      late.execute("BEGIN ISOLATION LEVEL REPEATABLE READ", "SELECT");
      early.execute("BEGIN", "LOCK t IN ACCESS SHARE MODE");
      old.execute("COMMIT");
      awaitBlocked(pid, early);
      assertThat(db.value(call)).as("while the old index is invalid").isEqualTo(count);
      early.execute("COMMIT");
      rebuild.join();
      assertThat(late.value(call)).as("once it is dropped").isEqualTo(count);
    }
    assertThat(db.error(call).getSQLState()).isEqualTo("42P01");
  }
}
