package org.pglsi.e2e.postgis;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;

/** Writes, VACUUM, changes of type, and dumps. */
class PostgisUpkeepTest extends PostgisTest {
  private static final String SCATTERED =
      """
      SELECT ST_Point(sign(random() - 0.5) * (170 + 10 * random()), 90 - 20 * random(), 4326)
      FROM generate_series(1, %d) UNION ALL VALUES ('SRID=4326;POINT EMPTY'::geometry), (NULL)""";

  @ParameterizedTest
  @ValueSource(strings = {"geometry", "geography"})
  void followsWrites(String type) {
    Points points =
        Points.create(db, "of_" + type, type + "(Point, 4326)", SCATTERED.formatted(300));
    // Few enough to stay in the journal's tail, and then so many that the sidecar takes them.
    points.insert(SCATTERED.formatted(100));
    assertRight(points, type);
    points.insert(SCATTERED.formatted(600));
    db.execute(
        "UPDATE " + points.table() + " SET g = 'SRID=4326;POINT EMPTY' WHERE id % 50 = 0",
        "DELETE FROM " + points.table() + " WHERE id % 3 = 0");
    assertRight(points, type);
    db.execute("VACUUM " + points.table());
    points.insert(SCATTERED.formatted(50));
    assertRight(points, type);
  }

  /** PostgreSQL keeps an index's files when it thinks that a change of type leaves them valid. */
  @Test
  void followsAChangeOfType() {
    Points points = Points.create(db, "altered", "geometry(Point, 4326)", SCATTERED.formatted(100));
    db.execute("ALTER TABLE altered ALTER g TYPE geometry");
    points.insert("VALUES (ST_PointZ(175, 80, 9, 3857))");
    String query = "SELECT id, g FROM altered WHERE g && ST_MakeEnvelope(170, 75, 180, 85)";
    db.execute("SET enable_seqscan = off", "SET enable_bitmapscan = off");
    db.assertPlanContains(query, "Index Scan using altered_");
    assertThat(db.assertSameAsSequentialScan(query, query)).isPositive();
    db.execute("RESET enable_seqscan", "RESET enable_bitmapscan");
    points.assertVerified();
  }

  @Test
  void aDumpRestores(@TempDir Path directory) {
    Points.create(db, "flat", "geometry(Point, 4326)", SCATTERED.formatted(100));
    Points.create(db, "globe", "geography(Point)", SCATTERED.formatted(100));
    Path dump = directory.resolve("dump");
    Program.postgres("pg_dump", "-Fc", "-f", dump).in(db.environment()).run().succeeds();
    try (Database copy = Sandbox.shared().newEmptyDatabase()) {
      Program.postgres("pg_restore", "--exit-on-error", "-d", copy.name(), dump)
          .in(copy.environment())
          .run()
          .succeeds();
      copy.execute("SET search_path = " + schema() + ", public, " + POSTGIS, "SET jit = off");
      assertRight(new Points(copy, "flat"), "geometry");
      assertRight(new Points(copy, "globe"), "geography");
    }
  }

  private static void assertRight(Points points, String type) {
    String origin = "ST_Point(179, 80, 4326)::" + type;
    String radius = type.equals("geometry") ? "6" : "4e5";
    assertThat(points.assertWhere("ST_DWithin(g, %s, %s)".formatted(origin, radius))).isPositive();
    points.assertNearest(origin, 2000);
    points.assertNearest("'SRID=4326;LINESTRING(172 72,178 88)'::" + type, 30);
    points.assertNearestFunctions("point(179, 80)", origin, 30);
    assertThat(points.assertWindowFunctions("(172,75),(180,90)")).isPositive();
    points.assertVerified();
  }

  @Test
  void everyKeyOrdersAndAPlainPointIsReturnable() {
    db.execute(
        "CREATE TABLE keys (flat geometry(Point, 4326), loose geometry, round geography(Point))",
        "CREATE INDEX ON keys USING lisa (flat)",
        "CREATE INDEX ON keys USING lisa (loose)",
        "CREATE INDEX ON keys USING lisa (round)");
    assertThat(
            db.rows(
                """
                SELECT pg_index_column_has_property(indexrelid, 1, 'distance_orderable'),
                       pg_index_column_has_property(indexrelid, 1, 'returnable')
                FROM pg_index WHERE indrelid = 'keys'::regclass ORDER BY indkey[0]"""))
        .containsExactly("t|t", "t|f", "t|t");
    db.execute("DROP TABLE keys");
  }
}
