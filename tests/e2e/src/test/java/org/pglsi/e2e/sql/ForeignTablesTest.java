package org.pglsi.e2e.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Expect;
import org.pglsi.e2e.harness.Kinds;

/**
 * What foreign tables push down. In a query, SPOTS is the foreign table, or for the oracle its
 * table.
 */
class ForeignTablesTest extends DatabaseTest {
  private static final String WINDOW = "at <@ box '(10,10),(30,30)'";

  @BeforeAll
  void createSpots() {
    PointConditions.createTables(db);
    for (String kind : Kinds.all()) {
      db.execute("CREATE INDEX by_%1$s ON spots USING %1$s (at) INCLUDE (id)".formatted(kind));
    }
    db.execute(
        "CREATE INDEX by_axes ON spots USING lisa ((at[0]), (at[1]))",
        "INSERT INTO spots (at) VALUES (point(11, 11)), (point(2, 2)), (point(50, 2))",
        "CREATE SCHEMA learned",
        "IMPORT FOREIGN SCHEMA public FROM SERVER lsi INTO learned");
    db.vacuumUntilAllVisible("spots");
  }

  @AfterEach
  void reset() {
    db.execute("RESET ALL", "RESET ROLE", "DEALLOCATE ALL");
  }

  private static String through(String kind, String query) {
    return query.replace("SPOTS", "learned.by_" + kind);
  }

  private int check(String kind, String query, String... plan) {
    assertThat(plan).allSatisfy(part -> db.assertPlanContains(through(kind, query), part));
    return db.assertSameAsSequentialScan(through(kind, query), query.replace("SPOTS", "spots"));
  }

  private void checkExpecting(String kind, String query, Expect... expectations) {
    db.assertSameAsSequentialScan(
        through(kind, query), query.replace("SPOTS", "spots"), expectations);
  }

