package org.pglsi.e2e.postgis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Kinds;
import org.postgresql.util.ServerErrorMessage;

/** Rounding, odd coordinates, and columns whose type leaves the SRID or the dimensions open. */
class GeometryEdgesTest extends PostgisTest {
  private static final List<String> SIDES =
      List.of("<<", "&<", "&>", ">>", "<<|", "&<|", "|&>", "|>>");

  /** Near 20,000,000 the float4 values are 2 apart. */
  @Test
  void boxOperatorsRoundAndPredicatesDoNot() {
    Points points =
        Points.create(
            db,
            "far",
            "geometry(Point)",
            """
            SELECT ST_Point(sign * (20000000 + metres + mm / 1000.0), 20000000 + y)
            FROM generate_series(-5, 7) metres, generate_series(-2, 2) mm, generate_series(-2, 2) y,
                 unnest('{1,-1}'::int[]) sign""");
    for (String area :
        List.of(
            "ST_MakeEnvelope(20000000, 19999999, 20000002, 20000001)",
            "ST_MakeEnvelope(-20000003.0005, 20000000, -20000000.9995, 20000000.5)")) {
      int exact = points.assertWhere("ST_Intersects(g, " + area + ")");
      assertThat(points.assertWhere("g && " + area)).isGreaterThan(exact);
      assertThat(points.assertWhere("g @ " + area)).isGreaterThanOrEqualTo(exact);
    }
    for (String spot : List.of("ST_Point(20000000, 20000000)", "ST_Point(20000001, 20000001)")) {
      assertThat(points.assertWhere("g ~ " + spot)).isPositive();
      assertThat(points.assertWhere("g ~= " + spot)).isPositive();
    }
    for (String operator : SIDES) {
      String area = operator.contains("|") ? "ST_Point(0, 20000000)" : "ST_Point(20000001, 0)";
      assertThat(points.assertWhere("g " + operator + " " + area)).as(operator).isBetween(1, 649);
    }
    points.assertOrder("SELECT g <#> ST_Point(20000001, 20000000.5) FROM {t} ORDER BY 1 LIMIT 400");

    String edge = "ST_MakeEnvelope(20000000.5, 19999999.5, 20000001, 20000000.5)";
    assertThat(points.assertWhere("ST_Contains(" + edge + ", g)")).isEqualTo(2);
    assertThat(points.assertWhere("ST_Covers(" + edge + ", g)")).isEqualTo(3);
    assertThat(points.assertWhere("ST_DWithin(g, ST_Point(20000001, 20000000), 0.0015)"))
        .isEqualTo(3);
    assertThat(points.assertWindowFunctions("(20000000.5,20000000),(20000001,20000000)"))
        .isEqualTo(3);
    points.assertNearest("ST_Point(20000001.0003, 20000000)", 30);
  }

  @Test
  void nearTiesComeInPostgisOrder() {
    Points points =
        Points.create(
            db,
            "ring",
            "geometry(Point)",
            "SELECT ST_Point(0.1 + 7 * cos(i), 0.3 + 7 * sin(i)) FROM generate_series(1, 700) i");
    points.assertNearest("ST_Point(0.1, 0.3)", 700);
    points.assertNearest("'LINESTRING(0.1 0.3,0.1 0.300000000000001)'::geometry", 700);
    points.assertNearestFunctions("point(0.1, 0.3)", "ST_Point(0.1, 0.3)", 50);
    assertThat(points.assertWhere("ST_DWithin(g, ST_Point(0.1, 0.3), 7)")).isBetween(1, 699);
  }

  @Test
  void takesExtremeCoordinates() {
    String odd =
        """
        SELECT ST_Point(x, y)
        FROM unnest('{0,-0,1,1e-50,-1e-320,1e39,-1e39,1e200,Infinity,-Infinity,NaN}'::float8[]) x,
             unnest('{0,2,1e39,Infinity,NaN}'::float8[]) y""";
    Points points = Points.create(db, "odd", "geometry(Point)", odd);
    points.insert(odd);
    for (String area :
        List.of(
            "ST_MakeEnvelope(0, 0, 1, 2)",
            "ST_MakeEnvelope(0, 0, 0, 0)",
            "ST_MakeEnvelope(1, 0, 5e38, 5e38)",
            "ST_MakeEnvelope('-Infinity', '-Infinity', 'Infinity', 'Infinity')",
            "ST_Point(1e300, 2)",
            "ST_Point('NaN', 2)",
            "ST_Point(1, 'NaN')")) {
      for (String operator : List.of("&&", "@", "~", "~=")) {
        points.assertWhere("g " + operator + " " + area);
      }
      points.assertOrder("SELECT g <#> " + area + " FROM {t} ORDER BY 1");
    }
    for (String area : List.of("ST_MakeEnvelope(0, 0, 1, 2)", "ST_Point(1e300, 'NaN')")) {
      SIDES.forEach(operator -> points.assertWhere("g " + operator + " " + area));
    }
    points.assertNearest("'LINESTRING(0 0,3 1)'::geometry", 200);
    assertThat(points.assertNearest("ST_Point(0, 0)", 200)).isEqualTo(110);
    points.assertNearest("ST_Point('Infinity', 0)", 200);
    points.assertNearest("ST_Point('NaN', 0)", 200);
    points.assertNearestFunctions("point(0, 0)", "ST_Point(0, 0)", 200);
    points.assertVerified();
  }

