package org.pglsi.e2e.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.Expect.INDEX_IN_WORKERS;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.testing.Seeds;

/** Learned indexes in and beside parallel workers. Each kind has tables named after it. */
class ParallelPlansTest extends DatabaseTest {
  private static final String WINDOW = "box '(10,10),(50,60)'";
  private static final String IN_WINDOW = " WHERE at <@ " + WINDOW;

  @BeforeAll
  void createTables() {
    db.execute(
        Seeds.setseed(0.5),
        """
        CREATE TABLE source AS
        SELECT id, 'p' || id AS name, point(100 * random(), 100 * random()) AS at
        FROM generate_series(1, 4000) id""",
        "CREATE TABLE probes WITH (parallel_workers = 2) AS SELECT id AS probe, at AS origin FROM source WHERE id <= 40");
    for (String kind : Kinds.all()) {
      db.execute(
          """
          CREATE TABLE KIND (LIKE source, PRIMARY KEY (id));
          CREATE TABLE KIND_parts (LIKE source) PARTITION BY RANGE (id);
          CREATE TABLE KIND_low PARTITION OF KIND_parts FOR VALUES FROM (1) TO (2000);
          CREATE TABLE KIND_high PARTITION OF KIND_parts DEFAULT;
          INSERT INTO KIND TABLE source;
          INSERT INTO KIND_parts TABLE source;
          CREATE INDEX KIND_at ON KIND USING KIND (at) INCLUDE (id);
          CREATE INDEX ON KIND_parts USING KIND (at);
          CREATE FOREIGN TABLE KIND_foreign (id int, at point) SERVER lsi OPTIONS (index_name 'KIND_at')"""
              .replace("KIND", kind));
    }
    db.execute("VACUUM ANALYZE");
    Kinds.all().forEach(db::vacuumUntilAllVisible);
  }

  @BeforeEach
  void leaveTheWorkToWorkers() {
    db.execute(
        """
        SET jit = off; SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
        SET min_parallel_table_scan_size = 0; SET parallel_leader_participation = off""");
  }

  @AfterEach
  void reset() {
    db.execute("ROLLBACK", "RESET ALL");
  }

  /** Puts every plan that is safe there into one worker. The setting has a new name from 16. */
  private void forceAWorker() {
    db.value(
        "SELECT set_config(name, 'on', false) FROM pg_settings"
            + " WHERE name IN ('force_parallel_mode', 'debug_parallel_query')");
  }

  private void assertLaunchesWorkers(String query, String... nodes) {
    assertThat(String.join("\n", db.rows("EXPLAIN (ANALYZE, TIMING OFF) " + query)))
        .containsPattern("Workers Launched: [1-9]")
        .contains(nodes);
  }

  private void checkInWorkers(String query, String... nodes) {
    assertLaunchesWorkers(query, nodes);
    db.assertSameAsSequentialScan(query, query, INDEX_IN_WORKERS);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void aWorkerScansTheIndex(String kind) {
    db.execute("SET enable_seqscan = off", "SET enable_bitmapscan = off");
    forceAWorker();
    checkInWorkers("SELECT name FROM " + kind + IN_WINDOW, "Index Scan using " + kind);
    checkInWorkers("SELECT id, at FROM " + kind + IN_WINDOW, "Index Only Scan using " + kind);
    String nearest = "SELECT name FROM " + kind + " ORDER BY at <-> point(30, 30) LIMIT 50";
    assertLaunchesWorkers(nearest, "Order By");
    db.assertSameOrderAsSequentialScan(nearest, nearest, INDEX_IN_WORKERS);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void workersShareABitmap(String kind) {
    db.execute("SET enable_seqscan = off", "SET enable_indexscan = off");
    String query = "SELECT name FROM " + kind + IN_WINDOW;
    checkInWorkers(query, "Parallel Bitmap Heap Scan", "Bitmap Index Scan on " + kind);
    checkInWorkers(query + " OR at <@ circle '<(80,80),9>'", "Parallel Bitmap", "BitmapOr");
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void workersProbeTheIndexInAJoinAndSeeTheLeadersWrites(String kind) {
    db.execute("SET enable_bitmapscan = off");
    String join = " FROM probes JOIN " + kind + " ON at <@ circle(origin, 3)";
    String outer = "Parallel Seq Scan on probes";
    checkInWorkers("SELECT probe, id" + join, outer, "Index Only Scan using " + kind);
    db.execute("BEGIN", "DELETE FROM " + kind + " WHERE id % 3 = 0");
    // The first rows stay in the journal. With the second a scan has the sidecar catch up.
    for (String ids : new String[] {"BETWEEN 1 AND 100", "BETWEEN 101 AND 1000"}) {
      db.execute(
          "INSERT INTO %s SELECT -id, 'new', at FROM source WHERE id %s".formatted(kind, ids));
      checkInWorkers("SELECT probe, id, name" + join, outer, "Index Scan using " + kind);
    }
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void workersTakeAPartitionEach(String kind) {
    db.execute("SET enable_seqscan = off", "SET enable_bitmapscan = off");
    // For a Parallel Append, 18 takes a partition's cheaper parallel scan even if it is disabled.
    for (String partition : new String[] {"_low", "_high"}) {
      db.execute("ALTER TABLE " + kind + partition + " SET (parallel_workers = 0)");
    }
    checkInWorkers(
        "SELECT name FROM " + kind + "_parts" + IN_WINDOW,
        "Parallel Append",
        "Index Scan using " + kind + "_low",
        "Index Scan using " + kind + "_high");
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void functionsAndForeignTablesRunInTheLeaderBesideAGather(String kind) {
    forceAWorker();
    String join = "SELECT id, rows FROM (%s) s, (SELECT count(*) AS rows FROM source) gathered";
    String oracle = join.formatted("SELECT id FROM " + kind + IN_WINDOW);
    for (String source :
        new String[] {
          "%1$s_range('%1$s', %2$s)".formatted(kind, WINDOW),
          "%1$s_range_rows(NULL::%1$s_parts, %2$s)".formatted(kind, WINDOW),
          kind + "_foreign" + IN_WINDOW
        }) {
      String query = join.formatted("SELECT id FROM " + source);
      assertLaunchesWorkers(query, "Parallel Seq Scan on source");
      db.assertSameAsSequentialScan(query, oracle);
    }
  }
}