  private int figure(String kind, String query, String pattern) {
    String plan = String.join("\n", db.rows("EXPLAIN ANALYZE " + through(kind, query)));
    Matcher figure = Pattern.compile(pattern + "(\\d+)").matcher(plan);
    assertThat(figure.find()).as(plan).isTrue();
    return Integer.parseInt(figure.group(1));
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void pushesEveryCondition(String kind) {
    for (String condition : PointConditions.ALL) {
      assertThat(check(kind, "SELECT id, at FROM SPOTS WHERE " + condition, "Pushed Cond"))
          .as(condition)
          .isPositive();
    }
    assertThat(check(kind, "SELECT id FROM SPOTS WHERE at IS NULL", "Pushed Cond")).isEqualTo(1);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void readsOnlyAroundTheArmsOfOrAndAny(String kind) {
    for (String condition :
        List.of(
            "at <@ box '(1,1),(3,3)' OR at <@ circle '<(95,95),2>' OR at <@ box '(2,2),(4,4)'",
            "at <-> point(5, 95) < 2 OR (at <@ box '(90,0),(93,3)' AND id % 2 = 0) OR at IS NULL",
            "at <@ polygon '((1,1),(5,1),(1,5))' OR at ~= point(99, 99)",
            "at <@ ANY (ARRAY[box '(1,1),(3,3)', NULL, box '(2,2),(4,4)', box '(96,96),(99,99)'])")) {
      String query = "SELECT id FROM SPOTS WHERE " + condition;
      assertThat(check(kind, query, "Pushed Cond")).isPositive();
      assertThat(figure(kind, query, "Pages Read: ")).as(condition).isBetween(1, 50);
      check(kind, query + " ORDER BY at <-> point(60, 50) LIMIT 5", "Pushed Cond");
    }
    String any = "SELECT id FROM SPOTS WHERE at <@ ANY (%s)";
    checkExpecting(kind, any.formatted("'{}'::box[]"), Expect.NO_ROWS);
    String ofNull = any.formatted("(SELECT NULL::box[])::box[]");
    db.assertPlanContains(through(kind, ofNull), "Pushed Cond");
    checkExpecting(kind, ofNull, Expect.NO_ROWS);
    String many = "ARRAY(SELECT circle(point(i / 11.0, 50), 0.1) FROM generate_series(1, 1100) i)";
    assertThat(check(kind, any.formatted(many) + " AND at <@ box '(0,48),(100,52)'")).isPositive();

    String unbounded = "SELECT id FROM SPOTS WHERE at <@ box '(1,1),(3,3)' OR far";
    check(kind, unbounded);
    assertThat(db.plan(through(kind, unbounded))).doesNotContain("Pushed Cond");
  }

  @Test
  void pushesAlternativesAndEqualitiesOnSeveralColumns() {
    check("axes", "SELECT id FROM SPOTS WHERE at[0] > 99.5 OR at[1] IN (2, 10)", "Pushed Cond");
    db.execute("SET enable_hashjoin = off", "SET enable_mergejoin = off");
    assertThat(
            check(
                "axes",
                "SELECT id FROM (VALUES (11::float8), (2), (NULL)) v (x) JOIN SPOTS ON at[0] = x",
                "Pushed Cond"))
        .isEqualTo(2);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void probesForEachRowOfAJoin(String kind) {
    for (String on : List.of("at <@ box(origin, origin + point(2, 2))", "at <-> origin < 2")) {
      for (String join : List.of("JOIN", "LEFT JOIN")) {
        String query = "SELECT origin, id FROM probes " + join + " SPOTS ON " + on;
        assertThat(check(kind, query, "Nested Loop", "Pushed Cond")).isGreaterThan(20);
        assertThat(figure(kind, query, "Pages Read: ")).isLessThan(300);
      }
    }
    String nearest =
        """
        SELECT origin, d FROM probes,
        LATERAL (SELECT at <-> origin AS d FROM SPOTS ORDER BY 1 LIMIT 3) n""";
    assertThat(check(kind, nearest, "Pushed Order", "Pushed Limit")).isEqualTo(30);
    String counts =
        "SELECT (SELECT count(*) FROM SPOTS WHERE at <@ box(origin, point(0, 40))) FROM probes";
    assertThat(check(kind, counts, "Pushed Aggregate")).isEqualTo(10);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void goesOnPastTheLimitAndStopsAtTheRadius(String kind) {
    String from = "SELECT id FROM SPOTS ";
    String order = " ORDER BY at <-> point(50, 50) LIMIT ";
    assertThat(check(kind, from + "WHERE far" + order + "7", "Pushed Limit")).isEqualTo(7);
    assertThat(check(kind, from + order + "5 OFFSET 30", "Pushed Offset")).isEqualTo(5);
    assertThat(figure(kind, from + order + "5 OFFSET 30", "Round Trips: ")).isEqualTo(1);

    String bounded = from + "WHERE at <-> point(50, 50) < 1" + order + "500";
    assertThat(check(kind, bounded, "Pushed Cond")).isBetween(1, 30);
    assertThat(figure(kind, bounded, "Pages Read: ")).isBetween(1, 20);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void countsInTheIndex(String kind) {
    check(kind, "SELECT count(*) FROM SPOTS", "Pushed Aggregate");
    check(kind, "SELECT count(*) + 1, count(*) FROM SPOTS WHERE " + WINDOW, "Pushed Aggregate");
    for (String query :
        List.of(
            "SELECT count(at) FROM SPOTS",
            "SELECT count(*) FILTER (WHERE far) FROM SPOTS",
            "SELECT count(*) FROM SPOTS GROUP BY far",
            "SELECT count(*), max(id) FROM SPOTS WHERE " + WINDOW,
            "SELECT count(*) FROM SPOTS WHERE id % 2 = 0 AND " + WINDOW,
            "SELECT count(*) FROM SPOTS WHERE at <@ circle '<(30,30),5>'")) {
      check(kind, query);
      assertThat(db.plan(through(kind, query))).doesNotContain("Pushed Aggregate");
    }
    String few = "SELECT count(*) FROM SPOTS HAVING count(*) < 5";
    String never = "SELECT count(*) FROM SPOTS WHERE now() < '2000-01-01' AND " + WINDOW;
    checkExpecting(kind, few, Expect.NO_ROWS);
    checkExpecting(kind, never, Expect.NO_ROWS, Expect.NO_INDEX);
    assertThat(db.plan(through(kind, few)) + db.plan(through(kind, never)))
        .doesNotContain("Pushed Aggregate");
    db.execute("BEGIN", "DELETE FROM spots WHERE id % 3 = 0 AND " + WINDOW);
    try {
      check(kind, "SELECT count(*) FROM SPOTS WHERE " + WINDOW, "Pushed Aggregate");
    } finally {
      db.execute("ROLLBACK");
      db.vacuumUntilAllVisible("spots");
    }
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void visitsTheTableOnlyForColumnsThatTheIndexLacks(String kind) {
    String covered = "SELECT id, at FROM SPOTS WHERE " + WINDOW;
    check(kind, covered, "Columns From: index");
    assertThat(figure(kind, covered, "Heap Fetches: ")).isZero();
    String wide = "SELECT far FROM SPOTS WHERE " + WINDOW;
    assertThat(figure(kind, wide, "Heap Fetches: "))
        .isEqualTo(check(kind, wide, "Columns From: table"));
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void isStillPushedDownOnTheTwelfthRun(String kind) {
    String query = "SELECT id FROM SPOTS WHERE at <@ %s ORDER BY at <-> %s LIMIT %s";
    for (String mode : List.of("auto", "force_generic_plan")) {
      db.execute(
          "DEALLOCATE ALL",
          "SET plan_cache_mode = " + mode,
          "PREPARE q(box, point, int) AS " + through(kind, query.formatted("$1", "$2", "$3")));
      for (int run = 1; run <= 12; run++) {
        Object[] values = {"box '(%d,9),(70,70)'".formatted(run), "point(3, 40)", run};
        String call = "EXECUTE q(%s, %s, %s)".formatted(values);
        db.assertPlanContains(call, "Pushed Cond", "Pushed Order", "Pushed Limit");
        db.assertSameOrderAsSequentialScan(call, query.formatted(values).replace("SPOTS", "spots"));
      }
    }
    db.assertPlanContains("EXECUTE q(NULL, NULL, 1)", "at <@ $1");
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void analyzeGivesStatisticsForTheOtherColumns(String kind) {
    db.execute("SET default_statistics_target = 20", "ANALYZE learned.by_" + kind);
    String query = "SELECT id FROM SPOTS WHERE far";
    int rows = check(kind, query);
    assertThat(figure(kind, query, "rows=")).isBetween(rows / 3, rows * 3);
    assertThat(
            db.value(
                "SELECT reltuples::int FROM pg_class WHERE oid = ?::regclass",
                "learned.by_" + kind))
        .isEqualTo(db.value("SELECT count(*) FROM spots"));
  }

  @Test
  void analyzeShowsNothingThatItsOwnerMayNotRead() {
    db.execute(
        "CREATE ROLE foreign_analyst",
        "CREATE TABLE secrets AS SELECT 'hidden' AS word, point(1, 1) AS at",
        "CREATE INDEX secret ON secrets USING lisa (at)",
        "CREATE SCHEMA own AUTHORIZATION foreign_analyst",
        "SET ROLE foreign_analyst",
        "IMPORT FOREIGN SCHEMA public LIMIT TO (secret) FROM SERVER lsi INTO own");
    assertThat(db.error("ANALYZE own.secret").getSQLState()).isEqualTo("42501");
    db.execute(
        "RESET ROLE",
        "GRANT SELECT ON secrets TO foreign_analyst",
        "ALTER TABLE secrets ENABLE ROW LEVEL SECURITY",
        "ALTER FOREIGN TABLE own.secret OWNER TO CURRENT_USER",
        "ANALYZE own.secret");
    assertThat(db.rows("SELECT attname FROM pg_stats WHERE schemaname = 'own'")).isEmpty();
  }

  @Test
  void importsJustTheChosenIndexes() {
    db.execute(
        "CREATE SCHEMA few",
        "CREATE SCHEMA most",
        "IMPORT FOREIGN SCHEMA public LIMIT TO (by_ifx) FROM SERVER lsi INTO few",
        "IMPORT FOREIGN SCHEMA public EXCEPT (by_ifx) FROM SERVER lsi INTO most");
    String names = "SELECT relname FROM pg_class WHERE relnamespace = ?::regnamespace";
    assertThat(db.rows(names, "few")).containsExactly("by_ifx");
    assertThat(db.rows(names, "most")).contains("by_lisa", "by_fhsie").doesNotContain("by_ifx");
  }
}
