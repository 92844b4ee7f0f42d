package org.pglsi.e2e.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.StringJoiner;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Kinds;
import org.postgresql.util.ServerErrorMessage;

/** {@code K_within} against a sequential scan that says the same in arithmetic. */
class WithinTest extends DatabaseTest {
  private static final String TRIANGLE = "POLYGON((0 0, 60 0, 0 60, 0 0))";
  private static final String IN_TRIANGLE = "x >= 0 AND y >= 0 AND x + y <= 60";

  @BeforeAll
  void createPoints() {
    db.execute(
        // Whole numbers, so that many points lie on edges and vertices.
        """
        CREATE TABLE points AS
        SELECT i::bigint AS id, point(i % 71 - 5, i / 71 - 5) AS at FROM generate_series(0, 5040) i""",
        "INSERT INTO points VALUES (-1, NULL), (-2, '(NaN,1)'), (-3, '(1,Infinity)')",
        // Millimetres around an edge of slope 3, none of them on it.
        """
        INSERT INTO points
        SELECT 10000 + i, point(2e7 + i % 30 * 0.001, 2e7 + i / 30 * 0.001 + 0.0005)
        FROM generate_series(0, 1799) i""",
        "ALTER TABLE points ADD PRIMARY KEY (id)");
  }

  private void index(String kind) {
    db.execute(
        "DROP INDEX IF EXISTS subject",
        "CREATE INDEX subject ON points USING %s (at) WITH (page_capacity = 32)".formatted(kind));
  }

  private static String within(String kind, String wkt) {
    return "SELECT * FROM %s_within('points', '%s')".formatted(kind, wkt);
  }

  private int check(String kind, String wkt, String condition) {
    return db.assertSameAsSequentialScan(
        within(kind, wkt),
        "SELECT * FROM (SELECT id, at[0] AS x, at[1] AS y FROM points) p WHERE " + condition);
  }

  /** {@link #TRIANGLE} with a vertex at each 1/256 of its slanted edge. */
  private static String longTriangle() {
    StringJoiner ring = new StringJoiner(", ", "POLYGON((0 0, ", ", 0 0))");
    for (int step = 0; step <= 60 * 256; step++) {
      ring.add((60 - step / 256.0) + " " + step / 256.0);
    }
    return ring.toString();
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void answersAsASequentialScan(String kind) {
    index(kind);
    assertThat(check(kind, TRIANGLE, IN_TRIANGLE)).isEqualTo(61 * 62 / 2);
    check(
        kind,
        "POLYGON((0 0, 60 0, 0 60, 0 0), (5 5, 25 5, 25 25, 5 25, 5 5))",
        IN_TRIANGLE + " AND NOT (x > 5 AND x < 25 AND y > 5 AND y < 25)");
    check(
        kind,
        "MULTIPOLYGON(((0 0, 60 0, 0 60, 0 0)), ((62 2, 62 62, 2 62, 62 2)))",
        IN_TRIANGLE + " OR (x <= 62 AND y <= 62 AND x + y >= 64)");
    assertThat(db.rows(within(kind, "POLYGON EMPTY"))).isEmpty();

    String longerThanAFrame = longTriangle();
    assertThat(longerThanAFrame).hasSizeGreaterThan(2 * 131_072);
    check(kind, longerThanAFrame, IN_TRIANGLE);

    int belowTheEdge =
        check(
            kind,
            "POLYGON((19000000 17000000, 21000000 17000000, 21000000 23000000, 19000000 17000000))",
            "id >= 10000 AND (id - 10000) / 30 < 3 * ((id - 10000) % 30)");
    assertThat(belowTheEdge).isBetween(1, 1799);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void seesItsOwnTransactionsRows(String kind) {
    index(kind);
    int before = check(kind, TRIANGLE, IN_TRIANGLE);
    db.execute(
        "BEGIN",
        "INSERT INTO points VALUES (-10, '(29.5,30.5)'), (-11, '(30.5,30)'), (-12, '(0.5,0.5)')",
        "DELETE FROM points WHERE at[0] = 60 AND at[1] = 0");
    try {
      assertThat(check(kind, TRIANGLE, IN_TRIANGLE)).isEqualTo(before + 1);
    } finally {
      db.execute("ROLLBACK");
    }
    assertThat(check(kind, TRIANGLE, IN_TRIANGLE)).isEqualTo(before);
  }

  @Test
  void eachRowOfAJoinHasItsOwnPolygon() {
    index("lisa");
    assertThat(
            db.rows(
                """
                SELECT (SELECT count(*) FROM lisa_within('points',
                          format('POLYGON((0 0, %1$s 0, 0 %1$s, 0 0))', side)))
                FROM unnest('{2,2,3,2}'::int[]) side"""))
        .containsExactly("6", "6", "10", "6");
  }

  @Test
  void aBadPolygonGetsItsCauseAndARemedy() {
    index("lisa");
    Map.of(
            "",
            "expected POLYGON",
            "LINESTRING(0 0, 1 1)",
            "LINESTRING",
            "多边形",
            "expected POLYGON",
            TRIANGLE + " and more",
            "\"and more\" follows its end",
            "POLYGON((0 0, 1 0, 1 1))",
            "closed",
            "POLYGON((0 0, NaN 0, 1 1, 0 0))",
            "out of range",
            "POLYGON((0 0, 4 4, 4 0, 0 4, 0 0))",
            "Self-intersection at (2.0 2.0)")
        .forEach(
            (wkt, cause) -> {
              ServerErrorMessage error = db.error(within("lisa", wkt));
              assertThat(error.getSQLState()).as(wkt).isEqualTo("22023");
              assertThat(error.getMessage()).contains(cause);
              assertThat(error.getHint()).isNotBlank();
            });
    check("lisa", TRIANGLE, IN_TRIANGLE);
  }
}
