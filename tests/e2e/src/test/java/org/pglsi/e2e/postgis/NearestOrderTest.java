package org.pglsi.e2e.postgis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Orders from shapes, bounds on a distance, and crowds of rows at one spot. */
class NearestOrderTest extends PostgisTest {
  @ParameterizedTest
  @ValueSource(strings = {"geometry", "geography"})
  void theFirstOfACrowdComeWithoutTheRest(String type) {
    Points points =
        Points.create(
            db,
            "crowd_" + type,
            type + "(Point, 4326)",
            """
            SELECT ST_Point(7.1, 7.3, 4326) FROM generate_series(1, 10000)
            UNION ALL SELECT ST_Point(i, 40, 4326) FROM generate_series(1, 50) i""");
    for (String wkt : List.of("POINT(7.7 7.9)", "POINT(7.1 7.3)", "LINESTRING(0 0,20 0)")) {
      String origin = "'SRID=4326;%s'::%s".formatted(wkt, type);
      assertThat(points.assertNearest(origin, 3)).isEqualTo(3);
      points.byEveryRoute(
          false,
          route -> {
            long before = pagesRead();
            db.rows(route.fill("SELECT id FROM {t} ORDER BY g <-> " + origin + " LIMIT 3"));
            assertThat(pagesRead() - before).as("%s by %s", wkt, route).isBetween(1L, 15L);
          });
    }
  }

  private long pagesRead() {
    return Long.parseLong(db.value("SELECT lsi_pages_read()"));
  }

  /** The spots lie on a circle, so their distances differ by the rounding alone. */
  @Test
  void crowdsThatNearlyTieComeInPostgisOrder() {
    String ring =
        """
        SELECT ST_Point(0.1 + 7 * cos(i), 0.3 + 7 * sin(i))
        FROM generate_series(1, 12) i, generate_series(1, 40)""";
    Points points = Points.create(db, "ring", "geometry(Point)", ring);
    points.insert(ring + " WHERE i < 3");
    for (int turn = 0; turn < 6; turn++) {
      points.assertNearest("ST_Point(0.1 + %d * 1e-16, 0.3)".formatted(turn), 600);
    }
    points.assertOrder("SELECT g <#> ST_Point(0.1, 0.3) FROM {t} ORDER BY 1");
  }

  @Test
  void ordersFromShapesAllRoundTheGlobe() {
    String places =
        "SELECT ST_Point(360 * random() - 180, 180 * random() - 90) FROM generate_series(1, %d)";
    Points points = Points.create(db, "globe", "geography(Point)", places.formatted(600));
    points.insert(places.formatted(60));
    for (String wkt :
        List.of(
            "LINESTRING(170 10,-165 30)",
            "LINESTRING(20 -85,20 85)",
            "LINESTRING(0 80,170 80)",
            "POLYGON((0 -70,120 -70,-120 -70,0 -70))",
            "MULTIPOINT(-100 5,100 -5)")) {
      assertThat(points.assertNearest("'" + wkt + "'::geography", 700)).isEqualTo(660);
    }
  }

  @Test
  void aBoundOnTheDistanceKeepsEveryRowThatPassesIt() {
    Points points =
        Points.create(
            db,
            "bounded",
            "geometry(Point)",
            """
            SELECT ST_Point(x, y) FROM unnest('{-1e-20,0,0.1,0.3,1,2,1e20}'::float8[]) x,
                                       unnest('{0,1}'::float8[]) y
            UNION ALL VALUES ('POINT EMPTY'::geometry), (NULL)""");
    assertThat(points.assertWhere("g <-> ST_Point(1, 0) <= 1")).isEqualTo(7);
    assertThat(points.assertWhere("1 > ST_Point(1, 0) <-> g")).isEqualTo(3);
    assertThat(points.assertWhere("g <-> 'LINESTRING(0 3,2 3)' < 2.5")).isEqualTo(6);
    for (String all : List.of("'NaN'", "'Infinity'", "1.7976931348623157e308")) {
      assertThat(points.assertWhere("g <-> ST_Point(1, 0) < (SELECT %s::float8)".formatted(all)))
          .isEqualTo(14);
    }
    for (String none : List.of("-1", "'-Infinity'", "NULL")) {
      assertThat(points.assertWhere("g <-> ST_Point(1, 0) <= (SELECT %s::float8)".formatted(none)))
          .isZero();
    }
  }

  /** A degree of this globe is a thousandth of the Earth's. */
  @Test
  void aBoundOnTheDistanceHoldsOnOtherGlobes() {
    db.execute(
        """
        INSERT INTO spatial_ref_sys (srid, proj4text)
        VALUES (990001, '+proj=longlat +a=6378 +b=6378 +no_defs') ON CONFLICT DO NOTHING""");
    for (int srid : new int[] {4326, 990001}) {
      Points points =
          Points.create(
              db,
              "globe" + srid,
              "geography(Point, %d)".formatted(srid),
              "SELECT ST_Point(i / 10.0, 0, %d) FROM generate_series(1, 99) i".formatted(srid));
      String query = "SELECT id FROM {t} WHERE g <-> ST_Point(0, 0, %d)::geography < %d";
      assertThat(points.assertAnswer(query.formatted(srid, srid == 4326 ? 120_000 : 120)))
          .isEqualTo(10);
    }
  }
}
