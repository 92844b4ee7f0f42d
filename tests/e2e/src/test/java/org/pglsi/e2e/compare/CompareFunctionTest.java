package org.pglsi.e2e.compare;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.testing.Seeds;
import org.postgresql.util.ServerErrorMessage;

class CompareFunctionTest extends DatabaseTest {
  private static final String QUICK =
      "queries => 60, rounds => 1, warmups => 1, windows => '{20}', k => '{5}',"
          + " heap_windows => '{50}'";

  @BeforeAll
  void createPlaces() {
    Tables.create(db, "places", "lisa", "rsmi", "sprig", "ifx", "fhsie", "gist", "spgist");
  }

  @Test
  void measuresEveryWorkloadThroughEveryIndex() {
    compare("places");
    assertThat(
            db.rows(
                "SELECT workload, n, string_agg(kind, ',' ORDER BY kind) FROM result"
                    + " WHERE agrees AND micros > 0 AND pages > 0 AND size_bytes > 0"
                    + " AND queries = 60 AND note IS NULL GROUP BY 1, 2"))
        .containsExactlyInAnyOrder(
            "window|20|fhsie,gist,ifx,lisa,rsmi,spgist,sprig",
            "count|20|fhsie,gist,ifx,lisa,rsmi,spgist,sprig",
            "knn|5|fhsie,gist,ifx,lisa,rsmi,spgist,sprig",
            "heap|50|fhsie,gist,ifx,lisa,rsmi,spgist,sprig");
    assertThat(db.rows("SELECT workload, plan FROM result WHERE kind = 'lisa'"))
        .contains("count|lisa_count", "knn|Index Only Scan");
    assertThat(db.rows("SELECT plan FROM result WHERE workload = 'heap'"))
        .isSubsetOf("Index Scan", "Bitmap Heap Scan");
    assertThat(
            db.value(
                "SELECT bool_and(abs(r.times_gist - g.micros / r.micros) < 0.01 * (1 + r.times_gist))"
                    + " FROM result r JOIN result g USING (workload) WHERE g.kind = 'gist'"))
        .isEqualTo("t");
  }

  @Test
  void theSeedChoosesTheQueries() {
    String pages =
        "SELECT pages FROM lsi_compare('places', 7, 1, %d, '{}', '{10,100,1000}', '{}', 0)"
            + " WHERE kind = 'spgist'";
    assertThat(db.rows(pages.formatted(1)))
        .isEqualTo(db.rows(pages.formatted(1)))
        .isNotEqualTo(db.rows(pages.formatted(2)));
  }

