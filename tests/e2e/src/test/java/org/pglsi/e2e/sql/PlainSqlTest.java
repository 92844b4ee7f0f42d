package org.pglsi.e2e.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Kinds;

/** The operators on point, in every kind of scan: the plan, and the rows of a sequential scan. */
class PlainSqlTest extends DatabaseTest {
  /** The settings that leave each kind of scan as the only one. */
  private static final Map<String, String> SCANS =
      Map.of(
          "Index Only Scan using subject", "SET enable_bitmapscan = off",
          "Index Scan using subject", "SET enable_bitmapscan = off; SET enable_indexonlyscan = off",
          "Bitmap Index Scan on subject", "SET enable_indexscan = off");

  @BeforeAll
  void createSpots() {
    PointConditions.createTables(db);
  }

  @AfterEach
  void dropIndexes() {
    db.execute("RESET ALL", "DEALLOCATE ALL", "DROP INDEX IF EXISTS subject, rival");
  }

  private void index(String kind) {
    db.execute("CREATE INDEX subject ON spots USING " + kind + " (at) INCLUDE (id)");
  }

  private int check(String query, String... plan) {
    db.assertPlanContains(query, plan);
    return db.assertSameAsSequentialScan(query, query);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void usesTheIndexForEveryOperatorInEveryScan(String kind) {
    index(kind);
    SCANS.forEach(
        (scan, settings) -> {
          db.execute("RESET ALL", "SET enable_seqscan = off", settings);
          for (String condition : PointConditions.ALL) {
            assertThat(check("SELECT id, at FROM spots WHERE " + condition, scan, "Index Cond"))
                .as(condition)
                .isPositive();
          }
        });
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void combinesConditionsOrdersAndJoins(String kind) {
    index(kind);
    String from = "SELECT id FROM spots WHERE ";
    check(from + "at <@ box '(1,1),(3,3)' OR at <@ circle '<(3,3),2>'", "BitmapOr", "subject");
    check(from + "at <-> point(5, 5) < 2 OR at ~= point(10, 10)", "BitmapOr", "subject");
    check(
        from + "at <-> point(5, 5) < 2 OR at IS NULL OR at <@ ANY (ARRAY[box '(1,1),(3,3)'])",
        "BitmapOr",
        "subject");
    check(from + "at <@ ANY (ARRAY[box '(1,1),(3,3)', NULL, box '(2,2),(4,4)'])", "on subject");
    check(
        from + "at <@ polygon '((1,1),(30,1),(1,30))' ORDER BY at <-> point(20, 20) LIMIT 9",
        "Order By");
    assertThat(check(from + "far ORDER BY at <-> point(0, 0) LIMIT 7", "Order By")).isEqualTo(7);

    check("SELECT origin, id FROM probes LEFT JOIN spots ON at <@ circle(origin, 2)", "subject");
    check("SELECT origin, id FROM probes LEFT JOIN spots ON at <-> origin < 2", "subject", "<=@");
    String nearest =
        """
        SELECT origin, d FROM probes,
        LATERAL (SELECT at <-> origin AS d FROM spots ORDER BY 1 LIMIT 3) n""";
    assertThat(check(nearest, "Order By")).isEqualTo(30);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void stopsAtTheRadius(String kind) {
    index(kind);
    for (String bound : List.of("at <@ circle '<(50,50),1>'", "at <-> point(50, 50) < 1")) {
      String query =
          "SELECT id FROM spots WHERE " + bound + " ORDER BY at <-> point(50, 50) LIMIT 500";
      assertThat(check(query, "subject", "Index Cond")).isBetween(1, 30);
      long before = Long.parseLong(db.value("SELECT lsi_pages_read()"));
      db.rows(query);
      assertThat(Long.parseLong(db.value("SELECT lsi_pages_read()")) - before).isBetween(1L, 20L);
    }
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void tellsMillimetresApartAtTwentyMillion(String kind) {
    index(kind);
    String from = "SELECT id FROM spots WHERE at <@ ";
    assertThat(check(from + "box '(20000000.001,19999999.998),(20000001,20000000)'", "subject"))
        .isEqualTo(9);
    assertThat(check(from + "circle '<(20000000,20000000),0.0015>'", "subject")).isEqualTo(9);
    assertThat(
            db.rows(
                "SELECT * FROM " + kind + "_within('spots', ?)",
                "POLYGON((20000000.0005 0, 30000000 0, 30000000 30000000, 20000000.0005 30000000, 20000000.0005 0))"))
        .hasSize(21);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void keepsUsingTheIndexInAPreparedStatement(String kind) {
    index(kind);
    db.execute(
        "SET plan_cache_mode = force_generic_plan",
        "PREPARE near(point, float8) AS SELECT id FROM spots WHERE at <-> $1 <= $2");
    for (int run = 1; run <= 12; run++) {
      String radius = run == 6 ? "'NaN'" : "3";
      db.assertSameAsSequentialScan(
          "EXECUTE near(point(%d, 40), %s)".formatted(run, radius),
          "SELECT id FROM spots WHERE at <-> point(%d, 40) <= %s".formatted(run, radius));
    }
    db.assertPlanContains("EXECUTE near(point(1, 1), 1)", "subject", "circle($1, $2)");
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void settlesOnAGenericPlanForSmallWindows(String kind) {
    index(kind);
    db.execute("PREPARE small(box) AS SELECT far FROM spots WHERE at <@ $1");
    for (int run = 1; run <= 12; run++) {
      db.rows("EXECUTE small(box '(%d,40),(%<d.5,40.5)')".formatted(run));
    }
    db.assertPlanContains("EXECUTE small(box '(1,1),(2,2)')", "subject", "<@ $1");
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void estimatesRowsAndChoosesByThem(String kind) {
    index(kind);
    db.execute("CREATE INDEX rival ON spots USING gist (at) INCLUDE (id)");
    for (int side : new int[] {10, 30, 60}) {
      String query = "SELECT id FROM spots WHERE at <@ box '(10,10),(%d,%<d)'".formatted(10 + side);
      int rows = check(query, "subject");
      Matcher estimate = Pattern.compile("rows=(\\d+)").matcher(db.rows("EXPLAIN " + query).get(0));
      assertThat(estimate.find()).isTrue();
      assertThat(Integer.parseInt(estimate.group(1))).isBetween(rows / 2, rows * 2);
    }
    db.assertPlanContains("SELECT id FROM spots ORDER BY at <-> point(1, 1) LIMIT 10", "subject");
    db.assertPlanContains("SELECT * FROM spots WHERE at <@ box '(0,0),(99,99)'", "Seq Scan");
  }
}
