package org.pglsi.e2e.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.e2e.harness.Kinds.Variant;
import org.pglsi.testing.Seeds;

/** Functions, foreign tables and plain SQL against a sequential scan, on every variant. */
class AnswersTest extends DatabaseTest {
  private static final String XY = "id, location[0], location[1]";

  @BeforeAll
  void createPoints() {
    db.execute(
        Seeds.setseed(0.5),
        """
        CREATE TABLE points (
          id bigint PRIMARY KEY, name text, small smallint, tag uuid, flag bool, weight real,
          location point)""",
        """
        INSERT INTO points
        SELECT i - 100, 'p' || i, nullif(i % 11 - 5, 0), CASE WHEN i % 5 > 0 THEN md5(i::text)::uuid END,
               i % 2 = 0, -i / 7.0,
               CASE WHEN i % 10 = 0 THEN point(5, 5)
                    WHEN i % 97 = 0 THEN ('{NULL,"(NaN,1)","(3,Infinity)","(-Infinity,NaN)"}'::point[])[i % 4 + 1]
                    ELSE point(100 * random() ^ 3, 100 * random()) END
        FROM generate_series(1, 12000) i""",
        "ANALYZE points");
    db.vacuumUntilAllVisible("points");
  }

  private void index(Variant variant) {
    db.execute(
        "DROP SCHEMA IF EXISTS learned CASCADE",
        "DROP INDEX IF EXISTS subject",
        "CREATE INDEX subject ON points USING %s (location) INCLUDE (small, id, tag, flag, weight) WITH (%s)"
            .formatted(variant.kind(), variant.options()),
        "CREATE SCHEMA learned",
        "IMPORT FOREIGN SCHEMA public FROM SERVER lsi INTO learned");
  }

  @ParameterizedTest
  @MethodSource(Kinds.VARIANTS)
  void answersAsASequentialScan(Variant variant) {
    index(variant);
    Random random = Seeds.random(7);
    for (int round = 0; round < 4; round++) {
      double x = 30 * random.nextDouble();
      double y = 60 * random.nextDouble();
      double side = 40.0 / (1 + round * round);
      checkWindow(variant.kind(), "box '(%s,%s),(%s,%s)'".formatted(x, y, x + side, y + side));
      checkNearest(variant.kind(), "point(%s, %s)".formatted(x + 20, y), 1 + 40 * round);
    }
    checkWindow(variant.kind(), "box '(-Infinity,-Infinity),(Infinity,Infinity)'");
    checkWindow(variant.kind(), "box '(5,5),(5,5)'");
    for (String origin : List.of("point(1, 1)", "point('NaN', 1)", "point('Infinity', 1)")) {
      checkDistances(variant.kind(), origin, 20_000);
    }
    db.assertSameAsSequentialScan(
        "SELECT * FROM %s_point('points', point(5, 5))".formatted(variant.kind()),
        "SELECT " + XY + " FROM points WHERE location[0] = 5 AND location[1] = 5");
  }

  private void checkWindow(String kind, String box) {
    String where = " WHERE location <@ " + box;
    int rows =
        db.assertSameAsSequentialScan(
            "SELECT * FROM %s_range('points', %s)".formatted(kind, box),
            "SELECT " + XY + " FROM points" + where);
    assertThat(rows).isPositive();
    assertThat(db.value("SELECT %s_count('subject', %s)".formatted(kind, box)))
        .isEqualTo(Integer.toString(rows));
    db.assertSameAsSequentialScan(
        "SELECT * FROM %s_range_rows(NULL::points, %s)".formatted(kind, box),
        "SELECT * FROM points" + where);

    String covered = "SELECT id, small, tag, flag, weight, location FROM ";
    db.assertPlanContains(covered + "learned.subject" + where, "Pushed Cond", "From: index");
    db.assertSameAsSequentialScan(covered + "learned.subject" + where, covered + "points" + where);
    db.assertSameAsSequentialScan(
        "SELECT * FROM learned.subject" + where, "SELECT * FROM points" + where);
    db.assertPlanContains(covered + "points" + where, "Index Only Scan using subject");
    db.assertSameAsSequentialScan(covered + "points" + where, covered + "points" + where);
  }

  private void checkNearest(String kind, String origin, int k) {
    String order = " ORDER BY location <-> %s LIMIT %d".formatted(origin, k);
    checkDistances(kind, origin, k);
    db.assertSameOrderAsSequentialScan(
        "SELECT * FROM %s_knn_rows(NULL::points, %s, %d)".formatted(kind, origin, k),
        "SELECT * FROM points" + order);
    db.assertPlanContains(
        "SELECT name FROM learned.subject" + order, "Pushed Order", "Pushed Limit");
    db.assertSameOrderAsSequentialScan(
        "SELECT name FROM learned.subject" + order, "SELECT name FROM points" + order);
  }

  private void checkDistances(String kind, String origin, int k) {
    String plain = "SELECT location <-> %s FROM points ORDER BY 1 LIMIT %d".formatted(origin, k);
    db.assertSameOrderAsSequentialScan(
        "SELECT distance FROM %s_knn('points', %s, %d)".formatted(kind, origin, k), plain);
    db.assertPlanContains(plain, "using subject");
    db.assertSameOrderAsSequentialScan(plain, plain);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void leavesOutDeletedRows(String kind) {
    db.execute(
        "DROP TABLE IF EXISTS thinned",
        "CREATE TABLE thinned WITH (autovacuum_enabled = off) AS SELECT * FROM points",
        "CREATE INDEX ON thinned USING " + kind + " (location)",
        "VACUUM thinned",
        "DELETE FROM thinned WHERE id % 3 = 0 AND id < 6000");
    db.assertSameAsSequentialScan(
        "SELECT " + kind + "_count('thinned', box '(0,0),(50,50)')",
        "SELECT count(*) FROM thinned WHERE location <@ box '(0,0),(50,50)'");
    db.assertSameOrderAsSequentialScan(
        "SELECT distance FROM " + kind + "_knn('thinned', point(9, 9), 300)",
        "SELECT location <-> point(9, 9) FROM thinned ORDER BY 1 LIMIT 300");
  }
}