  @Test
  void anOrdinaryReaderMayCompareAndKeepsItsSettings() {
    db.execute("CREATE ROLE compare_reader", "GRANT SELECT ON places TO compare_reader");
    String settings = "SELECT name, setting FROM pg_settings WHERE name NOT LIKE '%.%' ORDER BY 1";
    try (Database session = db.newSession()) {
      session.execute(
          "SET ROLE compare_reader",
          "SET enable_indexscan = off",
          "BEGIN READ ONLY",
          "SET LOCAL enable_seqscan = off");
      List<String> before = session.rows(settings);
      assertThat(session.rows("SELECT agrees FROM lsi_compare('places', " + QUICK + ")"))
          .hasSize(28)
          .containsOnly("t");
      assertThat(session.rows(settings)).isEqualTo(before);
      assertThat(session.value("SHOW lsi.only_index")).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({"gist,spgist", "spgist,gist", "lisa,gist", "gist,rsmi"})
  void blamesTheIndexThatIsWrong(String stale, String fresh) {
    String table = stale + "_" + fresh;
    Tables.createWithWrongIndex(db, table, stale, fresh);
    compare(table);
    assertThat(db.rows("SELECT agrees FROM result WHERE kind = ?", fresh))
        .containsExactly("t", "t", "t", "t");
    assertThat(db.rows("SELECT agrees, note FROM result WHERE kind = ?", stale))
        .hasSize(4)
        .allMatch(row -> row.startsWith("f|differs from a sequential scan for "));
  }

  @Test
  void doesNotTimeAPlanThatAvoidsTheIndex() {
    Tables.createWithUnorderedIndex(db, "partly");
    compare("partly");
    assertThat(
            db.rows(
                "SELECT kind, workload, micros, agrees, note FROM result WHERE agrees IS NOT TRUE"))
        .containsExactly(
            "gist|knn|null|null|not measured: the planner does not search this index for the query");
    assertThat(db.value("SELECT times_gist FROM result WHERE kind = 'lisa' AND workload = 'knn'"))
        .isEqualTo("null");
  }

  @Test
  void concurrentWritesAreNoDisagreement() {
    Tables.create(db, "busy", "gist", "spgist");
    AtomicBoolean done = new AtomicBoolean();
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(
            () -> {
              try (Database session = db.newSession()) {
                session.execute(Seeds.setseed(0.25));
                while (!done.get()) {
                  session.execute(
                      "UPDATE busy SET location = point(random(), random()) WHERE id <= 5");
                }
              }
            });
    try {
      assertThat(db.rows("SELECT agrees FROM lsi_compare('busy', 50, 1, windows => '{1000}')"))
          .containsOnly("t");
    } finally {
      done.set(true);
      writer.join();
    }
  }

  @Test
  void namesStayNames() {
    String table = "\"a b\".\"it's \"\"%s\"\"; --\"";
    db.execute(
        "CREATE SCHEMA \"a b\"",
        "CREATE TABLE "
            + table
            + " AS SELECT id AS q, id AS probe, location AS \"%I $1\" FROM places",
        "CREATE INDEX \"<b>\" ON " + table + " USING lisa (\"%I $1\") INCLUDE (q, probe)",
        "CREATE INDEX \"'\" ON " + table + " USING gist (\"%I $1\") INCLUDE (probe, q)");
    compare(table);
    assertThat(db.rows("SELECT DISTINCT index_name, compared_on, agrees, note FROM result"))
        .containsExactlyInAnyOrder(
            "\"a b\".\"<b>\"|\"%I $1\"|t|null", "\"a b\".\"'\"|\"%I $1\"|t|null");
  }

  @Test
  void comparesLikeWithLike() {
    db.execute(
        "CREATE TABLE mixed AS SELECT id, location AS a, location * point(0, 1) AS b FROM places",
        "CREATE INDEX a_gist ON mixed USING gist (a) INCLUDE (id)",
        "CREATE INDEX a_lisa ON mixed USING lisa (a)",
        "CREATE INDEX b_rsmi ON mixed USING rsmi (b)",
        "CREATE INDEX part_gist ON mixed USING gist (a) WHERE id % 2 = 0",
        "CREATE INDEX part_lisa ON mixed USING lisa (a) WHERE id % 2 = 0",
        "CREATE INDEX sum_rsmi ON mixed USING rsmi ((a + b))",
        "CREATE INDEX two_keys ON mixed USING gist (a, b)",
        "CREATE INDEX boxes ON mixed USING gist (box(a, b))",
        "CREATE INDEX not_spatial ON mixed USING gist (int4range(id, id + 1))");
    compare("mixed");
    assertThat(
            db.rows(
                "SELECT DISTINCT index_name, compared_on, agrees, times_gist > 0, note FROM result"))
        .containsExactlyInAnyOrder(
            "a_gist|a|t|t|includes columns that another index lacks",
            "a_lisa|a|t|t|null",
            "b_rsmi|b|t|null|null",
            "part_gist|a WHERE ((id % 2) = 0)|t|t|null",
            "part_lisa|a WHERE ((id % 2) = 0)|t|t|null",
            "sum_rsmi|((a + b))|t|null|null",
            "two_keys|null|null|null|left out: its key is (point, point), not one point",
            "boxes|null|null|null|left out: its key is (box), not one point");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "no_rows | 0 | point(1, 2) | 2 | null",
        "only_odd | 9 | (ARRAY[NULL, point('NaN', 1)])[i % 2 + 1] | 2 | null",
        "one_row | 1 | point(1, 2) | 8 | t",
        "one_spot | 2000 | point(1, 2) | 8 | t",
        "mostly_odd | 8 | (ARRAY[NULL, point('NaN', i), point(i, 'Infinity'), point(i, i)])[i % 4 + 1] | 8 | t"
      })
  void copesWithDegenerateTables(
      String table, int rows, String location, int results, String agrees) {
    db.execute(
        "CREATE TABLE %s AS SELECT %s AS p FROM generate_series(1, %d) i"
            .formatted(table, location, rows),
        "CREATE INDEX ON " + table + " USING lisa (p)",
        "CREATE INDEX ON " + table + " USING rsmi (p)");
    compare(table);
    assertThat(db.rows("SELECT agrees FROM result")).hasSize(results).containsOnly(agrees);
    assertThat(db.rows("SELECT note FROM result WHERE agrees IS NULL"))
        .isSubsetOf("left out: it holds no finite point to query around");
  }

  @Test
  void leavesOutLearnedIndexesThatCannotAnswer() {
    try (Sandbox own = Sandbox.create();
        Database session = own.defaultDatabase()) {
      Tables.create(session, "t", "gist", "lisa");
      own.stopSidecar();
      session.execute("CREATE INDEX t_rsmi ON t USING rsmi (location)");
      assertThat(
              session.rows(
                  "SELECT DISTINCT kind, agrees, note FROM lsi_compare('t', " + QUICK + ")"))
          .containsExactlyInAnyOrder(
              "gist|t|null",
              "lisa|null|left out: the sidecar is unreachable; start it with \"lsi serve\"",
              "rsmi|null|left out: its state is needs_rebuild; REINDEX it");
    }
  }

  @Test
  void warnsUntilTheTableIsVacuumed() throws SQLException {
    db.execute(
        "CREATE TABLE fresh WITH (autovacuum_enabled = off) AS TABLE places",
        "CREATE INDEX ON fresh USING gist (location)");
    try (Statement statement = db.connection().createStatement()) {
      String query = "SELECT * FROM lsi_compare('fresh', " + QUICK + ")";
      statement.execute(query);
      assertThat(statement.getWarnings().getMessage())
          .startsWith("table fresh needs a vacuum: 0 of");
      statement.execute("VACUUM fresh");
      statement.execute(query);
      assertThat((Throwable) statement.getWarnings()).isNull();
    }
  }

  @Test
  void refusesWithCauseAndRemedy() {
    db.execute(
        "CREATE TABLE bare (id int PRIMARY KEY, spot point)",
        "CREATE TABLE parted (p point, n int) PARTITION BY LIST (n)",
        "CREATE VIEW seen AS TABLE places",
        "CREATE TABLE guarded (p point)",
        "ALTER TABLE guarded ENABLE ROW LEVEL SECURITY",
        "CREATE ROLE compare_guest",
        "GRANT SELECT ON guarded TO compare_guest");
    assertRefused(db, "'bare'", "has no spatial index", "CREATE INDEX ON bare USING lisa (spot)");
    assertRefused(db, "'parted'", "is a partitioned table", "one of its partitions");
    assertRefused(db, "'seen'", "is not a table", "Name the table");
    assertRefused(db, "'places', queries => 0", "queries = 0", "1 to 1000000");
    assertRefused(db, "'places', k => '{-1}'", "k = {-1}", "1 or more");
    assertRefused(db, "'places', windows => '{NULL}'", "windows = {NULL}", "1 or more");
    try (Database guest = db.newSession()) {
      guest.execute("SET ROLE compare_guest");
      assertRefused(guest, "'places'", "permission denied", "SELECT");
      assertRefused(guest, "'guarded'", "row-level security", "exempt");
    }
  }

  private static void assertRefused(
      Database session, String arguments, String cause, String remedy) {
    ServerErrorMessage error = session.error("SELECT * FROM lsi_compare(" + arguments + ")");
    assertThat(error.getMessage()).contains(cause);
    assertThat(error.getHint()).contains(remedy);
  }

  /** Leaves the rows in the table "result". */
  private void compare(String table) {
    db.execute(
        "DROP TABLE IF EXISTS result",
        "CREATE TEMP TABLE result AS SELECT * FROM lsi_compare($t$%s$t$, %s)"
            .formatted(table, QUICK));
  }
}