  @Test
  void keepsZAndM() {
    Points points =
        Points.create(
            db,
            "tall",
            "geometry",
            """
            SELECT unnest(ARRAY[ST_Point(i, 0), ST_PointZ(i, 1, 50), ST_PointM(i, 2, 60), ST_PointZM(i, 3, 7, 8)])
            FROM generate_series(1, 50) i UNION ALL VALUES ('POINT Z EMPTY'::geometry)""");
    assertThat(points.assertWhere("g && ST_MakeEnvelope(3, 0, 4, 3)")).isEqualTo(8);
    assertThat(points.assertWindowFunctions("(3,0),(4,3)")).isEqualTo(8);
    points.assertOrder("SELECT g FROM {t} ORDER BY g <-> ST_PointZ(9.1, 0.83, -99) LIMIT 6");

    Points typed =
        Points.create(
            db,
            "tall_typed",
            "geometry(PointZ)",
            "SELECT ST_PointZ(i, i, i) FROM generate_series(1, 50) i");
    assertThat(typed.assertWhere("g && ST_MakeEnvelope(3, 0, 4, 9)")).isEqualTo(2);
  }

  /** geometry(Point) names no SRID, and so admits any. */
  @Test
  void mixedSridsBehaveAsInPostgis() {
    for (String type : List.of("geometry", "geometry(Point)")) {
      Points points =
          Points.create(
              db,
              "mixed" + type.length(),
              type,
              "SELECT ST_Point(i, i, CASE WHEN i <= 50 THEN 4326 ELSE 3857 END) FROM generate_series(1, 99) i");
      assertThat(points.assertWhere("g && ST_MakeEnvelope(45, 45, 55, 55, 2154)")).isEqualTo(11);
      assertThat(points.assertWindowFunctions("(45,45),(55,55)")).isEqualTo(11);
      assertRefusedAlike(points, "WHERE ST_Intersects(g, ST_MakeEnvelope(45, 45, 55, 55, 4326))");
      assertRefusedAlike(points, "ORDER BY g <-> ST_Point(50, 50, 4326) LIMIT 5");
    }
  }

  @Test
  void anArgumentInAnotherSridIsRefused() {
    Points points =
        Points.create(
            db,
            "typed",
            "geometry(Point, 4326)",
            "SELECT ST_Point(i, i, 4326) FROM generate_series(1, 50) i");
    assertThat(points.assertWhere("g && ST_MakeEnvelope(1, 1, 3, 3, 3857)")).isEqualTo(3);
    assertRefusedAlike(points, "WHERE ST_DWithin(g, ST_Point(5, 5, 3857), 2)");
    assertRefusedAlike(points, "ORDER BY g <-> ST_Point(5, 5, 3857) LIMIT 5");
    assertRefusedAlike(points, "ORDER BY g <-> ST_Point(5, 5) LIMIT 5");
  }

  private void assertRefusedAlike(Points points, String clauses) {
    String query = "SELECT id FROM {t} " + clauses;
    assertThat(
            db.error(query.replace("{t}", "(TABLE " + points.table() + " OFFSET 0) s"))
                .getMessage())
        .contains("mixed SRID");
    points.byEveryRoute(
        false,
        route -> assertThat(db.error(route.fill(query)).getMessage()).contains("mixed SRID"));
  }

  @Test
  void refusesWhatIsNoPoint() {
    for (String type : List.of("geometry", "geography")) {
      db.execute("CREATE TABLE any_%1$s (g %1$s)".formatted(type));
      for (String kind : Kinds.all()) {
        String index = "CREATE INDEX any_index ON any_%s USING %s (g)".formatted(type, kind);
        String insert = "INSERT INTO any_" + type + " VALUES ('%s')";
        db.execute(insert.formatted("POINT(1 2)"), insert.formatted("LINESTRING(0 0,1 1)"));
        assertNoPoint(db.error(index));
        db.execute("TRUNCATE any_" + type, index, insert.formatted("POINT(1 2)"));
        assertNoPoint(db.error(insert.formatted("MULTIPOINT(1 2)")));
        assertNoPoint(db.error(insert.formatted("POLYGON((0 0,1 0,1 1,0 0))")));
        assertThat(db.value("SELECT lsi_verify('any_index')")).isEqualTo("1");
        db.execute("DROP INDEX any_index");
      }
    }
  }

  private static void assertNoPoint(ServerErrorMessage error) {
    assertThat(error.getMessage()).containsIgnoringCase("point");
    assertThat(error.getHint()).isNotBlank();
  }

  @Test
  void anExpressionOrAConditionAdmitsOtherShapes() {
    db.execute(
        """
        CREATE TABLE shapes AS
        SELECT i AS id, CASE i % 2 WHEN 0 THEN ST_Point(i, i) ELSE ST_Buffer(ST_Point(i, i), 1) END AS g
        FROM generate_series(1, 99) i""",
        "CREATE INDEX centres ON shapes USING lisa (ST_Centroid(g))",
        "CREATE INDEX only_points ON shapes USING ifx (g) WHERE GeometryType(g) = 'POINT'",
        "SET enable_seqscan = off");
    String query = "SELECT id FROM shapes WHERE %s && ST_MakeEnvelope(9.5, 9.5, 19.5, 19.5)";
    String centres = query.formatted("ST_Centroid(g)");
    String partial = query.formatted("GeometryType(g) = 'POINT' AND g");
    db.assertPlanContains(centres, "centres", "Index Cond");
    db.assertPlanContains(partial, "only_points", "Index Cond");
    assertThat(db.assertSameAsSequentialScan(centres, centres)).isEqualTo(10);
    assertThat(db.assertSameAsSequentialScan(partial, partial)).isEqualTo(5);
    db.execute("RESET enable_seqscan");
  }
}
