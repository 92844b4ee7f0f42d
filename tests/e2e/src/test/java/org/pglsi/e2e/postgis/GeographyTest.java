package org.pglsi.e2e.postgis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Points all over the globe, and thick around the antimeridian and the poles. */
class GeographyTest extends PostgisTest {
  private Points points;

  private static String shape(String wkt) {
    return "'" + wkt + "'::geography";
  }

  @BeforeAll
  void createPoints() {
    points =
        Points.create(
            db,
            "t",
            "geography(Point)",
            """
            SELECT ST_Point(360 * random() - 180, asind(2 * random() - 1), 4326) FROM generate_series(1, 500)
            UNION ALL SELECT ST_Point(s * (180 - random()), 2 * random() - 1, 4326)
                      FROM generate_series(1, 100), unnest('{1,-1}'::int[]) s
            UNION ALL SELECT ST_Point(360 * random() - 180, s * (90 - random()), 4326)
                      FROM generate_series(1, 100), unnest('{1,-1}'::int[]) s
            UNION ALL SELECT ST_Point(x, y, 4326) FROM generate_series(-180, 180, 45) x, generate_series(-90, 90, 45) y
            UNION ALL VALUES ('SRID=4326;POINT EMPTY'::geometry), (NULL)""");
  }

  @ParameterizedTest
  @CsvSource({"180,0", "-179.9,0.3", "0,90", "77,-90", "-120,89.6", "179,-89.9", "0,0", "45,45"})
  void searchesAroundAPoint(String lon, String lat) {
    String origin = shape("POINT(" + lon + " " + lat + ")");
    assertThat(points.assertWhere("ST_DWithin(g, " + origin + ", 70000)")).isPositive();
    points.assertWhere("ST_DWithin(" + origin + ", g, 0.001)");
    points.assertWhere("g && " + origin);
    points.assertNearest(origin, 120);
    points.assertNearestFunctions("point(" + lon + ", " + lat + ")", origin, 120);
  }

  @ParameterizedTest
  @ValueSource(strings = {"3e6", "1.1e7", "2e7", "1e9"})
  void takesHugeRadii(String radius) {
    String near = "ST_DWithin(g, " + shape("POINT(170 50)") + ", " + radius;
    assertThat(points.assertWhere(near + ", false)")).isPositive();
    assertThat(points.assertWhere(near + ")")).isPositive();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "POLYGON((179.5 -0.5,-179.5 -0.5,-179.5 0.5,179.5 0.5,179.5 -0.5))",
        "POLYGON((0 89.3,120 89.3,-120 89.3,0 89.3))",
        "POLYGON((0 -60,90 -60,180 -60,-90 -60,0 -60))",
        "POLYGON((-60 40,60 40,60 50,-60 50,-60 40))",
        "LINESTRING(135 45,180 0,-135 -45)",
        "MULTIPOINT(0 0,-135 45,45 45)"
      })
  void searchesByAShape(String wkt) {
    assertThat(points.assertWhere(shape(wkt) + " && g")).isPositive();
    assertThat(points.assertWhere("ST_Intersects(g, " + shape(wkt) + ")")).isPositive();
    assertThat(points.assertWhere("ST_DWithin(g, " + shape(wkt) + ", 50000)")).isPositive();
    points.assertNearest(shape(wkt), 150);
  }

  /**
   * 180 and -180 are one meridian, and a pole has every longitude, but the boxes of such twins can
   * differ by a rounding. GiST loses them so.
   */
  @ParameterizedTest
  @ValueSource(strings = {"POINT(180 0)", "POINT(0 90)", "LINESTRING(0 80,180 80)"})
  void findsAPlaceUnderEachOfItsNames(String wkt) {
    assertThat(points.assertWhere("ST_Intersects(g, " + shape(wkt) + ")")).isGreaterThan(1);
    assertThat(points.assertWhere("ST_DWithin(g, " + shape(wkt) + ", 0)")).isGreaterThan(1);
    points.assertNearest(shape(wkt), 50);
  }

  @Test
  void ordersTheWholeGlobe() {
    assertThat(points.assertNearest(shape("POINT(0 0)"), 2000)).isEqualTo(947);
    points.assertOrder(
        "SELECT %1$s <-> g FROM {t} WHERE ST_DWithin(g, %1$s, 50000) ORDER BY 1"
            .formatted(shape("POINT(180 0)")));
  }

  @Test
  void takesNullAndEmptyArguments() {
    for (String nothing : List.of("(SELECT NULL::geography)", shape("POINT EMPTY"))) {
      assertThat(points.assertWhere("g && " + nothing)).isZero();
      assertThat(points.assertWhere("ST_DWithin(g, " + nothing + ", 1e9)")).isZero();
      assertThat(points.assertNearest(nothing, 2000)).isEqualTo(947);
    }
  }

  @Test
  void joinsByDistance() {
    db.execute(
        "CREATE TABLE probes AS SELECT id AS n, g AS origin FROM t WHERE id % 90 = 0 OR id > 945",
        "ANALYZE probes");
    assertThat(
            points.assertRows(
                "SELECT n, id FROM probes LEFT JOIN {t} ON ST_DWithin(g, origin, 4e4)"))
        .isGreaterThan(30);
    assertThat(
            points.assertOrder(
                "SELECT n, d FROM probes, LATERAL (SELECT g <-> origin FROM {t} ORDER BY 1 LIMIT 3) s(d)"))
        .isEqualTo(36);
  }

  @Test
  void theFunctionsWindowsAreInDegrees() {
    assertThat(points.assertWindowFunctions("(179.5,-1),(180,0)")).isPositive();
    assertThat(points.assertWindowFunctions("(-180,-90),(180,90)")).isEqualTo(945);
  }

  /** PostGIS rounds distances on this scale to zero, or to few digits. */
  @Test
  void tellsMillimetresApart() {
    Points close =
        Points.create(
            db,
            "near",
            "geography",
            """
            SELECT ST_Point(2.35 + x * step, 48.85 + y * step, 4326)
            FROM generate_series(-4, 4) x, generate_series(-4, 4) y, unnest('{1e-8,1e-13,1e-5}'::float8[]) step""");
    String origin = shape("POINT(2.35 48.85)");
    assertThat(close.assertWhere("ST_DWithin(g, " + origin + ", 0.002)")).isBetween(84, 161);
    close.assertWhere("g && " + origin);
    close.assertNearest(origin, 243);
    close.assertNearestFunctions("point(2.35, 48.85)", origin, 243);
    close.assertNearest(shape("POINT(-177.65 -48.85)"), 243);
    close.assertNearest(shape("LINESTRING(2.35 48,2.35 49)"), 243);
  }

  /** The radius of the sphere, and so every distance, depends on the SRID. */
  @Test
  void measuresOnOtherBodies() {
    db.execute(
        """
        INSERT INTO spatial_ref_sys (srid, proj4text)
        VALUES (949900, '+proj=longlat +a=3396190 +b=3376200 +no_defs')""");
    Points mars =
        Points.create(
            db,
            "mars",
            "geography(Point, 949900)",
            "SELECT ST_Point(40 * random(), 40 * random(), 949900) FROM generate_series(1, 300)");
    String origin = shape("SRID=949900;POINT(20 20)");
    mars.assertNearest(origin, 50);
    mars.assertNearestFunctions("point(20, 20)", origin, 50);
  }
}
