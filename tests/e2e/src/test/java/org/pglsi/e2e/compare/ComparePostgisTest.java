package org.pglsi.e2e.compare;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.postgis.PostgisTest;
import org.pglsi.testing.Seeds;

class ComparePostgisTest extends PostgisTest {
  @ParameterizedTest
  @CsvSource({"flat,'geometry(Point, 4326)'", "globe,geography(Point)", "untyped,geometry"})
  void measuresBesidePostgisIndexes(String table, String type) {
    create(table, type);
    // In later releases an empty point makes PostGIS's SP-GiST give wrong answers, and be blamed.
    db.execute(
        "DELETE FROM " + table + " WHERE id = -1 AND postgis_lib_version() NOT LIKE '3.3.%'",
        "VACUUM " + table);
    for (String kind : "lisa rsmi sprig ifx fhsie gist spgist".split(" ", -1)) {
      db.execute("CREATE INDEX ON %s USING %s (g) INCLUDE (id)".formatted(table, kind));
    }
    compare(table);
    assertThat(
            db.rows(
                "SELECT workload, string_agg(kind, ',' ORDER BY kind) FROM result"
                    + " WHERE agrees AND micros > 0 AND times_gist > 0 AND note IS NULL GROUP BY 1"))
        .as("%s", db.rows("SELECT workload, kind, note FROM result WHERE note IS NOT NULL"))
        .containsExactlyInAnyOrder(
            "window|fhsie,gist,ifx,lisa,rsmi,spgist,sprig",
            "count|fhsie,gist,ifx,lisa,rsmi,spgist,sprig",
            "knn|fhsie,gist,ifx,lisa,rsmi,sprig",
            "heap|fhsie,gist,ifx,lisa,rsmi,spgist,sprig");
    assertThat(db.value("SELECT count(*) FROM result")).isEqualTo("27");
  }

  @ParameterizedTest
  @ValueSource(strings = {"geometry", "geography"})
  void blamesTheIndexThatIsWrong(String type) {
    String table = "stale_" + type;
    create(table, type);
    String function =
        "CREATE OR REPLACE FUNCTION moved(id int, g %1$s) RETURNS %1$s IMMUTABLE LANGUAGE plpgsql"
            + " AS 'BEGIN RETURN %2$s; END'";
    db.execute(
        function.formatted(type, "CASE WHEN id % 3 > 0 THEN g END"),
        "CREATE INDEX ON " + table + " USING lisa (moved(id, g))",
        function.formatted(type, "g"),
        "CREATE INDEX ON " + table + " USING gist (moved(id, g))");
    compare(table);
    assertThat(db.rows("SELECT kind, agrees, count(*) FROM result GROUP BY 1, 2"))
        .containsExactlyInAnyOrder("gist|t|4", "lisa|f|4");
    assertThat(db.value("SELECT note FROM result WHERE kind = 'lisa' AND workload = 'window'"))
        .contains(type.equals("geometry") ? "for box (" : " m around (");
  }

  @Test
  void leavesOutWhatCannotTakePart() {
    create("mixed", "geometry");
    db.execute(
        "INSERT INTO mixed VALUES (0, 'SRID=4326;LINESTRING(0 0,1 1)')",
        "CREATE INDEX shapes ON mixed USING gist (g)",
        "CREATE INDEX sorted ON mixed USING btree (g)",
        "CREATE INDEX solid ON mixed USING gist (g gist_geometry_ops_nd)",
        "CREATE INDEX part ON mixed USING rsmi (g) WHERE GeometryType(g) = 'POINT'");
    compare("mixed");
    assertThat(db.rows("SELECT DISTINCT index_name, agrees, note FROM result"))
        .containsExactlyInAnyOrder(
            "part|t|null",
            "shapes|null|left out: it holds geometries that are no points",
            "sorted|null|left out: its operator class lacks PostGIS's &&",
            "solid|null|left out: its operator class lacks PostGIS's &&");
  }

  @Test
  void theCommandLeavesAGapForSpGistsNearest() {
    create("stops", "geography(Point)");
    db.execute(
        "CREATE INDEX ON stops USING gist (g)",
        "CREATE INDEX ON stops USING spgist (g)",
        "CREATE INDEX ON stops USING ifx (g)");
    assertThat(db.lsi("compare", schema() + ".stops", "--queries=10", "--warmups=0").succeeds())
        .containsPattern("Nearest 10 +[0-9,.]+ \\(1.00x\\) +- +[0-9,.]+ \\([0-9.]+x\\)\n")
        .endsWith("All answers agree.\n");
  }

  /** On both sides of the antimeridian. */
  private void create(String table, String type) {
    db.execute(
        "CREATE TABLE %s (id int PRIMARY KEY, g %s)".formatted(table, type),
        Seeds.setseed(0.5),
        """
        INSERT INTO %s
        SELECT i, ST_Point(sign(random() - 0.5) * (180 - random()), 60 + random(), 4326)
        FROM generate_series(1, 1000) i
        UNION ALL VALUES (-1, %s::geometry), (-2, NULL)"""
            // PostGIS cannot build SP-GiST on an empty geography.
            .formatted(table, type.startsWith("geometry") ? "'SRID=4326;POINT EMPTY'" : "NULL"),
        "VACUUM ANALYZE " + table);
  }

  /** Leaves the rows in the table "result". The new session's search path lacks PostGIS. */
  private void compare(String table) {
    try (Database session = db.newSession()) {
      session.execute(
          "SET search_path = " + schema() + ", public",
          "DROP TABLE IF EXISTS result",
          "CREATE TABLE result AS SELECT * FROM lsi_compare('%s', 20, 1, 1, '{20}', '{5}', '{50}', 1)"
              .formatted(table));
    }
  }
}
