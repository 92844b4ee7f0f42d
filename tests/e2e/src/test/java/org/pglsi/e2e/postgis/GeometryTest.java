package org.pglsi.e2e.postgis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.e2e.harness.Kinds;

/** Each form of query on a geometry column. The whole-numbered points lie on the shapes' edges. */
class GeometryTest extends PostgisTest {
  private static final String HOLED =
      shape("POLYGON((5 5,25 5,25 15,15 25,5 25,5 5),(10 10,14 10,14 14,10 14,10 10))");
  private static final String SPOT = shape("POINT(12 17)");

  private Points points;

  private static String shape(String wkt) {
    return "'SRID=3857;" + wkt + "'::geometry";
  }

  @BeforeAll
  void createPoints() {
    points =
        Points.create(
            db,
            "t",
            "geometry(Point, 3857)",
            """
            SELECT ST_Point(i % 30, i / 30, 3857) FROM generate_series(0, 899) i
            UNION ALL SELECT ST_Point(30 * random() ^ 2, 30 * random(), 3857) FROM generate_series(1, 600)
            UNION ALL VALUES (ST_Point(12, 17, 3857)), ('SRID=3857;POINT EMPTY'), (NULL)""");
    db.execute(
        """
        CREATE TABLE probes AS SELECT row_number() OVER () AS n, * FROM (VALUES
          (ST_Point(3, 4, 3857), 2::float8), (NULL, 1), (ST_Point(20.5, 7.1, 3857), 1.5),
          ('SRID=3857;POINT EMPTY', 3), (ST_Point(9, 9, 3857), NULL), (ST_Point(8, 8, 3857), 0),
          ('SRID=3857;LINESTRING(1 1,9 4)', 0.5), (ST_Point(-50, 99, 3857), 1)) v(origin, radius)""",
        "ANALYZE probes");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "g && %s",
        "%s && g",
        "g @ %s",
        "%s ~ g",
        "ST_Intersects(g, %s)",
        "ST_Intersects(%s, g)",
        "ST_Contains(%s, g)",
        "ST_Within(g, %s)",
        "ST_Covers(%s, g)",
        "ST_CoveredBy(g, %s)",
        "ST_DWithin(g, %s, 1)",
        "ST_DWithin(%s, g, 0)"
      })
  void findsThePointsInAShape(String form) {
    assertThat(points.assertWhere(form.formatted(HOLED))).isGreaterThan(300);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "g ~ %s",
        "%s @ g",
        "g ~= %s",
        "ST_Contains(g, %s)",
        "ST_Within(%s, g)",
        "ST_Covers(g, %s)",
        "ST_CoveredBy(%s, g)"
      })
  void findsThePointsThatHoldAShape(String form) {
    // Whether the one empty point counts depends on the release of PostGIS.
    int empty =
        Integer.parseInt(
            db.value("SELECT count(*) FROM t WHERE ST_IsEmpty(g) AND " + form.formatted(SPOT)));
    assertThat(points.assertWhere(form.formatted(SPOT))).isEqualTo(2 + empty);
    assertThat(points.assertWhere(form.formatted(shape("LINESTRING(12 17,13 17)"))))
        .isEqualTo(empty);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "LINESTRING(0 0,20 20,29 2)",
        "MULTIPOINT(1 1,28 28)",
        "MULTIPOLYGON(((0 0,4 0,0 4,0 0)),((20 20,26 20,26 26,20 20)))",
        "GEOMETRYCOLLECTION(POINT(1 1),LINESTRING(20 3,20 9))",
        "CIRCULARSTRING(5 10,10 15,15 10)",
        "POLYGON Z((2 2 7,8 2 7,8 8 7,2 2 7))",
        "POINT ZM(3 3 5 6)"
      })
  void takesEveryTypeOfShape(String wkt) {
    assertThat(points.assertWhere("ST_DWithin(g, " + shape(wkt) + ", 1)")).isPositive();
    assertThat(points.assertNearest(shape(wkt), 60)).isEqualTo(60);
  }

  @Test
  void combinesConditions() {
    String near = "ST_DWithin(g, " + SPOT + ", 5)";
    String inside = "ST_Within(g, " + HOLED + ")";
    assertThat(points.assertWhere(near + " AND " + inside + " AND id % 2 = 0")).isPositive();
    assertThat(points.assertWhere(inside + " AND g && " + shape("POINT(1 1)"))).isZero();
    assertThat(points.assertAnswer("SELECT id FROM {t} WHERE NOT " + inside)).isPositive();
    assertThat(points.assertRows("SELECT count(*) FROM {t} WHERE " + inside)).isOne();
    assertThat(
            points.assertOrder(
                "SELECT g <-> %s FROM {t} WHERE %s ORDER BY 1 LIMIT 30"
                    .formatted(shape("POINT(29 29)"), inside)))
        .isEqualTo(30);
  }

  @Test
  void searchesOnceForEachSideOfAnOr() {
    String query =
        "SELECT id FROM {t} WHERE ST_DWithin(g, %s, 9) OR ST_Within(g, %s)".formatted(SPOT, HOLED);
    assertThat(points.assertAnswer(query)).isPositive();
    points.byEveryRoute(
        true,
        route -> {
          if (route.scan().startsWith("Bitmap")) {
            db.assertPlanContains(route.fill(query), "BitmapOr", route.scan());
          }
        });
  }

  @Test
  void answersFromTheIndexAlone() {
    points.byEveryRoute(
        false,
        route ->
            assertThat(db.plan(route.fill("SELECT id, g FROM {t} WHERE g && " + HOLED)))
                .containsAnyOf("Index Only Scan", "Columns From: index"));
  }

  @Test
  void ordersByDistance() {
    assertThat(points.assertNearest(SPOT, 2000)).isEqualTo(1503);
    points.assertNearest(shape("POINT(-1e9 3e8)"), 20);
    points.assertNearest(HOLED, 900);
    points.assertOrder("SELECT %s <-> g FROM {t} ORDER BY 1 LIMIT 9 OFFSET 4".formatted(SPOT));
    assertThat(
            points.assertOrder(
                "SELECT id FROM {t} WHERE id IN (898, 899, 900) IS TRUE ORDER BY g <-> %s LIMIT 3"
                    .formatted(shape("POINT(0 0)"))))
        .isEqualTo(3);
  }

  @Test
  void joinsByDistance() {
    assertThat(
            points.assertRows(
                "SELECT n, id FROM probes LEFT JOIN {t} ON ST_DWithin(g, origin, radius)"))
        .isGreaterThan(40);
    assertThat(
            points.assertOrder(
                "SELECT n, d FROM probes, LATERAL (SELECT g <-> origin FROM {t} ORDER BY 1 LIMIT 4) s(d)"))
        .isEqualTo(32);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "g && %s",
        "g @ %s",
        "g ~ %s",
        "g ~= %s",
        "g << %s",
        "g |&> %s",
        "g <-> %s < 9",
        "ST_Intersects(g, %s)",
        "ST_DWithin(g, %s, 9)"
      })
  void takesNullAndEmptyArguments(String form) {
    assertThat(points.assertWhere(form.formatted("(SELECT NULL::geometry)"))).isZero();
    points.assertWhere(form.formatted(shape("POINT EMPTY")));
    points.assertWhere(form.formatted(shape("POLYGON EMPTY")));
  }

  @Test
  void findsNullAndTellsItFromEmpty() {
    assertThat(points.assertAnswer("SELECT id, g FROM {t} WHERE g IS NULL")).isOne();
    assertThat(points.assertAnswer("SELECT id, g FROM {t} WHERE g IS NOT NULL")).isEqualTo(1502);
    assertThat(points.assertNearest(shape("POINT EMPTY"), 2000)).isEqualTo(1503);
    for (String origin : List.of(shape("POINT EMPTY"), SPOT, HOLED)) {
      assertThat(points.assertOrder("SELECT g <#> " + origin + " FROM {t} ORDER BY 1"))
          .isEqualTo(1503);
    }
    assertThat(points.assertNearest("(SELECT NULL::geometry)", 2000)).isEqualTo(1503);
  }

  @Test
  void genericPlansStillSearch() {
    String window = "SELECT id FROM {t} WHERE ST_DWithin(g, $1, $2)";
    String nearest = "SELECT g <-> $1 FROM {t} ORDER BY 1 LIMIT $2";
    List<String> near = points.oracle(window.replace("$1", SPOT).replace("$2", "3"));
    List<String> distances = points.oracle(nearest.replace("$1", SPOT).replace("$2", "7"));
    points.byEveryRoute(
        false,
        route -> {
          db.execute(
              "DEALLOCATE ALL",
              "SET plan_cache_mode = force_generic_plan",
              "PREPARE near(geometry, float8) AS " + route.fill(window),
              "PREPARE nearest(geometry, int) AS " + route.fill(nearest));
          for (int run = 1; run < 12; run++) {
            assertThat(db.rows("EXECUTE nearest(%s, %d)".formatted(HOLED, run))).hasSize(run);
          }
          assertThat(db.rows("EXECUTE near(NULL, 3)")).isEmpty();
          String first = "EXECUTE near(" + SPOT + ", 3)";
          String second = "EXECUTE nearest(" + SPOT + ", 7)";
          db.assertPlanContains(first, route.scan(), route.condition(), "$1");
          db.assertPlanContains(second, route.scan(), route.order(), "$1");
          assertThat(db.rows(first)).containsExactlyInAnyOrderElementsOf(near);
          assertThat(db.rows(second)).isEqualTo(distances);
          db.execute("RESET plan_cache_mode");
        });
  }

  @Test
  void theFunctionsTakeBoxesAndPoints() {
    assertThat(points.assertWindowFunctions("(3,4),(11,9)")).isGreaterThan(54);
    assertThat(points.assertWindowFunctions("(-Infinity,-Infinity),(Infinity,Infinity)"))
        .isEqualTo(1501);
    points.assertNearestFunctions("point(12, 17)", SPOT, 2000);
    for (String kind : Kinds.all()) {
      assertThat(db.rows("SELECT x, y FROM %s_point('t', point(12, 17))".formatted(kind)))
          .containsExactly("12|17", "12|17");
      db.assertSameAsSequentialScan(
          "SELECT id FROM %s_within('t', ST_AsText(%s))".formatted(kind, HOLED),
          "SELECT id FROM t WHERE ST_Covers(%s, g)".formatted(HOLED));
    }
  }

  @Test
  void worksWithPostgisOffTheSearchPath() {
    db.execute("SET search_path = " + schema());
    try {
      String origin = POSTGIS + ".ST_Point(12, 17, 3857)";
      assertThat(points.assertWhere("%s.ST_DWithin(g, %s, 2)".formatted(POSTGIS, origin)))
          .isPositive();
      points.assertOrder(
          "SELECT g OPERATOR(%s.<->) %s FROM {t} ORDER BY 1 LIMIT 9".formatted(POSTGIS, origin));
    } finally {
      db.execute("SET search_path = " + schema() + ", public, " + POSTGIS);
    }
  }
}
