package org.pglsi.e2e.upkeep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.awaitility.core.ThrowingRunnable;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.testing.Seeds;

/** What upkeep's tests set up, and how they see what it has done. */
final class Observations {
  static final String WINDOW = "box '(0.2,0.2),(0.6,0.6)'";

  private Observations() {}

  static void eventually(ThrowingRunnable assertion) {
    await()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(50))
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(assertion);
  }

  static void eventually(Database db, String query, String... rows) {
    eventually(() -> assertThat(db.rows(query)).as(query).isEqualTo(List.of(rows)));
  }

  static String insert(String table, int rows) {
    return "INSERT INTO %s SELECT point(random(), random()) FROM generate_series(1, %d)"
        .formatted(table, rows);
  }

  /** Makes a table of 2,000 random points, with no index. */
  static void createTable(Database db, String table) {
    db.execute(
        Seeds.setseed(0.5),
        "CREATE TABLE " + table + " (at point) WITH (autovacuum_enabled = off)",
        insert(table, 2000));
  }

  /** Makes a table with the index TABLE_at_idx, and returns the directory of its build. */
  static Path createIndexed(Sandbox sandbox, Database db, String table) {
    createTable(db, table);
    db.execute("CREATE INDEX ON " + table + " USING lisa (at)");
    return directory(sandbox, db, table + "_at_idx");
  }

  static Path directory(Sandbox sandbox, Database db, String index) {
    String build = db.value("SELECT build FROM lsi_survey() WHERE index_oid = ?::regclass", index);
    Path directory = sandbox.directory().resolve("indexes").resolve(build);
    assertThat(directory).isDirectory();
    return directory;
  }

  static void awaitRemoval(Path directory) {
    eventually(() -> assertThat(Files.exists(directory)).as("%s exists", directory).isFalse());
  }

  /** Returns after a whole visit to the database that began after this call. */
  static void awaitVisit(Database db) {
    db.execute(
        "CREATE TABLE IF NOT EXISTS beacon (at point)",
        "CREATE INDEX IF NOT EXISTS beacon_lisa ON beacon USING lisa (at)");
    for (int visit = 0; visit < 3; visit++) {
      db.execute(insert("beacon", 1));
      eventually(
          db, "SELECT pending FROM lsi_survey() WHERE index_oid = 'beacon_lisa'::regclass", "0");
    }
  }

  static void assertAnswers(Database db, String table) {
    assertThat(
            db.assertSameAsSequentialScan(
                "SELECT x, y FROM lisa_range('%s', %s)".formatted(table.replace("'", "''"), WINDOW),
                "SELECT at[0], at[1] FROM %s WHERE at <@ %s".formatted(table, WINDOW)))
        .isPositive();
  }
}
